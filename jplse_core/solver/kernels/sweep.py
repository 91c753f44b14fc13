"""The sweep: optimal partitioning for a whole band of penalties at once.

The band is cut into slabs, each with its own labels. A slab splits where its best label changes,
and two neighbours merge once they differ only in a past that all their labels share.
"""

import numpy as np

from jplse_core.solver.kernels.ceilings import has_partner
from jplse_core.solver.kernels.common import TIE, Record, Records, hot, inlined, record
from jplse_core.solver.kernels.labels import (
    ALL_LEVELS,
    NO_LEVELS,
    absorb,
    carry,
    level_margin,
    levels_after_jump,
    open_label,
)

# A slab ends where the next one begins, in penalties and in labels.
SLAB = record(low=np.float64, first=np.int64)

SWEEP = record(
    lightest=np.float64,  # the least weight of any point
    done=np.int64,  # clumps; the state after them is in row `done % 2` of slabs and labels
    slabs=np.int64,
    links=np.int64,
    work=np.int64,  # label updates so far
)

# Costs count from the label that a slab jumps from. If that one is best only at far greater
# penalties, the costs at the slab's low end would drown in its rounding.
_FAR_APART = 16
_CLUMPS_AHEAD = 24


@hot
def begin(
    state: Record, slabs: Records, labels: Records, links: Records, low: float, high: float
) -> None:
    """Start with one slab and one label, and a link that stands for the empty prefix."""
    links[0].low, links[0].start, links[0].stop = low, 0, 0
    state.done, state.slabs, state.links, state.work = 0, 1, 1, 0
    slabs[0, 0].low, slabs[0, 0].first, slabs[0, 1].low, slabs[0, 1].first = low, 0, high, 1
    open_label(labels[0, 0], 0, -np.inf, np.inf)


@hot
def advance(
    state: Record, clumps: Records, slabs: Records, labels: Records, links: Records, work: int
) -> bool:
    """Sweep on until the clumps end or `state.work` passes `work`.

    Returns False if the slabs or labels ran out of room, which spoils the state. `links` must
    have room for one link for each label update.
    """
    while state.done < clumps.size and state.work < work:
        old, new = state.done % 2, 1 - state.done % 2
        state.work += slabs[old, state.slabs].first
        if not _step(state, clumps, slabs[old], labels[old], slabs[new], labels[new], links):
            return False
        state.done += 1
    return True


@inlined
def _step(
    state: Record,
    clumps: Records,
    slabs: Records,
    labels: Records,
    new_slabs: Records,
    new_labels: Records,
    links: Records,
) -> bool:
    """Take in one clump, and write the slabs and labels that follow."""
    clump, into = clumps[state.done], (new_slabs, new_labels, links)
    top, made, new_slabs[0].first = slabs[state.slabs].low, 0, 0
    tried, may_jump = -1, False
    for slab in range(state.slabs):
        own = labels[slabs[slab].first : slabs[slab + 1].first]
        low, end = slabs[slab].low, slabs[slab + 1].low
        best, best_at_end = _absorb_all(own, clump.step, clump.weight, low, end)
        # Walk the labels' lower envelope. Only a second label to jump from splits the slab.
        source, levels, edge = best, NO_LEVELS, low
        while low < end:
            if new_slabs[made].first + 2 * own.size + 4 > new_labels.size:
                return False
            high, successor = (end, best) if best == best_at_end else _reign(own, best, low, end)
            if high > low and own[best].start != tried:  # most slabs share their best label
                tried, may_jump = own[best].start, _may_jump(state, clumps, own[best], low, top)
            found = (
                _levels(state, clumps, own, best, low, high)
                if high > low and may_jump
                else NO_LEVELS
            )
            if found[0] <= found[1]:
                if levels[0] <= levels[1] or low > edge * _FAR_APART:
                    made = _write_slab(state, own, source, levels, edge, low, into, made)
                    edge = low
                source, levels = best, found
            low, best = high, successor
        made = _write_slab(state, own, source, levels, edge, end, into, made)
    new_slabs[made].low, state.slabs = top, made
    return True


