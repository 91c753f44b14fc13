import numpy as np
from playwright.sync_api import expect

from tests.browser.gestures import assert_accessible, choose, chosen, enter, upload, wait_idle
from tests.readers.runs import mzml, spectrum

SMALL = "?n=64"


def shown_recipe(page):
    wait_idle(page)
    return page.evaluate("JSON.parse(sessionStorage.getItem('jplse-state')).recipe")


def test_guesses_are_shown_and_can_be_overruled(visit, tmp_path):
    x = np.cumsum([1] * 20 + [5] * 20)
    y = ["1,250"] * 20 + ["NA"] + ["7,500"] * 19
    path = tmp_path / "export.txt"
    rows = [f"{i};{t};{value}" for i, (t, value) in enumerate(zip(x, y, strict=True))]
    path.write_text("\n".join(["<b>Run 7</b>", "No;Time (s);Level", *rows]), "utf-8")
    page = visit(SMALL)
    upload(page, path)
    expect(page.locator("#reading-brief")).to_contain_text("semicolon-separated, decimal comma")
    expect(page.locator("#reading-alerts")).to_contain_text("1,250 was read as 1.25")
    expect(page.locator("#signal-notes")).to_contain_text("1 of 40 points")

    choose(page, "file-weighting", "By spacing in x")
    page.get_by_role("button", name="How the file was read").click()
    expect(page.locator(".reading-table .is-skipped")).to_contain_text("<b>Run 7</b>")
    expect(page.locator(".reading-table .is-header .x")).to_have_text("Time (s)")
    assert_accessible(page)
    choose(page, "reading-decimal", "Point")
    expect(page.locator("#reading-alerts")).to_be_empty()
    choose(page, "reading-x-column", "No")
    expect(page.locator("#plot-noisy .xtitle, #plot-noisy .x2title").last).to_have_text("No")

    enter(page, "Rows to skip", 900)
    expect(page.locator("#reading-problem")).to_contain_text("only 42 rows")
    recipe = shown_recipe(page)
    assert recipe["source"]["options"] == {"decimal": "point", "x_column": 1}
    assert recipe["weighting"] == "spacing"

    page.get_by_role("button", name="Guess everything again").click()
    expect(page.locator("#reading-warnings")).to_contain_text("1,250")
    expect(chosen(page, "reading-decimal")).to_contain_text("Comma (guessed)")
    expect(page.locator("#reading-problem")).to_be_empty()


def test_a_run_is_searched_and_an_ion_extracted(visit, tmp_path):
    path = tmp_path / "run.mzML"
    scans = [spectrum(i, [5 + 90 * (i >= 100), 7 + 40 * (i // 100), 3]) for i in range(300)]
    path.write_text(mzml(scans), "utf-8")
    page = visit(SMALL)
    upload(page, path)
    expect(chosen(page, "file-signal")).to_contain_text("TIC of MS1")

    enter(page, "Extract m/z", "100,0004")
    expect(page.locator("#title-noisy")).to_have_text("m/z 100.0004 ± 10 ppm")
    expect(chosen(page, "file-signal")).to_contain_text("m/z 100.0004")
    expect(page.locator("#segments-noisy")).to_have_text("2")
    enter(page, "Within", "wide")
    expect(page.get_by_role("alert")).to_contain_text("positive numbers")

    expect(page.locator(".side-bar")).to_contain_text("more: search to find them")
    page.get_by_label("Search the channels").fill("t=287 ms1")
    page.locator("#file-signal").get_by_role("option", name="Spectrum 288").click()
    expect(page.locator("#title-noisy")).to_contain_text("Spectrum 288")
    expect(page.get_by_label("Extract m/z")).to_have_value("")
