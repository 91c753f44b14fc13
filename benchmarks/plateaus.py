"""How often the default table is right on simulated runs, and how often its errors cover.

Run with `python -m benchmarks.plateaus [DRAWS]`.
"""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.suggestions import Rng, blocks, correlated
from jplse_core import Signal, scale_space
from jplse_core.arrays import Floats
from jplse_core.plateaus.analysis import Analysis, Method, analyse
from jplse_core.plateaus.proposal import propose
from jplse_core.plateaus.settings import Edit, FitChoice, TableSettings
from jplse_core.preparation.trace import prepare
from jplse_core.readers import Account, Signals
from jplse_core.readers.collection import Entry


class Simulated(NamedTuple):
    counts: Floats
    samples: list[tuple[int, int]]  # the points at which each is fed in


def analysis_of(channels: dict[str, Floats], method: Method) -> Analysis:
    signals = [Signal(name, np.arange(y.size, dtype=float), y) for name, y in channels.items()]
    entries = [Entry(one.name, one.y.size, lambda one=one: one, family=0) for one in signals]
    return analyse(Signals(entries, Account("simulated")), "simulated", method)


def measured(rng: Rng, feeds: list[tuple[Floats, bool]], washout: float) -> Simulated:
    """What a detector counts if it is fed these stretches, of which the flagged are samples."""
    source = np.concatenate([feed for feed, _ in feeds])
    edges = np.cumsum([0, *(feed.size for feed, _ in feeds)]).tolist()
    response = np.exp(-np.arange(200) / washout)
    flicker = np.exp(rng.uniform(0.01, 0.06) * correlated(rng, source.size, rng.uniform(0, 0.7)))
    arriving = np.convolve(source * flicker, response / response.sum())[: source.size]
    counts = rng.poisson(10 ** rng.uniform(-1, 2) + arriving).astype(float)
    return Simulated(counts, [(edges[i], edges[i + 1]) for i, one in enumerate(feeds) if one[1]])


def laser_run(rng: Rng, spots: int, *, decay: float = 2, pulses: bool = False) -> Simulated:
    length, washout = int(rng.integers(30, 200)), rng.uniform(0.3, 2.5)
    gap = np.zeros(int(15 * washout + rng.integers(15, 100))), False
    feeds = [gap]
    for height in 10 ** rng.uniform(3.5, 6, spots):
        if pulses:
            feeds += [(np.full(rng.integers(2, 4), height), False), gap]
        feeds += [(height * rng.uniform(1, decay) ** -np.linspace(0, 1, length), True), gap]
    return measured(rng, feeds[: len(feeds) - (spots == 1 and rng.random() < 0.5)], washout)


def two_sizes(rng: Rng) -> Simulated:
    long = [(np.full(400, 1e6), True), (np.zeros(200), False)] * int(rng.integers(2, 6))
    short = [(np.full(rng.integers(10, 40), 1e5), True), (np.zeros(30), False)] * 40
    feeds = long + short if rng.random() < 0.5 else short + long
    return measured(rng, [(np.zeros(100), False), *feeds], 0.5)


def ladder(rng: Rng) -> Simulated:
    rungs = 1000 * np.cumprod(rng.uniform(1.8, 3, rng.integers(3, 8)))
    rungs = [rungs, rungs[::-1], rng.permutation(rungs)][rng.integers(3)]
    blank, length = (np.zeros(100), False), rng.integers(50, 200)
    return measured(
        rng, [blank, *((np.full(length, h), True) for h in rungs), blank], rng.uniform(0.3, 3)
    )


FAMILIES: dict[str, Callable[[Rng], Simulated]] = {
    "One spot": lambda rng: laser_run(rng, 1),
    "One spot that decays up to 30-fold": lambda rng: laser_run(rng, 1, decay=30),
    "Ten spots over 2.5 decades": lambda rng: laser_run(rng, 10),
    "The same, decaying up to 30-fold": lambda rng: laser_run(rng, 10, decay=30),
    "The same, with cleaning pulses": lambda rng: laser_run(rng, 10, pulses=True),
    "Forty short spots and a few long": two_sizes,
    "A ladder of standards in any order": ladder,
}


