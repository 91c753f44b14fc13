"""Long signals, unfinished jobs and a server that goes away."""

import re

import pytest
from playwright.sync_api import expect

from jplse_core import fit
from jplse_core.examples.draws import DrawSettings, generate
from tests.browser.conftest import serve
from tests.browser.gestures import choose, chosen, drag, enter, wait_idle

N = 20_000


@pytest.fixture(scope="module")
def frugal(tmp_path_factory):
    """A server behind a URL prefix, whose budget ends every long job at its coarse fits."""
    with serve(tmp_path_factory.mktemp("cache"), job_tiles=200, prefix="/lab/steps") as running:
        yield running


def test_a_long_signal_says_what_is_reduced_and_fetches_the_rest(visit, frugal):
    page, noisy = visit(f"?n={N}", at=frugal), generate(DrawSettings(n=N)).noisy
    plot = page.locator("#plot-noisy")
    expect(plot).to_contain_text("data (min and max)")
    expect(page.locator("#signal-notes")).to_contain_text("where the job's budget ran out")

    drag(page, 1, release=False)
    expect(page.locator("#segments-noisy")).to_contain_text("≥")
    page.mouse.up()
    expect(page.locator("#segments-noisy")).to_have_text(str(N))
    expect(page.locator(".distances")).to_contain_text("Only for fits above")
    enter(page, "nγ", 0.5)
    expect(page.locator("#segments-noisy")).to_have_text(str(len(fit(noisy, penalty=0.5).means)))

    for _ in range(6):
        plot.get_by_label("Zoom in").click()
    wait_idle(page)
    expect(plot).not_to_contain_text("min and max")
    x, y = plot.locator(".js-plotly-plot").evaluate("({data: [{x, y}]}) => [[...x], [...y]]")
    assert 80 < len(y) < 90
    assert y == noisy[round(x[0] * N) - 1 : round(x[-1] * N)].tolist()


def test_coarse_fits_work_while_a_job_runs_and_stay_when_it_is_cancelled(page, frugal):
    waiting, coarse = [], []

    def never_finish(route):
        """Passes the coarse fits on as those of a job that still runs, and then says no more."""
        if len(coarse) == 2:
            return waiting.append(route)
        answer = route.fetch().body()
        done, running = b'{"state": "done", "progress": 1.0,', b'{"state":"running","progress":0.4,'
        if done in answer:
            coarse.append(route)
        return route.fulfill(
            body=answer.replace(done, running), content_type="application/octet-stream"
        )

    page.route("**/api/view", never_finish)
    page.goto(f"{frugal.url}?n={N}")
    expect(page.locator("#segments-noisy")).to_have_text(re.compile(r"\d"))
    expect(page.locator(".job")).to_contain_text("Computing the fits")
    expect(page.locator(".job progress")).to_have_attribute("value", "0.4")
    enter(page, "Segments", 3)
    expect(page.locator("#segments-noisy")).to_have_text("3")
    with page.expect_response("**/api/cancel"):
        page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".job")).to_contain_text("Stopped")
    drag(page, 0)
    expect(page.locator("#segments-noisy")).to_have_text("1")
    page.unroute_all(behavior="ignoreErrors")
    page.get_by_role("button", name="Resume").click()
    wait_idle(page)
    expect(page.locator(".job")).to_have_attribute("data-state", "idle")


def test_a_page_outlives_its_server(visit, tmp_path, complaints):
    table = tmp_path / "given.csv"
    table.write_text("level\n" + "1\n1.1\n" * 10 + "9\n9.1\n" * 10)
    with serve(tmp_path / "cache", table) as first:
        page = visit(at=first)
        expect(chosen(page, "signal-source")).to_contain_text("given.csv")
    page.get_by_text("Fit settings").click()
    choose(page, "signal-transform", "Square root")
    expect(page.locator(".notices")).to_contain_text("The server does not answer")
    enter(page, "Segments", 1)
    expect(page.locator("#segments-noisy")).to_have_text("1")
    with serve(tmp_path / "cache", port=first.port):
        expect(page.locator("#plot-noisy .ytitle")).to_contain_text("square-root scale")
        expect(page.locator(".notice")).to_have_count(0)
        wait_idle(page)
        page.close()
    complaints[:] = [text for text in complaints if not re.search("ERR_CONNECTION|503", text)]
