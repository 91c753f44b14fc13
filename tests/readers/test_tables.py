"""What is done about gaps, order, stacked spots and doubt, and how guesses are overruled."""

import bz2
import gzip
import json
import lzma

import numpy as np
import pytest

from jplse_core.readers import ReadError, ReadOptions, ReadWarning, read
from tests.readers.test_layouts import PAIRS, N, T, Y, Z, rows


def table(*lines):
    return "\n".join(lines) + "\n"


def warned(signals):
    return " ".join(signals.account.warnings)


@pytest.mark.parametrize(
    "gap", ["", "NA", "n.a.", "-nan", "NaN", "#N/A", "-", "null", "inf", "1.#QNAN"]
)
def test_missing_cells_stay_missing_and_keep_their_rows(opened, gap):
    signals = opened(
        table("note", "t,A", f"0,{gap}", "1,5.5", f"2,{gap}", "3,4.5", "4,7", f"5,{gap}")
    )
    np.testing.assert_array_equal(signals[0].y, [np.nan, 5.5, np.nan, 4.5, 7, np.nan])
    assert signals[0].rows.tolist() == [3, 4, 5, 6, 7, 8]
    assert signals[0].missing == 3
    assert not warned(signals)


def test_a_blank_line_in_one_column_is_a_missing_cell(opened):
    signal = opened(table("A", "1.5", "", "2.5", "0.5", "3.5", "1.0", "NA", "2.0"))[0]
    np.testing.assert_array_equal(signal.y, [1.5, np.nan, 2.5, 0.5, 3.5, 1, np.nan, 2])


@pytest.mark.parametrize("template", ["{t},{y}", "{y}"])
def test_words_amid_numbers_are_missing_and_reported(opened, template):
    bad = template.replace("{y}", "OVER")
    signals = opened(rows(template, 0, 20) + rows(bad, 20, 22) + rows(template, 22))
    assert np.flatnonzero(np.isnan(signals[0].y)).tolist() == [20, 21]
    assert len(signals[0].y) == N
    assert "'OVER' (rows 21 and 22)" in warned(signals)


def test_a_message_amid_the_rows_is_reported(opened):
    signals = opened(rows("{t},{y}", 0, 20) + "Lost contact for 3 s\n" + rows("{t},{y}", 20))
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "amid the data: row 21" in warned(signals)


def test_summary_rows_are_left_out_and_reported(opened):
    signals = opened(
        "t,A,B\n" + rows("{t},{y},{z}") + "".join(f"{word},1.5,2.5\n" for word in "abcdef")
    )
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "below the table: row 62" in warned(signals)


def test_a_numeric_line_above_is_not_taken_as_data(opened):
    signals = opened("60 2\n" + rows("{t} {y}"))
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "above the table: row 1" in warned(signals)


@pytest.mark.parametrize("template", ["{t}\t{y}\t{z}", "{y}"])
def test_a_spoilt_first_row_is_reported(opened, template):
    assert "above the table: row 1" in warned(opened("about " + rows(template)))


def test_a_ragged_last_row_is_kept_and_reported(opened):
    signals = opened("t,A,B\n" + rows("{t},{y},{z}", 0, N - 1) + rows("{t},{y}", N - 1))
    np.testing.assert_array_equal(signals["A"].y, Y)
    assert signals["B"].missing == 1
    assert "cut off" in warned(signals)


def test_a_slipped_cell_between_spaces_is_reported(opened):
    text = rows("{t} {y} {z}", 0, 9) + rows("{t} {z}", 9, 10) + rows("{t} {y} {z}", 10)
    assert "row 10" in warned(opened(text))


def test_a_placeholder_number_is_pointed_out(opened):
    signal = opened(rows("{t},{y}", 0, 9) + rows("{t},-9999", 9, 11) + rows("{t},{y}", 11))[0]
    assert "-9999 stands in 2 cells" in signal.notes[0]


def test_descending_x_is_reversed_and_said_so(opened):
    signal = opened(rows("{back},{y}"))[0]
    np.testing.assert_array_equal(signal.x, T)
    np.testing.assert_array_equal(signal.y, Y[::-1])
    assert signal.rows.tolist() == list(range(N, 0, -1))
    assert "reverse" in signal.notes[0]


