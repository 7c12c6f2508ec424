"""What is solved. Nothing here solves anything.

What users write: `dipole`, its `loads` and its `metal`; `elements`, `connections`, `ground` and
`antenna`. What the solver reads is the `layout`: each element becomes a `strand` of straight
pieces, `structure` joins them, `clearance` refuses what touches, and `wiring` cuts the gaps.
`chains` first joins elements that run on from one another. `faults` are the refusals, and `doubts`
the shapes that earn a warning.

`gyrators` finds the current sources that a NEC deck spells as networks, and `matching` makes
L networks.
"""
