"""`segment`, "Copy as Python" and "Download segments" agree with the page and with the data."""

import io

import numpy as np
import pandas as pd
import pytest

import jplse_core as jp
from tests.api.test_routes import unpack
from tests.server.conftest import site  # noqa: F401

MISSING, SPIKES = [0, 1, 99, 100, 299], [40, 150]
ON_THE_PAGE = {"transform": "auto", "choosesChannel": True, "spikes": True}


def latencies():
    """Three levels with noise in proportion, two spikes, and gaps at the ends and at a jump."""
    y = np.repeat([10.0, 300.0, 60.0], 100) * np.random.default_rng(1).lognormal(0, 0.1, 300)
    y[SPIKES], y[MISSING] = [900, 90_000], np.nan
    times = pd.date_range("2026-01-05", periods=300, freq="min", name="time")
    return pd.DataFrame({"p99": y, "load": np.sin(np.arange(300) ** 2.0) + 9}, times)


@pytest.fixture
def client(site):  # noqa: F811
    return site().client


def uploaded(client, folder, name, text, **source):
    if not name.startswith("Pasted data"):
        (folder / name).write_text(text, encoding="utf-8")
    token = client.put("/api/uploads", query_string={"name": name}, data=text).json["token"]
    return {"source": {"kind": "upload", "token": token, **source}} | ON_THE_PAGE


def on_screen(client, recipe, gamma=None):
    """The γ, and the x of each jump's first point, in the tiles that the page is sent."""
    frames = []
    while len(frames) < 2 or frames[0]["state"] != "done":
        body = {"recipe": recipe, "side": "signal", "watcher": "test"}
        frames = unpack(client.post("/api/view", json=body).data)
    tiles = frames[1]
    gamma = float(tiles["info"]["opening"]) if gamma is None else gamma
    index = np.count_nonzero(tiles["gammas"] > gamma)
    starts = tiles["edge"][tiles["first"][(tiles["birth"] <= index) & (index < tiles["death"])]]
    return gamma, tiles["row"][starts[1:]].tolist()


def test_the_table_counts_every_point_and_gives_raw_units(client, tmp_path):
    data = latencies()
    recipe = uploaded(client, tmp_path, "a.csv", data.to_csv())
    gamma, rows = on_screen(client, recipe)
    answer = client.post("/api/explore/segments", json={"recipe": recipe, "gamma": repr(gamma)})
    downloaded = pd.read_csv(io.BytesIO(answer.data), parse_dates=["start", "end"])
    assert downloaded["first_row"].tolist() == [2, *rows] == [2, 103, 202]
    clean = data["p99"].drop(data.index[SPIKES]).dropna()
    found = jp.segment(data["p99"])
    assert (found.jumps.tolist(), found.set_aside.tolist()) == ([101, 200], SPIKES)
    from_file = jp.segment(tmp_path / "a.csv")
    assert from_file.gamma == gamma == pytest.approx(found.gamma)
    for table in downloaded, found.to_frame(), from_file.to_frame():
        assert table[["n", "missing", "set_aside"]].values.tolist() == [
            [96, 4, 1],
            [98, 0, 1],
            [99, 1, 0],
        ]
        for row in table.itertuples():
            assert row.mean == pytest.approx(clean[row.start : row.end].mean())
    for row in jp.segment(data["p99"], transform="log").to_frame().itertuples():
        assert row.level == pytest.approx(np.exp(np.log(clean[row.start : row.end]).mean()))
    assert "log scale" in str(found) and "5 points" in str(found)


def test_the_columns_of_a_frame_are_fitted_together_unless_one_is_named():
    data = latencies()
    table = jp.segment(data).to_frame()
    assert table["start"].tolist() == data.index[[0, 101, 200]].tolist()
    assert table["mean_load"][2] == pytest.approx(data["load"].iloc[200:299].mean())
    assert "On a log scale: p99." in jp.segment(data).notes
    assert jp.segment(data.assign(host="a"), signal="load").jumps.size == 0


