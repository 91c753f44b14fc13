"""The core's speed and memory, beside its peers: python -m benchmarks.core [PART ...]

Parts: peers, models, sizes, smooth, general, single, memory, compile. It exits non-zero if a peer
finds a better fit than ours.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import jplse_core as jp
from jplse_core.solver.run import coarse_space, warm_up

from . import peers
from .families import NOISY, SMOOTH, channels, family

SIZES = (128, 512, 2048, 10_000, 100_000, 1_000_000)
PATIENCE = 1.0  # seconds; a solver that takes longer is run once
LONGEST_RUN = 15.0  # a solver gets no longer signal if its growth so far points beyond this
MILLION = 1_000_000
PLOT = Path(__file__).parents[1] / "docs" / "images" / "performance.svg"


@dataclass(frozen=True)
class Model:
    """What is fitted."""

    name: str = "blocks"
    channels: int = 1
    min_size: int = 1

    def __str__(self) -> str:
        return f"{self.name}, channels {self.channels}, min_size {self.min_size}"

    @property
    def options(self) -> dict[str, int]:
        return {"min_size": self.min_size} if self.min_size > 1 else {}

    def signal(self, n: int) -> peers.Signal:
        return channels(self.name, n, self.channels) if self.channels > 1 else family(self.name, n)

    def penalty(self, n: int) -> float:
        """Schwarz's, for noise of unit variance."""
        return (self.channels + 1) * np.log(n)


def timed(work: Callable[[], Any], runs: int = 3) -> tuple[float, Any]:
    """The best of a few runs, or of one if it is slow, and the result."""
    best = np.inf
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - began)
        if best > PATIENCE:
            break
    return best, result


def has_our_cost(penalty: float, ours: jp.Fit, y: peers.Signal, fits: list[peers.Jumps]) -> bool:
    """Whether the best of a peer's fits is optimal. Costs are compared, since fits can tie."""
    nearest = sorted(fits, key=lambda jumps: abs(len(jumps) - ours.jumps.size))[:3]
    theirs = min(peers.rss_of(y, jumps) + penalty * len(jumps) for jumps in nearest)
    ratio = theirs / (ours.rss + penalty * ours.jumps.size)
    if ratio < 1 - 1e-7:
        raise SystemExit(f"At penalty {penalty}, a peer's fit costs {ratio} of ours.")
    return ratio < 1 + 1e-7


def space_agrees(model: Model, y: peers.Signal, fits: list[peers.Jumps]) -> bool:
    space = jp.scale_space(y, **model.options)
    chosen = np.unique(np.geomspace(1, len(space) - 1, 12).astype(int)) - 1
    return min(has_our_cost(space.penalties[k], space[k], y, fits) for k in chosen)


def fit_agrees(model: Model, y: peers.Signal, jumps: peers.Jumps) -> bool:
    penalty = model.penalty(len(y))
    return has_our_cost(penalty, jp.fit(y, penalty=penalty, **model.options), y, [jumps])


def forecast(seconds: dict[int, float], n: int, least_power: float) -> float:
    """The time for n points, if it goes on growing as it did between the last two sizes."""
    sizes, times = np.log(list(seconds.items())[-2:]).T
    power = max(least_power, np.ptp(times) / (np.ptp(sizes) or 1))
    return np.exp(times[-1] + power * (np.log(n) - sizes[-1]))


def curve(label: str, model: Model, solve: Callable, agrees: Callable | None) -> dict[int, float]:
    """Seconds at growing sizes, for as long as the solver keeps up."""
    solve(model.signal(SIZES[0]), **model.options)
    seconds = {}
    print(f"{label:32}", end="")
    for n in SIZES:
        if seconds and forecast(seconds, n, least_power=2 if agrees else 1) > LONGEST_RUN:
            break
        y = model.signal(n)
        seconds[n], answer = timed(partial(solve, y, **model.options))
        verdict = "" if agrees is None or agrees(model, y, answer) else " (not optimal)"
        print(f"  {n}: {seconds[n]:.2g} s{verdict}", end="", flush=True)
    print()
    return seconds


def race(model: Model, spaces: dict, fits: dict) -> list[dict[str, dict[int, float]]]:
    """The curves of jplse and of its peers: first for all fits, then for one."""

    def at_usual_penalty(solve: Callable) -> Callable:
        return lambda y, **options: solve(y, penalty=model.penalty(len(y)), **options)

    print(model)
    whole = {"jplse": curve("jplse, all fits", model, jp.scale_space, None)}
    for name, solve in peers.installed(spaces).items():
        whole[name] = curve(f"{name}, all fits", model, solve, space_agrees)
    single = {"jplse": curve("jplse, one fit", model, at_usual_penalty(jp.fit), None)}
    for name, solve in peers.installed(fits).items():
        single[name] = curve(f"{name}, one fit", model, at_usual_penalty(solve), fit_agrees)
    return [whole, single]


def against_peers() -> None:
    curves = race(Model(), peers.WHOLE_SPACE, peers.ONE_FIT)
    if peers.installed({"matplotlib for the plot": plot}):
        plot(*curves)


def models_against_peers() -> None:
    for model in Model(channels=10), Model(min_size=5):
        race(model, peers.GENERAL_SPACE, peers.GENERAL_FIT)


