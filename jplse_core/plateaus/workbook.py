"""Sheets of plain values as an xlsx file."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from jplse_core.errors import UserError

MOST_ROWS = 1_048_575
MOST_COLUMNS = 16_384
FROZEN_THROUGH = "name"  # this column and those before it stay in view


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def workbook(sheets: Sequence[Sheet], opens_on: Sequence[str] = ()) -> bytes:
    """A workbook in which text stays text. It opens on the first of `opens_on` that it has."""
    import xlsxwriter

    for sheet in sheets:
        if len(sheet.rows) > MOST_ROWS or len(sheet.header) > MOST_COLUMNS:
            raise UserError(f"The sheet {sheet.title} is too large for a workbook. Export CSV.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.title), sheet, heading)
        if present := list(filter(None, map(book.get_worksheet_by_name, opens_on))):
            present[0].activate()
    return content.getvalue()


def _fill(page: Any, sheet: Sheet, heading: Any) -> None:
    for column, title in enumerate(sheet.header):
        page.write_string(0, column, title, heading)
        texts = [row[column] for row in sheet.rows[:500] if isinstance(row[column], str)]
        page.set_column(column, column, min(max(9, *map(len, [title, *texts])) + 3, 48))
    for number, row in enumerate(sheet.rows, start=1):
        for column, value in enumerate(row):
            # `write` would take some texts for formulas or links.
            if isinstance(value, str) and value:
                page.write_string(number, column, value.encode(errors="replace").decode())
            elif value is not None:
                page.write(number, column, value)
    frozen = sheet.header.index(FROZEN_THROUGH) + 1 if FROZEN_THROUGH in sheet.header else 0
    page.freeze_panes(1, frozen)
    page.autofilter(0, 0, len(sheet.rows), len(sheet.header) - 1)
