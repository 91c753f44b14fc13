"""From a signal as it was read to the values that are fitted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.errors import UserError
from jplse_core.preparation.spikes import find_dropouts, find_spikes
from jplse_core.preparation.transforms import Transform, choose_transform

if TYPE_CHECKING:
    from jplse_core.signal import Signal

Spikes = bool | tuple[int, ...]
"""Whether to find spikes and set them aside, or else the points to set aside."""

WEIGHTINGS = {"equal": "Every point the same", "spacing": "By spacing in x"}


@dataclass(frozen=True, eq=False)
class Trace:
    """A signal without its missing points and its spikes. Arrays have an entry a kept point."""

    signal: Signal
    kept: NDArray[np.intp]  # indices into signal.y
    x: Floats
    raw: Floats
    values: Floats  # transformed: what the scale space is computed from
    weights: Floats | None
    transform: Transform
    set_aside: Indices  # into signal.y: spikes and dropouts

    @cached_property
    def is_set_aside(self) -> Flags:
        """For each point of the signal."""
        flags = np.zeros(self.signal.y.size, dtype=bool)
        flags[self.set_aside] = True
        return flags

    @property
    def missing(self) -> int:
        """How many of the signal's points have no value."""
        return int(self.signal.y.size - self.kept.size - self.set_aside.size)

    def signal_edges(self, jumps: NDArray[np.integer]) -> NDArray[np.intp]:
        """The edges in `signal.y` of a fit's segments. A gap belongs to the segment before it."""
        return np.concatenate(([0], self.kept[jumps], [self.signal.y.size])).astype(np.intp)


def prepare(
    signal: Signal,
    transform: str = "auto",
    weighting: str = "equal",
    spikes: Spikes = False,
    knee: float | None = None,
) -> Trace:
    """Leave out the missing points and the `spikes`, transform the rest and weigh them."""
    if weighting not in WEIGHTINGS:
        raise UserError(f"Unknown weighting {weighting!r}: use one of {', '.join(WEIGHTINGS)}.")
    y = np.asarray(signal.y, dtype=np.float64)
    kept = np.flatnonzero(np.isfinite(y))
    if kept.size == 0:
        raise UserError(f"{signal.name} holds no numbers. Choose another signal.")
    chosen = None
    if spikes is True:
        aside, chosen = _wild_points(signal, kept, transform, knee)
    else:
        aside = np.intersect1d(np.array(spikes or (), np.intp), kept)
    x, raw = np.asarray(signal.x, dtype=np.float64), y
    if aside.size or kept.size < y.size:
        kept = np.setdiff1d(kept, aside, assume_unique=True)
        x, raw = x[kept], y[kept]
    if kept.size == 0:
        raise UserError(f"Every point of {signal.name} is set aside. Restore the spikes.")
    final = chosen or choose_transform(raw, transform, knee)
    weights = spacing_weights(x) if weighting == "spacing" else None
    return Trace(signal, kept, x, raw, final.apply(raw), weights, final, aside)


def checked_spikes(given: object) -> Spikes:
    """What a request or a saved analysis says about spikes."""
    if isinstance(given, bool):
        return given
    if isinstance(given, list) and all(type(one) is int and 0 <= one < 2**31 for one in given):
        return tuple(given)
    raise UserError("The spikes must be true, false, or a list of the points to set aside.")


def _wild_points(
    signal: Signal, present: Indices, transform: str, knee: float | None
) -> tuple[Indices, Transform]:
    """The dropouts and spikes, and the transform on whose scale the spikes were judged."""
    raw = signal.y[present]
    if signal.is_spectrum:  # its narrow peaks and its zeros are what it measures
        return present[:0], choose_transform(raw, transform, knee)
    is_wild = find_dropouts(raw)
    raw = raw[~is_wild]
    chosen = choose_transform(raw, transform, knee)
    is_wild[~is_wild] = find_spikes(chosen.apply(raw), raw)
    return present[is_wild], chosen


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
