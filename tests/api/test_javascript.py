"""The browser's arithmetic against Python's, through the real wire format."""

import base64
import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from components.api.frames import pack
from components.api.reduce import Viewport, cut_tiling, edge_positions
from jplse_core import scale_space
from jplse_core.examples.draws import decode_drawing
from jplse_core.preparation.transforms import Transform
from jplse_core.theory import distances
from jplse_core.theory.step_functions import StepFunction

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
REPLAY = Path(__file__).parents[1] / "js" / "replay.mjs"

rng = np.random.default_rng(5)
SIGNALS = {
    "not nested": np.array([0.0, 2, 3, 5]),
    "one point": np.array([3.0]),
    "constant": np.full(5, 2.5),
    "ties": rng.integers(0, 4, 60).astype(float),
    "noisy steps": np.repeat(rng.normal(0, 4, 6), 50) + rng.normal(size=300),
    "tiny": 1e-14 * rng.normal(size=80),
}


def in_node(task, **arguments):
    calls = json.dumps([{"task": task, **arguments}])
    done = subprocess.run(["node", REPLAY], input=calls, capture_output=True, text=True, check=True)
    return json.loads(done.stdout)[0]


def frame_of(space, x, window=None, limit=10**6):
    floor, arrays = cut_tiling(space, x, window or Viewport(0, len(x)), limit)
    return base64.b64encode(pack({"floor": floor}, arrays)).decode()


def probes(space):
    """Every critical value, where fits tie, a hair to either side of it, and both ends."""
    near = np.outer(space.gammas, [1, 1 - 1e-13, 1 - 1e-9, 1 + 1e-9]).ravel()
    return [*near.tolist(), 0.0, np.inf]


def assert_same_segments(drawn, fit, x, window):
    start, stop = fit.edges[:-1], fit.edges[1:]
    inside = (start < window.stop) & (stop > window.start)
    assert drawn["start"] == start[inside].tolist()
    assert drawn["stop"] == stop[inside].tolist()
    assert drawn["left"] == edge_positions(x, start[inside]).tolist()
    assert drawn["right"] == edge_positions(x, stop[inside]).tolist()
    np.testing.assert_allclose(drawn["mean"], fit.means[inside], rtol=1e-9)


@pytest.mark.parametrize("name", SIGNALS)
def test_every_fit_is_the_same(name):
    y = SIGNALS[name]
    space, x = scale_space(y), np.cumsum(np.random.default_rng(1).uniform(0.1, 2, len(y)))
    gammas = probes(space)
    texts = [repr(gamma).replace("inf", "Infinity") for gamma in gammas]
    for gamma, drawn in zip(
        gammas, in_node("fits", frame=frame_of(space, x), gammas=texts), strict=True
    ):
        assert_same_segments(drawn, space.at(gamma=gamma), x, Viewport(0, len(y)))


@pytest.mark.parametrize(
    ("window", "limit"),
    [(Viewport(0, 300), 90), (Viewport(140, 170), 10**6), (Viewport(140, 170), 25)],
)
def test_a_cut_gives_exact_fits_or_none(window, limit):
    y = SIGNALS["noisy steps"]
    space, x = scale_space(y, weights=np.linspace(1, 3, 300)), np.arange(300.0)
    gammas = probes(space)[:-1]
    fits = in_node("fits", frame=frame_of(space, x, window, limit), gammas=gammas)
    assert (None in fits) == (limit < 100)
    assert sum(drawn is not None for drawn in fits) > 20
    for gamma, drawn in zip(gammas, fits, strict=True):
        if drawn is not None:
            assert_same_segments(drawn, space.at(gamma=gamma), x, window)


@pytest.mark.parametrize("name", ["ties", "noisy steps", "tiny"])
def test_the_gamma_chosen_for_a_fit_gives_that_fit_in_python(name):
    space = scale_space(SIGNALS[name])
    texts = in_node(
        "typicalGammas", frame=frame_of(space, np.arange(len(space.values), dtype=float))
    )
    assert [space.index_at(gamma=float(text)) for text in texts] == list(range(len(space)))


def test_distances_agree():
    y, x = SIGNALS["noisy steps"], np.arange(300.0)
    spaces = scale_space(y), scale_space(np.sin(x / 40))
    gammas = np.geomspace(100, 1e-5, 25).tolist()
    found = in_node("distances", frames=[frame_of(s, x) for s in spaces], gammas=gammas, n=300)
    for gamma, measured in zip(gammas, found, strict=True):
        f, g = (StepFunction.from_fit(space.at(gamma=gamma)) for space in spaces)
        assert measured == pytest.approx(
            {name: getattr(distances, name)(f, g) for name in measured}
        )


@pytest.mark.parametrize(("name", "knee"), [("sqrt", 0), ("log", 0), ("log", 2.5)])
def test_transforms_agree(name, knee):
    raw = np.array([1e-12, 0.3, 7, 1e9] + ([] if (name, knee) == ("log", 0) else [0, -4]))
    fitted, back = np.transpose(
        in_node("transform", transform={"name": name, "knee": knee}, raw=raw.tolist())
    )
    np.testing.assert_allclose(fitted, Transform(name, "", knee).apply(raw))
    np.testing.assert_allclose(back, raw)


def test_python_reads_a_drawing():
    heights = list(range(255, 0, -2))
    assert (255 * decode_drawing(in_node("drawing", heights=heights))).round().tolist() == heights
