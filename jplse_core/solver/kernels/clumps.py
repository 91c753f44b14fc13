"""Cells: runs of samples with no possible jump inside, fused into one weighted sample."""

import math

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import MARGIN, Record, Records, hot, record

CELL = record(
    weight=np.float64,
    step=np.float64,  # this cell's mean less the previous cell's
    # A jump into this cell goes the way of `step`. The midpoint of its two levels lies between
    # these distances, counted that way, from the previous cell's mean.
    near=np.float64,
    far=np.float64,
)


@hot
def fill_cells(values: Floats, weights: Floats, cells: Records, edges: Ints) -> int:
    """Make one cell of each run of equal values, since no optimal fit jumps inside such a run.

    `edges` gets the index of each cell's first sample, and then n. Returns the number of cells.
    """
    count = 0
    for i in range(values.size):
        step = values[i] - values[max(i - 1, 0)]
        if step == 0 and i > 0:
            cells[count - 1].weight += weights[i]
            continue
        cell = cells[count]
        cell.weight, cell.step, cell.near, cell.far = weights[i], step, 0.0, abs(step)
        edges[count] = i
        count += 1
    edges[count] = values.size
    return count


@hot
def fuse(cells: Records, edges: NDArray[np.intp], fused: Records) -> None:
    """Fuse the cells between each pair of edges into one, narrowing each midpoint's window."""
    # Of the previous group: its mean and the range of its suffix means, from its last cell's mean.
    before = lowest_before = highest_before = 0.0
    for group in range(fused.size):
        first, stop = edges[group], edges[group + 1]
        old, new = cells[first], fused[group]
        weight, mean, lowest, highest = _running_means(cells, first, stop, 1)
        sign, step = direction(old), old.step + mean - before
        near = max(old.near, sign * lowest_before, sign * highest_before)
        far = min(old.far, sign * (old.step + lowest), sign * (old.step + highest))
        new.weight, new.step, new.near = weight, step if group else 0.0, near - sign * before
        new.far = far - sign * before + MARGIN * abs(step) if sign * step > 0 else -np.inf
        _, before, lowest_before, highest_before = _running_means(cells, stop - 1, first - 1, -1)


@hot
def segment_rss(cells: Records, edges: NDArray[np.intp]) -> float:
    """The residual sum of squares, between the cells, of the fit with these edges."""
    rss = 0.0
    for segment in range(edges.size - 1):
        first, stop = edges[segment], edges[segment + 1]
        residual = -_running_means(cells, first, stop, 1)[1]
        squares = cells[first].weight * residual * residual
        for i in range(first + 1, stop):
            residual += cells[i].step
            squares += cells[i].weight * residual * residual
        rss += squares
    return rss


@hot
def direction(cell: Record) -> float:
    """1 if a jump into this cell goes up, -1 if it goes down."""
    return math.copysign(1.0, cell.step)


@hot
def step_into(cells: Records, index: int, way: int) -> float:
    """The change of level on reaching a cell while walking right (way = 1) or left (way = -1)."""
    return float(cells[index].step if way > 0 else -cells[index + 1].step)


@hot
def _running_means(
    cells: Records, first: int, stop: int, way: int
) -> tuple[float, float, float, float]:
    """Weight, mean, and lowest and highest running mean, measured from the first cell's mean."""
    weight = cells[first].weight
    level = total = mean = lowest = highest = 0.0
    for i in range(first + way, stop, way):
        level += step_into(cells, i, way)
        weight += cells[i].weight
        total += cells[i].weight * level
        mean = total / weight
        lowest, highest = min(lowest, mean), max(highest, mean)
    return weight, mean, lowest, highest
