"""Other ways to fit steps, to set beside the jump-penalised estimate. All are for short signals."""

from collections import deque
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.theory.step_functions import StepFunction


class Partition(NamedTuple):
    """Given jumps with the best levels for them, which are the segments' means."""

    jumps: tuple[int, ...]
    steps: StepFunction
    rss: float


def with_jumps(y: ArrayLike, jumps: Iterable[int]) -> Partition:
    """The least squares fit that may jump just before each of the points ``jumps``."""
    values = _checked(y)
    cuts = tuple(sorted({int(jump) for jump in jumps}))
    if cuts and not 0 < cuts[0] <= cuts[-1] < values.size:
        raise UserError(f"Jumps must lie between 1 and {values.size - 1}.")
    parts = np.split(values, cuts)
    steps = StepFunction.of([0, *cuts, values.size], [part.mean() for part in parts])
    return Partition(cuts, steps, float(sum(part.size * part.var() for part in parts)))


def best_by_count(y: ArrayLike, most: int) -> list[Partition]:
    """The best partition with 0, 1, ... ``most`` jumps, even counts that no γ selects.

    This is Bellman's recursion, in O(most · n²) time and O(n²) memory.
    """
    values = _checked(y)
    n = values.size
    cost = np.full((n + 1, n + 1), np.inf)
    for start in range(n):
        cost[start, start + 1 :] = _running_rss(values[start:])
    best, choices, partitions = cost[0], [], [with_jumps(values, [])]
    for _ in range(min(most, n - 1)):
        totals = best[:, None] + cost
        best = totals.min(axis=0)
        choices.append(totals.argmin(axis=0))
        edges = [n]
        for last_jump in reversed(choices):
            edges.append(last_jump[edges[-1]])
        partitions.append(with_jumps(values, edges[1:]))
    return partitions


def greedy_splits(y: ArrayLike, most: int) -> list[Partition]:
    """Binary segmentation: add the one jump that helps most, and never take a jump back."""
    values = _checked(y)
    partitions = [with_jumps(values, [])]
    for _ in range(min(most, values.size - 1)):
        jumps = partitions[-1].jumps
        gains = np.full(values.size, -np.inf)
        for start, stop in pairwise([0, *jumps, values.size]):
            left, right = (
                _running_rss(values[start:stop]),
                _running_rss(values[start:stop][::-1]),
            )
            gains[start + 1 : stop] = left[-1] - left[:-1] - right[-2::-1]
        partitions.append(with_jumps(values, [*jumps, int(gains.argmax())]))
    return partitions


def total_variation(y: ArrayLike, alpha: float) -> Floats:
    """The exact minimiser u of alpha · Σ|u[i+1] - u[i]| + RSS/n, in O(n).

    The best cost so far is a convex function of the last level. Its derivative is piecewise linear,
    and each step clips it to ± the penalty; the places where it is clipped bound the level.
    """
    values = _checked(y)
    if not 0 <= alpha < np.inf:
        raise UserError("alpha must be a finite number, zero or more.")
    limit = values.size * alpha / 2
    if limit == 0:
        return values.copy()
    # The derivative's kinks as (place, change of slope), and its size outside them.
    kinks: deque[tuple[float, float]] = deque()
    outside, bounds = 0.0, []
    for value in values[:-1]:
        low, low_slope = _cross(kinks, value, -outside, -limit, from_left=True)
        kinks.appendleft((low, low_slope))
        high, high_slope = _cross(kinks, value, outside, limit, from_left=False)
        kinks.append((high, -high_slope))
        outside = limit
        bounds.append((low, high))
    levels = [_cross(kinks, values[-1], -outside, 0.0, from_left=True)[0]]
    for low, high in reversed(bounds):
        levels.append(min(max(levels[-1], low), high))
    return np.array(levels[::-1])


def _cross(
    kinks: deque[tuple[float, float]],
    value: float,
    outside: float,
    height: float,
    from_left: bool,
) -> tuple[float, float]:
    """Where the derivative reaches ``height``, and its slope there. Drops the kinks it passes."""
    sign, end, pop = (1, 0, kinks.popleft) if from_left else (-1, -1, kinks.pop)
    slope, offset = 1.0, outside - value
    while kinks and sign * (slope * kinks[end][0] + offset - height) < 0:
        place, change = pop()
        slope, offset = slope + sign * change, offset - sign * change * place
    return (height - offset) / slope, slope


def _running_rss(values: Floats) -> Floats:
    """The residual sum of squares of each prefix about its own mean."""
    shifted = values - values[0]
    return np.asarray(
        np.cumsum(shifted**2) - np.cumsum(shifted) ** 2 / np.arange(1, values.size + 1)
    )


def _checked(y: ArrayLike) -> Floats:
    values = np.asarray(y, dtype=float)
    if values.ndim != 1 or values.size == 0 or not np.isfinite(values).all():
        raise UserError("The signal must be a non-empty, one-dimensional list of finite numbers.")
    return values
