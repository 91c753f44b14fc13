"""Cutting the penalty axis into bands, each with only the gaps that can still hold a jump."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from jplse_core.arrays import Flags, Floats, Ints
from jplse_core.solver.bands import SMALLEST_PENALTY, Band, fused, weights_or_ones
from jplse_core.solver.inputs import Inputs, by_channel
from jplse_core.solver.kernels.ceilings import CLOSED, close_gaps
from jplse_core.solver.kernels.common import Records
from jplse_core.solver.kernels.segments import means_and_rss

_SURVIVING_SHARE = 0.6  # of its gaps, at which a band ends
_NEARLY_ALL = 0.9  # with this share of its gaps open, the next band takes the same clumps
_WIDEST_BAND = 6  # high / low, if the gaps do not close
_RUNG = 2 ** (1 / 5)  # irrational, so that a band seldom ends on a critical value
_OPEN_BAND = 20 * _RUNG  # high / low, where no gaps can be closed
_LEAST_SHARE_OF_FITS = 1 / 32  # that a band is widened to hold
_FEW_CLUMPS = 100  # are solved sooner than they are cut into more bands
_PILOT_GAPS = 256
_CLUMPS_SCANNED_PER_TASK = 500_000
_SHORTEST_REACH, _LONGEST_REACH = 32, 128

RunAll = Callable[[Callable[[int], None], Iterable[int]], None]
"""Calls a task on each of some numbers, perhaps in parallel, and waits for all."""


def plan_bands(
    inputs: Inputs, clumps: Records, edges: Ints, run_all: RunAll, down_to: float = 0.0
) -> list[Band]:
    """Bands that hold all the critical values above `down_to`, from the finest to the coarsest."""
    values, weights = by_channel(inputs.values), weights_or_ones(inputs.values, inputs.weights)
    top = 1.01 * means_and_rss(values, weights, edges[[0, -1]])[1]
    if inputs.is_plain:
        return _closing_bands(values[:, 0], clumps, edges, top, run_all, down_to) if top else []
    low, ladder = max(down_to, SMALLEST_PENALTY), [top]
    last_rung = max(low, finest_gain(clumps)) if clumps.size > _FEW_CLUMPS else top
    while ladder[-1] / _OPEN_BAND > last_rung:
        ladder.append(ladder[-1] / _OPEN_BAND)
    return [
        Band(*ends, clumps, edges, inputs.lightest, inputs.min_size)
        for ends in pairwise([low, *reversed(ladder)])
        if low < top
    ]


def _closing_bands(
    values: Floats, clumps: Records, edges: Ints, top: float, run_all: RunAll, down_to: float
) -> list[Band]:
    """The bands of plain inputs, in which gaps close as the penalty grows."""
    bands: list[Band] = []
    cleared, points = np.zeros(clumps.size), clumps.size
    lightest = float(clumps["weight"].min())
    cleared[0] = np.inf  # the signal's start
    low, start = max(_gains(clumps).min() / 8, SMALLEST_PENALTY), finest_gain(clumps)
    while clumps.size > 1 and low < top:
        if clumps.size <= _FEW_CLUMPS and low >= down_to:
            return [*bands, Band(low, top, clumps, edges, lightest)]
        reach = min(int(_SHORTEST_REACH * np.sqrt(points / clumps.size)), _LONGEST_REACH)
        high, open_share = down_to, 0.0
        if low >= down_to:
            high, open_share = _band_end(clumps, cleared, max(low, start), reach)
            high = high if open_share < _NEARLY_ALL else _widened(clumps, low, high)
            bands.append(Band(low, high, clumps, edges, lightest))
        if open_share < _NEARLY_ALL:  # on a smooth curve, the search would close nothing
            _close_all_gaps(clumps, cleared, high, reach, run_all)
        else:
            cleared[1:][_in_a_tail(values, edges, float(clumps["weight"].sum()), high)] = CLOSED
        if (cleared < 0).any():
            clumps, edges, cleared = _without_closed_gaps(clumps, edges, cleared)
        low = high
    return bands


def finest_gain(clumps: Records) -> float:
    """A penalty that is on the scale of neighbours' differences, but closes few gaps."""
    gains = _gains(clumps)
    gains = gains[gains > 0]
    pilot = np.sort(gains[:: 1 + gains.size // _PILOT_GAPS])
    return float(pilot[pilot.size // 3] / 2.1) if pilot.size else SMALLEST_PENALTY


def _gains(clumps: Records) -> Floats:
    """For each gap, between once and twice what a jump gains on its own two clumps."""
    gains: Floats = np.square(by_channel(clumps["step"])[1:]).sum(axis=1)
    gains *= np.minimum(clumps["weight"][1:], clumps["weight"][:-1])
    return gains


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


def _widened(clumps: Records, low: float, high: float) -> float:
    """A higher end for a band that would hold few of the fits.

    The tail of a noiseless peak spans hundreds of decades, and each band must cross all clumps.
    """
    pilot = np.cbrt(_gains(clumps)[:: 1 + clumps.size // _PILOT_GAPS])

    def jumping_share(penalty: float) -> float:  # roughly, of the gaps, on a smooth curve
        return float(np.minimum(pilot / np.cbrt(penalty), 1.0).mean())

    least = max(jumping_share(low) - _LEAST_SHARE_OF_FITS, jumping_share(low) * _SURVIVING_SHARE)
    while jumping_share(high * _WIDEST_BAND) > least:
        high *= _WIDEST_BAND
    return high


def _in_a_tail(values: Floats, edges: Ints, weight: float, penalty: float) -> Flags:
    """The gaps so near the signal's least or greatest value that no jump there gains the penalty.

    A jump's midpoint lies between its two points, so its half height is at most their distance
    from those extremes. The search for a witness cannot see that far.
    """
    before, after = values[edges[1:-1] - 1], values[edges[1:-1]]
    below = np.maximum(before, after) - values.min()
    above = values.max() - np.minimum(before, after)
    flags: Flags = np.minimum(below, above) < np.sqrt(penalty) / np.sqrt(2 * weight)
    return flags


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
