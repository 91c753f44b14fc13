"""Small tables of text with known column names, such as a materials file or a laser log."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from jplse_core.readers.errors import LimitError, ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.tables.cells.decoding import as_utf8, looks_like_text
from jplse_core.readers.tables.cells.numerals import ambiguous_cell, evident_mark, to_number
from jplse_core.readers.tables.workbook import has_percentages, sheets_in
from jplse_core.readers.wording import shortened

LARGEST_BYTES = 2**25
_LIMITS = Limits(unpacked_bytes=LARGEST_BYTES, cells=5_000_000)
_KEEP_FEWER = "Keep only the rows that this batch needs."
_ROWS_ABOVE_HEADER = 30
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table: for each key, a pattern for its name in lower case."""

    what: str
    required: Mapping[str, str]
    optional: Mapping[str, str]
    most_rows: int

    def places_in(self, header: Sequence[str]) -> dict[str, int] | None:
        names = [re.sub(r"[\W_]+", " ", cell[:100]).strip().lower() for cell in header]
        places = {
            key: place
            for key, pattern in {**self.required, **self.optional}.items()
            for place, name in reversed(list(enumerate(names)))
            if re.fullmatch(pattern, name)
        }
        return places if set(self.required) <= set(places) else None

    def header_in(self, rows: Rows) -> tuple[dict[str, int], list[str]] | None:
        for _, row in islice(rows, _ROWS_ABOVE_HEADER):
            if places := self.places_in(row):
                return places, row
        return None


@dataclass(frozen=True)
class Records:
    """The rows under the header. An optional column that is absent has empty cells."""

    lines: list[int]
    columns: dict[str, list[str]]
    usual_mark: str | None  # the decimal mark, where the kind of file settles it
    has_percentages: bool  # of a workbook, whose cell holds 0.02 where it shows 2%

    def numbers(self, *keys: str) -> list[list[float]]:
        """These columns, with NaN for a cell that is no number."""
        every = [cell for key in keys for cell in self.columns[key]]
        mark = evident_mark(every)
        if mark and self.usual_mark in (None, mark):
            doubtful = []
        else:  # decimal commas where points are usual may have been typed among a sheet's numbers
            doubtful = [cell for cell in every if mark or not self.usual_mark or "," in cell]
        if cell := ambiguous_cell(doubtful):
            raise ReadError(
                f"{shortened(cell)} could have a decimal mark or a separator of thousands. "
                "Write it without the separator, or with one more decimal."
            )
        return [[to_number(cell, mark or "point") for cell in self.columns[key]] for key in keys]


def is_workbook(head: bytes) -> bool:
    return head.startswith(_WORKBOOK_STARTS)


def layout_of(content: bytes, layouts: Sequence[Layout]) -> Layout | None:
    """The first whose columns a workbook has, or a text, of which the start is enough."""
    for _, rows in _readings(content) if is_workbook(content) or looks_like_text(content) else ():
        top = list(islice(rows, _ROWS_ABOVE_HEADER))
        if found := [layout for layout in layouts if layout.header_in(iter(top))]:
            return found[0]
    return None


def read_records(path: Path, layout: Layout) -> Records | None:
    """The first table in a text or a workbook that has the layout's columns, if there is one."""
    try:
        content = InputFile(path, _LIMITS).content()
    except LimitError as error:
        raise LimitError(
            f"A {layout.what} may have at most {LARGEST_BYTES // 2**20} MiB. {_KEEP_FEWER}"
        ) from error
    except OSError as error:
        raise ReadError(f"The {layout.what} cannot be opened: {error.strerror}.") from error
    for mark, rows in _readings(content):
        if found := layout.header_in(rows):
            return Records(*_columns(rows, *found, layout), mark, has_percentages(content))
    return None


def _columns(
    rows: Rows, places: dict[str, int], header: list[str], layout: Layout
) -> tuple[list[int], dict[str, list[str]]]:
    lines: list[int] = []
    columns: dict[str, list[str]] = {key: [] for key in (*layout.required, *layout.optional)}
    for line, row in rows:
        if not any(map(str.strip, row)) or row == header:
            continue
        if len(lines) == layout.most_rows:
            raise LimitError(
                f"A {layout.what} may have at most {layout.most_rows:,} rows. {_KEEP_FEWER}"
            )
        lines.append(line)
        for key, column in columns.items():
            place = places.get(key, math.inf)
            column.append(row[int(place)].strip() if place < len(row) else "")
    return lines, columns


def _readings(content: bytes) -> Iterator[tuple[str | None, Rows]]:
    """The rows of each sheet, or of a text under each separator, and their usual decimal mark."""
    if is_workbook(content):
        for _, rows in sheets_in(content, _LIMITS):
            yield "point", ((number + 1, list(map(_text, rows[number]))) for number in sorted(rows))
        return
    text = as_utf8(content, None)[0].decode(errors="replace").replace("\0", "")
    for separator in ",;\t|":
        yield None if separator == ";" else "point", _text_rows(text, separator)


def _text_rows(text: str, separator: str) -> Rows:
    """A line at a time, so that a stray quotation mark cannot swallow the lines after it."""
    for number, line in enumerate(io.StringIO(text, newline=None), start=1):
        if not line.strip(f"{separator} \n"):  # a spreadsheet may save a million of these
            continue
        try:
            yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            yield number, line.split(separator)


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
