"""The Skorokhod J1 distance of the paper's section 3.2, between step functions.

It is the infimum over time warps λ of max(L(λ), sup |f(λ(t)) - g(t)|), where L(λ) is the largest
|log slope| of λ. Whether some warp keeps both terms within a bound is decided exactly, by following
the set of values that λ can have reached at each jump of g. Bisection then finds the least bound.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.solver.kernels.common import kernel
from jplse_core.theory.step_functions import StepFunction

TOLERANCE = 1e-6
"""A result exceeds the infimum by at most this share of itself, apart from rounding."""

MAX_PAIRS = 5_000_000
"""The limit on (segments of f) · (segments of g), with which the work grows."""

_Interval = tuple[float, float]


class Warp(NamedTuple):
    """A piecewise linear λ with λ(times[i]) = images[i], and the two terms that it leaves."""

    times: Floats
    images: Floats
    log_slope: float
    gap: float

    def apply(self, f: StepFunction, share: float = 1.0) -> StepFunction:
        """f ∘ λ, or with ``share`` below 1, f after that part of the way from no warp to λ."""
        moved = np.interp(f.edges, self.images, self.times)
        # A jump that λ takes onto one of its knots must land there, not a rounding error away.
        nearest = self.times[np.abs(moved[:, None] - self.times).argmin(axis=1)]
        moved = np.where(np.abs(moved - nearest) < 1e-13, nearest, moved)
        return StepFunction.of((1 - share) * f.edges + share * moved, f.levels)


def within_limit(f: StepFunction, g: StepFunction) -> bool:
    return f.levels.size * g.levels.size <= MAX_PAIRS


def skorokhod(f: StepFunction, g: StepFunction) -> float:
    """The distance, to within ``TOLERANCE``. Raises ValueError past ``MAX_PAIRS``."""
    if not within_limit(f, g):
        raise UserError(
            f"The Skorokhod distance is limited to {MAX_PAIRS:,} pairs of segments, and these "
            f"functions have {f.levels.size:,} and {g.levels.size:,}. Compare coarser fits."
        )
    if g.levels.size > f.levels.size:
        f, g = g, f
    edges = np.union1d(f.edges, g.edges)[:-1]
    unwarped = float(np.abs(f(edges) - g(edges)).max())
    # No warp brings the highest, lowest, first or last levels any closer. Often that settles it.
    floor = float(np.abs(_landmarks(f) - _landmarks(g)).max())
    return _least(lambda bound: _reach(f, g, bound, bound)[0], floor, unwarped)


def time_warp(f: StepFunction, g: StepFunction) -> Warp:
    """The gentlest of the warps for which f ∘ λ attains the distance to g."""
    distance = skorokhod(f, g) * (1 + TOLERANCE)
    unwarped = Warp(g.edges, g.edges, 0.0, _gap(f, g, g.edges))
    if unwarped.gap <= distance:
        return unwarped
    log_slope = _least(lambda bound: _reach(f, g, distance, bound)[0], 0.0, distance)
    images = _trace_back(f, g, distance, log_slope)
    steepest = float(np.abs(np.log(np.diff(images) / g.lengths)).max())
    return Warp(g.edges, images, steepest, _gap(f, g, images))


def _landmarks(f: StepFunction) -> Floats:
    return np.array([f.levels.max(), f.levels.min(), f.levels[0], f.levels[-1]])


def _least(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The least bound from ``low`` up that holds, given that ``high`` does."""
    if holds(low):
        return low
    while high - low > TOLERANCE * high and low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _slope(f: StepFunction, g: StepFunction, log_slope: float) -> float:
    """Any order of the jumps is within reach of a finite slope, so more would only overflow."""
    enough = np.log(2 / min(f.lengths.min(), g.lengths.min()))
    return float(np.exp(min(log_slope, enough)))


def _reach(
    f: StepFunction, g: StepFunction, gap: float, log_slope: float, record: bool = False
) -> tuple[bool, list[list[_Interval]]]:
    return _follow(f.edges, f.levels, g.edges, g.levels, gap, _slope(f, g, log_slope), record)


@kernel
def _follow(
    f_edges: Floats,
    f_levels: Floats,
    g_edges: Floats,
    g_levels: Floats,
    gap: float,
    slope: float,
    record: bool,
) -> tuple[bool, list[list[_Interval]]]:
    """Whether λ can get from 0 to 1 and, if recorded, where it can be at each edge of g.

    While g is constant, λ must stay inside one run of f's segments that are close to that level.
    """
    reached = [(0.0, 0.0)]
    history = [reached]
    for i in range(g_levels.size):
        width = g_edges[i + 1] - g_edges[i]
        ahead = reached[:0]
        segment = scanned = 0
        for low, high in reached:
            while segment < f_levels.size and f_edges[segment + 1] <= low:
                segment += 1
            j = segment
            while j < f_levels.size and f_edges[j] <= high:
                # Resume where the scan for an earlier interval in the same run left off.
                first, j = j, max(j, scanned)
                farthest = high + width * slope
                while (
                    j < f_levels.size
                    and f_edges[j] <= farthest
                    and abs(f_levels[j] - g_levels[i]) <= gap
                ):
                    j += 1
                if j == first:
                    j += 1
                    continue
                scanned = j
                begin, end = (
                    max(low, f_edges[first]) + width / slope,
                    min(farthest, f_edges[j]),
                )
                if begin > end:
                    continue
                if ahead and begin <= ahead[-1][1]:
                    ahead[-1] = (ahead[-1][0], end)
                else:
                    ahead.append((begin, end))
        if not ahead:
            return False, history
        reached = ahead
        if record:
            history.append(reached)
    return reached[-1][1] >= 1.0, history


def _trace_back(f: StepFunction, g: StepFunction, gap: float, log_slope: float) -> Floats:
    """Walk back from λ(1) = 1, keeping as near to λ(t) = t as the bounds allow."""
    _, history = _reach(f, g, gap, log_slope, record=True)
    slope = _slope(f, g, log_slope)
    images = g.edges.copy()
    for i in range(g.levels.size - 1, 0, -1):
        end, width = images[i + 1], g.edges[i + 1] - g.edges[i]
        barred = f.edges[1:][(np.abs(f.levels - g.levels[i]) > gap) & (f.edges[:-1] < end)]
        lows, highs = np.array(history[i]).T
        lows = np.maximum(lows, barred.max(initial=0.0))
        candidates = np.clip(
            np.clip(g.edges[i], end - width * slope, end - width / slope), lows, highs
        )
        overshoot = np.maximum(end - width * slope - candidates, candidates - end + width / slope)
        images[i] = candidates[np.where(lows <= highs, overshoot, np.inf).argmin()]
    return images


def _gap(f: StepFunction, g: StepFunction, images: Floats) -> float:
    """sup |f ∘ λ - g| for the λ that takes the edges of g to ``images``."""
    starts = np.union1d(f.edges, images)[:-1]
    return float(np.abs(f(starts) - StepFunction(images, g.levels)(starts)).max())