def is_right(run: Simulated, analysis: Analysis) -> bool:
    """Each sample has one window, well within it, and no blank holds a point of a sample."""
    windows = analysis.windows
    found, blanks = (
        list(zip(windows.starts[has], windows.stops[has], strict=True))
        for has in (windows.roles == "sample", windows.roles == "blank")
    )

    def overlap(one: tuple[int, int], other: tuple[int, int]) -> int:
        return min(one[1], other[1]) - max(one[0], other[0])

    return (
        len(found) == len(run.samples)
        and all(
            overlap(own, fed) >= max(0.8 * (own[1] - own[0]), (fed[1] - fed[0]) / 3)
            for own, fed in zip(found, run.samples, strict=True)
        )
        and bool(blanks)
        and all(overlap(blank, fed) <= 0 for blank in blanks for fed in run.samples)
    )


def hit_rates(seeds: range) -> None:
    print(f"{'run':40}all right  wrong, with a doubt  wrong, silently")
    for name, draw in FAMILIES.items():
        outcomes = []
        for seed in seeds:
            run = draw(np.random.default_rng(seed))
            analysis = analysis_of({"Si29": run.counts}, Method())
            outcomes.append(0 if is_right(run, analysis) else 2 - any(analysis.windows.doubts))
        shares = np.bincount(outcomes, minlength=3) / len(seeds)
        print(f"{name:40}{shares[0]:9.0%}{shares[1]:21.0%}{shares[2]:17.0%}")


def coverage(lag_one: float, points: int, count: int, white: float = 0) -> dict[str, float]:
    """The share of `count` samples whose true value is within 1.96 of each error."""
    rng, on = np.random.default_rng(0), np.tile(np.repeat([0.0, 1.0], points), count + 1)[:-points]

    def noise() -> Floats:
        return correlated(rng, on.size, lag_one) + white * rng.normal(size=on.size)

    source = 100 * on * (1 + 0.02 * noise())
    edits = []
    for place in range(2 * count + 1):
        ends = place * points, (place + 1) * points - 1
        edits += [Edit("plateau", *ends), Edit("role", *ends, ("blank", "sample")[place % 2])]
    settings = TableSettings(0, 0, ratio_to="b", edits=tuple(edits))
    method = Method(transform="none", choice=FitChoice(segments=1), settings=settings)
    channels = {"a": 10 + source / 2 + noise(), "b": 10 + source + noise()}
    table = analysis_of(channels, method).plateaus
    rows = (table["role"] == "sample") & (table["channel"] == "a")
    return {
        error: float(np.mean(np.abs(table[value][rows] - truth) <= 1.96 * table[error][rows]))
        for value, truth, plain in (
            ("mean", 60, "se"),
            ("net", 50, "net_se"),
            ("ratio", 0.5, "ratio_se"),
        )
        for error in (plain, f"{plain}_adjusted")
    }


def cost() -> None:
    y = 100 + blocks(1_000_000) + np.random.default_rng(0).normal(size=1_000_000)
    signal, clock = Signal("y", np.arange(y.size, dtype=float), y), [time.perf_counter()]
    trace = prepare(signal, spikes=True)
    clock.append(time.perf_counter())
    space = scale_space(trace.values)
    clock.append(time.perf_counter())
    propose(trace, space.suggest(), [signal], TableSettings())
    before, solver, after = np.diff([*clock, time.perf_counter()])
    print(f"\nAt a million points, the default adds {(before + after) / solver:.0%} to the solver.")


if __name__ == "__main__":
    hit_rates(range(1000, 1000 + (int(sys.argv[1]) if len(sys.argv) > 1 else 200)))
    print("\nAR(1)  white  points  covered by: se, adjusted; net_se, adjusted; ratio_se, adjusted")
    for lag_one, white, points in (
        (0, 0, 100),
        (0.5, 0, 30),
        (0.5, 0, 100),
        (0.9, 0, 100),
        (0.9, 1, 100),
    ):
        shares = coverage(lag_one, points, 2000, white).values()
        print(f"{lag_one:5}{white:7}{points:8}", *(f"{share:6.0%}" for share in shares))
    cost()
