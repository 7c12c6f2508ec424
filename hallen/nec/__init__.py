"""Read and write NEC-2 decks, in the dialects of 4nec2, NEC-4 and NEC-5 too. See docs/nec.md.

A deck goes through `text` (its lines), `cards`, `expressions` and `names` (lines to numbers),
`geometry` and `curves` (NEC's wires), `dummies`, `joints` and `wires` (ours), `controls`,
`loading` and `assembly` (what is on them), `questions` (what it asks for), `weaknesses` (where NEC
will differ), `retelling` (the model's errors in its terms) and `deck`.
`segmentation` and `writer` go the other way.
"""

from .deck import Deck, Run, parse, read
from .writer import write

__all__ = ["Deck", "Run", "parse", "read", "write"]
