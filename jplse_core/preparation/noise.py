"""Measures of the noise in a signal that its steps and outliers do not disturb."""

import math

import numpy as np

from jplse_core.arrays import Floats, Indices

MAD_TO_SD = 1.482602218505602
CHANCE_SDS = 3.0  # what is this many SD out is taken as beyond chance, here and in later layers
CLIP_SDS = 4.0  # larger differences are steps or outliers; Gaussian noise loses 0.1% of variance
TIED_SHARE = 0.2  # with more equal neighbours than this, a median says little
FEWEST_TURNS = 5  # fewer isolated blips than this are features, not noise
LARGEST_CORRELATION = 0.95  # the inflation of variance grows without bound towards 1


def noise_sd(values: Floats, weights: Floats | None = None) -> float:
    """The standard deviation of independent noise at unit weight, from neighbours' differences.

    In a signal with long constant runs (sparse counts, blanks of zeros) it is that of the noisy
    stretches: those that turn back from one point to the next, as clean steps never do.
    """
    changes = unit_changes(values, weights)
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


def noise_penalty(n: int, channels: int = 1) -> float:
    """The penalty, in units of σ², at which independent noise keeps no jump 98 times in 100.

    2·log n would do in the limit. The rest allows for a finite n, in which σ is itself uncertain,
    and for the χ² that further channels add to the gain of any jump (Laurent and Massart, 2000).
    """
    logs, more = 2.5 * (1 + 15 / n) * math.log(n), channels - 1
    return logs + more + math.sqrt(2 * more * logs)


def largest_spikes(values: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """The height of one-point spike that the noise reaches in one signal out of a hundred.

    It extends the tail of the spikes seen from two of their quantiles, so a few wild ones do not
    count: first as an exponential, and then as a power law no heavier than Cauchy's.
    """
    changes = unit_changes(values, weights)
    turns, rank = _turns(changes), max(FEWEST_TURNS, values.size // 100)
    if turns.size <= 4 * rank:
        return 0.0, 0.0
    heights = math.sqrt(2) * np.minimum(np.abs(changes[turns]), np.abs(changes[turns + 1]))
    common, rare = np.partition(heights, (-4 * rank, -rank))[[-4 * rank, -rank]].tolist()
    reach = math.log(100 * rank, 4)
    return rare + (rare - common) * reach, rare * min(rare / common, 4.0) ** reach


def resolution(raw: Floats) -> float:
    """One count in sparse counts: the smallest value, if any stands between zeros. Else 0."""
    is_zero = raw == 0
    if not np.any(is_zero[:-2] & ~is_zero[1:-1] & is_zero[2:]):
        return 0.0
    return float(np.nan_to_num(np.fmin.reduce(np.abs(raw[~is_zero]))))


def correlation(residuals: Floats) -> float:
    """The correlation of each residual with the next."""
    squares = float(np.vdot(residuals, residuals))
    return float(np.vdot(residuals[1:], residuals[:-1])) / squares if squares else 0.0


def variance_inflation(lag_one: float | Floats) -> Floats:
    """How much more a long mean varies under AR(1) noise than under independent noise."""
    bounded = np.clip(lag_one, 0.0, LARGEST_CORRELATION)
    return np.asarray((1 + bounded) / (1 - bounded))


def unit_changes(values: Floats, weights: Floats | None) -> Floats:
    """Differences of neighbours, scaled to the variance of one point of unit weight."""
    spread = math.sqrt(2) if weights is None else np.sqrt(1 / weights[1:] + 1 / weights[:-1])
    return np.asarray(np.diff(values) / spread)


def _turns(changes: Floats) -> Indices:
    """Each i at which change i + 1 goes against change i."""
    signs = np.sign(changes)
    return np.flatnonzero(signs[1:] * signs[:-1] < 0)
