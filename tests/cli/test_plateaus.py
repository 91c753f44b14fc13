import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from components.cli import main
from jplse_core.examples.datasets import DATASETS
from jplse_core.plateaus import batch
from jplse_core.plateaus.analysis import Method
from jplse_core.readers import ReadOptions
from tests.plateaus.spots import EDGES, expected, write_spots, write_weak_first
from tests.plateaus.test_batch_routes import day_in
from tests.plateaus.test_exports import csv_rows, sheets_of
from tests.plateaus.test_saved import VERSION_1


@pytest.fixture
def plateaus(capsysbinary):
    def run(*words):
        status = main(["plateaus", *map(str, words)])
        printed = capsysbinary.readouterr()
        return status, printed.out, printed.err.decode()

    return run


@pytest.fixture
def runs(tmp_path):
    return [write_spots(tmp_path / f"run{seed}.csv", seed) for seed in range(3)]


def test_json_counts_missing_samples_and_gives_raw_means(plateaus, tmp_path):
    (tmp_path / "y.csv").write_text("t,y\n0,1\n1,NA\n2,3\n3,100\n4,300\n5,NA\n", encoding="utf-8")
    status, out, err = plateaus(
        tmp_path / "y.csv", "--format", "json", "--segments", 2, "--transform", "log"
    )
    segments = [(one["start"], one["stop"], one["mean"]) for one in json.loads(out)["segments"]]
    assert (status, segments) == (0, [(0, 3, 2), (3, 6, 200)])
    assert "Missing points left out of the fit: 2" in err


@pytest.mark.parametrize(
    ("choice", "count"),
    [(("--gamma", 1), 2), (("--penalty", 1), 3), (("--gamma", "inf"), 1), (("--penalty", 0), 4)],
)
def test_gamma_is_the_penalty_over_n(plateaus, tmp_path, choice, count):
    (tmp_path / "y.txt").write_text("0\n2\n3\n5\n", encoding="utf-8")
    out = plateaus(tmp_path / "y.txt", "--format", "json", "--transform", "none", *choice)[1]
    assert len(json.loads(out)["segments"]) == count


def test_a_bad_file_is_reported_and_the_rest_go_on(plateaus, runs, tmp_path):
    runs[1].write_text("nothing to see", encoding="utf-8")
    status, _, err = plateaus(
        *runs, tmp_path / "absent.csv", "--signal", "Ca", "-o", tmp_path / "all.xlsx"
    )
    book = sheets_of((tmp_path / "all.xlsx").read_bytes())
    assert status == 1
    assert [Path(row["file"]).name for row in book["Plateaus"]] == ["run0.csv"] * 21 + [
        "run2.csv"
    ] * 21
    assert [Path(row["file"]).name for row in book["Failed"]] == ["run1.csv", "absent.csv"]
    assert f"[2/4] {runs[1]}: failed" in err
    assert "2 of 4 files failed" in err


def test_saved_settings_apply_to_other_files_and_flags_overrule_them(plateaus, runs):
    status, out, _ = plateaus(
        runs[0].with_name("run*.csv"), "--settings", VERSION_1, "--trim-end", 5
    )
    table = csv_rows(out)
    assert (status, len(table), table[3]["name"]) == (0, 63, "run0 (1)")
    assert float(table[3]["ratio"]) == pytest.approx(expected("Mg24", 1, (3, 5))["ratio"])


def test_a_saved_analysis_is_redone_with_its_edits(plateaus):
    document = json.loads(plateaus(VERSION_1, "--format", "json")[1])
    assert document["plateaus"][3]["name"] == "Bâsalt"
    assert [one["start"] for one in document["segments"]] == EDGES[:-1]


@pytest.mark.parametrize(
    "words",
    [
        ("--gamma", "-1"),
        ("--gamma", "nan"),
        ("--segments", 0),
        ("--trim-start", 0.5),
        ("--settings", "absent"),
        ("-o", "SELF"),
    ],
)
def test_a_wrong_command_stops_before_any_work(plateaus, runs, words):
    before = runs[0].read_bytes()
    with pytest.raises(SystemExit, match="2"):
        plateaus(runs[0], *(runs[0] if word == "SELF" else word for word in words))
    assert runs[0].read_bytes() == before


