import gzip
import socket

import numpy as np
import pynumpress
import pytest

from jplse_core.readers import ReadError
from jplse_core.readers.spectra.codecs import numpress
from tests.readers import runs
from tests.readers.runs import MZ, chromatogram, intensities, mzml, spectrum

PEAKS = np.array([intensities(i) for i in range(6)])


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    attempts = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *address: attempts.append(address) or [])
    yield
    assert not attempts


@pytest.mark.parametrize("write", [runs.plain_mzml, runs.mzxml, runs.andi_ms])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_format_gives_the_same_traces(opened, write, pack):
    content = write()
    signals = opened(pack(content.encode() if isinstance(content, str) else content))
    tic = signals[0]
    minutes = tic.x / {"s": 60, "min": 1}[tic.x_unit]
    np.testing.assert_allclose(minutes, np.arange(6))
    np.testing.assert_array_equal(tic.y, PEAKS.sum(axis=1))
    np.testing.assert_array_equal(signals["Base peak"].y, PEAKS.max(axis=1))
    np.testing.assert_array_equal(signals["m/z 200.001 ± 10 ppm"].y, PEAKS[:, 1])
    np.testing.assert_array_equal(signals["m/z 150 +- 50 Da"].y, PEAKS[:, :2].sum(axis=1))
    np.testing.assert_array_equal(signals["Spectrum 1"].y, PEAKS[0])
    mean = signals.run.mean_spectrum(tic.x[1], tic.x[3], like=tic)
    np.testing.assert_array_equal(mean.x, MZ)
    np.testing.assert_allclose(mean.y, PEAKS[1:4].mean(axis=0))


def test_an_ion_outside_its_tolerance_is_said_to_be_absent(opened):
    signal = opened(runs.plain_mzml())["m/z 200.003 ± 10 ppm"]
    assert not signal.y.any()
    assert "wider tolerance" in signal.notes[0]


def test_spectra_on_different_grids_are_averaged_without_loss(opened):
    signals = opened(
        mzml([spectrum(i, [2, 4, 6], x=MZ + i * np.array([1e-9, 0, 5])) for i in range(2)])
    )
    mean = signals.run.mean_spectrum(0, 1)
    np.testing.assert_allclose(mean.x, [100, 200, 300, 305])
    assert mean.y.tolist() == [2, 4, 3, 3]
    with pytest.raises(ReadError, match="No MS1 scan"):
        signals.run.mean_spectrum(5, 6)


@pytest.mark.parametrize("codec", [codec for codec in runs.CODECS if codec != "unknown"])
@pytest.mark.parametrize("bits", [32, 64])
def test_codecs_are_chosen_by_accession(opened, codec, bits):
    signal = opened(mzml([spectrum(1, [5, 900, 31], codec=codec, bits=bits)]))[0]
    np.testing.assert_allclose(signal.y, [5, 900, 31], rtol=2e-4)


def test_numpress_of_any_length_is_decoded_and_cut_values_are_refused():
    rng = np.random.default_rng(0)
    for size in range(1, 40):
        values = rng.integers(0, 10 ** rng.integers(1, 7), size).astype(float)
        np.testing.assert_array_equal(numpress(bytes(pynumpress.encode_pic(values)), "pic"), values)
        linear = bytes(pynumpress.encode_linear(values, 10.0))
        np.testing.assert_array_equal(numpress(linear, "linear"), values)
    with pytest.raises(ReadError):
        numpress(b"\x01\x23", "pic")


