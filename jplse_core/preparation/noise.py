"""Measures of the noise in a signal that its steps and outliers do not disturb."""

import math

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats

MAD_TO_SD = 1.482602218505602
QUARTILE_TO_SD = 3.138344200661299  # for the lower quartile of absolute values
CLIP_SDS = 4.0  # larger differences are steps or outliers, not noise
TIED_SHARE = 0.2  # with more equal neighbours than this, a median says little
FEWEST_TURNS = 5  # fewer isolated blips than this are features, not noise
LARGEST_CORRELATION = 0.95
WINDOW = 16
WINDOW_ALLOWANCE = 4.0  # such windows see a third of the long-run variance of AR(1) at 0.9


def noise_sd(values: Floats, weights: Floats | None = None) -> float:
    """The standard deviation of independent noise at unit weight, from neighbours' differences.

    In a signal with long constant runs (sparse counts, blanks of zeros) it is that of the noisy
    stretches: those that turn back from one point to the next, as clean steps never do.
    """
    changes = _changes(values, weights)
    if np.count_nonzero(changes) < (1 - TIED_SHARE) * changes.size:
        turns = _turns(changes)
        if turns.size < FEWEST_TURNS:
            return 0.0
        changes = changes[np.concatenate((turns, turns + 1))]
    if changes.size == 0:
        return 0.0
    sizes = np.abs(changes)
    rough = MAD_TO_SD * float(np.median(sizes))
    inliers = sizes[sizes <= CLIP_SDS * rough] / rough
    return rough * math.sqrt(float(np.mean(inliers * inliers)))


def largest_spike(values: Floats, weights: Floats | None = None) -> float:
    """The size of one-point spike that the noise reaches in one signal out of a hundred.

    It extends the tail of the spikes seen as an exponential, from two of their quantiles, so a
    few wild ones have no say.
    """
    common, rare, reach = _tail(values, weights)
    return rare + (rare - common) * reach


def wildest_spike(values: Floats) -> float:
    """The same if the tail is a power law, as Student's t has, and no heavier than Cauchy's."""
    common, rare, reach = _tail(values, None)
    return float(rare * min(rare / common, 4.0) ** reach) if common else 0.0


def long_run_variance(values: Floats) -> float:
    """An upper estimate of n times the variance of a mean of n points of correlated noise.

    It goes by the smaller differences between adjacent short windows, so steps have no say.
    """
    if values.size < 8 * WINDOW:
        return math.inf
    sums = np.cumsum(values - values.mean())
    contrasts = sums[2 * WINDOW :] - 2 * sums[WINDOW:-WINDOW] + sums[: -2 * WINDOW]
    sd = QUARTILE_TO_SD * float(np.quantile(np.abs(contrasts), 0.25))
    return WINDOW_ALLOWANCE * sd**2 / (2 * WINDOW)


def correlation(residuals: Floats) -> float:
    """The correlation of each residual with the next."""
    squares = float(np.sum(residuals * residuals))
    return float(np.sum(residuals[1:] * residuals[:-1])) / squares if squares else 0.0


def variance_inflation(lag_one: float | Floats) -> Floats:
    """How much more a long mean varies under AR(1) noise than under independent noise."""
    bounded = np.clip(lag_one, 0.0, LARGEST_CORRELATION)
    return np.asarray((1 + bounded) / (1 - bounded))


def _tail(values: Floats, weights: Floats | None) -> tuple[float, float, float]:
    """A height of spike, one 4 times rarer, and the factors of 4 from there to 1 signal in 100."""
    changes = _changes(values, weights)
    turns = _turns(changes)
    rank = max(5, values.size // 100)
    if turns.size <= 4 * rank:
        return 0.0, 0.0, 0.0
    heights = math.sqrt(2) * np.minimum(np.abs(changes[turns]), np.abs(changes[turns + 1]))
    common, rare = np.partition(heights, (-4 * rank, -rank))[[-4 * rank, -rank]]
    return float(common), float(rare), math.log(100 * rank, 4)


def _changes(values: Floats, weights: Floats | None) -> Floats:
    """Differences of neighbours, scaled to the variance of one point of unit weight."""
    spread = math.sqrt(2) if weights is None else np.sqrt(1 / weights[1:] + 1 / weights[:-1])
    return np.asarray(np.diff(values) / spread)


def _turns(changes: Floats) -> NDArray[np.intp]:
    """Each i at which change i + 1 goes against change i."""
    signs = np.sign(changes)
    return np.flatnonzero(signs[1:] * signs[:-1] < 0)
