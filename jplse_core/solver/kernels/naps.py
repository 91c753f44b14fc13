"""Naps: a start that cannot win within the next clumps absorbs them in one step, and sleeps.

With aims, it cannot win if its mean cannot reach one. Otherwise, if its pieces stay above a
ceiling on the rows to come. For that, costs leave out what the clumps ahead cost at a reference
level, and what a segment *gains* is how much less they cost at its own level.
"""

import numpy as np

from jplse_core.solver.kernels.aims import aimed_between
from jplse_core.solver.kernels.common import MARGIN, ROUNDING, Record, inlined, summing, unsigned
from jplse_core.solver.kernels.envelope import envelope, offer
from jplse_core.solver.kernels.limits import Span, loses, set_limits
from jplse_core.solver.kernels.starts import Rows, cost_so_far, extend, lengthen

_LATELY = 16  # clumps; only starts that have won within these make the ceiling

# Rows of `Rows.vectors`. The first counts from the last clump ahead, as a start's mean will.
_MEAN_AHEAD, _SHIFT, _REFERENCE, _LEVEL, _RESIDUAL = range(5)


@inlined
def begin_nap(state: Record, rows: Rows, length: int) -> None:
    """Put to sleep the starts that cannot win within `length` clumps."""
    until = min(state.done + length, rows.weights.size)
    weight, rss, lowest, highest = _look_ahead(rows, state.done, until)
    sway, span = 0.0, (0, -1)
    if not state.is_aimed:
        sway = _sway(rows, state.done, until, weight)
        span = _set_ceiling(state, rows, weight, sway)
    nap, kept = rows.naps[state.naps], 0
    nap.first, nap.until = state.asleep, until
    for i in range(state.awake):
        slot = unsigned(rows.awake[i])
        start = rows.starts[slot]
        if state.is_aimed:
            mean, share = rows.means[slot, 0], weight / (weight + start.weight)
            reach = mean + share * min(lowest - mean, 0.0), mean + share * max(highest - mean, 0.0)
            first, stop = aimed_between(start, rows.aims, reach[0], reach[1])
            sleeps = first >= stop
        else:
            is_too_young = start.earliest_end > rows.edges[until]
            sleeps = is_too_young or _stays_behind(state, rows, slot, span, weight, sway)
        if sleeps:
            lengthen(start, weight, rss + _absorb_ahead(rows, slot, start.weight, weight))
            start.origin -= rows.vectors[_SHIFT, 0]
            rows.asleep[state.asleep] = slot
            state.asleep += 1
        else:
            rows.awake[kept] = slot
            kept += 1
    state.work += state.awake + length
    state.awake, state.naps = kept, state.naps + 1


@inlined
def wake(state: Record, rows: Rows) -> None:
    """End the innermost nap, and merge its sleepers back in, oldest first."""
    first, awake = rows.naps[state.naps - 1].first, state.awake
    state.awake += state.asleep - first
    for i in range(state.asleep - 1, first - 1, -1):
        while awake and rows.awake[awake - 1] > rows.asleep[i]:
            rows.awake[awake + i - first] = rows.awake[awake - 1]
            awake -= 1
        rows.awake[awake + i - first] = rows.asleep[i]
    state.asleep, state.naps = first, state.naps - 1


@summing
def _look_ahead(rows: Rows, first: int, stop: int) -> tuple[float, float, float, float]:
    """Sum up some clumps: their weight, their RSS, and the range of one channel's running mean."""
    vectors = rows.vectors
    for channel in range(vectors.shape[1]):
        vectors[_MEAN_AHEAD, channel] = vectors[_SHIFT, channel] = 0.0
    weight, rss, lowest, highest = 0.0, 0.0, np.inf, -np.inf
    for clump in range(first, stop):
        added = rows.weights[clump]
        rss += extend(vectors, unsigned(_MEAN_AHEAD), weight, rows.steps, clump, added)
        weight += added
        for channel in range(vectors.shape[1]):
            vectors[_SHIFT, channel] += rows.steps[unsigned(clump), channel]
        mean = vectors[_SHIFT, 0] + vectors[_MEAN_AHEAD, 0]
        lowest, highest = min(lowest, mean), max(highest, mean)
    return weight, rss, lowest, highest