def plot(*groups: dict[str, dict[int, float]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="points", ylabel="seconds")
    others = iter(["#e69f00", "#cc79a7", "#009e73", "#d55e00", "#777777"])
    for group, what, style in zip(groups, ("all fits", "one fit"), ("o-", ":"), strict=True):
        for name, seconds in group.items():
            look = {"color": "#0072b2", "lw": 2.6} if name == "jplse" else {"color": next(others)}
            axes.plot(
                *zip(*seconds.items(), strict=True), style, ms=4, label=f"{name}, {what}", **look
            )
    axes.set_title("Exact fits of noisy Blocks", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "jplse"}):
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})


def sizes() -> None:
    print("family       100,000   1,000,000  ratio   fits      space.at, up to 10,000 segments")
    for name in (*NOISY, "chromatogram"):
        small, _ = timed(partial(jp.scale_space, family(name, MILLION // 10)))
        large, space = timed(partial(jp.scale_space, family(name, MILLION)), runs=2)
        penalty = space.penalties[np.searchsorted(space.segment_counts, 10_000) - 1]
        lookup, _ = timed(partial(space.at, penalty=penalty))
        print(
            f"{name:12} {small:5.3f} s   {large:5.2f} s    {large / small:4.1f}   {len(space):7,}"
            f"   {lookup * 1000:.1f} ms"
        )


def smooth() -> None:
    """The worst cases. CROPS checks the answers, at a size that it can reach."""
    for name in SMOOTH:
        y = family(name, 2048)
        plain, fits = timed(partial(peers.crops_over_fpop, y))
        if not space_agrees(Model(), y, fits):
            raise SystemExit(f"On {name}, CROPS disagrees.")
        print(f"{name:12}  CROPS, 2048: {plain:.2g} s", end="")
        for n in 2048, 10_000, 30_000:
            seconds, space = timed(partial(jp.scale_space, family(name, n)))
            print(f"  {n}: {seconds:.2g} s", end="")
        print(f", with {len(space):,} fits and {len(space.tiles):,} tiles")


def general() -> None:
    """Down to the noise means down to the penalty at which pure noise has its first jumps."""
    for model, n in (
        (Model("blocks", 30), 10_000),
        (Model("noise", 30), 10_000),
        (Model("blocks", 10), 100_000),
        (Model("noise", 10), 100_000),
        (Model("blocks", 1, 5), 100_000),
        (Model("blocks", 1, 1000), 100_000),
        (Model("sine", 1, 5), 10_000),
        (Model("alternating", 1, 2), 10_000),
    ):
        y = model.signal(n)
        whole, space = timed(partial(jp.scale_space, y, **model.options))
        print(f"{model!s:38} {n:9,}: {len(space):7,} fits in {whole:.2g} s", end="")
        if model.name in NOISY:
            noise_level = model.channels + 2 * np.log(n)
            coarse, _ = timed(partial(coarse_space, y, None, noise_level, **model.options))
            print(f", down to the noise in {coarse:.2g} s", end="")
        print()


def single_fits() -> None:
    penalty = Model().penalty(MILLION)
    for peer, solve in peers.installed({"skchange FPOP": peers.skchange_fpop}).items():
        for name in NOISY:
            y = family(name, MILLION)
            ours, _ = timed(partial(jp.fit, y, penalty=penalty))
            theirs, _ = timed(partial(solve, y, penalty))
            print(
                f"{name:8} one fit in {ours * 1000:.0f} ms, {theirs / ours:.2f}x as fast as {peer}"
            )
    seconds, _ = timed(partial(jp.fit, family("sine", MILLION), penalty=10))
    print(f"noiseless sine: one fit in {seconds:.2f} s")


def memory() -> None:
    """Each signal in a fresh process, whose resident memory is sampled from outside."""
    plain = [(Model(name), MILLION) for name in (*NOISY, "chromatogram")]
    for model, n in *plain, (Model("noise", 30), 10_000), (Model("blocks", 10), 100_000):
        child = multiprocessing.get_context("spawn").Process(target=_solve, args=(model, n))
        child.start()
        peak, watched = 0, psutil.Process(child.pid)
        while child.is_alive():
            peak = max(peak, watched.memory_info().rss)
            child.join(0.002)
        print(f"{model!s:38} {n:9,}: the process peaks at {peak / 1e6:.0f} MB")


def _solve(model: Model, n: int) -> None:
    jp.scale_space(model.signal(n), **model.options)


def compiling() -> None:
    """Fresh processes that share one new cache, so that the second compiles only the rest."""
    with tempfile.TemporaryDirectory() as folder:
        for what, everything in ("one noisy channel", False), ("the other engines", True):
            code = f"import jplse_core.solver.run as run; run.warm_up(everything={everything})"
            command, cache = [sys.executable, "-c", code], {"NUMBA_CACHE_DIR": folder}
            seconds, _ = timed(partial(subprocess.check_call, command, env=os.environ | cache), 1)
            print(f"compiling for {what}: {seconds:.1f} s")


PARTS = {
    "peers": against_peers,
    "models": models_against_peers,
    "sizes": sizes,
    "smooth": smooth,
    "general": general,
    "single": single_fits,
    "memory": memory,
    "compile": compiling,
}

if __name__ == "__main__":
    warm_up()
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
