"""Puts points on an ascending x, and says what that took."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.tables.layout.parts import Part
from jplse_core.readers.wording import counted, row_list
from jplse_core.signal import Spot


@dataclass
class Placement:
    """Point i of the signal is at `places[i]` in its column."""

    places: Integers
    x: Floats
    notes: list[str] = field(default_factory=list)
    spots: tuple[Spot, ...] = ()
    file_x: Floats | None = None


def place(x: Floats, places: Integers, rows: Integers) -> Placement:
    """One series: gaps in x are filled in, and then it is reversed or sorted if need be."""
    x, notes = x[places], []
    gaps = np.isnan(x)
    if gaps.any():
        x = _filled(x, gaps)
        where = row_list(rows[places[gaps]].tolist())
        notes.append(f"x is missing in {where}, and was estimated from the rows around.")
    falls = np.flatnonzero(x[1:] < x[:-1])
    if not len(falls):
        return Placement(places, x, notes)
    if not (x[1:] > x[:-1]).any():
        notes.append("x descends in the file, so the points are in reverse order here.")
        return Placement(places[::-1], x[::-1].copy(), notes)
    order = np.argsort(x, kind="stable")
    notes.append(
        f"x is out of order (first in row {rows[places[falls[0] + 1]]}), so the points were "
        "sorted by it. To keep the file's order, choose the point number as x."
    )
    return Placement(places[order], x[order], notes)


def _filled(x: Floats, gaps: NDArray[np.bool_]) -> Floats:
    index = np.arange(len(x), dtype=np.float64)
    if (~gaps).sum() < 2:
        return index + 1
    known, values = index[~gaps], x[~gaps]
    step = (values[-1] - values[0]) / (known[-1] - known[0])
    beyond = index - np.clip(index, known[0], known[-1])
    return np.asarray(np.interp(index, known, values) + step * beyond)


def end_to_end(parts: list[Part], placements: list[Placement]) -> Placement:
    """Stacked spots as one signal: where x restarts, it is carried on from the spot before."""
    xs: list[Floats] = []
    spots, start, shifted = [], 0, False
    steps = np.concatenate([np.diff(placement.x) for placement in placements])
    usual_step = np.median(steps) if len(steps) else 1.0
    for part, placement in zip(parts, placements, strict=True):
        x = placement.x
        if xs and x[0] < xs[-1][-1]:
            step = np.median(np.diff(x)) if len(x) > 1 else usual_step
            x, shifted = (x - x[0]) + (xs[-1][-1] + step), True
        xs.append(x)
        spots.append(Spot(part.label, start, start + len(x)))
        start += len(x)
    notes = list(dict.fromkeys(note for placement in placements for note in placement.notes))[:3]
    if shifted:
        notes.append(
            f"x restarts in the file, so its {counted(len(parts), 'part')} are laid end to end."
        )
    places = np.concatenate([placement.places for placement in placements])
    file_x = np.concatenate([placement.x for placement in placements]) if shifted else None
    return Placement(places, np.concatenate(xs), notes, tuple(spots), file_x)
