import gzip
import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest
import xlsxwriter

from jplse_core.readers import LimitError, Limits, ReadError
from jplse_core.readers.tables import workbook
from tests.readers.test_layouts import T, Y, Z


def xlsx(corner=(0, 0), **sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(corner[0] + i, corner[1], row)
    return file.getvalue()


def ods(rows, repeats=1, after_first_row=""):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body = body.replace(
        "<table:table-row", f'<table:table-row table:number-rows-repeated="{repeats}"'
    )
    body = body.replace("</table:table-row>", f"</table:table-row>{after_first_row}", 1)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="S">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def npy(array, **settings):
    file = io.BytesIO()
    np.save(file, array, **settings)
    return file.getvalue()


TRACE = [["t", "A"], *zip(T.tolist(), Y.tolist(), strict=True)]


@pytest.mark.parametrize(
    "content",
    [
        xlsx(Data=TRACE),
        gzip.compress(xlsx(Data=TRACE)),
        xlsx(Empty=[], Notes=[["Measured on", "Monday"], ["Gain", 2]], Data=TRACE),
        xlsx(Data=[[str(cell).replace(".", ",") for cell in row] for row in TRACE]),
        xlsx(Data=[[f"{t};{y}"] for t, y in TRACE]),
        ods(TRACE),
    ],
    ids=["xlsx", "gzip", "other sheets", "numbers as text", "CSV in one column", "ods"],
)
def test_workbooks(opened, content):
    signal = opened(content)[0]
    assert signal.name == "A"
    np.testing.assert_array_equal(signal.x, T)
    np.testing.assert_array_equal(signal.y, Y)


def test_rows_are_those_of_the_sheet(opened):
    assert opened(xlsx((4, 2), Data=TRACE))[0].rows[0] == 6


def test_each_sheet_is_offered(opened):
    signals = opened(xlsx(Morning=TRACE, Evening=[["t", "A"], *zip(T, Z, strict=True)]))
    assert signals.names == ("Morning: A", "Evening: A")
    np.testing.assert_array_equal(signals[1].y, Z)


def test_dates_and_empty_cells_in_a_sheet(opened):
    rows = [
        [datetime(1970, 1, 2) + timedelta(hours=i), y] for i, y in enumerate([1.5, None, 0.5, 2, 1])
    ]
    signal = opened(xlsx(Data=[["When", "A"], *rows]))[0]
    assert signal.x_is_date
    np.testing.assert_array_equal(signal.x, 86_400 + 3600 * np.arange(5))
    np.testing.assert_array_equal(signal.y, [1.5, np.nan, 0.5, 2, 1])


@pytest.mark.parametrize("stray", ["A1048576", "XFD1048576", "XFD9"])
def test_a_stray_cell_costs_no_more_than_itself(opened, stray):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Notes").write("A1", "none")
        sheet = book.add_worksheet("Data & more")
        for i, (t, y) in enumerate(TRACE):
            sheet.write_row(i + 4, 1, [t, None, y])
        sheet.write(stray, "x")
    signals = opened(file.getvalue(), limits=Limits(cells=20_000))
    np.testing.assert_array_equal([signals["A"].x, signals["A"].y], [T, Y])
    assert (signals["A"].rows[0], signals.account.used.x_column) == (6, 2)


def test_empty_rows_of_an_ods_sheet_cost_nothing_and_still_count(opened):
    gap = (
        '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
    )
    signal = opened(ods([[1.5] * 500, *TRACE], after_first_row=gap))["A"]
    assert (signal.rows[0], signal.y.tolist()) == (900_003, Y.tolist())


def test_loading_has_a_time_limit(opened, monkeypatch):
    monkeypatch.setattr(workbook, "_BASE_SECONDS", 0)
    monkeypatch.setattr(workbook, "_SECONDS_PER_MEGABYTE", 0)
    with pytest.raises(LimitError, match="seconds to load"):
        opened(xlsx(Data=TRACE))


@pytest.mark.parametrize("date_1904", [False, True])
def test_clock_times_run_on_past_midnight(opened, date_1904):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": date_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", np.arange(20, 80) / 24, book.add_format({"num_format": "hh:mm"}))
        sheet.write_column("B1", Y)
    signal = opened(file.getvalue())[0]
    np.testing.assert_array_equal(signal.x, 3600 * np.arange(20, 80))
    assert (signal.x_unit, signal.notes) == ("s", ())


def test_a_sheet_too_large_for_memory_is_refused(opened):
    with pytest.raises(ReadError, match="too much memory"):
        opened(ods([[1.5] * 2000], repeats=40_000), limits=Limits(cells=1000))


@pytest.mark.parametrize(
    "array",
    [
        np.c_[T, Y],
        np.array([T, Y]),
        np.asfortranarray(np.c_[T, Y]),
        np.rec.fromarrays([T, Y], names="t,A"),
    ],
    ids=["columns", "rows", "Fortran order", "fields"],
)
def test_arrays_with_x(opened, array):
    signal = opened(npy(array))[0]
    np.testing.assert_array_equal(signal.x, T)
    np.testing.assert_array_equal(signal.y, Y)


@pytest.mark.parametrize("dtype", ["<f4", ">f8", "i2", "u1"])
def test_plain_arrays(opened, dtype):
    assert opened(npy(np.array([3, 1, 4, 1], dtype)))[0].y.tolist() == [3, 1, 4, 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy(np.array([{}, []], object), allow_pickle=True), "pickled"),
        (npy(np.zeros((2, 3, 4))), "shape"),
        (npy(np.zeros(0)), "shape"),
        (npy(np.zeros(5, complex)), "complex"),
        (npy(Y)[:-9], "cut short"),
    ],
    ids=["objects", "3-D", "empty", "complex", "cut"],
)
def test_arrays_that_are_refused(opened, content, cause):
    with pytest.raises(ReadError, match=cause):
        opened(content)
