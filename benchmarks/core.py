"""The core's speed and memory, beside its peers: python -m benchmarks.core [PART ...]

Parts: peers, sizes, smooth, single, memory. It exits non-zero if any answers disagree.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import jplse_core as jp
from jplse_core.solver.run import warm_up

from . import peers
from .families import NOISY, SMOOTH, family

SIZES = (128, 256, 512, 1024, 2048, 4096, 10_000, 30_000, 100_000, 300_000, 1_000_000)
PATIENCE = 4.0  # seconds; a solver that takes longer gets no larger signal
MILLION = 1_000_000
PLOT = Path(__file__).parents[1] / "docs" / "images" / "performance.svg"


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


def check_same_cost(name: str, penalty: float, ours: float, theirs: float) -> None:
    """Costs are compared rather than jumps, since fits can tie."""
    if not np.isclose(ours, theirs, rtol=1e-7, atol=0):
        raise SystemExit(f"{name} disagrees at penalty {penalty}: cost {theirs}, ours {ours}")


def check_space(name: str, y: peers.Signal, fits: list[peers.Jumps]) -> None:
    """At penalties from coarse to fine, the best of a peer's fits must cost what ours does."""
    space = jp.scale_space(y)
    by_count = {len(jumps): jumps for jumps in fits}
    for k in np.unique(np.geomspace(1, len(space) - 1, 12).astype(int)) - 1:
        penalty, count = space.penalties[k], space.segment_counts[k] - 1
        nearest = sorted(by_count, key=lambda other: abs(other - count))[:3]
        theirs = min(peers.rss_of(y, by_count[other]) + penalty * other for other in nearest)
        check_same_cost(name, penalty, space[k].rss + penalty * count, theirs)


def check_fit(name: str, y: peers.Signal, jumps: peers.Jumps) -> None:
    penalty = usual_penalty(y)
    ours = jp.fit(y, penalty=penalty)
    theirs = peers.rss_of(y, jumps) + penalty * len(jumps)
    check_same_cost(name, penalty, ours.rss + penalty * ours.jumps.size, theirs)


def usual_penalty(y: peers.Signal) -> float:
    return 2 * np.log(y.size)


def curve(name: str, solve: Callable, check: Callable | None = None) -> dict[int, float]:
    """Seconds on noisy Blocks at growing sizes, for as long as the solver keeps up."""
    solve(family("blocks", SIZES[0]))
    seconds = {}
    for n in SIZES:
        y = family("blocks", n)
        seconds[n], answer = timed(partial(solve, y))
        if check:
            check(name, y, answer)
        if seconds[n] > PATIENCE:
            break
    print(f"{name:32}", *(f"{n}: {s:.3g} s" for n, s in seconds.items()), sep="  ")
    return seconds


def against_peers() -> None:
    print("Noisy Blocks")
    whole = {"jplse": curve("jplse, all fits", jp.scale_space)}
    for name, solve in peers.installed(peers.WHOLE_SPACE).items():
        whole[name] = curve(f"{name}, all fits", solve, check_space)
    single = {"jplse": curve("jplse, one fit", lambda y: jp.fit(y, penalty=usual_penalty(y)))}
    for name, solve in peers.installed(peers.ONE_FIT).items():
        single[name] = curve(
            f"{name}, one fit", lambda y, s=solve: s(y, usual_penalty(y)), check_fit
        )
    if peers.installed({"matplotlib for the plot": plot}):
        plot(whole, single)


def plot(*groups: dict[str, dict[int, float]]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="samples", ylabel="seconds")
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
    print("family   100,000   1,000,000  ratio   fits      space.at, up to 10,000 segments")
    for name in NOISY:
        small, _ = timed(partial(jp.scale_space, family(name, MILLION // 10)))
        large, space = timed(partial(jp.scale_space, family(name, MILLION)), runs=2)
        penalty = space.penalties[np.searchsorted(space.segment_counts, 10_000) - 1]
        lookup, _ = timed(partial(space.at, penalty=penalty))
        print(
            f"{name:8} {small:5.3f} s   {large:5.2f} s    {large / small:4.1f}   {len(space):7,}"
            f"   {lookup * 1000:.1f} ms"
        )


def smooth() -> None:
    for name in SMOOTH:
        for n in (2048, 10_000):
            y = family(name, n)
            ours, space = timed(partial(jp.scale_space, y))
            plain, fits = timed(partial(peers.crops_over_fpop, y))
            check_space("Plain CROPS", y, fits)
            print(
                f"{name:12} {n:6}: {len(space):5} fits in {ours:.3g} s, {ours / plain:.2f}x CROPS"
            )


def single_fits() -> None:
    for peer, solve in peers.installed({"skchange FPOP": peers.skchange_fpop}).items():
        for name in NOISY:
            y = family(name, MILLION)
            ours, _ = timed(partial(jp.fit, y, penalty=usual_penalty(y)))
            theirs, _ = timed(partial(solve, y, usual_penalty(y)))
            print(
                f"{name:8} one fit in {ours * 1000:.0f} ms, {theirs / ours:.2f}x as fast as {peer}"
            )
    seconds, _ = timed(partial(jp.fit, family("sine", MILLION), penalty=10))
    print(f"noiseless sine: one fit in {seconds:.2f} s")


def memory() -> None:
    """Each family in a fresh process, whose resident memory is sampled from outside."""
    for name in NOISY:
        child = multiprocessing.get_context("spawn").Process(target=_solve_million, args=(name,))
        child.start()
        peak, watched = 0, psutil.Process(child.pid)
        while child.is_alive():
            peak = max(peak, watched.memory_info().rss)
            child.join(0.002)
        print(f"{name:8} a million samples: the process peaks at {peak / 1e6:.0f} MB")


def _solve_million(name: str) -> None:
    jp.scale_space(family(name, MILLION))


PARTS = {
    "peers": against_peers,
    "sizes": sizes,
    "smooth": smooth,
    "single": single_fits,
    "memory": memory,
}

if __name__ == "__main__":
    warm_up()
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
