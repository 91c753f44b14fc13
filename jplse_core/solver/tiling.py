"""Joining the bands' tiles into one canonical tiling."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Ints
from jplse_core.solver.kernels.common import Records, enlarged
from jplse_core.solver.kernels.tiles import TILE, add_tiles, rank_penalties, sort_by_birth


@dataclass(frozen=True)
class Layer:
    """The fits of one band, coarsest first."""

    tops: Floats  # the penalty below which each fit is optimal
    segment_counts: Ints
    tiles: Records  # over points and this layer's fits, sorted by birth
    floor: float


def tiles_of(edges: Ints, rung: int) -> Records:
    """The segments between these edges, from one rung down to the next."""
    tiles = np.empty(edges.size - 1, TILE)
    tiles["start"], tiles["stop"] = edges[:-1], edges[1:]
    tiles["birth"], tiles["death"] = rung, rung + 1
    return tiles


def layer_of(tiles: Records, penalties: Floats, edges: Ints) -> Layer:
    """Put an engine's solution in order. Fits that only rounding gave any room drop out."""
    ranks, distinct = np.empty(penalties.size, np.int32), np.empty(penalties.size)
    count = rank_penalties(penalties, np.argsort(penalties), ranks, distinct)
    counts, slots = np.zeros((2, count), np.int32)
    ordered = np.empty(tiles.size, TILE)
    kept = sort_by_birth(tiles, ranks, edges, counts, slots, ordered)
    return Layer(distinct[: count - 1], counts[:-1], ordered[:kept], float(penalties.min()))


class Tiling:
    """A scale space that grows downwards from the mean, one layer at a time."""

    def __init__(self, points: int) -> None:
        self.floor = np.inf
        self.fits = self.segments = 1  # the second counts the finest fit's
        self._penalties: list[Floats] = [np.empty(0)]
        self._segment_counts: list[Ints] = [np.ones(1, np.int32)]
        self._tiles, self._open_tiles = np.empty(3 * points, TILE), np.full(points, -1, np.int32)
        self._tiles[0], self._open_tiles[0], self.tile_count = (0, points, 0, 1), 0, 1

    def add(self, layer: Layer) -> None:
        """Add the next finer layer."""
        # A fit with no more segments than the one above is that same fit, or ties with it
        # throughout. Either way the one above takes its place.
        most = np.maximum.accumulate(np.append(np.int32(self.segments), layer.segment_counts))
        is_new = most[1:] > most[:-1]
        numbers = np.cumsum(np.append(np.int32(self.fits), is_new), dtype=np.int32)
        count = self.tile_count
        self._tiles = enlarged(self._tiles, count, count + layer.tiles.size)
        self.tile_count = add_tiles(layer.tiles, numbers, self._tiles, count, self._open_tiles)
        self._penalties.append(layer.tops[is_new])
        self._segment_counts.append(layer.segment_counts[is_new])
        self.floor, self.fits, self.segments = layer.floor, int(numbers[-1]), int(most[-1])

    def end_in_the_data(self, edges: Ints) -> None:
        """Add the data itself, whose runs have these edges, if its critical values underflowed."""
        if self.segments < edges.size - 1:
            tiles = tiles_of(edges, 0)
            self.add(Layer(np.array([self.floor]), np.array([tiles.size], np.int32), tiles, 0.0))

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """A copy of the space so far, for `ScaleSpace.from_arrays`."""
        tiles = self._tiles[: self.tile_count]
        return {
            "penalties": np.concatenate(self._penalties),
            "segment_counts": np.concatenate(self._segment_counts),
            "floor": np.array(self.floor),
            **{name: tiles[name].copy() for name in ("start", "stop", "birth", "death")},
        }
