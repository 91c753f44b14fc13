"""The range of γ over which each peak is one local maximum of the fit."""

import numpy as np

from jplse_core.arrays import Floats, Indices, Ints
from jplse_core.space import ScaleSpace


def gamma_ranges(
    space: ScaleSpace, apexes: Indices, heights: Floats, tops: tuple[Indices, Indices]
) -> tuple[Floats, Floats]:
    """The γ under which each peak first appears, and that under which its top parts in two.

    `apexes` ascend, and `tops` has each peak's points at half height or more, as start and stop.
    A segment that holds several apexes counts for the tallest. What is not known is NaN.
    """
    tiles, never = space.tiles, len(space)
    as_peak, as_valley = _first_extremes(space)
    born, parted = np.full((2, apexes.size), never)
    candidates = np.flatnonzero(as_peak < never)
    low, high = (np.searchsorted(apexes, ends[candidates]) for ends in (tiles.start, tiles.stop))
    for i in np.flatnonzero(high - low > 1).tolist():
        low[i] += heights[low[i] : high[i]].argmax()
    np.minimum.at(born, low[high > low], as_peak[candidates[high > low]])

    candidates = np.flatnonzero(as_valley < never)
    owners = np.searchsorted(tops[0], tiles.start[candidates]) - 1
    is_inside = (owners >= 0) & (tiles.stop[candidates] < np.append(tops[1], 0)[owners])
    np.minimum.at(parted, owners[is_inside], as_valley[candidates[is_inside]])

    gammas = np.concatenate(([np.inf], space.gammas[: never - 1], [np.nan]))
    lowest = np.where((parted == never) & (space.floor == 0), 0.0, gammas[parted])
    return gammas[born], lowest


def _first_extremes(space: ScaleSpace) -> tuple[Indices, Indices]:
    """For each tile, the first fit in which it is above both neighbours, and below both."""
    tiles, never = space.tiles, len(space)
    before, after = _Neighbours(tiles.stop, tiles.birth), _Neighbours(tiles.start, tiles.birth)
    own, fits = np.arange(len(tiles)), tiles.birth
    left, right = before.at(tiles.start, fits), after.at(tiles.stop, fits)
    far_left, far_right = before.at(tiles.start[left], fits), after.at(tiles.stop[right], fits)
    means = np.append(tiles.mean, np.nan)  # for -1, the neighbour that an end lacks
    as_peak, as_valley = np.full((2, len(tiles)), never)
    # A tile becomes an extreme only at its own birth or at that of a neighbour.
    for one, middle, other in ((far_left, left, own), (left, own, right), (own, right, far_right)):
        for firsts, sign in ((as_peak, 1), (as_valley, -1)):
            holds = (
                np.minimum(
                    sign * (means[middle] - means[one]), sign * (means[middle] - means[other])
                )
                > 0
            )
            np.minimum.at(firsts, middle[holds], fits[holds])
    return as_peak, as_valley


class _Neighbours:
    """Finds the tile of a given fit that has its start, or its stop, at a given edge."""

    def __init__(self, edges: Ints, births: Ints) -> None:
        self._edges, self._order = edges, np.argsort(edges, kind="stable")  # births ascend already
        self._keys = self._key(edges, births)[self._order]

    def at(self, edges: Ints, fits: Ints) -> Indices:
        found = self._order[np.searchsorted(self._keys, self._key(edges, fits), side="right") - 1]
        return np.where(self._edges[found] == edges, found, -1)

    @staticmethod
    def _key(edges: Ints, fits: Ints) -> Indices:
        return np.asarray((edges.astype(np.int64) << 32) + fits)
