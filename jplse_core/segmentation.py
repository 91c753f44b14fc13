"""The page's way from data to segments, as one call. docs/defaults.md gives its rules."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict, Unpack

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.errors import UserError
from jplse_core.fits import Fit, fit, fit_between
from jplse_core.plateaus.analysis import first_fit
from jplse_core.plateaus.table import x_column
from jplse_core.preparation.channels import channel_named, choose_channel, joint_channels
from jplse_core.preparation.in_memory import NUMBERED, signals_of
from jplse_core.preparation.labels import Columns, Labels, PrintsInFull, as_frame, as_text
from jplse_core.preparation.trace import Trace, checked_spikes, prepare
from jplse_core.readers import Signals, read
from jplse_core.readers.wording import counted
from jplse_core.selection.ranges import typical_gamma
from jplse_core.signal import Signal
from jplse_core.solver.inputs import by_channel, checked_min_size
from jplse_core.solver.run import scale_space

_SCALES = {"sqrt": "square-root", "log": "log"}


class Choices(TypedDict, total=False):
    """What the page's side bar sets. Each that is left out is chosen as the page chooses it."""

    signal: str
    joint: Sequence[str]
    transform: str
    weighting: str
    spikes: bool | Sequence[int]
    min_size: int


@dataclass(frozen=True, eq=False, repr=False)
class Segmentation(PrintsInFull):
    """A fit told in terms of the data as they were given: every point counts, in raw units."""

    _trace: Trace
    _fit: Fit
    gamma: float
    """A γ that gives this fit, on the scale that was fitted."""
    _reasons: tuple[str, ...] = ()
    _labels: Labels | None = None  # None for a file's signal, whose x labels its points

    @property
    def jumps(self) -> Indices:
        """The position of each new segment's first point."""
        return self._trace.kept[self._fit.jumps]

    @property
    def set_aside(self) -> Indices:
        """The positions of the spikes and dropouts that were not fitted."""
        return self._trace.set_aside

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen and what was left out, in sentences."""
        return (*notes_on(self._trace), *filter(None, self._reasons))

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each segment: see docs/library.md."""
        return as_frame(segment_table(self._trace, self._fit, self._labels))

    def __repr__(self) -> str:
        count = counted(len(self._fit.means), "segment")
        return f"<{count} in {self._trace.name} at gamma={self.gamma:.6g}>"

    def __str__(self) -> str:
        table = segment_table(self._trace, self._fit, self._labels)
        return "\n".join([repr(self)[1:-1], *self.notes, "", as_text(table)])


def segment(data: Any, *, gamma: float | None = None, **choices: Unpack[Choices]) -> Segmentation:
    """The fit that the page would open on, or else its fit at `gamma`.

    `data` is a file's path, what `read` gave, a `Signal`, an array, a Series or a DataFrame. It may
    have missing points. Unlike `fit`, this sets spikes aside and transforms the values first.
    """
    trace, channel_reason = trace_of(data, choices)
    labels = None if _is_from_file(data) else Labels.of(data)
    if gamma is not None:
        found = fit(trace.values, trace.weights, gamma=gamma, min_size=trace.min_size)
        return Segmentation(trace, found, float(gamma), (channel_reason,), labels)
    space = scale_space(trace.values, trace.weights, min_size=trace.min_size)
    best = first_fit(trace, space)
    reasons = channel_reason, f"{best.name}: {best.reason}", best.warning
    return Segmentation(trace, space[best.index], typical_gamma(space, best.index), reasons, labels)


