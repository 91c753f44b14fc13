"""Fusing the samples between surviving gaps into one weighted sample."""

import numpy as np

from .common import Floats, Ints, kernel


@kernel
def fuse(steps: Floats, weights: Floats, kept: Ints) -> tuple[Floats, Floats]:
    """Steps and weights of the samples between the `kept` gaps, which include both ends."""
    fused_steps, fused_weights = np.empty(kept.size - 1), np.empty(kept.size - 1)
    last_over_mean = 0.0
    for group in range(kept.size - 1):
        first = kept[group]
        level, total, weight = 0.0, 0.0, weights[first]  # levels count from the group's first
        for i in range(first + 1, kept[group + 1]):
            level += steps[i]
            total += weights[i] * level
            weight += weights[i]
        mean = total / weight
        fused_steps[group] = last_over_mean + steps[first] + mean
        fused_weights[group] = weight
        last_over_mean = level - mean
    fused_steps[0] = 0.0
    return fused_steps, fused_weights
