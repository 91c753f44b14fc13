"""What is sent while the app is still being built, and how the scripts are joined."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from werkzeug.test import Client

from components.parts import bundle
from components.server.head_start import HeadStart
from components.server.plotly_script import PLOTLY_ROUTE, plotly_script, plotly_tag

DASH_TOKEN = re.compile(r'"end_id":"[^"]*"')  # new in every page
BROWSER = {"Sec-Fetch-Dest": "document"}


def test_an_early_browser_gets_plotly_at_once_and_then_the_same_page(site):
    app, early = site(prefix="/lab/"), HeadStart("/lab/")
    script = Client(early).get(f"/lab/{PLOTLY_ROUTE}", headers=BROWSER)
    page = Client(early).get("/lab/", headers=BROWSER)  # it returns with the first line
    early.open(app.server)
    usual, tag = app.client.get("/lab/"), plotly_tag("/lab/")
    expected = f"<!DOCTYPE html>{tag}{usual.text.replace(tag, '')}"
    assert DASH_TOKEN.sub("", page.text) == DASH_TOKEN.sub("", expected)
    assert page.headers["Content-Security-Policy"] == usual.headers["Content-Security-Policy"]
    later = app.client.get(f"/lab/{PLOTLY_ROUTE}", buffered=True)
    assert script.data == later.data == plotly_script()
    assert script.content_type == later.content_type


def test_an_early_request_by_another_name_waits_for_the_guards(site):
    early = HeadStart("/")
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(Client(early).get, "/", headers=BROWSER | {"Host": "lab.invalid"})
        early.open(site().server)
        assert answer.result().status_code == 403


def test_a_form_of_export_that_joining_would_break_is_refused(tmp_path, monkeypatch):
    (tmp_path / "count.mjs").write_text("export let count = 0;\n", encoding="utf-8")
    monkeypatch.setattr(bundle, "ASSETS", tmp_path)
    with pytest.raises(SyntaxError, match="export let count"):
        bundle.scripts(["count.mjs"])
