import json
from dataclasses import replace

import numpy as np
import pytest

from components.api.services import Services
from components.server.settings import ServerSettings
from components.shell.application import create_app
from jplse_core import fit, scale_space
from jplse_core.examples.draws import DrawSettings, generate

BLOCKS = {"source": {"kind": "example", "query": "n=64"}, "transform": "none"}
TABLE = "t,a,b\n" + "".join(
    f"{i},{10 * (i > 19) + i % 3},{'' if i == 5 else i}\n" for i in range(40)
)


def unpack(content):
    frames = []
    while content:
        length = int.from_bytes(content[:4], "little")
        frame, content = json.loads(content[4 : 4 + length]), content[(length + 11) // 8 * 8 :]
        for name, kind, count in frame.pop("arrays"):
            frame[name] = np.frombuffer(content, kind, count)
            content = content[(frame[name].nbytes + 7) // 8 * 8 :]
        frames.append(frame)
    return frames


class Client:
    def __init__(self, settings):
        self.services = Services(settings)
        self.http = create_app(self.services).server.test_client()

    def post(self, route, recipe, side="signal", **more):
        body = {"recipe": recipe, "side": side, "watcher": "test", **more}
        return self.http.post(f"/api/{route}", json=body)

    def view(self, recipe, side="signal", **more):
        for _ in range(1000):
            status, *overview = unpack(self.post("view", recipe, side, **more).data)
            if status["state"] == "done":
                return overview[0]
        raise AssertionError("the job never ended")

    def upload(self, text, name="run.csv"):
        token = self.http.put("/api/uploads", query_string={"name": name}, data=text).json["token"]
        return {"kind": "upload", "token": token}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return Client(ServerSettings(cache_dir=tmp_path_factory.mktemp("cache")))


def test_the_deterministic_side_of_blocks_is_table_1(client):
    overview = client.view(BLOCKS, "reference")
    printed = [884.81, 248.96, 158.73, 142.09, 100.38, 99.139, 80.224, 41.308, 38.863]
    assert overview["info"]["role"] == "truth"
    assert overview["gammas"] * 64 == pytest.approx(printed, rel=5e-5)


def test_the_noisy_side_is_the_whole_scale_space(client):
    overview, space = client.view(BLOCKS), scale_space(generate(DrawSettings(n=64)).noisy)
    assert overview["floor"] == 0
    assert overview["gammas"].tolist() == space.gammas.tolist()
    assert overview["counts"].tolist() == space.segment_counts.tolist()
    suggested = overview["info"]["suggestions"][0]
    assert (
        space.at(gamma=float(suggested["gamma"])).jumps.tolist() == space.suggest().jumps.tolist()
    )


def test_missing_points_are_counted_and_rows_keep_their_numbers(client):
    overview = client.view({"source": client.upload(TABLE) | {"signal": "b"}})
    assert "1 of 40 points" in overview["info"]["notes"][-1]
    assert overview["row"][3:7].tolist() == [5, 6, 8, 9]


def test_an_upload_is_compared_with_an_estimate_or_a_chosen_channel(client):
    source = client.upload(TABLE)
    suggested = client.view({"source": source})["info"]["suggestions"][0]
    estimate = client.view({"source": source}, "reference", estimate=suggested["gamma"])
    assert estimate["info"]["role"] == "estimate"
    assert estimate["counts"][-1] == suggested["segments"]
    other = client.view({"source": source, "reference": source | {"signal": "b"}}, "reference")
    assert (other["info"]["role"], other["info"]["name"]) == ("other", "b")


def test_a_window_holds_single_points_where_the_overview_is_reduced(client):
    recipe = {"source": {"kind": "example", "query": "n=6000"}, "transform": "none"}
    assert len(client.view(recipe)["y"]) < 3000
    (window,) = unpack(client.post("window", recipe, range=[0.5, 0.51]).data)
    assert window["y"].tolist() == generate(DrawSettings(n=6000)).noisy[2998:3061].tolist()


def test_below_the_budget_fits_are_solved_on_demand(client, tmp_path):
    limited = Client(replace(client.services.settings, cache_dir=tmp_path, job_tiles=200))
    recipe = {"source": {"kind": "example", "query": "n=20000"}, "transform": "none"}
    floor = limited.view(recipe)["info"]["solvedFloor"]
    assert floor > 0
    (found,) = unpack(limited.post("fit", recipe, gamma=repr(floor / 3)).data)
    expected = fit(generate(DrawSettings(n=20000)).noisy, gamma=floor / 3)
    assert found["start"][1:].tolist() == expected.jumps.tolist()
    assert "type its γ" in limited.post("fit", recipe, segments=19000).json["error"]


def test_the_server_steps_and_counts_through_fits(client):
    counts = client.view(BLOCKS)["counts"]
    (stepped,) = unpack(client.post("fit", BLOCKS, gamma="Infinity", steps=3).data)
    (counted,) = unpack(client.post("fit", BLOCKS, segments=int(counts[7])).data)
    assert (stepped["segments"], counted["segments"]) == (counts[3], counts[7])


@pytest.mark.parametrize(
    ("recipe", "more", "cause"),
    [
        ({"source": {"kind": "example", "query": "n=1e9"}}, {}, "n must be"),
        ({"source": {"kind": "dataset", "name": "none"}}, {}, "Unknown data set"),
        ({"source": {"kind": "upload", "token": "0" * 32}}, {}, "no longer"),
        ({"source": {"kind": "other"}}, {}, "Reload"),
        (BLOCKS | {"transform": "cube"}, {}, "Unknown transform"),
        (BLOCKS, {"gamma": "-1"}, "γ must be"),
        (BLOCKS, {"gamma": "nan"}, "γ must be"),
        (BLOCKS, {"range": [1, "x"]}, "Reload"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(client, recipe, more, cause):
    response = client.post("fit", recipe, **({"gamma": "1"} | more))
    assert response.status_code == 422
    assert cause in response.json["error"]
