"""Cuts a grid into pieces: stretches of rows that plainly belong together."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from jplse_core.arrays import Integers
from jplse_core.readers.tables.cells.kinds import EMPTY, MISSING, TEXT, has_values
from jplse_core.readers.tables.grid.rows import COMMENT_ID, Grid

_OPEN = (EMPTY, MISSING)


@dataclass(frozen=True, eq=False)
class Piece:
    """Rows of one width whose cells agree in kind. `shape` has the kind of each column."""

    rows: Integers
    shape: str


def clashes(one: str, other: str) -> list[int]:
    """The columns in which two shapes have different kinds of content."""
    pairs = enumerate(zip(one, other, strict=False))
    return [i for i, (a, b) in pairs if a != b and a not in _OPEN and b not in _OPEN]


def overlay(one: str, other: str) -> str:
    """The first shape, with its gaps filled from the second."""
    pairs = zip_longest(one, other, fillvalue=EMPTY)
    return "".join(b if a in _OPEN and b != EMPTY else a for a, b in pairs)


def filled_width(shape: str) -> int:
    return len(shape.rstrip(EMPTY))


def content_rows(grid: Grid, skip: int) -> Integers:
    """The rows that are neither blank nor comments."""
    rows = np.flatnonzero(grid.shape_ids > COMMENT_ID)
    return rows[np.searchsorted(rows, skip) :]


def usual_stride(rows: Integers) -> int:
    """1, or more where blank lines follow every row."""
    return int(np.median(np.diff(rows[:2000]))) if len(rows) > 2 else 1


def cut_pieces(grid: Grid, rows: Integers) -> list[Piece]:
    """A piece ends at a change of width or kind, a row without values, or an unusual blank."""
    if not len(rows):
        return []
    ids = grid.ids_of(rows)
    apart = np.r_[True, np.diff(rows) > usual_stride(rows)]
    starts = np.flatnonzero(apart | np.r_[True, ids[1:] != ids[:-1]]).tolist()
    pieces, first, shape = [], 0, ""
    for start in starts:
        new = grid.shapes[int(ids[start])]
        if not apart[start] and len(new) == len(shape) and _fits(shape, new):
            shape = overlay(shape, new)
            continue
        if has_values(shape):
            pieces.append(Piece(rows[first:start], shape))
        first, shape = start, new
    if has_values(shape):
        pieces.append(Piece(rows[first:], shape))
    return pieces


def _fits(shape: str, new: str) -> bool:
    """A row of words alone fits only as a row of data with its labels and no values."""
    if TEXT in shape and not has_values(shape):
        return False
    if TEXT in new and not has_values(new):
        return all(old == TEXT for old, kind in zip(shape, new, strict=True) if kind == TEXT)
    return not clashes(shape, new)
