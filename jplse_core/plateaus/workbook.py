"""Sheets of plain values as an xlsx file."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice
from tempfile import TemporaryDirectory
from typing import IO, Any, NamedTuple

from jplse_core.errors import UserError

AUTHOR = "jplse"
MOST_ROWS = 1_048_575
MOST_COLUMNS = 16_384
MOST_DECIMALS = 30
MEASURED_ROWS = 500  # for the widths of the columns
FROZEN_THROUGH = "name"  # this column and those before it stay in view


class Mark(NamedTuple):
    is_faint: bool = False  # grey and in brackets
    is_flagged: bool = False  # on amber


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]  # made as they are written, so that few are in memory
    length: int
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)  # by row and column
    digits: int = 0  # that numbers show; with 0 they are plain and unmarked
    widest: int = 48  # column, in characters


def write_workbook(sheets: Sequence[Sheet], target: IO[bytes], opens_on: Sequence[str]) -> None:
    """A workbook in which text stays text. It opens on the first of `opens_on` that it has."""
    import xlsxwriter

    for sheet in sheets:
        if sheet.length > MOST_ROWS or len(sheet.header) > MOST_COLUMNS:
            raise UserError(f"The sheet {sheet.title} is too large for a workbook. Export CSV.")
    options = {"constant_memory": True, "nan_inf_to_errors": True}
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        xlsxwriter.Workbook(target, options | {"tmpdir": scratch}) as book,
    ):
        book.set_properties({"author": AUTHOR})
        heading = book.add_format({"bold": True, "bottom": 1})
        style = cache(lambda mark, decimals: book.add_format(_look(mark, decimals)))
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.title), sheet, heading, style)
        if present := list(filter(None, map(book.get_worksheet_by_name, opens_on))):
            present[0].activate()


def _look(mark: Mark, decimals: int) -> dict[str, str]:
    number = f"0.{'0' * decimals}".rstrip(".")
    faint = {"font_color": "#666666", "num_format": rf"\[{number}\];\[\-{number}\]"}
    look = faint if mark.is_faint else {"num_format": number}
    return look | {"bg_color": "#FDF0D0"} if mark.is_flagged else look


def _fill(page: Any, sheet: Sheet, heading: Any, style: Callable[[Mark, int], Any]) -> None:
    rows = iter(sheet.rows)
    first = list(islice(rows, MEASURED_ROWS))
    for column, title in enumerate(sheet.header):
        _write_text(page, 0, column, title, heading)
        texts = [row[column] for row in first if isinstance(row[column], str)]
        page.set_column(column, column, min(max(9, *map(len, [title, *texts])) + 3, sheet.widest))
    for number, row in enumerate(chain(first, rows), start=1):
        for column, value in enumerate(row):
            # `write` would take some texts for formulas or links.
            if isinstance(value, str) and value:
                _write_text(page, number, column, value)
            elif sheet.digits and isinstance(value, float):
                decimals = max(sheet.digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)
                mark = sheet.marks.get((number - 1, column), Mark())
                page.write_number(number, column, value, style(mark, min(decimals, MOST_DECIMALS)))
            elif value is not None:
                page.write(number, column, value)
    frozen = sheet.header.index(FROZEN_THROUGH) + 1 if FROZEN_THROUGH in sheet.header else 0
    page.freeze_panes(1, frozen)
    page.autofilter(0, 0, sheet.length, len(sheet.header) - 1)


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    # XlsxWriter passes a text of this shape on as markup, so a space goes before it.
    text = f" {text}" if text.startswith("<r>") and text.endswith("</r>") else text
    page.write_string(row, column, text.encode(errors="replace").decode(), style)
