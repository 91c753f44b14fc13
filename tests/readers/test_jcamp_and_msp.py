"""The exchange formats for spectra. The packed lines here were worked out by hand."""

import numpy as np
import pytest

from jplse_core.readers import LimitError

VALUES = [0, 0, 0, 52, 54, 56, 58, -7, -7, 513]
FORMS = {
    "plain": "200 0 0 0 52 54\n210 56, 58, -7, -7.0, 5.13E2",
    "commas alone": "200,0,0,0,52,54\n210,56,58,-7,-7,513",
    "decimal commas": "200,0 0 0 0,0 52,0 54\n210,0 56 58 -7,0 -7 5,13E2",
    "signs as separators": "200+0+0+0+52+54\n210+56+58-7-7+513",
    "squeezed": "200@@@E2E4\n210E6E8ggE13",
    "squeezed with repeats": "200@UE2E4\n210E6E8gTE13",
    "differences": "200@%%N2K\n208E4KKo5%N20\n218E13",
    "differences and repeats": "200@%TN2KT $$ a remark\n210E6Ko5%N20\n218E13",
    "a repeat of the check value": "200@%TN2KUo5\n214gTE13",
    "differences without checks": "200@%%N2K\n210E6Ko5%N20",
}


def jcamp(lines, form="XYDATA=(X++(Y..Y))", first=100, last=109, points=10, title="Made-up ester"):
    return (
        f"##TITLE={title}\n##JCAMP-DX=4.24\n##X_Units= 1/CM\n##YUNITS=ABSORBANCE\n"
        f"##XFACTOR=0.5\n##YFACTOR=.25E+00\n##FIRSTX={first}\n##LASTX={last}\n##NPOINTS={points}\n"
        f"##{form}\n{lines}\n##END=\n"
    )


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_spectrum(opened, form):
    signals = opened(jcamp(FORMS[form]))
    (signal,) = signals
    np.testing.assert_array_equal([signal.x, 4 * signal.y], [np.arange(100, 110), VALUES])
    assert (signal.name, signal.x_unit, signal.y_unit) == ("Made-up ester", "1/cm", "absorbance")
    assert (signal.rows[0], signal.notes, signals.account.warnings) == (11, (), ())


@pytest.mark.parametrize("factor", ["0,25", "2.5D-01", "2.5 E-1"])
def test_a_factor_is_spelled_in_several_ways(opened, factor):
    assert (4 * opened(jcamp(FORMS["plain"]).replace(".25E+00", factor))[0].y).tolist() == VALUES


def test_warnings_beyond_the_first_ten_are_counted(opened):
    blocks = (jcamp("200 0 0 0 52 54").replace("##TITLE=", f"##TITLE={i}") for i in range(13))
    assert opened("\n".join(blocks)).account.warnings[10:] == ("The file gave 3 more warnings.",)


def test_the_letter_e_alone_is_a_digit_too(opened):
    assert (4 * opened(jcamp("200E1E2\n204e3", last=102, points=3))[0].y).tolist() == [51, 52, -53]


def test_descending_x_and_a_missing_value(opened):
    signal = opened(jcamp("204 4 ? 12", first=102, last=100, points=3))[0]
    np.testing.assert_array_equal([signal.x, signal.y], [[100, 101, 102], [3, np.nan, 1]])
    assert "reversed" in signal.notes[0]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (jcamp(FORMS["differences"].replace("208E4", "208E5")), "check value is wrong in rows 12"),
        (jcamp(FORMS["plain"].replace("210", "230")), "disagrees with FIRSTX"),
        (jcamp(FORMS["plain"]).replace(".25E+00", "n/a"), "YFACTOR is 'n/a'"),
        (jcamp("200 0 0 0 52 54"), "states 10 points but holds 5"),
        (jcamp(FORMS["plain"]).replace("##END=", ""), "cut short"),
    ],
)
def test_a_file_that_contradicts_itself_is_doubted(opened, text, doubt):
    signals = opened(text)
    assert doubt in signals.account.warnings[0]
    assert signals[0].x[:5].tolist() == [100, 101, 102, 103, 104]


def test_a_lost_line_does_not_shift_the_rest(opened):
    signal = opened(jcamp("200 1 2\n214 8 9\n218 10"))[0]
    assert signal.x[signal.y == 2].tolist() == [107]


def test_a_stated_count_beyond_the_limit_is_refused_before_any_line_is_read(opened):
    with pytest.raises(LimitError, match="5,000,000 points"):
        opened(jcamp("no numbers", points=6_000_000))


def test_repeats_stay_within_the_limit(opened):
    with pytest.raises(LimitError):
        opened(jcamp("200AS999999999"))


