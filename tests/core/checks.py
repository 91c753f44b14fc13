"""Assertions that several test modules make about scale spaces."""

import numpy as np
import pytest

from tests import naive


def assert_is_tiling(space):
    """Counts and critical values are strictly ordered; tiles fill the plane and are joined."""
    tiles, n = space.tiles, len(space.values)
    assert len(space) == space.penalties.size + 1
    assert (space.penalties > 0).all() and (np.diff(space.penalties) < 0).all()
    assert space.segment_counts[0] == 1 and (np.diff(space.segment_counts) > 0).all()
    assert (tiles.birth < tiles.death).all() and (np.diff(tiles.birth) >= 0).all()
    assert (tiles.stop - tiles.start >= space.min_size).all()

    # Rectangles tile a rectangle exactly if their signed corners cancel, but for its own four.
    corners = [(tiles.start, tiles.birth), (tiles.stop, tiles.death)]
    corners += [(tiles.start, tiles.death), (tiles.stop, tiles.birth)]
    keys = np.concatenate([x * np.int64(len(space) + 1) + k for x, k in corners])
    distinct, which = np.unique(keys, return_inverse=True)
    signs = np.bincount(which, np.repeat([1, 1, -1, -1], len(tiles)))
    left = {
        divmod(key, len(space) + 1): s
        for key, s in zip(distinct[signs != 0], signs[signs != 0], strict=True)
    }
    assert left == {(0, 0): 1, (n, len(space)): 1, (0, len(space)): -1, (n, 0): -1}

    order = np.lexsort((tiles.birth, tiles.stop, tiles.start))
    same_segment = (np.diff(tiles.start[order]) == 0) & (np.diff(tiles.stop[order]) == 0)
    assert not (same_segment & (tiles.death[order][:-1] == tiles.birth[order][1:])).any()

    alive = np.bincount(tiles.birth, minlength=len(space) + 1) - np.bincount(tiles.death)
    assert np.array_equal(np.cumsum(alive)[:-1], space.segment_counts)


def assert_matches_fractions(space, y, weights=None, scale=1.0):
    """The space is that of exact arithmetic on `y`, with costs multiplied by `scale`."""
    penalties, counts, rss = naive.exact_scale_space(y, weights, space.min_size)
    assert space.segment_counts.tolist() == counts
    assert space.penalties == exactly([scale * float(p) for p in penalties])
    assert [fit.rss for fit in space] == exactly([scale * float(r) for r in rss])
    assert space.rss == exactly([scale * float(r) for r in rss])
    assert_is_tiling(space)


def exactly(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)


def excess(fit, edges, y, penalty, weights=None):
    """How much more `fit` costs than the fit with these edges, in penalties."""
    weights = (np.ones(len(y)) if weights is None else weights)[:, None]
    y, lengths = y.reshape(len(y), -1), np.diff(edges)
    centred = y - np.repeat(y[edges[:-1]], lengths, axis=0)
    means = np.add.reduceat(weights * centred, edges[:-1]) / np.add.reduceat(weights, edges[:-1])
    rss = (weights * (centred - np.repeat(means, lengths, axis=0)) ** 2).sum()
    return (fit.rss - rss) / penalty + fit.edges.size - len(edges)


def sampled_penalties(space, count):
    """Penalties inside the ranges of fits that are spread from the coarsest to the finest."""
    chosen = np.unique(np.geomspace(1, space.penalties.size, count).astype(int)) - 1
    return np.sqrt(
        space.penalties[chosen] * np.append(space.penalties, space.penalties[-1] / 2)[chosen + 1]
    )
