import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

from components.cli import main
from jplse_core.plateaus.calibration.units import ATOMIC_WEIGHTS
from jplse_core.readers import folders
from tests.plateaus import days
from tests.plateaus.days import FIRINGS, RUN, write_day, write_logged_run
from tests.plateaus.test_exports import csv_rows, sheets_of

CALIBRATED = "--standard glass*=glass --ratio-to Si29 --internal-value 150000".split()  # noqa: SIM905
TRIMMED = ["--trim-start", "2", "--trim-end", "2"]


@pytest.fixture
def day(tmp_path):
    folder = write_day(tmp_path / "day [2]")
    (folder / "known.csv").write_text(days.MATERIALS, encoding="utf-8")
    return folder


@pytest.fixture
def run(capfd):
    def run(*words, status=0):
        assert main(["plateaus", *map(str, words), "--format", "json"]) == status
        out, run.said = capfd.readouterr()
        return out and json.loads(out)

    return run


def samples(document, channel):
    rows = (row for file in document.get("files", [document]) for row in file["plateaus"])
    return {r["name"]: r for r in rows if r["role"] == "sample" and r["channel"] == channel}


def test_a_folder_gives_concentrations_with_drift_in_the_order_of_the_run(day, run):
    (day / "notes.txt").write_text("The gas ran out at noon.")
    (day / "Thumbs.db").write_bytes(b"\0\1")
    document = run(day, *CALIBRATED, *TRIMMED, "--check", "BASALT*=basalt", status=1)
    assert document["order"] == "Ordered by acquisition time."
    assert [one["file"] for one in document["failed"]] == [str(day / "notes.txt")]
    for channel in days.CHANNELS:
        found = samples(document, channel)
        assert list(found) == list(RUN)
        wanted = {name: days.expected(name, channel, 2) for name in RUN}
        assert {name: row["concentration"] for name, row in found.items()} == pytest.approx(wanted)

    flags = {name: row["concentration_flags"] for name, row in samples(document, "La139").items()}
    assert {name: flag for name, flag in flags.items() if flag} == {
        "z10": "below detection limit",
        "late": "outside the standards' time",
    }
    recovery, replicates = (document["calibration"][key] for key in ("recovery", "replicates"))
    assert len(recovery) == 6
    assert all(abs(row["recovery_percent"] - 100) < 4 * row["recovery_se"] for row in recovery)
    pair = [days.expected(f"basalt-{i}", "Sr88", 2) for i in (1, 2)]
    (row,) = (row for row in replicates if row["channel"] == "Sr88")
    assert (row["name"], row["mean"], row["sd"]) == pytest.approx(
        ("basalt", np.mean(pair), np.std(pair, ddof=1))
    )


def test_a_standard_can_be_left_out_and_a_sample_have_its_own_internal_value(day, run):
    more = ["--leave-out", "glass-2", "--internal-value", "z2=75000"]
    found = samples(run(day, *CALIBRATED, *TRIMMED, *more), "U238")
    for name, share in (("z10", 1), ("z2", 0.5), ("glass-2", 1)):
        wanted = share * days.expected(name, "U238", 2, ("glass-1", "glass-3"))
        assert found[name]["concentration"] == pytest.approx(wanted)


def test_a_zip_gives_the_same_and_writes_nothing_where_its_names_say(day, run, tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "day.zip", "w") as packed:
        for i, path in enumerate(day.iterdir()):
            start = ["../../", f"{tmp_path}/", "C:\\day\\", "day/"][i % 4]
            packed.writestr(start + path.name, path.read_bytes())
        packed.writestr("__MACOSX/day/._z2.csv", b"\0\5")
    before = set(tmp_path.parent.rglob("*.csv"))
    assert samples(run(archive, *CALIBRATED), "Sr88") == samples(run(day, *CALIBRATED), "Sr88")
    assert set(tmp_path.parent.rglob("*.csv")) == before


@pytest.mark.parametrize("stamp", ["%m/%d/%y %I:%M:%S %p", "%b %d %Y  %H:%M:%S", "%Y-%m-%d %H:%M"])
def test_times_are_read_however_they_are_spelled(tmp_path, run, stamp):
    assert list(samples(run(write_day(tmp_path, stamp=stamp)), "Si29")) == list(RUN)


