"""Converts the cells of a block into columns of numbers, dates or labels."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.cells.dates import read_stamps
from jplse_core.readers.tables.cells.decimal_marks import decimal_marks
from jplse_core.readers.tables.cells.kinds import NUMBER, STAMP, TEXT, Cell, kind_of, text_of
from jplse_core.readers.tables.cells.numerals import to_number
from jplse_core.readers.tables.grid.blocks import spread
from jplse_core.readers.tables.grid.headers import Header
from jplse_core.readers.tables.grid.rows import Grid
from jplse_core.readers.tables.table import CLOCK, DATES, LABELS, NUMBERS, Column
from jplse_core.readers.units import is_unit, standard
from jplse_core.readers.wording import counted, row_list, shortened

_BATCH_CELLS, _BATCH_ROWS = 50_000, 50
_EXCERPT_CELLS, _EXCERPT_ROWS = 1000, 300
_ALMOST_NUMBER = re.compile(r"[^\w\s#]?-?\d[\d.]*[^\w\s]")
_MEASURED = re.compile(r"\W{0,3}\d+[.,]\d+(?![.,]?\d).*")  # such as <0.01, or 1.2 ± 0.3
_QUANTITY = re.compile(r"([+-]?[\d.,]+(?:[eE][+-]?\d+)?) ?(\D{1,8})")


@dataclass
class Conversion:
    columns: list[Column] = field(default_factory=list)
    decimal: str = "point"
    date_order: str | None = None
    warnings: list[str] = field(default_factory=list)


def convert(grid: Grid, rows: Integers, header: Header, options: ReadOptions) -> Conversion:
    width = len(header.names)
    counts = _count_kinds(grid, rows, width)
    numeric = (counts[NUMBER] > counts[STAMP]) & (4 * counts[NUMBER] >= counts[TEXT])
    wordy = np.flatnonzero((counts[TEXT] + counts[STAMP]) > 0).tolist()
    height = min(max(20, _EXCERPT_CELLS // width), _EXCERPT_ROWS)
    excerpt = [grid.cells(int(row)) for row in spread(rows, height)]
    excerpts = {
        int(i): [c for cells in excerpt if i < len(cells) and isinstance(c := cells[i], str)]
        for i in np.flatnonzero(numeric)[:_EXCERPT_CELLS]
    }
    marks, decimal, warnings = decimal_marks(excerpts, grid.separator, options.decimal)
    marks = {int(i): marks.get(int(i), decimal) for i in np.flatnonzero(numeric)}
    values, texts = _read_cells(grid, rows, width, marks, wordy)
    result = Conversion(decimal=decimal, warnings=warnings)
    for i in range(width):
        column = Column(i + 1, NUMBERS if numeric[i] else LABELS, values[i], texts=texts.get(i))
        if numeric[i] and _is_labels(column.texts):
            column.kind = LABELS
        elif numeric[i]:
            _note_unreadable(column, rows)
        elif counts[STAMP][i] > counts[TEXT][i]:
            _read_as_stamps(column, f"{header.names[i]} {header.units[i]}", options, result)
        elif quantities := _quantities(column.texts or []):
            numerals, unit = quantities
            some = excerpts | {i: numerals[:: 1 + len(numerals) // _EXCERPT_ROWS]}
            own_marks, _, doubts = decimal_marks(some, grid.separator, options.decimal)
            numbers = np.array(_to_numbers(numerals, own_marks[i]))
            column = Column(i + 1, NUMBERS, np.where(np.isinf(numbers), np.nan, numbers), unit=unit)
            result.warnings += (doubt for doubt in doubts if doubt not in result.warnings)
        if column.kind == LABELS and (example := _unread_number(column.texts or [])):
            result.warnings.append(
                f"Column {i + 1} is not offered, since most of it is no plain number, "
                f"such as {shortened(example)!r}."
            )
        result.columns.append(column)
    return result


def _count_kinds(grid: Grid, rows: Integers, width: int) -> dict[str, Integers]:
    counts = {kind: np.zeros(width, np.int64) for kind in (NUMBER, STAMP, TEXT)}
    ids = grid.ids_of(rows)
    uses = np.bincount(ids) if np.ptp(ids) else len(ids) * np.bincount(ids[:1])
    for shape_id in np.flatnonzero(uses):
        letters = np.frombuffer(grid.shapes[shape_id][:width].encode(), np.uint8)
        for kind, count in counts.items():
            count[: len(letters)] += uses[shape_id] * (letters == ord(kind))
    return counts


def _read_cells(
    grid: Grid, rows: Integers, width: int, marks: dict[int, str], wordy: list[int]
) -> tuple[Floats, dict[int, list[str]]]:
    """The values of the columns in `marks`, and the text of the `wordy` ones."""
    values = np.full((width, len(rows)), np.nan)
    pending = np.ones(len(rows), bool)
    for known, numbers, mark in () if wordy else grid.parsed():
        start, stop = np.searchsorted(rows, (known[0], known[-1] + 1))
        if (
            stop > start
            and set(marks.values()) == {mark}
            and np.array_equal(rows[start:stop], known)
        ):
            values[: numbers.shape[1], start:stop] = numbers.T[:width]
            pending[start:stop] = False
    texts: dict[int, list[str]] = {i: [] for i in wordy}
    places = np.flatnonzero(pending)
    size = max(_BATCH_ROWS, _BATCH_CELLS // width)
    for batch in (places[start : start + size] for start in range(0, len(places), size)):
        for i, cells in enumerate(grid.columns(rows[batch], width)):
            if i in marks:
                values[i, batch] = _to_numbers(cells, marks[i])
            if i in texts:
                texts[i] += map(text_of, cells)
    values[np.isinf(values)] = np.nan
    return values, texts


def _to_numbers(cells: Sequence[Cell], decimal: str) -> list[float]:
    numbers = []
    for cell in cells:
        if not isinstance(cell, str):
            numbers.append(cell)
        elif not cell or "_" in cell:
            numbers.append(math.nan)
        elif decimal == "comma" and "." in cell:
            numbers.append(to_number(cell, decimal))
        else:
            try:
                numbers.append(float(cell.replace(",", ".") if decimal == "comma" else cell))
            except ValueError:
                numbers.append(to_number(cell, decimal))
    return numbers


def _is_labels(texts: list[str] | None) -> bool:
    """Whether words and numbers each stand for long runs of rows, as the names of spots do."""
    if not texts:
        return False
    runs = [text for text, _ in groupby(texts)]
    words = {text for text in runs[:1000] if kind_of(text) == TEXT}
    return len(runs) < len(texts) / 5 and len(words) >= max(2, len(runs[:1000]) / 10)


def _unread_number(texts: list[str]) -> str | None:
    """A cell of text, if a column that was taken for labels seems to hold measured values."""
    excerpt = texts[:: 1 + len(texts) // _EXCERPT_ROWS]
    example = next((text for text in excerpt if kind_of(text) == TEXT), None)
    values = {text for text in excerpt if _MEASURED.fullmatch(text[:40])}
    is_garbled = example and _ALMOST_NUMBER.fullmatch(example)
    return example if is_garbled or len(values) > max(3, len(set(excerpt)) / 2) else None


def _note_unreadable(column: Column, rows: Integers) -> None:
    if not (texts := column.texts):
        return
    gaps = np.flatnonzero(np.isnan(column.values))
    bad = [i for i in gaps if kind_of(texts[i]) in (TEXT, STAMP)]
    if bad:
        column.notes.append(
            f"Counted as missing: {counted(len(bad), 'cell')} with text such as "
            f"{shortened(texts[bad[0]])!r} ({row_list((rows[bad] + 1).tolist())})."
        )


def _read_as_stamps(column: Column, heading: str, options: ReadOptions, result: Conversion) -> None:
    stamps = read_stamps(column.texts or [], options.date_order, heading)
    if np.isnan(stamps.seconds).all():
        return
    column.kind, column.values = DATES if stamps.dated else CLOCK, stamps.seconds
    result.date_order = result.date_order or stamps.order
    column.utc_offset = stamps.utc_offset
    result.warnings += stamps.warnings


def _quantities(texts: list[str]) -> tuple[list[str], str] | None:
    """The numerals and the unit of cells like "12.5 mV", if all have the same unit."""
    if not _QUANTITY.fullmatch(next(filter(None, texts), "")):
        return None
    matches = [_QUANTITY.fullmatch(text) for text in texts]
    units = {match[2] for match in matches if match}
    unread = any(not m and kind_of(text) == TEXT for m, text in zip(matches, texts, strict=True))
    if len(units) == 1 and is_unit(unit := units.pop()) and not unread:
        return [match[1] if match else "" for match in matches], standard(unit)
    return None
