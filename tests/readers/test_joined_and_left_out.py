"""Several things in one column, and numbers that no table holds."""

import numpy as np
import pytest

from tests.readers.test_layouts import N, T, Y, Z, rows
from tests.readers.test_tables import warned


@pytest.mark.parametrize("scans", [3, N])
@pytest.mark.parametrize("scan_by_scan", [False, True])
def test_quantities_in_one_column_are_paired_with_their_times(opened, scans, scan_by_scan):
    series = {
        "24Mg,X [u]": np.full(N, 23.985), "24Mg,Y": Y, "24Mg,Time": T,
        "88Sr,X [u]": np.full(N, 87.9), "88Sr,Y": Z, "88Sr,Time": T + 0.125,
    }  # fmt: skip
    lines = [
        (i, f"Runs,{i},{k},{v[i]},{2 * v[i]},\n") for k, v in series.items() for i in range(scans)
    ]
    lines.sort(key=lambda line: line[0] * scan_by_scan)
    signals = opened(",,,,glass,zircon,\n" + "".join(text for _, text in lines))
    assert signals.names[:2] == ("glass: 24Mg Y", "glass: 88Sr Y")
    np.testing.assert_array_equal([signals[1].x, signals[1].y], [T[:scans] + 0.125, Z[:scans]])
    assert {signal.name[:6] for signal in signals.companions("zircon: 88Sr Y")} == {"zircon"}
    assert "several quantities" in signals.account_of("glass").warnings[-1]


# the header, the rows, and the names of the two series
SHARED = {
    "isotopes, stacked": ("what,t,v", rows("24Mg,{t},{y}") + rows("88Sr,{t},{z}"), "24Mg", "88Sr"),
    "detectors, stacked": ("detector,t,v", rows("UV,{t},{y}") + rows("RI,{t},{z}"), "UV", "RI"),
    "masses, in turn": ("t,mass,v", rows("{t},18,{y}\n{t}1,28,{z}"), "mass 18", "mass 28"),
}


@pytest.mark.parametrize("case", SHARED)
def test_channels_that_share_a_column_are_taken_apart(opened, case):
    header, body, *labels = SHARED[case]
    signals = opened(f"{header}\n{body}")
    first, second = (s for s in signals.companions(signals.names[0]) if s.channel == "v")
    assert [first.name, second.name] == [f"{label}: v" for label in labels]
    np.testing.assert_array_equal([first.x, first.y, second.y], [T, Y, Z])
    assert "joins 2 series" in signals["v"].notes[0]


def test_unnamed_masses_in_turn_are_told_by_their_zigzag(opened):
    signals = opened(rows("{t},18,{z}\n{t}1,28,9{z}"))
    np.testing.assert_array_equal(signals[0].y, Z)


def test_channels_are_companions_only_within_their_spot(opened):
    body = "".join(rows(f"{spot},{ion},{{t}},{{y}}") for spot in "ab" for ion in ("Mg", "Sr"))
    signals = opened("spot,element,t,v\n" + body)
    assert [signal.name for signal in signals.companions("b Mg: v")] == ["b Mg: v", "b Sr: v"]


@pytest.mark.parametrize(
    "text",
    [
        "t,shift,v\n" + "".join(f"{T[i]},{'abc'[i % 3]},{Y[i]}\n" for i in range(N)),
        "t,mass,v\n" + "".join(f"{T[i]},{70 + i * i % 7},{Y[i]}\n" for i in range(N)),
        "t,spot,v\n" + "".join(f"{T[i]},S{1 + i // 20},{Y[i]}\n" for i in range(N)),
    ],
    ids=["labels in turn", "a measured mass", "spots named like sulphur"],
)
def test_one_series_with_labels_stays_one(opened, text):
    signal = opened(text)["v"]
    assert (signal.y.tolist(), signal.notes) == (Y.tolist(), ())


@pytest.mark.parametrize("stated", ["Total Data Points:\t60\t60\tPts.", "Number of points = 60"])
def test_detectors_end_to_end_are_cut_at_their_stated_lengths(opened, stated):
    preamble = f"Channels:\t2\nRate:\t5.0\t5.0\tHz\n{stated}\nGain:\t1.0\t1.0\n"
    signals = opened(preamble + rows("{y}") + rows("{z}"))
    np.testing.assert_array_equal([signals[0].y, signals[1].y], [Y, Z])
    assert signals.names[0] == "part 1: column 1"
    assert "cut into 2 parts" in warned(signals)


def test_fewer_points_than_the_file_states_are_reported(opened):
    assert "states 90 points" in warned(opened("# of Points,90\nt,A\n" + rows("{t},{y}")))
    assert not warned(opened("# of Points,60\nt,A\n" + rows("{t},{y}")))


@pytest.mark.parametrize("total", ["", " 1234.5"])
def test_twelve_unnamed_values_a_year_are_its_months(opened, total):
    years = (f"{1990 + i} {' '.join(map(str, Y[12 * i : 12 * i + 12]))}{total}\n" for i in range(5))
    signals = opened("".join(years))
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "read as its months" in warned(signals)


def test_lines_that_start_with_the_number_of_their_first_point(opened):
    signals = opened("".join(f"{i} {' '.join(map(str, Y[i : i + 8]))}\n" for i in range(0, N, 8)))
    np.testing.assert_array_equal([signals[0].x, signals[0].y], [np.arange(N), Y])
    assert "line by line" in warned(signals)


@pytest.mark.parametrize("spoilt", ["{t}~?,{y}", "{t} {y} | {z}", "{d:%Y-%m-%d}xy,{y}"])
def test_many_numbers_outside_the_table_are_reported(opened, spoilt):
    signals = opened("t,A\n" + rows(spoilt, 0, 20) + "\nRestart\n\n" + rows("{t},{y}", 20))
    assert "though they hold numbers: rows 2 to 21" in warned(signals)


@pytest.mark.parametrize("cell", ["{y} ± 0.5", "<{z}", "{z} ({y})"])
def test_a_column_of_values_that_cannot_be_read_is_reported(opened, cell):
    assert "Column 3 is not offered" in warned(opened("t,A,B\n" + rows("{t},{y}," + cell)))


def test_a_stated_factor_is_pointed_out(opened):
    text = "Intensity Multiplier,0.001\nt,A\n" + rows("{t},{y}")
    assert "without the factor" in warned(opened(text))
    assert not warned(opened(text.replace("0.001", "1.0")))


def test_a_total_under_labelled_rows_is_no_spot(opened):
    signals = opened("spot,t,v\n" + rows("a,{t},{y}") + rows("b,{t},{z}") + "Total,1800,38000\n")
    assert [spot.label for spot in signals[0].spots] == ["a", "b"]
    assert "below the table: row 122" in warned(signals)


def test_a_shorter_row_beside_very_long_ones_is_not_dropped_unseen(opened):
    long, short = (",".join(f"{i * 7 % 5}.5" for i in range(size)) for size in (25_100, 300))
    assert "row 3" in opened(f"Run 7\n{long}\n{short}\n").account.warnings[0]
