"""Condition (4) of Boysen, Liebscher, Munk and Wittich (2007), as a test of residuals.

Noise passes if, on every interval, (sum of the values)² / length is at most a bound.
"""

import math

import numpy as np

from jplse_core.kernels.common import Floats, kernel


def gaussian_bound(n: int) -> float:
    """The bound that n independent standard normal values keep to 95 times in 100.

    The paper's 2·log n holds only in the limit, and most finite samples exceed it. The other
    terms are fitted to simulations for n from 10 to 10,000.
    """
    return 2 * math.log(n) + 2 * math.log(math.log(max(n, 3))) + 2.9


def passes(residuals: Floats, weights: Floats | None, bound: float) -> bool:
    """Whether every interval keeps to `bound`. With weights, they count in sums and lengths."""
    mass = np.ones(residuals.size) if weights is None else np.array(weights, dtype=np.float64)
    terms = residuals * mass
    return not (_rises_beyond(terms, mass, bound) or _rises_beyond(-terms, mass, bound))


@kernel
def _rises_beyond(terms: Floats, mass: Floats, bound: float) -> bool:
    """Whether an interval with a positive sum exceeds the bound.

    The worst interval with a given end starts on the rising part of the lower convex hull of the
    running sum, which in noise has about log n corners. So all intervals cost O(n log n).
    """
    lengths = np.zeros(terms.size + 1)
    sums = np.zeros(terms.size + 1)
    top, length, total = 0, 0.0, 0.0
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
            if (total - sums[corner]) ** 2 > bound * (length - lengths[corner]):
                return True
        top += 1
        lengths[top], sums[top] = length, total
    return False
