"""Grows the largest pieces into blocks: the data rows of one table each.

A neighbouring piece joins if x runs on through it, or if it looks the same and nothing like a
header stands between. That keeps a table whole across damaged and ragged rows, and leaves out
preambles and footers, however numeric they look.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from jplse_core.arrays import Integers
from jplse_core.readers.tables.cells.kinds import (
    EMPTY,
    NUMBER,
    STAMP,
    TEXT,
    has_values,
    rough_values,
)
from jplse_core.readers.tables.grid.rows import BLANK_ID, COMMENT_ID, Grid
from jplse_core.readers.tables.grid.similar_rows import (
    Piece,
    clashes,
    content_rows,
    cut_pieces,
    filled_width,
    overlay,
    usual_stride,
)

MOST_TABLES = 5000
FEW = 3  # rows: so few may be a stray part of a preamble or footer
_LOOK_AHEAD = 12  # pieces
_EDGE = 8  # rows from which the step of x is judged
UP, DOWN = -1, 1


@dataclass
class Block:
    """`axis` is a column that is in order, if any. `skipped` are foreign rows amid the data."""

    rows: Integers
    shape: str
    axis: int | None
    skipped: list[int] = field(default_factory=list)


def spread(rows: Integers, count: int) -> Integers:
    """At most `count` rows, evenly from first to last."""
    places: Integers = np.linspace(0, len(rows) - 1, min(count, len(rows))).astype(np.int64)
    return rows[places]


def is_whole(grid: Grid, row: int) -> bool:
    """Whether a row has no fractions, as is usual for counts and settings."""
    return not any(value % 1 > 0 for value in rough_values(list(grid.cells(int(row))[:50])))


def find_blocks(grid: Grid, skip: int = 0) -> list[Block]:
    """The blocks of a grid, from top to bottom."""
    content = content_rows(grid, skip)
    pieces = cut_pieces(grid, content)
    free = [True] * len(pieces)
    blocks: list[Block] = []
    for seed in sorted(range(len(pieces)), key=lambda i: _promise(pieces[i]), reverse=True):
        if free[seed] and NUMBER in pieces[seed].shape and len(blocks) <= MOST_TABLES:
            blocks.append(_Growth(grid, content, pieces, free, seed).block())
    return sorted(blocks, key=lambda block: block.rows[0])


def _promise(piece: Piece) -> tuple[int, int]:
    return len(piece.rows), piece.shape.count(NUMBER)


def _ordered_column(grid: Grid, piece: Piece) -> int | None:
    """The first column whose values rise or fall throughout, stray rows at the ends aside."""
    rows = piece.rows[FEW:-FEW] if len(piece.rows) > 4 * FEW else piece.rows
    valued = [i for i, kind in enumerate(piece.shape) if kind in (NUMBER, STAMP)]
    if len(rows) < 2 or len(valued) < 2:
        return None
    excerpt = np.union1d(spread(rows, 24), rows[:_EDGE])
    for column in valued[:6]:
        values = np.array(rough_values(grid.column(excerpt, column)))
        steps = np.diff(values[~np.isnan(values)])
        fewer, more = sorted([(steps > 0).sum(), (steps < 0).sum()])
        if not fewer and 2 * more >= len(excerpt):
            return column
    return None


@dataclass(frozen=True)
class _Gap:
    """What lies between a block's last rows, its `edge`, and the next piece in a direction."""

    edge: Integers
    direction: int
    rows: Integers
    blank: bool
    commented: bool


