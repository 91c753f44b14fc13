"""Aims: with one channel, the level before a jump all but fixes the level after it.

Their midpoint lies between the two clumps at the jump, or sliding the jump would pay. On a smooth
curve those clumps are close, so each piece need be offered at only a few ends.
"""

import math

import numpy as np

from jplse_core.solver.kernels.common import (
    LENIENCY,
    MARGIN,
    ROUNDING,
    Record,
    Records,
    inlined,
    unsigned,
)
from jplse_core.solver.kernels.starts import Rows


@inlined
def take_aim(state: Record, rows: Rows, start: Record) -> None:
    """Give a new start one aim for each start that its row came from, if a jump can follow it."""
    step, aims = rows.steps[start.clump, 0], rows.aims
    sign, size, margin = math.copysign(1.0, step), abs(step), 0.0
    first = stop = state.aims
    for i in range(state.awake - 1, -1, -1):  # on a slope, the youngest has the lowest aim
        source = rows.starts[rows.awake[i]]
        if source.won_stop == 0:
            continue
        won_first, won_stop, source.won_stop = source.won_first, source.won_stop, 0
        before = sign * rows.means[rows.awake[i], 0]
        # The winner of a tie must be able to go on, even if sliding the jump would gain that tie.
        top = rows.pieces[won_stop].low if won_stop < start.row_stop else state.high
        tie = LENIENCY * top + ROUNDING * (rows.pieces[won_stop - 1].rss + source.rss)
        doubt = tie * np.sqrt(source.weight / top) / state.lightest + MARGIN * (abs(before) + size)
        height = 2 * (size - before) + doubt
        if source.weight * height * abs(height) < rows.pieces[won_first].low * (1 - MARGIN):
            continue
        place, margin = stop, max(margin, doubt)
        while place > first and aims[place - 1].level > size - before:
            aims[place] = aims[place - 1]
            place -= 1
        aims[place].level, aims[place].first, aims[place].stop = size - before, won_first, won_stop
        stop += 1
    start.aims_first, start.cursor, start.aims_stop, state.aims = first, first, stop, stop
    start.origin, start.sign, start.leeway = 0.0, sign, size + margin
    if stop == first:
        start.stop = start.first


@inlined
def aimed_between(start: Record, aims: Records, one: float, other: float) -> tuple[int, int]:
    """A range that holds all the start's pieces that allow a mean between these two."""
    one, other = start.sign * (one - start.origin), start.sign * (other - start.origin)
    lowest, highest = min(one, other) - start.leeway, max(one, other) + start.leeway
    i = int(start.cursor)
    while i > start.aims_first and aims[unsigned(i - 1)].level >= lowest:
        i -= 1
    while i < start.aims_stop and aims[unsigned(i)].level < lowest:
        i += 1
    start.cursor, first, stop = i, start.stop, start.first
    while i < start.aims_stop and aims[unsigned(i)].level <= highest:
        first, stop = min(first, aims[unsigned(i)].first), max(stop, aims[unsigned(i)].stop)
        i += 1
    return max(first, start.first), min(stop, start.stop)
