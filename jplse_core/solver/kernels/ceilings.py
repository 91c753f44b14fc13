"""Ceilings: finding the gaps at which no optimal fit jumps, from some penalty upwards.

A gap stays open while it has a witness: two neighbouring segments that meet there, whose jump
gains at least the penalty and would not gain more somewhere else.
"""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.clumps import direction, step_into
from jplse_core.solver.kernels.common import MARGIN, Records, hot

CLOSED = -1.0
_RESPITE = 10.0  # a gap whose search ran out of reach is left alone until the penalty grows so much


@hot
def close_gaps(
    cells: Records, cleared: Floats, first: int, stride: int, penalty: float, reach: int
) -> None:
    """Update `cleared[i]` for the gap before cell `first + i * stride`.

    It is a penalty up to which the gap is known to stay open, or CLOSED.
    """
    for i in range(cleared.size):
        if 0 <= cleared[i] < penalty:
            gain = _witness(cells, first + i * stride, penalty * (1 - MARGIN), reach)
            cleared[i] = gain if gain > 0 else CLOSED


@hot
def has_partner(
    cells: Records, gap: int, weight: float, mean: float, margin: float, penalty: float, reach: int
) -> bool:
    """Whether a segment that ends at this gap may be the first half of a witness.

    Its mean counts from the cell before the gap. Bounds on levels are widened by `margin`.
    """
    cell = cells[gap]
    sign, size = direction(cell), abs(cell.step)
    left, right = (gap - 1, 0.0, weight, sign * mean), (gap, size, cell.weight, size)
    least, most = 2 * (cell.near - sign * mean) - margin, 2 * (cell.far - sign * mean) + margin
    return (
        _partner(cells, left, right, 1, sign, (least, most), margin, penalty * (1 - MARGIN), reach)
        > 0
    )


@hot
def _witness(cells: Records, gap: int, penalty: float, reach: int) -> float:
    """The gain of a witness for this gap, or 0 if there is none.

    A window grows on its lighter side, so the lighter segment of any witness is met on the way.
    Levels count from the cell before the gap, in the direction of the jump.
    """
    cell = cells[gap]
    sign, near, far, size = direction(cell), cell.near, cell.far, abs(cell.step)
    left = (gap - 1, 0.0, cells[gap - 1].weight, 0.0)
    right = (gap, size, cell.weight, size)
    for _ in range(reach):
        (first, _, left_weight, left_mean), (last, _, right_weight, right_mean) = left, right
        near, far = max(near, left_mean), min(far, right_mean)
        if near > far + MARGIN * (right_mean - left_mean):
            return 0.0
        if left_weight <= right_weight:
            heights = 2 * (near - left_mean), 2 * (far - left_mean)
            gain = _partner(cells, left, right, 1, sign, heights, 0.0, penalty, reach)
            if gain > 0 or first == 0:
                return gain
            left = _grown(cells, left, -1, sign)
        else:
            heights = 2 * (right_mean - far), 2 * (right_mean - near)
            gain = _partner(cells, right, left, -1, sign, heights, 0.0, penalty, reach)
            if gain > 0 or last == cells.size - 1:
                return gain
            right = _grown(cells, right, 1, sign)
    return penalty * _RESPITE


# One side of a window: its outermost cell, that cell's level, and the side's weight and mean.
_Side = tuple[int, float, float, float]


@hot
def _partner(
    cells: Records,
    light: _Side,
    other: _Side,
    way: int,
    sign: float,
    heights: tuple[float, float],
    margin: float,
    penalty: float,
    reach: int,
) -> float:
    """Grow `other` until it makes a witness with `light`, and return the gain; 0 if it cannot."""
    _, _, light_weight, light_mean = light
    least, most = heights
    for _ in range(reach):
        if light_weight * most * abs(most) < penalty:
            return 0.0
        outermost, _, weight, mean = other
        height, share = way * (mean - light_mean), light_weight / (light_weight + weight)
        # Moving the jump to the far end of `other` must not help, however long `other` gets.
        leeway = abs(height) * (np.sqrt(share) + MARGIN) + margin
        least, most = max(least, height - leeway), min(most, height + leeway)
        if least > most * (1 + MARGIN):
            return 0.0
        gain = share * weight * height * height
        if (gain >= penalty) & (least <= height * (1 + MARGIN)) & (height <= most * (1 + MARGIN)):
            return gain
        if not 0 <= outermost + way < cells.size:
            return 0.0
        other = _grown(cells, other, way, sign)
    return light_weight * most * most


@hot
def _grown(cells: Records, side: _Side, way: int, sign: float) -> _Side:
    outermost, level, weight, mean = side
    outermost += way
    level += sign * step_into(cells, outermost, way)
    added = cells[outermost].weight
    return outermost, level, weight + added, mean + (level - mean) * (added / (weight + added))
