"""What the table is when nobody has said anything."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.plateaus import FAMILIES, analysis_of, coverage, is_right
from jplse_core import read
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.exports import records
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.settings import Edit, FitChoice, TableSettings
from tests.plateaus.test_exports import exported, sheets_of


def counts(levels, lengths=60, seed=0, flicker=0.02):
    rng, means = np.random.default_rng(seed), np.repeat(np.array(levels, float), lengths)
    return rng.poisson(means * rng.lognormal(0, flicker, means.size)).astype(float)


def default(y, name="Si29", method=None, **settings):
    channels = y if isinstance(y, dict) else {name: y}
    return analysis_of(channels, replace(method or Method(), settings=TableSettings(**settings)))


def of_samples(analysis, column, channel=None):
    rows = (row for row in records(analysis.plateaus) if row["role"] == "sample")
    return [row[column] for row in rows if channel in (None, row["channel"])]


def from_text(tmp_path, header, *columns, **settings):
    lines = [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]
    (tmp_path / "file.csv").write_text("\n".join(lines), encoding="utf-8")
    method = Method(settings=TableSettings(**settings))
    return analyse(read(tmp_path / "file.csv", warn=False), "file.csv", method)


@pytest.mark.parametrize("family", FAMILIES)
def test_simulated_runs_are_right_or_in_doubt(family):
    runs = [FAMILIES[family](np.random.default_rng(seed)) for seed in range(12)]
    found = [(run, default(run.counts)) for run in runs]
    wrong = [analysis for run, analysis in found if not is_right(run, analysis)]
    assert len(wrong) <= 1
    assert all(any(analysis.windows.doubts) for analysis in wrong)


def test_a_decaying_ablation_is_one_sample_at_any_fine_fit_unless_joining_is_off():
    y = counts([100, *(1e5 * 0.97 ** np.arange(60)), 100], [50, *[1] * 60, 50])
    for penalty in (2, 0.2):
        fine = Method(transform="log", choice=FitChoice(penalty=penalty))
        joined, apart = (default(y, method=fine, join=join) for join in (True, False))
        assert joined.windows.roles.tolist() == ["blank", "sample", "blank"]
        assert apart.windows.edges.tolist() == apart.fit.edges.tolist()
        assert np.count_nonzero(apart.windows.roles == "sample") > 1
    assert len(default(y, method=Method(choice=FitChoice(segments=1))).windows) == 1


def test_a_ladder_with_a_slow_response_gives_each_standard():
    rungs = [1e3, 2e3, 5e3, 1e4, 2e4]
    fed = np.convolve(np.repeat([0, *rungs, 0], 100), 0.25 * 0.75 ** np.arange(60))[:700]
    assert of_samples(default(counts(100 + fed, 1)), "net") == pytest.approx(rungs, rel=0.012)


def test_a_channel_that_sees_the_laser_a_row_early_does_not_spoil_its_blank():
    channels = {"Si29": counts([250, 1e4]), "U238": counts([0, 3e4], [59, 61], seed=1)}
    for signal in (None, "Si29"):
        analysis = default(channels, method=Method(signal))
        assert of_samples(analysis, "blank", "U238") == [0]
    assert (
        of_samples(default(channels, method=Method("Si29"), trim_end=0), "blank", "U238")[0] > 400
    )


def test_a_given_trim_replaces_the_found_one_at_its_own_end():
    y = counts([100, 3e3, 6e3, 1e4, 7e3, 100], [50, 1, 1, 50, 1, 50])
    method = Method(transform="log", choice=FitChoice(segments=3))
    windows = [default(y, method=method, **given).windows for given in ({}, {"trim_start": 1})]
    assert [(one.starts[1], one.stops[1]) for one in windows] == [(52, 102), (51, 102)]


def test_a_found_trim_never_empties_a_plateau():
    y = counts([100, 3e3, 6e3, 1e4, 100], [50, 1, 1, 20, 50])
    method = Method(transform="log", choice=FitChoice(segments=3))
    for settings in ({"trim_end": 21}, {"edits": (Edit("plateau", 50, 51),)}):
        assert min(of_samples(default(y, method=method, **settings), "n")) > 0


def test_a_plateau_that_a_given_trim_empties_is_not_among_the_ratios():
    channels = {
        name: counts([100, 1e4, 100, 1e4, 100], [60, 60, 60, 12, 60]) for name in ("Si29", "Ca43")
    }
    book = sheets_of(exported("xlsx", Report.of(default(channels, trim_start=20, ratio_to="Ca43"))))
    assert [row["name"] for row in book["Ratios"]] == ["Sample 1"]


def test_a_spike_and_a_dropout_are_set_aside_counted_and_can_be_restored():
    y = counts([2e4, 6e4, 2e4], [80, 80, 200])
    y[30], y[110:118] = 9e5, 0
    analysis = default(y, "TIC")
    assert analysis.trace.set_aside.tolist() == [30, *range(110, 118)]
    assert analysis.plateaus["masked"].tolist() == [1, 8, 0]
    assert of_samples(analysis, "net") == pytest.approx([4e4], rel=0.02)
    for method in (Method(spikes=False), Method(choice=FitChoice(segments=1))):
        assert default(y, "TIC", method).trace.values.size == y.size


@pytest.mark.parametrize(
    ("name", "levels", "noise", "reason"),
    [
        ("y", [0, 5, 0, -4], 0.1, "signed"),
        ("latency_ms", [20, 200, 20], 1, "quantity"),
        ("Price ($)", [20, 200, 20], 1, "quantity"),
        ("y", [20, 50, 20], 1, "too near"),
    ],
)
def test_data_without_a_baseline_get_no_blanks_unless_asked(name, levels, noise, reason):
    y = np.repeat(levels, 60) + np.random.default_rng(0).normal(0, noise, 60 * len(levels))
    analysis = default(y, name)
    assert reason in analysis.proposal.no_blanks
    assert analysis.windows.names.tolist() == [f"Plateau {i + 1}" for i in range(len(levels))]
    assert set(of_samples(analysis, "net")) == {None}
    assert "blank" in default(y, name, blanks=True).windows.roles


def test_a_high_background_is_a_blank_if_another_channel_shows_it():
    channels = {"Cl35": counts([3e4, 4.5e4]), "Ca43": counts([400, 5e5])}
    analysis = default(channels, method=Method("Cl35"))
    assert of_samples(analysis, "net", "Cl35") == pytest.approx([1.5e4], rel=0.03)


@pytest.mark.parametrize(
    ("levels", "lengths", "segments", "doubt"),
    [
        ([100, 1e5, 100, 1e5, 100], [60, 60, 4, 60, 60], 3, "gap inside"),
        ([100, 1e6, 100, 2e3, 100], [60, 60, 60, 20, 60], 3, "signal inside"),
        ([100, 1e6, 800, 1e6, 100], 60, 5, "raised blank"),
        ([100, 1e5, 100], [60, 3, 60], 3, "few points"),
    ],
)
def test_a_doubt_is_told_on_its_plateau_until_the_analyst_decides(levels, lengths, segments, doubt):
    y, method = (
        counts(levels, lengths),
        Method(transform="log", choice=FitChoice(segments=segments)),
    )
    windows = default(y, method=method).windows
    (place,) = np.flatnonzero(windows.doubts != "")
    assert windows.doubts[place] == doubt
    decided = Edit("role", float(windows.edges[place]), windows.edges[place + 1] - 1.0, "ignored")
    assert not any(default(y, method=method, edits=(decided,)).windows.doubts)


def test_a_burst_in_another_channels_blank_is_flagged():
    channels = {"Si29": counts([1e6, 1e8]), "U238": counts([50, 2000])}
    channels["U238"][28] = 9000
    flags = of_samples(default(channels), "flags")
    assert ["unsteady blank" in one for one in flags] == [False, True]


def test_no_plateau_runs_across_parts_and_x_is_the_files_own(tmp_path):
    noise = np.random.default_rng(0).normal(0, 0.1, 120).round(3)
    parts, places = np.repeat(["chr1", "chr2", "chr3"], 40), np.tile(1000 * np.arange(40), 3)
    analysis = from_text(
        tmp_path, "chromosome,start,log2", parts, places, noise, trim_start=0, trim_end=0
    )
    found = [(row["name"], row["start_x"], row["end_x"]) for row in records(analysis.plateaus)]
    assert (analysis.fit.means.size, found) == (1, [(f"chr{i}", 0, 39000) for i in (1, 2, 3)])


def test_channels_on_their_own_clocks_share_windows_and_have_a_ratio(tmp_path):
    time, slow = np.arange(300.0), 0.4 + 2.5 * np.arange(300)
    one, other = counts([1e3, 9e4, 1e3], 100), counts([500, 2e4, 500], [40, 40, 220], seed=1)
    analysis = from_text(
        tmp_path, "Time [s],M44,Time [s],M40", time, one, slow, other, ratio_to="M40"
    )
    assert of_samples(analysis, "ratio", "M44") == pytest.approx([89_000 / 19_500], rel=0.01)
    assert 36 <= of_samples(analysis, "n", "M40")[0] <= 40
    assert 0 < of_samples(analysis, "ratio_se_adjusted", "M44")[0] < 0.05


@pytest.mark.parametrize(("zone", "ending"), [("", ""), ("+05:30", "+05:30")])
def test_times_are_exported_in_one_form_with_their_zone(tmp_path, zone, ending):
    times = [f"2026-03-01T00:{minute:02}:00{zone}" for minute in range(40)]
    analysis = from_text(tmp_path, "time,y", times, counts([100, 1e4], 20))
    assert analysis.fitted()["x"].tolist() == [f"{time[:19]}{ending}" for time in times]


@pytest.mark.parametrize(("lag_one", "least"), [(0, 0.94), (0.6, 0.9)])
def test_the_adjusted_errors_cover(lag_one, least):
    shares = coverage(lag_one, 80, 500)
    assert all(least <= share < 0.99 for name, share in shares.items() if "adjusted" in name)
    assert (shares["ratio_se"] < 0.75) == (lag_one > 0)


def test_a_channel_that_lags_is_waited_for_but_a_zone_is_not_trimmed():
    def start(short_for):
        channels = {
            "Si29": counts([100, 1e5, 100], [60, 120, 60]),
            "Y89": counts([10, 2e3, 4e3, 10], [60, short_for, 120 - short_for, 60], seed=1),
        }
        return default(channels, method=Method("Si29")).windows.starts[1] - 60

    assert 5 <= start(5) < start(25) == 10


def test_a_start_that_holds_before_an_inclusion_is_kept_but_a_slow_rise_is_trimmed():
    host = counts([100, 1e5, 2e5, 1e5, 100], [80, 22, 34, 24, 80])
    inclusion = Edit("omit", 102, 135)
    rise = counts([100, *(1e5 * np.linspace(0.3, 1, 28)), 1e5, 100], [80, *[1] * 28, 52, 80])
    coarse = Method(choice=FitChoice(segments=3))
    for y, start in ((host, 80), (rise, 100)):
        windows = default(y, method=coarse).windows
        assert (windows.starts[1], windows.doubts[1]) == (start, "not settled")
    assert default(host, method=coarse, edits=(inclusion,)).windows.doubts[1] == ""
