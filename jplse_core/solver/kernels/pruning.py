"""Sparing the rows engine work: pieces that never win again go, and starts that must wait nap."""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.aims import aimed_between
from jplse_core.solver.kernels.common import (
    LENIENCY,
    MARGIN,
    ROUNDING,
    Record,
    hot,
    summing,
    unsigned,
)
from jplse_core.solver.kernels.envelope import envelope, offer
from jplse_core.solver.kernels.starts import (
    AHEAD,
    REFERENCE,
    SHIFT,
    Rows,
    cost_so_far,
    extend,
    lengthen,
)

# The fewest and most segments of a row. `Rows.limits` covers the counts between them.
_Span = tuple[int, int]


@hot
def trim(state: Record, rows: Rows, row_first: int, row_stop: int) -> None:
    """Cut off the pieces that cost more than the newest row even before their jump is paid for.

    A jump here beats them from then on, but only once that jump's own segment is long enough.
    """
    span, pieces = _set_limits(state, rows, row_first, row_stop), rows.pieces
    soonest, kept = rows.edges[state.done + 1], 0
    for i in range(state.awake):
        start = rows.starts[rows.awake[i]]
        if start.trim_at == 0:
            first, stop = start.first, start.stop
            offset = cost_so_far(state, start) - ROUNDING * start.rss
            while first < stop and _loses(state, rows.limits, span, pieces[first], offset):
                first += 1
            while first < stop and _loses(state, rows.limits, span, pieces[stop - 1], offset):
                stop -= 1
            if stop - first < start.stop - start.first:
                start.next_first, start.next_stop = first, stop
                start.trim_at = rows.edges[state.done] + state.min_size
        if 0 < start.trim_at <= soonest:
            start.first, start.stop, start.trim_at = start.next_first, start.next_stop, 0
        rows.awake[kept] = rows.awake[i]
        kept += start.first < start.stop
    state.awake = kept


