import csv
import json
import re

import pytest
from playwright.sync_api import expect

from components.cli import main
from jplse_core.plateaus.workbook import Sheet, write_workbook
from tests.browser.conftest import serve
from tests.browser.gestures import assert_accessible, choose, drag, enter, wait_notice
from tests.browser.test_plateaus import cell, exported, wait_table
from tests.plateaus import days
from tests.plateaus.test_exports import sheets_of

CARDS = "#batch-overview .batch-card b"


def drop(page, paths):
    page.locator("input[type=file]").set_input_files(paths)


def wait_batch(page):
    page.locator("#batch-bar[data-fitted=true]").wait_for(timeout=120_000)


def view(page, name):
    page.locator("#batch-bar").get_by_text(name, exact=True).click()


def wait_calibration(page):
    page.locator("#calibration[data-state=ready] #calibration-table").wait_for()


def uranium_in(page):
    rows = sheets_of(exported(page, "Export workbook").read_bytes())["Concentrations"]
    return {row["name"]: row["U238 (µg/g)"] for row in rows}


def test_from_a_folder_to_concentrations_through_a_killed_server(
    context, complaints, tmp_path, capfd
):
    folder = days.write_day(tmp_path / "day")
    (folder / "known.csv").write_text(days.MATERIALS, encoding="utf-8")
    (folder / "<b>notes.txt").write_text("The gas ran out at noon.")
    page = context.new_page()
    with serve(tmp_path / "cache") as first:
        page.goto(f"{first.url}plateaus")
        wait_table(page)
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name="Folder…").click()
        choosing.value.set_files(folder)
        wait_batch(page)
        expect(page.locator(CARDS)).to_have_text(["<b>notes.txt", *days.RUN])
        expect(page.locator("#batch-order")).to_contain_text("Ordered by acquisition time.")
        assert_accessible(page)

        page.get_by_role("button", name="Remove from the batch").click()
        expect(page.locator(CARDS)).to_have_count(len(days.RUN))
        for name in ("glass-1", "z10"):
            page.keyboard.press("ArrowRight")
            expect(cell(page, 1, "name")).to_have_text(name)
        cell(page, 1, "mean").click()
        enter(page, "Name of the selected plateau", "mine")
        expect(cell(page, 1, "name")).to_have_text("mine")
        enter(page, "Trim starts", 2)
        enter(page, "Trim ends", 2)
        view(page, "Concentrations")
        wait_calibration(page)
        expect(page.get_by_label("Names like").first).to_have_value("glass*")
        page.get_by_label("Use", exact=True).first.select_option("standard")
        choose(page, "calibration-divisor", "Si29")
        enter(page, "Its value in the unknowns", "150,000")
        wait_notice(page, "could be 150000 or 150.000")
        held = []
        page.route("**/api/batch/summaries", lambda route: held.append(route))
        page.get_by_label("Its unit").select_option("wt% Si")
        enter(page, "Its value in the unknowns", "15,0")
        expect(page.locator(".notices")).not_to_contain_text("could be")
        page.get_by_text("Blanks and more").click()
        enter(page, "Shortest plateau", 3)
        page.locator("#batch-bar").get_by_role("button", name="Cancel").click()
        expect(page.locator("#batch-status")).to_have_text("0 of 8 files fitted")
        page.route("**/api/batch/summaries", lambda route: route.continue_(), times=1)
        page.locator("#batch-bar").get_by_role("button", name="Resume").click()
        expect(page.locator("#batch-status")).to_have_text("4 of 8 files fitted")

    # The server was killed with half the files fitted. This tab carries on, and so does a new one.
    page.unroute("**/api/batch/summaries")
    expect(page.locator(".notices")).to_contain_text("The server does not answer")
    with serve(tmp_path / "cache", port=first.port) as second:
        wait_batch(page)
        wait_calibration(page)
        expect(page.locator("#calibration-table")).to_contain_text("mine")
        expect(page.locator(".notices")).not_to_contain_text("The server does not answer")
        complaints[:] = [text for text in complaints if not re.search("ERR_CONNECTION|503", text)]
        page.close()
        page = context.new_page()
        page.goto(f"{second.url}plateaus")
        wait_batch(page)
        view(page, "Concentrations")
        wait_calibration(page)
        expect(page.locator("#calibration-notes")).to_contain_text(
            "Outside the standards' time: late"
        )
        assert_accessible(page)
        names = {"mine" if name == "z10" else name: name for name in days.RUN}
        wanted = {own: days.expected(name, "U238", 2) for own, name in names.items()}
        assert uranium_in(page) == pytest.approx(wanted)

        # Silicon's value is not taken for another element's, and no undo works unseen.
        choose(page, "calibration-divisor", "U238")
        expect(page.locator("#calibration-notes")).to_contain_text("15 wt% Si is not used")
        expect(page.get_by_label("Its value in the unknowns")).to_have_value("")
        choose(page, "calibration-divisor", "Si29")
        expect(page.get_by_label("Its value in the unknowns")).to_have_value("15")
        wait_calibration(page)
        page.keyboard.press("Control+z")

        page.locator("#calibration-table").get_by_role("button", name="late").click()
        expect(cell(page, 1, "name")).to_have_text("late")
        view(page, "Concentrations")
        page.get_by_role("button", name="Standard: glass").nth(1).click()
        page.get_by_label("Use as").select_option("left out")
        page.get_by_role("button", name="Apply").click()
        rest = ("glass-1", "glass-3")
        wanted = {own: days.expected(name, "U238", 2, rest) for own, name in names.items()}
        assert uranium_in(page) == pytest.approx(wanted)

        whole = tmp_path / "day.jplse"
        whole.write_bytes(exported(page, "Save the analysis").read_bytes())
        view(page, "Overview")
        page.get_by_role("button", name="Delete this batch…").click()
        page.get_by_role("button", name="Delete the batch").click()
        expect(page.locator("#batch-bar")).to_be_hidden()
        assert not list((tmp_path / "cache" / "uploads").iterdir())
        assert "glass" not in page.evaluate("JSON.stringify(localStorage)")

        drop(page, whole)
        wait_batch(page)
        assert uranium_in(page) == pytest.approx(wanted)

        view(page, "Concentrations")
        enter(page, "Its value in the unknowns", 30)
        drop(page, whole)
        page.get_by_role("button", name="Bring them back").click()
        wait_batch(page)
        assert uranium_in(page)["mine"] == pytest.approx(2 * wanted["mine"])
        page.evaluate("localStorage.clear()")
        page.close()
    capfd.readouterr()
    assert main(["plateaus", str(whole), "--format", "json"]) == 0
    rows = (row for file in json.loads(capfd.readouterr().out)["files"] for row in file["plateaus"])
    found = {r["name"]: r["concentration"] for r in rows if r["channel"] == "U238" and r["use"]}
    assert found == pytest.approx(wanted)


