"""Keeping the rows short, by forgetting the past that all of them share.

Subtracting one function of the penalty from every row changes no choice to come. A kink that all
rows have is such a function, and they are still concave without it.
"""

from jplse_core.solver.kernels.common import Record, inlined, unsigned
from jplse_core.solver.kernels.starts import Rows

_GROWTH = 3  # of the pieces in use, between one tidying and the next
_FEW_PIECES = 64


@inlined
def tidy(state: Record, rows: Rows) -> None:
    """Take the common kinks out of the rows, and close the holes that dropped starts left."""
    kinks, slots, starts = _common_kinks(state, rows), 0, rows.starts
    state.work += state.pieces
    state.pieces = state.aims = 0
    for slot in range(state.starts):
        if starts[slot].first < starts[slot].stop:
            _move_row(state, rows, starts[slot], kinks)
    for slot in range(state.starts):
        if starts[slot].first < starts[slot].stop:
            starts[slots], rows.moved[slot] = starts[slot], slots
            for channel in range(rows.means.shape[1]):
                rows.means[slots, channel] = rows.means[slot, channel]
            slots += 1
    for i in range(state.awake):
        rows.awake[i] = rows.moved[rows.awake[i]]
    for i in range(state.asleep):
        rows.asleep[i] = rows.moved[rows.asleep[i]]
    state.starts, state.tidy_at = slots, _GROWTH * state.pieces + _FEW_PIECES
    # A sleeper may be long dead, as nothing trims it.
    oldest, newest = starts[rows.awake[0] if state.awake else 0], starts[max(slots - 1, 0)]
    state.width = newest.row_stop - newest.row_first
    state.memory = rows.pieces[newest.row_first].segments - rows.pieces[oldest.row_first].segments


@inlined
def _common_kinks(state: Record, rows: Rows) -> int:
    """List the penalties at which every row loses segments, with the fewest that any loses."""
    pieces, kinks, count = rows.pieces, rows.kinks, -1
    for slot in range(state.starts):
        start = rows.starts[slot]
        if start.first >= start.stop:
            continue
        if count < 0:
            count = start.row_stop - start.row_first - 1
            for i in range(count):
                kinks[i].low, kinks[i].segments = pieces[start.row_first + 1 + i].low, kinks.size
        kept, i = 0, start.row_first + 1
        for index in range(count):
            kink = kinks[index]
            while i < start.row_stop and pieces[unsigned(i)].low < kink.low:
                i += 1
            if i < start.row_stop and pieces[unsigned(i)].low == kink.low:
                lost = pieces[unsigned(i - 1)].segments - pieces[unsigned(i)].segments
                kinks[kept].low, kinks[kept].segments = kink.low, min(kink.segments, lost)
                kept += 1
        count = kept
    return max(count, 0)


@inlined
def _move_row(state: Record, rows: Rows, start: Record, kinks: int) -> None:
    """Copy a row and its aims to the end of those already moved, without the common kinks."""
    pieces, moved, first = rows.pieces, rows.moved, start.row_first
    used, passed, segments, rss, last = state.pieces, 0, 0, 0.0, -1
    for i in range(start.row_stop - first):
        piece = pieces[unsigned(first + i)]
        if passed < kinks and rows.kinks[unsigned(passed)].low == piece.low:
            lost = rows.kinks[unsigned(passed)].segments
            passed, segments, rss = passed + 1, segments + lost, rss + lost * piece.low
        if piece.segments + segments != last:
            copy, last = pieces[unsigned(used)], piece.segments + segments
            copy.low, copy.rss, copy.segments = piece.low, piece.rss - rss, last
            used += 1
        moved[i] = used - 1
    start.row_first, start.row_stop, state.pieces = state.pieces, used, used
    start.first, start.stop = moved[start.first - first], moved[start.stop - 1 - first] + 1
    if start.trim_at and start.next_first < start.next_stop:
        start.next_first = moved[start.next_first - first]
        start.next_stop = moved[start.next_stop - 1 - first] + 1
    shift = start.aims_first - state.aims
    for i in range(start.aims_first, start.aims_stop):
        aim, copy = rows.aims[i], rows.aims[i - shift]
        copy.level = aim.level
        copy.first, copy.stop = moved[aim.first - first], moved[aim.stop - 1 - first] + 1
    start.aims_first, start.cursor = start.aims_first - shift, start.cursor - shift
    state.aims = start.aims_stop = start.aims_stop - shift
