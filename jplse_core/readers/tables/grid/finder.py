"""Reads every table of a grid, with an account of what was done and left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jplse_core.arrays import Integers
from jplse_core.readers.account import Account, PreviewRow
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.cells.kinds import EMPTY, NUMBER, TEXT, text_of
from jplse_core.readers.tables.grid.blocks import FEW, MOST_TABLES, Block, find_blocks
from jplse_core.readers.tables.grid.columns import convert
from jplse_core.readers.tables.grid.decimal_commas import rejoin_decimals
from jplse_core.readers.tables.grid.distant_names import with_distant_names
from jplse_core.readers.tables.grid.false_rows import trim, with_numbers_as_names
from jplse_core.readers.tables.grid.headers import Header, find_header, find_title
from jplse_core.readers.tables.grid.rows import COMMENT_ID, Grid
from jplse_core.readers.tables.grid.similar_rows import filled_width, usual_stride
from jplse_core.readers.tables.grid.tally import (
    shortfall,
    stated_lengths,
    unapplied_factor,
    unread_numbers,
)
from jplse_core.readers.tables.grid.unread_rows import warnings_around
from jplse_core.readers.tables.table import Table
from jplse_core.readers.wording import counted, row_list, shortened

_PREVIEW_ROWS, _PREVIEW_CONTEXT, _PREVIEW_COLUMNS = 8, 4, 40


def find_tables(grid: Grid, account: Account, options: ReadOptions, limits: Limits) -> list[Table]:
    """`account` says how the grid was made; each table gets a copy with its own part added."""
    top = min(options.skip_rows or 0, len(grid))
    told = options.skip_rows is not None and options.header_rows is not None
    found = find_blocks(grid, top + (options.header_rows or 0) if told else top)
    if options.header_rows is None:
        found = [trim(grid, block) for block in found]
    blocks = _worth_offering(found, grid)
    if len(found) > MOST_TABLES:
        warning = f"Only the {MOST_TABLES:,} largest tables of the file are offered."
        account = account.adding(warnings=[warning])
    tables = []
    for i, block in enumerate(blocks):
        limits.check_table(len(block.rows), filled_width(block.shape))
        start = int(blocks[i - 1].rows[-1]) + 1 if i else top
        stop = int(blocks[i + 1].rows[0]) if i + 1 < len(blocks) else len(grid)
        tables.append(_read_table(grid, block, range(start, stop), account, options))
    if unread := tuple(unread_numbers(grid, tables, top)):
        for table in tables:
            table.account = table.account.adding(warnings=unread)
    return tables


def _worth_offering(blocks: list[Block], grid: Grid) -> list[Block]:
    """Leaves out a preamble's settings and the odd number in prose."""
    largest = max((len(block.rows) for block in blocks), default=0)
    widest = max((block.shape.count(NUMBER) for block in blocks), default=0)

    def is_list(block: Block) -> bool:
        is_narrow = block.shape.count(NUMBER) < FEW
        return block.shape.strip(EMPTY)[0] == TEXT and is_narrow and block.axis is None

    def is_table(block: Block) -> bool:
        height, width = len(block.rows), block.shape.count(NUMBER)
        if is_list(block):
            return height > FEW and height >= largest and not has_better
        return height > FEW or (width >= max(20, widest // 2) and height >= min(largest, 2))

    has_better = any(
        len(b.rows) >= 20 and (b.axis is not None or b.shape[0] != TEXT) for b in blocks
    )
    if tables := list(filter(is_table, blocks)):
        # Under nothing but a list of settings, even a few rows of numbers are the data.
        last = blocks[-1]
        is_data = last.axis is not None and TEXT not in last.shape and all(map(is_list, tables))
        return [*tables, last] if is_data else tables
    is_tiny = np.count_nonzero(grid.shape_ids > COMMENT_ID) <= FEW
    small = [
        b
        for b in blocks
        if is_tiny or (len(b.rows) > 1 and 2 * b.shape.count(TEXT) <= len(b.shape))
    ]
    return sorted(small, key=lambda block: len(block.rows) * block.shape.count(NUMBER))[-1:]


def _read_table(
    grid: Grid, block: Block, around: range, account: Account, options: ReadOptions
) -> Table:
    shape = block.shape[: filled_width(block.shape)]
    rows = _with_empty_rows(block)
    first = int(rows[0])
    header = find_header(
        grid, range(first - 1, around.start - 1, -1), first, shape, options.header_rows
    )
    if options.header_rows and not header.rows and len(rows) > options.header_rows:
        rows = rows[options.header_rows :]
        return _read_table(grid, replace(block, rows=rows), around, account, options)
    is_bare_column = len(shape) == 1 and header.rows == [0] and usual_stride(rows) == 1
    if is_bare_column and not grid.shape_ids[1:first].any():
        rows = np.r_[1:first, rows]  # Its first cells are empty.
    title = find_title(grid, range(min([*header.rows, first]) - 1, around.start - 1, -1))
    former_names, warnings = header.names, list[str]()
    if options.header_rows is None:
        header = with_distant_names(grid, header, first, options.skip_rows or 0, shape)
        if not any(header.names):
            header, rows, warnings = with_numbers_as_names(grid, header, rows, shape)
    conversion = convert(grid, rows, header, options)
    rejoin_decimals(grid, rows, header, conversion)
    for i, column in enumerate(conversion.columns):
        column.former_name = former_names[i] or column.name
        column.heading, column.unit = header.names[i], header.units[i] or column.unit
    warnings += [*conversion.warnings, *warnings_around(grid, block, header, around)]
    above = range(around.start, first)
    warnings += [*shortfall(grid, above, len(rows), len(shape)), *unapplied_factor(grid, above)]
    used = replace(
        account.used,
        decimal=conversion.decimal,
        date_order=conversion.date_order,
        skip_rows=min([*header.distant_rows, *header.rows, first]),
        header_rows=None if header.distant_rows else len(header.rows),
    )
    account = replace(
        account.adding(*_facts(grid, rows, header, around, conversion.decimal), warnings=warnings),
        used=used,
        columns=tuple(column.name for column in conversion.columns),
        preview=_preview(grid, rows, header),
    )
    # The counts may stand in a preamble that passes for a table itself.
    lengths = stated_lengths(grid, range(first), len(rows)) if block.axis is None else ()
    return Table(conversion.columns, rows + 1, account, title, lengths=lengths)


def _with_empty_rows(block: Block) -> Integers:
    """A spreadsheet saves the empty cell of a single column as a blank line."""
    rows = block.rows
    if (
        filled_width(block.shape) > 1
        or usual_stride(rows) > 1
        or not len(rows) <= rows[-1] - rows[0] <= 2 * len(rows)
    ):
        return rows
    every = np.arange(rows[0], rows[-1] + 1)
    return np.setdiff1d(every, block.skipped) if block.skipped else every


def _facts(
    grid: Grid, rows: Integers, header: Header, around: range, decimal: str
) -> Iterator[str]:
    if decimal == "comma":
        yield "decimal comma"
    if skipped := (header.rows[0] if header.rows else int(rows[0])) - around.start:
        yield f"{counted(skipped, 'row')} skipped above"
    if header.distant_rows:
        yield f"names in {row_list([row + 1 for row in header.distant_rows])}"
    if header.rows:
        yield f"header in {row_list([row + 1 for row in header.rows])}"
    elif not header.distant_rows:
        yield "no header"
    yield f"data in rows {rows[0] + 1} to {rows[-1] + 1}"
    if around.stop == len(grid) and (below := np.count_nonzero(grid.shape_ids[rows[-1] + 1 :])):
        yield f"{counted(int(below), 'row')} skipped below"


def _preview(grid: Grid, rows: Integers, header: Header) -> tuple[PreviewRow, ...]:
    data = rows[:_PREVIEW_ROWS].tolist()
    top = header.rows[0] if header.rows else data[0]
    roles = dict.fromkeys(header.distant_rows + header.rows, "header") | dict.fromkeys(data, "data")
    others = [row for row in range(max(0, top - _PREVIEW_CONTEXT), data[0]) if grid.shape(row)]
    return tuple(
        PreviewRow(
            row + 1,
            roles.get(row, "skipped"),
            tuple(shortened(text_of(cell), 60) for cell in grid.cells(row)[:_PREVIEW_COLUMNS]),
        )
        for row in sorted({*roles, *others[:20]})
    )