def trace_of(data: Any, choices: Choices) -> tuple[Trace, str]:
    """What is to be fitted, and why that channel if one had to be chosen."""
    if unknown := sorted(choices.keys() - Choices.__annotations__.keys()):
        known = ", ".join(["gamma", *Choices.__annotations__])
        raise UserError(f"There is no option {unknown[0]!r}. Use one of: {known}.")
    if isinstance(data, str | os.PathLike):
        data = read(data)
    signals = data if isinstance(data, Signals) else signals_of(data, Labels.of(data))
    name, joint, reason = choices.get("signal"), choices.get("joint"), ""
    joint = () if joint is None else (joint,) if isinstance(joint, str) else tuple(map(str, joint))
    if name is None and isinstance(data, Signals):
        name, why, _ = choose_channel(signals)
        reason = f"{name} is fitted. {why}" if why and not joint else ""
    elif name is None:  # as in `scale_space`, all columns are fitted together
        joint = joint or (signals.names if len(signals) > 1 else ())
        name = next((one for one in joint if one in signals.names), signals.names[0])
    signal = channel_named(signals, str(name))
    if choices.get("weighting") == "spacing" and NUMBERED in signal.notes:
        raise UserError(
            "Weighting by spacing needs an index of ascending numbers or times. "
            "Sort it with sort_index(), or convert it with pandas.to_datetime()."
        )
    spikes = checked_spikes(np.asarray(choices.get("spikes", True)).tolist())
    if isinstance(spikes, tuple) and max(spikes, default=0) >= signal.y.size:
        raise UserError(f"spikes are positions, which must be below {signal.y.size:,}.")
    trace = prepare(
        signal,
        choices.get("transform", "auto"),
        choices.get("weighting", "equal"),
        spikes,
        joint=joint_channels(signals, signal, joint),
        min_size=checked_min_size(choices.get("min_size", 1), signal.y.size),
        as_peaks=None,
    )
    return trace, reason


def notes_on(trace: Trace) -> list[str]:
    """How the fitted values differ from the data, in sentences."""
    notes = [*trace.signal.notes, *trace.notes]
    if trace.members:
        notes.append("Each channel is fitted in units of its noise.")
        for kind, words in _SCALES.items():
            if names := [one.name for one in trace.members if one.transform.name == kind]:
                notes.append(f"On a {words} scale: {', '.join(names)}.")
    elif scale := _SCALES.get(trace.transform.name):
        notes.append(f"The fit and γ are on a {scale} scale; levels are given in raw units.")
    if trace.weights is not None:
        notes.append("Points are weighted by their spacing in x.")
    if trace.min_size > 1:
        notes.append(f"No segment has fewer than {trace.min_size:,} points.")
    if trace.missing:
        notes.append(f"Left out as missing: {counted(trace.missing, 'point')}.")
    if trace.set_aside.size:
        notes.append(f"Set aside as spikes or dropouts: {counted(trace.set_aside.size, 'point')}.")
    return notes


def segment_table(trace: Trace, found: Fit, labels: Labels | None = None) -> Columns:
    """A row for each segment. A point that was not fitted belongs to the segment before it."""
    edges, fitted = trace.signal_edges(found.jumps), np.diff(found.edges)
    set_aside = np.diff(np.searchsorted(trace.set_aside, edges))
    ends = labels.ends(edges) if labels else _ends_in_file(trace.signal, edges)
    return {
        "start": ends.pop("start"),
        "end": ends.pop("end"),
        "n": fitted,
        **_means_and_levels(trace, found),
        "missing": np.diff(edges) - fitted - set_aside,
        "set_aside": set_aside,
        **ends,
    }


def _ends_in_file(signal: Signal, edges: Indices) -> dict[str, Any]:
    first, last = edges[:-1], edges[1:] - 1
    ends: dict[str, Any] = {"start": x_column(signal, first), "end": x_column(signal, last)}
    ends |= {"first_row": signal.rows[first], "last_row": signal.rows[last]}
    if signal.spots:
        parts = np.full(signal.y.size, "", dtype=object)
        for spot in signal.spots:
            parts[spot.start : spot.stop] = spot.label
        ends |= {"start_part": parts[first], "end_part": parts[last]}
    return ends


def _means_and_levels(trace: Trace, found: Fit) -> dict[str, Floats]:
    """The plain mean of the raw values, and the level that the plot draws, in raw units."""

    def means_of(raw: Floats) -> Floats:
        own = np.array(raw)
        own.flags.writeable = False  # the form for which the kernel is compiled already
        return fit_between(found.edges.astype(np.int32), own, None).means

    if not trace.members:
        return {"mean": means_of(trace.raw), "level": trace.transform.invert(found.means)}
    columns = {}
    for one, values, means in zip(
        trace.members, by_channel(trace.values).T, by_channel(found.means).T, strict=True
    ):
        columns[f"mean_{one.name}"] = means_of(one.transform.invert(values * one.noise))
        columns[f"level_{one.name}"] = one.transform.invert(means * one.noise)
    return columns


def _is_from_file(data: object) -> bool:
    return isinstance(data, str | os.PathLike | Signals | Signal)
