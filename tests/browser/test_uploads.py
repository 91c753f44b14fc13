import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.gestures import choose, chosen, drag, enter, upload, wait_idle, wait_notice

SMALL = "?n=64"
MARKUP = "<b>Ca</b>%{x}"

_SEND = """([type, text]) => {
  const data = new DataTransfer();
  if (type === "drop") data.items.add(new File([text], "dropped.csv"));
  else data.setData("text/plain", text);
  const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
  document.body.dispatchEvent(new (type === "drop" ? DragEvent : ClipboardEvent)(type, options));
}"""


def steps(*levels):
    noise = np.random.default_rng(0).normal(0, 0.1, 30 * len(levels))
    return np.repeat(levels, 30) + noise


@pytest.fixture
def table(tmp_path):
    rows = zip(steps(0, 5, 1, 1), steps(3, 8, 2, 9), strict=True)
    lines = [f"{i / 10},{a:.4f},{b:.4f}" for i, (a, b) in enumerate(rows)]
    path = tmp_path / "run.csv"
    path.write_text("\n".join(["Instrument 7", f"Time (s),{MARKUP},Sr88", *lines]))
    return path


def test_a_file_is_fitted_compared_kept_and_deleted(visit, table, server):
    page = visit(SMALL)
    upload(page, table)
    expect(page.locator("#segments-noisy")).to_have_text("3")
    expect(page.locator("#title-noisy")).to_have_text(MARKUP)
    expect(page.locator("#plot-noisy .ytitle")).to_have_text(MARKUP)
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#title-deterministic")).to_contain_text("Estimate")
    assert page.url == server.url

    choose(page, "reference", "Sr88")
    expect(page.locator("#title-deterministic")).to_have_text("Reference: Sr88")
    expect(page.locator("#segments-deterministic")).to_have_text("4")
    enter(page, "Segments", 1)
    wait_idle(page)
    page.reload()
    expect(page.locator("#segments-noisy")).to_have_text("1")
    expect(page.locator("#title-deterministic")).to_have_text("Reference: Sr88")

    page.get_by_role("link", name="Plateaus").click()
    expect(page.locator("#explore")).to_have_count(0)
    expect(page.get_by_label("Segments", exact=True)).to_have_value("1")
    page.get_by_role("button", name="Delete this file").click()
    wait_notice(page, "run.csv and its results are deleted")
    expect(chosen(page, "signal-source")).to_contain_text("Blocks")


def test_drop_and_paste_work_and_a_bad_file_leaves_the_signal(visit, tmp_path):
    page = visit(SMALL)
    for gesture, levels, name in (("drop", (0, 4), "dropped.csv"), ("paste", (0, 4, 1), "Pasted")):
        page.evaluate(_SEND, [gesture, "\n".join(f"{value:.3f}" for value in steps(*levels))])
        expect(chosen(page, "signal-source")).to_contain_text(name)
        expect(page.locator("#segments-noisy")).to_have_text(str(len(levels)))
    letter = tmp_path / "letter.txt"
    letter.write_text("Dear all,\nno numbers here.\n")
    page.locator("input[type=file]").set_input_files(letter)
    expect(page.get_by_role("alert")).to_contain_text("“letter.txt”. No table of numbers")
    drag(page, 1)
    expect(page.locator("#segments-noisy")).to_have_text("90")


def test_a_late_result_never_wins_and_tabs_are_independent(visit, context, server, table):
    page, held = visit(SMALL), []
    page.route("**/api/view", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/view"):
        page.evaluate(_SEND, ["drop", "1\n1\n9\n9\n"])
    upload(page, table)
    held[0].continue_()
    other = context.new_page()
    other.goto(server.url + "?example=ramp&n=16&gamma=0")
    expect(other.locator("#segments-noisy")).to_have_text("16")
    expect(chosen(other, "signal-source")).to_contain_text("Ramp")
    expect(chosen(page, "signal-source")).to_contain_text("run.csv")
    expect(page.locator("#segments-noisy")).to_have_text("3")


def test_real_files_drag_from_the_mean_to_the_data(visit, samples):
    page = visit(SMALL)
    for name in ("agilent_Sample-1.csv", "well_log.txt"):
        upload(page, samples / name)
        drag(page, 0, steps=2)
        expect(page.locator("#segments-noisy")).to_have_text("1")
        drag(page, 1, steps=2)
        assert int(page.inner_text("#segments-noisy")) > 600


def test_a_file_with_no_x_counts_points(visit, tmp_path):
    path = tmp_path / "column.txt"
    path.write_text("\n".join(map(str, steps(1, 11))))
    page = visit(SMALL)
    upload(page, path)
    expect(page.locator("#plot-noisy .xtitle")).to_have_text("point")


def test_axes_stay_legible_with_a_long_name_and_tiny_values(visit, tmp_path):
    path = tmp_path / "tiny.csv"
    rows = [f"{i},{value * 1e-12}" for i, value in enumerate(steps(1, 11))]
    path.write_text("\n".join([f"time_{'since_the_start_' * 12} (s),current", *rows]))
    page = visit(SMALL)
    upload(page, path)
    plot = page.locator("#plot-noisy")
    labels = plot.locator(".ytick").all_text_contents()
    assert "8e\N{MINUS SIGN}12" in labels, labels
    assert plot.locator(".xtitle").bounding_box()["width"] < plot.bounding_box()["width"]
