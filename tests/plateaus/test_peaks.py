import io
import json

import numpy as np
import pytest

from benchmarks.peaks import ours, peaks_of, simulate
from components.cli import main
from jplse_core import read, segment
from jplse_core.examples.datasets import DATASETS
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.peaks.centroids import is_centroided
from jplse_core.plateaus.peaks.editing import PeakEditor
from jplse_core.plateaus.peaks.finding import tops_of
from jplse_core.plateaus.settings import TableSettings
from jplse_core.signal import Signal
from tests.plateaus.test_exports import sheets_of

GAS = DATASETS["residual-gas"].path
MASSES = [12, 14, 15, 16, 17, 18, 20, 28, 29, 32, 34, 40, 44]


def gas(edits=()):
    return analyse(read(GAS), GAS.name, Method(as_peaks=True, settings=TableSettings(edits=edits)))


def listed(capsys, *words):
    assert main([*map(str, words), "--format", "json"]) == 0
    output = capsys.readouterr()
    return json.loads(output.out), output.err


def test_each_column_has_the_value_that_the_spectrum_was_made_with():
    peaks = gas().peaks
    assert peaks["x"] == pytest.approx(MASSES, abs=0.03)
    nitrogen = {key: column[MASSES.index(28)] for key, column in peaks.items()}
    assert nitrogen["height"] == pytest.approx(41_000, rel=0.02)
    assert nitrogen["area"] == pytest.approx(41_000 * 0.11 * np.sqrt(2 * np.pi), rel=0.005)
    assert nitrogen["width"] == pytest.approx(2.355 * 0.11, rel=0.03)
    assert nitrogen["centroid"] == pytest.approx(28, abs=0.002)
    assert nitrogen["baseline_start"] == pytest.approx(33, abs=4)
    assert nitrogen["signal_to_noise"] == pytest.approx(41_000 / np.sqrt(33), rel=0.25)
    assert (nitrogen["name"], nitrogen["doubt"]) == ("Peak 8", "")


def test_a_peak_appears_in_the_first_fit_that_has_it_as_its_tallest_on_a_top():
    analysis = gas()
    space, peaks = analysis.space, analysis.peaks
    apexes, first = np.searchsorted(analysis.trace.x, peaks["x"]), {}
    for index in range(1, space.index_at(gamma=analysis.gamma) + 1):
        fit = space[index]
        for top in tops_of(fit):
            inside = np.flatnonzero((fit.edges[top] <= apexes) & (apexes < fit.edges[top + 1]))
            if inside.size:
                first.setdefault(inside[peaks["height"][inside].argmax()], space.gammas[index - 1])
    assert peaks["gamma_high"].tolist() == [first[i] for i in range(len(MASSES))]
    assert np.all(peaks["gamma_low"] < analysis.gamma)


@pytest.mark.parametrize(
    "kind", ["plain", "neighbours", "uneven x", "drifting baseline", "runs of zeros", "counts"]
)
def test_peaks_over_three_decades_are_found_with_their_areas(kind):
    one = simulate(kind, seed=1)
    places, areas = ours(one.x, one.y)
    nearest = np.abs(places[:, None] - one.centres).argmin(axis=1)
    assert places == pytest.approx(one.centres[nearest], abs=one.widths.max())
    heights = one.areas / one.widths / np.sqrt(2 * np.pi)
    assert set(np.flatnonzero(heights > 6)) <= set(nearest)
    assert len(set(nearest)) == nearest.size
    is_clear = heights[nearest] > 40
    assert areas[is_clear] == pytest.approx(one.areas[nearest][is_clear], rel=0.05)


def test_pure_noise_seldom_has_a_peak():
    x = np.arange(300.0)
    found = [ours(x, np.random.default_rng(seed).normal(size=300))[0].size for seed in range(100)]
    assert np.count_nonzero(found) <= 5


@pytest.mark.parametrize("y", [[1.0], [0, 0, 0], [1, 2, 3, 4], [5, 1]])
def test_a_signal_without_a_top_has_an_empty_table(y):
    assert ours(np.arange(len(y), dtype=float), np.array(y, float))[0].size == 0


