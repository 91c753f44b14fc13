"""Step functions on the unit interval, the paper's space S([0, 1))."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.errors import UserError


class Segmented(Protocol):
    """Anything with segment boundaries, counted in points, and one mean for each segment."""

    @property
    def edges(self) -> ArrayLike: ...

    @property
    def means(self) -> ArrayLike: ...


@dataclass(frozen=True, eq=False)
class StepFunction:
    """A function equal to ``levels[i]`` on ``[edges[i], edges[i + 1])``, from 0 to 1.

    Build one with :meth:`of`, which makes every inner edge a true jump.
    """

    edges: Floats
    levels: Floats

    @classmethod
    def of(cls, edges: ArrayLike, levels: ArrayLike) -> StepFunction:
        """Map ``edges`` linearly onto [0, 1] and join neighbours of equal level."""
        bounds, heights = (
            np.asarray(edges, dtype=float),
            np.asarray(levels, dtype=float),
        )
        if heights.ndim != 1 or heights.size == 0 or bounds.shape != (heights.size + 1,):
            raise UserError("A step function needs at least one level, and one edge more.")
        if not (np.isfinite(bounds).all() and np.isfinite(heights).all()):
            raise UserError("The edges and levels of a step function must be finite.")
        if not (np.diff(bounds) > 0).all():
            raise UserError("The edges of a step function must be strictly ascending.")
        starts = np.flatnonzero(np.r_[True, heights[1:] != heights[:-1]])
        kept = np.r_[bounds[starts], bounds[-1]]
        return cls((kept - kept[0]) / (kept[-1] - kept[0]), heights[starts])

    @classmethod
    def from_points(cls, values: ArrayLike) -> StepFunction:
        """The paper's embedding: point i of n fills the interval [(i - 1)/n, i/n)."""
        return cls.of(np.arange(np.size(values) + 1), values)

    @classmethod
    def from_fit(cls, fit: Segmented) -> StepFunction:
        """Embed a fit like its points, each on an interval of the same width."""
        return cls.of(fit.edges, fit.means)

    @property
    def jumps(self) -> Floats:
        return self.edges[1:-1]

    @property
    def lengths(self) -> Floats:
        return np.diff(self.edges)

    def __call__(self, t: ArrayLike) -> Floats:
        """The value at ``t``, continuous from the right."""
        return np.asarray(self.levels[np.searchsorted(self.jumps, np.asarray(t), side="right")])

    def left_limit(self, t: ArrayLike) -> Floats:
        return np.asarray(self.levels[np.searchsorted(self.jumps, np.asarray(t), side="left")])

    def interval_means(self, n: int) -> Floats:
        """The paper's model (2). An interval without a jump gets its level with no rounding."""
        grid = np.arange(n + 1) / n
        means = self(grid[:-1])
        intervals = np.searchsorted(grid, self.jumps, side="right") - 1
        inside = self.jumps > grid[intervals]
        share_after_jump = n * (grid[intervals + 1] - self.jumps)
        np.add.at(means, intervals[inside], (share_after_jump * np.diff(self.levels))[inside])
        return means
