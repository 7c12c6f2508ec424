"""Tell the model's refusals and warnings in a deck's terms: its tags, cards and remedies."""

import numpy as np

from ..common.types import Floats
from ..model.errors import Fault
from .controls import Setting, frequencies
from .geometry import Piece
from .joints import as_segments
from .wires import Wires

_ROD = "--rod 1.2 (rod=1.2 in Python), which puts a rod of 1.2 m under each wire that ends on soil"
_REMEDIES = {
    "crossing": "Leave one out (a boom, say), move them apart, or join them: NEC joins wires only "
    "where both have the end of a segment.",
    "tubes": "",
    "size": "Are the GS and FR cards right?",
    "ends on soil": f"Say how it is earthed: add buried wires, or give {_ROD}. The "
    "earth decides the resistance, so give its true size.",
    "under a mirror": "No wire can be buried under GN 1 or GN 3; use GN 2.",
    "too low for a mirror": f"In place of MININEC's ground, use GN 2 and, if a wire stands on "
    f"the ground, {_ROD}.",
    "gap in the surface": "Divide the wire at z = 0, into two GW cards.",
}


def retold(fault: Fault, wires: Wires) -> str:
    """Its message."""
    if fault.kind == "too many":
        return "there may be at most 500 separate wires"
    names = [piece.name for piece in _blamed(fault, wires)]
    names += ["(the rod)"] * sum(i >= len(wires.wires) for i in fault.elements)
    if fault.kind == "doubles back" and len(set(names)) > 1:
        fault = Fault(fault.words.replace("doubles back on itself", "overlap").partition(": ")[0])
    elif fault.kind == "doubles back":
        names = names[:1]
    return fault.told("wire", "segments", names, _REMEDIES.get(fault.kind, fault.remedy))


def refusal(fault: Fault, wires: Wires, setting: Setting, band: Floats) -> ValueError:
    """The error, at the last card that has a part in it."""
    words = retold(fault, wires)
    if fault.kind == "size" and not np.array_equal(band, frequencies(setting.bands)):
        words = (
            words.removesuffix(_REMEDIES["size"])
            + "Is it in MHz for the command, or hertz for Python?"
        )
    elif fault.kind == "size" and not setting.bands:
        words += " With no FR card the frequency is 299.8 MHz; give one, or --frequency."
    if group := {"two sources": "EX", "line": "NT"}.get(fault.kind):
        return setting.groups[group][-1].error(words)
    return (_blamed(fault, wires) or [wires.wires[-1].piece])[-1].card.error(words)


def _blamed(fault: Fault, wires: Wires) -> list[Piece]:
    """The pieces of its elements that lie nearest to it, in the deck's order."""
    found: list[Piece] = []
    elements = fault.elements
    for i in {i for i in elements if i < len(wires.wires)}:
        chain, count = wires.wires[i], max(elements.count(i), 2 * (fault.kind == "doubles back"))
        if fault.point is None:
            found.append(chain.piece)
        else:
            misses = as_segments(chain.pieces).nearest(fault.point)[1]
            found += [chain.pieces[n] for n in np.argsort(misses, kind="stable")[:count]]
    return sorted(found, key=lambda piece: piece.card.line)
