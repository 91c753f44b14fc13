"""The rows engine: optimal partitioning in which each prefix's cost is a function of the penalty.

At each clump the starts that are awake offer their rows, raised by the cost of the segment since.
The envelope of the offers is the new row.
"""

from jplse_core.solver.kernels.aims import aimed_between, take_aim
from jplse_core.solver.kernels.common import Record, hot, inlined, unsigned
from jplse_core.solver.kernels.envelope import envelope, offer
from jplse_core.solver.kernels.limits import trim
from jplse_core.solver.kernels.naps import begin_nap, wake
from jplse_core.solver.kernels.starts import Rows, cost_so_far, extend, lengthen, rounded_off
from jplse_core.solver.kernels.tidying import tidy

_SHORTEST_NAP = 8  # clumps
_NAP_GROWTH = 4
_FEWEST_FOR_A_NAP = 16  # starts


@hot
def advance(state: Record, rows: Rows, work: int) -> None:
    """Go on until the clumps end, `state.work` passes `work`, or `has_room` is false."""
    while state.done < rows.weights.size and state.work < work and has_room(state, rows):
        first = state.pieces
        _collect_offers(state, rows)
        _write_row(state, rows, envelope(state, rows))
        if state.done == rows.weights.size:
            return
        if state.pieces > first:
            _open_start(state, rows, first)
        if state.done % _SHORTEST_NAP == 0:
            _prune(state, rows, first)


@inlined
def has_room(state: Record, rows: Rows) -> bool:
    """Whether the arrays that grow can take two more rows, however long."""
    spare = min(rows.pieces.size - state.pieces, rows.aims.size - state.aims)
    return bool(min(spare, rows.links.size - state.links) >= 2 * rows.edges.size)


@inlined
def _collect_offers(state: Record, rows: Rows) -> None:
    """Take in one clump."""
    clump, end = state.done, rows.edges[state.done + 1]
    weight, step = rows.weights[clump], rows.steps[clump, 0]
    is_of_use = end == rows.edges[-1] or end + state.min_size <= rows.edges[-1]
    for i in range(state.awake):
        slot = unsigned(rows.awake[i])
        start = rows.starts[slot]
        if state.is_aimed:  # as `extend`, without its loop
            offset, share = rows.means[slot, 0] - step, start.weight / (start.weight + weight)
            rows.means[slot, 0] = mean = offset * share
            rss = offset * mean * weight
            start.origin -= step
            first, stop = aimed_between(start, rows.aims, mean, mean)
        else:
            rss = extend(rows.means, slot, start.weight, rows.steps, clump, weight)
            first, stop = start.first, start.stop
        lengthen(start, weight, rss)
        if first < stop and is_of_use and start.earliest_end <= end:
            offer(state, rows, slot, first, stop, cost_so_far(state, start))
    state.done, state.work = clump + 1, state.work + state.awake + 1


@inlined
def _write_row(state: Record, rows: Rows, count: int) -> None:
    """Make the envelope a row, whose costs count from its first piece, and record its links."""
    if count == 0:
        return
    first, finest, slot = state.pieces, rows.starts[rows.winners[0].slot], -1
    source, least, links = finest, rows.pieces[first].rss, state.links
    for i in range(count):
        piece = rows.pieces[unsigned(first + i)]
        if rows.winners[i].slot != slot:
            slot = rows.winners[i].slot
            source, link = rows.starts[unsigned(slot)], rows.links[unsigned(links)]
            link.low, link.start, link.stop = piece.low, source.clump, state.done
            rows.link_rss[unsigned(links)] = source.rss
            source.last_won, links = state.done, links + 1
            if source.won_stop == 0:
                source.won_first = first + i
        piece.rss = (piece.rss - least) + (source.offset - finest.offset)
        piece.segments += 1
        source.won_stop = first + i + 1
    partial = finest.base + finest.rss
    error = finest.base_error + rounded_off(finest.base, finest.rss) + least
    state.base, state.base_error = partial + error, rounded_off(partial, error)
    state.pieces, state.links = first + count, links


@inlined
def _open_start(state: Record, rows: Rows, first: int) -> None:
    """Let a segment start here, after the newest row."""
    slot = state.starts
    start = rows.starts[slot]
    start.rss = start.rss_excess = start.weight = 0.0
    start.base, start.base_error = state.base, state.base_error
    start.clump, start.earliest_end = state.done, rows.edges[state.done] + state.min_size
    start.last_won = 0
    start.row_first = start.first = first
    start.row_stop = start.stop = state.pieces
    start.trim_at = start.won_stop = start.aims_first = start.aims_stop = 0
    for channel in range(rows.means.shape[1]):
        rows.means[slot, channel] = 0.0
    if state.is_aimed:
        take_aim(state, rows, start)
    if start.first < start.stop:
        rows.awake[state.awake] = slot
        state.starts, state.awake = slot + 1, state.awake + 1


@inlined
def _prune(state: Record, rows: Rows, newest_row: int) -> None:
    """A nap begins only at a multiple of its length, so that naps nest."""
    while state.naps and rows.naps[state.naps - 1].until == state.done:
        wake(state, rows)
    if newest_row < state.pieces:
        trim(state, rows, newest_row, state.pieces)
    if state.pieces > state.tidy_at:
        tidy(state, rows)
    length = _SHORTEST_NAP
    while state.done % (length * _NAP_GROWTH) == 0:
        length *= _NAP_GROWTH
    while length >= _SHORTEST_NAP:
        if state.awake >= max(length, _FEWEST_FOR_A_NAP):
            begin_nap(state, rows, length)
        length //= _NAP_GROWTH
