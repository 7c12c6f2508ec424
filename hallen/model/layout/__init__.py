"""An antenna as arrays, checked. `layout` puts the rest together, in this order:

strand      each element as a row of straight pieces
structure   the vertices at which pieces are joined
clearance   refuses what touches where there is no joint
wiring      cuts the gaps, and numbers the circuit's nodes
"""
