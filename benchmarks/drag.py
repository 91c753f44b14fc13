"""Frame times in a real browser while the slider is dragged from the mean to the data and back.

    python -m benchmarks.drag [N ...]

Both sides of Explore are on screen. The pointer moves once in every animation frame, so 16.7 ms is
the best that a 60 Hz display allows. It fails if a median passes 18 ms or a drag sends a request.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from tests.browser.conftest import chromium_path, serve
from tests.browser.gestures import SLIDER, upload, wait_idle

FRAMES = 240
TARGET_MS = 18.0
LONGEST_EXAMPLE = 1_000_000

# Playwright's own moves come at the pace of its protocol, so the page makes them. The real mouse
# is down on the thumb meanwhile, and these events go to the same listener as its own would.
_SWEEP = """async (frames) => {
  const track = document.querySelector("#gamma-slider .slider-track");
  const { left, width } = track.getBoundingClientRect();
  const counts = new Set();
  const [intervals, scripts] = [[], []];
  let before = await new Promise(requestAnimationFrame);
  for (let frame = 0; frame < frames; frame++) {
    const clientX = left + width * (1 - Math.abs(1 - (2 * frame) / frames));
    const started = performance.now();
    track.dispatchEvent(new PointerEvent("pointermove", { clientX, pointerId: 1, bubbles: true }));
    scripts.push(performance.now() - started);
    counts.add(document.getElementById("segments-noisy").textContent);
    const now = await new Promise(requestAnimationFrame);
    intervals.push(now - before);
    before = now;
  }
  return { intervals, scripts, fits: counts.size };
}"""


def open_signal(page: Page, url: str, n: int, folder: Path) -> None:
    """Noisy Blocks: as an example, or as a file if it is too long for one."""
    page.goto(f"{url}?example=blocks&n={min(n, 2048) if n > LONGEST_EXAMPLE else n}")
    page.locator(f"{SLIDER}[aria-valuetext]").wait_for(timeout=120_000)
    wait_idle(page)
    if n > LONGEST_EXAMPLE:
        rng = np.random.default_rng(0)
        levels = 7 * rng.standard_normal(12)
        np.save(folder / "steps.npy", levels[np.arange(n) * 12 // n] + rng.standard_normal(n))
        upload(page, folder / "steps.npy")


def measure(page: Page, n: int) -> bool:
    requests: list[object] = []
    page.locator(SLIDER).hover()
    page.mouse.down()
    page.on("request", lambda request: requests.append(request))
    sweep = page.evaluate(_SWEEP, FRAMES)
    median, p95 = np.percentile(sweep["intervals"], [50, 95])
    script = np.median(sweep["scripts"])
    print(
        f"{n:>10,} {median:>9.1f} {p95:>7.1f} {script:>9.1f} {sweep['fits']:>5} {len(requests):>9}"
    )
    return bool(median <= TARGET_MS and not requests and sweep["fits"] > 1)


def main() -> int:
    parser = argparse.ArgumentParser(description="Frame times while the slider is dragged.")
    parser.add_argument("sizes", nargs="*", type=int, default=[2048, 100_000], metavar="N")
    sizes, passed = parser.parse_args().sizes, []
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(Path(folder) / "cache") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path())
        print("         n median ms  p95 ms script ms  fits  requests")
        for n in sizes:
            with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
                open_signal(page, server.url, n, Path(folder))
                passed.append(measure(page, n))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