def test_without_every_time_the_order_is_by_name_and_says_so(day, run):
    (day / "z2.csv").write_text(days.spot_text("z2", 18, stamp="today"))
    document = run(day, *CALIBRATED)
    assert list(samples(document, "Si29"))[-3:] == ["late", "z2", "z10"]
    assert "by name" in document["order"]
    assert "by the order of the files, as there is no acquisition time in" in run.said


def test_exports_in_the_folder_are_no_data_and_names_stay_text(day):
    (day / "z2.csv").rename(day / "=1+1.csv")
    for name in ("out.xlsx", "out.csv", "out.xlsx"):
        assert main(["plateaus", str(day), *CALIBRATED, "-o", str(day / name)]) == 0
    book = sheets_of((day / "out.xlsx").read_bytes())
    row = book["Concentrations"][2]
    assert (row["name"], row["U238 (µg/g)"]) == ("=1+1", pytest.approx(900, rel=0.01))
    assert book["Concentrations"][1]["below detection limit"] == "La139"
    with zipfile.ZipFile(day / "out.xlsx") as packed:
        assert not any(b"<f>" in packed.read(name) for name in packed.namelist())
    assert "'=1+1" in {row["name"] for row in csv_rows((day / "out.csv").read_bytes())}


def test_mistakes_are_refused_with_their_fix(day, run, capfd, monkeypatch):
    for words, message in (
        (["--standard", "nist*=glass"], "Give a pattern that fits a name"),
        (["--standard", "glass*=NIST"], "choose one of: glass, basalt"),
    ):
        assert not run(day, *words, status=1)
        assert message in run.said
    monkeypatch.setattr(folders, "MOST_FILES", 5)
    for words, message in (
        ([day], "at most 5 files"),
        ([day / "z2.csv", "--standard", "z2=glass"], "Add --materials"),
        ([day / "z2.csv", "-o", day / "z2.csv"], "one of the files to read"),
    ):
        with pytest.raises(SystemExit):
            main(["plateaus", *map(str, words)])
        assert message in capfd.readouterr().err


@pytest.mark.skipif("ZIRCON_FILES" not in os.environ, reason="set ZIRCON_FILES to latools' zircons")
def test_real_zircons_agree_with_the_results_that_latools_published(run):
    folder = Path(os.environ["ZIRCON_FILES"])
    options = "--standard NIST610z*=NIST610 --ratio-to Si29 --internal-value 153000"
    document = run(folder / "raw", "--materials", folder / "materials.csv", *options.split())
    published = csv_rows((folder / "latools_results.csv").read_bytes())
    for channel in ("Hf177", "Y89", "U238", "Yb172"):
        found = samples(document, channel)
        per_mole = 153_000 * ATOMIC_WEIGHTS[channel.rstrip("0123456789")] / ATOMIC_WEIGHTS["Si"]
        shares = [
            found[row["sample"]]["concentration"] / (float(row[channel]) * per_mole)
            for row in published
            if row["statistic"] == "H15_mean" and row[channel]
        ]
        assert np.median(np.abs(np.subtract(shares, 1))) < 0.03


def test_a_laser_log_names_the_samples_and_checks_their_windows(tmp_path, run):
    found = samples(run(*write_logged_run(tmp_path)), "Si29")
    assert {name: row["doubt"] for name, row in found.items()} == {
        "A": "",
        "=B": "",
        "C": "",
        "D": "",
    }

    ablated = [*FIRINGS[1:], (250, 290, "E"), (320, 350, "unlogged"), (365, 395, "F")]
    logged = [*FIRINGS, (250, 272, "E"), ablated[-1]]
    rows = run(*write_logged_run(tmp_path, ablated, logged))["plateaus"]
    assert {row["name"]: row["doubt"] for row in rows if row["doubt"]} == {
        "Blank 1": "laser was on",
        "E": "beyond the firing",
        "Sample 5": "laser was off",
    }


def test_a_log_that_fits_at_two_offsets_names_nothing(tmp_path, run):
    regular = [(20 + 50 * i, 50 + 50 * i, f"spot {i}") for i in range(8)]
    document = run(*write_logged_run(tmp_path, regular[:4], regular), status=1)
    assert "several offsets" in document["failed"][0]["error"]
    assert next(iter(samples(document, "Si29"))) == "Sample 1"
