"""A class of visitors on one server, over loopback, while a million-point job runs.

    python -m benchmarks.load [--visitors 30] [--seconds 120]

Each visitor opens the page with an empty browser cache, and then acts about once a second. Every
other action is a look at Blocks, the cached view. The rest are the errands of
tests/server/errands.py: mostly a new example or an upload, and each tenth time one of the others,
from a joint fit to a folder that becomes a workbook of concentrations. Every answer is checked
against the visitor's own data. One more visitor keeps a million-point job running all the while.
The server's memory budget is cut to 256 MiB, so that it is full early in the run and any later
growth is a leak.
"""

import argparse
import json
import re
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from jplse_core import scale_space
from jplse_core.examples.draws import DrawSettings, generate
from tests.browser.conftest import serve
from tests.server.errands import ERRANDS, new_example, upload_and_fit
from tests.server.visitor import Visitor, example

BIG_POINTS = 1_000_000
PAUSE_SECONDS = (0.5, 1.5)
ARRIVAL_SECONDS = 5.0
IDLE_VIEWS = 200
USUAL = (new_example, upload_and_fit)
# Nobody sends a batch every few seconds, and thirty who did would only measure a saturated server.
RARE = [errand for errand in ERRANDS if errand not in USUAL]
CACHED = example(example="blocks")


class Run:
    def __init__(self, url: str) -> None:
        self.url = url
        self.over = threading.Event()
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        # What each answer should be is worked out afterwards, to leave the server the cores.
        self.checks: list[tuple[str, Callable[[], bool]]] = []
        self.cached_gammas = scale_space(generate(DrawSettings()).noisy).gammas

    def timed(self, what: str, action: Any, *arguments: Any) -> Any:
        started = time.perf_counter()
        result = action(*arguments)
        self.seconds[what].append(time.perf_counter() - started)
        return result

    def visit(self, number: int) -> None:
        rng, visitor = np.random.default_rng(number), Visitor(self.url)
        self.over.wait(rng.uniform(0, ARRIVAL_SECONDS))
        self.timed("open the page", open_page, visitor)
        for turn in count(4 * number):
            if self.over.wait(rng.uniform(*PAUSE_SECONDS)):
                return
            tens, units = divmod(turn // 2, 10)
            errand = USUAL[units % 2] if units else RARE[tens % len(RARE)]
            name, seed = errand.__name__.replace("_", " "), int(rng.integers(2**32))
            try:
                if turn % 2:
                    self.checks.append((f"{name} {seed}", self.timed(name, errand, visitor, seed)))
                else:
                    self.look(visitor)
            except Exception as error:
                self.errors.append(repr(error))
                visitor = Visitor(self.url)

    def look(self, visitor: Visitor) -> None:
        gammas = self.timed("cached view", visitor.view, CACHED)["gammas"]
        if not np.array_equal(gammas, self.cached_gammas):
            self.errors.append("The cached view came back as another.")

    def keep_big_job_running(self) -> None:
        visitor = Visitor(self.url)
        for seed in count():
            self.timed("million points", visitor.view, example(n=BIG_POINTS, seed=seed))
            if self.over.is_set():
                return


def open_page(visitor: Visitor) -> None:
    document = visitor.ask("GET", "").decode()
    for path in re.findall(r'(?:src|href)="/([^"]+)"', document):
        visitor.ask("GET", path)
    for path in ("_dash-layout", "_dash-dependencies"):
        json.loads(visitor.ask("GET", path))
    for side in ("signal", "reference"):
        visitor.view(CACHED, side)


def load(run: Run, server: psutil.Process, visitors: int, seconds: int) -> list[float]:
    """Returns the server's resident MiB, ten times a second."""
    memory = []
    with ThreadPoolExecutor(visitors + 1) as pool:
        tasks = [pool.submit(run.keep_big_job_running)]
        tasks += [pool.submit(run.visit, number) for number in range(visitors)]
        try:
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                time.sleep(0.1)
                memory.append(server.memory_info().rss / 2**20)
        finally:
            run.over.set()
    run.errors += [repr(task.exception()) for task in tasks if task.exception()]
    return memory


def report(run: Run, memory: list[float]) -> bool:
    print(f"{'':<20}{'count':>7}{'median ms':>11}{'p95 ms':>9}{'most ms':>9}")
    p95 = {}
    for what, seconds in sorted(run.seconds.items()):
        median, p95[what], most = 1000 * np.percentile(seconds, [50, 95, 100])
        print(f"{what:<20}{len(seconds):>7}{median:>11.1f}{p95[what]:>9.1f}{most:>9.0f}")
    _, middle, last = (float(np.median(third)) for third in np.array_split(memory, 3))
    ratio = p95["cached view"] / p95["cached view, idle"]
    wrong = [name for name, check in run.checks if not check()]
    small, big = p95["upload and fit"], 1000 * min(run.seconds["million points"])
    verdicts = {
        f"{len(run.errors)} errors {run.errors[:3] or ''}": not run.errors,
        f"{len(wrong)} of {len(run.checks)} errands wrong {wrong[:3] or ''}": not wrong,
        f"memory: median {middle:.0f} MiB in the middle third, {last:.0f} in the last, "
        f"peak {max(memory):.0f}": last <= 1.15 * middle,
        f"p95 of an upload is {small / big:.2f} of the quickest big job": small < big / 2,
        f"p95 of a cached view is {ratio:.1f} times idle (5 times, or 300 ms, passes)": (
            ratio <= 5 or p95["cached view"] < 300
        ),
    }
    for words, passed in verdicts.items():
        print("ok    " if passed else "FAILED", words)
    return all(verdicts.values())


def main() -> int:
    parser = argparse.ArgumentParser(description="A class of visitors beside one big job.")
    parser.add_argument("--visitors", type=int, default=30, choices=range(1, 101), metavar="N")
    parser.add_argument("--seconds", type=int, default=120, choices=range(15, 601), metavar="S")
    arguments = parser.parse_args()
    # All visitors have one address here, so they share one allowance of uploads.
    settings = {"memory_bytes": "256MiB", "uploads_per_minute": 120 * arguments.visitors}
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder), **settings) as server:
        run, first = Run(server.url), Visitor(server.url).wait_ready()
        open_page(first)
        for errand in ERRANDS:  # so that imports and compiling are behind it
            errand(first, 0)
        for _ in range(IDLE_VIEWS):
            run.timed("cached view, idle", first.view, CACHED)
        process = psutil.Process(server.process.pid)
        memory = load(run, process, arguments.visitors, arguments.seconds)
    return 0 if report(run, memory) else 1


if __name__ == "__main__":
    sys.exit(main())
