"""Finds the parts of a table: spots that are stacked, or channels that share a column."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.tables.layout.name_hints import names_bookkeeping, names_channels
from jplse_core.readers.tables.table import LABELS, NUMBERS, Column, Table
from jplse_core.readers.wording import shortened

LEADING = 8  # columns in which labels are looked for
_MOST_PARTS, _MOST_CHANNELS = 5000, 200
_SHORTEST = 3  # points in a typical part
_LEAP = 3  # usual steps of x, beyond which it does not run on
_EXCERPT = 20_000  # rows


@dataclass(frozen=True, eq=False)
class Part:
    """Some of a table's rows, by their places in its columns.

    A part with a `company` is a channel, measured alongside the others of that company.
    Any other is a spot, which comes before or after the others.
    """

    label: str
    places: Integers
    company: str | None = None


def find_parts(x: Column | None, table: Table) -> list[Part]:
    """The parts, which are all spots or all channels; none if the table is one series."""
    columns = [column for column in table.columns if column is not x]
    if x is None:
        edges = pairwise(np.cumsum((0, *table.lengths)).tolist())
        stated = [Part(f"part {i}", np.arange(*span), f"{i}") for i, span in enumerate(edges, 1)]
        return stated or _labelled_spots(columns)
    return (
        _named_channels(x.values, columns[:LEADING])
        or _restarting_spots(x.values, columns)
        or _labelled_spots(columns)
        or _interleaved_channels(x.values, columns)
    )


def places_by_label(columns: list[Column]) -> dict[tuple[str, ...], Integers]:
    """The rows that have each combination of labels, in the order in which they first come."""
    places: dict[tuple[object, ...], list[int]] = {}
    cells = (column.texts or column.values.tolist() for column in columns)
    for place, key in enumerate(zip(*cells, strict=True)):
        places.setdefault(key, []).append(place)
    return {tuple(map(_label, columns, key)): np.array(at) for key, at in places.items()}


def _label(column: Column, cell: object) -> str:
    return cell if isinstance(cell, str) else f"{column.name} {cell:.10g}"


def _labels_first(columns: list[Column]) -> list[Column]:
    """The columns that hold any text, those of labels before those of numbers."""
    worded = [column for column in columns if column.texts and column.kind in (LABELS, NUMBERS)]
    return sorted(worded, key=lambda column: column.kind != LABELS)


def _is_key(column: Column) -> bool:
    """Whether a column has a few values that each come often, and no gaps."""
    if column.kind == LABELS:
        distinct, has_gaps = len(set(column.texts or ())), "" in (column.texts or ())
    elif column.kind == NUMBERS and len(np.unique(column.values[:_EXCERPT])) <= _MOST_CHANNELS:
        distinct, has_gaps = len(np.unique(column.values)), bool(np.isnan(column.values).any())
    else:
        return False
    return 1 < distinct <= min(_MOST_CHANNELS, len(column.values) / _SHORTEST) and not has_gaps


def _channels(x: Floats, keys: list[Column], spot: Column | None = None) -> list[Part]:
    """A channel for each combination of labels, if x then runs one way in each."""
    groups = places_by_label(keys)
    if len(groups) > min(_MOST_PARTS, len(x) / _SHORTEST):
        return []
    for places in groups.values():
        steps = np.diff(x[places])
        if not ((steps > 0).all() or (steps < 0).all()):
            return []
    return [
        Part(shortened(" ".join(key), 80), places, key[keys.index(spot)] if spot else "")
        for key, places in groups.items()
    ]


def _named_channels(x: Floats, columns: list[Column]) -> list[Part]:
    """Where a column says what each row measured, perhaps in several spots that another names."""
    for key in filter(_is_key, filter(names_channels, columns)):
        takes_turns = _period(key) > 1
        if not takes_turns and ((x[1:] >= x[:-1]).all() and (x[1:] > x[:-1]).mean() > 0.7):
            continue  # One thing is measured after another, as in a scan over masses.
        spots = (c for c in columns if c is not key and _is_key(c))
        for spot in (None, *spots):
            parts = _channels(x, [c for c in columns if c in (key, spot)], spot)
            sizes = [len(part.places) for part in parts]
            if parts and (key.kind == LABELS or 2 * np.median(sizes) > max(sizes)):
                return parts
    return []


def _interleaved_channels(x: Floats, columns: list[Column]) -> list[Part]:
    """Where rows share their x, or labels take turns and the values zigzag with them."""
    shares_x = np.mean(x[1:] == x[:-1]) > 0.3
    for key in dict.fromkeys([*_labels_first(columns)[:LEADING], *columns[:LEADING]]):
        period = _period(key)
        if shares_x:
            is_channel = key.kind == LABELS or (period > 1 and (x[period:] > x[:-period]).all())
        else:
            is_channel = (
                period > 1 and not names_bookkeeping(key) and _zigzags(columns, key, period)
            )
        if is_channel and _is_key(key) and (parts := _channels(x, [key])):
            return parts
    return []


def _period(column: Column) -> int:
    """After how many rows a column runs through the same values again; 0 if it does not."""
    cells = np.array(column.texts[:_EXCERPT], object) if column.texts else column.values[:_EXCERPT]
    again = np.flatnonzero(cells[1 : _MOST_CHANNELS + 1] == cells[0])
    if not len(again) or len(set(cells[: (period := int(again[0]) + 1)])) < period:
        return 0
    return period if np.mean(cells[period:] == cells[:-period]) > 0.9 else 0


def _zigzags(columns: list[Column], key: Column, period: int) -> bool:
    """Whether the next column of numbers is far steadier from turn to turn than from row to row."""
    after = (c for c in columns if c.kind == NUMBERS and c.position > key.position)
    if (column := next(after, None)) is None or period in (7, 12, 24):  # which are the calendar's
        return False
    y = column.values[:_EXCERPT]
    turns, rows = (np.nansum(np.abs(y[lag:] - y[:-lag])) for lag in (period, 1))
    return bool(0 < turns < 0.2 * rows)


def _restarting_spots(x: Floats, columns: list[Column]) -> list[Part]:
    candidates = _labels_first(columns) + [c for c in columns if c.position <= LEADING]
    starts = _starts(x, candidates)
    return _stacked(np.r_[0, starts, len(x)], candidates) if len(starts) else []


def _labelled_spots(columns: list[Column]) -> list[Part]:
    """Where each label stands for one run of rows."""
    for column in _labels_first(columns)[:LEADING]:
        names, size = set(column.texts or ()), len(column.values)
        if column.kind == LABELS and 1 < len(names) <= size / _SHORTEST and "" not in names:
            borders = _borders(column)
            if len(names) == len(borders) + 1 and _are_long(borders, size):
                return _stacked(np.r_[0, borders, size], [column])
    return []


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
    for borders in map(_borders, labels[: 2 * LEADING]):
        starts = np.union1d(borders, restarts)
        if (
            len(borders)
            and _are_long(starts, len(x))
            and breaks[borders - 1].mean() > 0.6
            and np.isin(falls, starts).mean() > 0.7
        ):
            return starts
    return restarts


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
            values = {_label(column, numbers[0])} if same else set()
        if len(values) != 1:
            return None
        labels.append(values.pop())
    return labels if len(set(labels)) > 1 else None
