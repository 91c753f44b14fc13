"""Ceilings: finding the gaps at which no optimal fit jumps, from some penalty upwards.

A gap stays open while it has a witness: two neighbouring segments that meet there, whose jump
gains at least the penalty and would not gain more somewhere else.
"""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.clumps import direction, step_into
from jplse_core.solver.kernels.common import MARGIN, Records, hot, inlined

CLOSED = -1.0
_RESPITE = 10.0  # a gap whose search ran out of reach is left alone until the penalty grows so much


@hot
def close_gaps(
    clumps: Records, cleared: Floats, first: int, stride: int, penalty: float, reach: int
) -> None:
    """Update `cleared[i]` for the gap before clump `first + i * stride`.

    It is a penalty up to which the gap is known to stay open, or CLOSED.
    """
    for i in range(cleared.size):
        if 0 <= cleared[i] < penalty:
            gain = _witness(clumps, first + i * stride, penalty * (1 - MARGIN), reach)
            cleared[i] = gain if gain > 0 else CLOSED


@inlined
def has_partner(
    clumps: Records, gap: int, weight: float, mean: float, margin: float, penalty: float, reach: int
) -> bool:
    """Whether a segment that ends at this gap may be the first half of a witness.

    Its mean counts from the clump before the gap. Bounds on levels are widened by `margin`.
    """
    clump = clumps[gap]
    sign, size = direction(clump), abs(clump.step)
    left, right = (gap - 1, 0.0, weight, sign * mean), (gap, size, clump.weight, size)
    least, most = 2 * (clump.near - sign * mean) - margin, 2 * (clump.far - sign * mean) + margin
    return (
        _partner(clumps, left, right, 1, sign, (least, most), margin, penalty * (1 - MARGIN), reach)
        > 0
    )


@inlined
def _witness(clumps: Records, gap: int, penalty: float, reach: int) -> float:
    """The gain of a witness for this gap, or 0 if there is none.

    A window grows on its lighter side, so the lighter segment of any witness is met on the way.
    Levels count from the clump before the gap, in the direction of the jump.
    """
    clump = clumps[gap]
    sign, near, far, size = direction(clump), clump.near, clump.far, abs(clump.step)
    left = (gap - 1, 0.0, clumps[gap - 1].weight, 0.0)
    right = (gap, size, clump.weight, size)
    for _ in range(reach):
        (first, _, left_weight, left_mean), (last, _, right_weight, right_mean) = left, right
        near, far = max(near, left_mean), min(far, right_mean)
        if near > far + MARGIN * (right_mean - left_mean):
            return 0.0
        if left_weight <= right_weight:
            heights = 2 * (near - left_mean), 2 * (far - left_mean)
            gain = _partner(clumps, left, right, 1, sign, heights, 0.0, penalty, reach)
            if gain > 0 or first == 0:
                return gain
            left = _grown(clumps, left, -1, sign)
        else:
            heights = 2 * (right_mean - far), 2 * (right_mean - near)
            gain = _partner(clumps, right, left, -1, sign, heights, 0.0, penalty, reach)
            if gain > 0 or last == clumps.size - 1:
                return gain
            right = _grown(clumps, right, 1, sign)
    return penalty * _RESPITE


# One side of a window: its outermost clump, that clump's level, and the side's weight and mean.
_Side = tuple[int, float, float, float]


@inlined
def _partner(
    clumps: Records,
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
        if not 0 <= outermost + way < clumps.size:
            return 0.0
        other = _grown(clumps, other, way, sign)
    return light_weight * most * most


@inlined
def _grown(clumps: Records, side: _Side, way: int, sign: float) -> _Side:
    outermost, level, weight, mean = side
    outermost += way
    level += sign * step_into(clumps, outermost, way)
    added = clumps[outermost].weight
    return outermost, level, weight + added, mean + (level - mean) * (added / (weight + added))
