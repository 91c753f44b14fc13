"""The roles that version 1 of the saved analysis left unsaid, by the rule that it relied on.

This rule must never change: it gives those files the table that they gave.
"""

from dataclasses import replace

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.plateaus.proposal import key_of
from jplse_core.plateaus.settings import Proposal, TableSettings
from jplse_core.plateaus.statistics import Groups
from jplse_core.plateaus.windows import lengths_in, pinned_edges
from jplse_core.preparation.trace import Trace


def with_its_roles(trace: Trace, jumps: Indices, settings: TableSettings) -> TableSettings:
    """`settings` with the proposal of version 1: each segment a plateau, and none trimmed."""
    x = trace.signal.x
    edges, _ = pinned_edges(x, trace.signal_edges(jumps), settings.edits)
    lengths = np.diff(np.searchsorted(trace.kept, edges))
    groups = Groups(np.repeat(np.arange(lengths.size), lengths), lengths.size)
    levels = groups.mean(trace.values)
    scatter = np.sqrt(groups.mean((trace.values - levels[groups.owners]) ** 2))

    kinds = np.full(lengths.size, "sample", dtype=object)
    kinds[_is_stair(levels, lengths) | (lengths == 0)] = "transition"
    kinds[lengths_in(x, edges, settings.unit) < settings.min_length] = "short"
    rest = np.flatnonzero(kinds == "sample")
    if rest.size > 1:
        kinds[rest[_is_blank(trace, levels[rest], scatter[rest], lengths[rest])]] = "blank"
    key, none = key_of(trace, jumps, settings, edited=True), (0,) * kinds.size
    proposal = Proposal(
        key, "", tuple(edges.tolist()), tuple(kinds), none, none, ("",) * kinds.size
    )
    return replace(settings, proposal=proposal)


def _is_stair(levels: Floats, lengths: Indices) -> Flags:
    between = (levels[1:-1] - levels[:-2]) * (levels[2:] - levels[1:-1]) > 0
    before, own, after = lengths[:-2], lengths[1:-1], lengths[2:]
    short = (own < np.maximum(before, after) / 4) & (own < np.median(lengths) / 2)
    stairs = np.zeros(levels.size, dtype=bool)
    stairs[1:-1] = between & short
    return stairs


def _is_blank(trace: Trace, levels: Floats, scatter: Floats, lengths: Indices) -> Flags:
    base = np.quantile(levels, 0.05, weights=lengths, method="inverted_cdf")
    raw_base, raw_top = trace.transform.invert(np.array([base, levels.max()]))
    if abs(raw_base) > raw_top / 2:
        return np.zeros(levels.size, dtype=bool)
    padded = np.pad(levels, 1, constant_values=np.inf)
    in_valley = (levels < padded[:-2]) & (levels < padded[2:])
    in_noise = levels <= base + 3 * scatter[np.argmax(levels == base)]
    return np.asarray((levels <= base + (levels.max() - base) / 4) & (in_valley | in_noise))
