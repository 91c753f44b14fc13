"""Cuts a long signal and its scale space down to what a browser can draw in a frame."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jplse_core import Fit, ScaleSpace
from jplse_core.arrays import Floats, Indices
from jplse_core.solver.inputs import by_channel

MAX_POINTS = 5000
COLUMNS, FEWEST_COLUMNS = 1400, 100  # the channels of a joint fit share them
# Enough for the whole scale space of 100,000 noisy points.
MAX_TILES = 250_000
MAX_SEGMENTS = 50_000


class Viewport(NamedTuple):
    """The points `start` up to `stop`."""

    start: int
    stop: int

    @classmethod
    def around(cls, x: Floats, low: float, high: float) -> "Viewport":
        """The points from `low` to `high` and one more each side, so that lines leave the plot."""
        start = int(np.searchsorted(x, low, "left")) - 1
        stop = int(np.searchsorted(x, high, "right")) + 1
        return cls(min(max(start, 0), len(x) - 1), min(stop, len(x)))


def edge_positions(x: Floats, edges: NDArray[np.integer]) -> Floats:
    """Where segments meet: midway between two points, and half a step past the outer ones."""
    n = len(x)
    before, after = x[np.maximum(edges - 1, 0)], x[np.minimum(edges, n - 1)]
    positions: Floats = before + (after - before) / 2
    first, last = (x[1] - x[0], x[-1] - x[-2]) if x[-1] > x[0] else (1.0, 1.0)
    positions[edges == 0] -= first / 2
    positions[edges == n] += last / 2
    return positions


def extremes(x: Floats, y: Floats, limit: int) -> Indices:
    """Every index if there are at most `limit`, else the lowest and highest in each column of x."""
    if len(y) <= limit:
        return np.arange(len(y))
    # The outer points may lie far outside the viewport, and must not stretch the columns.
    y = by_channel(y)
    columns = max(COLUMNS // y.shape[1], FEWEST_COLUMNS)
    inner = np.searchsorted(x, np.linspace(x[1], x[-2], columns + 1)[1:-1])
    cuts = np.unique(np.concatenate(([0, 1], inner, [len(y) - 1, len(y)])))
    kept = []
    for start, stop in zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True):
        column = y[start:stop]
        kept += [start + column.argmin(axis=0), start + column.argmax(axis=0)]
    return np.unique(np.array(kept, dtype=np.intp))


def cut_tiling(
    space: ScaleSpace, x: Floats, viewport: Viewport, limit: int = MAX_TILES
) -> tuple[float, dict[str, NDArray[Any]]]:
    """The coarsest tiles over `viewport`, and the γ down to which they give every fit there.

    The tiles are sorted by position. They index two short tables, `edge` and `gammas`, that hold
    only what they use; for a whole scale space, `gammas` is all of `space.gammas`.
    """
    tiles, fits, floor = space.tiles, len(space), space.floor / space.total_weight
    limit = min(limit, limit * 4 // space.values[0].size)  # each channel has its own means
    chosen = np.flatnonzero((tiles.start < viewport.stop) & (tiles.stop > viewport.start))
    if len(chosen) > limit:
        fits = int(tiles.birth[chosen[limit]])
        floor = float(space.gammas[fits - 1])
        chosen = chosen[:limit][tiles.birth[chosen[:limit]] < fits]
    chosen = chosen[np.argsort(tiles.start[chosen], kind="stable")]
    edges, first, last = _renumber(tiles.start[chosen], tiles.stop[chosen])
    fit_numbers, birth, death = _renumber(
        tiles.birth[chosen], np.minimum(tiles.death[chosen], fits)
    )
    return floor, {
        "gammas": space.gammas[fit_numbers[1:-1] - 1],
        "counts": space.segment_counts[fit_numbers[:-1]],
        "edge": edges,
        "edgeX": edge_positions(x, edges),
        "first": first,
        "last": last,
        "birth": birth,
        "death": death,
        "mean": tiles.mean[chosen],
    }


def cut_fit(fit: Fit, x: Floats, viewport: Viewport) -> tuple[bool, dict[str, NDArray[Any]]]:
    """The segments of `fit` over `viewport`, and whether only their extremes were kept."""
    edges = np.asarray(fit.edges)
    first = int(np.searchsorted(edges, viewport.start, "right")) - 1
    last = int(np.searchsorted(edges, viewport.stop, "left"))
    kept = first + extremes(x[edges[first:last]], fit.means[first:last], MAX_SEGMENTS)
    start, stop = edges[kept], edges[kept + 1]
    return len(kept) < last - first, {
        "start": start,
        "stop": stop,
        "left": edge_positions(x, start),
        "right": edge_positions(x, stop),
        "mean": fit.means[kept],
    }


def _renumber(
    lows: NDArray[np.integer], highs: NDArray[np.integer]
) -> tuple[Indices, Indices, Indices]:
    """The distinct numbers in two arrays, and each array as indices into them."""
    used = np.zeros(int(highs.max()) + 1, dtype=bool)
    used[lows] = used[highs] = True
    rank = np.cumsum(used) - 1
    return np.flatnonzero(used), rank[lows], rank[highs]
