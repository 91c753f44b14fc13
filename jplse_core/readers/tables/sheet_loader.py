"""Loads the filled cells of a workbook. Run as a script, in a process of its own.

calamine lays a sheet out as one rectangle, so that one stray cell can cost gigabytes or abort the
process. Wide gaps are therefore closed before it sees them. The workbook comes on standard input,
and the most cells allowed as the argument. Out goes a list with each sheet's name and rows.
"""

import marshal
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

Rows = dict[int, list[str | float]]  # by their numbers from 0, without empty cells at the end
Places = tuple[list[int], list[int]]  # the rows and the columns of a sheet that are in use

TOO_MANY_CELLS = 3  # an exit status
_BASE_BYTES, _BYTES_PER_CELL, _CHUNK_BYTES = 2**30, 80, 2**20
_CELLS_OF_AN_XLS_SHEET = 2**16 * 2**8
_WIDEST_GAP = 256  # empty columns in a row that are kept
_CHEAP_CELLS = 100_000

_FILLED_CELL = re.compile(
    rb"""(<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["'])([A-Za-z]{1,7})(\d{1,10})(?=["'][^<>/]*>)"""
)
_CELL_WITHOUT_ADDRESS = re.compile(rb"<(?:\w+:)?c(?![^<>]*\sr=)(?:\s[^<>/]*)?>")
_EMPTY_ODS_ROWS = re.compile(
    rb'<table:table-row\b[^<>]*number-rows-repeated="(\d{3,9})"[^<>]*>'
    rb"(?:\s*<table:table-cell(?![^<>]*value)[^<>]*/>)*\s*</table:table-row>"
)
_GAP = "\ue000"  # a private character, which marks the row that stands for many empty ones
_GAP_ROW = (
    '<table:table-row><table:table-cell office:value-type="string">'
    f"<text:p>{_GAP}\\1</text:p></table:table-cell></table:table-row>"
).encode()


def plain(value: object) -> str | float:
    """Numbers stay numbers. Dates and durations become the text that a CSV would have."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.isoformat() if isinstance(value, date | time) else str(value)


def load(content: bytes, room: int) -> list[tuple[str, Rows]]:
    """Visible sheets come first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    places: dict[str, Places] = {}
    if content.startswith(b"PK"):
        content, places = _without_gaps(content, room)
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    listed = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    sheets = []
    for entry in sorted(listed, key=lambda entry: entry.visible != SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(entry.name)
        if sheet.start and sheet.end:
            every = list(range(sheet.end[0] + 1)), list(range(sheet.end[1] + 1))
            numbers, columns = places.get(entry.name, every)
            numbered = zip(numbers, sheet.iter_rows(), strict=False)
            rows = {}
            for number, cells in _filled_rows(numbered, columns[sheet.start[1] :]):
                rows[number] = cells
                if (room := room - len(cells)) < 0:
                    sys.exit(TOO_MANY_CELLS)
            sheets.append((entry.name, rows))
    return sheets


def _filled_rows(
    numbered: Iterable[tuple[int, list[Any]]], columns: list[int]
) -> Iterator[tuple[int, list[str | float]]]:
    """Puts the cells back in their `columns`, but for the excess of very wide gaps."""
    gaps, moved, end = [], 0, -1
    for place, column in enumerate(columns):
        if column > end + 1:
            gaps.append((place, [""] * min(column - end - 1, _WIDEST_GAP)))
        end = column
    for number, row in numbered:
        if row.count("") == len(row):
            continue
        if isinstance(row[0], str) and row[0][:1] == _GAP and row[0][1:].isdecimal():
            moved += int(row[0][1:]) - 1
            continue
        while row[-1] == "":
            row.pop()
        cells = list(map(plain, row))
        for place, gap in reversed(gaps):
            if place < len(row):
                cells[place:place] = gap
        yield number + moved, cells


def _without_gaps(content: bytes, room: int) -> tuple[bytes, dict[str, Places]]:
    """An xlsx or ods file with its cells moved together, and where those of xlsx sheets were."""
    archive, changed, places = ZipFile(BytesIO(content)), {}, {}
    sheets = _sheet_names(archive)
    for member in archive.namelist():
        if member == "content.xml":
            changed[member] = _EMPTY_ODS_ROWS.sub(_GAP_ROW, archive.read(member))
            continue
        (rows, columns), filled = _places_in_use(archive, member)
        spanned = (rows[-1] + 1) * (columns[-1] + 1) if filled else 0
        if spanned > _CHEAP_CELLS + 2 * filled and member in sheets:
            xml = archive.read(member)
            if not _CELL_WITHOUT_ADDRESS.search(xml):
                changed[member] = _moved_together(xml, rows, columns)
                places[sheets[member]], spanned = (rows, columns), len(rows) * len(columns)
        if spanned > room:
            sys.exit(TOO_MANY_CELLS)
    if not changed:
        return content, places
    with ZipFile(copy := BytesIO(), "w") as target:
        for member in archive.namelist():
            target.writestr(member, changed.get(member) or archive.read(member))
    return copy.getvalue(), places


def _sheet_names(archive: ZipFile) -> dict[str, str]:
    """The name of the sheet that each member of an xlsx archive holds."""
    try:
        book, links = (
            fromstring(archive.read(f"xl/{name}"))
            for name in ("workbook.xml", "_rels/workbook.xml.rels")
        )
    except KeyError:
        return {}
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    return {
        f"xl/{targets.get(value)}": sheet.get("name", "")
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def _places_in_use(archive: ZipFile, member: str) -> tuple[Places, int]:
    """The rows and columns that have a filled cell, and about how many such cells there are."""
    letters, numbers, filled, tail = set[bytes](), set[bytes](), 0, b""
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK_BYTES):
            cells = _FILLED_CELL.findall(tail + chunk)
            letters.update(cell[1] for cell in cells)
            numbers.update(cell[2] for cell in cells)
            filled, tail = filled + len(cells), chunk[-200:]
    return (sorted({int(n) - 1 for n in numbers}), sorted(set(map(_column_of, letters)))), filled


def _moved_together(xml: bytes, rows: list[int], columns: list[int]) -> bytes:
    numbers = {row + 1: b"%d" % place for place, row in enumerate(rows, 1)}
    letters = {column: _letters_of(place) for place, column in enumerate(columns)}
    return _FILLED_CELL.sub(lambda c: c[1] + letters[_column_of(c[2])] + numbers[int(c[3])], xml)


def _column_of(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1


def _letters_of(column: int) -> bytes:
    return (_letters_of(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])


def main(cells: int) -> None:
    content = sys.stdin.buffer.read()
    # The gaps of an xls file stay open. But it is not packed, so its size bounds its filled cells.
    needed = cells if content.startswith(b"PK") else _CELLS_OF_AN_XLS_SHEET + len(content)
    _cap_memory(_BASE_BYTES + _BYTES_PER_CELL * min(cells, needed))
    sys.stdout.buffer.write(marshal.dumps(load(content, cells)))


def _cap_memory(most: int) -> None:
    """Where the system has no such cap, running out of memory still ends only this process."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError, OverflowError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


if __name__ == "__main__":
    main(int(sys.argv[1]))
