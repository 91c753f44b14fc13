"""Tells the real steps of a fit from the cuts that it makes in slopes and round spikes."""

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Flags, Floats
from jplse_core.fits import Fit
from jplse_core.preparation import noise


class StepCounter:
    """Counts the steps in fits of one signal."""

    def __init__(self, values: Floats) -> None:
        self._sums = np.concatenate(([0.0], np.cumsum(values - values.mean())))
        self._sums_of_sums = np.cumsum(self._sums)
        self._wildest = noise.wildest_spike(values)

    def count(self, fit: Fit) -> int:
        """The sharp jumps, and one for each flight of stairs up or down that has none."""
        if fit.jumps.size == 0:
            return 0
        edges, heights = np.asarray(fit.edges), np.diff(fit.means)
        kept = np.flatnonzero(~self._borders_spike(edges, heights))
        signs = np.sign(heights[kept])
        flights = np.cumsum(np.diff(signs, prepend=signs[:1]) != 0)
        sharp = np.bincount(flights, self._is_sharp(edges)[kept])
        return int(np.maximum(sharp, 1).sum())

    def _borders_spike(self, edges: NDArray[np.intp], heights: Floats) -> Flags:
        """Whether each jump leads to or from one point that the noise could have thrown there."""
        # A segment at an end has one neighbour, which stands for both.
        into, out_of = np.append(-heights[0], heights), np.append(heights, -heights[-1])
        is_spike = (np.diff(edges) == 1) & (np.sign(into) != np.sign(out_of))
        is_spike &= np.maximum(np.abs(into), np.abs(out_of)) < self._wildest
        return np.asarray(is_spike[:-1] | is_spike[1:])

    def _is_sharp(self, edges: NDArray[np.intp]) -> Flags:
        """Whether a step fits better than a line, as far to both sides as the shorter segment."""
        lengths, at = np.diff(edges), edges[1:-1]
        reach = np.minimum(lengths[:-1], lengths[1:])
        low, high, sums = at - reach, at + reach, self._sums
        step = sums[high] - 2 * sums[at] + sums[low]
        # Σ (i - centre)·y over the window, by parts.
        inner = self._sums_of_sums[high - 1] - self._sums_of_sums[low]
        line = (reach - 0.5) * (sums[high] + sums[low]) - inner
        # Across two points they are the same, and rounding must not decide.
        return np.asarray(
            (reach > 1) & (np.abs(step) * np.sqrt((4.0 * reach**2 - 1) / 12) > np.abs(line))
        )