def test_polarities_and_levels_get_their_own_traces(opened):
    scans = [
        spectrum(3 * i + k, [value], level, polarity)
        for i in range(6)
        for k, (value, level, polarity) in enumerate([(10, 1, 1), (20, 1, -1), (99, 2, 1)])
    ]
    signals = opened(mzml(scans, [chromatogram("TIC", range(18), [10, 20, 99] * 6)]))
    assert signals.names[:2] == ("TIC of MS1, positive", "TIC of MS1, negative")
    assert signals[0].y.tolist() == [10] * 6
    assert signals[1].rows.tolist() == [2, 5, 8, 11, 14, 17]
    assert signals["m/z 100 ± 1 Da, negative"].y.tolist() == [20] * 6
    assert signals.run.mean_spectrum(0, 20, like=signals[1]).y.tolist() == [20]
    assert [s.name for s in signals.siblings(signals.names[1])][1] == "Base peak of MS1, negative"
    assert (len(signals["TIC"].y), signals["TIC"].x_unit) == (18, "min")


def test_mixed_units_empty_scans_and_light_spectra(opened):
    scans = [spectrum(60 * i, [1, 2]) for i in range(4)]
    scans += [spectrum(4, [5], unit=runs.MINUTES), spectrum(300, [])]
    scans += [spectrum(30, [7, 8, 9], x_kind="MS:1000617")]
    signals = opened(mzml(scans))
    assert signals[0].x.tolist() == [0, 60, 120, 180, 240, 300]
    assert signals[0].y.tolist() == [3, 3, 3, 3, 5, 0]
    assert signals["Spectrum 7"].x_unit == "nm"


def test_a_run_that_is_cut_short_gives_what_it_has_and_a_warning(opened):
    text = runs.plain_mzml()
    signals = opened(text[: text.rindex("<binary>")])
    np.testing.assert_array_equal(signals[0].y, PEAKS[:5].sum(axis=1))
    assert "cut short" in signals.account.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (mzml([spectrum(1, [1])], version="0.99.1"), "before 1.0"),
        (mzml([spectrum(1, [1], codec="unknown")]), "not supported"),
        (mzml([]), "no spectra"),
        (mzml([spectrum("&a;", [1])], prolog='<!DOCTYPE mzML [<!ENTITY a "1">]>'), "entities"),
        (runs.netcdf({"temperature": [1, 2]}), "neither"),
    ],
    ids=["draft", "codec", "empty", "entity", "other netCDF"],
)
def test_files_that_are_refused(opened, content, cause):
    with pytest.raises(ReadError, match=cause):
        opened(content)


def test_mgf_opens_on_its_first_spectrum(opened):
    signals = opened(runs.mgf())
    assert signals.names[0] == "Spectrum 1 (MS2, 0 s, peptide 0)"
    np.testing.assert_array_equal(signals["peptide 4"].x, MZ)
    np.testing.assert_array_equal(signals["peptide 4"].y, PEAKS[4])
    assert "1 peak list" in opened(runs.mgf()[:-12]).account.warnings[0]


def test_an_andi_chromatogram_gets_its_times_from_the_interval(opened):
    variables = {
        "ordinate_values": [4, 6, 5],
        "actual_sampling_interval": 0.5,
        "actual_delay_time": 2,
    }
    signal = opened(runs.netcdf(variables, detector_unit="mAU", retention_unit="Seconds"))[0]
    assert (signal.x.tolist(), signal.y.tolist()) == ([2, 2.5, 3], [4, 6, 5])
    assert (signal.x_unit, signal.y_unit) == ("s", "mAU")


def test_mzxml_times_with_exponents(opened):
    tic = opened(runs.mzxml().replace('S">', 'e+00S">'))["TIC of MS1"]
    np.testing.assert_allclose(tic.x, np.arange(6))


def test_mgf_with_annotated_peaks_and_a_range_of_times(opened):
    peaks = "".join(f"  {x} {i + 1} ion=b{i}\n" for i, x in enumerate(MZ))
    first = opened(f"  BEGIN IONS\nTitle=one\nRTINSECONDS=25-26\n{peaks}END IONS\n")[0]
    assert first.name == "Spectrum 1 (MS2, 25 s, one)"
    np.testing.assert_array_equal([first.x, first.y], [MZ, [1, 2, 3]])
