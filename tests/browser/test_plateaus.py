import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from components.cli import main
from tests.browser.conftest import serve
from tests.browser.gestures import assert_accessible, drag, enter, upload, wait_idle
from tests.plateaus.spots import expected, write_spots, write_weak_first
from tests.plateaus.test_defaults import counts
from tests.plateaus.test_exports import csv_rows, sheets_of
from tests.plateaus.test_joint import write_inclusion
from tests.plateaus.test_saved import VERSION_1

NAMES = ["=1+1", "<b>basalt</b>", "Glass 3"]


def wait_table(page):
    wait_idle(page)
    page.locator("#plateaus[data-table=ready] #plateau-panel[aria-busy=false]").wait_for()
    wait_idle(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    wait_table(page)


def cell(page, row, column):
    return page.locator(f"#plateau-grid [row-index='{row}'] [col-id={column}]")


def point(page, x):
    """Where the plot shows the time `x` of the made-up run, which goes from 0 to 85 s."""
    box = page.locator("#plateau-plot .nsewdrag").bounding_box()
    return box["x"] + box["width"] * (x + 0.125) / 85, box["y"] + box["height"] / 2


def exported(page, name):
    if name != "Export workbook":
        page.get_by_role("button", name="More exports").click()
    with page.expect_download() as waiting:
        page.get_by_role("button", name=name).click()
    return waiting.value.path()


@pytest.fixture
def run(visit, tmp_path):
    page = visit("plateaus")
    upload(page, write_spots(tmp_path / "run.csv"))
    expect(page.locator("#plateau-counts")).to_have_text("3 samples4 blanks")
    wait_table(page)
    return page


def test_from_upload_to_a_workbook_of_named_ratios(run, tmp_path):
    enter(run, "Trim starts", 4)
    enter(run, "Trim ends", 1)
    run.get_by_role("button", name="Paste names").click()
    run.keyboard.insert_text("\n".join(NAMES))
    assert_accessible(run)
    press(run, "Name the samples")
    run.get_by_label("Divide by").select_option("Ca43")
    expect(cell(run, 1, "name")).to_have_text(NAMES[1])
    expect(run.locator("#plateau-plot .annotation-text", has_text=NAMES[1])).to_be_visible()

    book = sheets_of(exported(run, "Export workbook").read_bytes())
    assert [row["name"] for row in book["Ratios"]] == NAMES
    for row, plateau in zip(book["Ratios"], (1, 3, 5), strict=True):
        for channel in ("Mg24", "Sr88"):
            wanted = expected(channel, plateau, (4, 1))
            assert row[f"{channel} / Ca43"] == pytest.approx(wanted["ratio"], rel=1e-9)
            assert row[f"{channel} / Ca43 SE"] == pytest.approx(wanted["ratio_se"], rel=1e-9)

    # The command gives the very same table from the saved analysis.
    analysis, table = exported(run, "Save the analysis"), exported(run, "Table CSV")
    assert main(["plateaus", str(analysis), "-o", str(tmp_path / "again.csv")]) == 0
    assert csv_rows((tmp_path / "again.csv").read_bytes()) == csv_rows(table.read_bytes())
    with run.expect_download() as figure:
        run.get_by_role("button", name="SVG").click()
    assert re.search(r"jplse \d.*trims 4 and 1", figure.value.path().read_text(encoding="utf-8"))


def test_pasted_names_need_no_second_look_and_a_weak_first_channel_is_passed_over(run, tmp_path):
    paste = """(text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text/plain", text);
        document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }"""
    run.evaluate(paste, "\r\n".join(NAMES))
    expect(cell(run, 5, "name")).to_have_text(NAMES[2])

    upload(run, write_weak_first(tmp_path / "weak.csv"))
    expect(run.locator("#file-reason")).to_contain_text("far clearer than in weak")
    expect(run.locator("#plateau-title")).to_have_text("strong · weak.csv")
    expect(run.locator("#plateau-counts")).to_have_text("1 sample2 blanks")
    enter(run, "Trim starts", 100)
    expect(run.locator("#plateau-advice")).to_contain_text("leave nothing of 3 plateaus")


def test_edits_outlive_the_slider_and_a_reload_and_can_be_undone(run):
    run.mouse.click(*point(run, 42))
    expect(run.locator("#plateau-grid .ag-row-selected [col-id=name]")).to_have_text("Sample 2")
    cell(run, 1, "mean").click()
    expect(run.get_by_label("Name of the selected plateau")).to_have_value("Sample 1")

    run.get_by_label("The start of the selected plateau").hover()
    run.mouse.down()
    run.mouse.move(*point(run, 12.4), steps=3)
    run.mouse.up()
    expect(cell(run, 1, "start_x")).to_have_text("12.50")
    run.get_by_label("The start of the selected plateau").press("ArrowLeft")
    expect(cell(run, 1, "start_x")).to_have_text("12.25")
    enter(run, "Name of the selected plateau", "mine")
    press(run, "Ignored")
    assert_accessible(run)

    drag(run, 0)
    run.reload()
    expect(cell(run, 1, "name")).to_have_text("mine")
    expect(cell(run, 1, "role")).to_have_text("ignored")
    expect(cell(run, 1, "role")).to_have_class(re.compile("by-hand"))
    expect(cell(run, 1, "start_x")).to_have_text("12.25")
    run.keyboard.press("Control+z")
    expect(cell(run, 1, "role")).to_have_text("sample")

    cell(run, 1, "mean").click()
    press(run, "Split")
    expect(cell(run, 2, "name")).to_have_text("mine (2)")
    cell(run, 1, "mean").click()
    press(run, "Merge with next")
    expect(cell(run, 1, "end_x")).to_have_text("24.75")


def test_each_default_is_shown_and_can_be_overruled(visit, tmp_path):
    y = counts([100, *(1e5 * 0.97 ** np.arange(60)), 100, 5e4, 100], [80, *[1] * 60, 80, 3, 80])
    y[30] = 4e4
    rows = (f"{time},{value},{value // 3}" for time, value in enumerate(y))
    (tmp_path / "spot.csv").write_text("\n".join(["t,Si29,Ca43", *rows]), encoding="utf-8")
    page = visit()
    upload(page, tmp_path / "spot.csv")
    expect(page.locator("#plot-noisy .plot-legend")).to_contain_text("1 set aside")
    page.get_by_role("link", name="Plateaus").click()
    expect(page.locator("#plateau-title")).to_have_text("Total counts · spot.csv")
    expect(page.locator("#plateau-counts")).to_have_text("1 sample3 blanks1 ignored")
    expect(cell(page, 3, "role")).to_have_text("pulse")

    enter(page, "Segments", 12)
    page.get_by_text("Blanks and more").click()
    page.get_by_label("Join a sample's segments").uncheck()
    expect(page.locator("#plateau-counts")).to_contain_text(re.compile(r"[2-9] samples"))
    page.get_by_label("Blanks").select_option("no")
    expect(cell(page, 0, "name")).to_have_text("Plateau 1")
    expect(page.locator("#window-settings summary")).to_contain_text("no blanks, not joined")
    press(page, "Restore")
    expect(page.locator("#plateau-plot .plot-legend")).not_to_contain_text("set aside")
    assert_accessible(page)


def test_jplse_starts_on_a_saved_analysis(visit, server):
    with serve(server.cache, VERSION_1) as started:
        page = visit("plateaus", at=started)
        expect(cell(page, 1, "name")).to_have_text("Bâsalt")
        enter(page, "Trim starts", 5)
        wait_table(page)
        page.reload()
        wait_table(page)
        expect(page.get_by_label("Trim starts")).to_have_value("5")


def test_a_saved_analysis_opens_from_any_page_and_every_tab_works(visit):
    page = visit()
    page.locator("input[type=file]").set_input_files(VERSION_1)
    expect(cell(page, 1, "name")).to_have_text("Bâsalt")
    expect(page.get_by_label("Trim starts")).to_have_value("3")

    page.get_by_text("Blanks and more").click()
    page.get_by_label("Mask spikes over").check()
    wait_table(page)
    page.get_by_role("tab", name="Jumps").click()
    press(page, "Run a bootstrap")
    expect(cell(page, 0, "support")).to_have_text("100%")
    assert len(json.loads(exported(page, "Table JSON").read_bytes())["jumps"]) == 6

    page.get_by_role("tab", name="Jumps").press("ArrowRight")
    expect(page.locator("#plateau-figure .point")).to_have_count(340)
    page.set_viewport_size({"width": 390, "height": 800})
    page.get_by_role("tab", name="Samples").click()
    page.locator("#theme-switch").click()
    wait_table(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert_accessible(page)


def test_a_joint_fit_is_stacked_tells_what_moved_and_drags_without_a_request(visit, tmp_path):
    page = visit("plateaus")
    upload(page, write_inclusion(tmp_path / "spot.csv"))
    page.get_by_text("Fit settings").click()
    page.locator("#joint-open").click()
    page.get_by_role("button", name="All or none").click()
    assert_accessible(page)
    press(page, "Fit them together")
    expect(page.locator("#plateau-plot .ytick text")).to_have_text(["Si29", "Zr91", "La139"])
    expect(page.get_by_label("Segments", exact=True)).to_have_value("5")
    box = page.locator("#plateau-plot .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 112 / 240, box["y"] + box["height"] * 0.9)
    expect(page.locator(".plot-tip")).to_contain_text(
        re.compile(r"fit1,?8\d\d.*moved at 109.5La139$")
    )

    enter(page, "Min. segment", 20)
    page.get_by_role("link", name="Explore").click()
    expect(page.locator("#plot-noisy .ytick text")).to_have_count(3)
    wait_idle(page)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    drag(page, 1)
    assert (requests, int(page.locator("#segments-noisy").inner_text()) <= 12) == ([], True)
