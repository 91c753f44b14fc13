"""The maximum (4) of the paper: how much the most convincing stretch of pure noise stands out."""

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.kernels.common import kernel
from jplse_core.theory.steps import Floats


def interval_maximum(noise: ArrayLike) -> float:
    """The largest (sum of an interval)² / (its length), exactly, over all intervals.

    It is also the most that fitting one interval's own mean can take off the sum of squares.
    """
    values = np.asarray(noise, dtype=float)
    if values.ndim != 1 or values.size == 0 or not np.isfinite(values).all():
        raise ValueError("The maximum needs a non-empty, one-dimensional list of finite numbers.")
    sums = np.r_[0.0, np.cumsum(values)]
    return float(_search(sums, float(np.abs(values).max() ** 2)))


@kernel
def _search(sums: Floats, best: float) -> float:
    """For each start, pass over whole dyadic blocks of ends that cannot beat the best so far."""
    leaves = 1
    while leaves < sums.size:
        leaves *= 2
    highest, lowest = np.full(2 * leaves, sums[-1]), np.full(2 * leaves, sums[-1])
    for end in range(sums.size):
        highest[leaves + end] = lowest[leaves + end] = sums[end]
    for node in range(leaves - 1, 0, -1):
        highest[node] = max(highest[2 * node], highest[2 * node + 1])
        lowest[node] = min(lowest[2 * node], lowest[2 * node + 1])

    for start in range(sums.size - 1):
        end, node, width = start + 1, leaves + start + 1, 1
        while end < sums.size:
            reach = max(highest[node] - sums[start], sums[start] - lowest[node])
            if reach * reach > best * (end - start):
                if width > 1:
                    node, width = 2 * node, width // 2
                    continue
                best = reach * reach / (end - start)
            end, node = end + width, node + 1
            if node % 2 == 0:
                node, width = node // 2, 2 * width
    return best
