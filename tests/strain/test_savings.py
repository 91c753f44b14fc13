"""A batch gives the same concentrations however people have packed and saved it."""

import gzip
import io
import json
from datetime import datetime
from unicodedata import normalize
from zipfile import ZipFile

import pytest
import xlsxwriter

from tests.plateaus import days
from tests.plateaus.test_batch_inputs import SAVINGS, zipped
from tests.readers.test_workbooks_and_arrays import xlsx
from tests.strain.conftest import DAY, OPTIONS, SPOTS, written

NAME = "Zürich"
FILES = {name.replace("z2", NAME): content for name, content in DAY.items()}
URANIUM = {
    name.replace("z2", NAME): days.expected(name, "U238", 2, ("glass-1", "glass-2"))
    for name in SPOTS
}


def moved(pattern, form="NFC"):
    return {
        normalize(form, pattern.format(name, stem=name[:-4])): content
        for name, content in FILES.items()
    }


def zip_in_bytes(members, encoding):
    """With names that are not marked as UTF-8, which `zipfile` does not write."""
    raw = {name.encode(encoding): content for name, content in members.items()}
    stand_ins = {name: f"{i}".ljust(len(name), "~") for i, name in enumerate(raw)}
    content = zipped({stand_ins[name]: raw[name] for name in raw})
    for name, stand_in in stand_ins.items():
        content = content.replace(stand_in.encode(), name)
    return {"day.zip": content}


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


MACOS = {"day/": b"", "day/.DS_Store": b"\0\1", "__MACOSX/day/._known.csv": b"\0\5"}
WINDOWS = {"day\\empty\\": b"", "day\\Thumbs.db": b"\0\1", "day\\~$known.xlsx": b"\5"}
WAYS = {
    "a zip of loose files": {"day.zip": zipped(FILES)},
    "a zip from macOS": zip_in_bytes(moved("day/{}", "NFD") | MACOS, "utf-8"),
    "a zip from Windows": zip_in_bytes(moved("day\\{}") | WINDOWS, "cp437"),
    "a folder from macOS": moved("{}", "NFD") | {"._known.csv": b"\0\5"},
    "a folder for each spot": moved("day.b/{stem}.d/{}") | {"day.b/z.d/AcqData/a.bin": b"\0"},
    "each file gzipped": {f"{name}.gz": gzip.compress(one) for name, one in FILES.items()},
    "UTF-16": {n: SAVINGS["utf-16 with tabs"](one.decode()) for n, one in FILES.items()},
    "German": {n: SAVINGS["German"](one.decode()) for n, one in FILES.items()},
}


@pytest.mark.parametrize("way", WAYS)
def test_a_day_however_it_is_packed(given, way):
    answer = given(WAYS[way])
    assert json.loads(answer.content)["failed"] == [] and "failed" not in answer.said
    assert answer.uranium() == pytest.approx(URANIUM)


def test_known_values_in_a_workbook(given):
    files = FILES | {"known.csv": xlsx(Notes=[["From the lab"]], Values=rows_of(days.MATERIALS))}
    assert given(files).uranium() == pytest.approx(URANIUM)


def test_a_name_may_start_with_a_decimal_point(given):
    assert ".5 ppm" in given(DAY | {".5 ppm.csv": days.spot_text("z10", 7).encode()}).uranium()


def test_a_linked_folder_is_read_once(command, tmp_path):
    folder = written(tmp_path / "linked", {"known.csv": DAY["known.csv"]})
    spots = written(tmp_path / "spots", {n: FILES[n] for n in FILES if n != "known.csv"})
    try:
        for link, target in (folder / "a", spots), (folder / "b", spots), (spots / "up", folder):
            link.symlink_to(target, target_is_directory=True)
    except OSError:
        pytest.skip("this account may not make links")
    answer = command({"known.csv": DAY["known.csv"]}, options=[str(folder), *OPTIONS])
    assert len(json.loads(answer.content)["files"]) == len(SPOTS)


def test_a_laser_log_in_a_workbook(command, tmp_path):
    run, log = days.write_logged_run(tmp_path)
    header, *rows = rows_of(log.read_text())
    options = {"default_date_format": "mm:ss.0", "strings_to_formulas": False}
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([header, *([datetime.fromisoformat(r[0]), *r[1:]] for r in rows)]):
            sheet.write_row(i, 0, row)
    answer = command({"run.csv": run.read_bytes(), "log.xlsx": content.getvalue()}, options=[])
    assert "has 4 firings, and fits 4 of 4 samples" in answer.said


def test_a_workbook_s_percentages_are_not_taken_for_fractions_unseen(command):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows_of(days.MATERIALS)):
            sheet.write_row(i, 0, row)
        sheet.write(1, 2, 0.7, book.add_format({"num_format": "0.0%"}))
    assert "2% is read as 0.02" in command(DAY | {"known.csv": content.getvalue()}).said


def test_decimal_commas_in_text_do_not_turn_a_workbook_s_numbers_into_thousands(command):
    rows = [["material", "analyte", "value", "unit"], ["glass", "Si", "32,7", "%"]]
    files = DAY | {"known.csv": xlsx(Values=[*rows, ["glass", "U", 1.234, "ppm"]])}
    assert "1.234 could have" in command(files).said


def test_a_saved_batch_that_was_unpacked_and_zipped_again(given, routes):
    with ZipFile(io.BytesIO(routes(FILES, "analysis").content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.dumps(json.loads(members["analysis.json"]), indent=2, ensure_ascii=False)
    members["analysis.json"] = manifest.replace("\n", "\r\n").encode("utf-8-sig")
    answer = given({"day.jplse": zipped(members | {"__MACOSX/._data": b"\0\5"})})
    assert answer.uranium() == pytest.approx(URANIUM)
