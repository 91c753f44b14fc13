"""Finds the fit that has as many samples as the analyst has names."""

from dataclasses import replace

import numpy as np

from jplse_core.plateaus.analysis import Analysis
from jplse_core.selection.ranges import typical_gamma
from jplse_core.solver.monitor import check_wanted

MOST_TRIED = 80  # fits, the nearest first
MOST_POINTS = 4_000_000  # over all that are tried, so that the answer comes soon


def gamma_for_samples(analysis: Analysis, wanted: int) -> float | None:
    """The γ of the nearest fit that gives `wanted` samples, with today's settings and edits."""
    space = analysis.space
    counts = space.segment_counts
    distances = np.abs(np.log(counts / len(analysis.fit.means)))
    possible = np.flatnonzero(counts >= wanted)
    room = min(MOST_TRIED, max(MOST_POINTS // analysis.trace.signal.y.size, 4))
    for index in possible[np.argsort(distances[possible], kind="stable")][:room].tolist():
        check_wanted(analysis.cancel)
        # A few channels tell quickly whether it is worth trying them all.
        tried = replace(analysis, fit=space[index], channels=analysis.channels[:3])
        if _samples_in(tried) == wanted == _samples_in(replace(analysis, fit=space[index])):
            return typical_gamma(space, index)
    return None


def _samples_in(analysis: Analysis) -> int:
    return int(np.count_nonzero(analysis.windows.roles == "sample"))
