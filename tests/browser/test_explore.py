import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from jplse_core import scale_space
from jplse_core.examples.draws import DrawSettings, generate
from jplse_core.selection.suggestions import suggestions
from jplse_core.theory.distances import distances
from jplse_core.theory.step_functions import StepFunction
from tests.browser.gestures import SLIDER, choose, drag, enter, wait_idle, wait_notice

FIT_BLUE = (0x16, 0x60, 0xC4)
FOUR_LEVELS = "?example=four-levels&n=64&gamma=0.5"

# How high the canvas draws the line at one point, and how high Plotly has put that point.
_LINE_AND_POINT = """(index) => {
  const plot = document.getElementById("plot-noisy");
  const marks = [...plot.querySelectorAll(".scatterlayer .point")];
  const mark = marks.find((m) => m.__data__.i === index).getBoundingClientRect();
  const canvas = plot.querySelector(".plot-overlay");
  const box = canvas.getBoundingClientRect();
  const column = Math.floor(mark.x + mark.width / 2 - box.x);
  const { data } = canvas.getContext("2d").getImageData(column, 0, 1, canvas.height);
  const rows = [...Array(canvas.height).keys()].filter((r) => data[4 * r] === 0x16);
  return { line: (rows[0] + rows.at(-1) + 1) / 2, point: mark.y + mark.height / 2 - box.y };
}"""
_PLAY_ONE_FRAME = """async (button) => {
  button.click();
  await new Promise(requestAnimationFrame);
  const label = button.ariaLabel;
  button.click();
  return label;
}"""


def spaces(**settings):
    draw = generate(DrawSettings(**settings))
    return scale_space(draw.noisy), scale_space(draw.truth)


def counts(page):
    return [int(page.inner_text(f"#segments-{side}")) for side in ("noisy", "deterministic")]


def shown_gamma(page):
    text = page.get_by_label("γ", exact=True).input_value()
    return float(text.replace("−", "-").replace("∞", "inf"))


def test_a_drag_shows_exact_fits_on_both_sides_and_sends_no_request(visit):
    page, both = visit(), spaces(sampling="sharp")
    assert float(page.inner_text("#distance-l2")) < 0.1  # no point lies on a jump
    assert counts(page)[0] == len(both[0].suggest().means)
    assert page.evaluate("document.documentElement.scrollHeight") <= 900
    page.wait_for_load_state("networkidle")
    requests, seen = [], []
    page.on("request", lambda request: requests.append(request.url))
    for share in (0, 0.25, 0.5, 0.8, 1):
        drag(page, share, steps=3)
        seen.append(counts(page))
        assert seen[-1] == [len(space.at(gamma=shown_gamma(page)).means) for space in both]
    assert (seen[0], seen[-1][0], requests) == ([1, 1], 2048, [])


def test_keys_buttons_boxes_and_clicks_go_to_the_right_fit(visit):
    page, (noisy, truth) = visit("?n=64"), spaces(n=64)
    expect(page.locator("#signal-notes")).to_contain_text("1 point lies on a jump")
    slider = page.get_by_role("slider", name="γ")
    slider.press("Home")
    for count in noisy.segment_counts[1:5]:
        slider.press("ArrowRight")
        assert counts(page)[0] == count
    page.get_by_label("One fit coarser").click()
    expect(slider).to_have_attribute(
        "aria-valuetext", re.compile(f", {noisy.segment_counts[3]} seg")
    )

    enter(page, "nγ", "120")
    assert counts(page) == [len(space.at(penalty=120).means) for space in (noisy, truth)]
    enter(page, "γ", "often")
    expect(page.locator(".slider-reason")).to_contain_text("must be a number")
    assert 2 not in noisy.segment_counts
    enter(page, "Segments", "1,5")
    expect(page.locator(".slider-reason")).to_contain_text("Type a whole number")
    enter(page, "Segments", 2)
    expect(page.locator(".slider-reason")).to_contain_text("No γ gives 2 segments. Nearest: 1 or 3")
    page.locator(".slider-reason").get_by_role("button", name="3").click()
    assert counts(page)[0] == 3

    page.locator("#critical-values").get_by_role("button", name="158.73").click()
    assert counts(page)[1] == truth.segment_counts[3]
    page.locator(".slider-mark.first").click()
    expect(page.locator(".slider-reason")).to_contain_text(suggestions(noisy)[0].reason)
    for place, corner in (("#plot-noisy .plot-map", "top"), ("#staircase", "right")):
        box = page.locator(place).bounding_box()
        right = box["x"] + box["width"] - 15
        page.mouse.click(right, box["y"] + (1 if corner == "top" else 30))
        assert counts(page)[0] == (1 if corner == "top" else 64)

    assert page.get_by_label("Play").evaluate(_PLAY_ONE_FRAME) == "Pause"
    expect(page.locator("#segments-noisy")).to_have_text("1")
    expect(page.get_by_label("Play")).to_be_visible()


