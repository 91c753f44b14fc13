"""What the firings of a laser log say about plateaus: their names, and doubts on their windows."""

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.plateaus.settings import Edit

# A window may reach this share of a firing beyond it, as the signal trails the laser.
SLACK = 0.15


def _overlap(on: ArrayLike, off: ArrayLike, first: ArrayLike, last: ArrayLike) -> Floats:
    return np.asarray(np.minimum(off, last) - np.maximum(on, first))


def meet(on: ArrayLike, off: ArrayLike, first: ArrayLike, last: ArrayLike) -> Flags:
    """Whether a firing and a window share half of the shorter one."""
    shorter = np.minimum(np.subtract(off, on), np.subtract(last, first))
    return np.asarray(2 * _overlap(on, off, first, last) >= shorter)


def by_firings(
    x: Floats,
    edges: Indices,
    windows: tuple[Indices, Indices],
    roles: Texts,
    edits: tuple[Edit, ...],
) -> tuple[Texts, Texts]:
    """A name and a doubt for each plateau, both empty where the log has nothing to say."""
    names, doubts = np.full((2, roles.size), "", dtype=object)
    firings = [edit for edit in edits if edit.kind == "firing"]
    if not firings:
        return names, doubts
    on, off = np.array([(one.start, one.stop) for one in firings]).T
    is_seen = np.zeros(len(firings), bool)
    for plateau in np.flatnonzero((roles == "sample") & (windows[0] < windows[1])):
        first, last = x[windows[0][plateau]], x[windows[1][plateau] - 1]
        met = meet(on, off, first, last)
        best = int(_overlap(on, off, first, last).argmax())
        if not met.any():
            doubts[plateau] = "laser was off"
            continue
        names[plateau] = firings[best].value
        if met.sum() > 1:
            doubts[plateau] = "several firings"
        elif is_seen[best]:
            doubts[plateau] = "same firing"
        elif max(on[best] - first, last - off[best]) > SLACK * (off[best] - on[best]):
            doubts[plateau] = "beyond the firing"
        is_seen |= met
    middles = np.searchsorted(x, (on + off)[~is_seen] / 2)
    doubts[np.searchsorted(edges[1:-1], middles, side="right")] = "laser was on"
    return names, doubts