def test_a_logged_run_is_overlaid_and_cut_and_its_edits_outlast_the_tab(
    visit, context, server, tmp_path
):
    page = visit("plateaus")
    drop(page, days.write_logged_run(tmp_path))
    expect(cell(page, 3, "name")).to_have_text("=B")
    wait_table(page)
    choose(page, "plateau-overlay", "Sr88")
    page.locator("#plateau-plot .overplot .scatterlayer path.js-line").wait_for(state="attached")

    cell(page, 1, "name").click()
    before = int(cell(page, 1, "n").inner_text())
    page.get_by_role("button", name="Leave out a stretch").click()
    box = page.locator("#plateau-plot .nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 30 / 240, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 40 / 240, box["y"] + 50)
    page.mouse.up()
    expect(cell(page, 1, "n")).to_have_text(str(before - 20))
    page.get_by_role("button", name="Leave out a stretch").press("Enter")
    page.get_by_label("From (s)").fill("42")
    page.get_by_label("To (s)").fill("44")
    page.get_by_role("button", name="Leave it out").press("Enter")
    expect(cell(page, 1, "n")).to_have_text(str(before - 25))
    assert_accessible(page)

    drag(page, 0)
    page.get_by_role("button", name="Paste names…").click()
    page.get_by_label("Names, one a line").fill("a\nb\nc\nd")
    page.get_by_role("button", name="Use the fit with 4 samples").click()
    expect(page.locator("#plateau-names-count")).to_contain_text("4 names for 4 samples")
    page.get_by_role("button", name="Name the samples").click()
    expect(cell(page, 3, "name")).to_have_text("b")
    page.close()

    page = context.new_page()
    page.goto(f"{server.url}plateaus")
    expect(cell(page, 3, "name")).to_have_text("b")
    page.locator("#upload-delete").click()
    wait_notice(page, "deleted from the server")
    assert '"omit' not in page.evaluate("Object.values(localStorage).join()")


def test_a_workbook_of_known_values_can_follow_its_batch(visit, tmp_path):
    book = tmp_path / "known.xlsx"
    header, *rows = csv.reader(days.MATERIALS.splitlines())
    with book.open("wb") as target:
        write_workbook([Sheet("Values", header, rows, len(rows))], target, ())
    page = visit("plateaus")
    drop(page, sorted(days.write_day(tmp_path / "day").glob("*.csv")))
    wait_batch(page)
    drop(page, book)
    expect(page.get_by_label("Names like").first).to_have_value("glass*")

    page.goto(f"{page.url}?dataset=nile")
    expect(page.locator("#plateau-title")).to_be_visible()
    expect(page.locator("#calibration")).to_be_hidden()


def test_two_tabs_share_a_batch_whose_folder_then_grows(visit, tmp_path):
    *early, last = sorted(days.write_day(tmp_path / "day").glob("*.csv"))
    stray = tmp_path / "day" / "a summary.csv"
    stray.write_text("x,U238\n" + "".join(f"{i},{i % 3}\n" for i in range(20)))
    first = visit("plateaus")
    drop(first, [stray, *early])
    wait_batch(first)
    expect(first.locator(".batch-card.failed")).to_contain_text("a summary.csvLeft out, as it")
    expect(first.locator("#batch-order")).to_contain_text("Ordered by acquisition time.")
    expect(first.locator("#plateau-title")).to_contain_text("basalt-1")

    second = first.context.new_page()
    second.goto(first.url)
    for page, file in ((first, "glass-1"), (second, "late")):
        wait_batch(page)
        page.locator(CARDS, has_text=file).click()
        expect(cell(page, 1, "name")).to_have_text(file)
    for page, name in ((first, "one"), (second, "two")):
        page.bring_to_front()
        wait_table(page)
        cell(page, 1, "mean").click()
        enter(page, "Name of the selected plateau", name)
        expect(cell(page, 1, "name")).to_have_text(name)
    first.close()

    drop(second, [stray, *early, last])
    wait_notice(second, "8 of these files were here before")
    wait_batch(second)
    rows = sheets_of(exported(second, "Export workbook").read_bytes())["Net"]
    assert [row["name"] for row in rows] == ["one", *list(days.RUN)[1:-1], "two"]

    for answer, left in (("Keep it", 9), ("Remove it", 8)):
        second.get_by_role("button", name="Remove this file from the batch…").click()
        second.get_by_role("button", name=answer).click()
        expect(second.locator(CARDS)).to_have_count(left)
