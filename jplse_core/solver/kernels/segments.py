"""Means and residuals of segments of the original points."""

import numpy as np

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import inlined, kernel


@kernel
def means_and_rss(values: Floats, weights: Floats, edges: Ints) -> tuple[Floats, float]:
    """Each channel's mean between neighbouring edges, and the residual sum of squares of all."""
    means, rss = np.empty((edges.size - 1, values.shape[1])), 0.0
    for segment in range(edges.size - 1):
        start, stop = edges[segment], edges[segment + 1]
        for channel in range(values.shape[1]):
            anchor, total, weight, squares = values[start, channel], 0.0, 0.0, 0.0
            for i in range(start, stop):
                total += weights[i] * (values[i, channel] - anchor)
                weight += weights[i]
            offset = total / weight
            for i in range(start, stop):
                squares += weights[i] * (values[i, channel] - anchor - offset) ** 2
            means[segment, channel] = anchor + offset
            rss += squares
    return means, rss


@kernel
def range_means(values: Floats, weights: Floats, starts: Ints, stops: Ints) -> Floats:
    """Each channel's means in many overlapping ranges.

    Sums come from a binary tree, not from prefix sums, where a huge value early in the signal
    would swamp every small one after it.
    """
    size, channels = values.shape
    tree, means = np.empty((2 * size, 2)), np.empty((starts.size, channels))
    for channel in range(channels):
        for i in range(size):
            tree[size + i, 0], tree[size + i, 1] = weights[i] * values[i, channel], weights[i]
        for node in range(size - 1, 0, -1):
            for column in range(2):
                tree[node, column] = tree[2 * node, column] + tree[2 * node + 1, column]
        for i in range(starts.size):
            start, stop = starts[i], stops[i]
            means[i, channel] = (
                values[start, channel]
                if stop - start == 1
                else _mean(tree, size + start, size + stop)
            )
    return means


@inlined
def _mean(tree: Floats, left: int, right: int) -> float:
    total = weight = 0.0
    while left < right:
        if left & 1:
            total, weight = total + tree[left, 0], weight + tree[left, 1]
        if right & 1:
            total, weight = total + tree[right - 1, 0], weight + tree[right - 1, 1]
        left, right = (left + 1) >> 1, right >> 1
    return total / weight
