"""A batch of 30 and of 300 one-spot files, in the command and on the page.

python -m benchmarks.batch
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser, sync_playwright

from tests.browser.conftest import ROOT, chromium_path, serve
from tests.plateaus.days import MATERIALS, spot_text

SIZES = (30, 300)
CALIBRATED = ["--standard", "glass*=glass", "--ratio-to", "Si29", "--internal-value", "150000"]


def write_batch(folder: Path, files: int) -> None:
    folder.mkdir()
    (folder / "known.csv").write_text(MATERIALS, encoding="utf-8")
    for minute in range(files):
        name = f"{'z2' if minute % 10 else 'glass'}-{minute}"
        (folder / f"{name}.csv").write_text(spot_text(name, minute), encoding="utf-8")


def in_command(folder: Path) -> tuple[float, float]:
    """Seconds, and the most memory in MB."""
    command = [sys.executable, ROOT / "app.py", "plateaus", folder, *CALIBRATED]
    start, most = time.perf_counter(), 0
    process = psutil.Popen([*command, "-o", f"{folder}.xlsx"], stderr=subprocess.DEVNULL)
    while process.poll() is None:
        most = max(most, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        raise RuntimeError("the command failed")
    return time.perf_counter() - start, most / 1e6


def on_page(browser: Browser, folder: Path) -> tuple[float, float, float]:
    """Seconds until all are fitted, the server's MB then, and the longest frame in ms."""
    with serve(folder.with_suffix(".cache")) as server, browser.new_page() as page:
        page.goto(f"{server.url}plateaus")
        page.locator("#plateaus[data-table=ready]").wait_for(timeout=300_000)
        page.evaluate(
            """() => {
              window.longest = 0;
              new PerformanceObserver((list) => {
                longest = Math.max(longest, ...list.getEntries().map((one) => one.duration));
              }).observe({ type: "longtask" });
            }"""
        )
        page.locator("input[type=file]").set_input_files(sorted(folder.iterdir()))
        start = time.perf_counter()
        page.locator("#batch-bar[data-fitted=true]").wait_for(timeout=300_000)
        seconds = time.perf_counter() - start
        memory = psutil.Process(server.process.pid).memory_info().rss / 1e6
        return seconds, memory, page.evaluate("longest")


def main() -> None:
    print("files  command s   MB   page s  server MB  longest task ms  page / command")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        for files in SIZES:
            write_batch(folder := Path(scratch, str(files)), files)
            (command, peak), (page, memory, longest) = in_command(folder), on_page(browser, folder)
            print(
                f"{files:5} {command:10.1f} {peak:4.0f} {page:8.1f} {memory:10.0f} "
                f"{longest:16.0f} {page / command:15.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
