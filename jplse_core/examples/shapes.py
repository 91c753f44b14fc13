"""True signals on the unit interval, and the two ways to sample them.

Blocks, Bumps, HeaviSine and Doppler are the test functions of Donoho and Johnstone (1994).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.lazy import cached_property
from jplse_core.theory.step_functions import StepFunction

_QUADRATURE_INTERVALS = 2**14
_QUADRATURE_ORDER = 3
_POSITIONS = (0.10, 0.13, 0.15, 0.23, 0.25, 0.40, 0.44, 0.65, 0.76, 0.78, 0.81)
_BLOCK_RISES = (4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2)
_BUMP_HEIGHTS = (4, 5, 3, 4, 5, 4.2, 2.1, 4.3, 3.1, 5.1, 4.2)
_BUMP_WIDTHS = (0.005, 0.005, 0.006, 0.01, 0.01, 0.03, 0.01, 0.01, 0.005, 0.008, 0.005)
_ZERO = StepFunction.of([0, 1], [0])


@dataclass(frozen=True, eq=False)
class Shape:
    """A step function plus, optionally, a continuous curve."""

    steps: StepFunction = _ZERO
    curve: Callable[[Floats], Floats] | None = None
    halves_jumps: bool = False

    def points(self, n: int, sharp: bool) -> Floats:
        """The values at i/n. A point on a jump takes the level before it, or half the jump."""
        t = np.arange(1, n + 1) / n
        values = self.steps.left_limit(t)
        if self.halves_jumps and not sharp:
            values = (values + self.steps(t)) / 2
        return values + self.curve(t) if self.curve else values

    def interval_means(self, n: int) -> Floats:
        """The means over n equal intervals: exact for the steps, by quadrature for the curve."""
        means = self.steps.interval_means(n)
        return means + _curve_means(self.curve, n) if self.curve else means

    def as_steps(self, intervals: int) -> StepFunction:
        """The shape itself if it is a step function, else its means over equal intervals."""
        return (
            StepFunction.from_points(self.interval_means(intervals)) if self.curve else self.steps
        )

    @cached_property
    def spread(self) -> float:
        """The standard deviation of f(t) for t uniform on [0, 1]."""
        steps = self.as_steps(4 * _QUADRATURE_INTERVALS)
        centred = steps.levels - np.average(steps.levels, weights=steps.lengths)
        return float(np.sqrt(np.average(centred**2, weights=steps.lengths)))


def _curve_means(curve: Callable[[Floats], Floats], n: int) -> Floats:
    parts = -(-_QUADRATURE_INTERVALS // n)
    centres = np.arange(n * parts) + 0.5
    means = np.zeros(n * parts)
    for node, weight in zip(*np.polynomial.legendre.leggauss(_QUADRATURE_ORDER), strict=True):
        means += weight / 2 * curve((centres + node / 2) / (n * parts))
    return np.asarray(means.reshape(n, parts).mean(axis=1))


def _bumps(t: Floats) -> Floats:
    total = np.zeros_like(t)
    for position, height, width in zip(_POSITIONS, _BUMP_HEIGHTS, _BUMP_WIDTHS, strict=True):
        total += height / (1 + np.abs(t - position) / width) ** 4
    return total


def _doppler(t: Floats) -> Floats:
    return np.asarray(np.sqrt(t * (1 - t)) * np.sin(2.1 * np.pi / (t + 0.05)))


# Rounding makes the last level exactly 0, as it is on paper.
BLOCKS = Shape(
    StepFunction.of([0, *_POSITIONS, 1], np.cumsum([0, *_BLOCK_RISES]).round(1)),
    halves_jumps=True,
)
BUMPS = Shape(curve=_bumps)
HEAVISINE = Shape(
    StepFunction.of([0, 0.3, 0.72, 1], [0, -2, 0]), lambda t: 4 * np.sin(4 * np.pi * t)
)
DOPPLER = Shape(curve=_doppler)
RAMP = Shape(curve=lambda t: t)
FLAT = Shape()
NOT_NESTED = Shape(StepFunction.from_points([8, 5, 3, 0, 5, 10]))
# These jumps lie on no grid of 2^k intervals, so no fit on such a grid can hit them.
FOUR_LEVELS = Shape(StepFunction.of([0, 0.2, 0.45, 0.7, 1], [0, 3, 0, 1]))
PLATEAU = Shape(StepFunction.of([0, 15, 17, 32], [0, 1, 0]))
