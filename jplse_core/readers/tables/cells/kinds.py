"""The kind of each cell. A row's kinds, one letter a cell, are its shape, such as "tnn"."""

import math
import re
from functools import lru_cache

from jplse_core.readers.tables.cells.dates import is_stamp, read_stamps
from jplse_core.readers.tables.cells.numerals import possible_marks, to_number

Cell = str | float

NUMBER, STAMP, TEXT, MISSING, EMPTY = "n", "s", "t", "m", "_"

_MISSING = re.compile(
    r"[+-]?(?:nan?|nat|n\.? ?[ad]\.?|n/a|null|none|nil|missing|inf(?:inity)?|nan\(\w*\)|∞|<na>|\\n"
    r"|\d\.#\w+|#(?:n/a|nv|[a-z/]+\d?[!?])|-+|[\u2013\u2014]|\.+|\?+|\*+|#{3,})",
    re.IGNORECASE,
)
# Cells that differ only in their digits are of one kind, so the answer can be looked up.
ALIKE_DIGITS = str.maketrans("23456789", "11111111")


def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return NUMBER
    return kind_of_pattern(cell.translate(ALIKE_DIGITS)) if len(cell) < 100 else TEXT


@lru_cache(maxsize=2**15)
def kind_of_pattern(cell: str) -> str:
    cell = cell.strip()
    if not cell:
        return EMPTY
    if possible_marks(cell):
        return NUMBER
    if _MISSING.fullmatch(cell):
        return MISSING
    return STAMP if is_stamp(cell) else TEXT


def has_values(shape: str) -> bool:
    return NUMBER in shape or STAMP in shape


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def rough_values(cells: list[Cell]) -> list[float]:
    """Values good enough to see whether cells are in order, before the table is known."""
    if any(kind_of(cell) == STAMP for cell in cells):
        return list(read_stamps([text_of(cell) for cell in cells]).seconds)
    comma = any(isinstance(cell, str) and "," in cell and "." not in cell for cell in cells)
    values = [
        to_number(c, "comma" if comma else "point") if isinstance(c, str) else c for c in cells
    ]
    return [value if math.isfinite(value) else math.nan for value in values]
