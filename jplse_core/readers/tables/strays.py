"""Rows at the ends of a block that have the shape of data but are not."""

from dataclasses import replace

import numpy as np

from jplse_core.readers.tables.blocks import FEW, Block, spread
from jplse_core.readers.tables.cells import EMPTY, NUMBER, TEXT, rough_values
from jplse_core.readers.tables.grid import Grid
from jplse_core.readers.tables.pieces import filled_width
from jplse_core.signal import Floats, Integers

_ENOUGH = 8  # values in order, before the order counts as a pattern


def trim(grid: Grid, block: Block) -> Block:
    """Drops a header made of numbers, and numeric lines of a preamble or footer."""
    rows = block.rows
    if len(rows) > 1 and _is_numeric_header(grid, block):
        rows = rows[1:]
    if len(rows) > 2 * _ENOUGH and block.axis is not None:
        start = _out_of_order(grid, rows, block.axis)
        rows = rows[start : len(rows) - _out_of_order(grid, rows[::-1], block.axis)]
    if len(rows) > 2 * _ENOUGH and filled_width(block.shape) == 1:
        first, *rest = rough_values(grid.column(spread(rows, 50), 0))
        if first == len(rows) - 1 and any(value % 1 > 0 for value in rest):
            rows = rows[1:]
    return replace(block, rows=rows)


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
            step > 50 and _is_whole(grid, rows[count - 1]) > _is_whole(grid, rows[count])
        ):
            return count
    return 0


def _row_values(grid: Grid, row: int, columns: list[int]) -> Floats:
    cells = grid.cells(int(row))
    return np.array(rough_values([cells[i] if i < len(cells) else "" for i in columns]))


def _is_whole(grid: Grid, row: int) -> bool:
    return not any(value % 1 > 0 for value in rough_values(list(grid.cells(int(row))[:50])))


def _is_numeric_header(grid: Grid, block: Block) -> bool:
    shape = grid.shape(int(block.rows[0]))
    columns = [i for i, kind in enumerate(block.shape) if kind == NUMBER][-400:]
    first = _row_values(grid, block.rows[0], columns)
    others = [_row_values(grid, row, columns) for row in spread(block.rows[1:], 12)]
    if shape[0] == EMPTY != grid.shape(int(block.rows[1]))[0] and NUMBER in shape:
        corner_is_special = block.axis == 0 or block.shape[0] == TEXT
        if corner_is_special and in_order(first[~np.isnan(first)]):
            return True
    if len(columns) > 1 and np.array_equal(first, np.arange(len(columns))):
        return any((values % 1 > 0).any() for values in others) and block.axis is None
    if len(columns) < _ENOUGH - 2:
        return False
    # The first cell may be the corner above a column of x.
    ordered = [in_order(values[1:]) for values in (first, *others)]
    even = [np.ptp(np.diff(v[1:])) < 0.05 * abs(v[2] - v[1]) for v in (first, *others)]
    if len(columns) < 2 * _ENOUGH and not even[0] and block.shape[0] != TEXT:
        return False
    return ordered[0] and (not any(ordered[1:]) or (even[0] and not any(even[1:])))
