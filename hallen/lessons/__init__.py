"""What the notebooks share, and a student need not read. None of it is public.

exercises, answers   the marking of the exercises, and their answers
yardstick            the converged answer on a dipole, and the errors that the article defines
tables, verdicts     the digits and the wording of the article's tables
sliders, animation   a deck's sliders; a GIF
"""
