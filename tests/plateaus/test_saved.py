import io
import json
import zipfile
from pathlib import Path

import pytest

from jplse_core import UserError, read
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.exports import records
from jplse_core.plateaus.settings import Edit, FitChoice, Proposal
from tests.plateaus.spots import expected
from tests.plateaus.test_defaults import counts

# Written by version 1 of the format. Never write it again: it stands for the files that users have.
VERSION_1 = Path(__file__).with_name("version-1.jplse")


def reopened(path, folder):
    manifest = saved.load(path)
    with saved.data_of(path) as data:
        (folder / "data").write_bytes(data.read())
    return manifest, analyse(
        read(folder / "data", manifest.method.reading), manifest.file, manifest.method
    )


def altered(folder, manifest=None, **changes):
    with zipfile.ZipFile(VERSION_1) as original, zipfile.ZipFile(folder / "altered", "w") as copy:
        record = json.loads(original.read("analysis.json")) | changes
        copy.writestr("analysis.json", manifest or json.dumps(record))
        copy.writestr("data", original.read("data"))
    return folder / "altered"


def test_a_version_1_file_reopens_whole(tmp_path):
    manifest, analysis = reopened(VERSION_1, tmp_path)
    assert manifest.matches(analysis.trace.signal)
    assert not manifest.matches(analysis.channels[0])
    row = records(analysis.plateaus)[3]
    assert (row["name"], row["channel"], row["manual"]) == ("Bâsalt", "Mg24", "edges, name")
    wanted = expected("Mg24", 1, (3, 1), edges=[0, 44, 100, 140])
    assert {key: row[key] for key in wanted} == pytest.approx(wanted)
    assert analysis.windows.roles[5] == "ignored"


@pytest.mark.parametrize("segments", [None, 1, 3])
def test_what_is_saved_comes_back(analysed, run_file, tmp_path, segments):
    analysis = analysed(segments, mask_spikes=True, edits=(Edit("plateau", 3, 7.5),))
    with (tmp_path / "saved").open("wb") as target:
        saved.save(analysis, io.BytesIO(run_file.read_bytes()), target)
    manifest, again = reopened(tmp_path / "saved", tmp_path)
    assert saved.is_analysis(tmp_path / "saved")
    assert not saved.is_analysis(run_file)
    assert again.record() == analysis.record()
    assert records(again.plateaus) == records(analysis.plateaus)

    for_others = manifest.for_other_files()
    assert (for_others.settings.edits, for_others.settings.mask_spikes) == ((), True)
    assert for_others.choice == FitChoice(
        penalty=analysis.record()["penalty"] if segments else None
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 3}, "newer jplse"),
        ({"version": "1"}, "version"),
        ({"format": "other"}, "not an analysis"),
        ({"gamma": -1}, "gamma"),
        ({"penalty": float("inf")}, "penalty"),
        ({"signal": 7}, "signal"),
        ({"transform": "cube"}, "transform"),
        ({"reading": {"skip_rows": 10**12}}, "skip"),
        ({"settings": {"replicates": 10**9}}, "replicates"),
        ({"manifest": "[" * 100_000}, "damaged"),
        ({"manifest": " " * (saved.LARGEST_MANIFEST + 1)}, "more than"),
    ],
)
def test_a_bad_manifest_is_refused_by_name(tmp_path, changes, message):
    with pytest.raises(ValueError, match=message):
        saved.load(altered(tmp_path, **changes))


def test_data_beyond_the_limit_are_not_unpacked():
    with pytest.raises(ValueError, match="more than the 100 bytes"), saved.data_of(VERSION_1, 100):
        pass


def test_a_damaged_file_is_refused_or_unharmed(tmp_path):
    whole = VERSION_1.read_bytes()
    intact = records(reopened(VERSION_1, tmp_path)[1].plateaus)
    places = [*range(0, len(whole), 211), *range(len(whole) - 130, len(whole), 3)]
    for place in places:
        (tmp_path / "bad").write_bytes(
            whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        )
        try:
            assert records(reopened(tmp_path / "bad", tmp_path)[1].plateaus) == intact
        except ValueError as error:
            assert "saved analysis" in str(error)


def test_later_rules_change_no_saved_result(tmp_path, monkeypatch):
    y = counts([1, 3e3, 1e4, 1], [50, 1, 50, 50])
    y[20] = 5e4
    (data := tmp_path / "y.csv").write_text("\n".join(["Si29", *map(str, y)]), encoding="utf-8")
    analysis = analyse(read(data), "y.csv", Method())
    assert analysis.trace.set_aside.size and analysis.trace.transform.knee > 1
    with (tmp_path / "saved").open("wb") as target:
        saved.save(analysis, io.BytesIO(data.read_bytes()), target)
    for rule in ("preparation.trace.find_spikes", "preparation.transforms._automatic"):
        monkeypatch.delattr(f"jplse_core.{rule}")
    monkeypatch.delattr("jplse_core.plateaus.proposal.Stretches")
    assert records(reopened(tmp_path / "saved", tmp_path)[1].plateaus) == records(analysis.plateaus)


@pytest.mark.parametrize(
    "damage", [{"edges": [0, 2]}, {"kinds": ["king"]}, {"trim_ends": [-1]}, {"doubts": None}]
)
def test_a_damaged_proposal_is_refused(damage):
    whole = Proposal("key", "", (0, 5), ("sample",), (0,), (0,), ("",))
    assert Proposal.from_dict(vars(whole)).checked_for(5) == whole
    with pytest.raises(UserError):
        Proposal.from_dict(vars(whole) | damage).checked_for(5)