def test_x_out_of_order_is_sorted_and_said_so(opened):
    lines = PAIRS.splitlines()
    lines[10], lines[11] = lines[11], lines[10]
    signal = opened(table("time,A", *lines))[0]
    np.testing.assert_array_equal(signal.y, Y)
    assert "row 13" in signal.notes[0]


def test_a_point_without_x_is_kept(opened):
    signal = opened("t,A\n" + rows("{t},{y}", 0, 9) + rows(",{y}", 9, 10) + rows("{t},{y}", 10))[0]
    np.testing.assert_array_equal(signal.x, T)
    assert "x is missing in row 11" in signal.notes[0]


def test_uneven_x_keeps_its_place(opened):
    signal = opened(table("m/z,I", "100,5", "100.5,9", "180,2", "181,7", "400,1"))[0]
    assert signal.x.tolist() == [100, 100.5, 180, 181, 400]
    assert signal.x_is_uneven
    assert not opened(PAIRS)[0].x_is_uneven


def test_units_are_taken_from_the_header(opened):
    signals = opened("Time [Sec],Ca(43),Ewe/V,A (mAU)\n" + rows("{t},{y},{z},{z}"))
    assert (signals[0].x_name, signals[0].x_unit) == ("Time", "s")
    assert [signal.y_unit for signal in signals] == ["", "V", "mAU"]


def test_each_channel_may_have_its_own_time(opened):
    text = "t1 [s],A,t2 [s],B\n" + rows("{t},{y},{i},{z}", 0, 25) + rows("{t},{y},,", 25)
    signals = opened(text)
    assert signals.names == ("A", "B")
    np.testing.assert_array_equal(signals["B"].x, np.arange(1, 26))
    np.testing.assert_array_equal(signals["B"].y, Z[:25])
    assert [signal.name for signal in signals.siblings("A")] == ["A"]


def test_spots_are_offered_whole_and_one_by_one(opened):
    spots = [rows(label + ",{t},{y},{z}") for label in ("glass", "610", "zircon")]
    signals = opened("Label,Time,A,B\n" + "\n".join(spots))
    whole = signals[0]
    assert signals.names[:4] == ("A", "B", "glass: A", "glass: B")
    assert [(s.label, s.start, s.stop) for s in whole.spots] == [
        ("glass", 0, N), ("610", N, 2 * N), ("zircon", 2 * N, 3 * N),
    ]  # fmt: skip
    np.testing.assert_array_equal(whole.y, np.tile(Y, 3))
    np.testing.assert_allclose(np.diff(whole.x), 0.5)
    np.testing.assert_array_equal(signals["610: B"].x, T)
    assert signals["610: B"].rows[0] == N + 3
    assert [signal.channel for signal in signals.siblings("zircon: B")] == ["A", "B"]


def test_interleaved_channels_are_taken_apart(opened):
    signals = opened("time,sensor,reading\n" + rows("{t},left,{y}\n{t},right,{z}"))
    np.testing.assert_array_equal(signals[0].y, Y)
    np.testing.assert_array_equal(signals["right: reading"].y, Z)


def test_stacked_tables_are_named_by_their_sections(opened):
    signals = opened("[UV]\nt,I\n" + PAIRS + "\n[Pressure]\nt,I\n" + rows("{t},{z}"))
    assert signals.names == ("UV: I", "Pressure: I")
    np.testing.assert_array_equal(signals[1].y, Z)
    assert signals.account_of("Pressure: I").preview[-1].number > N


def test_repeated_and_empty_names_become_unique(opened):
    assert opened("t,A,A,\n" + rows("{t},{y},{z},{z}")).names == ("A", "A #2", "column 4")


