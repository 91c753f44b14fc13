"""From a signal as it was read to the values that are fitted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.preparation.transforms import Transform, choose_transform

if TYPE_CHECKING:
    from jplse_core.signal import Signal

WEIGHTINGS = {"equal": "Every point the same", "spacing": "By spacing in x"}


@dataclass(frozen=True, eq=False)
class Trace:
    """A signal without its missing points. All arrays have one entry for each kept point."""

    signal: Signal
    kept: NDArray[np.intp]  # indices into signal.y
    x: Floats
    raw: Floats
    values: Floats  # transformed: what the scale space is computed from
    weights: Floats | None
    transform: Transform

    @property
    def missing(self) -> int:
        """How many of the signal's points were left out."""
        return int(self.signal.y.size - self.kept.size)

    def signal_edges(self, jumps: NDArray[np.integer]) -> NDArray[np.intp]:
        """The edges in `signal.y` of a fit's segments. A gap belongs to the segment before it."""
        return np.concatenate(([0], self.kept[jumps], [self.signal.y.size])).astype(np.intp)


def prepare(signal: Signal, transform: str = "auto", weighting: str = "equal") -> Trace:
    """Leave out the missing points of `signal`, transform the rest and weigh them."""
    if weighting not in WEIGHTINGS:
        raise UserError(f"Unknown weighting {weighting!r}: use one of {', '.join(WEIGHTINGS)}.")
    y = np.asarray(signal.y, dtype=np.float64)
    kept = np.flatnonzero(np.isfinite(y))
    if kept.size == 0:
        raise UserError(f"{signal.name} holds no numbers. Choose another signal.")
    x = np.asarray(signal.x, dtype=np.float64)
    x, raw = (x, y) if kept.size == y.size else (x[kept], y[kept])
    chosen = choose_transform(raw, transform)
    weights = spacing_weights(x) if weighting == "spacing" else None
    return Trace(signal, kept, x, raw, chosen.apply(raw), weights, chosen)


def spacing_weights(x: Floats) -> Floats | None:
    """The stretch of x that each point stands for, scaled to a mean of 1."""
    if x.size < 2:
        return None
    steps = np.diff(x)
    if not (np.all(steps > 0) or np.all(steps < 0)):
        raise UserError(
            "Weighting by spacing needs an x that only rises or only falls, "
            "and this one repeats or turns back. Weigh every point the same instead."
        )
    widths = np.abs(np.gradient(x))
    return np.asarray(widths / widths.mean())
