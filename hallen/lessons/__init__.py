"""What several notebooks share, and a student need not read. None of it is public.

yardstick   the converged answer on a dipole, and the errors that the article defines
verdicts    the wording of the article's tables
"""