@summing
def _sway(rows: Rows, first: int, stop: int, added: float) -> float:
    """The greatest length of the running sum of these clumps' residuals from their mean."""
    vectors, longest = rows.vectors, 0.0
    for channel in range(vectors.shape[1]):
        vectors[_LEVEL, channel] = -(vectors[_SHIFT, channel] + vectors[_MEAN_AHEAD, channel])
        vectors[_RESIDUAL, channel] = 0.0
    for clump in range(first, stop):
        share, squares = rows.weights[clump] / added, 0.0  # so that no square overflows
        for channel in range(vectors.shape[1]):
            vectors[_LEVEL, channel] += rows.steps[unsigned(clump), channel]
            vectors[_RESIDUAL, channel] += share * vectors[_LEVEL, channel]
            squares += vectors[_RESIDUAL, channel] ** 2
        longest = max(longest, squares)
    return float(np.sqrt(longest) * added)


@inlined
def _set_ceiling(state: Record, rows: Rows, added: float, sway: float) -> Span:
    """Set the limits by the least that the leading starts can gain, and choose the reference."""
    has_reference = False
    for i in range(state.awake):
        slot = unsigned(rows.awake[i])
        start = rows.starts[slot]
        if start.last_won < state.done - _LATELY and i < state.awake - 1:
            continue
        if not has_reference:  # the oldest leader has the surest mean
            for channel in range(rows.steps.shape[1]):
                rows.vectors[_REFERENCE, channel] = rows.means[slot, channel]
            has_reference = True
        if start.earliest_end <= rows.edges[state.done + 1]:
            own, shared, _ = _products(rows, slot)
            loss = start.weight * own * added / (start.weight + added)
            loss += 2 * (max(-shared, 0.0) * added + np.sqrt(own) * sway)
            loss = min(loss, start.weight * own) * (1 + MARGIN) + ROUNDING * start.rss
            offer(state, rows, slot, start.first, start.stop, cost_so_far(state, start) + loss)
    count = envelope(state, rows)
    for i in range(count):
        winner = rows.starts[rows.winners[i].slot]
        rows.pieces[state.pieces + i].rss += winner.offset
        winner.last_won = state.done
    return set_limits(state, rows, state.pieces, state.pieces + count) if count else (0, -1)


@inlined
def _stays_behind(
    state: Record, rows: Rows, slot: int, span: Span, added: float, sway: float
) -> bool:
    """Whether all of a start's pieces stay above the ceiling, with the most that it can gain.

    The bound on its gain is convex in the weight added, so it is greatest at an end of the nap.
    """
    start = rows.starts[slot]
    if span[0] > span[1] or start.weight == 0:
        return False
    weight, (own, shared, ahead) = start.weight, _products(rows, slot)
    total = weight + added
    old, new = weight / total, added / total
    squares = (old * old * own + new * new * ahead) * (1 + MARGIN) + 2 * old * new * shared
    at_start = (2 * np.sqrt(own) + sway / weight) * sway
    at_end = total * (np.sqrt(squares) + sway / total) ** 2 - weight * own
    offset = cost_so_far(state, start) - max(at_start, at_end) * (1 + MARGIN) - ROUNDING * start.rss
    for i in range(start.first, start.stop):
        if not loses(state, rows.limits, span, rows.pieces[unsigned(i)], offset):
            return False
    return True


@summing
def _products(rows: Rows, slot: int) -> tuple[float, float, float]:
    """a·a, a·b and b·b, for a start's mean a and the mean ahead b, both less the reference."""
    own = shared = ahead = 0.0
    for channel in range(rows.steps.shape[1]):
        reference = rows.vectors[_REFERENCE, channel]
        a = rows.means[slot, channel] - reference
        b = rows.vectors[_SHIFT, channel] + rows.vectors[_MEAN_AHEAD, channel] - reference
        own, shared, ahead = own + a * a, shared + a * b, ahead + b * b
    return own, shared, ahead


@summing
def _absorb_ahead(rows: Rows, slot: int, weight: float, added: float) -> float:
    """As `extend`, for all the clumps ahead. Their own RSS is not in the result."""
    share, squares = weight / (weight + added), 0.0
    for channel in range(rows.steps.shape[1]):
        ahead = rows.vectors[_MEAN_AHEAD, channel]
        offset = rows.means[slot, channel] - (rows.vectors[_SHIFT, channel] + ahead)
        rows.means[slot, channel] = ahead + offset * share
        squares += offset * offset
    return squares * share * added
