"""Comparing pieces with a row, and trimming those that can never win again."""

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.common import LENIENCY, ROUNDING, Record, inlined, unsigned
from jplse_core.solver.kernels.starts import Rows, cost_so_far

Span = tuple[int, int]
"""The fewest and most segments of a row. `Rows.limits` covers the counts between them."""


@inlined
def trim(state: Record, rows: Rows, row_first: int, row_stop: int) -> None:
    """Cut off the pieces that cost more than the newest row even before their jump is paid for.

    A jump here beats them from then on, but only once that jump's own segment is long enough.
    """
    span, pieces = set_limits(state, rows, row_first, row_stop), rows.pieces
    soonest, kept = rows.edges[state.done + 1], 0
    for i in range(state.awake):
        start = rows.starts[rows.awake[i]]
        if start.trim_at == 0:
            first, stop = start.first, start.stop
            offset = cost_so_far(state, start) - ROUNDING * start.rss
            while first < stop and loses(state, rows.limits, span, pieces[first], offset):
                first += 1
            while first < stop and loses(state, rows.limits, span, pieces[stop - 1], offset):
                stop -= 1
            if stop - first < start.stop - start.first:
                start.next_first, start.next_stop = first, stop
                start.trim_at = rows.edges[state.done] + state.min_size
        if 0 < start.trim_at <= soonest:
            start.first, start.stop, start.trim_at = start.next_first, start.next_stop, 0
        rows.awake[kept] = rows.awake[i]
        kept += start.first < start.stop
    state.awake = kept


@inlined
def set_limits(state: Record, rows: Rows, first: int, stop: int) -> Span:
    """For each count of segments, the RSS above which a line misses this row at every penalty."""
    for i in range(first + 1, stop):
        piece = rows.pieces[i]
        for extra in range(rows.pieces[i - 1].segments - piece.segments):
            rows.limits[piece.segments + extra] = piece.rss - (extra - LENIENCY) * piece.low
    finest, coarsest = rows.pieces[first], rows.pieces[stop - 1]
    rows.limits[finest.segments] = finest.rss + LENIENCY * state.low
    return coarsest.segments, finest.segments


@inlined
def loses(state: Record, limits: Floats, span: Span, piece: Record, offset: float) -> bool:
    """Whether a piece, raised by `offset`, is above the limits' row at every penalty."""
    nearest = min(max(piece.segments, span[0]), span[1])
    extra = piece.segments - nearest
    beyond = extra * (state.low if extra > 0 else state.high * (1 + LENIENCY))
    return bool(piece.rss * (1 - ROUNDING) + offset + beyond > limits[unsigned(nearest)])
