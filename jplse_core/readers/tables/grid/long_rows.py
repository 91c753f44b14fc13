"""Reads a text of a few very long lines by turning it first, so that it costs no more than most."""

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import zip_longest

from jplse_core.readers.account import Account
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.cells.separators import split
from jplse_core.readers.tables.grid.finder import find_tables
from jplse_core.readers.tables.grid.rows import TextGrid
from jplse_core.readers.tables.table import Table
from jplse_core.readers.wording import row_list

_MOST_LINES, _FEWEST_CELLS = 200, 25_000
_MANY_NUMBERS = re.compile(r"\A(?:\D*+\d++){20}")


def long_rows(lines: Lines, top: int, separator: str, limits: Limits) -> dict[int, list[str]]:
    """The cells of each long line by its number, if the text has but a few lines."""
    if len(lines) - top > _MOST_LINES or not separator:
        return {}
    rows, total = {}, 0
    for number, line in enumerate(lines[top:], top + 1):
        if len(line) > _FEWEST_CELLS:
            limits.check_points(
                len(line.split(separator.strip(" ") or None, limits.samples + 2)) - 2
            )
            if len(cells := split(line, separator)) > _FEWEST_CELLS:
                limits.check_cells(total := total + len(cells))
                rows[number] = cells
    return rows


def shorter_rows_left_out(lines: Lines, top: int, rows: Container[int]) -> Iterator[str]:
    others = ((n, line) for n, line in enumerate(lines[top:], top + 1) if n not in rows)
    if numbers := [number for number, line in others if _MANY_NUMBERS.search(line)]:
        yield f"Left out, as shorter than the others: {row_list(numbers)}. Save each on its own."


def tables_in_long_rows(
    rows: dict[int, list[str]], account: Account, options: ReadOptions, limits: Limits
) -> list[Table]:
    text = "\n".join(map("\x1f".join, zip_longest(*rows.values(), fillvalue="")))
    grid = TextGrid(Lines(text.encode()), "\x1f", limits)
    account = account.adding("traces along rows, shown turned")
    tables = find_tables(grid, account, replace(options, skip_rows=None), limits)
    for table in tables:
        table.is_turned = True
        for column, number in zip(table.columns, rows, strict=False):
            column.heading = column.heading or f"row {number}"
    return tables
