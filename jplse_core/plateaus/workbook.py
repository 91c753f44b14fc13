"""Sheets of plain values as an xlsx file."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from tempfile import TemporaryDirectory
from typing import IO, Any

from jplse_core.errors import UserError

AUTHOR = "jplse"
FAINT_FORMAT = r"\[General\];\[\-General\]"
MOST_ROWS = 1_048_575
MOST_COLUMNS = 16_384
MEASURED_ROWS = 500  # for the widths of the columns
FROZEN_THROUGH = "name"  # this column and those before it stay in view


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]  # made as they are written, so that few are in memory
    length: int
    faint: Collection[tuple[int, int]] = ()  # the row and column of cells to show in grey brackets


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
        faint = book.add_format({"font_color": "#666666", "num_format": FAINT_FORMAT})
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.title), sheet, heading, faint)
        if present := list(filter(None, map(book.get_worksheet_by_name, opens_on))):
            present[0].activate()


def _fill(page: Any, sheet: Sheet, heading: Any, faint: Any) -> None:
    rows = iter(sheet.rows)
    first = list(islice(rows, MEASURED_ROWS))
    for column, title in enumerate(sheet.header):
        _write_text(page, 0, column, title, heading)
        texts = [row[column] for row in first if isinstance(row[column], str)]
        page.set_column(column, column, min(max(9, *map(len, [title, *texts])) + 3, 48))
    for number, row in enumerate(chain(first, rows), start=1):
        for column, value in enumerate(row):
            # `write` would take some texts for formulas or links.
            if isinstance(value, str) and value:
                _write_text(page, number, column, value)
            elif value is not None:
                page.write(
                    number, column, value, faint if (number - 1, column) in sheet.faint else None
                )
    frozen = sheet.header.index(FROZEN_THROUGH) + 1 if FROZEN_THROUGH in sheet.header else 0
    page.freeze_panes(1, frozen)
    page.autofilter(0, 0, sheet.length, len(sheet.header) - 1)


def _write_text(page: Any, row: int, column: int, text: str, style: Any = None) -> None:
    # XlsxWriter passes a text of this shape on as markup, so a space goes before it.
    text = f" {text}" if text.startswith("<r>") and text.endswith("</r>") else text
    page.write_string(row, column, text.encode(errors="replace").decode(), style)
