"""Finds the points at each end of a plateau at which some channel has not settled."""

from collections.abc import Sequence

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices
from jplse_core.preparation.noise import CHANCE_SDS, MAD_TO_SD, resolution

SHORTEST = 4  # points; a shorter plateau has no middle to judge its ends by
# Each point adds its distance in SD, less an allowance, to the evidence for trimming up to it. On
# the way to the neighbour's level one point counts from 4.5 SD, and a run of them from 1.5 SD.
TOWARDS, AWAY = CHANCE_SDS / 2, 2 * CHANCE_SDS
LOUDEST = 10.0  # a cap in SD, so that a spike well inside does not take the end with it
LAGGING_PARTS, LAGGING_POINTS = 12, 6  # another channel may lag by a twelfth, or 6 points if more
SHORTEST_WITH_SHELF = 48  # points, which leave it six
SHELF_SHARE = 1 / 8  # of the step after it, that a shelf may rise; a slope rises a third or more
_ENOUGH = 1000  # points give a median to within 4% of an SD


def unsettled_ends(
    channels: Sequence[Floats], edges: Indices, is_blank: Flags
) -> tuple[Indices, Indices, Flags]:
    """How many points to trim at each start and each end, and where that was not enough.

    The first channel is the fitted one. A sample keeps at least its middle half, and a blank its
    lowest quarter.
    """
    lengths, values = np.diff(edges), np.array(channels)
    trims, is_capped = np.zeros((2, lengths.size), np.intp), np.zeros(lengths.size, bool)
    counts = np.array([resolution(y) for y in channels])[:, None, None]
    present = np.isfinite(values[0])
    sums, sizes = (
        np.add.reduceat(one, edges[:-1]) for one in (np.nan_to_num(values[0]), present * 1.0)
    )
    rises = np.sign(np.diff(sums / np.maximum(sizes, 1)))
    outside = np.where(is_blank, 1.0, -1.0)  # the way to a neighbour beyond the ends of the trace
    ways = np.append(outside[0], -rises), np.append(rises, outside[-1])
    shapes = 2 * lengths + is_blank
    for shape in np.unique(shapes[lengths >= SHORTEST]).tolist():
        (length, blank), alike = divmod(shape, 2), np.flatnonzero(shapes == shape)
        points = _filled(values[:, edges[alike, None] + np.arange(length)])
        floor = np.maximum(_sd(np.diff(points)) / np.sqrt(2), counts)
        longest_lag = max(length // LAGGING_PARTS, LAGGING_POINTS)
        ends = (_of_blanks if blank else _of_samples)(points, floor)
        for end, (distances, room) in enumerate(ends):
            way, lag = ways[end][alike, None], length if blank else longest_lag
            runs = _runs(distances * way, room, lag)
            is_short = (runs[0] == room) & (room > SHORTEST) & (not blank)
            if end == 0 and length >= SHORTEST_WITH_SHELF and is_short.any():
                has_shelf, from_shelf = _from_shelf(points, floor)
                runs = np.where(is_short & has_shelf, _runs(from_shelf * way, room, lag), runs)
            trims[end, alike] = runs.max(axis=0)
            is_capped[alike] |= is_short
    return trims[0], trims[1], is_capped


def _of_samples(points: Floats, floor: Floats) -> list[tuple[Floats, Indices]]:
    """For each end: its points' distances from the quarter after them, and how many may go."""
    length = points.shape[-1]
    quarter, found = length // 4, []
    for ordered in (points, points[..., ::-1]):
        near = ordered[..., quarter : quarter + max(quarter, 2)]
        level, further = _median(near), _median(ordered[..., length // 2 : length - quarter])
        # A steady decay is no unsettled end.
        trend = (level - further) * (1.5 - np.arange(quarter) / quarter)
        off = ordered[..., :quarter] - level
        off -= np.clip(off, np.minimum(trend, 0), np.maximum(trend, 0))
        sd = np.maximum(_sd(near - level), floor)
        found.append((_in_sds(off, sd, level, length), np.full(points.shape[1], quarter)))
    return found


def _from_shelf(points: Floats, floor: Floats) -> tuple[Flags, Floats]:
    """The samples that hold a level early on and then leave it, and their distances from that.

    Such a start has settled. It is the middle that differs, as where the laser meets an inclusion.
    """
    length = points.shape[-1]
    quarter = length // 4
    shelf = points[..., quarter // 2 : quarter]
    level = _median(shelf)
    sd = np.maximum(_sd(shelf - level), floor)
    early, late = (_median(half) for half in np.array_split(shelf[0], 2, axis=-1))
    step = np.abs(_median(points[0, :, quarter : 2 * quarter]) - level[0])
    is_flat = np.maximum(np.abs(late - early), sd[0]) < SHELF_SHARE * step
    return is_flat[:, 0], _in_sds(points[..., :quarter] - level, sd, level, length)


def _of_blanks(points: Floats, floor: Floats) -> list[tuple[Floats, Indices]]:
    """The same, with distances from the lowest quarter, wherever that is."""
    length = points.shape[-1]
    width = max(length // 4, SHORTEST - 1)
    sums = np.cumsum(np.pad(points[0], ((0, 0), (1, 0))), axis=-1)
    first = np.argmin(sums[:, width:] - sums[:, :-width], axis=-1)
    lowest = np.take_along_axis(points, (first[:, None] + np.arange(width))[None], axis=-1)
    # The lowest stretch is low partly by chance, by about two of its standard errors.
    level = _median(lowest) + 2 * floor / np.sqrt(width)
    distances = _in_sds(points - level, floor, level, length)
    return [(distances, first), (distances[..., ::-1], length - width - first)]


def _in_sds(off: Floats, sd: Floats, level: Floats, length: int) -> Floats:
    sd = sd * (1 + SHORTEST / length)  # from few points, it is itself uncertain
    rounding = 1e-12 * np.abs(level) + np.finfo(float).tiny
    limit = LOUDEST * np.maximum(sd, rounding)
    return np.asarray(np.clip(off, -limit, limit) / np.maximum(sd, rounding))


def _runs(towards: Floats, room: Indices, lag: int) -> Indices:
    """For each channel and plateau, the number of points that the evidence says to trim."""
    # Only the fitted channel can take long to arrive. If another is short of its level for longer
    # than `lag`, the sample is zoned, and its zones are the analyst's to choose.
    far_in = towards[1:, :, lag:]
    np.minimum(far_in, 0, out=far_in)
    evidence = np.cumsum(np.maximum(towards - TOWARDS, -towards - AWAY), axis=-1)
    evidence[:, np.arange(towards.shape[-1]) >= room[:, None]] = 0
    return np.where(evidence.max(axis=-1) > CHANCE_SDS, evidence.argmax(axis=-1) + 1, 0)


def _median(points: Floats) -> Floats:
    few = points[..., :: 1 + points.shape[-1] // _ENOUGH]
    return np.asarray(np.median(few, axis=-1, keepdims=True))


def _sd(departures: Floats) -> Floats:
    return MAD_TO_SD * _median(np.abs(departures))


def _filled(points: Floats) -> Floats:
    """A missing point says nothing, so it stands at its plateau's middle value."""
    is_missing = ~np.isfinite(points)
    if not is_missing.any():
        return points
    ordered = np.sort(np.where(is_missing, np.inf, points), axis=-1)
    middle = np.take_along_axis(ordered, (~is_missing).sum(axis=-1, keepdims=True) // 2, axis=-1)
    return np.where(is_missing, np.where(np.isfinite(middle), middle, 0.0), points)
