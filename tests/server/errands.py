"""Each thing that a visitor comes for, as the page's requests, on data that a seed decides.

The replicas' tests, the load benchmark and the check of an installation all run these. An errand
returns its check, so that a benchmark can leave the cores to the server and check afterwards.
"""

import io
import json
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import numpy as np
import pytest
from flask import Flask

from components.learn import routes as learn_routes
from components.learn.lessons import SLIDES
from jplse_core import read, scale_space
from jplse_core.examples.draws import EXAMPLES, DrawSettings, generate
from jplse_core.preparation.trace import prepare
from tests.browser.conftest import ROOT
from tests.cli.test_batches import CALIBRATED, TRIMMED
from tests.plateaus import days
from tests.plateaus.test_batch_routes import question_about, uranium_in
from tests.plateaus.test_exports import sheets_of
from tests.server.visitor import as_csv, example, is_fit_of, steps

UPLOAD_POINTS = 10_000
FILES_A_REQUEST = 4  # as in assets/plateaus/batch/batch.mjs
DAY_OPTIONS = [*CALIBRATED, *TRIMMED, "--check", "basalt*=basalt"]  # as `open_batch` asks


def new_example(visitor, seed):
    name = list(EXAMPLES)[seed % len(EXAMPLES)]
    overview = visitor.view(recipe := example(example=name, seed=seed))
    visitor.view(recipe, "reference")
    return lambda: is_fit_of(overview, generate(DrawSettings(name, seed=seed)).noisy)


def upload_and_fit(visitor, seed):
    values, name = steps(seed, UPLOAD_POINTS), f"{seed}.csv"
    overview = visitor.view(visitor.upload(as_csv(values), name))
    return lambda: overview["info"]["title"] == name and is_fit_of(overview, values)


def joint_fit(visitor, seed):
    """Three channels, with a shortest segment."""
    content = _table("t,a,b,c", np.arange(600), *(steps([seed, i], 600) for i in range(3)))
    overview = visitor.view(visitor.upload(content) | {"joint": ["a", "b", "c"], "minSize": 5})

    def check():
        with TemporaryDirectory() as folder:
            (path := Path(folder, "run.csv")).write_bytes(content)
            channels = list(map(read(path).__getitem__, "abc"))
        trace = prepare(channels[0], "none", joint=[(one, None) for one in channels])
        return np.array_equal(overview["gammas"], scale_space(trace.values, min_size=5).gammas)

    return check


def peak_list(visitor, seed):
    rng, mz = np.random.default_rng(seed), np.arange(2000) / 20
    masses = np.sort(rng.choice(np.arange(10, 95, 5), 6, replace=False))
    counts = rng.poisson(30 + 5000 * np.exp(-8 * (mz[:, None] - masses) ** 2).sum(axis=1))
    recipe = visitor.upload(_table("m/z,Intensity", mz, counts))
    recipe |= {"transform": "auto", "report": "auto"}
    gamma = visitor.view(recipe)["info"]["opening"]
    peaks = visitor.call("api/plateaus/table", recipe=recipe, gamma=gamma, settings={})["peaks"]
    tall = [x for x, height in zip(peaks["x"], peaks["height"], strict=True) if height > 1000]
    return lambda: tall == pytest.approx(masses, abs=0.2)


def standalone_page(visitor, seed):
    visitor.view(recipe := visitor.upload(as_csv(steps(seed, 2000)), name := f"{seed}.csv"))
    page = visitor.post("api/explore/page", recipe=recipe, gamma="1", estimate="1")
    is_right = name.encode() in page and b'id="gamma-slider"' in page  # it is too large to keep
    return lambda: is_right


def lesson(visitor, seed):
    key = list(SLIDES)[seed % len(SLIDES)]
    scene = visitor.post(f"api/learn/{key}")
    return lambda: json.loads(scene) == _scene(key)


def folder_to_workbook(visitor, seed):
    return _concentrations(visitor, day_files(seed), seed)


def zip_to_workbook(visitor, seed):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in day_files(seed).items():
            archive.writestr(name, content)
    return _concentrations(visitor, {"day.zip": packed.getvalue()}, seed)


ERRANDS = (
    new_example,
    upload_and_fit,
    joint_fit,
    peak_list,
    standalone_page,
    lesson,
    folder_to_workbook,
    zip_to_workbook,
)


def day_files(seed):
    spots = {name: days.spot_text(name, minute, seed) for name, minute in days.RUN.items()}
    texts = spots | {"known": days.MATERIALS}
    return {f"day/{name}.csv": text.encode() for name, text in texts.items()}


def uranium_of(seed):
    return pytest.approx({name: days.expected(name, "U238", 2, seed=seed) for name in days.RUN})


def uranium_in_workbook(content):
    return {row["name"]: row["U238 (µg/g)"] for row in sheets_of(content)["Concentrations"]}


def send_bundle(visitor, files):
    """The files go end to end as one upload. Returns the request that opens it."""
    token = visitor.upload(b"".join(files.values()))["source"]["token"]
    listing = [{"name": name, "size": len(content)} for name, content in files.items()]
    return {"token": token, "listing": listing}


def open_batch(visitor, bundle):
    """What the page asks about the whole batch from then on."""
    return question_about(visitor.call("api/batch/open", **bundle))


def calibrate(visitor, question):
    """Fits the files, a few at a time. Returns each sample's uranium."""
    files = question["files"]
    for start in range(0, len(files), FILES_A_REQUEST):
        visitor.call("api/batch/summaries", files=files[start : start + FILES_A_REQUEST])
    visitor.call("api/batch/order", **question)
    return uranium_in(visitor.call("api/batch/calibrate", **question))


def delete_batch(visitor, question):
    tokens = [file["recipe"]["source"]["token"] for file in question["files"]]
    visitor.call("api/batch/delete", tokens=tokens)


def _concentrations(visitor, files, seed):
    question = open_batch(visitor, send_bundle(visitor, files))
    shown = calibrate(visitor, question)
    workbook = visitor.post("api/batch/export", **question, kind="xlsx")
    delete_batch(visitor, question)

    def check():
        # On a rare day, noise gets a step of its own, and a window loses a point to it.
        is_right = shown == uranium_of(seed) or shown == pytest.approx(_uranium_by_command(seed))
        return is_right and uranium_in_workbook(workbook) == pytest.approx(shown)

    return check


def _uranium_by_command(seed):
    with TemporaryDirectory() as folder:
        (day := Path(folder, "day")).mkdir()
        for name, content in day_files(seed).items():
            Path(folder, name).write_bytes(content)
        words = [sys.executable, ROOT / "app.py", "plateaus", day, *DAY_OPTIONS, "-o", "day.xlsx"]
        subprocess.run(words, cwd=folder, capture_output=True, check=True)
        return uranium_in_workbook(Path(folder, "day.xlsx").read_bytes())


@cache
def _scene(key):
    """As this process makes it, with nothing stored."""
    app, store = Flask(__name__), SimpleNamespace(get=lambda _: None, set=lambda *_: None)
    app.register_blueprint(learn_routes.blueprint(store))
    return app.test_client().post(f"/api/learn/{key}", json={}).json


def _table(header, *columns):
    np.savetxt(text := io.BytesIO(), np.c_[columns], "%.10g", ",", header=header, comments="")
    return text.getvalue()
