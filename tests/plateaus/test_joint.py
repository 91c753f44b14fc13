"""Several channels with common jumps, and a shortest segment, from a file to a saved analysis."""

import json

import numpy as np
import pytest

from benchmarks.plateaus import analysis_of
from components.cli import main
from jplse_core import Signal, UserError, fit, read
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.exports import records
from jplse_core.plateaus.settings import FitChoice, TableSettings
from jplse_core.preparation.noise import noise_sd
from jplse_core.preparation.trace import prepare
from tests.api.test_routes import unpack
from tests.plateaus.test_defaults import counts
from tests.plateaus.test_saved import reopened
from tests.server.conftest import site  # noqa: F401


def inclusion():
    """Lanthanum rises sixfold over the points 110 to 125, while the others stay flat."""
    return {
        "Si29": counts([200, 1e5, 200], [60, 120, 60]),
        "Zr91": counts([5, 3e6, 5], [60, 120, 60], seed=1),
        "La139": counts([2, 300, 1800, 300, 2], [60, 50, 15, 55, 60], seed=2),
    }


def write_inclusion(path):
    columns = np.column_stack([np.arange(240), *inclusion().values()])
    np.savetxt(path, columns, "%d", ",", header="Time,Si29,Zr91,La139", comments="")
    return path


def test_an_inclusion_becomes_a_segment_and_its_jumps_name_the_channel():
    assert analysis_of(inclusion(), Method()).fit.jumps.tolist() == [60, 180]
    analysis = analysis_of(
        inclusion(), Method(joint=("all",), settings=TableSettings(replicates=5))
    )
    assert analysis.fit.jumps.tolist() == [60, 110, 125, 180]
    assert analysis.jumps["moved"][1:3].tolist() == ["La139", "La139"]
    assert analysis.jumps["support"].tolist() == [1] * 4
    assert [noise_sd(y) for y in analysis.trace.values.T] == pytest.approx([1] * 3)
    assert analysis.windows.roles.tolist() == ["blank", "sample", "blank"]


@pytest.mark.parametrize("channels", [3, 30])
def test_joint_noise_has_no_jump(channels):
    draws = np.random.default_rng(0).normal(size=(20, channels, 300))
    found = (
        analysis_of({f"c{i}": y for i, y in enumerate(one)}, Method(joint=("all",)))
        for one in draws
    )
    assert sum(analysis.fit.jumps.size > 0 for analysis in found) <= 1


def test_a_missing_value_is_told_and_costs_the_other_channels_no_row():
    channels = inclusion()
    channels["La139"][90:93] = np.nan
    analysis = analysis_of(channels, Method("Si29", joint=("Si29", "La139")))
    assert analysis.trace.notes == (
        "La139 has no value at 3 points, so no channel is fitted there.",
    )
    silicon, _, lanthanum = analysis.plateaus["n"][3:6]
    assert silicon == lanthanum + 3


def test_a_shortest_segment_is_exact_and_one_that_cannot_be_met_is_refused():
    method = Method("La139", transform="sqrt", choice=FitChoice(penalty=2), min_size=20)
    analysis = analysis_of(inclusion(), method)
    assert analysis.fit == fit(np.sqrt(inclusion()["La139"]), penalty=2, min_size=20)
    with pytest.raises(UserError, match="no segment can have 241"):
        analysis_of(inclusion(), Method(min_size=241))


def test_the_command_and_the_saved_analysis_keep_both(tmp_path, capsys):
    path = write_inclusion(tmp_path / "spot.csv")
    assert main(f"plateaus {path} --joint La,Si29 --shortest-segment 18 --format json".split()) == 0
    printed = json.loads(capsys.readouterr().out)
    assert sorted(one["n"] for one in printed["segments"])[0] == 18
    analysis = analyse(read(path), "spot.csv", Method(joint=("La139", "Si29"), min_size=18))
    with (tmp_path / "saved").open("wb") as target, path.open("rb") as data:
        saved.save(analysis, data, target)
    again = reopened(tmp_path / "saved", tmp_path)[1]
    assert again.fit == analysis.fit
    assert records(again.plateaus) == records(analysis.plateaus) == printed["plateaus"]


def test_lanes_turn_back_into_raw_values_and_each_model_has_its_own_cache(site, tmp_path):  # noqa: F811
    client = site().client
    token = client.put("/api/uploads", data=write_inclusion(tmp_path / "s").read_bytes()).json[
        "token"
    ]
    recipe = {
        "source": {"kind": "upload", "token": token},
        "transform": "none",
        "joint": ["Si29", "La139"],
    }
    finest = []
    for shortest in (1, 30):
        body, frames = (
            {"recipe": recipe | {"minSize": shortest}, "side": "signal", "watcher": "w"},
            [],
        )
        while len(frames) < 2 or frames[0]["state"] != "done":
            frames = unpack(client.post("/api/view", json=body).data)
        finest.append(frames[1]["counts"][-1])
    lane = frames[1]["info"]["lanes"][1]
    raw = (frames[1]["lanes_y"] - lane["offset"]) / lane["gain"]
    assert raw == pytest.approx(inclusion()["La139"], abs=1e-6)
    assert finest[1] <= 8 < 200 < finest[0]


@pytest.mark.parametrize(("spike", "min_size", "warns"), [(1e9, 3, 1), (1e9, 1, 0), (1e4, 3, 0)])
def test_a_shortest_segment_beside_a_huge_spike_comes_with_a_warning(spike, min_size, warns):
    y = np.random.default_rng(0).normal(size=50)
    y[20] = spike
    trace = prepare(Signal("y", np.arange(50.0), y), "none", min_size=min_size)
    assert sum("rounding" in note for note in trace.notes) == warns
