"""Rows of cells and the shape of each row, from lines of text or from a sheet."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from jplse_core.readers.limits import Limits
from jplse_core.readers.tables.cells import (
    ALIKE_DIGITS,
    EMPTY,
    NUMBER,
    Cell,
    kind_of,
    kind_of_pattern,
    text_of,
)
from jplse_core.readers.tables.separators import is_comment, split
from jplse_core.signal import Floats, Integers

BLANK, COMMENT = "", "#"

_SHORTEST_BATCH, _LONGEST_BATCH = 64, 2**15


class Grid(ABC):
    """Rows count from 0 here. `shapes[shape_ids[row]]` is the shape of a row."""

    separator: str | None = None

    def __init__(self, height: int) -> None:
        self.shapes = [BLANK, COMMENT]
        self.shape_ids = np.zeros(height, np.int32)
        self._ids = {BLANK: 0, COMMENT: 1}

    def __len__(self) -> int:
        return len(self.shape_ids)

    @abstractmethod
    def cells(self, row: int) -> Sequence[Cell]: ...

    def line(self, row: int) -> str:
        return "\t".join(map(text_of, self.cells(row)))

    def shape(self, row: int) -> str:
        return self.shapes[int(self.shape_ids[row])]

    def column(self, rows: Sequence[int] | Integers, index: int) -> list[Cell]:
        return [
            cells[index] if index < len(cells) else "" for cells in map(self.cells, map(int, rows))
        ]

    def parsed(self) -> Iterator[tuple[Integers, Floats, str | None]]:
        """Rows that are already numbers: which, their values, and the decimal mark assumed."""
        return iter(())

    def _id_of(self, shape: str) -> int:
        if not shape.strip(EMPTY):
            return 0
        if shape not in self._ids:
            self._ids[shape] = len(self.shapes)
            self.shapes.append(shape)
        return self._ids[shape]


class SheetGrid(Grid):
    def __init__(self, rows: Sequence[Sequence[Cell]]) -> None:
        super().__init__(len(rows))
        self._rows = rows
        self.shape_ids[:] = [self._id_of(self._shape_of(row)) for row in rows]

    def cells(self, row: int) -> Sequence[Cell]:
        return self._rows[row]

    @staticmethod
    def _shape_of(row: Sequence[Cell]) -> str:
        if row and isinstance(row[0], str) and is_comment(row[0]):
            return COMMENT
        return "".join(map(kind_of, row))


class TextGrid(Grid):
    """Batches of plain numbers go through numpy's parser; only other lines are looked at singly."""

    separator: str

    def __init__(self, lines: Sequence[str], separator: str, limits: Limits) -> None:
        super().__init__(len(lines))
        self.separator = separator
        self._lines = lines
        self._limits = limits
        self._parsed: list[tuple[Integers, Floats, str | None]] = []
        start, size = 0, _SHORTEST_BATCH
        while start < len(lines):
            plain = self._parse(start, start + size)
            if not plain and size > 16 * _SHORTEST_BATCH:
                size //= 16
                continue
            if not plain:
                self._classify(start, start + size)
            start += size
            size = min(2 * size, _LONGEST_BATCH if plain else 16 * _SHORTEST_BATCH)

    def cells(self, row: int) -> Sequence[Cell]:
        return split(self._lines[row], self.separator)

    def line(self, row: int) -> str:
        return self._lines[row]

    def parsed(self) -> Iterator[tuple[Integers, Floats, str | None]]:
        return iter(self._parsed)

    def _parse(self, start: int, stop: int) -> bool:
        lines = self._lines[start:stop]
        rows = np.arange(start, start + len(lines))
        if not all(lines):
            rows = rows[[bool(line) for line in lines]]
            lines = [line for line in lines if line]
        if not lines or not lines[0].strip(self.separator + " \t") or len(lines[0]) > 2**20:
            return False
        trailing = bool(self.separator.strip()) or self.separator == "\t"
        trailing = trailing and lines[0].endswith(self.separator)
        if trailing:
            lines = [line.removesuffix(self.separator) for line in lines]
        decimal = "comma" if self.separator != "," and "," in lines[0] else "point"
        if decimal == "comma":
            if "." in (text := "\n".join(lines)):
                return False
            lines = text.replace(",", ".").split("\n")
        delimiter = None if self.separator == " " else self.separator or "\x1f"
        try:
            values = np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
        except ValueError:
            return False
        if len(values) != len(rows):
            return False
        self._limits.check_table(*values.shape)
        self.shape_ids[rows] = self._id_of(NUMBER * values.shape[1] + EMPTY * trailing)
        self._parsed.append((rows, values, decimal))
        return True

    def _classify(self, start: int, stop: int) -> None:
        patterns = "\n".join(self._lines[start:stop]).translate(ALIKE_DIGITS).split("\n")
        ids = {pattern: self._id_of(self._shape_of(pattern)) for pattern in set(patterns)}
        self.shape_ids[start:stop] = [ids[pattern] for pattern in patterns]

    def _shape_of(self, pattern: str) -> str:
        if is_comment(pattern):
            return COMMENT
        if len(pattern) > 2**20 and self.separator:
            self._limits.check_samples(pattern.count(self.separator))
        kind = kind_of_pattern if len(pattern) < 100 else kind_of
        return "".join(map(kind, split(pattern, self.separator)))
