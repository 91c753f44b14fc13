"""Runs whose scans differ in window, voltage or drift time, and the mean of their spectra."""

import numpy as np
import pytest

from jplse_core.readers import ReadError
from tests.readers.runs import MZ, chromatogram, mzml, spectrum, term, window


def two_windows():
    """m/z 300 lies in both."""
    low = {"y": [10, 30], "x": np.array([200, 300]), "settings": window(50, 350)}
    high = {"y": [50, 70], "x": np.array([300, 700]), "settings": window(250, 850)}
    scans = [spectrum(i, **(high if i % 2 else low)) for i in range(12)]
    return mzml([*scans, spectrum(12, [], settings=window(50, 350))])


def test_scans_whose_window_excludes_an_ion_say_nothing_about_it(opened):
    signals = opened(two_windows())
    ion = signals["m/z 200"]
    assert (ion.x.tolist(), ion.y.tolist()) == ([0, 2, 4, 6, 8, 10, 12], [10] * 6 + [0])
    assert ion.notes == ("Left out: 6 scans whose m/z window excludes this ion.",)
    with pytest.raises(ReadError, match="m/z 50 to 350, m/z 250 to 850"):
        signals["m/z 900"]


def test_alternating_windows_get_a_trace_each(opened):
    signals = opened(two_windows())
    assert signals.names[:2] == ("TIC of MS1, m/z 50 to 350", "TIC of MS1, m/z 250 to 850")
    assert signals[1].y.tolist() == [120] * 6
    assert "2 different m/z windows" in signals["TIC of MS1"].notes[0]


def test_each_mass_is_averaged_over_the_scans_that_cover_it(opened):
    mean = opened(two_windows()).run.mean_spectrum(0, 11)
    np.testing.assert_allclose([mean.x, mean.y], [[200, 300, 700], [10, 40, 70]])


def test_the_range_of_a_scans_peaks_is_not_taken_for_its_window(opened):
    lowest = np.random.default_rng(0).integers(90, 110, 30)
    scans = [spectrum(i, [5], x=[mz], settings=window(mz, 400)) for i, mz in enumerate(lowest)]
    signals = opened(mzml(scans))
    assert signals.names[0] == "TIC of MS1"
    np.testing.assert_array_equal(signals[f"m/z {lowest[0]}"].y, 5 * (lowest == lowest[0]))


@pytest.mark.parametrize(
    "stated", [lambda v: term("MS:1001581", value=v), lambda v: term("MS:1000512", value=f"cv={v}")]
)
def test_alternating_voltages_get_a_trace_each(opened, stated):
    scans = [spectrum(i, [1 + i % 2], settings=stated(-45 - 20 * (i % 2))) for i in range(12)]
    signals = opened(mzml(scans, [chromatogram("TIC", range(12), [1, 2] * 6)]))
    assert signals.names[:2] == ("TIC of MS1, -45 V", "TIC of MS1, -65 V")
    assert signals["m/z 100"].name == "m/z 100 ± 10 ppm, -45 V"
    assert signals["m/z 100, -65 V"].y.tolist() == [2] * 6
    assert signals.run.mean_spectrum(0, 11, like=signals[1]).y.tolist() == [2]
    assert "zigzag" in signals["TIC"].notes[0]


def test_a_voltage_that_is_stepped_stays_one_trace(opened):
    scans = [spectrum(i, [1], settings=term("MS:1001581", value=i // 4)) for i in range(12)]
    signal = opened(mzml(scans))[0]
    assert (signal.name, len(signal.y)) == ("TIC of MS1", 12)
    assert "3 different voltages" in signal.notes[0]


def test_the_drift_times_of_a_frame_are_one_point(opened):
    scans = [
        spectrum(i // 3, [i % 3, 4], settings=term("MS:1002476", value=i % 3)) for i in range(18)
    ]
    signals = opened(mzml(scans))
    assert (signals[0].x.tolist(), signals[0].y.tolist()) == (list(range(6)), [15] * 6)
    assert signals["m/z 100"].y.tolist() == [3] * 6
    assert signals.run.mean_spectrum(0, 5).y.tolist() == [3, 12]


@pytest.mark.parametrize(("ppm", "da"), [(2, 0), (12, 0), (0, 0.05)])
def test_no_ion_is_split_and_none_joined_however_they_scatter(opened, ppm, da):
    rng = np.random.default_rng(ppm)
    ions = 100.123 + 1.003 * np.arange(60)
    scans = [
        spectrum(i, np.full(60, 1000), x=rng.normal(ions, da + ppm * 1e-6 * ions))
        for i in range(30)
    ]
    mean = opened(mzml(scans)).run.mean_spectrum(0, 30)
    np.testing.assert_allclose(mean.y, np.full(60, 1000))
    np.testing.assert_allclose(mean.x, ions, rtol=ppm * 1e-6, atol=da)


def test_a_weak_ion_close_to_a_strong_one_stays_its_own(opened):
    rng = np.random.default_rng(1)
    ions = 400 * np.array([1, 1 + 25e-6])
    scans = [spectrum(i, [1e6, 100], x=rng.normal(ions, 4e-4)) for i in range(40)]
    np.testing.assert_allclose(opened(mzml(scans)).run.mean_spectrum(0, 40).y, [1e6, 100])


@pytest.mark.parametrize("ppm", [0, 2])
def test_blanks_are_subtracted_by_their_shares(opened, ppm):
    rng = np.random.default_rng(2)
    levels = [[8, 0, 4]] * 3 + [[20, 100, 0]] * 5 + [[16, 0, 4]] * 4
    scans = [spectrum(i, y, x=rng.normal(MZ, ppm * 1e-6 * MZ)) for i, y in enumerate(levels)]
    net = opened(mzml(scans)).run.mean_spectrum(3, 7, less=[(0, 2, 0.75), (8, 11, 0.25)])
    np.testing.assert_allclose([net.x, net.y], [MZ, [10, 100, -4]], rtol=1e-5)
    assert "less the blank from 7 scans" in net.notes[0]
