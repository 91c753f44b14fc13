"""Rows of cells and the shape of each row, from lines of text or from a sheet."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.limits import Limits
from jplse_core.readers.tables.cells.kinds import (
    ALIKE_DIGITS,
    EMPTY,
    NUMBER,
    Cell,
    kind_of,
    kind_of_pattern,
    text_of,
)
from jplse_core.readers.tables.cells.lines import Lines
from jplse_core.readers.tables.cells.separators import common_width, is_comment, split

BLANK, COMMENT = "", "#"
BLANK_ID, COMMENT_ID = 0, 1

_SHORTEST_BATCH, _LONGEST_BATCH = 64, 2**14
_LONG_LINE = 2**20
_NO_SEPARATOR = "\x1f"


def _transposed(rows: Iterable[Sequence[Cell]], width: int) -> Iterator[Sequence[Cell]]:
    columns = zip_longest(("",) * width, *rows, fillvalue="")
    return (column[1:] for column in islice(columns, width))


def _load(text: str, separator: str) -> Floats:
    """The numbers in the lines that are not empty. Raises ValueError if there is anything else."""
    delimiter = None if separator == " " else separator or _NO_SEPARATOR
    if delimiter and (width := common_width(text, separator)):
        # numpy reads one long line a third faster than many short ones, unless some are empty.
        with suppress(ValueError):
            line = text.replace("\n", delimiter)
            return np.loadtxt([line], delimiter=delimiter, comments=None).reshape(-1, width)
    return np.loadtxt(text.split("\n"), delimiter=delimiter, comments=None, quotechar='"', ndmin=2)


class Grid(ABC):
    """Rows count from 0 here. `shapes[shape_ids[row]]` is the shape of a row."""

    separator: str | None = None

    def __init__(self, height: int) -> None:
        self.shapes = [BLANK, COMMENT]
        self.shape_ids = np.zeros(height, np.int32)
        self._ids = {BLANK: BLANK_ID, COMMENT: COMMENT_ID}

    def __len__(self) -> int:
        return len(self.shape_ids)

    @abstractmethod
    def cells(self, row: int) -> Sequence[Cell]: ...

    def line(self, row: int) -> str:
        return "\t".join(map(text_of, self.cells(row)))

    def shape(self, row: int) -> str:
        return self.shapes[int(self.shape_ids[row])]

    def ids_of(self, rows: Integers) -> NDArray[np.int32]:
        """The shape ids of ascending rows, without a copy where they follow each other."""
        first, stop = rows[0], rows[-1] + 1
        return self.shape_ids[first:stop] if stop - first == len(rows) else self.shape_ids[rows]

    def column(self, rows: Sequence[int] | Integers, index: int) -> list[Cell]:
        return [
            cells[index] if index < len(cells) else "" for cells in map(self.cells, map(int, rows))
        ]

    def columns(self, rows: Integers, width: int) -> Iterable[Sequence[Cell]]:
        return _transposed(map(self.cells, rows.tolist()), width)

    def parsed(self) -> Iterator[tuple[Integers, Floats, str | None]]:
        """Rows that are already numbers: which, their values, and the decimal mark assumed."""
        return iter(())

    def _id_of(self, shape: str) -> int:
        if not shape.strip(EMPTY):
            return BLANK_ID
        if shape not in self._ids:
            self._ids[shape] = len(self.shapes)
            self.shapes.append(shape)
        return self._ids[shape]


class SheetGrid(Grid):
    """Holds only the filled rows, each up to its last filled cell, but shows a rectangle."""

    def __init__(self, rows: Mapping[int, list[Cell]]) -> None:
        super().__init__(max(rows) + 1)
        self._rows = rows
        self._width = max(map(len, rows.values()))
        shapes = list(map(self._shape_of, rows.values()))
        ids = {
            shape: self._id_of(shape if shape == COMMENT else shape.ljust(self._width, EMPTY))
            for shape in dict.fromkeys(shapes)
        }
        self.shape_ids[list(rows)] = [ids[shape] for shape in shapes]

    def cells(self, row: int) -> Sequence[Cell]:
        cells = self._rows.get(row, [])
        return cells + [""] * (self._width - len(cells))

    @staticmethod
    def _shape_of(row: Sequence[Cell]) -> str:
        if row and isinstance(row[0], str) and is_comment(row[0]):
            return COMMENT
        return "".join(map(kind_of, row))


class TextGrid(Grid):
    """Batches of plain numbers go through numpy's parser; only other lines are looked at singly."""

    separator: str

    def __init__(self, lines: Lines, separator: str, limits: Limits) -> None:
        super().__init__(len(lines))
        self.separator = separator
        self._lines = lines
        self._limits = limits
        self._cell_count = 0
        self._parsed: list[tuple[Integers, Floats, str | None]] = []
        start, size = 0, _SHORTEST_BATCH
        while start < len(lines):
            stop = min(start + size, len(lines))
            plain = self._parse(start, stop)
            if not plain and size > 16 * _SHORTEST_BATCH:
                size //= 16
                continue
            if not plain:
                self._classify(start, stop)
            start = stop
            size = min(2 * size, _LONGEST_BATCH if plain else 16 * _SHORTEST_BATCH)

    def cells(self, row: int) -> Sequence[Cell]:
        return split(self._lines[row], self.separator)

    def line(self, row: int) -> str:
        return self._lines[row]

    def columns(self, rows: Integers, width: int) -> Iterable[Sequence[Cell]]:
        first, stop, separator = int(rows[0]), int(rows[-1]) + 1, self.separator
        if stop - first > 3 * len(rows):
            return super().columns(rows, width)
        text = self._lines.text(first, stop)
        is_solid = separator and stop - first == len(rows)
        if is_solid and (stride := common_width(text, separator)) >= width:
            cells = text.replace("\n", separator).split(separator)
            return (cells[i::stride] for i in range(width))
        lines = text.split("\n")
        return _transposed((split(lines[i], separator) for i in (rows - first).tolist()), width)

    def parsed(self) -> Iterator[tuple[Integers, Floats, str | None]]:
        return iter(self._parsed)

    def _parse(self, start: int, stop: int) -> bool:
        """Reads the lines at once if they hold nothing but numbers, as many in each."""
        text, separator = self._lines.text(start, stop), self.separator
        first = text[:_LONG_LINE].lstrip("\n").partition("\n")[0]
        if not first.strip(separator + " \t") or len(first) == _LONG_LINE:
            return False
        trailing = separator not in ("", " ") and first.endswith(separator)
        if trailing:
            text = text.replace(separator + "\n", "\n").removesuffix(separator)
        decimal = "comma" if separator != "," and "," in first else "point"
        if decimal == "comma" and "." in text:
            return False
        try:
            values = _load(text.replace(",", ".") if decimal == "comma" else text, separator)
        except ValueError:
            return False
        is_full = len(values) == stop - start
        rows = np.arange(start, stop) if is_full else self._lines.filled(start, stop)
        if len(values) != len(rows):
            return False
        self._limits.check_table(*values.shape)
        self._cell_count += values.size
        self._limits.check_cells(self._cell_count)
        self.shape_ids[rows] = self._id_of(NUMBER * values.shape[1] + EMPTY * trailing)
        self._parsed.append((rows, values, decimal))
        return True

    def _classify(self, start: int, stop: int) -> None:
        patterns = self._lines.text(start, stop).translate(ALIKE_DIGITS).split("\n")
        ids = {pattern: self._id_of(self._shape_of(pattern)) for pattern in set(patterns)}
        self.shape_ids[start:stop] = [ids[pattern] for pattern in patterns]

    def _shape_of(self, pattern: str) -> str:
        if is_comment(pattern):
            return COMMENT
        if len(pattern) > _LONG_LINE and self.separator:
            self._limits.check_points(pattern.count(self.separator))
        kind = kind_of_pattern if len(pattern) < 100 else kind_of
        return "".join(map(kind, split(pattern, self.separator)))
