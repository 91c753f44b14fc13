"""One step fit, and how to find it for one penalty."""

import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.bands import SMALLEST_PENALTY, clumps_of, weights_or_ones
from jplse_core.solver.engines import Fitter
from jplse_core.solver.inputs import checked_points, penalty_from, total_weight
from jplse_core.solver.kernels.segments import means_and_rss
from jplse_core.solver.monitor import Monitor

_LARGEST_PENALTY = 1e290  # above any accepted signal's sum of squares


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
        """The index of each new segment's first point; never 0 or n."""
        return self.edges[1:-1]

    @property
    def values(self) -> Floats:
        """The fitted level at every point."""
        return np.repeat(self.means, np.diff(self.edges))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fit):
            return NotImplemented
        same = np.array_equal(self.edges, other.edges) and np.array_equal(self.means, other.means)
        return same and self.rss == other.rss

    def __hash__(self) -> int:
        return hash((self.edges.tobytes(), self.rss))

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
    values, checked_weights = checked_points(y, weights)
    per_jump = penalty_from(gamma, penalty, total_weight(values, checked_weights))
    return fit_between(_edges(values, checked_weights, per_jump), values, checked_weights)


def fit_between(edges: Ints, values: Floats, weights: Floats | None) -> Fit:
    """The least squares fit with these segments."""
    means, rss = means_and_rss(values, weights_or_ones(values, weights), edges)
    return Fit(edges.astype(np.intp), means, rss)


def _edges(values: Floats, weights: Floats | None, penalty: float) -> Ints:
    clumps, edges = clumps_of(values, weights)
    if penalty < SMALLEST_PENALTY:
        return edges
    if penalty > _LARGEST_PENALTY:
        return edges[[0, -1]]
    lightest = 1.0 if weights is None else float(weights.min())
    # The kernel returns to Python every few milliseconds, so Ctrl-C needs no help here.
    return edges[Fitter(clumps, lightest, Monitor(threading.Event())).edges(penalty)]
