"""The plateaus of a fit once the analyst's edits and trims are applied."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.plateaus.roles import proposed_roles
from jplse_core.plateaus.settings import Edit, TableSettings
from jplse_core.preparation.trace import Trace
from jplse_core.signal import Signal


@dataclass(frozen=True, eq=False)
class Windows:
    """Plateau i is `signal.y[edges[i]:edges[i + 1]]`, and trimmed `y[starts[i]:stops[i]]`."""

    edges: Indices
    starts: Indices
    stops: Indices
    roles: Texts  # a role of `settings.ROLES`, or "transition"
    names: Texts
    manual: Texts  # what was set by hand: some of "edges", "role" and "name"

    def __len__(self) -> int:
        return self.starts.size

    def owners(self) -> Indices:
        """The plateau of each sample."""
        return np.repeat(np.arange(len(self)), np.diff(self.edges))

    def used(self) -> Flags:
        """Whether the trims leave each sample."""
        owners, positions = self.owners(), np.arange(self.edges[-1])
        return np.asarray((positions >= self.starts[owners]) & (positions < self.stops[owners]))


def find_windows(trace: Trace, jumps: Indices, settings: TableSettings) -> Windows:
    """The segments between `jumps`, edited, trimmed, and each with a role and a name."""
    signal, x = trace.signal, trace.signal.x
    pins = [_samples(x, edit) for edit in settings.edits if edit.kind == "plateau"]
    edges, pinned = _pinned_edges(trace.signal_edges(jumps), pins)

    roles = proposed_roles(trace, edges, _lengths(x, edges, settings.unit) < settings.min_length)
    own_roles = _assigned(x, edges, settings.edits, "role")
    roles = np.where(own_roles != "", own_roles, roles)
    own_names = _assigned(x, edges, settings.edits, "name")
    names = _distinct(np.where(own_names != "", own_names, _default_names(signal, edges, roles)))

    manual = joined_labels({"edges": pinned, "role": own_roles != "", "name": own_names != ""})
    return Windows(edges, *_trimmed(x, edges, settings), roles, names, manual)


def joined_labels(conditions: dict[str, Flags]) -> Texts:
    """For each position, the labels whose condition holds there, with commas between."""
    codes = sum(holds.astype(np.intp) << bit for bit, holds in enumerate(conditions.values()))
    texts = [
        ", ".join(label for bit, label in enumerate(conditions) if code >> bit & 1)
        for code in range(2 ** len(conditions))
    ]
    return np.asarray(np.array(texts, dtype=object)[codes])


def _samples(x: Floats, edit: Edit) -> tuple[int, int]:
    return int(np.searchsorted(x, edit.start)), int(np.searchsorted(x, edit.stop, side="right"))


def _pinned_edges(edges: Indices, pins: list[tuple[int, int]]) -> tuple[Indices, Flags]:
    """The edges with each pinned range made one plateau, and which plateaus were pinned."""
    is_edge = np.zeros(edges[-1] + 1, dtype=bool)
    is_edge[edges] = True
    is_pinned = np.zeros(edges[-1], dtype=bool)
    for start, stop in pins:
        if start < stop:
            is_edge[start:stop] = False
            is_edge[[start, stop]] = True
            is_pinned[start:stop] = True
    edited = np.flatnonzero(is_edge)
    return edited, is_pinned[edited[:-1]]


def _lengths(x: Floats, edges: Indices, unit: str) -> Floats:
    if unit == "samples":
        return np.diff(edges).astype(np.float64)
    last_step = x[-1] - x[-2] if x.size > 1 else 0.0
    return np.diff(np.append(x, x[-1] + last_step)[edges])


def _trimmed(x: Floats, edges: Indices, settings: TableSettings) -> tuple[Indices, Indices]:
    first, last = edges[:-1], edges[1:] - 1
    if settings.unit == "samples":
        starts, stops = first + int(settings.trim_start), last + 1 - int(settings.trim_end)
    else:
        # A sample exactly one trim from the edge stays, however its x was rounded.
        slack = 4 * np.spacing(np.abs(x[[0, -1]]).max())
        starts = np.searchsorted(x, x[first] + settings.trim_start - slack)
        stops = np.searchsorted(x, x[last] - settings.trim_end + slack, side="right")
    starts = np.clip(starts, first, last + 1)
    return starts, np.clip(stops, starts, last + 1)


def _assigned(x: Floats, edges: Indices, edits: tuple[Edit, ...], kind: str) -> Texts:
    """For each plateau, the value of the last edit of this kind that covers most of it."""
    values = np.full(edges.size - 1, "", dtype=object)
    for edit in edits:
        if edit.kind == kind:
            start, stop = _samples(x, edit)
            low = max(int(np.searchsorted(edges, start, side="right")) - 1, 0)
            near = edges[low : np.searchsorted(edges, stop) + 1]
            covered = 2 * np.diff(np.clip(near, start, stop)) > np.diff(near)
            values[low + np.flatnonzero(covered)] = edit.value
    return values


def _default_names(signal: Signal, edges: Indices, roles: Texts) -> Texts:
    """Blank 1, Sample 1 and so on; a sample takes the label of its spot, if the file has one."""
    names = np.full(roles.size, "", dtype=object)
    for role in ("blank", "sample"):
        holders = np.flatnonzero(roles == role)
        names[holders] = [f"{role.title()} {number + 1}" for number in range(holders.size)]
    middles = (edges[:-1] + edges[1:]) // 2
    for spot in signal.spots:
        low, high = np.searchsorted(middles, (spot.start, spot.stop))
        if spot.label:
            names[low + np.flatnonzero(roles[low:high] == "sample")] = spot.label
    return names


def _distinct(names: Texts) -> Texts:
    """Neighbours that share a name, as the pieces of a named plateau do, get (2), (3) and so on."""
    repeats: Counter[int] = Counter()
    distinct = names.copy()
    for index in (np.flatnonzero((names[1:] == names[:-1]) & (names[1:] != "")) + 1).tolist():
        repeats[index] = repeats[index - 1] + 1
        distinct[index] = f"{names[index]} ({repeats[index] + 1})"
    return distinct
