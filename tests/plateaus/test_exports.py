import csv
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from jplse_core import __version__
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.exports import WRITERS, records
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.settings import Edit
from tests.plateaus.conftest import analysis_of
from tests.plateaus.spots import expected

FORMULA = '=HYPERLINK("x") µ'


def exported(form, report):
    WRITERS[form](Delivery([report]), content := io.BytesIO())
    return content.getvalue()


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {
        name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
        for name, rows in tables.items()
    }


@pytest.fixture
def report(analysed):
    return Report.of(
        analysed(ratio_to="Ca43", trim_start=2, edits=(Edit("name", 10, 24.75, FORMULA),))
    )


def test_all_formats_hold_the_same_numbers_and_their_settings(report):
    text, document, book = (
        csv_rows(exported("csv", report)),
        json.loads(exported("json", report)),
        sheets_of(exported("xlsx", report)),
    )
    wanted = expected("Mg24", 1, (2, 0))
    for row in (text[3], document["plateaus"][3], book["Plateaus"][3]):
        assert {key: float(row[key]) for key in wanted} == pytest.approx(wanted)
    assert book["Ratios"][0]["Mg24 / Ca43"] == pytest.approx(wanted["ratio"])
    assert book["Ratios"][0]["Mg24 / Ca43 SE"] == pytest.approx(wanted["ratio_se"])
    assert book["Net"][0]["Mg24 net"] == pytest.approx(wanted["net"])

    listed = {row["setting"]: row["value"] for row in book["Settings"]}
    for record in (json.loads(text[0]["made_with"]), document, listed):
        assert (record["jplse_version"], record["transform"]) == (__version__, "log")
        assert record.get("settings", record)["trim_start"] == 2


def test_a_name_like_a_formula_stays_text(report):
    assert csv_rows(exported("csv", report))[3]["name"] == f"'{FORMULA}"
    content = exported("xlsx", report)
    assert sheets_of(content)["Ratios"][0]["name"] == FORMULA
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        assert not any(b"<f>" in book.read(name) for name in book.namelist())


def test_the_summary_names_the_channels_whose_se_is_too_hopeful():
    noise = np.tile([0.1, -0.1], 45)
    steady, sloping = (
        np.repeat([0, 50.0, 0], 30),
        np.r_[np.zeros(30), np.linspace(20, 30, 30), np.zeros(30)],
    )
    (row,) = sheets_of(
        exported("xlsx", Report.of(analysis_of(steady + noise, sloping + noise, penalty=99)))
    )["Net"]
    assert row["SE too hopeful in"] == "b"


def test_a_workbook_has_no_empty_sheets():
    assert list(sheets_of(exported("xlsx", Report.of(analysis_of([4.0]))))) == [
        "Plateaus",
        "Settings",
    ]


def test_the_fitted_signal_keeps_missing_samples_and_raw_units():
    analysis = analysis_of([1, 3, np.nan, 100, 300], transform="log", penalty=2)
    fitted = records(analysis.fitted())
    assert [(row["value"], row["fit"]) for row in fitted] == [
        (1, 2),
        (3, 2),
        (None, 2),
        (100, 200),
        (300, 200),
    ]
    assert fitted[0]["transformed_fit"] == pytest.approx(np.log(3) / 2)


def test_the_manual_defines_every_column_and_setting(analysed):
    manual = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
    analysis = analysed(replicates=2)
    tables = [analysis.plateaus, analysis.jumps, analysis.fitted(), analysis.critical_values()]
    others = [analysis.record(), analysis.record()["settings"], analysis.segments]
    assert [key for table in tables + others for key in table if f"`{key}`" not in manual] == []


def test_critical_values():
    table = analysis_of([0, 2, 3, 5]).critical_values()
    assert table["penalty"] == pytest.approx([9, 3.5, 0.5])
    assert table["segments_below"].tolist() == [2, 3, 4]
