"""The best fit for one penalty, without the scale space."""

import threading

import numpy as np

from jplse_core.arrays import Ints
from jplse_core.solver.bands import SMALLEST_PENALTY, Band, clumps_of, finest_gain
from jplse_core.solver.engines.rows import solve_by_rows
from jplse_core.solver.inputs import Inputs
from jplse_core.solver.kernels import fpop
from jplse_core.solver.kernels.common import MARGIN, TOLERANCE, Records
from jplse_core.solver.kernels.labels import LABEL
from jplse_core.solver.monitor import SLICE, Monitor

_LARGEST_PENALTY = 1e290  # above any accepted signal's sum of squares


def best_edges(inputs: Inputs, penalty: float) -> Ints:
    """Where fits tie, these are the fewest. Kernels return every few ms, so Ctrl-C works."""
    clumps, edges = clumps_of(inputs)
    if penalty < SMALLEST_PENALTY and inputs.min_size == 1:
        return edges
    if penalty > _LARGEST_PENALTY or clumps.size == 1:
        return edges[[0, -1]]
    nudged = max(penalty, SMALLEST_PENALTY) * (1 + TOLERANCE / 2)
    if inputs.is_plain:
        return edges[by_fpop(clumps, inputs.lightest, nudged)]
    # A band that is just wider than rounding, so that a critical value at its low end is known.
    high = nudged + MARGIN * (nudged + finest_gain(clumps))
    return edges[_by_rows(Band(nudged, high, clumps, edges, inputs.lightest, inputs.min_size))]


def by_fpop(clumps: Records, lightest: float, penalty: float) -> Ints:
    """The best fit's edges, as indices of clumps of one channel."""
    state, naps = np.zeros(1, fpop.FPOP)[0], np.zeros(fpop.MOST_NAPS, fpop.NAP)
    labels, sleepers = np.empty((2, clumps.size + 1), LABEL)
    starts, edges = np.empty((2, clumps.size + 1), np.int32)
    state["lightest"] = lightest
    fpop.begin(state, labels)
    while state["done"] < clumps.size:
        fpop.advance(state, clumps, penalty, labels, sleepers, naps, starts, state["work"] + SLICE)
    return edges[fpop.trace(starts, edges) :]


def _by_rows(band: Band) -> Ints:
    """The edges of the fit at the band's low end, as indices of clumps."""
    while not (solution := solve_by_rows(band, Monitor(threading.Event()))):
        _, band = band.halves()
    tiles, penalties = solution
    is_finest = (penalties[tiles["death"]] == band.low) & (penalties[tiles["birth"]] > band.low)
    return np.append(np.int32(0), np.sort(tiles["stop"][is_finest]))