def test_a_name_can_be_given_in_part(opened):
    signals = opened("t,Ca43 (cps),Ca44 (cps)\n" + rows("{t},{y},{z}"))
    assert signals["ca44"].name == "Ca44 (cps)"
    with pytest.raises(ReadError, match=r"Several signals match 'Ca'.*Ca43"):
        signals["Ca"]
    with pytest.raises(ReadError, match="no signal named 'Sr'"):
        signals["Sr"]


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Year,Month,A", "{year},{month}"),
        ("Year,Month,A", "{year},{name}"),
        ("DATE,A", "{year}{month:02}01"),
    ],
)
def test_dates_are_put_together(opened, header, template):
    names = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    dates = [
        template.format(year=2001 + i // 12, month=i % 12 + 1, name=names[i % 12]) for i in range(N)
    ]
    signal = opened(table(header, *(f"{date},{y}" for date, y in zip(dates, Y, strict=True))))[0]
    expected = (np.datetime64("2001-01") + np.arange(N)).astype("datetime64[s]").astype(float)
    np.testing.assert_array_equal(signal.x, expected)
    np.testing.assert_array_equal(signal.y, Y)


def test_a_grid_of_years_and_months_is_one_series(opened):
    years = [f"{2001 + i}," + ",".join(map(str, Y[12 * i : 12 * i + 12])) for i in range(5)]
    signal = opened(table("Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec", *years))[0]
    np.testing.assert_array_equal(signal.y, Y)
    assert signal.x_extent == "month 2001-01-01 to 2005-12-01"


def test_an_ambiguous_number_is_reported_and_can_be_overruled(opened):
    text = table("t;A", "1;1,234", "2;5,678", "3;2,500", "4;3,125")
    assert "1,234 was read as 1.234" in warned(opened(text))
    overruled = opened(text, {"decimal": "point"})
    assert overruled[0].y.tolist() == [1234, 5678, 2500, 3125]
    assert not warned(overruled)


def test_two_whole_numbers_or_one_decimal(opened):
    doubtful = table("12,5", "11,25", "14,75", "13,5")
    assert opened(doubtful)[0].y.tolist() == [12.5, 11.25, 14.75, 13.5]
    assert "one number" in warned(opened(doubtful))
    assert opened(doubtful, {"separator": "comma"})[1].y.tolist() == [5, 25, 75, 5]
    assert opened(table("1,50", "2,25", "3,75", "4,10"))[0].y.tolist() == [50, 25, 75, 10]


def test_an_ambiguous_date_is_reported_and_can_be_overruled(opened):
    text = table("Date,A", "03/04/2024,1.5", "03/05/2024,0.5", "03/06/2024,2.5", "03/07/2024,2")
    assert "03/04/2024 were read month first" in warned(opened(text))
    assert opened(text)[0].x_extent == "Date 2024-03-04 to 2024-03-07"
    assert opened(text, {"date_order": "dmy"})[0].x_extent == "Date 2024-04-03 to 2024-07-03"
    assert not warned(opened(text + "03/13/2024,1\n"))


def test_rows_header_x_and_direction_can_be_overruled(opened):
    text = "t,A,B\n" + rows("{t},{y},{z}")
    np.testing.assert_array_equal(opened(text, {"skip_rows": 11})[0].y, Y[10:])
    assert opened(text, {"header_rows": 0}).names == ("column 2", "column 3")
    assert opened(PAIRS, {"header_rows": 1}).names == (str(Y[0]),)
    assert set(opened(text, {"x_column": 0}).names) == {"t", "A", "B"}
    np.testing.assert_array_equal(opened(text, {"x_column": 3})["A"].x, np.sort(Z))
    assert opened(text, {"traces": "rows", "x_column": 0})[1].y.tolist() == [T[1], Y[1], Z[1]]


def test_the_options_that_were_used_read_the_file_the_same_way(opened):
    text = "Run 5\n\nNo;Time;A\n;s;mV\n" + rows("{i};{t};{y}").replace(".", ",")
    first = opened(text)
    used = json.loads(json.dumps(first.account.used.to_dict()))
    assert used == {
        "encoding": "utf-8", "separator": "semicolon", "decimal": "comma", "skip_rows": 2,
        "header_rows": 2, "x_column": 2, "traces": "columns",
    }  # fmt: skip
    again = opened(text, used)
    assert again.names == first.names
    np.testing.assert_array_equal(again[0].y, Y)
    assert [row.role for row in first.account.preview[:4]] == [
        "skipped",
        "header",
        "header",
        "data",
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": "dot"},
        {"skip_rows": -1},
        {"x_column": 1.5},
        {"encoding": "zlib"},
        {"colour": 1},
        {"skip_rows": True},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(ReadError):
        ReadOptions.from_dict(options)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (e, "Température (°C)")
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        ("cp1251", "Температура воздуха в лаборатории"),
        ("cp932", "測定した温度の値です"),
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings(opened, encoding, name, pack):
    signals = opened(pack(f"t,{name}\r\n{PAIRS}".encode(encoding)))
    assert signals.names == (name,)
    np.testing.assert_array_equal(signals[0].y, Y)
    assert bool(warned(signals)) == encoding.startswith("cp")


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_other_packings(opened, pack):
    packed = pack(PAIRS.encode())
    np.testing.assert_array_equal(opened(packed)[0].y, Y)
    with pytest.raises(ReadError, match="cut short"):
        opened(packed[:-20])


@pytest.mark.parametrize("first", ["", '""'])
def test_an_empty_first_cell_of_a_single_column_is_missing(opened, first):
    signal = opened(f"A\n{first}\n" + rows("{y}"))[0]
    np.testing.assert_array_equal(signal.y, [np.nan, *Y])
    assert signal.rows[0] == 2


@pytest.mark.parametrize(
    "text",
    [
        "-ERROR\n" + rows("{y}"),
        'A,B,C\n-"\n' + rows("{y},{z},{z}"),
        'A B\n-5"\n' + rows("{y} {z}"),
        "t,A,B\nabout 0,1.5,2.5\n" + rows("{t},{y},{z}"),
    ],
)
def test_a_garbled_first_row_is_reported(opened, text):
    assert "Left out above" in opened(text).account.warnings[0]


def test_totals_under_a_table_are_no_points(opened):
    signals = opened("t,A,B\n" + rows("{t},{y},{z}") + "\n,587.5,50.2\n")
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "Left out below" in signals.account.warnings[0]


def test_a_title_is_no_part_of_the_names(opened):
    signals = opened("Daily Run Report\n\nt\tA\t'B'\n" + rows("{t}\t{y}\t{z}"))
    assert signals.names == ("A", "B")


def test_the_number_of_a_spot_is_not_the_first_signal(opened):
    spots = "".join(rows(f"{spot},{{t}},{{y}}") for spot in range(1, 6))
    assert opened("Cell,Time,A\n" + spots).names[0] == "A"


def test_series_interleaved_under_a_number_are_taken_apart(opened):
    signals = opened("time,mz,counts\n" + rows("{t},18,{y}\n{t},28,{z}"))
    assert signals.names[0] == "mz 18: counts"
    np.testing.assert_array_equal([signals[0].x, signals[0].y], [T, Y])
    np.testing.assert_array_equal(signals["mz 28: counts"].y, Z)


def test_a_hash_before_every_name_shifts_none(opened):
    signals = opened("#X\t\t#Wave\t\t#Counts\n" + rows("1.5\t{t}\t{y}"))
    np.testing.assert_array_equal(signals["#Counts"].y, Y)


def test_names_that_repeat_along_rows_give_a_trace_each(opened):
    lines = [
        f"{name}," + ",".join(f"{t},{value}" for t, value in zip(T, trace, strict=True))
        for name, trace in (("left", Y), ("right", Z))
    ]
    signals = opened(table(",Time,Counts" + ",Time,Counts" * (N - 1), *lines))
    assert signals.names[:2] == ("left: Counts", "right: Counts")
    np.testing.assert_array_equal([signals[1].x, signals[1].y], [T, Z])


def test_a_square_of_traces_along_rows_is_told_by_its_smoothness(opened):
    square = np.random.default_rng(0).normal(size=(40, 40)).cumsum(axis=1).round(3)
    for matrix in (square, square.T):
        signals = opened(table(*(",".join(map(str, row)) for row in matrix)))
        np.testing.assert_array_equal(signals[0].y, square[0])


def test_thousands_of_columns_keep_their_names(opened):
    values = np.random.default_rng(0).normal(size=(5, 5200)).round(3)
    header = ",".join(f"g{i}v{i % 7}" for i in range(5200))
    signals = opened(table(header, *(",".join(map(str, row)) for row in values)))
    np.testing.assert_array_equal(signals["g5100v4"].y, values[:, 5100])
    np.testing.assert_array_equal(signals["row 3"].y, values[1])


def test_a_short_and_a_long_row_do_not_cancel_out(opened):
    signals = opened(rows("{t},{y}", 0, 30) + f"{T[30]}\n{T[31]},{Y[31]},7\n" + rows("{t},{y}", 32))
    np.testing.assert_array_equal(signals[0].x, T)
    np.testing.assert_array_equal(signals[0].y, np.where(np.arange(N) == 30, np.nan, Y))


def test_long_files_cross_the_batches_of_the_fast_parser(opened):
    y = np.random.default_rng(0).normal(size=9000).round(3)
    lines = [f"{i};{value}".replace(".", ",") for i, value in enumerate(y)]
    lines[5000], y[5000] = "5000;", np.nan
    signal = opened(table("t;A", *lines))[0]
    np.testing.assert_array_equal(signal.y, y)
    np.testing.assert_array_equal(signal.rows, np.arange(2, 9002))


def test_a_status_line_after_every_row_is_passed_over(opened):
    signals = opened(rows("{t},{y}\nOK"))
    np.testing.assert_array_equal(signals[0].y, Y)
    assert "amid the data" in warned(signals)


def test_very_long_rows_are_traces(opened):
    x, y = np.arange(30_000) / 4, np.random.default_rng(0).normal(size=30_000).round(3)
    signals = opened(table("a note", "time," + ",".join(map(str, x)), "A," + ",".join(map(str, y))))
    assert signals.names == ("A",)
    np.testing.assert_array_equal(signals[0].x, x)
    np.testing.assert_array_equal(signals[0].y, y)


def test_commas_that_mark_both_cells_and_decimals(opened):
    signals = opened("Time,A\n" + rows("{t:.2f},{y:.2f}").replace(".", ",").replace(",25,", ",05,"))
    np.testing.assert_array_equal(signals[0].y, Y)
    assert signals[0].x[:2].tolist() == [0.05, 0.75]
    assert "both cells and decimals" in warned(signals)


def test_the_library_issues_the_warnings(tmp_path):
    (path := tmp_path / "doubtful.csv").write_text(table("12,5", "11,25", "14,75"), "utf-8")
    with pytest.warns(ReadWarning, match="one number"):
        read(path)


@pytest.mark.parametrize(
    "printer",
    [
        repr,
        str,
        lambda y: repr(y.tolist()),
        lambda y: repr(list(y)),
        lambda y: repr(y.astype("f4")),
    ],
)
@pytest.mark.parametrize("size", [3, 12, 200])
def test_a_printed_array_is_read_whole(opened, printer, size):
    y = np.round(np.sin(np.arange(size)) * 99, 4)
    (signal,) = opened(printer(y))
    assert signal.y == pytest.approx(y)


def test_a_printed_matrix_has_its_columns_and_an_abridged_array_is_refused(opened):
    y = np.sin(np.arange(60.0)).reshape(30, 2)
    assert np.column_stack([one.y for one in opened(repr(y))]) == pytest.approx(y, abs=1e-7)
    with pytest.raises(ValueError, match="in place of most of its values"):
        opened(repr(np.arange(5000.0)))


@pytest.mark.parametrize(
    ("x", "options", "value", "is_doubted"),
    [
        ("{},5", {}, 1.234, False),
        ("{}", {}, 1.234, True),
        ("{}", {"decimal": "point"}, 1234, False),
    ],
)
def test_numbers_with_a_unit_get_their_decimal_mark_as_others_do(
    opened, x, options, value, is_doubted
):
    signals = opened(
        "t;u\n" + "".join(f"{x.format(i)};1,{234 + i} mV\n" for i in range(8)), options
    )
    assert (signals["u"].y[0], bool(signals.account.warnings)) == (value, is_doubted)
