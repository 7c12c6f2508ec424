"""The command line. `command` reads the arguments, and then does one of two jobs.

For a deck, `decks` takes a `request`, makes any `changes` to its names, and prints the `findings`,
with their `levels` at a stated power. `page` makes a report of those, from `pictures` and tables of
`parts`; `ownership` keeps it from replacing anyone else's file.

For the notebooks, `figures` says which draws what, and `execute` runs them, in neutral `settings`.
In both jobs, `output` puts the files in place.
"""
