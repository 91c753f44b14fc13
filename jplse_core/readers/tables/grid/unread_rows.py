"""Warnings about every row that might have been data and was not read as such."""

import re
from collections.abc import Iterator

import numpy as np

from jplse_core.readers.tables.cells.kinds import EMPTY, TEXT, has_values, text_of
from jplse_core.readers.tables.grid.blocks import Block
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import COMMENT, COMMENT_ID, Grid
from jplse_core.readers.tables.grid.similar_rows import clashes, filled_width, usual_stride
from jplse_core.readers.wording import counted, row_list, shortened

_STARTS_WITH_VALUE = re.compile(
    r"\s*(?:[-\d].*?\d[.,]\d+(?:\b|[eE])|-?\d+[.,]\d+(?:\b|[eE])|-?\d+[^\w\s,;(\[/])"
)
_NEARBY = 20  # rows above and below a table


def warnings_around(grid: Grid, block: Block, header: Header, around: range) -> Iterator[str]:
    """`around` are the rows from the end of the table before to the start of the next."""
    repeated = {grid.line(row) for row in header.rows}
    if foreign := [row for row in block.skipped if grid.line(row) not in repeated]:
        yield _left_out(grid, foreign, "amid the data")
    yield from _above(grid, block, header, range(around.start, block.rows[0]))
    yield from _below(grid, block, range(block.rows[-1] + 1, around.stop))
    yield from _ragged(grid, block)


def _above(grid: Grid, block: Block, header: Header, rows: range) -> Iterator[str]:
    named = header.rows[:1] + header.distant_rows
    touching = [row for row in rows[-usual_stride(block.rows) :] if row not in header.distant_rows]
    garbled = [
        row
        for row in touching
        if _is_garbled(grid, row, header) or _has_dirty_start(grid, row, block, header)
    ]
    lookalikes = [r for r in rows[-_NEARBY:] if r not in named and _looks_like(grid, r, block)]
    if garbled or lookalikes:
        yield _left_out(grid, sorted({*lookalikes, *garbled}), "above the table")
    has_title = any(grid.shape(row) == COMMENT for row in rows[:_NEARBY])
    if rows.start and not (header.rows or has_title) and _looks_like(grid, rows.start - 1, block):
        yield f"The data break off at row {rows.start}. What follows is offered as another table."


def _below(grid: Grid, block: Block, rows: range) -> Iterator[str]:
    touching = rows[: usual_stride(block.rows)] if rows.stop == len(grid) else ()
    if lookalikes := [
        row
        for row in rows[:_NEARBY]
        if _looks_like(grid, row, block) or (row in touching and _has_digits(grid, row))
    ]:
        yield _left_out(grid, lookalikes, "below the table")


def _looks_like(grid: Grid, row: int, block: Block) -> bool:
    shape = grid.shape(row)
    same_width = filled_width(shape) == filled_width(block.shape)
    is_setting = shape[:1] == TEXT != block.shape[0]
    return has_values(shape) and same_width and not is_setting and not clashes(shape, block.shape)


def _is_garbled(grid: Grid, row: int, header: Header) -> bool:
    """Whether a row starts as data do. Names such as 24Mg, and counts, start with digits too."""
    line, is_text = grid.line(row), TEXT in grid.shape(row)
    if filled_width(grid.shape(row)) == 1 and re.match(r"\s*-[^-\s]", line):
        return True
    if row in header.rows:
        return is_text and bool(_STARTS_WITH_VALUE.match(line))
    return (is_text or bool(header.rows)) and bool(re.match(r"\s*-?\d", line))


def _has_dirty_start(grid: Grid, row: int, block: Block, header: Header) -> bool:
    """Whether a row is data but for a word before its first number, as in "about 0.5"."""
    shape = grid.shape(row)
    if not (shape[:1] == TEXT != block.shape[0] and shape[1:] == block.shape[1:]):
        return False
    # Settings end in whole numbers too, but stand above the header.
    number = r"[\d.,]+" if header.rows and row > header.rows[0] else r"\d+[.,]\d+"
    return bool(re.fullmatch(rf"\D+{number}", text_of(grid.cells(row)[0])))


def _has_digits(grid: Grid, row: int) -> bool:
    return bool(grid.shape_ids[row] > COMMENT_ID) and any(map(str.isdigit, grid.line(row)[:200]))


def _left_out(grid: Grid, rows: list[int], where: str) -> str:
    example = shortened(grid.line(rows[0]))
    return f"Left out {where}: {row_list([row + 1 for row in rows])} ({example!r})."


def _ragged(grid: Grid, block: Block) -> Iterator[str]:
    """Where rows differ in width, a cell may have slipped into the wrong column."""
    ids = grid.ids_of(block.rows)
    if np.ptp(ids) == 0:
        return
    widths = np.array([len(shape) for shape in grid.shapes])[ids]
    usual = int(np.bincount(widths).argmax())
    # One more cell is mostly a remark or a trailing separator, but spaces keep no places.
    is_padded = grid.shape(block.rows[len(widths) // 2]).endswith(EMPTY)
    most = usual if grid.separator == " " or is_padded else usual + 1
    odd = block.rows[(widths < min(usual, filled_width(block.shape))) | (widths > most)]
    if len(odd) == 1 and odd[0] == block.rows[-1] and widths[-1] < usual:
        yield f"The last row, {odd[0] + 1}, is short: the file may have been cut off."
    elif len(odd) and (grid.separator == " " or len(odd) <= 2 + len(widths) / 20):
        yield (
            f"Most rows have {counted(usual, 'cell')}, but not {row_list((odd + 1).tolist())}. "
            "Check that the values there stand in the right columns."
        )
