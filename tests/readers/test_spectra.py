import gzip
import re
import socket

import numpy as np
import pytest

from jplse_core.readers import ReadError
from jplse_core.readers.spectra import numpress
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


def test_numpress_of_any_length_is_decoded_and_cut_values_are_refused(opened):
    rng = np.random.default_rng(0)
    for size in range(1, 40):
        values = rng.integers(0, 10 ** rng.integers(1, 8), size)
        np.testing.assert_array_equal(numpress.positive_integers(runs.half_bytes(values)), values)
        np.testing.assert_array_equal(numpress.linear(runs.numpress_linear(values, 10)), values)
    whole = mzml([spectrum(1, [0x54321], codec="pic")])
    with pytest.raises(ReadError, match="damaged"):
        opened(whole.replace("<binary>MSNF<", "<binary>MSM=<"))


def test_numpress_as_worked_out_by_hand():
    # 0 is the head 8; 23 is 6, 7, 1; 2**32 - 1 is f, f; and a last 0 fills the byte.
    assert numpress.positive_integers(bytes.fromhex("8671ff80")).tolist() == [0, 23, 2**32 - 1, 0]
    # A scale of 2, the values 10 and 14, and then -1 and +23 off the line.
    data = bytes.fromhex("4000000000000000 0a000000 0e000000 ff6710")
    assert numpress.linear(data).tolist() == [5, 7, 8.5, 21.5]


def test_a_dictionary_of_many_values_has_wider_indices(opened):
    y = np.arange(600.0) % 300
    signal = opened(mzml([spectrum(1, y, x=np.arange(600), codec="dictionary zstd")]))[0]
    np.testing.assert_array_equal(signal.y, y)


@pytest.mark.parametrize("write", [runs.plain_mzml, runs.mzxml, runs.mgf])
@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig"])
def test_any_unicode_encoding_is_read(opened, write, encoding):
    signals = opened(write().replace("utf-8", "UTF-16").encode(encoding))
    np.testing.assert_array_equal(signals["TIC"].y, PEAKS.sum(axis=1))
    np.testing.assert_array_equal(signals["m/z 200"].y, PEAKS[:, 1])


def test_terms_need_no_names(opened):
    signal = opened(re.sub(' name="[^"]*"', ' name=""', runs.plain_mzml()))[0]
    np.testing.assert_array_equal(signal.y, PEAKS.sum(axis=1))


def test_a_scan_whose_arrays_are_unknown_is_missing_and_not_zero(opened):
    signals = opened(runs.plain_mzml().replace('"MS:1000515"', '"MS:1000786"', 2))
    assert signals[0].missing == 1
    assert "1 scan without readable" in signals.account.warnings[0]


def test_mzxml_scans_that_are_marked_as_empty(opened):
    empty = '<scan num="0" retentionTime="PT9M"><peaks xsi:nil="true"></peaks></scan></msRun>'
    signal = opened(runs.mzxml().replace("</msRun>", empty))[0]
    assert (signal.x[-1], signal.y.tolist()) == (9, [*PEAKS.sum(axis=1), 0])


def test_a_broken_chromatogram_is_left_out_with_a_warning(opened):
    broken = chromatogram("pump", range(6), range(5))
    signals = opened(mzml([], [broken, chromatogram("UV", range(6), range(6))]))
    assert signals.names == ("UV",)
    assert "'pump'" in signals.account.warnings[-1]
    with pytest.raises(ReadError, match="do not match"):
        opened(mzml([], [broken]))


def test_the_traces_of_a_run_are_companions_but_its_spectra_are_not(opened):
    scans = [spectrum(60 * i, intensities(i)) for i in range(6)]
    signals = opened(mzml(scans, [chromatogram("UV", np.arange(6) + 0.5, range(6))]))
    *computed, stored = signals.companions("TIC of MS1")
    assert [signal.name for signal in computed] == ["TIC of MS1", "Base peak of MS1"]
    np.testing.assert_array_equal(stored.x, 60 * np.arange(6) + 30)
    assert len(signals.companions("Spectrum 1")) == 1


def test_andi_nulls_are_missing(opened):
    variables = {"ordinate_values": [4, -9999, 5, 6], "raw_data_retention": [1, 2, -9999, 4]}
    signal = opened(runs.netcdf(variables))[0]
    np.testing.assert_array_equal([signal.rows, signal.y], [[1, 2, 4], [4, np.nan, 6]])
    assert "1 point without a time" in signal.notes[0]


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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("ending", ["\r", "\r\n"])
def test_mgf_lines_may_end_in_any_way(opened, ending, encoding):
    plain, saved = opened(runs.mgf()), opened(runs.mgf().replace("\n", ending).encode(encoding))
    assert saved.names == plain.names
    assert [one.y.tolist() for one in saved] == [one.y.tolist() for one in plain]
