"""How time and memory grow from a batch of 30 one-spot files to one of 300.

    python -m benchmarks.batch [--sizes 30 300] [command] [routes] [browser]

The command and the page's routes each go from a folder to a workbook of concentrations. The browser
goes as far as the overview, and its rows are the server's. Each size has a new process and an empty
cache. A batch of 3 files is measured too, as the cost of starting would hide any growth: the net
ratio leaves it out, and compares what one more file costs in the large batch and in the small.
It fails if the net ratio of processor time passes 1.5, or memory grows faster than the batch.
"""

import argparse
import math
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from components.cli.serve import FIRST_PAGE_SECONDS
from tests.browser.conftest import ROOT, chromium_path, serve
from tests.cli.test_batches import CALIBRATED
from tests.plateaus.days import MATERIALS, spot_text
from tests.server import errands
from tests.server.visitor import Visitor

FEWEST_FILES = 3
HIGHEST_NET_RATIO = 1.5
PATIENCE_MS = 300_000
LONGEST_TASK = """() => {
  window.longest = 0;
  new PerformanceObserver((list) => {
    longest = Math.max(longest, ...list.getEntries().map((one) => one.duration));
  }).observe({ type: "longtask" });
}"""


@dataclass
class Cost:
    seconds: float = 0.0
    processor_seconds: float = 0.0
    peak_mb: float = 0.0
    remark: str = ""


@contextmanager
def metered(pid: int) -> Iterator[Cost]:
    """What a process uses from now until the block ends, or the process does."""
    process, cost, over = psutil.Process(pid), Cost(), threading.Event()
    started, used = time.perf_counter(), sum(process.cpu_times()[:2])

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            while True:
                is_last = over.wait(0.01)
                cost.processor_seconds = sum(process.cpu_times()[:2]) - used
                cost.peak_mb = max(cost.peak_mb, process.memory_info().rss / 1e6)
                if is_last:
                    return

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield cost
    finally:
        cost.seconds = time.perf_counter() - started
        over.set()
        watcher.join()


def write_batch(folder: Path, files: int) -> Path:
    folder.mkdir()
    (folder / "known.csv").write_text(MATERIALS, encoding="utf-8")
    for minute in range(files):
        name = f"{'z2' if minute % 10 else 'glass'}-{minute}"
        (folder / f"{name}.csv").write_text(spot_text(name, minute), encoding="utf-8")
    return folder


def check_workbook(content: bytes, folder: Path) -> None:
    found = errands.uranium_in_workbook(content).values()
    assert len(found) == len(list(folder.glob("*-*"))) and all(found), "a file has no result"


@contextmanager
def idle_server() -> Iterator[tuple[str, int]]:
    """Its address and process, once it has loaded the kernels that it puts off at first."""
    with tempfile.TemporaryDirectory() as cache, serve(Path(cache)) as server:
        Visitor(server.url).wait_ready()
        time.sleep(FIRST_PAGE_SECONDS)
        while psutil.Process(server.process.pid).cpu_percent(0.3) > 10:
            pass
        yield server.url, server.process.pid


def command(folder: Path) -> Cost:
    output = folder.with_suffix(".xlsx")
    words = [sys.executable, ROOT / "app.py", "plateaus", folder, *CALIBRATED, "-o", output]
    process = subprocess.Popen(words, stderr=subprocess.DEVNULL)
    with metered(process.pid) as cost:
        assert process.wait() == 0, "the command failed"
    check_workbook(output.read_bytes(), folder)
    return cost


def routes(folder: Path) -> Cost:
    files = {f"day/{path.name}": path.read_bytes() for path in folder.iterdir()}
    with idle_server() as (url, pid), metered(pid) as cost:
        visitor = Visitor(url)
        question = errands.open_batch(visitor, errands.send_bundle(visitor, files))
        errands.calibrate(visitor, question)
        workbook = visitor.post("api/batch/export", **question, kind="xlsx")
        visitor.post("api/batch/export", **question, kind="analysis")
        errands.delete_batch(visitor, question)
    check_workbook(workbook, folder)
    return cost


def browser(folder: Path) -> Cost:
    with idle_server() as (url, pid), sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium_path()).new_page()
        page.goto(f"{url}plateaus")
        page.locator("#plateaus[data-table=ready]").wait_for(timeout=PATIENCE_MS)
        page.evaluate(LONGEST_TASK)
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        with metered(pid) as cost:
            page.locator("input[type=file]").set_input_files(sorted(folder.iterdir()))
            page.locator("#batch-bar[data-fitted=true]").wait_for(timeout=PATIENCE_MS)
        used = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        cost.remark = (
            f"page: {used['TaskDuration']:.1f} processor s, "
            f"longest task {page.evaluate('longest'):.0f} ms"
        )
    return cost


def report(way: Callable[[Path], Cost], folders: dict[int, Path]) -> bool:
    def row(label: object, figures: list[float], remark: str = "") -> None:
        cells = "".join(f"{figure:>13.2f}" for figure in figures)
        print(f"{way.__name__:<8}{label:>10}{cells}  {remark}".rstrip(), flush=True)

    costs = []
    for files, folder in folders.items():
        cost = way(folder)
        costs.append([cost.seconds, cost.processor_seconds, cost.peak_mb])
        row(files, costs[-1], cost.remark)
    fewest, few, many = folders
    ratios = [large / small for _, small, large in zip(*costs, strict=True)]
    net = [
        (large - start) / (many - fewest) * (few - fewest) / (small - start)
        if small > start
        else math.nan  # lost in the noise
        for start, small, large in zip(*costs, strict=True)
    ]
    row("ratio", ratios, f"linear is at most {many / few:g}")
    row("net ratio", net, "linear is 1")
    return net[1] <= HIGHEST_NET_RATIO and ratios[2] <= many / few


def main() -> int:
    ways = {way.__name__: way for way in (command, routes, browser)}
    parser = argparse.ArgumentParser(description="How time and memory grow with a batch.")
    parser.add_argument("ways", nargs="*", metavar="|".join(ways), help="default: all three")
    parser.add_argument("--sizes", nargs=2, type=int, default=[30, 300], metavar="N")
    arguments = parser.parse_args()
    few, many = arguments.sizes
    if not (set(arguments.ways) <= set(ways) and FEWEST_FILES < few < many):
        parser.error(f"choose among {', '.join(ways)}, and two rising sizes above {FEWEST_FILES}")
    with tempfile.TemporaryDirectory() as scratch:
        folders = {n: write_batch(Path(scratch, str(n)), n) for n in (FEWEST_FILES, few, many)}
        command(folders[FEWEST_FILES])  # compiles whatever is not compiled yet
        print(f"{'files':>18}{'seconds':>13}{'processor s':>13}{'peak MB':>13}")
        passed = [report(ways[name], folders) for name in arguments.ways or ways]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
