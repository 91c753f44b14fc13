"""Seconds from the command to the first fit on screen: python -m benchmarks.startup [RUNS [OTHER]]

With the folder of another checkout, the two take turns, and the ratio of their times is printed.

The kernels are compiled already. Each run has a new server, an empty cache of results and a browser
profile that has never seen the page. As with `jplse` itself, the browser asks for the page as soon
as the port is open.
"""

import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from tests.browser.conftest import PATIENCE_MS, ROOT, WINDOW, chromium_path

HOST = "127.0.0.1"
RUNS = 5
# Runs first in every frame, so it notes the start of the frame after the one that painted the fit.
WATCH = """window.firstFit = new Promise(function look(found) {
  const isDrawn = document.querySelector("#plot-noisy [aria-label*='its fit']");
  if (isDrawn) found(Date.now() / 1000);
  else requestAnimationFrame(() => look(found));
});"""


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for_port(port: int, server: subprocess.Popen[bytes]) -> None:
    while server.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(0.01)
    raise RuntimeError("The server ended before it listened.")


def start_once(browser: Browser, checkout: Path) -> tuple[float, float]:
    """Seconds until the server first answers, and until the fit is painted."""
    port = free_port()
    command = [sys.executable, str(checkout / "app.py"), "--no-browser", "--port", str(port)]
    with tempfile.TemporaryDirectory() as cache, browser.new_page() as page:
        page.set_viewport_size({"width": WINDOW["width"], "height": WINDOW["height"]})
        page.add_init_script(WATCH)
        environment = os.environ | {"JPLSE_CACHE_DIR": cache}
        started = time.time()
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as server:
            try:
                wait_for_port(port, server)
                page.goto(f"http://{HOST}:{port}/", wait_until="commit", timeout=PATIENCE_MS)
                answered = time.time()
                return answered - started, page.evaluate("window.firstFit") - started
            finally:
                server.kill()


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else RUNS
    checkouts = [ROOT, *(Path(folder).resolve() for folder in sys.argv[2:3])]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        # The first round compiles whatever is not compiled yet.
        _, *rounds = [[start_once(browser, one) for one in checkouts] for _ in range(runs + 1)]
    rows = {
        f"{name} of {checkout.name}, s": [times[place][moment] for times in rounds]
        for place, checkout in enumerate(checkouts)
        for moment, name in enumerate(("First answer", "First fit"))
    }
    if len(checkouts) > 1:
        rows["Ratio of the first fits"] = [own[1] / other[1] for own, other in rounds]
    print("| What | Median | Least | Most |\n|---|---|---|---|")
    for name, values in rows.items():
        cells = " | ".join(f"{pick(values):.2f}" for pick in (statistics.median, min, max))
        print(f"| {name} | {cells} |")


if __name__ == "__main__":
    main()
