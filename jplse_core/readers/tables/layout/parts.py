"""Finds the spots, runs or series that are stacked or interleaved in one table."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.tables.table import LABELS, NUMBERS, Column
from jplse_core.readers.wording import shortened

_MOST_PARTS = 5000
_SHORTEST = 3  # points in a typical part
_LEADING = 8  # columns in which labels are looked for
_LEAP = 3  # usual steps of x, beyond which it does not run on


@dataclass(frozen=True, eq=False)
class Part:
    """Some of a table's rows, by their places in its columns."""

    label: str
    places: Integers


def find_parts(x: Column | None, columns: list[Column]) -> tuple[list[Part], bool]:
    """The parts, none if the table is one series, and whether they are interleaved."""
    labels = [column for column in columns if column.texts and column.kind in (LABELS, NUMBERS)]
    labels.sort(key=lambda column: column.kind != LABELS)
    size = len(columns[0].values)
    if x is not None:
        candidates = labels + [column for column in columns[:_LEADING] if column is not x]
        if len(starts := _starts(x.values, candidates)):
            return _stacked(np.r_[0, starts, size], candidates), False
    for column in labels[:_LEADING]:
        if column.kind != LABELS:
            continue
        borders = _borders(column)
        names = list(dict.fromkeys(column.texts or ()))
        if not 1 < len(names) <= min(_MOST_PARTS, size / _SHORTEST) or "" in names:
            continue
        if len(names) == len(borders) + 1 and _are_long(borders, size):
            return _stacked(np.r_[0, borders, size], [column]), False
        if x is not None and len(names) <= 200 and np.mean(np.diff(x.values) == 0) > 0.3:
            texts = np.array(column.texts, object)
            parts = [Part(shortened(name, 80), np.flatnonzero(texts == name)) for name in names]
            if all(np.diff(x.values[part.places]).all() for part in parts):
                return parts, True
    parts = _interleaved_by_number(x, columns) if x else []
    return parts, bool(parts)


def _borders(column: Column) -> Integers:
    """The places at which a column's text or value changes."""
    cells = np.array(column.texts, object) if column.texts else column.values
    return np.flatnonzero(cells[1:] != cells[:-1]) + 1


def _are_long(borders: Integers, size: int) -> bool:
    """Whether most rows lie in parts of some length. The other parts may be of a single row."""
    lengths = np.diff(np.r_[0, borders, size])
    return len(lengths) <= _MOST_PARTS and lengths[lengths >= _SHORTEST].sum() > 0.6 * size


def _starts(x: Floats, labels: list[Column]) -> Integers:
    """Where x restarts, and where a label changes if x mostly breaks off there too.

    x alone does not show a part of one row, nor one that starts beyond the end of the last.
    """
    restarts = _restarts(x)
    steps = np.diff(x)
    if (steps < 0).sum() > (steps > 0).sum():
        steps = -steps
    falls = np.flatnonzero(steps < 0) + 1
    if not len(falls):
        return restarts
    breaks = (steps < 0) | (steps > _LEAP * np.median(steps[steps > 0]))
    for borders in map(_borders, labels[: 2 * _LEADING]):
        starts = np.union1d(borders, restarts)
        if (
            len(borders)
            and _are_long(starts, len(x))
            and breaks[borders - 1].mean() > 0.6
            and np.isin(falls, starts).mean() > 0.7
        ):
            return starts
    return restarts


def _interleaved_by_number(x: Column, columns: list[Column]) -> list[Part]:
    """Where each x comes as often, and a column runs through the same numbers each time."""
    period = int(np.argmax(x.values[: _MOST_PARTS + 1] != x.values[0]))
    size = len(x.values)
    if not 1 < period <= size / _SHORTEST or not (x.values[period:] > x.values[:-period]).all():
        return []
    for column in columns[:_LEADING]:
        cycle = column.values[:period]
        if len(set(cycle)) == period and (column.values[period:] == column.values[:-period]).all():
            names = (f"{column.name} {value:.10g}" for value in cycle)
            return [Part(name, np.arange(i, size, period)) for i, name in enumerate(names)]
    return []


def _restarts(x: Floats) -> Integers:
    """Where x falls back over most of the way that it had come."""
    none = np.empty(0, np.int64)
    if (x[1:] >= x[:-1]).all():
        return none
    places = np.flatnonzero(~np.isnan(x))
    steps = np.diff(x[places])
    rising = x[places] * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1)
    falls = np.flatnonzero(np.diff(rising) < 0) + 1
    if not 0 < len(falls) <= min(_MOST_PARTS, len(places) / _SHORTEST):
        return none
    before, after = np.r_[0, falls[:-1]], np.r_[falls[1:], len(rising)] - 1
    spans = np.minimum(rising[falls - 1] - rising[before], rising[after] - rising[falls])
    real = (rising[falls - 1] - rising[falls] >= spans / 2) & (falls - before > 1)
    # One wrong value falls back too, but the next is again where x had been.
    resumes = rising[np.minimum(falls + 1, len(rising) - 1)] > rising[falls - 1]
    spiked = rising[falls] >= rising[np.maximum(falls - 2, 0)]
    real &= ~resumes & ~spiked & (after > falls)
    return places[falls[real]] if real.mean() > 0.7 else none


def _stacked(edges: Integers, candidates: list[Column]) -> list[Part]:
    """Labels each span by as many columns as it takes to tell most of them apart."""
    spans = list(pairwise(edges.tolist()))
    labels = [""] * len(spans)
    for column in dict.fromkeys(candidates):
        words = _labels(column, spans) if len(set(labels)) <= max(1, len(spans) / 2) else None
        if words:
            labels = [f"{label} {word}".strip() for label, word in zip(labels, words, strict=True)]
    return [
        Part(shortened(label, 80) or f"part {number}", np.arange(*span))
        for number, (label, span) in enumerate(zip(labels, spans, strict=True), 1)
    ]


def _labels(column: Column, spans: list[tuple[int, int]]) -> list[str] | None:
    """The column's one value in each span, if it has but one and they are not all the same."""
    labels = []
    for start, stop in spans:
        if column.texts:
            values = set(column.texts[start:stop]) - {""}
        else:
            numbers = column.values[start:stop]
            same = (numbers == numbers[0]).all()
            values = {f"{column.name} {numbers[0]:.10g}"} if same else set()
        if len(values) != 1:
            return None
        labels.append(values.pop())
    return labels if len(set(labels)) > 1 else None
