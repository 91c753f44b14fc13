"""The JSDoc types in each `payloads.mjs` name exactly what the server sends."""

import re
from pathlib import Path

import pytest

from components.parts.signal_panel import menus
from tests.api.test_routes import unpack
from tests.plateaus.spots import write_spots
from tests.plateaus.test_saved import VERSION_1
from tests.readers.runs import mzml, spectrum
from tests.server.conftest import site  # noqa: F401

ASSETS = Path(__file__).parents[2] / "assets"
_PROPERTY = re.compile(r"@property \{(.*)\} (\[?)(\w+)")


def assert_typed(folder, name, value):
    """`value` has each required property of the type and no unknown one, and so do its parts."""
    source = (ASSETS / folder / "payloads.mjs").read_text(encoding="utf-8")
    types = dict(re.findall(r"@typedef \{object\} (\w+)(.*?)\*/", source, re.DOTALL))
    properties = _PROPERTY.findall(types[name])
    required = {key for _, bracket, key in properties if not bracket}
    assert required <= set(value) <= {key for *_, key in properties}, name
    for kind, _, key in properties:
        inner = re.match(r"\w*", kind).group()
        if inner in types and value.get(key):
            for part in value[key] if "[]" in kind else [value[key]]:
                assert_typed(folder, inner, part)


@pytest.fixture
def client(site):  # noqa: F811
    return site().client


def upload(client, name, content):
    answer = client.put(f"/api/uploads?name={name}", data=content).json
    assert_typed("math", "Uploaded", answer)
    return answer["token"]


def test_frames(client):
    body = {"recipe": {"source": {"kind": "dataset", "name": "nile"}}, "side": "signal"}
    frames = []
    while len(frames) < 2:
        frames = unpack(client.post("/api/view", json=body | {"watcher": "test"}).data)
    for path, more in (("window", {"tiles": True}), ("fit", {"gamma": "1"})):
        frames += unpack(client.post(f"/api/{path}", json=body | more).data)
    for name, frame in zip(("Status", "Frame", "Frame", "FitFrame"), frames, strict=True):
        assert_typed("math", name, {key: frame[key] for key in frame if key != "arrays"})


def test_answers_about_a_file(client, tmp_path):
    table = upload(client, "run.csv", write_spots(tmp_path / "run.csv").read_bytes())
    scans = [spectrum(i, [5 + 90 * (i >= 10), 7, 3]) for i in range(20)]
    run = upload(client, "run.mzML", mzml(scans).encode())
    saved = upload(client, "monday.jplse", VERSION_1.read_bytes())
    rename = {"kind": "name", "at": 20, "value": "mine"}
    for token, path, body, folder, name in (
        (table, "file", {}, "parts", "FileFacts"),
        (run, "file", {}, "parts", "FileFacts"),
        (run, "file/search", {"search": "ms1"}, "parts", "Listing"),
        (run, "file/ion", {"mz": "100", "tolerance": "5", "unit": "ppm"}, "parts", "NamedIon"),
        (table, "file/reading", {"typed": {"x_column": "0"}}, "parts", "ReadAgain"),
        (table, "references", {}, "explore", "References"),
        (table, "skorokhod", {"side": "reference"}, "explore", "Skorokhod"),
        (table, "explore/python", {}, "explore", "Python"),
        (table, "plateaus/about", {}, "plateaus", "About"),
        (table, "plateaus/table", {}, "plateaus", "Table"),
        (table, "plateaus/jumps", {}, "plateaus", "Jumps"),
        (table, "plateaus/edit", {"gesture": rename}, "plateaus", "Edited"),
        (run, "plateaus/spectrum", {"plateau": 1}, "plateaus", "Spectrum"),
        (table, "plateaus/open", {"token": saved}, "plateaus", "Reopened"),
    ):
        signal = "m/z 100 ± 10 ppm" if token == run else None
        recipe = {"source": {"kind": "upload", "token": token, "signal": signal}}
        question = {"recipe": recipe, "gamma": "1", "settings": {}} | body
        assert_typed(folder, name, client.post(f"/api/{path}", json=question).json)


def test_menus():
    assert_typed("parts", "Menus", menus())
