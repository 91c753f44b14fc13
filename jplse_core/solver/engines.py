"""The two ways to find all the fits in a band, and the choice between them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.bands import Band, fused
from jplse_core.solver.kernels import fpop, sweep
from jplse_core.solver.kernels.backtrack import HIGH, LOW, STRAND, backtrack
from jplse_core.solver.kernels.clumps import segment_rss
from jplse_core.solver.kernels.common import TOLERANCE, Records, enlarged
from jplse_core.solver.kernels.labels import LABEL
from jplse_core.solver.kernels.tiles import TILE, add_fit
from jplse_core.solver.monitor import Cancelled, Monitor

_USUAL_LABELS = 150  # per clump, beyond which a sweep pauses to see what CROPS would cost
_MOST_LABELS = 1 << 16
_SLICE = 400_000  # label updates, a few milliseconds, between looks at the monitor

Solution = tuple[Records, Floats]
"""Tiles over a band's clumps, and the penalties that their births and deaths index."""


def solve_band(band: Band, monitor: Monitor) -> Solution:
    """Sweep the band, unless CROPS is cheaper. Only counts decide, so runs are repeatable."""
    sweeper = _Sweep(band, monitor)
    if sweeper.run(_USUAL_LABELS * band.clumps.size):
        return sweeper.solution()
    fitter = Fitter(band.clumps, band.lightest, monitor)
    coarse, fine = fitter.candidate(band.high), fitter.candidate(band.low)
    # CROPS takes up to two solves for each count of segments between the band's ends. But its
    # first step may show that there is no fit between them, as on a periodic signal.
    most_work = (fine.edges.size - coarse.edges.size) * fitter.work
    fits = fits_between(fitter, coarse, fine)
    first = list(islice(fits, 1))
    more_to_find = first and first[0][1] is not fine
    if more_to_find and sweeper.run(most_work // 2):
        return sweeper.solution()
    del sweeper
    return _crops(band, coarse, fine, chain(first, fits), monitor)


class _Sweep:
    """A sweep over one band that can pause."""

    def __init__(self, band: Band, monitor: Monitor) -> None:
        self._band, self._monitor = band, monitor
        room = min(_MOST_LABELS, 64 * band.clumps.size)
        self._slabs, self._labels = np.empty((2, room), sweep.SLAB), np.empty((2, room), LABEL)
        self._links = np.empty(3 * band.clumps.size, sweep.LINK)
        self._state = np.zeros(1, sweep.SWEEP)[0]
        self._state["lightest"], self._has_room = band.lightest, True
        sweep.begin(self._state, self._slabs, self._labels, self._links, band.low, band.high)

    def run(self, allowance: int) -> bool:
        """Go on while the label updates stay on course for the allowance. True if finished."""
        state, clumps = self._state, self._band.clumps
        while self._has_room and state["done"] < clumps.size:
            self._monitor.check()
            self._monitor.share_done = state["done"] / clumps.size
            limit = int(allowance * (self._monitor.share_done + 0.05))
            if state["work"] >= limit:
                return False
            work = min(limit - int(state["work"]), _SLICE)
            linked = int(state["links"])
            self._links = enlarged(self._links, linked, linked + work + self._labels.shape[1])
            self._has_room = sweep.advance(
                state, clumps, self._slabs, self._labels, self._links, state["work"] + work
            )
        return self._has_room

    def solution(self) -> Solution:
        links = self._links[: self._state["links"]]
        strands, penalties = np.empty((2, links.size + 2), STRAND), np.empty(links.size + 2)
        penalties[HIGH], penalties[LOW] = self._band.high, self._band.low
        tiles, tile_count = np.empty(0, TILE), links.size
        while tile_count > tiles.size:  # twice, in the rare case of more tiles than links
            tiles = np.empty(tile_count, TILE)
            tile_count, penalty_count = backtrack(links, strands, tiles, penalties)
        return tiles[:tile_count], penalties[:penalty_count]


@dataclass(frozen=True)
class Candidate:
    """A fit of clumps, as CROPS needs it."""

    penalty: float  # one at which it is optimal
    edges: Ints


class Fitter:
    """Finds the best fit of some clumps for one penalty after another."""

    def __init__(self, clumps: Records, lightest: float, monitor: Monitor) -> None:
        self._clumps, self._monitor = clumps, monitor
        self._state, self._naps = np.zeros(1, fpop.FPOP)[0], np.zeros(fpop.MOST_NAPS, fpop.NAP)
        self._labels, self._sleepers = np.empty((2, clumps.size + 1), LABEL)
        self._starts, self._edges = np.empty((2, clumps.size + 1), np.int32)
        self._state["lightest"] = lightest
        self.work = 0  # label updates so far

    def edges(self, penalty: float) -> Ints:
        """The best fit's edges, as indices of clumps. Where fits tie, it has the fewest."""
        state, clumps, nudged = self._state, self._clumps, penalty * (1 + TOLERANCE / 2)
        buffers = self._labels, self._sleepers, self._naps, self._starts
        fpop.begin(state, self._labels)
        while state["done"] < clumps.size:
            self._monitor.check()
            fpop.advance(state, clumps, nudged, *buffers, state["work"] + _SLICE)
        self.work += int(state["work"])
        return self._edges[fpop.trace(self._starts, self._edges) :].copy()

    def candidate(self, penalty: float) -> Candidate:
        return Candidate(penalty, self.edges(penalty))

    def crossing(self, coarse: Ints, fine: Ints) -> float:
        """The penalty at which the fits with these edges cost the same."""
        # Fusing what neither fit cuts takes out the scatter they share, which could drown the rest.
        edges = np.flatnonzero(np.bincount(np.concatenate((coarse, fine))))
        pieces = fused(self._clumps, edges)
        more, less = (segment_rss(pieces, np.searchsorted(edges, fit)) for fit in (coarse, fine))
        return (more - less) / (fine.size - coarse.size)


def _crops(
    band: Band,
    coarse: Candidate,
    fine: Candidate,
    fits: Iterable[tuple[float, Candidate]],
    monitor: Monitor,
) -> Solution:
    """Tiles from the fits that CROPS finds. If it is stopped early, from the coarse ones."""
    fewest, most = coarse.edges.size, fine.edges.size
    tiles, open_tiles = np.empty(fewest, TILE), np.full(band.clumps.size, -1, np.int32)
    count = add_fit(coarse.edges, 0, tiles, 0, open_tiles)
    penalties = [band.high]
    with suppress(Cancelled):
        for critical, found in fits:
            if count > monitor.most_tiles:
                break
            coarse, tiles = found, enlarged(tiles, count, count + found.edges.size)
            count = add_fit(found.edges, len(penalties), tiles, count, open_tiles)
            penalties.append(min(max(critical, band.low), penalties[-1]))
            monitor.segments_gained = found.edges.size - fewest
            monitor.share_done = monitor.segments_gained / (most - fewest)
    floor = band.low if coarse.edges.size >= most else min(coarse.penalty, penalties[-1])
    return tiles[:count], np.array([*penalties, floor])


def fits_between(
    fitter: Fitter, coarse: Candidate, fine: Candidate
) -> Iterator[tuple[float, Candidate]]:
    """Each fit after `coarse` down to `fine`, with the critical value above it.

    Solves where two fits' costs cross, until no new fit turns up (Haynes et al., 2017).
    """
    pending = [fine] if fine.edges.size > coarse.edges.size else []
    while pending:
        fine = pending[-1]
        penalty = fitter.crossing(coarse.edges, fine.edges)
        if fine.edges.size > coarse.edges.size + 1:
            between = fitter.candidate(penalty)
            if coarse.edges.size < between.edges.size < fine.edges.size:
                pending.append(between)
                continue
        coarse = pending.pop()
        yield penalty, coarse