def test_the_line_stays_on_plotlys_axes_through_zoom_pan_and_resize(visit):
    page = visit("?example=four-levels&n=64&gamma=0")  # the fit passes through every point

    def assert_aligned():
        wait_idle(page)
        for index in (30, 33):
            found = page.evaluate(_LINE_AND_POINT, index)
            assert found["line"] == pytest.approx(found["point"], abs=1)

    def x_ranges():
        return page.eval_on_selector_all(
            ".side .js-plotly-plot", "gs => gs.map((g) => g.layout.xaxis.range)"
        )

    def sweep(start, stop):
        box = page.locator("#plot-noisy .nsewdrag").first.bounding_box()
        page.mouse.move(box["x"] + start * box["width"], box["y"] + 40)
        page.mouse.down()
        page.mouse.move(box["x"] + stop * box["width"], box["y"] + 40, steps=3)

    assert_aligned()
    sweep(0.3, 0.7)
    page.mouse.up()
    assert_aligned()
    left, right = x_ranges()
    assert left == right == pytest.approx([0.308, 0.708], abs=0.01)
    page.locator("#plot-noisy").get_by_label("Pan").click()
    wait_idle(page)
    sweep(0.5, 0.6)
    assert_aligned()
    page.mouse.up()
    assert_aligned()
    assert x_ranges()[1] == pytest.approx([0.268, 0.668], abs=0.01)
    page.set_viewport_size({"width": 1200, "height": 760})
    wait_idle(page)
    assert_aligned()


def assert_hover_and_export_show(page, fit):
    box = page.locator("#plot-noisy .nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + 3, box["y"] + 30)
    tip = page.locator("#plot-noisy .plot-tip").inner_text().replace("−", "-").split("\n")
    assert float(tip[tip.index("fit") + 1]) == pytest.approx(fit.means[0], abs=0.01)
    assert tip[-1] == f"{fit.jumps[0]} points"

    def saved(kind):
        with page.expect_download() as download:
            page.locator("#plot-noisy").get_by_role("button", name=kind).click()
        return download.value.path()

    drawing = ElementTree.parse(saved("SVG")).getroot()
    (line,) = (p for p in drawing.findall(".//{*}path") if f"rgb{FIT_BLUE}" in p.get("style", ""))
    first_row = float(re.match(r"M[-\d.]+,([-\d.]+)", line.get("d")).group(1))
    rows = [first_row, *map(float, re.findall(r"V([-\d.]+)", line.get("d")))]
    assert np.corrcoef(list(dict.fromkeys(rows)), fit.means)[0, 1] == pytest.approx(-1, abs=1e-6)
    assert "3 segments" in "".join(drawing.itertext())
    with Image.open(saved("PNG")) as picture:
        assert (np.asarray(picture.convert("RGB")) == FIT_BLUE).all(axis=2).sum() > 2000


def test_settings_reach_the_address_the_distances_and_the_pictures_unless_bad(visit):
    page = visit(FOUR_LEVELS)
    choose(page, "signal-noise", "Laplace")
    expect(page).to_have_url(re.compile("noise=laplace"))
    enter(page, "Seed", 12)
    expect(page).to_have_url(re.compile(r"seed=12.*gamma=0\.5$"))
    both = spaces(example="four-levels", n=64, noise="laplace", seed=12)
    expected = distances(*(StepFunction.from_fit(space.at(gamma=0.5)) for space in both))
    page.get_by_role("button", name="Compute").click()
    for name, value in expected._asdict().items():
        expect(page.locator(f"#distance-{name}")).to_have_text(f"{value:.3g}")

    enter(page, "Points n", 0)
    expect(page.get_by_role("alert")).to_contain_text("n must be a whole number")
    expect(page.get_by_label("Points n")).to_have_value("64")
    assert counts(page) == [len(space.at(gamma=0.5).means) for space in both]

    enter(page, "Segments", 3)
    assert_hover_and_export_show(page, both[0].with_segments(3))


def test_a_drawn_signal_is_fitted_and_shared_by_its_link(visit, server):
    page = visit(FOUR_LEVELS)
    choose(page, "signal-source", "Draw your own…")
    pad = page.locator(".drawing-pad")
    pad.hover(position={"x": 200, "y": 40})
    page.mouse.down()
    pad.hover(position={"x": 400, "y": 40})
    page.mouse.up()
    page.get_by_role("button", name="Add noise and fit").click()
    expect(page).to_have_url(re.compile("drawing="))
    enter(page, "γ", 0)
    expect(page).to_have_url(re.compile("gamma=0$"))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_text("Export", exact=True).click()
    page.get_by_role("button", name="Copy link").click()
    wait_notice(page, "Copied")
    link = page.evaluate("navigator.clipboard.readText()").removeprefix(server.url)
    page.evaluate("sessionStorage.clear()")
    assert counts(visit(link)) == [64, 3]
    expect(page.locator(SLIDER)).to_have_attribute("aria-valuenow", "100")
