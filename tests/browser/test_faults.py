"""What a page shows, and keeps, when an upload fails or the server loses a file."""

import shutil

from playwright.sync_api import expect

from tests.browser.gestures import enter, upload
from tests.browser.test_plateaus import cell, run  # noqa: F401


def test_edits_outlive_a_broken_upload_and_an_evicted_file(run, server, tmp_path, complaints):  # noqa: F811
    cell(run, 1, "mean").click()
    enter(run, "Name of the selected plateau", "mine")
    expect(cell(run, 1, "name")).to_have_text("mine")

    run.route("**/api/uploads?*", lambda route: route.abort("connectionreset"), times=1)
    run.locator("input[type=file]").set_input_files(tmp_path / "run.csv")
    expect(run.locator(".notices")).to_contain_text("The upload of run.csv broke off")
    expect(run.locator(".job progress")).to_be_hidden()
    expect(cell(run, 1, "name")).to_have_text("mine")

    shutil.rmtree(server.cache / "uploads")
    enter(run, "Trim starts", 2)
    expect(run.locator("body")).to_contain_text(
        "no longer on the server. Drop it on the page again"
    )
    upload(run, tmp_path / "run.csv")
    run.locator("#plateaus[data-table=ready] #plateau-panel[aria-busy=false]").wait_for()
    expect(cell(run, 1, "name")).to_have_text("mine")
    expect(run.locator("body")).not_to_contain_text("no longer on the server")
    complaints[:] = [text for text in complaints if "ERR_CONNECTION_RESET" not in text]
