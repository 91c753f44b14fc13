"""Rows at the ends of a block that have the shape of data but are not."""

import re
from dataclasses import replace

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.tables.cells.kinds import EMPTY, NUMBER, TEXT, rough_values, text_of
from jplse_core.readers.tables.grid.blocks import FEW, Block, is_whole, spread
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import Grid
from jplse_core.readers.tables.grid.similar_rows import filled_width
from jplse_core.readers.wording import shortened

_ENOUGH = 8  # values in order, before the order counts as a pattern
_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|summe|mean|average|median|std?\.? ?dev):?")


def trim(grid: Grid, block: Block) -> Block:
    """Drops a header made of numbers, a total, and numeric lines of a preamble or footer."""
    rows = block.rows
    if len(rows) > 1 and _is_numeric_header(grid, block):
        rows = rows[1:]
    if len(rows) > _ENOUGH and block.shape[0] == TEXT:
        labels = map(text_of, grid.column(rows[: -_ENOUGH - 1 : -1], 0))
        totals = next((i for i, label in enumerate(labels) if not _SUMMARY.fullmatch(label)), 0)
        rows = rows[: len(rows) - totals]
    if len(rows) > 2 * _ENOUGH and block.axis is not None:
        start = _out_of_order(grid, rows, block.axis)
        rows = rows[start : len(rows) - _out_of_order(grid, rows[::-1], block.axis)]
    if len(rows) > 2 * _ENOUGH and filled_width(block.shape) == 1:
        first, *rest = rough_values(grid.column(spread(rows, 50), 0))
        if first == len(rows) - 1 and any(value % 1 > 0 for value in rest):
            rows = rows[1:]
    return replace(block, rows=rows)


def with_numbers_as_names(
    grid: Grid, header: Header, rows: Integers, shape: str
) -> tuple[Header, Integers, list[str]]:
    """A few masses or wavelengths may head a table: they are in order, and unlike what is below.

    Returns the header, the rows of data, and a warning if the first row could be either.
    """
    columns = [i for i, kind in enumerate(shape) if kind == NUMBER and i][:400]
    if len(columns) < 2 or len(rows) <= _ENOUGH:
        return header, rows, []
    top = int(rows[0])
    first = _row_values(grid, top, columns)
    if not (in_order(first) and first.all()):
        return header, rows, []
    below = np.array([_row_values(grid, row, columns) for row in rows[1 : _ENOUGH + 1]])
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    stands_out = np.maximum(low - first, first - high) > 2 * (high - low)
    is_alone_whole = not (first % 1).any() and np.mean(below % 1 > 0) > 0.8
    line = f"Row {top + 1} ({shortened(grid.line(top))!r})"
    if is_alone_whole and stands_out.mean() > 0.5:
        cells = [text_of(cell) for cell in grid.cells(top)] + [""] * len(shape)
        names = ["" if cells[0] == "0" else cells[0], *cells[1 : len(shape)]]
        warning = f"{line} was read as names. If it is data, set the header rows to 0."
        return replace(header, names=names, rows=[top]), rows[1:], [warning]
    if is_alone_whole or (stands_out.all() and len(columns) > 2):
        return header, rows, [f"{line} was read as data. If it is names, set the header rows to 1."]
    return header, rows, []


def in_order(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _out_of_order(grid: Grid, rows: Integers, column: int) -> int:
    """How many of the first rows stand outside the order of those that follow."""
    values = np.array(rough_values(grid.column(rows[: FEW + _ENOUGH], column)))
    regular = values[FEW:]
    if not in_order(regular) or grid.shape(int(rows[FEW]))[column : column + 1] != NUMBER:
        return 0
    largest = np.abs(np.diff(regular)).max()
    steps = np.diff(values) * np.sign(regular[1] - regular[0]) / largest
    for count in range(FEW, 0, -1):
        step = steps[count - 1]
        if step < -1 or (
            step > 50 and is_whole(grid, rows[count - 1]) > is_whole(grid, rows[count])
        ):
            return count
    return 0


def _row_values(grid: Grid, row: int, columns: list[int]) -> Floats:
    cells = grid.cells(int(row))
    return np.array(rough_values([cells[i] if i < len(cells) else "" for i in columns]))


def _is_numeric_header(grid: Grid, block: Block) -> bool:
    """Whether the first row holds positions or column numbers, in an order that others lack."""
    top, second = block.rows[:2].tolist()
    columns = [i for i, kind in enumerate(block.shape) if kind == NUMBER][-400:]
    first = _row_values(grid, top, columns)
    others = [_row_values(grid, row, columns) for row in spread(block.rows[1:], 12)]
    if grid.shape(top)[0] == EMPTY != grid.shape(second)[0]:
        names = first[~np.isnan(first)]
        stands_out = len(names) >= _ENOUGH or is_whole(grid, top) > is_whole(grid, second)
        if len(names) and in_order(names) and (stands_out or (len(names) > 2 and _is_even(names))):
            return True
    if len(columns) > 1 and np.array_equal(first, np.arange(len(columns))):
        return block.axis is None and not is_whole(grid, second)
    # The first cell is left out, since it may be the corner above a column of x.
    first, others = first[1:], [values[1:] for values in others]
    if len(first) < 5 or not in_order(first):
        return False
    if _is_even(first):
        return not any(map(_is_even, others))
    return (len(first) >= 2 * _ENOUGH or block.shape[0] == TEXT) and not any(map(in_order, others))


def _is_even(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.ptp(steps) < 0.05 * abs(steps[0]))