@inlined
def _levels(
    state: Record, clumps: Records, labels: Records, best: int, low: float, high: float
) -> tuple[float, float]:
    """The levels that the best label can jump to. At the signal's end it always gets a link."""
    if state.done + 1 == clumps.size:
        return ALL_LEVELS
    clump = clumps[state.done + 1]
    return levels_after_jump(labels, labels[best], clump, clump.far, low, high, state.lightest)


@inlined
def _may_jump(state: Record, clumps: Records, best: Record, low: float, top: float) -> bool:
    """Whether the clumps ahead allow a jump from this label, at a penalty from `low` to `top`."""
    gap, margin = state.done + 1, level_margin(best, top, state.lightest)
    return gap == clumps.size or has_partner(
        clumps, gap, best.weight, best.mean, margin, low, _CLUMPS_AHEAD
    )


@inlined
def _write_slab(
    state: Record,
    labels: Records,
    source: int,
    levels: tuple[float, float],
    low: float,
    high: float,
    into: tuple[Records, Records, Records],
    made: int,
) -> int:
    """Write the labels that live on, and one that jumps from `source` to `levels` if there are any.

    Returns the new number of slabs, which is `made` still if this one merged with the last.
    """
    slabs, new_labels, links = into
    first = used = slabs[made].first
    start, rss, jumps = labels[source].start, labels[source].rss, labels[source].jumps
    for i in range(labels.size):
        used += carry(labels[i], new_labels[used], rss, jumps, low, high) | (i == source)
    if levels[0] <= levels[1]:
        stop = state.done + 1
        open_label(new_labels[used], stop, levels[0], levels[1])
        used += 1
        last, link = links[state.links - 1], links[state.links]
        link.low, link.start, link.stop = low, start, stop
        state.links += (last.start != start) | (last.stop != stop)
    if made and _merge(new_labels, slabs[made - 1].first, first, used, low):
        return made
    slabs[made].low, slabs[made + 1].first = low, used
    return made + 1


@inlined
def _absorb_all(
    labels: Records, step: float, weight: float, low: float, high: float
) -> tuple[int, int]:
    """Extend every label, and find the best ones at the slab's two ends."""
    best_at_low = best_at_high = 0
    to_beat_at_low = to_beat_at_high = np.inf
    for i in range(labels.size):
        label = labels[i]
        absorb(label, step, weight)
        cost = label.rss + label.jumps * low
        best_at_low = i if cost < to_beat_at_low else best_at_low
        to_beat_at_low = min(to_beat_at_low, cost - TIE * low)
        cost = label.rss + label.jumps * high
        best_at_high = i if cost < to_beat_at_high else best_at_high
        to_beat_at_high = min(to_beat_at_high, cost - TIE * high)
    return best_at_low, best_at_high


@inlined
def _reign(labels: Records, best: int, low: float, end: float) -> tuple[float, int]:
    """The penalty at which a label with fewer jumps overtakes the best one, and that label."""
    to_beat, successor = end * (1 - TIE), best
    for i in range(labels.size):
        saved_jumps = labels[best].jumps - labels[i].jumps
        crossing = (labels[i].rss - labels[best].rss) / max(saved_jumps, 1.0)
        crossing = crossing if saved_jumps > 0 else np.inf
        successor = i if crossing < to_beat else successor
        to_beat = min(to_beat, crossing * (1 - TIE))
    if successor == best:
        return end, best
    high = to_beat / (1 - TIE)
    return high if high > low * (1 + TIE) else low, successor


@inlined
def _merge(labels: Records, before: int, first: int, stop: int, edge: float) -> bool:
    """Fold the slab `labels[first:stop]` into the one before it, if their futures are the same."""
    count = stop - first
    if count != first - before:
        return False
    extra_jumps = labels[first].jumps - labels[before].jumps
    extra_rss = labels[first].rss - labels[before].rss
    for i in range(count):
        kept, twin = labels[before + i], labels[first + i]
        if (
            (kept.start != twin.start)
            | (twin.jumps - kept.jumps != extra_jumps)
            | (abs(twin.rss - kept.rss - extra_rss) > TIE * edge)
        ):
            return False
    for i in range(count):
        kept, twin = labels[before + i], labels[first + i]
        kept.lowest, kept.highest = min(kept.lowest, twin.lowest), max(kept.highest, twin.highest)
    return True
