"""Read and write NEC-2 decks, in the dialects of 4nec2, NEC-4 and NEC-5 too. See docs/nec.md.

deck                          the calls; it takes a deck through the rest, in this order
text, cards, fields           from lines to cards, with the `expressions` and `symbols` of SY
geometry, curves              NEC's wires
dummies, joints, wires        ours
controls, loading, build      what is on them and under them, and the `Antenna`
requests, waves               what else the deck asks for, such as near fields; its plane waves
notes, merging, messages      where NEC will differ; many like notes as one; errors in its terms
units, rewriting              what a name is measured in; the deck again, with new values
segmentation, writer          the other way: from an `Antenna` to a deck
"""

from .deck import Deck, Run, parse, read
from .writer import write

__all__ = ["Deck", "Run", "parse", "read", "write"]
