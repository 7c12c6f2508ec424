import matplotlib as mpl
from hypothesis import settings

mpl.use("Agg")
settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")
