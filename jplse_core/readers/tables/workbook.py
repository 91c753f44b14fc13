"""Reads tables from the sheets of xlsx, xlsb, xls and ods workbooks."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from io import BytesIO

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.source import CHUNK_BYTES, Source
from jplse_core.readers.tables.cells import Cell, text_of
from jplse_core.readers.tables.finder import find_tables
from jplse_core.readers.tables.grid import SheetGrid
from jplse_core.readers.tables.lines import Lines
from jplse_core.readers.tables.offers import offer
from jplse_core.readers.tables.table import Table
from jplse_core.readers.tables.text import tables_in_lines
from jplse_core.readers.wording import shortened

_DAMAGED = (
    "The workbook cannot be opened: it is damaged, locked with a password, or no workbook. "
    "Save it again as xlsx or CSV; if it is an instrument's own file, convert it to mzML."
)
_CELL_ADDRESS = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>"""
)


def read_workbook(source: Source, options: ReadOptions) -> Signals:
    content = source.content()
    if content.startswith(b"PK"):
        _check_archive(content, source.limits)
    tables: list[Table] = []
    for name, rows in _sheets(content, source.limits):
        account = Account("workbook", (f"sheet {name!r}",))
        if _is_pasted_text(rows):
            lines = Lines(
                "\n".join(" ".join(text_of(row[0]).splitlines()) for row in rows).encode()
            )
            found = tables_in_lines(lines, account, options, source.limits) if lines else []
        else:
            found = find_tables(SheetGrid(rows), account, options, source.limits)
        for table in found:
            table.title = f"{name} {table.title}".strip() if len(found) > 1 else name
        tables += found
    return offer(tables, options)


def _is_pasted_text(rows: list[list[Cell]]) -> bool:
    """Whether the sheet is a CSV that was opened with the wrong separator."""
    return len(rows[0]) == 1 and all(isinstance(row[0], str) for row in rows)


def _check_archive(content: bytes, limits: Limits) -> None:
    """Measures what the workbook unpacks to, since a sheet is loaded as one full rectangle."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            names = archive.namelist()
            if not any(name.lower().startswith(("xl/", "xl\\", "content.xml")) for name in names):
                raise ReadError(
                    "This is a zip archive, not a workbook. Unpack it and open one file from it; "
                    "if it holds an instrument's .d or .raw folder, convert that to mzML."
                )
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            for name in names:
                with archive.open(name) as member:
                    _check_extent(iter(lambda: member.read(CHUNK_BYTES), b""), limits)
    except ReadError:
        raise
    except Exception as error:  # zipfile has no one error for a damaged archive.
        raise ReadError(_DAMAGED) from error


def _check_extent(chunks: Iterator[bytes], limits: Limits) -> None:
    height = width = 0
    tail = b""
    for chunk in chunks:
        if addresses := _CELL_ADDRESS.findall(tail + chunk):
            letters, numbers = map(set, zip(*addresses, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *map(_column_number, letters))
            limits.check_table(height, width)
        tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _sheets(content: bytes, limits: Limits) -> list[tuple[str, list[list[Cell]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    sheets = []
    cells = 0
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        listed = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        for entry in sorted(listed, key=lambda entry: entry.visible != SheetVisibleEnum.Visible):
            sheet = book.get_sheet_by_name(entry.name)
            if sheet.end:
                height, width = sheet.end[0] + 1, sheet.end[1] + 1
                limits.check_table(height, width)
                limits.check_cells(cells := cells + height * width)
                rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
                sheets.append((shortened(entry.name), rows))
    except (ReadError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust library is no Exception.
        raise ReadError(_DAMAGED) from error
    return [(name, rows) for name, rows in sheets if rows]


def _cell(value: object) -> Cell:
    if type(value) in (float, int):
        return float(value)  # type: ignore[arg-type]
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.isoformat() if isinstance(value, date | time) else str(value)
