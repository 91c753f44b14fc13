import io

import numpy as np
import pytest

from components.api.recipe import Recipe
from components.api.services import Services
from components.explore.python_code import python_code
from components.server.settings import ServerSettings
from components.shell.application import create_app
from jplse_core import read
from tests.plateaus.test_exports import csv_rows

NILE = {"source": {"kind": "dataset", "name": "nile"}}
EXAMPLE = {"source": {"kind": "example", "query": "example=blocks&n=4096"}, "transform": "none"}


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    services = Services(ServerSettings(tmp_path_factory.mktemp("cache")))
    yield services
    services.backend.close()


@pytest.fixture(scope="module")
def post(services):
    client = create_app(services).server.test_client()

    def post(route, recipe=NILE, gamma=1e4, **body):
        question = {"recipe": recipe, "gamma": str(gamma), "settings": {}}
        return client.post(f"/api/plateaus/{route}", json=question | body, buffered=True)

    return post


@pytest.mark.parametrize(
    ("route", "body", "message"),
    [
        ("table", {"settings": {"trim_start": 1e99}}, "trim at the start"),
        ("table", {"settings": {"ratio_to": "Ca"}}, "No channel Ca"),
        ("jumps", {"settings": {"replicates": 10**6}}, "replicates"),
        ("edit", {"gesture": {"kind": "merge", "at": "here"}}, "position"),
        ("edit", {"gesture": {"kind": "start", "at": 1900, "steps": 1e99}}, "position"),
        ("edit", {"gesture": {"kind": "names", "names": [7]}}, "must be a text"),
        ("edit", {"gesture": {"kind": "paint", "at": 1900}}, "no sense"),
        ("export", {"kind": "../x"}, "no sense"),
        ("spectrum", {"plateau": 1}, "no spectra"),
        ("open", {"token": "0" * 32}, "no longer on the server"),
    ],
)
def test_bad_requests_are_refused(post, route, body, message):
    answer = post(route, **body)
    assert 400 <= answer.status_code < 500
    assert message in answer.json["error"]


def test_a_fit_too_fine_for_the_page_is_still_exported(post):
    assert "4,096 segments" in post("table", EXAMPLE, 0).json["refusal"]
    assert len(csv_rows(post("export", EXAMPLE, 0, kind="csv").data)) == 4096


def test_a_huge_table_is_left_to_the_command(post):
    long = {"source": {"kind": "example", "query": "example=noise&n=50000"}, "transform": "none"}
    assert "give it to jplse plateaus" in post("export", long, 0, kind="xlsx").json["error"]


@pytest.mark.parametrize(("recipe", "gamma"), [(EXAMPLE, 0.05), (NILE, "Infinity")])
def test_an_example_is_saved_with_its_data(post, services, recipe, gamma):
    archive = post("export", recipe, gamma, kind="analysis", settings={"trim_end": 2}).data
    opened = post("open", token=services.uploads.save(io.BytesIO(archive), "saved.jplse")).json
    assert opened["warning"] is None
    before = post("table", recipe, gamma, settings={"trim_end": 2}).json
    after = post("table", opened["recipe"], opened["gamma"], settings=opened["settings"]).json
    assert after["table"]["mean"] == before["table"]["mean"]


def test_the_mean_spectrum_adds_up_to_the_mean_of_the_tic(post, services, samples):
    path = samples / "LB12HL_AB.mzML.gz"
    source = {
        "kind": "upload",
        "token": services.uploads.save(io.BytesIO(path.read_bytes()), "run"),
    }
    question = {"recipe": {"source": source}, "gamma": 0.01, "settings": {"trim_start": 3}}
    table = post("table", **question).json["table"]
    peaks = csv_rows(post("export", kind="spectrum", plateau=2, **question).data)
    tic = read(path)[0]
    row = table["plateau"].index(2)
    inside = (tic.x >= table["start_x"][row]) & (tic.x <= table["end_x"][row])
    assert sum(float(peak["intensity"]) for peak in peaks) == pytest.approx(np.mean(tic.y[inside]))


def test_the_python_for_peaks_in_time_keeps_their_spikes(services):
    y = np.random.default_rng(0).normal(size=300)
    y[100] = 500
    source = services.add_upload(io.BytesIO("\n".join(map(str, y)).encode()), "trace.txt")
    recipe = Recipe(source, spikes=True, report="peaks")
    assert "spikes=False" in python_code(services, recipe, 0.1)