class _Growth:
    """One block as it grows from its seed, taking pieces out of `free`."""

    def __init__(
        self, grid: Grid, content: Integers, pieces: list[Piece], free: list[bool], seed: int
    ) -> None:
        self.grid, self.content, self.pieces, self.free = grid, content, pieces, free
        self.seed = seed
        self.shape = pieces[seed].shape
        self.width = len(self.shape)
        self.stride = usual_stride(pieces[seed].rows)
        self.axis = _ordered_column(grid, pieces[seed])
        self.parts = [pieces[seed].rows]
        self.skipped: list[int] = []
        self.shapes_taken = {self.shape}
        self.lines_crossed: set[str] = set()

    def block(self) -> Block:
        self.free[self.seed] = False
        for direction in (DOWN, UP):
            last: int | None = self.seed
            edge = self.pieces[self.seed].rows[::direction][-_EDGE:]
            while last is not None:
                last = self._take_next(last, edge, direction)
                if last is not None:
                    edge = np.append(edge, self.pieces[last].rows[::direction][-_EDGE:])[-_EDGE:]
        rows = self.parts[0] if len(self.parts) == 1 else np.sort(np.concatenate(self.parts))
        return Block(rows, self.shape, self.axis, sorted(self.skipped))

    def _take_next(self, last: int, edge: Integers, direction: int) -> int | None:
        """Joins the nearest piece that belongs, with whatever lies between; returns its index."""
        for index in range(last + direction, last + direction * _LOOK_AHEAD, direction):
            if not (0 <= index < len(self.pieces) and self.free[index]):
                return None
            piece = self.pieces[index]
            touches = piece.rows[::direction][0] - edge[-1] == direction * self.stride
            if touches and index == last + direction and piece.shape in self.shapes_taken:
                self.free[index] = False
                self.parts.append(piece.rows)
                return index
            gap = self._gap_to(piece, edge, direction)
            if self._belongs(piece, gap):
                for passed in range(last + direction, index + direction, direction):
                    self.free[passed] = False
                self._add(piece, gap.rows)
                return index
            if len(piece.rows) > 2 * FEW:
                return None
        return None

    def _gap_to(self, piece: Piece, edge: Integers, direction: int) -> _Gap:
        low, high = sorted((int(edge[-1]), int(piece.rows[::direction][0])))
        start, stop = np.searchsorted(self.content, (low + 1, high))
        blanks = np.count_nonzero(self.grid.shape_ids[low:high] == BLANK_ID)
        unusual = blanks > (self.stride - 1) * (stop - start + 1)
        commented = (self.grid.shape_ids[low:high] == COMMENT_ID).any()
        return _Gap(edge, direction, self.content[start:stop], bool(unusual), bool(commented))

    def _add(self, piece: Piece, between: Integers) -> None:
        is_data = np.array([self._is_damaged_data(int(row)) for row in between], bool)
        self.parts += [piece.rows, between[is_data]]
        self.skipped += between[~is_data].tolist()
        self.shape = overlay(self.shape, piece.shape)
        self.shapes_taken.add(piece.shape)
        self.lines_crossed.update(map(self.grid.line, between[:FEW].tolist()))

    def _is_damaged_data(self, row: int) -> bool:
        shape = self.grid.shape(row)
        if filled_width(self.shape) == 1:
            return len(shape) == self.width
        matching = sum(a == b == NUMBER for a, b in zip(shape, self.shape, strict=False))
        return len(shape) == self.width and matching > 0 and shape[0] != TEXT

    def _belongs(self, piece: Piece, gap: _Gap) -> bool:
        clashing = clashes(self.shape, piece.shape)
        same_width = len(piece.shape) == self.width
        alike = not clashing and (
            same_width or filled_width(piece.shape) == filled_width(self.shape)
        )
        many = len(piece.rows) > FEW
        steps = self._steps_to(piece, gap)
        if alike and many and not len(gap.rows):
            # Comments where x starts again are the heading of another table.
            return not (steps < 0 and gap.commented)
        if 0 < steps <= 3 * (len(gap.rows) + 1):
            return alike or (len(gap.rows) <= FEW and not self._has_header(gap.rows))
        if len(gap.rows):
            return alike and self._bridges(piece, gap, steps)
        if alike:
            return steps >= 0 or not gap.blank or self._resembles(piece, gap)
        if clashing:
            is_flaw = not gap.blank and (many or not steps < 0) and self._is_flaw(clashing)
            return same_width and (is_flaw or self._is_label(piece, clashing))
        return not gap.blank and not steps < 0 and (many or gap.direction == DOWN)

    def _resembles(self, piece: Piece, gap: _Gap) -> bool:
        """Whether a few rows beyond a blank line are data, and not a count, setting or total."""
        if self.axis is not None:
            return False
        return is_whole(self.grid, piece.rows[0]) <= is_whole(self.grid, gap.edge[-1])

    def _bridges(self, piece: Piece, gap: _Gap, steps: float) -> bool:
        """Whether a like piece continues the table beyond rows that are not data."""
        rows = gap.rows[:200].tolist()
        lines = {self.grid.line(row) for row in rows if self.grid.shape(row) != self.shape}
        if len(lines) > FEW:
            return False
        if self.axis is not None:
            return steps >= 0 and len(piece.rows) > 1
        if any(line.rstrip().endswith((":", "]")) for line in lines):
            return False
        # A word that keeps coming back is a status, and ends no table.
        beyond = int(piece.rows[:: gap.direction][-1]) + gap.direction
        seen = {self.grid.line(beyond)} if 0 <= beyond < len(self.grid) else set()
        recurs = all(line in self.lines_crossed or line in seen for line in lines)
        return (
            (recurs or len(piece.rows) >= FEW) and not gap.blank and not self._has_header(gap.rows)
        )

    def _has_header(self, rows: Integers) -> bool:
        shapes = [self.grid.shape(int(row)) for row in rows[:200]]
        return any(not has_values(s) and s.count(TEXT) >= max(2, self.width - 1) for s in shapes)

    def _is_label(self, piece: Piece, clashing: list[int]) -> bool:
        """Whether the clash is only that some labels, such as 610, look like numbers."""
        shared = sum(a == b == NUMBER for a, b in zip(self.shape, piece.shape, strict=False))
        rows = piece.rows[:FEW]
        repeated = all(len(set(self.grid.column(rows, i))) == 1 for i in clashing[:FEW])
        return len(rows) == FEW and shared >= len(clashing) and repeated

    def _is_flaw(self, clashing: list[int]) -> bool:
        """Whether the clash is in cells, such as "overflow", of rows that are otherwise data."""
        if all(self.shape[i] == TEXT for i in clashing) and self.shape.count(NUMBER) > 1:
            return True
        leading = len(self.shape) - len(self.shape.lstrip(EMPTY))
        minority = 2 * len(clashing) <= filled_width(self.shape)
        return minority and leading not in clashing and self.axis not in clashing

    def _steps_to(self, piece: Piece, gap: _Gap) -> float:
        """How many steps of x lie between the edge and the piece; NaN if that cannot be told."""
        if self.axis is None:
            return math.nan
        cells = self.grid.column([*gap.edge, piece.rows[:: gap.direction][0]], self.axis)
        *known, new = rough_values(cells)
        known = [value for value in known if not math.isnan(value)]
        if len(known) < 2:
            return math.nan
        steps = np.diff(known)
        trend = float(np.sign(np.sign(steps).sum())) or 1.0
        return trend * (new - known[-1]) / (float(np.abs(steps).max()) or math.inf)
