"""Mends a table in which commas both separate cells and mark decimals, as in 0,25,1700."""

import re

import numpy as np

from jplse_core.arrays import Integers
from jplse_core.readers.tables.cells.kinds import text_of
from jplse_core.readers.tables.grid.blocks import is_whole, spread
from jplse_core.readers.tables.grid.columns import Conversion
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import Grid


def rejoin_decimals(grid: Grid, rows: Integers, header: Header, conversion: Conversion) -> None:
    """If there are more cells than names, those with a fixed count of digits are the fractions."""
    if grid.separator != "," or not header.rows or not header.names[0]:
        return
    named, columns = len(grid.cells(header.rows[0])), conversion.columns
    if not (1 < named < len(columns) <= 2 * named and is_whole(grid, rows[len(rows) // 2])):
        return
    fractions = [i for i in range(1, len(columns)) if _is_fraction(grid, spread(rows, 200), i)]
    if len(fractions) != len(columns) - named or 1 in np.diff(fractions):
        conversion.warnings.append(
            f"The header has {named} names but the rows have {len(columns)} cells. If commas also "
            "mark decimals there, export the file again with tabs or semicolons."
        )
        return
    for i in reversed(fractions):
        pairs = zip(grid.column(rows, i - 1), grid.column(rows, i), strict=True)
        joined = (f"{text_of(whole)}.{text_of(fraction)}" for whole, fraction in pairs)
        columns[i - 1].values = np.array([_number(text) for text in joined])
        del columns[i]
    for position, column in enumerate(columns, 1):
        column.position = position
    conversion.warnings.append("Commas seem to mark both cells and decimals, and were read so.")


def _is_fraction(grid: Grid, rows: Integers, column: int) -> bool:
    cells = [text_of(cell) for cell in grid.column(rows, column)]
    padded = any(re.match(r"0\d", cell) for cell in cells)
    return padded and all(map(str.isdecimal, cells)) and len(set(map(len, cells))) == 1


def _number(text: str) -> float:
    return float(text) if re.fullmatch(r"-?\d{1,30}\.\d*", text) else np.nan
