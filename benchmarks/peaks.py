"""Peaks of seeded simulations, beside `scipy.signal.find_peaks`: python -m benchmarks.peaks

The rival is given the true noise, and gets the better of the prominences 4, 5, … 12 SD for each
kind of signal. Its areas are over a running median, out to a valley or to 1% of the prominence.
"""

from collections import deque
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import find_peaks, peak_widths

from jplse_core import Signal
from jplse_core.arrays import Floats
from jplse_core.plateaus.analysis import Analysis, Method, first_fit
from jplse_core.plateaus.table import ResultTable
from jplse_core.preparation.trace import prepare
from jplse_core.solver.run import stages

POINTS, PEAKS, SEEDS = 4000, 12, range(100, 140)
PROMINENCES = range(4, 13)


class Simulation(NamedTuple):
    x: Floats
    y: Floats
    sd: float
    centres: Floats
    widths: Floats
    areas: Floats


Found = tuple[Floats, Floats]  # positions and areas


def simulate(kind: str, seed: int) -> Simulation:
    """Gaussian peaks from 4 to 10,000 times the noise, with an SD of 3 to 12 points."""
    rng = np.random.default_rng(seed)
    x = np.arange(POINTS, dtype=float)
    if kind == "uneven x":
        x = np.cumsum(rng.uniform(0.2, 1.8, POINTS))
    centres = (np.arange(PEAKS) + rng.uniform(0.35, 0.65, PEAKS)) * POINTS / PEAKS
    widths, heights = rng.uniform(3, 12, PEAKS), rng.permutation(np.geomspace(4, 1e4, PEAKS))
    if kind == "neighbours":
        widths[1::2], heights[1::2] = widths[::2], heights[::2] * rng.uniform(0.5, 2, PEAKS // 2)
        centres[1::2] = centres[::2] + 4.5 * widths[::2]
    y = np.sum(heights * np.exp(-0.5 * ((x[:, None] - centres) / widths) ** 2), axis=1)
    noise = rng.normal(size=POINTS)
    if kind == "filtered noise":
        noise = np.convolve(rng.normal(size=POINTS + 3), np.full(4, 0.5), "valid")
    if kind == "counts":  # on a background of 100, in units of its noise
        noise = rng.poisson(100 + 10 * y) / 10 - y
    y += noise
    if kind == "drifting baseline":
        y += 40 * x / POINTS + 15 * np.sin(2 * np.pi * (x / POINTS + rng.uniform()))
    if kind == "runs of zeros":
        y[y < 2] = 0
    return Simulation(x, y, 1.0, centres, widths, heights * widths * np.sqrt(2 * np.pi))


def peaks_of(x: Floats, y: Floats) -> ResultTable:
    trace = prepare(Signal("y", x, y), as_peaks=True)
    (space,) = deque(stages(trace.values), maxlen=1)
    fit = space[first_fit(trace, space).index]
    return Analysis("", Method(), trace, [trace.signal], space, fit, 0.0).peaks


def ours(x: Floats, y: Floats) -> Found:
    peaks = peaks_of(x, y)
    return np.asarray(peaks["x"], float), np.asarray(peaks["area"], float)


def rival(one: Simulation, prominence: float) -> Found:
    tops, _ = find_peaks(one.y, prominence=prominence * one.sd)
    _, _, lefts, rights = peak_widths(one.y, tops, rel_height=0.99)
    valleys = [0, *(a + one.y[a:b].argmin() for a, b in pairwise(tops)), POINTS]
    ground = median_filter(one.y, POINTS // 8)
    areas = []
    for left, right, (before, after) in zip(lefts, rights, pairwise(valleys), strict=False):
        span = slice(max(int(left), before), min(int(right) + 1, after) + 1)
        areas.append(np.trapezoid(one.y[span] - ground[span], one.x[span]))
    return one.x[tops], np.array(areas)


def score(kind: str, find: Callable[[Simulation], Found]) -> tuple[float, float, float]:
    """Recall, false peaks in a signal, and the median error of the areas."""
    errors, false = [], 0
    for seed in SEEDS:
        one = simulate(kind, seed)
        places, areas = find(one)
        false += places.size
        for centre, width, area in zip(one.centres, one.widths, one.areas, strict=True):
            distances = np.abs(places - centre)
            if distances.size and distances.min() < 1.5 * width:
                errors.append(abs(areas[distances.argmin()] / area - 1))
                false -= 1
    return len(errors) / (PEAKS * len(SEEDS)), false / len(SEEDS), float(np.median(errors))


def main() -> None:
    print("| Signal | Recall | Rival | False peaks | Rival | Error of area | Rival |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    kinds = "plain, neighbours, uneven x, drifting baseline, runs of zeros, counts, filtered noise"
    for kind in kinds.split(", "):
        own = score(kind, lambda one: ours(one.x, one.y))
        tried = [score(kind, lambda one, p=p: rival(one, p)) for p in PROMINENCES]  # type: ignore[misc]
        best = max(tried, key=lambda figures: figures[0] * PEAKS - figures[1])
        print(
            f"| {kind.capitalize()} | {own[0]:.1%} | {best[0]:.1%} | {own[1]:.2f} | {best[1]:.2f} "
            f"| {own[2]:.1%} | {best[2]:.1%} |"
        )
    for points in (100, 1000, 4000):
        x = np.arange(points, dtype=float)
        noises = (np.random.default_rng(seed).normal(size=points) for seed in range(200))
        clean = np.mean([ours(x, y)[0].size == 0 for y in noises])
        print(f"No peak in {clean:.1%} of pure noises of {points:,} points.")


if __name__ == "__main__":
    main()
