"""Pages that have no server, and the ways out of Explore that lead to them."""

import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import jplse
from components.cli import main
from tests.browser.gestures import (
    SLIDER,
    assert_accessible,
    choose,
    chosen,
    drag,
    enter,
    upload,
    wait_idle,
    wait_notice,
)
from tests.browser.test_explore import counts, shown_gamma, spaces
from tests.explore.test_notebook import NAME
from tests.explore.test_segment import latencies


def downloaded(page, label, path):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    download.value.save_as(path)
    return path


def open_from_disk(page, path):
    page.goto(path.as_uri())
    page.locator(f"{SLIDER}[aria-valuetext]").wait_for()
    wait_idle(page)


def x_range(page):
    return page.eval_on_selector("#plot-noisy .js-plotly-plot", "(g) => g.layout.xaxis.range")


def test_a_file_is_wide_until_compared_and_leaves_as_a_table_and_as_code(visit, tmp_path):
    page, file = visit("?n=64&zoom=0.25_0.5&gamma=2"), tmp_path / "latency.csv"
    latencies().to_csv(file)
    upload(page, file)
    expect(page.locator("#plot-deterministic")).to_be_hidden()
    expect(page.locator(".distances")).to_be_hidden()
    table = pd.read_csv(downloaded(page, "Download segments", tmp_path / "segments.csv"))
    assert len(table) == int(page.inner_text("#segments-noisy")) == 3
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy as Python").click()
    wait_notice(page, "Copied")
    assert f"gamma={shown_gamma(page)!r}" in page.evaluate("navigator.clipboard.readText()")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#segments-deterministic")).to_have_text("3")
    choose(page, "reference", "load")
    expect(page.locator("#title-deterministic")).to_have_text("Reference: load")
    expect(page.locator("#distance-obstacle")).to_contain_text("equally many points")
    expect(page.get_by_role("button", name="Compute")).to_be_hidden()
    page.get_by_label("Close the comparison").click()
    expect(page.locator("#critical-values tbody tr")).to_have_count(1)

    page.go_back()
    expect(chosen(page, "signal-source")).to_contain_text("Blocks")
    wait_idle(page)
    assert (shown_gamma(page), x_range(page)) == (2, [0.25, 0.5])
    enter(page, "nγ", "1,000")
    assert shown_gamma(page) == 1000 / 64
    enter(page, "γ", "2.941234567e-23")
    assert page.get_by_label("γ", exact=True).evaluate("(b) => b.scrollWidth <= b.clientWidth")
    enter(page, "γ", 2)
    page.get_by_label("Show the whole signal").first.click()
    expect(page).not_to_have_url(re.compile("zoom"))

    open_from_disk(page, downloaded(page, "Save as web page", tmp_path / "blocks.html"))
    requests, both = [], spaces(n=64)
    page.on("request", lambda request: requests.append(request.url))
    assert shown_gamma(page) == 2
    for share in (0, 0.4, 1):
        drag(page, share, steps=3)
        assert counts(page) == [len(space.at(gamma=shown_gamma(page)).means) for space in both]
    assert requests == []
    assert_accessible(page)


def test_a_long_signal_zooms_to_its_points_and_stops_at_its_coarse_fits(
    page, tmp_path, monkeypatch
):
    y = np.repeat([0.0, 3.0], 6000) + np.random.default_rng(0).standard_normal(12_000)
    pd.Series(y, name=NAME).to_csv(tmp_path / "long.csv", index_label="t")
    monkeypatch.setenv("JPLSE_JOB_TILES", "500")
    assert main(["html", str(tmp_path / "long.csv"), "-o", str(tmp_path / "long.html")]) == 0
    open_from_disk(page, tmp_path / "long.html")
    expect(page.locator("#title-noisy")).to_have_text(NAME)
    assert page.locator("#plot-noisy .ytitle").text_content().startswith(NAME[:8])
    expect(page.locator("#page-notes")).to_contain_text(f"all 12,000 fitted points of {NAME}")
    expect(page.locator("#page-limits")).to_contain_text("only the coarse fits")
    drag(page, 1, steps=3)
    segments = int(page.inner_text("#segments-noisy"))
    assert 2 < segments < 12_000
    expect(page.locator("#page-limits")).to_contain_text(f"with {segments:,} segments")
    for is_reduced in (True, True, False):
        assert ("min and max" in page.inner_text("#plot-noisy .plot-legend")) == is_reduced
        x, drawn = page.eval_on_selector(
            "#plot-noisy .js-plotly-plot", "({ data }) => [[...data[0].x], [...data[0].y]]"
        )
        shown = y[int(x[0]) : int(x[-1]) + 1]
        assert np.allclose(drawn, y[np.array(x, int)]) and np.isclose(np.ptp(drawn), np.ptp(shown))
        width = 9000 if len(shown) == len(y) else 1000
        page.evaluate(
            "(r) => Plotly.relayout(document.querySelector('.js-plotly-plot'), {'xaxis.range': r})",
            [500, 500 + width],
        )
        wait_idle(page)
    assert len(drawn) == len(shown)


def test_the_slider_works_inside_a_notebooks_frame(page):
    data = latencies()
    page.set_content(jplse.show(data)._repr_html_())
    frame = page.frame_locator("iframe")
    expect(frame.locator("#segments-noisy")).to_have_text("3")
    frame.locator(SLIDER).press("End")
    expect(frame.locator("#segments-noisy")).to_have_text("293")
    frame.get_by_role("button", name="Compare").click()
    expect(frame.locator("#segments-deterministic")).to_have_text("3")


def test_a_damaged_page_says_so_in_place_of_its_plots(page, tmp_path):
    jplse.show([0.0, 0.0, 1.0]).save(path := tmp_path / "page.html")
    path.write_bytes(path.read_bytes().replace(b'"text/plain">H4sI', b'"text/plain">'))
    page.goto(path.as_uri())
    expect(page.get_by_role("alert")).to_contain_text("This page cannot open")
    expect(page.locator("#explore")).to_be_hidden()
