"""What an engine is given: a band of penalties, and the clumps between which fits can jump."""

from dataclasses import dataclass, replace

import numpy as np

from jplse_core.arrays import Floats, Indices, Ints
from jplse_core.lazy import cached_property
from jplse_core.solver.inputs import Inputs, by_channel
from jplse_core.solver.kernels.clumps import CLUMP, fill_clumps, fuse
from jplse_core.solver.kernels.common import Records

SMALLEST_PENALTY = 1e-300
"""Squares underflow below this, so any smaller critical values are reported as this one."""


@dataclass(frozen=True)
class Band:
    """From penalty `low` up, the optimal fits jump only between these clumps."""

    low: float
    high: float
    clumps: Records
    edges: Ints  # each clump's first point, and then n
    lightest: float  # the least weight of any run of points
    min_size: int = 1

    @property
    def is_plain(self) -> bool:
        """As for `Inputs`."""
        return self.clumps.dtype == CLUMP

    @cached_property
    def zigzag(self) -> float:
        """The share of clumps at which one channel turns: about 2/3 in noise, and 0 on a curve."""
        return np.count_nonzero(np.diff(self.clumps["step"] > 0)) / self.clumps.size

    def halves(self, middle: float) -> list["Band"]:
        """The coarser and the finer half."""
        return [replace(self, low=middle), replace(self, high=middle)]


def clumps_of(inputs: Inputs) -> tuple[Records, Ints]:
    """The signal with its runs of equal points fused, and the edges of these clumps.

    A shortest segment can force a jump into such a run, but only near its ends. Unless the
    inputs are plain, a clump has just a weight and a step for each channel.
    """
    values, size = by_channel(inputs.values), len(inputs.values)
    weights = weights_or_ones(values, inputs.weights)
    if inputs.is_plain:
        clumps, edges = np.empty(size, CLUMP), np.empty(size + 1, np.int32)
        count = fill_clumps(values.reshape(-1), weights, clumps, edges)
        return clumps[:count], edges[: count + 1]
    ends_a_run = np.r_[True, (values[1:] != values[:-1]).any(axis=1), True]
    ends_so_far, gaps = np.r_[0, np.cumsum(ends_a_run)], np.arange(size + 1)
    nearby = np.clip([gaps - inputs.min_size + 1, gaps + inputs.min_size], 0, size + 1)
    edges = np.flatnonzero(ends_so_far[nearby[1]] > ends_so_far[nearby[0]]).astype(np.int32)
    clumps = np.zeros(edges.size - 1, [("weight", float), ("step", float, values.shape[1:])])
    clumps["weight"] = np.add.reduceat(weights, edges[:-1])
    clumps["step"][1:] = np.diff(values[edges[:-1]], axis=0)
    return clumps, edges


def weights_or_ones(values: Floats, weights: Floats | None) -> Floats:
    """Weights for a kernel. Unit weights take no memory."""
    return np.broadcast_to(1.0, len(values)) if weights is None else weights


def fused(clumps: Records, edges: Indices) -> Records:
    """One clump for the clumps between each pair of edges."""
    coarser = np.empty(edges.size - 1, CLUMP)
    fuse(clumps, edges, coarser)
    return coarser
