"""One step fit, and how to find it for one penalty."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .inputs import checked_samples, penalty_from, total_weight
from .kernels.common import TOLERANCE, Floats, Ints
from .kernels.fpop import best_edges
from .kernels.segments import means_and_rss


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A step function fitted to a signal."""

    edges: NDArray[np.intp]
    """0, the jumps, and n: segment i is `y[edges[i]:edges[i + 1]]`."""
    means: Floats
    """The level of each segment."""
    rss: float
    """The (weighted) residual sum of squares."""

    @property
    def jumps(self) -> NDArray[np.intp]:
        """The index of each new segment's first sample; never 0 or n."""
        return self.edges[1:-1]

    @property
    def values(self) -> Floats:
        """The fitted level at every sample."""
        return np.repeat(self.means, np.diff(self.edges))

    def __repr__(self) -> str:
        return f"Fit(segments={self.means.size}, rss={self.rss:.6g})"


def fit(
    y: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    gamma: float | None = None,
    penalty: float | None = None,
) -> Fit:
    """The step function that minimises `gamma * jumps + RSS / n`, or `penalty * jumps + RSS`.

    Where fits tie, this is the one with the fewest jumps. With weights, n is their sum.
    """
    values, checked_weights = checked_samples(y, weights)
    per_jump = penalty_from(gamma, penalty, total_weight(values, checked_weights))
    return fit_between(_edges(values, checked_weights, per_jump), values, checked_weights)


def fit_between(edges: Ints, values: Floats, weights: Floats | None) -> Fit:
    """The least squares fit with these segments."""
    means, rss = means_and_rss(values, np.ones(values.size) if weights is None else weights, edges)
    return Fit(edges.astype(np.intp), means, rss)


def _edges(values, weights, penalty):
    steps = np.diff(values, prepend=values[0])
    if penalty == 0:
        return np.r_[0, np.flatnonzero(steps), values.size].astype(np.int32)
    if math.isinf(penalty):
        return np.array([0, values.size], np.int32)
    w = np.ones(values.size) if weights is None else weights.copy()
    return best_edges(steps, w, penalty * (1 + TOLERANCE / 2))