@pytest.mark.parametrize(
    ("form", "lines"),
    [
        ("PEAK TABLE=(XY..XY)", "82,4 86,8\n90,-12"),
        ("XYPOINTS=(XY..XY)", "82, 4; 86, 8; 90, -12"),
        ("XYDATA=(XY..XY)", "82,0\t4,0\n86,0\t8,0\n90,0\t-12,0"),
        ("XYPOINTS=(XY..XY)", "82,0; 4\n86; 8,0\n90; -12"),
        ("PEAK TABLE=(XYW..XYW)", "82,4,1 86,8,1\n90,-12,2"),
    ],
)
def test_pairs_get_their_factors(opened, form, lines):
    signal = opened(jcamp(lines, form, points=3))[0]
    assert (signal.x.tolist(), signal.y.tolist()) == ([41, 43, 45], [1, 2, -3])


def test_linked_blocks_have_their_own_labels(opened):
    peaks = "##TITLE=Peaks\n##PEAK TABLE=(XY..XY)\n103,52\n##END=\n"
    signals = opened(f"##TITLE=All\n##JCAMP-DX=5\n{peaks}{jcamp(FORMS['plain'])}##END=\n")
    assert signals.names == ("Made-up ester", "Peaks")
    assert signals["Peaks"].y.tolist() == [52]


def test_pages_take_their_labels_from_lists(opened):
    real, imaginary = opened(
        "##TITLE=Echo\n##JCAMP-DX=5\n##NTUPLES=NMR FID\n##VAR_NAME=TIME, REAL,\n IMAG, PAGE\n"
        "##SYMBOL=X,R,I,N\n##VAR_DIM=3,3,3,2\n##UNITS=SECONDS,,,\n##FIRST=0,2,10,1\n"
        "##LAST=1,6,30,2\n##FACTOR=0.5,2,10,1\n##PAGE=N=1\n##DATA TABLE=(X++(R..R)), XYDATA\n0ABC\n"
        "##PAGE=N=2\n##DATA TABLE=(X++(I..I)), XYDATA\n0ABC\n##END NTUPLES=NMR FID\n##END=\n"
    )
    assert (real.name, real.x.tolist(), real.x_unit) == ("Echo (REAL, N=1)", [0, 0.5, 1], "s")
    assert (real.y.tolist(), imaginary.y.tolist()) == ([2, 4, 6], [10, 20, 30])


def test_mass_spectra_with_times_are_a_run(opened):
    pages = (f"##PAGE=T={i}\n##DATA TABLE=(XY..XY), PEAKS\n18,{i}; 28,50\n" for i in range(6))
    signals = opened(
        "##TITLE=Air\n##JCAMP-DX=5\n##NTUPLES=MASS SPECTRUM\n##SYMBOL=X,Y,T\n"
        f"##UNITS=M/Z,COUNTS,MINUTES\n{''.join(pages)}##END=\n"
    )
    assert (signals[0].x_unit, signals[0].y.tolist()) == ("min", list(range(50, 56)))
    assert signals["m/z 18"].y.tolist() == list(range(6))


def test_a_table_under_labels_without_a_form_is_a_plain_table(opened):
    signals = opened("##TITLE=x\n##JCAMP-DX=4\n1,5\n2,3\n3,8\n4,1\n##END=\n")
    assert signals[0].y.tolist() == [5, 3, 8, 1]


LIBRARY = (
    'Name: First\nMW: 46\nNum Peaks: 4\n15 20 "CH3 12 3"\n29 300 ?\n31 999 1 2\n45 510\n\n'
    "NAME: Second\nNum peaks: 3\n14 5; 28 999;\n29 7;\n\n"
    "Name: Third\nNum Peaks: 3\n( 16 30) ( 32 999)\n"
)


def test_a_library_names_its_spectra_after_their_compounds(opened):
    first, second, third = opened(LIBRARY)
    assert (first.name, first.x.tolist()) == ("First", [15, 29, 31, 45])
    assert (second.name, second.y.tolist(), second.notes) == ("Second", [5, 999, 7], ())
    assert "states 3 peaks for this spectrum but holds 2" in third.notes[0]


@pytest.mark.parametrize(
    "peaks", ["45,03\t510\n46\t20,5", "45.03,510\n46,20.5", "45.03 510; 46 20.5"]
)
def test_a_comma_in_a_library_parts_numbers_or_marks_decimals(opened, peaks):
    signal = opened(f"Name: First\nNum Peaks: 2\n{peaks}\n")[0]
    assert (signal.x.tolist(), signal.y.tolist()) == ([45.03, 46], [510, 20.5])


def test_a_name_from_the_plain_table_still_finds_its_spectrum(opened):
    peaks = "".join(f"{mz} {mz * 7 % 5}\n" for mz in range(20, 30))
    assert opened(f"Name: First\nNum Peaks: 10\n{peaks}")["column 2"].name == "First"
