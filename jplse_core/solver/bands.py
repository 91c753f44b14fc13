"""Cutting the penalty axis into bands, each with only the gaps that can still hold a jump."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.ceilings import close_gaps
from jplse_core.solver.kernels.clumps import CLUMP, fill_clumps, fuse, segment_rss
from jplse_core.solver.kernels.common import Records

SMALLEST_PENALTY = 1e-300
"""Squares underflow below this, so any smaller critical values are reported as this one."""

_SURVIVING_SHARE = 0.6  # of its gaps, at which a band ends
_NEARLY_ALL = 0.9  # with this share of its gaps open, the next band takes the same clumps
_WIDEST_BAND = 6  # high / low, if the gaps do not close
_RUNG = 2 ** (1 / 5)  # irrational, so that a band seldom ends on a critical value
_FEW_CLUMPS = 100  # are solved sooner than they are cut into more bands
_PILOT_GAPS = 256
_CLUMPS_SCANNED_PER_TASK = 500_000
_SHORTEST_REACH, _LONGEST_REACH = 32, 128

RunAll = Callable[[Callable[[int], None], Iterable[int]], None]
"""Calls a task on each of some numbers, perhaps in parallel, and waits for all."""


@dataclass(frozen=True)
class Band:
    """From penalty `low` up, the optimal fits jump only between these clumps."""

    low: float
    high: float
    clumps: Records
    edges: Ints  # each clump's first point, and then n
    lightest: float  # the least weight of any run of points


def clumps_of(values: Floats, weights: Floats | None) -> tuple[Records, Ints]:
    """The signal's runs of equal values, and their edges."""
    clumps, edges = np.empty(values.size, CLUMP), np.empty(values.size + 1, np.int32)
    count = fill_clumps(values, weights_or_ones(values, weights), clumps, edges)
    return clumps[:count], edges[: count + 1]


def weights_or_ones(values: Floats, weights: Floats | None) -> Floats:
    """Weights for a kernel. Unit weights take no memory."""
    return np.broadcast_to(1.0, values.shape) if weights is None else weights


def fused(clumps: Records, edges: NDArray[np.intp]) -> Records:
    """One clump for the clumps between each pair of edges."""
    coarser = np.empty(edges.size - 1, CLUMP)
    fuse(clumps, edges, coarser)
    return coarser


def plan_bands(clumps: Records, edges: Ints, run_all: RunAll, down_to: float = 0.0) -> list[Band]:
    """Bands that hold all the critical values above `down_to`, from the finest to the coarsest."""
    if clumps.size == 1:
        return []
    bands: list[Band] = []
    cleared, points = np.zeros(clumps.size), clumps.size
    lightest = float(clumps["weight"].min())
    cleared[0] = np.inf  # the signal's start
    low, start, top = _penalty_range(clumps)
    while clumps.size > 1 and low < top:
        if clumps.size <= _FEW_CLUMPS and low >= down_to:
            return [*bands, Band(low, top, clumps, edges, lightest)]
        reach = min(int(_SHORTEST_REACH * np.sqrt(points / clumps.size)), _LONGEST_REACH)
        high, open_share = down_to, 0.0
        if low >= down_to:
            high, open_share = _band_end(clumps, cleared, max(low, start), reach)
            bands.append(Band(low, high, clumps, edges, lightest))
        if open_share < _NEARLY_ALL:  # on a smooth curve, the search would close nothing
            _close_all_gaps(clumps, cleared, high, reach, run_all)
            clumps, edges, cleared = _without_closed_gaps(clumps, edges, cleared)
        low = high
    return bands


def _penalty_range(clumps: Records) -> tuple[float, float, float]:
    """A penalty below all critical values, one that closes few gaps, and one above them all."""
    # A gap's own two clumps are a witness, which gains at least half of this.
    gains = np.square(clumps["step"][1:])
    gains *= np.minimum(clumps["weight"][1:], clumps["weight"][:-1])
    rss = segment_rss(clumps, np.array([0, clumps.size], np.intp))
    pilot = np.sort(gains[:: 1 + gains.size // _PILOT_GAPS])
    return max(gains.min() / 8, SMALLEST_PENALTY), pilot[pilot.size // 3] / 2.1, rss * 1.01


def _band_end(clumps: Records, cleared: Floats, low: float, reach: int) -> tuple[float, float]:
    """The penalty at which enough gaps have closed, judged on a few, and the share left open."""
    stride = 1 + clumps.size // _PILOT_GAPS | 1
    pilot, high = cleared[1::stride].copy(), low
    while True:
        high *= _RUNG
        close_gaps(clumps, pilot, 1, stride, high, reach)
        open_share = np.count_nonzero(pilot >= 0) / pilot.size
        if open_share < _SURVIVING_SHARE or high > low * _WIDEST_BAND:
            return float(high), float(open_share)


def _close_all_gaps(
    clumps: Records, cleared: Floats, penalty: float, reach: int, run_all: RunAll
) -> None:
    count = _CLUMPS_SCANNED_PER_TASK // reach

    def close(first: int) -> None:
        close_gaps(clumps, cleared[first : first + count], first, 1, penalty, reach)

    run_all(close, range(0, clumps.size, count))


def _without_closed_gaps(
    clumps: Records, edges: Ints, cleared: Floats
) -> tuple[Records, Ints, Floats]:
    kept = np.flatnonzero(np.append(cleared >= 0, True))
    return fused(clumps, kept), edges[kept], cleared[kept[:-1]]
