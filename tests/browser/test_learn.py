"""Every lesson's control, worked as a teacher would, with a number checked against the core."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from components.learn.lessons import SLIDES
from jplse_core import fit, scale_space
from jplse_core.examples.draws import DrawSettings, generate
from tests.browser.gestures import assert_accessible, enter, wait_idle

PROJECTOR = {"width": 1280, "height": 720}
# The figure's texts that leave it or run into one another.
_BAD_TEXTS = """() => {
  const figure = document.querySelector(".learn-figure");
  const frame = figure.getBoundingClientRect();
  const texts = [...figure.querySelectorAll("text")].filter((text) => text.textContent);
  const boxes = texts.map((text) => text.getBoundingClientRect());
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > a.height / 3;
  const leaves = ({ left, right, top, bottom, height }) =>
    left < frame.left - 1 || right > frame.right + 1 ||
    top + height / 5 < frame.top || bottom - height / 5 > frame.bottom;
  const isBad = (box) => leaves(box) || boxes.some((other) => other !== box && overlap(box, other));
  return texts.filter((_, i) => isBad(boxes[i])).map((text) => text.textContent);
}"""
# By how much the words overflow their box: as they are, and then with each fold open in turn.
_OVERFLOWS = """(words) => [null, ...words.querySelectorAll("details")].map((fold) => {
  if (fold) fold.open = true;
  const box = fold?.querySelector(".learn-sheet") ?? words;
  const excess = Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth);
  const isShown = box.clientHeight > 0;
  if (fold) fold.open = false;
  return isShown ? excess : "hidden";
})"""
_IS_TYPESET = r"!/[$\\]/.test(document.querySelector('.current .learn-words').textContent)"
_FITS_A_PHONE = """() => {
  const box = (name) => document.querySelector(`.learn-${name}`).getBoundingClientRect();
  return document.documentElement.scrollWidth <= 360 && box("controls").bottom <= box("figure").top;
}"""


def settled(page):
    page.locator(".learn-stage[aria-busy=false]").wait_for(timeout=120_000)


def reading(page, label):
    settled(page)
    return page.locator(".learn-readouts div", has_text=label).first.locator("dd").inner_text()


def number(page, label):
    return float(reading(page, label).split("=")[-1].split(",")[0])


def slide(page, name, *keys):
    for key in keys:
        page.locator(f".learn input[name={name}]").press(key)
    settled(page)


def turn(page):
    page.keyboard.press("PageDown")
    settled(page)


def saved_texts(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save SVG").click()
    assert re.fullmatch(r"jplse-[\w-]+\.svg", download.value.suggested_filename)
    return list(ElementTree.parse(download.value.path()).getroot().itertext())


@pytest.fixture
def lesson(page, visit):
    def open_lesson(query):
        page.set_viewport_size(PROJECTOR)
        settled(visit(f"learn?lesson={query}"))
        return page

    return open_lesson


def place_jumps_by_hand(page):
    enter(page, "Your jumps", "")
    y = generate(DrawSettings("four-levels", 40, 2, seed=1, sampling="cells")).noisy
    best = fit(y, gamma=1)
    first, second = best.jumps
    assert number(page, "Optimum") == pytest.approx(2 + best.rss / 40, abs=0.005)
    assert number(page, "Yours") == pytest.approx(y.var(), abs=0.005)

    plot = page.locator(".learn-figure .xy .xlines-above").first.bounding_box()

    def at(gap):
        return plot["x"] + plot["width"] * gap / 40, plot["y"] - 50

    page.mouse.click(*at(first))
    page.mouse.click(*at(30))
    assert reading(page, "Verdict").endswith("worse")
    page.mouse.down()
    page.mouse.move(*at(second), steps=4)
    page.mouse.up()
    assert reading(page, "Verdict") == "A tie"
    page.mouse.click(*at(first))
    expect(page.get_by_label("Your jumps")).to_have_value(str(second))
    enter(page, "Your jumps", f"{second} 45")
    expect(page.get_by_role("alert")).to_contain_text("from 1 to 39")
    expect(page.get_by_label("Your jumps")).to_have_value(str(second))

    slide(page, "gamma", "End")
    enter(page, "Your jumps", "")
    assert reading(page, "Verdict") == "A tie"


def add_noise_to_figure_1(page):
    draw = generate(DrawSettings("heavisine", 200, snr=4, seed=4))
    error = np.sqrt(np.mean((scale_space(draw.noisy).with_segments(6).values - draw.truth) ** 2))
    assert number(page, "Error with 6") == pytest.approx(error, abs=0.005)
    slide(page, "snr", "Home")
    errors = page.locator(".learn-readouts dd").all_inner_texts()
    assert float(errors[3]) > float(errors[1])


def switch_figure_2(page):
    plot = page.locator(".learn-figure .xy .ylines-above")
    assert plot.bounding_box()["height"] > 150
    small = number(page, "Median L²")
    page.get_by_label("2,048").check()
    assert number(page, "Median L²") < small
    page.get_by_label("64", exact=True).check()
    page.get_by_label("All 12").check()
    assert number(page, "Median L²") == small
    assert page.locator(".learn-figure .subplot").count() == 12


def compare_table_1_with_the_print(page):
    row = page.get_by_role("row", name="Deterministic")
    expect(row.locator("td")).to_have_text(
        ["885", "249", "159", "142", "100", "99.1", "80.2", "41.3", "38.9", "0", "0"]
    )
    assert reading(page, "Printed draw in the band") == "11 of 11"
    page.get_by_label("γ", exact=True).check()
    expect(row.locator("td").first).to_have_text(f"{885 / 64:.1f}")
    saved = saved_texts(page)
    assert all(text in saved for text in page.locator(".learn-table td").all_inner_texts())


def nest_figure_3(page):
    assert (number(page, "vanish"), reading(page, "Greedy")) == (2, "2.25 × the optimum")
    slide(page, "level", "End")
    assert number(page, "vanish") == 0


def try_every_price(page):
    def final_error():
        return float(reading(page, "Median L²").split("→")[1])

    assert (reading(page, "Theorem"), final_error() < 0.1) == ("(H) holds", True)
    slide(page, "rate", "End")
    assert reading(page, "theorem") == "(H) fails"
    assert final_error() == pytest.approx(1, abs=0.05)  # the fit is the data, and σ is 1
    slide(page, "rate", "Home")
    assert (reading(page, "Target"), final_error() < 0.1) == ("Deterministic fit", True)
    slide(page, "rate", "ArrowRight")
    assert (reading(page, "Theorem 1"), reading(page, "Target")) == ("γ is fixed", "The signal")


def warp_time(page):
    assert number(page, "Largest gap") == number(page, "Sup") > 7
    slide(page, "warp", "End")
    slide(page, "n", "End")
    assert number(page, "Largest gap") == pytest.approx(number(page, "Skorokhod"), rel=0.05)
    assert number(page, "Sup") > 50 * number(page, "Skorokhod")


def refine_the_scale_space(page):
    coarse = number(page, "Distance D")
    slide(page, "n", "End")
    assert number(page, "Distance D") < coarse / 5
    assert reading(page, "Data’s fits").split()[0] == reading(page, "Signal’s fits").split()[0]


def lighten_the_tails(page):
    assert number(page, "False jumps") > 0
    page.get_by_label("Gaussian", exact=True).check()
    assert number(page, "False jumps") == 0
    assert number(page, "Maximum") == pytest.approx(1, abs=0.2)


def lower_the_outlier(page):
    assert number(page, "Price") == pytest.approx(5 * np.log(64), abs=0.05)
    assert number(page, "Points on") == 1
    slide(page, "height", "Home")
    assert number(page, "Points on") == 64


def buy_stairs(page):
    assert number(page, "no noise") == 5
    slide(page, "gamma", "ArrowLeft", "ArrowLeft", "ArrowLeft")
    assert number(page, "no noise") == 10  # an eighth of the price buys twice the stairs


def shrink_the_plateau(page):
    slide(page, "alpha", "End")
    shrunk = number(page, "Jump penalty") - number(page, "Total variation")
    assert shrunk == pytest.approx(0.4 * 16, abs=0.15)


TASKS = {
    "trade-off": place_jumps_by_hand,
    "figure-1": add_noise_to_figure_1,
    "figure-2": switch_figure_2,
    "table-1": compare_table_1_with_the_print,
    "figure-3": nest_figure_3,
    "consistency": try_every_price,
    "time-warp": warp_time,
    "scale-space": refine_the_scale_space,
    "heavy-tails": lighten_the_tails,
    "outlier": lower_the_outlier,
    "ramp": buy_stairs,
    "total-variation": shrink_the_plateau,
}


def test_the_whole_lecture_works_and_fits_a_projector_and_then_a_phone(lesson):
    """One walk, as loading the page and drawing a slide take longer than any check."""
    page = lesson("model")
    for key, one in SLIDES.items():
        words = page.locator(f".current[data-slide={key}] .learn-words")
        words.locator(".learn-formula mjx-container").wait_for()
        page.wait_for_function(_IS_TYPESET)
        assert (key, page.evaluate(_BAD_TEXTS)) == (key, [])
        assert (key, words.evaluate(_OVERFLOWS)) == (key, [0] * (len(one.statements) + 2))
        assert page.evaluate("document.documentElement.scrollHeight") <= PROJECTOR["height"]
        if key == "table-1":
            assert_accessible(page)
        if key in TASKS:
            TASKS[key](page)
        turn(page)
    assert page.locator("[data-mjx-error]").count() == 0
    page.set_viewport_size({"width": 360, "height": 740})
    for key in list(SLIDES)[-2::-1]:
        page.get_by_role("button", name="Previous").dispatch_event("click")
        settled(page)
        assert (key, page.evaluate(_BAD_TEXTS), page.evaluate(_FITS_A_PHONE)) == (key, [], True)


def test_a_link_restores_the_slide_and_leads_to_explore_and_to_an_svg(lesson):
    page = lesson("ramp")
    slide(page, "gamma", "Home")
    page.get_by_role("button", name="New draw").click()
    stairs = reading(page, "Stairs in the data")
    expect(page).to_have_url(re.compile(r"\?lesson=ramp&gamma=0.02&seed=1$"))

    assert "Deterministic fit" in saved_texts(page)

    page.get_by_role("link", name="Open in Explore").click()
    wait_idle(page)
    expect(page.locator("#segments-noisy")).to_have_text(stairs)
    page.go_back()
    assert reading(page, "Stairs in the data") == stairs

    page.get_by_role("link", name="Explore", exact=True).click()
    expect(page.locator(".learn-figure")).to_have_count(0)
    page.go_back()
    assert reading(page, "Stairs in the data") == stairs


def test_a_bad_link_says_what_is_wrong_and_a_late_answer_does_not_win(page, lesson):
    held = []
    page.route("**/api/learn/ramp", lambda route: held.append(route))
    with page.expect_request("**/api/learn/ramp"):  # the next slide is fetched ahead
        lesson("outlier&height=999999999&seed=5")
        expect(page.get_by_role("alert")).to_contain_text("height must be one of 0.5, 0.75")
        expect(page).to_have_url(re.compile("height=8&seed=5$"))
    assert number(page, "Points on") == 1
    message, claim = (page.locator(one).bounding_box() for one in (".notice", ".current h2"))
    assert message["y"] + message["height"] <= claim["y"]

    page.keyboard.press("PageDown")
    expect(page.get_by_role("progressbar", name="Computing", exact=True)).to_be_visible()
    page.keyboard.press("PageDown")
    (only,) = held
    only.continue_()
    assert number(page, "True height") == 10.3
    expect(page.locator(".learn-progress")).to_be_hidden()

    # A remote scrolls a tall slide to its end, and only then turns it.
    page.get_by_role("button", name="Previous").click()
    page.set_viewport_size({"width": 800, "height": 600})
    page.wait_for_function("document.documentElement.scrollHeight > innerHeight + 100")
    turn(page)
    page.wait_for_function("scrollY + innerHeight >= document.documentElement.scrollHeight - 1")
    expect(page).to_have_url(re.compile("lesson=ramp"))
    turn(page)
    expect(page).to_have_url(re.compile("lesson=total-variation"))
    assert page.evaluate("scrollY") == 0


def test_keys_and_the_contents_turn_the_slides_in_a_window_and_in_full_screen(lesson):
    page = lesson("trade-off")
    page.locator("input[name=gamma]").press("ArrowRight")  # here the slider keeps its keys
    expect(page).to_have_url(re.compile("lesson=trade-off&gamma=1.02&"))
    page.locator("#theme-switch").click()
    page.locator(".current .learn-text mjx-container").first.wait_for()
    page.get_by_role("button", name="Full screen").press("Tab")  # past every formula
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Formula (3)")).to_be_visible()
    expect(page.locator(".learn-stage")).to_be_hidden()
    page.get_by_text("Contents").click()
    expect(page.locator("details[open]")).to_have_class("learn-contents")
    assert_accessible(page)
    page.get_by_role("link", name=SLIDES["figure-1"].claim).click()
    expect(page.locator(".learn-place")).to_have_text("3 / 13")
    for _ in range(2):
        page.keyboard.press("ArrowLeft")
    expect(page.locator(".current")).to_have_attribute("data-slide", "model")

    figure = page.locator(".learn-figure")
    before = figure.bounding_box()
    page.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.fullscreenElement")
    after = figure.bounding_box()
    assert after["width"] > 1.4 * before["width"] and after["height"] > before["height"]

    # The button has the focus, and then a slider: neither may take the key.
    page.keyboard.press("Space")
    expect(page.locator(".current")).to_have_attribute("data-slide", "trade-off")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".current")).to_have_attribute("data-slide", "figure-1")
    page.keyboard.press("ArrowLeft")
    expect(page).to_have_url(re.compile("lesson=trade-off&gamma=1.04&"))
    page.get_by_label("Your jumps").press("Space")
    page.get_by_role("button", name="Text").click()
    expect(page.locator("[data-slide=trade-off] .learn-words")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".header")).to_be_visible()
    page.wait_for_function("!document.fullscreenElement")
