"""The lessons' numbers and their route, without a browser."""

import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from flask import Flask

from components.learn import routes
from components.learn.layout import controls_of
from components.learn.lessons import SLIDES, pitfalls
from components.parts import signal_panel
from components.shell.application import PAGES
from jplse_core import fit
from jplse_core.examples.draws import DrawSettings, generate
from tests.api.test_typedefs import assert_typed


class Shelf(dict):
    set = dict.__setitem__


def client_for(store):
    app = Flask(__name__)
    app.testing = True
    app.register_blueprint(routes.blueprint(store))
    return app.test_client()


@pytest.fixture(scope="module")
def client():
    return client_for(Shelf())


@pytest.fixture
def show(client):
    def ask(key, **settings):
        scene = client.post(f"/api/learn/{key}", json=settings).get_json()
        return scene | {"numbers": {each["label"]: each["value"] for each in scene["readouts"]}}

    return ask


@pytest.mark.parametrize("key", SLIDES)
def test_each_slide_works_at_both_ends_of_each_control(show, key):
    assert show(key)["problems"] == []
    for control in SLIDES[key].controls:
        options = list(control.options) or ["0", "4294967295"]
        for value in (options[0], options[-1]):
            scene = show(key, **{control.key: value})
            assert (scene["values"][control.key], scene["problems"]) == (value, [])


@pytest.mark.parametrize(
    ("key", "count"),
    [("ramp", "Stairs in the data"), ("heavy-tails", "False jumps")],
)
def test_the_link_to_explore_gives_the_same_fit(show, key, count):
    scene = show(key, seed="5")
    query = dict(parse_qsl(urlsplit(scene["explore"]).query))
    result = fit(generate(DrawSettings.from_query(query)).noisy, gamma=float(query["gamma"]))
    assert scene["numbers"][count] == str(result.jumps.size + (key == "ramp"))


def test_figure_3_opens_in_explore_with_its_own_levels(show):
    query = dict(parse_qsl(urlsplit(show("figure-3", level="6.25")["explore"]).query))
    assert generate(DrawSettings.from_query(query)).truth[::100] == pytest.approx(
        [6.25, 5, 3, 0, 5, 10]
    )


def test_no_jumps_placed_by_hand_beat_the_optimum(show):
    rng = np.random.default_rng(0)
    for count in range(8):
        jumps = " ".join(map(str, rng.integers(1, 40, count)))
        optimum, yours, _ = show("trade-off", jumps=jumps, gamma="0.2")["numbers"].values()
        assert float(yours.split("=")[1]) >= float(optimum.split("=")[1])


def test_a_count_that_no_gamma_gives_is_said_to_be_missing(show):
    titles = [p["title"] for row in show("figure-1", seed="0")["rows"] for p in row["panels"]]
    assert titles[0].startswith("4 segments")
    assert titles[3] == "No γ gives 10; the nearest is 9"


@pytest.mark.parametrize(
    "settings",
    [{"gamma": "1e9"}, {"gamma": "nan"}, {"seed": "-1"}],
)
def test_a_bad_setting_is_named_and_replaced_by_its_default(show, settings):
    scene = show("trade-off", **settings)
    assert scene["values"] == show("trade-off")["values"]
    assert len(scene["problems"]) == 1
    assert "must be" in scene["problems"][0]


def test_a_bad_jump_is_left_out_and_the_others_stay(show):
    scene = show("trade-off", jumps="3 40 four 17")
    assert scene["values"]["jumps"] == "3 17"
    assert "from 1 to 39" in scene["problems"][0]


def test_the_scale_space_says_how_many_fits_its_maps_leave_out(show):
    assert show("scale-space")["numbers"]["Data’s fits shown"] == "12 of 52"
    assert show("scale-space", example="ramp")["numbers"]["Signal’s fits shown"] == "7 of ∞"


@pytest.mark.parametrize("key", ["table-1", "scale-space"])
def test_the_scripts_types_name_what_is_sent(client, key):
    assert_typed("learn", "Scene", client.post(f"/api/learn/{key}", json={}).get_json())
    for control in controls_of(SLIDES[key]):
        assert_typed("learn", "Control", control)


def test_malformed_requests_are_refused(client):
    assert client.post("/api/learn/nothing", json={}).status_code == 404
    for body in ([], {"seed": 1}, None):
        assert client.post("/api/learn/ramp", json=body).status_code == 422


def test_a_simulation_outlives_the_server_that_ran_it(monkeypatch):
    store = Shelf()
    first = client_for(store).post("/api/learn/heavy-tails", json={}).get_json()
    monkeypatch.delattr(pitfalls, "simulate_maxima")
    assert client_for(store).post("/api/learn/heavy-tails", json={}).get_json() == first


def test_no_label_needs_a_subscript_that_common_fonts_lack():
    layouts = [part() for page in PAGES for part in (page.layout, page.aside) if part]
    text = ascii([*layouts, signal_panel.layout()])
    assert "Student" in text and not re.findall(r"\\u20[7-9]\w", text)
