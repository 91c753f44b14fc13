"""Tells the real steps of a fit from the cuts that it makes in slopes, noise and round spikes."""

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.fits import Fit
from jplse_core.lazy import cached_property
from jplse_core.preparation import noise

BRIEF = 1 / 5  # of the usual length, or less


class StepCounter:
    """Judges the jumps in fits of one signal, in a time that grows only with their number."""

    def __init__(self, values: Floats) -> None:
        self._values = values = values.reshape(len(values), -1)
        self._sums = _running(values - values.mean(axis=0))
        self._sums_of_sums = np.cumsum(self._sums, axis=0)

    def count(self, fit: Fit) -> int:
        """The sharp jumps, and one for each flight of stairs up or down that has none."""
        if fit.jumps.size == 0:
            return 0
        edges, heights = _without_stairs(fit.edges, _heights(fit))
        kept = np.flatnonzero(~self._borders_spike(edges, heights))
        turns = _dot(heights[kept[1:]], heights[kept[:-1]]) < 0
        flights = np.cumsum(np.append(False, turns))[: kept.size]
        sharp = np.bincount(flights, self._is_sharp(edges)[kept])
        return int(np.maximum(sharp, 1).sum())

    @cached_property
    def _wildest(self) -> Floats:
        return np.array([noise.largest_spikes(channel)[1] for channel in self._values.T])

    def _borders_spike(self, edges: Indices, heights: Floats) -> Flags:
        """Whether each jump leads to or from one point that the noise could have thrown there."""
        # A segment at an end has one neighbour, which stands for both.
        into, out_of = np.vstack((-heights[:1], heights)), np.vstack((heights, -heights[-1:]))
        is_spike = (np.diff(edges) == 1) & (_dot(into, out_of) < 0)
        if is_spike.any():
            sizes = np.maximum(np.abs(into), np.abs(out_of))
            is_spike &= _dot(sizes, sizes) < np.sum(self._wildest**2)
        return np.asarray(is_spike[:-1] | is_spike[1:])

    def _is_sharp(self, edges: Indices) -> Flags:
        """Whether a step fits better than a line, as far to both sides as the shorter segment."""
        lengths, at = np.diff(edges), edges[1:-1]
        reach = np.minimum(lengths[:-1], lengths[1:])
        low, high, sums = at - reach, at + reach, self._sums
        step = sums[high] - 2 * sums[at] + sums[low]
        # Σ (i - centre)·y over the stretch, by parts.
        inner = self._sums_of_sums[high - 1] - self._sums_of_sums[low]
        line = (reach[:, None] - 0.5) * (sums[high] + sums[low]) - inner
        # Across two points they are the same, and rounding must not decide.
        step_wins = _dot(step, step) * (4.0 * reach**2 - 1) / 12 > _dot(line, line)
        return np.asarray((reach > 1) & step_wins)


def _without_stairs(edges: Indices, heights: Floats) -> tuple[Indices, Floats]:
    """A step with a washout or a slow response comes as brief stairs. They count as one jump."""
    lengths = np.diff(edges)
    is_stair = _dot(heights[1:], heights[:-1]) > 0
    is_stair &= lengths[1:-1] < BRIEF * lengths.mean()
    firsts = np.flatnonzero(np.append(True, ~is_stair))
    sizes = np.sqrt(_dot(heights, heights))
    places = np.add.reduceat(sizes * edges[1:-1], firsts) / np.add.reduceat(sizes, firsts)
    inner = np.round(places).astype(np.intp)
    return np.concatenate(([0], inner, edges[-1:])), np.add.reduceat(heights, firsts)


def _heights(fit: Fit) -> Floats:
    return np.diff(fit.means.reshape(len(fit.means), -1), axis=0)


def _dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", one, other))


def _running(terms: Floats) -> Floats:
    return np.concatenate((np.zeros((1, *terms.shape[1:])), np.cumsum(terms, axis=0)))
