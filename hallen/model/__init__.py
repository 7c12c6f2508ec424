"""What is solved, as users write it. Nothing here solves anything.

dipole, elements   one straight wire; a `Wire` of any shape, and an `Element`
loads, metal       what is on a wire, and what it is made of
connections        sources, lines and networks
ground             perfect ground, and soil
antenna            all of those together
errors             a refusal or a warning in parts, so that a deck can tell it in its own terms
gyrators           the current sources that a NEC deck spells as networks
layout/            the arrays that are derived from an antenna, for the solver to read
"""
