"""The best fit for one penalty, without the scale space."""

import threading
from dataclasses import replace

import numpy as np

from jplse_core.arrays import Ints
from jplse_core.solver.bands import SMALLEST_PENALTY, Band, clumps_of
from jplse_core.solver.engines.crops import by_fpop
from jplse_core.solver.engines.rows import solve_by_rows
from jplse_core.solver.engines.solution import Split
from jplse_core.solver.inputs import Inputs
from jplse_core.solver.kernels.common import MARGIN, TOLERANCE
from jplse_core.solver.monitor import Monitor
from jplse_core.solver.planning import finest_gain

_LARGEST_PENALTY = 1e290  # above any accepted signal's sum of squares


def best_edges(inputs: Inputs, penalty: float) -> Ints:
    """Where fits tie, these are the fewest. Kernels return every few ms, so Ctrl-C works."""
    clumps, edges = clumps_of(inputs)
    if penalty < SMALLEST_PENALTY and inputs.min_size == 1:
        return edges
    if penalty > _LARGEST_PENALTY or clumps.size == 1:
        return edges[[0, -1]]
    band = Band(penalty, penalty, clumps, edges, inputs.lightest, inputs.min_size)
    monitor = Monitor(threading.Event())
    return edges[by_fpop(band, penalty, monitor) if band.is_plain else _by_rows(band, monitor)]


def _by_rows(band: Band, monitor: Monitor) -> Ints:
    """The edges of the fit at the band's low end, as indices of clumps."""
    low = max(band.low, SMALLEST_PENALTY) * (1 + TOLERANCE / 2)
    # Just wider than rounding, so that a critical value at the low end is recognised as one.
    band = replace(band, low=low, high=low + MARGIN * (low + finest_gain(band.clumps)))
    while isinstance(answer := solve_by_rows(band, monitor), Split):
        _, band = band.halves(answer.middle)
    tiles, penalties = answer
    is_finest = (penalties[tiles["death"]] == band.low) & (penalties[tiles["birth"]] > band.low)
    return np.append(np.int32(0), np.sort(tiles["stop"][is_finest]))
