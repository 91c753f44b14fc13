"""The lower envelope of the lines that the starts offer, over the penalties of a band."""

import numpy as np

from jplse_core.solver.kernels.common import ROUNDING, TIE, Record, inlined, unsigned
from jplse_core.solver.kernels.starts import Rows


@inlined
def offer(state: Record, rows: Rows, slot: int, first: int, stop: int, offset: float) -> None:
    """Offer some of a start's pieces, raised by `offset`. In a tie the earlier offer stands."""
    start, pieces, offers = rows.starts[slot], rows.pieces, rows.offers
    start.offset, doubt = offset, ROUNDING * start.rss
    state.most = max(state.most, pieces[first].segments)
    state.fewest = min(state.fewest, pieces[stop - 1].segments)
    state.work += stop - first
    for i in range(unsigned(first), unsigned(stop)):
        piece = pieces[i]
        best, cost = offers[unsigned(piece.segments)], piece.rss + offset
        if cost < best.to_beat:
            best.to_beat, best.piece, best.slot = cost - (TIE * piece.low + doubt), i, slot


@inlined
def envelope(state: Record, rows: Rows) -> int:
    """Take up the offers, and copy those on the envelope behind the pieces in use.

    Returns how many there are. They are still without their starts' offsets: see `rows.winners`.
    """
    pieces, row, winners = rows.pieces, rows.pieces[state.pieces :], rows.winners
    count = 0
    for segments in range(state.most, state.fewest - 1, -1):
        best = rows.offers[unsigned(segments)]
        if best.to_beat == np.inf:
            continue
        best.to_beat, piece, low = np.inf, pieces[unsigned(best.piece)], state.low
        while count:
            finer, rival = row[unsigned(count - 1)], winners[unsigned(count - 1)]
            if rival.slot == best.slot and rival.piece + 1 == best.piece:
                kink = piece.low  # kept to the bit, so that it can be recognised later
            else:
                kink = _kink(finer, rows.starts[rival.slot], piece, rows.starts[best.slot])
            if kink > finer.low:
                low = kink
                break
            count -= 1
        if count == 0 or low < state.high:
            copy, winner = row[unsigned(count)], winners[unsigned(count)]
            copy.low, copy.rss, copy.segments = low, piece.rss, segments
            winner.piece, winner.slot = best.piece, best.slot
            count += 1
    state.work += max(state.most - state.fewest, 0)
    state.most, state.fewest = -1, rows.offers.size
    return count


@inlined
def _kink(finer: Record, finer_start: Record, coarser: Record, coarser_start: Record) -> float:
    """The penalty at which two offers cost the same, or 0 if the finer never clearly wins."""
    gain = (coarser.rss - finer.rss) + (coarser_start.offset - finer_start.offset)
    saved = finer.segments - coarser.segments
    doubt = ROUNDING * (coarser.rss + coarser_start.rss + finer_start.rss)
    return float(gain / saved) if gain > saved * finer.low * (1 + TIE) + doubt else 0.0
