"""The plateaus of a fit once the analyst's edits and trims are applied."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.plateaus.firings import by_firings
from jplse_core.plateaus.settings import KINDS, Edit, Proposal, TableSettings
from jplse_core.signal import Signal


@dataclass(frozen=True, eq=False)
class Windows:
    """Plateau i is `signal.y[edges[i]:edges[i + 1]]`, and trimmed `y[starts[i]:stops[i]]`."""

    edges: Indices
    starts: Indices
    stops: Indices
    roles: Texts  # a role of `settings.ROLES`, or "transition"
    names: Texts
    manual: Texts  # what was set by hand: some of "edges", "role", "name" and "points"
    kinds: Texts  # what the rules took it for
    doubts: Texts

    def __len__(self) -> int:
        return self.starts.size

    def owners(self) -> Indices:
        """The plateau of each point."""
        return np.repeat(np.arange(len(self)), np.diff(self.edges))

    def used(self) -> Flags:
        """Whether the trims leave each point."""
        owners, positions = self.owners(), np.arange(self.edges[-1])
        return np.asarray((positions >= self.starts[owners]) & (positions < self.stops[owners]))

    def on_clock(self, own: Floats, other: Floats) -> "Windows":
        """These windows over the x `own`, for a channel whose points are at `other`."""
        edges = np.concatenate(([0], np.searchsorted(other, own[self.edges[1:-1]]), [other.size]))
        starts = np.searchsorted(other, own[np.minimum(self.starts, own.size - 1)])
        stops = np.searchsorted(other, own[self.stops - 1], side="right")
        starts = np.clip(starts, edges[:-1], edges[1:])
        stops = np.where(self.starts < self.stops, np.clip(stops, starts, edges[1:]), starts)
        return replace(self, edges=edges, starts=starts, stops=stops)


def find_windows(
    signal: Signal, proposal: Proposal, settings: TableSettings, noun: str = "Sample"
) -> Windows:
    """The proposed plateaus, edited, trimmed, and each with a role and a name."""
    x, proposed = signal.x, np.array(proposal.edges, np.intp)
    edges, pinned = pinned_edges(x, proposed, settings.edits)
    origins = _origins(edges, proposed)
    kinds = np.array(proposal.kinds, object)[origins]
    if settings.min_length:
        kinds[lengths_in(x, edges, settings.unit) < settings.min_length] = "short"
    own_roles = _assigned(x, edges, settings.edits, "role")
    roles = np.where(own_roles != "", own_roles, np.array([KINDS[kind] for kind in kinds], object))
    own_names = _assigned(x, edges, settings.edits, "name")
    is_neutral = bool(proposal.no_blanks) and "blank" not in roles
    defaults = _default_names(signal, edges, roles, "Plateau" if is_neutral else noun)
    starts, stops = _trimmed(x, edges, proposal, settings)
    logged, log_doubts = by_firings(x, edges, (starts, stops), roles, settings.edits)
    stem = settings.named_after
    if stem and noun == "Sample" and not any(spot.label for spot in signal.spots):
        count = np.count_nonzero(roles == "sample")
        defaults[roles == "sample"] = (
            [f"{stem} ({i + 1})" for i in range(count)] if count > 1 else stem
        )
    defaults = np.where(logged != "", logged, defaults)
    names = _distinct(np.where(own_names != "", own_names, defaults))

    has_omitted = np.logical_or.reduceat(omitted(x, settings.edits), edges[:-1])
    manual = joined_labels(
        {"edges": pinned, "role": own_roles != "", "name": own_names != "", "points": has_omitted}
    )
    # What the analyst has decided is in no doubt.
    doubts = np.where(log_doubts != "", log_doubts, np.array(proposal.doubts, object)[origins])
    doubts[pinned | (own_roles != "") | (has_omitted & (doubts == "not settled"))] = ""
    return Windows(edges, starts, stops, roles, names, manual, kinds, doubts)


def omitted(x: Floats, edits: tuple[Edit, ...]) -> Flags:
    """The points that the analyst has left out."""
    flags = np.zeros(x.size, dtype=bool)
    for edit in edits:
        if edit.kind == "omit":
            flags[slice(*_points_of(x, edit))] = True
    return flags


def joined_labels(conditions: dict[str, Flags]) -> Texts:
    """For each position, the labels whose condition holds there, with commas between."""
    codes = sum(holds.astype(np.intp) << bit for bit, holds in enumerate(conditions.values()))
    texts = [
        ", ".join(label for bit, label in enumerate(conditions) if code >> bit & 1)
        for code in range(2 ** len(conditions))
    ]
    return np.asarray(np.array(texts, dtype=object)[codes])


def _points_of(x: Floats, edit: Edit) -> tuple[int, int]:
    return int(np.searchsorted(x, edit.start)), int(np.searchsorted(x, edit.stop, side="right"))


def _origins(edges: Indices, proposed: Indices) -> Indices:
    """For each plateau, the proposed one that it overlaps most."""
    both = np.union1d(edges, proposed)
    owners, origins = (
        np.searchsorted(one, both[:-1], side="right") - 1 for one in (edges, proposed)
    )
    order = np.lexsort((-np.diff(both), owners))
    return np.asarray(origins[order[np.searchsorted(owners, np.arange(edges.size - 1))]])


def pinned_edges(x: Floats, edges: Indices, edits: tuple[Edit, ...]) -> tuple[Indices, Flags]:
    """The edges with each edited range made one plateau, and which plateaus those are."""
    pins = [_points_of(x, edit) for edit in edits if edit.kind == "plateau"]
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


def lengths_in(x: Floats, edges: Indices, unit: str) -> Floats:
    """Of each plateau, in points or in x."""
    if unit == "samples":
        return np.diff(edges).astype(np.float64)
    last_step = x[-1] - x[-2] if x.size > 1 else 0.0
    return np.diff(np.append(x, x[-1] + last_step)[edges])


def _trimmed(
    x: Floats, edges: Indices, proposal: Proposal, settings: TableSettings
) -> tuple[Indices, Indices]:
    """A given trim holds for every plateau, and a proposed one at the edge where it was found."""
    starts, stops = _given_trims(x, edges, settings)
    proposed = np.array(proposal.edges)
    late, early = np.zeros((2, edges[-1] + 1), np.intp)
    if settings.trim_start is None:
        late[proposed[:-1]] = proposal.trim_starts
    if settings.trim_end is None:
        early[proposed[1:]] = proposal.trim_ends
    settled = starts + late[edges[:-1]], stops - early[edges[1:]]
    is_left = settled[0] < settled[1]
    return np.where(is_left, settled[0], starts), np.where(is_left, settled[1], stops)


def _given_trims(x: Floats, edges: Indices, settings: TableSettings) -> tuple[Indices, Indices]:
    first, last = edges[:-1], edges[1:] - 1
    at_start, at_end = settings.trim_start or 0, settings.trim_end or 0
    if settings.unit == "samples":
        starts, stops = first + int(at_start), last + 1 - int(at_end)
    else:
        # A point exactly one trim from the edge stays, however its x was rounded.
        slack = 4 * np.spacing(np.abs(x[[0, -1]]).max())
        starts = np.searchsorted(x, x[first] + at_start - slack)
        stops = np.searchsorted(x, x[last] - at_end + slack, side="right")
    starts = np.clip(starts, first, last + 1)
    return starts, np.clip(stops, starts, last + 1)


def _assigned(x: Floats, edges: Indices, edits: tuple[Edit, ...], kind: str) -> Texts:
    """For each plateau, the value of the last edit of this kind that covers most of it."""
    values = np.full(edges.size - 1, "", dtype=object)
    for edit in edits:
        if edit.kind == kind:
            start, stop = _points_of(x, edit)
            low = max(int(np.searchsorted(edges, start, side="right")) - 1, 0)
            near = edges[low : np.searchsorted(edges, stop) + 1]
            covered = 2 * np.diff(np.clip(near, start, stop)) > np.diff(near)
            values[low + np.flatnonzero(covered)] = edit.value
    return values


def _default_names(signal: Signal, edges: Indices, roles: Texts, noun: str) -> Texts:
    """Blank 1, Sample 1 and so on; a sample takes the label of its spot, if the file has one."""
    names = np.full(roles.size, "", dtype=object)
    for role, word in (("blank", "Blank"), ("sample", noun)):
        holders = np.flatnonzero(roles == role)
        names[holders] = [f"{word} {number + 1}" for number in range(holders.size)]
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
