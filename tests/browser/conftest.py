"""A real server and a real Chromium. A console error or a request to another host fails a test."""

import os
import re
import shutil
import subprocess
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.gestures import RECORD_NOTICES, wait_idle

ROOT = Path(__file__).parents[2]
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
# Long enough for the kernels to compile on a first run.
PATIENCE_MS = 120_000
WINDOW = {"width": 1440, "height": 900}


def chromium_path():
    """The setting, else one on PATH, else None for Playwright's own."""
    found = (shutil.which(name) for name in CHROMIUM_NAMES)
    return os.environ.get("JPLSE_CHROMIUM") or next(filter(None, found), None)


def only_font(folder):
    """An environment in which the family that JPLSE_FONT names, if any, is the only font."""
    family = os.environ.get("JPLSE_FONT")
    if not family:
        return dict(os.environ)
    listed = subprocess.check_output(["fc-list", "--format", "%{file}\n", family], text=True)
    assert listed, f"JPLSE_FONT names {family}, which is not installed"
    for file in map(Path, listed.splitlines()):
        shutil.copy(file, folder)
    config = folder / "fonts.conf"
    settings = f"<dir>{folder}</dir><cachedir>{folder / 'cache'}</cachedir>"
    config.write_text(f"<fontconfig>{settings}</fontconfig>", encoding="utf-8")
    return os.environ | {"FONTCONFIG_FILE": str(config)}


@contextmanager
def serve(cache_dir, *arguments, port=0, **settings):
    """Run `python app.py` on a free port, with `settings` as JPLSE_* variables."""
    named = {f"JPLSE_{name.upper()}": str(value) for name, value in settings.items()}
    process = subprocess.Popen(
        [sys.executable, ROOT / "app.py", "--no-browser", "--port", str(port), *arguments],
        env=os.environ | {"JPLSE_CACHE_DIR": str(cache_dir)} | named,
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        addresses = (re.search(r"http://\S+", line) for line in process.stdout)
        address = next(filter(None, addresses), None)
        assert address, "the server ended without saying where it listens"
        url = address.group()
        yield SimpleNamespace(url=url, port=urlsplit(url).port, process=process, cache=cache_dir)
    finally:
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serve(tmp_path_factory.mktemp("cache")) as running:
        yield running


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """One browser profile for all tests, as its cache of compiled scripts halves a page load."""
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch_persistent_context(
                tmp_path_factory.mktemp("profile"),
                executable_path=chromium_path(),
                viewport=WINDOW,
                env=only_font(tmp_path_factory.mktemp("fonts")),
            )
        except Error as error:
            reason = (
                "BROWSER TESTS DID NOT RUN: no Chromium would start. Install one, set "
                f"JPLSE_CHROMIUM, or run `playwright install chromium`. ({error.message[:200]})"
            )
            if os.environ.get("JPLSE_REQUIRE_BROWSER") == "1":
                pytest.fail(reason)
            with warnings.catch_warnings():
                warnings.simplefilter("always")
                warnings.warn(reason, stacklevel=1)
            pytest.skip(reason)
        expect.set_options(timeout=30_000)
        chromium.add_init_script(RECORD_NOTICES)
        yield chromium
        chromium.close()


@pytest.fixture
def complaints():
    """What went wrong in the browser. A test that expects some clears them."""
    found = []
    yield found
    assert not found


@pytest.fixture
def context(profile, complaints):
    def on_console(message):
        # The browser logs each refusal of bad input, which the page shows as a message.
        is_refusal = "status of 4" in message.text and "/api/" in message.location["url"]
        if message.type == "error" and not is_refusal:
            complaints.append(f"console: {message.text}")

    def on_request(request):
        address = urlsplit(request.url)
        is_opened = address.scheme == "file" and request.is_navigation_request()
        if (
            not is_opened
            and address.scheme not in ("data", "blob")
            and address.hostname != "127.0.0.1"
        ):
            complaints.append(f"request to another host: {request.url}")

    listeners = {
        "console": on_console,
        "request": on_request,
        "weberror": lambda error: complaints.append(f"uncaught: {error.error.stack}"),
    }
    for event, listener in listeners.items():
        profile.on(event, listener)
    yield profile
    for event, listener in listeners.items():
        profile.remove_listener(event, listener)
    # The first page is the blank one that keeps the browser open.
    for page in profile.pages[1:]:
        page.evaluate("() => location.protocol === 'http:' && localStorage.clear()")
        page.close()


@pytest.fixture
def page(context):
    return context.new_page()


@pytest.fixture
def visit(page, server):
    """Open a path, and wait for the first fit if that page shows one."""

    def visit(path="", *, at=server):
        page.goto(at.url + path)
        page.locator("#page > *").first.wait_for()
        if page.locator(".side-bar").is_visible():
            page.locator("[role=slider][aria-valuetext]").first.wait_for(timeout=PATIENCE_MS)
            wait_idle(page)
        return page

    return visit
