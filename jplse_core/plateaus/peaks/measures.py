"""The table of peaks, in raw units, as docs/reference.md defines it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.plateaus.peaks.centroids import is_centroided
from jplse_core.plateaus.peaks.finding import between_gaps
from jplse_core.plateaus.peaks.lifetimes import gamma_ranges
from jplse_core.plateaus.statistics import quotient
from jplse_core.plateaus.table import ResultTable, x_column
from jplse_core.plateaus.windows import Windows
from jplse_core.preparation.noise import CHANCE_SDS, noise_sd
from jplse_core.preparation.trace import Trace
from jplse_core.space import ScaleSpace

OVERLAP = 0.1  # of its height: a peak that ends higher than this shares area with its neighbour
NOISE_POINTS = 100  # of baseline on each side give the noise to within 5%


class _Shape(NamedTuple):
    x: float
    height: float
    area: float
    centroid: float
    width: float
    apex: int  # this and the next two count from the peak's first point
    top_start: int
    top_stop: int


def peak_table(trace: Trace, windows: Windows, space: ScaleSpace) -> ResultTable:
    """A row for each plateau that has the role of a sample, and some points."""
    x, y, is_list = trace.x, trace.raw, is_centroided(trace.signal)
    starts, stops = np.searchsorted(trace.kept, (windows.starts, windows.stops))
    chosen = np.flatnonzero((windows.roles == "sample") & (starts < stops))
    starts, stops = starts[chosen], stops[chosen]
    if is_list:
        under, noises = np.zeros((chosen.size, 2)), np.full(chosen.size, np.nan)
        shapes = [_stick(x[a:b], y[a:b]) for a, b in zip(starts, stops, strict=True)]
    else:
        under, noises = _baselines(x, y, starts, stops), _noises(x, y, starts, stops)
        shapes = [_profile(x, y, *one) for one in zip(starts, stops, under, strict=True)]
    at, height, area, centroid, width, *places = np.array(shapes).reshape(-1, len(_Shape._fields)).T
    apex, top_start, top_stop = (starts + place.astype(np.intp) for place in places)
    high, low = np.full((2, chosen.size), np.nan)
    if not is_list:
        high, low = gamma_ranges(space, apex, height, (top_start, top_stop))
    ends = np.maximum(y[starts] - under[:, 0], y[stops - 1] - under[:, 1])
    overlaps = ends > OVERLAP * height + np.nan_to_num(CHANCE_SDS * noises)
    is_weak = (height < CHANCE_SDS * noises) | (area <= 0) | (np.abs(centroid - at) > 2 * width)
    first, last = trace.kept[starts], trace.kept[stops - 1]
    signal = trace.signal

    return {
        "peak": np.arange(1, chosen.size + 1),
        "name": windows.names[chosen],
        "channel": np.full(chosen.size, signal.name, dtype=object),
        "x": x_column(signal, trace.kept[apex], at - x[apex]),
        "height": height,
        "area": area,
        "centroid": x_column(signal, trace.kept[apex], centroid - x[apex]),
        "width": width,
        "start_x": x_column(signal, first),
        "end_x": x_column(signal, last),
        "first_row": signal.rows[first],
        "last_row": signal.rows[last],
        "baseline_start": under[:, 0],
        "baseline_end": under[:, 1],
        "signal_to_noise": quotient(height, noises),
        "gamma_high": high,
        "gamma_low": low,
        "doubt": np.where(
            overlaps & (not is_list), "overlaps", np.where(is_weak, "weak", "")
        ).astype(object),
        "manual": windows.manual[chosen],
        "plateau": chosen + 1,
    }


def _stick(x: Floats, y: Floats) -> _Shape:
    """A centroid as it stands; or the sum of several, if they were merged."""
    centre = float(np.average(x, weights=np.abs(y) + np.finfo(float).tiny)) if x.size > 1 else x[0]
    return _Shape(x[y.argmax()], y.sum(), np.nan, centre, np.nan, int(y.argmax()), 0, y.size)


def _profile(every_x: Floats, every_y: Floats, start: int, stop: int, under: Floats) -> _Shape:
    x = every_x[start:stop]
    net = every_y[start:stop] - np.interp(x, x[[0, -1]], under)
    # The trapezoids reach halfway to a touching neighbour, so that no area is lost between two.
    steps = np.diff(every_x[np.clip(np.arange(start - 1, stop + 1), 0, every_x.size - 1)])
    steps[[0, -1]] = np.minimum(steps[[0, -1]], steps[[min(1, net.size), -2]])
    areas = net * (steps[1:] + steps[:-1]) / 2
    # A running mean as wide as a third of the top keeps one high point from being the apex.
    reach = int(np.count_nonzero(net > net.max() / 2)) // 6
    smooth = np.convolve(net, np.ones(2 * reach + 1) / (2 * reach + 1), "same")
    apex = int(smooth.argmax())
    at, height = _vertex(x, net, apex, max(2 * reach, 1))
    left, right = (_half_way(x[apex::way], smooth[apex::way], height / 2) for way in (-1, 1))
    top = np.searchsorted(
        x, (x[0] if np.isnan(left) else left, x[-1] if np.isnan(right) else right)
    )
    area = float(areas.sum())
    centroid = float(np.clip(at + np.sum(areas * (x - at)) / area, x[0], x[-1])) if area > 0 else at
    return _Shape(at, height, area, centroid, right - left, apex, *top)


def _vertex(x: Floats, net: Floats, apex: int, reach: int) -> tuple[float, float]:
    """The top of a parabola through the points round the apex; or the apex, if that has none."""
    near = slice(max(apex - reach, 0), apex + reach + 1)
    offsets = x[near] - x[apex]
    if np.unique(offsets).size >= 3:
        unit = np.abs(offsets).max()
        bend, slope, level = np.polyfit(offsets / unit, net[near], 2)
        if bend < 0 and offsets[0] <= (shift := -slope / (2 * bend)) * unit <= offsets[-1]:
            return x[apex] + shift * unit, level + slope * shift / 2
    return x[apex], net[apex]


def _half_way(x: Floats, falling: Floats, level: float) -> float:
    """Where a flank first comes down to `level`; NaN if it never does."""
    i = int(np.argmax(falling <= level))
    return float(np.interp(level, falling[[i, i - 1]], x[[i, i - 1]])) if i else np.nan


def _baselines(x: Floats, y: Floats, starts: Indices, stops: Indices) -> Floats:
    """The baseline at each peak's first and last point.

    Peaks that touch share a line between the ground on both sides, unless a valley dips under it.
    """
    under = np.empty((starts.size, 2))
    before, after = np.append(0, stops[:-1]), np.append(starts[1:], y.size)
    firsts = np.flatnonzero(np.append(True, starts[1:] > stops[:-1]))[: starts.size]
    for first, stop in pairwise([*firsts.tolist(), starts.size]):
        start, end = starts[first], stops[stop - 1]
        # The ground is as much baseline as half the outer peak is long, with that peak's own end.
        left = max(before[first], start - (stops[first] - start) // 2), start + 1
        right = end - 1, min(after[stop - 1], end + (end - starts[stop - 1]) // 2)
        left, right = between_gaps(x, start, *left), between_gaps(x, end - 1, *right)
        valleys = ((cut - 1, cut + 1) for cut in starts[first + 1 : stop])
        anchors = [(x[a:b].mean(), y[a:b].mean()) for a, b in (left, *valleys, right)]
        ends = np.column_stack((x[starts[first:stop]], x[stops[first:stop] - 1]))
        under[first:stop] = np.interp(ends, *np.transpose(_lower_hull(anchors)))
    return under


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    hull: list[tuple[float, float]] = []
    for x, y in points:
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return hull


def _noises(x: Floats, y: Floats, starts: Indices, stops: Indices) -> Floats:
    """The scatter about a line of the nearest baseline on each side; the quieter side counts."""
    inside = np.zeros(y.size + 1, np.intp)
    np.add.at(inside, starts, 1)
    np.add.at(inside, stops, -1)
    free, fallback = np.flatnonzero(np.cumsum(inside)[:-1] == 0), noise_sd(y)
    noises = []
    for place in np.searchsorted(free, starts).tolist():
        sides = free[max(place - NOISE_POINTS, 0) : place], free[place : place + NOISE_POINTS]
        scatters = [_scatter(x[side], y[side]) for side in sides if side.size >= NOISE_POINTS / 5]
        noises.append(min(filter(None, scatters), default=fallback))
    return np.array(noises)


def _scatter(x: Floats, y: Floats) -> float:
    offsets, departures = x - x.mean(), y - y.mean()
    slope = offsets @ departures / (offsets @ offsets or 1.0)
    return float(np.std(departures - slope * offsets, ddof=2))
