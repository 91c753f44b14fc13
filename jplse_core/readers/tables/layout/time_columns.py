"""Puts together the times that a table spreads over several columns, or writes as numbers."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.tables.cells.dates import DAY, MONTHS, month_starts
from jplse_core.readers.tables.layout.name_hints import names_time, unit_of
from jplse_core.readers.tables.table import CLOCK, DATES, NUMBERS, Column
from jplse_core.readers.units import SECONDS, is_unit

_PARTS = (
    "year|yr|yy|yyyy|jahr",
    "month|mon?|mm|mn|monat",
    "day|dy|dd|da|tag",
    "hour|hr|hh",
    "minute|min|mm|mn",
    "second|sec|ss",
)
_MONTH_NUMBERS = MONTHS | {f"q{n:0{w}}": 3 * n - 2 for n in (1, 2, 3, 4) for w in (1, 2)}
_SERIAL_1970 = 25_569
_RANGES = ((1000, 2500), (1, 12), (1, 31), (0, 24), (0, 59), (0, 60))


def with_whole_times(columns: list[Column]) -> list[Column]:
    """The columns, with the first part of each date replaced by the whole."""
    columns = [_from_digits(column) for column in columns]
    for i, (year, column) in enumerate(pairwise(columns[:20]), 1):
        if re.fullmatch(_PARTS[0], year.heading, re.IGNORECASE):
            columns[i] = _as_month(column)
    for i, column in enumerate(columns[:20]):
        parts = _calendar_parts(columns[i : i + len(_PARTS)])
        if len(parts) > 1:
            heading = ", ".join(part.name for part in parts) if column.heading else "date"
            whole = replace(
                column, kind=DATES, values=to_seconds(*(p.values for p in parts)), heading=heading
            )
            columns[i : i + len(parts)] = [whole]
            break
    for i, column in enumerate(columns):
        days = next((c for c in columns[max(0, i - 1) : i + 2] if c.kind == DATES), None)
        if column.kind == CLOCK and days and not np.nansum(days.values % DAY):
            heading = f"{days.heading} {column.heading}".strip()
            columns[i] = replace(
                column, kind=DATES, values=days.values + column.values, heading=heading
            )
        elif column.kind == CLOCK:
            columns[i] = replace(column, values=_past_midnight(column.values))
    return columns


def to_seconds(year: Floats, month: Floats, *finer: Floats) -> Floats:
    """Seconds since 1970, from the year and month and perhaps the day, hour, minute and second."""
    seconds = month_starts(year, month) - (DAY if finer else 0)
    for part, length in zip(finer, (DAY, 3600, 60, 1), strict=False):
        seconds = seconds + part * length
    return seconds


def _within(values: Floats, low: int, high: int) -> bool:
    if not low <= values[len(values) // 2] <= high:
        return False
    known = values[~np.isnan(values)]
    return bool(low <= known.min() and known.max() <= high and not (known % 1).any())


def _calendar_parts(columns: list[Column]) -> list[Column]:
    """Year, month, day and so on: by name, or without names if they give dates in order."""
    parts: list[Column] = []
    for column, names, bounds in zip(columns, _PARTS, _RANGES, strict=False):
        named = re.fullmatch(names, column.heading, re.IGNORECASE)
        unnamed = not column.heading and len(parts) < 3 and column is not columns[-1]
        if column.kind != NUMBERS or not (named or unnamed) or not _within(column.values, *bounds):
            break
        if (
            unnamed
            and len(parts) > 1
            and (np.diff(to_seconds(*(p.values for p in parts))) > 0).all()
        ):
            break
        parts.append(column)
    if len(parts) > 1 and not parts[0].heading:
        steps = np.diff(to_seconds(*(part.values for part in parts)))
        if len(steps) < 12 or (steps < 0).any() or np.median(steps) > 100 * DAY:
            return []
    return parts


def _as_month(column: Column) -> Column:
    """Months or quarters, by name or number, as the numbers of months."""
    if column.texts:
        months = np.array([_MONTH_NUMBERS.get(text.lower(), np.nan) for text in column.texts])
    elif re.fullmatch("(?i)quarter|qtr", column.heading) and _within(column.values, 1, 4):
        months = 3 * column.values - 2
    else:
        return column
    return column if np.isnan(months).any() else Column(column.position, NUMBERS, months, "month")


def _from_digits(column: Column) -> Column:
    """Reads a column of numbers as dates if its name and its values both say so."""
    if column.kind != NUMBERS or not (column.position == 1 or names_time(column)):
        return column
    values, heading = column.values, column.heading
    middle = values[len(values) // 2]
    unit = unit_of(column)
    for per_second in (1, 1000):  # as Unix counts
        fits_unit = SECONDS.get(unit) == 1 / per_second or not is_unit(unit)
        if fits_unit and names_time(column) and 1e9 < values[0] / per_second < 2.2e9:
            return replace(column, kind=DATES, values=values / per_second)
    if unit in SECONDS:
        return column
    if re.match("(?i)date|datum", heading) and 25_000 < middle < 55_000:  # as spreadsheets count
        return replace(column, kind=DATES, values=np.round((values - _SERIAL_1970) * DAY, 3))
    if _within(values, 1700_01_01, 2200_12_31):
        parts = [values // 10_000, values // 100 % 100, values % 100]
    elif re.search("(?i)date|yyyy|month", heading) and _within(values, 1700_01, 2200_12):
        parts = [values // 100, values % 100]
    else:
        return column
    if all(_within(part, *bounds) for part, bounds in zip(parts, _RANGES, strict=False)):
        return replace(column, kind=DATES, values=to_seconds(*parts))
    return column


def _past_midnight(seconds: Floats) -> Floats:
    """A clock that falls from the evening to the morning has gone on to the next day."""
    known = np.flatnonzero(~np.isnan(seconds))
    steps = np.diff(seconds[known])
    if not len(steps) or seconds[known].max() > DAY or np.median(steps) < 0:
        return seconds
    unwrapped = seconds.copy()
    unwrapped[known[1:]] += DAY * np.cumsum(steps < -DAY / 2)
    return unwrapped