def test_a_count_that_no_gamma_gives_names_the_nearest(plateaus, tmp_path):
    (tmp_path / "y.txt").write_text("0\n0\n1\n1\n0\n0\n", encoding="utf-8")
    status, out, err = plateaus(tmp_path / "y.txt", "--segments", 2)
    assert (status, out) == (1, b"")
    assert "1 and 3" in err


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes, which nothing restarts and which start elsewhere."""
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address=None
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        options = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        (tmp_path / "elsewhere").mkdir()
        workers = [
            subprocess.Popen(command + options, cwd=tmp_path / "elsewhere") for _ in range(2)
        ]
        try:
            client.wait_for_workers(2, timeout=120)
            yield local, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_dask_gives_the_same_tables_though_a_worker_is_killed(
    plateaus, cluster, runs, monkeypatch, capsysbinary
):
    scheduler, workers = cluster
    address = scheduler.scheduler_address
    monkeypatch.chdir(runs[0].parent)  # where the workers are not, so files must travel
    names = [run.name for run in runs] * 4
    submit, submitted = batch._submit, []
    day = [day_in(runs[0].parent / "day").name, "--standard", "glass*=glass", "--ratio-to", "Si29"]
    for words in (
        ["plateaus", *day],
        ["plateaus", *names[:2], "--joint", "all", "--shortest-segment", "5"],
        ["peaks", str(DATASETS["residual-gas"].path)],
    ):
        assert main(words) == 0
        here = capsysbinary.readouterr().out
        assert (main([*words, "--scheduler", address]), capsysbinary.readouterr().out) == (0, here)

    def submit_and_kill(task, pool):
        submitted.append(submit(task, pool))
        if len(submitted) == 6:
            workers[0].kill()
        return submitted[-1]

    local = plateaus(*names, "--signal", "Ca43")
    monkeypatch.setattr(batch, "_submit", submit_and_kill)
    assert plateaus(*names, "--signal", "Ca43", "--scheduler", address)[:2] == (0, local[1])
    assert [worker.poll() is None for worker in workers] == [False, True]

    # With the last worker gone a file waits for another, until the scheduler goes too.
    workers[1].kill()
    workers[1].wait()
    monkeypatch.setattr(batch, "_submit", submit)
    monkeypatch.setattr(batch, "CONNECT_SECONDS", 3)  # Dask tries this long to reconnect
    tasks = [batch.Task(name, name, Method(), {}) for name in ("absent", names[0])]
    with batch.open_pool(address) as pool:
        outcomes = batch.run(tasks, pool)
        assert "No such file" in next(outcomes).error
        scheduler.close()
        assert "connection to the cluster was lost" in next(outcomes).error


def test_a_sample_with_no_points_has_no_error_either(plateaus, tmp_path):
    rows = (f"{t},{100 * (10 <= t < 20)},{'' if 10 <= t < 20 else t % 3}" for t in range(30))
    (tmp_path / "y.csv").write_text("\n".join(["t,a,b", *rows]), encoding="utf-8")
    table = json.loads(plateaus(tmp_path / "y.csv", "--format", "json")[1])["plateaus"]
    (empty,) = (row for row in table if row["flags"] == "empty")
    assert (empty["role"], empty["net"], empty["net_se"]) == ("sample", None, None)


def test_notes_name_a_better_channel_and_trims_that_leave_nothing(plateaus, tmp_path):
    run = write_weak_first(tmp_path / "run.csv")
    assert "Fitted strong. Its steps are far clearer" in plateaus(run)[2]
    assert "clearer" not in plateaus(run, "--signal", "weak")[2]
    assert "trims leave nothing: 3" in plateaus(run, "--signal", "strong", "--trim-start", 100)[2]


def test_an_output_that_excel_holds_is_refused_before_the_work(runs, capsys, monkeypatch):
    def locked(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(SystemExit):
        main(["plateaus", str(runs[0]), "-o", str(runs[1])])
    assert "open in Excel" in capsys.readouterr().err


def test_brackets_in_a_folder_are_no_wildcard(plateaus, tmp_path):
    (folder := tmp_path / "Day 2 [rerun]").mkdir()
    for name in "a.csv", "b.csv":
        write_spots(folder / name)
    status, out, _ = plateaus(folder / "*.csv", "--format", "json")
    assert (status, len(json.loads(out)["files"])) == (0, 2)


def test_a_task_from_windows_runs_on_another_system(runs):
    task = batch.Task(r"C:\data\run.csv", r"data\run.csv", Method(), {})
    assert b"pathlib" not in pickle.dumps(task)
    assert batch.perform(task, runs[0].read_bytes(), None).report.record["file"] == task.name


def test_a_reading_flag_keeps_the_other_saved_ones():
    method = batch.changed(Method(reading=ReadOptions(decimal="comma")), {"x_column": 1})
    assert method.reading == ReadOptions(decimal="comma", x_column=1)
