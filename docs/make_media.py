"""Makes the pictures in docs/images/ from a real browser: python -m docs.make_media"""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Browser, FloatRect, Page, sync_playwright

from tests.browser.conftest import chromium_path, serve
from tests.browser.gestures import SLIDER, enter, wait_idle
from tests.plateaus.days import MATERIALS, write_day

IMAGES = Path(__file__).parent / "images"
FRAMES = 56
FRAME_MS = 110
PAUSE_MS = 1200
ANIMATION_WIDTH = 900
GLASSES = "dataset=la-icp-ms"
BOTH_SIDES = "#plot-deterministic .js-line"
FORMULA_AND_FIGURE = ".learn:has([aria-busy=false]) .current svg"


def open_page(browser: Browser, url: str, last_drawn: str, *, dark: bool = False) -> Page:
    page = browser.new_page(
        viewport={"width": 1440, "height": 900}, color_scheme="dark" if dark else "light"
    )
    page.goto(url)
    page.locator(last_drawn).first.wait_for(timeout=120_000)
    wait_idle(page)
    page.wait_for_load_state("networkidle")
    return page


def box_of(page: Page, selector: str) -> FloatRect:
    box = page.locator(selector).bounding_box()
    if box is None:
        raise LookupError(f"{selector} is not on screen")
    return box


def picture(page: Page, clip: FloatRect | None = None) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")


def save_still(page: Page, name: str) -> None:
    picture(page).save(IMAGES / f"{name}.png", optimize=True)


def show_ratios(page: Page) -> None:
    page.get_by_label("Divide by").select_option("29Si")
    page.get_by_role("tab", name="Samples").click()
    page.locator(".ag-header-cell", has_text="/ 29Si").first.wait_for()
    page.locator(".ag-row[row-index='2'] .ag-cell").first.click()
    page.mouse.move(0, 0)
    wait_idle(page)


def show_concentrations(page: Page, folder: Path) -> None:
    """Of a made-up day, with its standards proposed from their names."""
    (write_day(folder) / "known.csv").write_text(MATERIALS, encoding="utf-8")
    with page.expect_file_chooser() as choosing:
        page.get_by_role("button", name="Folder…").click()
    choosing.value.set_files(folder)
    page.locator("#batch-bar[data-fitted=true]").get_by_text("Concentrations").click()
    page.get_by_label("Internal standard").select_option("Si29")
    enter(page, "Its value in the unknowns", 150_000)
    page.get_by_label("Plot", exact=True).and_(page.locator("select")).select_option("U238")
    page.wait_for_load_state("networkidle")
    page.locator("#calibration[data-state=ready] .below").wait_for()


def record_drag(page: Page) -> list[Image.Image]:
    """Hold the thumb, and take a picture at each stop from the mean to the data."""
    track, slider = box_of(page, ".slider-track"), box_of(page, "#gamma-slider")
    top = box_of(page, "#explore")["y"] - 6
    height = slider["y"] + slider["height"] + 6 - top
    clip = FloatRect(x=slider["x"] - 6, y=top, width=slider["width"] + 12, height=height)
    size = (ANIMATION_WIDTH, round(height * ANIMATION_WIDTH / clip["width"]))
    page.locator(SLIDER).hover()
    page.mouse.down()
    frames = []
    for share in np.linspace(0.01, 0.99, FRAMES):
        page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2)
        frames.append(picture(page, clip).resize(size, Image.Resampling.LANCZOS))
    return frames


def save_animation(frames: list[Image.Image], path: Path) -> None:
    # One palette for all frames, so that only what moves is stored again.
    palette = frames[len(frames) * 3 // 4].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [PAUSE_MS, *[FRAME_MS] * (len(rest) - 1), PAUSE_MS]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as cache,
        serve(Path(cache)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path())
        page = open_page(browser, server.url, BOTH_SIDES)
        save_still(page, "explore")
        save_animation(record_drag(page), IMAGES / "drag.gif")
        page = open_page(browser, f"{server.url}?{GLASSES}", "#plot-noisy .point", dark=True)
        save_still(page, "explore-file")
        page = open_page(browser, f"{server.url}plateaus?{GLASSES}", ".ag-row")
        show_ratios(page)
        save_still(page, "plateaus")
        show_concentrations(page, Path(cache, "Monday"))
        save_still(page, "batch")
        page = open_page(browser, f"{server.url}plateaus?dataset=residual-gas", ".ag-row")
        save_still(page, "peaks")
        page = open_page(browser, f"{server.url}learn?lesson=scale-space", FORMULA_AND_FIGURE)
        save_still(page, "learn")


if __name__ == "__main__":
    main()
