"""From a signal as it was read to the values that are fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.errors import UserError
from jplse_core.lazy import cached_property
from jplse_core.preparation.joint import Member
from jplse_core.preparation.rounding import rounding_notes
from jplse_core.preparation.spikes import find_dropouts, find_spikes
from jplse_core.preparation.transforms import Transform, choose_transform
from jplse_core.signal import Signal

Spikes = bool | tuple[int, ...]
"""Whether to find spikes and set them aside, or else the points to set aside."""

WEIGHTINGS = {"equal": "Every point the same", "spacing": "By spacing in x"}


@dataclass(frozen=True, eq=False)
class Trace:
    """A signal without its missing points and its spikes. Arrays have an entry a kept point."""

    signal: Signal
    kept: Indices  # indices into signal.y
    x: Floats
    raw: Floats
    values: Floats  # transformed: what the scale space is computed from
    weights: Floats | None
    transform: Transform
    set_aside: Indices  # into signal.y: spikes and dropouts
    members: tuple[Member, ...] = ()  # of a joint fit, whose `values` have a column for each
    min_size: int = 1  # the shortest segment, in points
    as_peaks: bool = False  # whether its fits are read as peaks, and not as plateaus
    notes: tuple[str, ...] = ()
    # Each column's lowest and highest value. A trace that is made from this one keeps them.
    extent: tuple[Floats, Floats] = (np.empty(0), np.empty(0))

    @cached_property
    def is_set_aside(self) -> Flags:
        """For each point of the signal."""
        flags = np.zeros(self.signal.y.size, dtype=bool)
        flags[self.set_aside] = True
        return flags

    @property
    def name(self) -> str:
        """The channel that is fitted, or those of a joint fit."""
        return ", ".join(one.name for one in self.members) or self.signal.name

    @property
    def missing(self) -> int:
        """How many of the signal's points have no value, in it or in a channel of the joint fit."""
        return int(self.signal.y.size - self.kept.size - self.set_aside.size)

    def with_values(self, values: Floats) -> Trace:
        """The same points with other values on the fitted scale, such as those of a fit."""
        raw = self.raw if self.members else self.transform.invert(values)
        return replace(self, raw=raw, values=values)

    def signal_edges(self, jumps: NDArray[np.integer]) -> Indices:
        """The edges in `signal.y` of a fit's segments. A gap belongs to the segment before it."""
        return np.concatenate(([0], self.kept[jumps], [self.signal.y.size])).astype(np.intp)


def prepare(
    signal: Signal,
    transform: str = "auto",
    weighting: str = "equal",
    spikes: Spikes = False,
    knee: float | None = None,
    *,
    joint: Sequence[tuple[Signal, Member | None]] = (),
    min_size: int = 1,
    as_peaks: bool | None = False,
) -> Trace:
    """Leave out the missing points and the `spikes`, transform the rest and weigh them.

    With `joint`, those channels are fitted, on the given scale or else on their own.
    If `as_peaks` is None, a spectrum that is fitted alone is read as peaks.
    """
    if weighting not in WEIGHTINGS:
        raise UserError(f"Unknown weighting {weighting!r}: use one of {', '.join(WEIGHTINGS)}.")
    if as_peaks is None:
        as_peaks = signal.is_spectrum and not joint
    if as_peaks and joint:
        raise UserError("Peaks are found in one channel at a time. Fit this one on its own.")
    if as_peaks and spikes is True:
        spikes = False  # a spike is a narrow peak
    channels = [signal, *(channel for channel, _ in joint)]
    kept = _present(channels)
    transforms: list[Transform | None] = [None] * len(channels)
    if spikes is True:
        knees = [knee, *(None for _ in joint)]
        found = [_wild_points(y, kept, transform, k) for y, k in zip(channels, knees, strict=True)]
        aside = np.unique(np.concatenate([points for points, _ in found]))
        transforms = [chosen for _, chosen in found]
    else:
        aside = np.intersect1d(np.array(spikes or (), np.intp), kept)
    x, raw = np.asarray(signal.x, dtype=np.float64), np.asarray(signal.y, dtype=np.float64)
    if aside.size or kept.size < raw.size:
        kept = np.setdiff1d(kept, aside, assume_unique=True)
        x, raw = x[kept], raw[kept]
    if kept.size < max(min_size, 1):
        raise UserError(
            f"Only {kept.size:,} points of {signal.name} can be fitted, so no segment can have "
            f"{min_size:,}. Ask for a shorter one, or restore the spikes."
        )
    own = transforms[0] or choose_transform(raw, transform, knee)
    weights = spacing_weights(x) if weighting == "spacing" else None
    trace = Trace(signal, kept, x, raw, own.apply(raw), weights, own, aside, (), min_size, as_peaks)
    if not joint:
        return replace(trace, notes=rounding_notes(trace.values, weights, min_size))
    members = tuple(
        saved
        or Member.of(one.name, one.y[kept], chosen or choose_transform(one.y[kept], transform))
        for (one, saved), chosen in zip(joint, transforms[1:], strict=True)
    )
    values = np.column_stack(
        [m.apply(one.y[kept]) for m, (one, _) in zip(members, joint, strict=True)]
    )
    notes = tuple(
        f"{one.name} has no value at {one.missing:,} points, so no channel is fitted there."
        for one, _ in joint
        if one.missing
    )
    extent = values.min(axis=0), values.max(axis=0)
    return replace(
        trace,
        values=values,
        members=members,
        notes=notes + rounding_notes(values, weights, min_size),
        extent=extent,
    )


def _present(channels: Sequence[Signal]) -> Indices:
    """The points at which every channel has a value."""
    is_present = np.ones(channels[0].y.size, dtype=bool)
    for channel in channels:
        is_present &= np.isfinite(channel.y)
        if not is_present.any():
            where = "" if channel is channels[0] else " where the others do"
            raise UserError(f"{channel.name} holds no numbers{where}. Choose another signal.")
    return np.flatnonzero(is_present)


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
