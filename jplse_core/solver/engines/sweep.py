"""The sweep: the fastest engine on one noisy channel."""

import numpy as np

from jplse_core.solver.bands import Band
from jplse_core.solver.engines.solution import Solution, solution_from
from jplse_core.solver.kernels import sweep
from jplse_core.solver.kernels.backtrack import LINK
from jplse_core.solver.kernels.common import enlarged
from jplse_core.solver.kernels.labels import LABEL
from jplse_core.solver.monitor import SLICE, Monitor

_LEAST_ZIGZAG = 0.25  # with less, the rows are faster
_UPDATES_PER_CLUMP = 300  # of labels
_HEAD_START = 0.05  # of the whole allowance
_FREE_UPDATES = 30_000  # so that a small band of any kind need not wait for the rows to compile
_MOST_LABELS = 1 << 16


def solve_by_sweep(band: Band, monitor: Monitor) -> Solution | None:
    """Gives up once the label updates are no longer on course for their allowance."""
    if not band.is_plain:
        return None
    clumps, room = band.clumps, min(_MOST_LABELS, 64 * band.clumps.size)
    slabs, labels = np.empty((2, room), sweep.SLAB), np.empty((2, room), LABEL)
    links, state = np.empty(3 * clumps.size, LINK), np.zeros(1, sweep.SWEEP)[0]
    state["lightest"] = band.lightest
    sweep.begin(state, slabs, labels, links, band.low, band.high)
    whole = _UPDATES_PER_CLUMP * clumps.size if band.zigzag >= _LEAST_ZIGZAG else 0
    while state["done"] < clumps.size:
        monitor.report(state["done"] / clumps.size)
        allowance = _FREE_UPDATES + whole * (monitor.share_done + _HEAD_START)
        work, linked = int(min(allowance - state["work"], SLICE)), int(state["links"])
        if work <= 0:
            return None
        links = enlarged(links, linked, linked + work + room)
        if not sweep.advance(state, clumps, slabs, labels, links, state["work"] + work):
            return None
    return solution_from(links[: state["links"]], band)
