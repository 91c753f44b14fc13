"""One step fit, and how to find it for one penalty."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.preparation.labels import Columns, Labels, PrintsInFull, as_frame, as_text
from jplse_core.solver.bands import weights_or_ones
from jplse_core.solver.inputs import (
    by_channel,
    checked_inputs,
    penalty_from,
    total_weight,
    warn_of_rounding,
)
from jplse_core.solver.kernels.segments import means_and_rss
from jplse_core.solver.single import best_edges

UNLABELLED = Labels()


@dataclass(frozen=True, eq=False, repr=False)
class Fit(PrintsInFull):
    """A step function fitted to a signal."""

    edges: NDArray[np.intp]
    """0, the jumps, and n: segment i is `y[edges[i]:edges[i + 1]]`."""
    means: Floats
    """The level of each segment, with a column for each channel if the signal has columns."""
    rss: float
    """The (weighted) residual sum of squares."""
    _labels: Labels = UNLABELLED

    @property
    def jumps(self) -> NDArray[np.intp]:
        """The index of each new segment's first point; never 0 or n."""
        return self.edges[1:-1]

    @property
    def values(self) -> Floats:
        """The fitted level at every point."""
        return np.repeat(self.means, np.diff(self.edges), axis=0)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each segment: `start`, `end`, `n` and `mean`.

        `start` and `end` are its first and its last point, in the index of a pandas input.
        """
        return as_frame(self._table())

    def _table(self) -> Columns:
        table = self._labels.ends(self.edges) | {"n": np.diff(self.edges)}
        if self.means.ndim == 1:
            return table | {"mean": self.means}
        names = self._labels.channels or range(self.means.shape[1])
        return table | {f"mean_{name}": one for name, one in zip(names, self.means.T, strict=True)}

    def __str__(self) -> str:
        return f"{self!r}\n{as_text(self._table())}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fit):
            return NotImplemented
        same = np.array_equal(self.edges, other.edges) and np.array_equal(self.means, other.means)
        return same and self.rss == other.rss

    def __hash__(self) -> int:
        return hash((self.edges.tobytes(), self.rss))

    def __repr__(self) -> str:
        return f"Fit(segments={len(self.means)}, rss={self.rss:.6g})"


def fit(
    y: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    gamma: float | None = None,
    penalty: float | None = None,
    min_size: int = 1,
) -> Fit:
    """The step function that minimises `gamma * jumps + RSS / n`, or `penalty * jumps + RSS`.

    Where fits tie, this is the one with the fewest jumps. The rest is as for `scale_space`.
    """
    inputs = checked_inputs(y, weights, min_size)
    per_jump = penalty_from(gamma, penalty, total_weight(inputs.values, inputs.weights))
    labels = Labels.of(y, weights)
    warn_of_rounding(inputs)
    return fit_between(best_edges(inputs, per_jump), inputs.values, inputs.weights, labels)


def fit_between(
    edges: Ints, values: Floats, weights: Floats | None, labels: Labels = UNLABELLED
) -> Fit:
    """The least squares fit with these segments."""
    means, rss = means_and_rss(by_channel(values), weights_or_ones(values, weights), edges)
    return Fit(edges.astype(np.intp), means.reshape(-1, *values.shape[1:]), rss, labels)