def test_days_lists_and_series_give_the_same_uneven_x():
    days = pd.to_datetime(["2026-01-01", "2026-01-02", "2026-01-03", "2026-01-09"])
    x, y = pd.Series([1, 2, 3, 9], list("abcd")), [1, 1, 1, 9]
    signal = jp.Signal("a", x, y)
    assert repr(signal) == "<Signal 'a': 4 points, 0 missing; sample 1 to 9>"
    for data in pd.Series(y, days), pd.Series(y, days.date), signal:
        found = jp.segment(data, gamma=np.inf, weighting="spacing", joint=None)
        assert found.to_frame()["level"].item() == pytest.approx(np.average(y, 0, [1, 1, 3.5, 6]))
    assert "2026-01-01  2026-01-09" in str(jp.segment(pd.Series(y, days), gamma=np.inf))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (pd.DataFrame({"y": [1, 2], "host": ["a", "b"]}), {}, "'host' holds"),
        (latencies().reset_index(), {}, "'time' holds .* set_index"),
        (latencies()[::-1], {"weighting": "spacing"}, "sort_index"),
        (([1, 2, 3], [5, 5, 9]), {}, "transpose"),
        ([], {}, "empty"),
        (np.ones((2, 2, 2)), {}, "shape"),
        (jp.scale_space([1, 2]), {}, "ScaleSpace cannot be fitted"),
        (jp.Signal("a", [2, 1], [1, 2]), {}, "never descends"),
        ([1, 2], {"spikes": [2]}, "below 2"),
        ([[1, 2], [3]], {}, "equal length"),
        ([np.nan, None], {}, "holds no numbers"),
        ([1, 2], {"penalty": 1}, "no option 'penalty'"),
        ([1, 2], {"min_size": 1.5}, "whole number"),
        ([1, 2], {"gamma": -1}, "zero or positive"),
        ("no such file.csv", {}, "(?i)file"),
    ],
)
def test_bad_input_is_explained(data, options, message):
    with pytest.raises(jp.UserError, match=message):
        jp.segment(data, **options)


@pytest.mark.filterwarnings("ignore:The data break off")
def test_copied_python_gives_the_fit_on_screen(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = latencies().to_csv()
    file = uploaded(client, tmp_path, "it's \\ a.csv", text)
    numbered = {"signal": "p99", "options": {"x_column": 0}}
    nile = {"kind": "dataset", "name": "nile"}
    for recipe, gamma in (
        (file, None),
        (file | {"spikes": False, "transform": "sqrt", "minSize": 5}, 0.002),
        (file | {"spikes": [40], "weighting": "spacing"}, 1e-4),
        (file | {"joint": ["load", "p99"]}, 0.02),
        (uploaded(client, tmp_path, "b.csv", text, **numbered), float("inf")),
        (uploaded(client, tmp_path, "Pasted data", text), 0.0),
        (uploaded(client, tmp_path, "Pasted data 2", text), 0.0),
        ({"source": nile} | ON_THE_PAGE, 300.0),
        ({"source": nile | {"options": {"skip_rows": 9}}} | ON_THE_PAGE, 300.0),
        ({"source": {"kind": "example", "query": "n=99&noise=laplace&seed=4"}}, 0.01),
    ):
        gamma, rows = on_screen(client, recipe, gamma)
        body, names = {"recipe": recipe, "gamma": repr(gamma)}, {}
        exec(client.post("/api/explore/python", json=body).json["code"], names)
        assert names["found"].to_frame()["first_row"].tolist()[1:] == rows


def test_no_python_is_given_for_a_scale_that_it_would_not_reproduce(client, tmp_path):
    recipe = uploaded(client, tmp_path, "a.csv", latencies().to_csv())
    body = {"recipe": recipe | {"transform": "log", "knee": 123.0}, "gamma": "1"}
    assert "saved analysis" in client.post("/api/explore/python", json=body).json["error"]
