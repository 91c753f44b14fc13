"""CROPS (Haynes et al., 2017): one solve after another, where two known fits' costs cross.

It is the engine for a periodic signal, whose bands hold few fits but countless ties.
"""

import numpy as np

from jplse_core.arrays import Ints
from jplse_core.solver.bands import Band, fused
from jplse_core.solver.engines.solution import Solution
from jplse_core.solver.kernels import fpop
from jplse_core.solver.kernels.clumps import segment_rss
from jplse_core.solver.kernels.common import TOLERANCE, Records
from jplse_core.solver.kernels.labels import LABEL
from jplse_core.solver.monitor import SLICE, Monitor
from jplse_core.solver.tiling import tiles_of

_LEAST_ZIGZAG = 0.6  # with less, the rows are as fast
_MOST_FITS = 8


def solve_by_crops(band: Band, monitor: Monitor) -> Solution | None:
    """Gives up on a band that does not zigzag, or that proves to hold many fits."""
    if not band.is_plain or band.zigzag < _LEAST_ZIGZAG:
        return None
    found, pending = ([by_fpop(band, end, monitor)] for end in (band.high, band.low))
    penalties = [band.high]
    while pending and pending[-1].size > found[-1].size:
        coarse, fine = found[-1], pending[-1]
        if len(found) + len(pending) > _MOST_FITS:
            return None
        penalty = min(max(_crossing(band.clumps, coarse, fine), band.low), penalties[-1])
        between = by_fpop(band, penalty, monitor) if fine.size > coarse.size + 1 else fine
        if coarse.size < between.size < fine.size:
            pending.append(between)
        else:
            found.append(pending.pop())
            penalties.append(penalty)
    tiles = np.concatenate([tiles_of(edges, rung) for rung, edges in enumerate(found)])
    return Solution(tiles, np.array([*penalties, band.low]))


def by_fpop(band: Band, penalty: float, monitor: Monitor) -> Ints:
    """The best fit's edges, as indices of the band's clumps. Where fits tie, it has the fewest."""
    clumps, nudged = band.clumps, penalty * (1 + TOLERANCE / 2)
    state, naps = np.zeros(1, fpop.FPOP)[0], np.zeros(fpop.MOST_NAPS, fpop.NAP)
    labels, sleepers = np.empty((2, clumps.size + 1), LABEL)
    starts, edges = np.empty((2, clumps.size + 1), np.int32)
    state["lightest"] = band.lightest
    fpop.begin(state, labels)
    while state["done"] < clumps.size:
        monitor.report(monitor.share_done)
        fpop.advance(state, clumps, nudged, labels, sleepers, naps, starts, state["work"] + SLICE)
    return edges[fpop.trace(starts, edges) :]


def _crossing(clumps: Records, coarse: Ints, fine: Ints) -> float:
    """The penalty at which the fits with these edges cost the same."""
    # Fusing what neither fit cuts takes out the scatter they share, which could drown the rest.
    edges = np.union1d(coarse, fine).astype(np.intp)
    parts = fused(clumps, edges)
    more, less = (segment_rss(parts, np.searchsorted(edges, fit)) for fit in (coarse, fine))
    return (more - less) / (fine.size - coarse.size)
