"""Cutting the penalty axis into bands, each with only the gaps that can still hold a jump."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.ceilings import close_gaps
from jplse_core.solver.kernels.clumps import CELL, fill_cells, fuse, segment_rss
from jplse_core.solver.kernels.common import Records

SMALLEST_PENALTY = 1e-300
"""Squares underflow below this, so any smaller critical values are reported as this one."""

_SURVIVING_SHARE = 0.6  # of its gaps, at which a band ends
_NEARLY_ALL = 0.9  # with this share of its gaps open, the next band takes the same cells
_WIDEST_BAND = 6  # high / low, if the gaps do not close
_RUNG = 2 ** (1 / 5)  # irrational, so that a band seldom ends on a critical value
_FEW_CELLS = 100  # are solved sooner than they are cut into more bands
_PILOT_GAPS = 256
_CELLS_SCANNED_PER_TASK = 500_000
_SHORTEST_REACH, _LONGEST_REACH = 32, 128

RunAll = Callable[[Callable[[int], None], Iterable[int]], None]
"""Calls a task on each of some numbers, perhaps in parallel, and waits for all."""


@dataclass(frozen=True)
class Band:
    """From penalty `low` up, the optimal fits jump only between these cells."""

    low: float
    high: float
    cells: Records
    edges: Ints  # each cell's first sample, and then n
    lightest: float  # the least weight of any run of samples


def cells_of(values: Floats, weights: Floats | None) -> tuple[Records, Ints]:
    """The signal's runs of equal values, and their edges."""
    cells, edges = np.empty(values.size, CELL), np.empty(values.size + 1, np.int32)
    count = fill_cells(values, weights_or_ones(values, weights), cells, edges)
    return cells[:count], edges[: count + 1]


def weights_or_ones(values: Floats, weights: Floats | None) -> Floats:
    """Weights for a kernel. Unit weights take no memory."""
    return np.broadcast_to(1.0, values.shape) if weights is None else weights


def fused(cells: Records, edges: NDArray[np.intp]) -> Records:
    """One cell for the cells between each pair of edges."""
    coarser = np.empty(edges.size - 1, CELL)
    fuse(cells, edges, coarser)
    return coarser


def plan_bands(cells: Records, edges: Ints, run_all: RunAll, down_to: float = 0.0) -> list[Band]:
    """Bands that hold all the critical values above `down_to`, from the finest to the coarsest."""
    if cells.size == 1:
        return []
    bands: list[Band] = []
    cleared, samples = np.zeros(cells.size), cells.size
    lightest = float(cells["weight"].min())
    cleared[0] = np.inf  # the signal's start
    low, start, top = _penalty_range(cells)
    while cells.size > 1 and low < top:
        if cells.size <= _FEW_CELLS and low >= down_to:
            return [*bands, Band(low, top, cells, edges, lightest)]
        reach = min(int(_SHORTEST_REACH * np.sqrt(samples / cells.size)), _LONGEST_REACH)
        high, open_share = down_to, 0.0
        if low >= down_to:
            high, open_share = _band_end(cells, cleared, max(low, start), reach)
            bands.append(Band(low, high, cells, edges, lightest))
        if open_share < _NEARLY_ALL:  # on a smooth curve, the search would close nothing
            _close_all_gaps(cells, cleared, high, reach, run_all)
            cells, edges, cleared = _without_closed_gaps(cells, edges, cleared)
        low = high
    return bands


def _penalty_range(cells: Records) -> tuple[float, float, float]:
    """A penalty below all critical values, one that closes few gaps, and one above them all."""
    # A gap's own two cells are a witness, which gains at least half of this.
    gains = np.square(cells["step"][1:])
    gains *= np.minimum(cells["weight"][1:], cells["weight"][:-1])
    rss = segment_rss(cells, np.array([0, cells.size], np.intp))
    pilot = np.sort(gains[:: 1 + gains.size // _PILOT_GAPS])
    return max(gains.min() / 8, SMALLEST_PENALTY), pilot[pilot.size // 3] / 2.1, rss * 1.01


def _band_end(cells: Records, cleared: Floats, low: float, reach: int) -> tuple[float, float]:
    """The penalty at which enough gaps have closed, judged on a few, and the share left open."""
    stride = 1 + cells.size // _PILOT_GAPS | 1
    pilot, high = cleared[1::stride].copy(), low
    while True:
        high *= _RUNG
        close_gaps(cells, pilot, 1, stride, high, reach)
        open_share = np.count_nonzero(pilot >= 0) / pilot.size
        if open_share < _SURVIVING_SHARE or high > low * _WIDEST_BAND:
            return float(high), float(open_share)


def _close_all_gaps(
    cells: Records, cleared: Floats, penalty: float, reach: int, run_all: RunAll
) -> None:
    count = _CELLS_SCANNED_PER_TASK // reach

    def close(first: int) -> None:
        close_gaps(cells, cleared[first : first + count], first, 1, penalty, reach)

    run_all(close, range(0, cells.size, count))


def _without_closed_gaps(
    cells: Records, edges: Ints, cleared: Floats
) -> tuple[Records, Ints, Floats]:
    kept = np.flatnonzero(np.append(cleared >= 0, True))
    return fused(cells, kept), edges[kept], cleared[kept[:-1]]