@hot
def begin_nap(state: Record, rows: Rows, length: int) -> None:
    """Put to sleep the starts that cannot win within `length` clumps, which they absorb at once."""
    until = min(state.done + length, rows.weights.size)
    typical = rows.awake[state.awake // 2]
    for channel in range(rows.steps.shape[1]):
        rows.vectors[REFERENCE, channel] = rows.means[typical, channel]
    weight, rss, lowest, highest, drift, most_gain = _look_ahead(rows, state.done, until)
    span = (0, -1) if state.is_aimed else _set_ceiling(state, rows, weight, drift)
    nap, kept = rows.naps[state.naps], 0
    nap.first, nap.until = state.asleep, until
    for i in range(state.awake):
        slot = rows.awake[i]
        start = rows.starts[slot]
        if state.is_aimed:
            mean, share = rows.means[slot, 0], weight / (weight + start.weight)
            reach = mean + share * min(lowest - mean, 0.0), mean + share * max(highest - mean, 0.0)
            first, stop = aimed_between(start, rows.aims, reach[0], reach[1])
            sleeps = first >= stop
        else:
            sleeps = start.earliest_end > rows.edges[until] or _stays_behind(
                state, rows, slot, span, drift, most_gain
            )
        if sleeps:
            lengthen(start, weight, rss + _absorb_ahead(rows, slot, start.weight, weight))
            start.origin -= rows.vectors[SHIFT, 0]
            rows.asleep[state.asleep] = slot
            state.asleep += 1
        else:
            rows.awake[kept] = slot
            kept += 1
    state.work += state.awake + length
    state.awake, state.naps = kept, state.naps + 1


@hot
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


@hot
def _set_limits(state: Record, rows: Rows, first: int, stop: int) -> _Span:
    """For each count of segments, the RSS above which a line misses this row at every penalty."""
    for i in range(first + 1, stop):
        piece = rows.pieces[i]
        for extra in range(rows.pieces[i - 1].segments - piece.segments):
            rows.limits[piece.segments + extra] = piece.rss - (extra - LENIENCY) * piece.low
    finest, coarsest = rows.pieces[first], rows.pieces[stop - 1]
    rows.limits[finest.segments] = finest.rss + LENIENCY * state.low
    return coarsest.segments, finest.segments


@hot
def _loses(state: Record, limits: Floats, span: _Span, piece: Record, offset: float) -> bool:
    nearest = min(max(piece.segments, span[0]), span[1])
    extra = piece.segments - nearest
    beyond = extra * (state.low if extra > 0 else state.high * (1 + LENIENCY))
    return bool(piece.rss * (1 - ROUNDING) + offset + beyond > limits[unsigned(nearest)])


@summing
def _look_ahead(
    rows: Rows, first: int, stop: int
) -> tuple[float, float, float, float, float, float]:
    """Sum up some clumps: their weight and RSS, and bounds that hold for every prefix of them.

    The bounds are the first channel's lowest and highest mean, the drift, which is the longest sum
    of residuals from the reference level, and the most that any other level gains over that one.
    """
    vectors = rows.vectors
    for channel in range(vectors.shape[1]):
        vectors[AHEAD, channel] = vectors[SHIFT, channel] = 0.0
    weight = rss = drift = most_gain = 0.0
    lowest, highest = np.inf, -np.inf
    for clump in range(first, stop):
        rss += extend(vectors, AHEAD, weight, rows.steps, clump, rows.weights[clump])
        weight, squares = weight + rows.weights[clump], 0.0
        for channel in range(vectors.shape[1]):
            vectors[SHIFT, channel] += rows.steps[clump, channel]
            mean = vectors[SHIFT, channel] + vectors[AHEAD, channel]
            squares += (mean - vectors[REFERENCE, channel]) ** 2
        mean = vectors[SHIFT, 0] + vectors[AHEAD, 0]
        lowest, highest = min(lowest, mean), max(highest, mean)
        drift, most_gain = max(drift, squares * weight * weight), max(most_gain, squares * weight)
    return weight, rss, lowest, highest, np.sqrt(drift), most_gain


@hot
def _set_ceiling(state: Record, rows: Rows, weight: float, drift: float) -> _Span:
    """Set the limits by a row that the true one stays under, throughout the clumps ahead.

    Here and in `_stays_behind`, costs leave out what those clumps cost at the reference level.
    """
    for i in range(state.awake):
        slot = rows.awake[i]
        start = rows.starts[slot]
        pull = start.weight * _distance(rows, slot)
        rows.pulls[slot] = pull
        if start.earliest_end <= rows.edges[state.done + 1]:
            refund = max(pull - drift, 0.0) ** 2 / (start.weight + weight)
            most = pull * pull / start.weight * (1 + MARGIN) - refund if pull else 0.0
            offset = cost_so_far(state, start) + most + ROUNDING * start.rss
            offer(state, rows, slot, start.first, start.stop, offset)
    count = envelope(state, rows)
    for i in range(count):
        rows.pieces[state.pieces + i].rss += rows.starts[rows.winners[i].slot].offset
    return _set_limits(state, rows, state.pieces, state.pieces + count) if count else (0, -1)


@hot
def _stays_behind(
    state: Record, rows: Rows, slot: int, span: _Span, drift: float, most_gain: float
) -> bool:
    """Whether all of a start's pieces stay above the ceiling, throughout the clumps ahead."""
    start = rows.starts[slot]
    if span[0] > span[1] or start.weight == 0:
        return False
    gain = min((2 * rows.pulls[slot] + drift) * drift / start.weight, most_gain)
    offset = cost_so_far(state, start) - gain * (1 + MARGIN) - ROUNDING * start.rss
    for i in range(start.stop - 1, start.first - 1, -1):
        if not _loses(state, rows.limits, span, rows.pieces[unsigned(i)], offset):
            return False
    return True


@summing
def _distance(rows: Rows, slot: int) -> float:
    """From a start's mean to the reference level."""
    squares = 0.0
    for channel in range(rows.steps.shape[1]):
        squares += (rows.means[unsigned(slot), channel] - rows.vectors[REFERENCE, channel]) ** 2
    return float(np.sqrt(squares))


@summing
def _absorb_ahead(rows: Rows, slot: int, weight: float, added: float) -> float:
    """As `extend`, for all the clumps ahead. Their own RSS is not in the result."""
    share, squares = weight / (weight + added), 0.0
    for channel in range(rows.steps.shape[1]):
        ahead = rows.vectors[AHEAD, channel]
        offset = rows.means[unsigned(slot), channel] - (rows.vectors[SHIFT, channel] + ahead)
        rows.means[unsigned(slot), channel] = ahead + offset * share
        squares += offset * offset
    return squares * share * added
