"""The maximum (4) of Boysen, Liebscher, Munk and Wittich (2007), and its bound for Gaussian noise.

It says how far the most convincing stretch of noise stands out, and so serves to test residuals.
"""

import math

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.kernels.common import kernel


def gaussian_bound(n: int) -> float:
    """The maximum that n independent standard normal values keep to 95 times in 100.

    The paper's 2·log n holds only in the limit, and most finite samples exceed it. The other
    terms are fitted to simulations for n from 10 to 10,000.
    """
    return 2 * math.log(n) + 2 * math.log(math.log(max(n, 3))) + 2.9


def interval_maximum(
    noise: Floats, weights: Floats | None = None, enough: float = math.inf
) -> float:
    """The largest (sum of an interval)² / (its length). Weights count in sums and lengths.

    The search ends at the first interval beyond `enough`.
    """
    mass = np.ones(noise.size) if weights is None else np.array(weights, dtype=np.float64)
    terms = noise * mass
    rise = _largest_rise(terms, mass, enough)
    return rise if rise > enough else max(rise, _largest_rise(-terms, mass, enough))


def passes(residuals: Floats, weights: Floats | None, bound: float) -> bool:
    """Whether every interval keeps to `bound`."""
    return interval_maximum(residuals, weights, bound) <= bound


@kernel
def _largest_rise(terms: Floats, mass: Floats, enough: float) -> float:
    """The maximum over the intervals with a positive sum.

    The worst interval with a given end starts on the rising part of the lower convex hull of the
    running sum, which in noise has about log n corners. So all intervals cost O(n log n).
    """
    lengths = np.zeros(terms.size + 1)
    sums = np.zeros(terms.size + 1)
    top, length, total, largest = 0, 0.0, 0.0, 0.0
    for i in range(terms.size):
        length += mass[i]
        total += terms[i]
        if total <= 0.0:
            top, length, total = 0, 0.0, 0.0
            continue
        while top > 0 and (total - sums[top]) * (lengths[top] - lengths[top - 1]) <= (
            sums[top] - sums[top - 1]
        ) * (length - lengths[top]):
            top -= 1
        for corner in range(top + 1):
            largest = max(largest, (total - sums[corner]) ** 2 / (length - lengths[corner]))
        if largest > enough:
            break
        top += 1
        lengths[top], sums[top] = length, total
    return largest
