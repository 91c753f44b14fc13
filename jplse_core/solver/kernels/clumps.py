"""Clumps: runs of points with no possible jump inside, fused into one weighted point."""

import math

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import MARGIN, Record, Records, hot, inlined, record

CLUMP = record(
    weight=np.float64,
    step=np.float64,  # this clump's mean less the previous clump's
    # A jump into this clump goes the way of `step`. The midpoint of its two levels lies between
    # these distances, counted that way, from the previous clump's mean.
    near=np.float64,
    far=np.float64,
)


@hot
def fill_clumps(values: Floats, weights: Floats, clumps: Records, edges: Ints) -> int:
    """Make one clump of each run of equal values, since no optimal fit jumps inside such a run.

    `edges` gets the index of each clump's first point, and then n. Returns the number of clumps.
    """
    count = 0
    for i in range(values.size):
        step = values[i] - values[max(i - 1, 0)]
        if step == 0 and i > 0:
            clumps[count - 1].weight += weights[i]
            continue
        clump = clumps[count]
        clump.weight, clump.step, clump.near, clump.far = weights[i], step, 0.0, abs(step)
        edges[count] = i
        count += 1
    edges[count] = values.size
    return count


@hot
def fuse(clumps: Records, edges: NDArray[np.intp], fused: Records) -> None:
    """Fuse the clumps between each pair of edges into one, narrowing each midpoint's window."""
    # Of the previous group: its mean and the range of its suffix means, from its last clump's mean.
    before = lowest_before = highest_before = 0.0
    for group in range(fused.size):
        first, stop = edges[group], edges[group + 1]
        old, new = clumps[first], fused[group]
        weight, mean, lowest, highest = _running_means(clumps, first, stop, 1)
        sign, step = direction(old), old.step + mean - before
        near = max(old.near, sign * lowest_before, sign * highest_before)
        far = min(old.far, sign * (old.step + lowest), sign * (old.step + highest))
        new.weight, new.step, new.near = weight, step if group else 0.0, near - sign * before
        new.far = far - sign * before + MARGIN * abs(step) if sign * step > 0 else -np.inf
        _, before, lowest_before, highest_before = _running_means(clumps, stop - 1, first - 1, -1)


@hot
def segment_rss(clumps: Records, edges: NDArray[np.intp]) -> float:
    """The residual sum of squares, between the clumps, of the fit with these edges."""
    rss = 0.0
    for segment in range(edges.size - 1):
        first, stop = edges[segment], edges[segment + 1]
        residual = -_running_means(clumps, first, stop, 1)[1]
        squares = clumps[first].weight * residual * residual
        for i in range(first + 1, stop):
            residual += clumps[i].step
            squares += clumps[i].weight * residual * residual
        rss += squares
    return rss


@inlined
def direction(clump: Record) -> float:
    """1 if a jump into this clump goes up, -1 if it goes down."""
    return math.copysign(1.0, clump.step)


@inlined
def step_into(clumps: Records, index: int, way: int) -> float:
    """The change of level on reaching a clump while walking right (way = 1) or left (way = -1)."""
    return float(clumps[index].step if way > 0 else -clumps[index + 1].step)


@inlined
def _running_means(
    clumps: Records, first: int, stop: int, way: int
) -> tuple[float, float, float, float]:
    """Weight, mean, and lowest and highest running mean, measured from the first clump's mean."""
    weight = clumps[first].weight
    level = total = mean = lowest = highest = 0.0
    for i in range(first + way, stop, way):
        level += step_into(clumps, i, way)
        weight += clumps[i].weight
        total += clumps[i].weight * level
        mean = total / weight
        lowest, highest = min(lowest, mean), max(highest, mean)
    return weight, mean, lowest, highest
