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
from jplse_core.readers.tables.workbook import sheets_in
from jplse_core.readers.wording import shortened

LARGEST_BYTES = 2**25
MOST_CELLS = 5_000_000
_ROWS_ABOVE_HEADER = 30
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Rows = Iterator[tuple[int, list[str]]]


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table: for each key, a pattern for its name in lower case."""

    what: str
    required: Mapping[str, str]
    optional: Mapping[str, str]

    def places_in(self, header: Sequence[str]) -> dict[str, int] | None:
        names = [re.sub(r"[\W_]+", " ", cell[:100]).strip().lower() for cell in header]
        places = {
            key: place
            for key, pattern in {**self.required, **self.optional}.items()
            for place, name in reversed(list(enumerate(names)))
            if re.fullmatch(pattern, name)
        }
        return places if set(self.required) <= set(places) else None

    def heads(self, head: bytes) -> bool:
        """Whether a text that starts with `head` has these columns."""
        readings = _text_readings(head) if looks_like_text(head) else []
        return any(self.header_in(rows) for _, rows in readings)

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

    def numbers(self, *keys: str) -> list[list[float]]:
        """These columns, with NaN for a cell that is no number."""
        every = [cell for key in keys for cell in self.columns[key]]
        mark = evident_mark(every)
        if not mark and (cell := ambiguous_cell(every)) and ("," in cell or not self.usual_mark):
            raise ReadError(
                f"{shortened(cell)} could have a decimal mark or a separator of thousands. "
                "Write it without the separator, or with one more decimal."
            )
        return [[to_number(cell, mark or "point") for cell in self.columns[key]] for key in keys]


def is_workbook(head: bytes) -> bool:
    return head.startswith(_WORKBOOK_STARTS)


def read_records(path: Path, layout: Layout) -> Records | None:
    """The first table in a text or a workbook that has the layout's columns, if there is one."""
    source = InputFile(path, Limits(unpacked_bytes=LARGEST_BYTES, cells=MOST_CELLS))
    try:
        content = source.content()
    except LimitError as error:
        raise LimitError(
            f"A {layout.what} may have at most {LARGEST_BYTES // 2**20} MiB. Keep only the rows "
            "that this batch needs."
        ) from error
    except OSError as error:
        raise ReadError(f"The {layout.what} cannot be opened: {error.strerror}.") from error
    readings = (
        _sheet_readings(content, source.limits) if is_workbook(content) else _text_readings(content)
    )
    for mark, rows in readings:
        if found := layout.header_in(rows):
            return _records(rows, *found, layout, mark)
    return None


def _records(
    rows: Rows, places: dict[str, int], header: list[str], layout: Layout, mark: str | None
) -> Records:
    records = Records([], {key: [] for key in (*layout.required, *layout.optional)}, mark)
    for line, row in rows:
        if not any(map(str.strip, row)) or row == header:
            continue
        records.lines.append(line)
        for key, column in records.columns.items():
            place = places.get(key, math.inf)
            column.append(row[int(place)].strip() if place < len(row) else "")
    return records


def _text_readings(content: bytes) -> Iterator[tuple[str | None, Rows]]:
    text = as_utf8(content, None)[0].decode(errors="replace").replace("\0", "")
    for separator in ",;\t|":
        yield None if separator == ";" else "point", _text_rows(text, separator)


def _text_rows(text: str, separator: str) -> Rows:
    """A line at a time, so that a stray quotation mark cannot swallow the lines after it."""
    for number, line in enumerate(io.StringIO(text, newline=None), start=1):
        try:
            yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            yield number, line.split(separator)


def _sheet_readings(content: bytes, limits: Limits) -> Iterator[tuple[str | None, Rows]]:
    for _, rows in sheets_in(content, limits):
        yield "point", ((number + 1, list(map(_text, rows[number]))) for number in sorted(rows))


def _text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