def test_centroids_are_listed_as_they_stand(tmp_path, capsys):
    ions = {41.04: 210.0, 43.05: 999.0, 44.06: 35.0, 57.07: 640.0, 58.07: 28.0, 86.11: 120.0}
    path = tmp_path / "hexane.csv"
    path.write_text("m/z,Intensity\n" + "".join(f"{x},{y}\n" for x, y in ions.items()))
    document, notes = listed(capsys, "peaks", path)
    assert {peak["x"]: peak["height"] for peak in document["peaks"]} == ions
    assert {peak["area"] for peak in document["peaks"]} == {None}
    assert "centroided" in notes


def test_profiles_on_an_uneven_axis_are_not_centroids():
    one = simulate("uneven x", seed=2)
    assert not is_centroided(Signal("y", one.x, one.y, x_name="m/z"))


def test_a_merge_takes_in_the_baseline_and_a_split_parts_at_the_valley():
    def after(analysis, gesture, x):
        editor = PeakEditor(analysis.trace, analysis.windows, analysis.method.settings.edits)
        return gas(getattr(editor, gesture)(editor.plateau_at(x)))

    before = gas()
    merged = after(before, "merge", 40)
    assert merged.peaks["x"] == pytest.approx([*MASSES[:-2], 44], abs=0.03)
    assert merged.peaks["area"][-1] == pytest.approx(before.peaks["area"][-2:].sum(), rel=0.03)
    assert after(merged, "split", 40).peaks["x"] == pytest.approx(MASSES, abs=0.03)


def test_a_saved_analysis_keeps_its_reading_and_its_names(tmp_path, capsys):
    first = gas()
    editor = PeakEditor(first.trace, first.windows, ())
    named = gas(editor.label(editor.plateau_at(40), "name", "Argon"))
    path = tmp_path / "gas.jplse"
    with path.open("wb") as target:
        saved.save(named, io.BytesIO(GAS.read_bytes()), target)
    document, _ = listed(capsys, "peaks", path)
    assert [peak["area"] for peak in document["peaks"]] == named.peaks["area"].tolist()
    assert document["peaks"][-2]["name"] == "Argon"
    assert main(["plateaus", str(path)]) == 1
    assert "Give it to jplse peaks" in capsys.readouterr().err


def test_a_batch_gives_one_sheet_of_peaks(tmp_path):
    copy, book = tmp_path / "again.csv", tmp_path / "peaks.xlsx"
    copy.write_bytes(GAS.read_bytes())
    assert main(["peaks", str(GAS), str(copy), "-o", str(book)]) == 0
    sheets = sheets_of(book.read_bytes())
    assert list(sheets) == ["Peaks", "Settings"]
    assert [round(row["x"]) for row in sheets["Peaks"]] == 2 * MASSES


def test_plateaus_of_a_spectrum_point_to_the_other_command(capsys):
    document, notes = listed(capsys, "plateaus", GAS)
    assert "plateaus" in document
    assert "use jplse peaks" in notes


def test_no_peak_reaches_across_the_zeros_that_an_instrument_left_out():
    x = np.arange(0, 400, 0.25)
    heights = {50: 900, 120: 8, 200: 500, 260: 12, 330: 700}
    y = sum(height * np.exp(-0.5 * ((x - at) / 0.5) ** 2) for at, height in heights.items())
    y = np.where(y > 2, y, 0)
    is_kept = np.convolve(y > 0, np.ones(3), "same") > 0
    peaks = peaks_of(x[is_kept], y[is_kept])
    assert {50, 200, 330} <= set(np.round(peaks["x"]))
    assert np.all(peaks["end_x"] - peaks["start_x"] < 5)
    assert peaks["centroid"] == pytest.approx(peaks["x"], abs=0.01)
    wanted = [heights[round(at)] * 0.5 * np.sqrt(2 * np.pi) for at in peaks["x"]]
    assert peaks["area"] == pytest.approx(wanted, rel=0.02)


def test_the_library_opens_a_spectrum_on_the_fit_of_the_page():
    assert segment(GAS).jumps.tolist() == gas().fit.jumps.tolist()
