"""Lists the signals that a file's tables hold, the best default first."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.across import likely_directions, month_by_month, turned, unwrapped
from jplse_core.readers.tables.axes import Group, group_columns
from jplse_core.readers.tables.calendar import with_whole_times
from jplse_core.readers.tables.headings import unit_of
from jplse_core.readers.tables.placing import Placement, end_to_end, place
from jplse_core.readers.tables.ranking import dullness
from jplse_core.readers.tables.spots import Part, find_parts
from jplse_core.readers.tables.table import CLOCK, DATES, NUMBERS, Column, Table
from jplse_core.readers.units import split_unit
from jplse_core.readers.wording import counted
from jplse_core.signal import DATE, Floats, Integers, Signal

NO_TABLE = "No table of numbers was found. Save the data as columns of numbers, in CSV or xlsx."

_SENTINELS = (-9999.0, -999.0, -999.9, -999.99, -999.25, -99.99, -99.9, -9999.9, 9.9e37)
_MOST_SIGNALS = 200_000  # from the spots of one table


def offer(tables: list[Table], options: ReadOptions) -> Signals:
    """Long tables come first, and those of like length stay in the file's order."""
    longest = max(map(_length, tables), default=0)
    major = [table for table in tables if _length(table) >= longest / 4]
    minor = sorted((t for t in tables if _length(t) < longest / 4), key=_length, reverse=True)
    titles = Counter(table.title for table in tables)
    numbers = {table: number for number, table in enumerate(tables, 1)}
    lists = []
    for table in major + minor:
        title = table.title if titles[table.title] == 1 else f"{table.title} table {numbers[table]}"
        title = title.strip() or f"table {numbers[table]}"
        prefix = "" if [table] == major else f"{title}: "
        has_x = (options.x_column or 0) <= len(table.columns) or table is major[0]
        entries = _entries(table, options if has_x else replace(options, x_column=None))
        lists.append([replace(entry, name=prefix + entry.name) for entry in entries])
    entries = [entry for entries in lists for entry in entries]
    if not entries or entries[0].account is None:
        raise ReadError(NO_TABLE)
    account = entries[0].account
    warnings = (warning for table in major for warning in table.account.warnings)
    facts = (*account.facts, counted(len(tables), "table")) if len(tables) > 1 else account.facts
    every = tuple(dict.fromkeys((*account.warnings, *warnings)))[:10]
    return Signals(entries, replace(account, facts=facts, warnings=every))


def _length(table: Table) -> int:
    numeric = sum(column.kind == NUMBERS for column in table.columns)
    return max(len(table.rows), numeric if numeric >= 30 else 0) if numeric else 0


def _entries(table: Table, options: ReadOptions) -> list[Entry]:
    """The traces down the columns, along the rows, or both if either could be meant."""
    if not any(column.kind == NUMBERS for column in table.columns):
        return []
    if options.traces == "rows":
        return _along_rows(table, options.x_column)
    columns = with_whole_times(table.columns)
    if options.x_column and all(column.position != options.x_column for column in columns):
        columns = table.columns
    groups = group_columns(columns, options.x_column)
    down = _down_columns(replace(table, columns=columns), groups, "columns")
    if options.traces or options.x_column is not None:
        return down
    x = groups[0].x if groups else None
    if series := month_by_month(table) or (None if x else unwrapped(table)):
        return _down_columns(series, group_columns(series.columns, None), "columns") + down
    orders = likely_directions(table, x)
    return [e for way in orders for e in (_along_rows(table, None) if way == "rows" else down)]


def _along_rows(table: Table, x_column: int | None) -> list[Entry]:
    table, has_x = turned(table)
    groups = group_columns(table.columns, 1 if has_x and x_column is None else x_column)
    return _down_columns(table, groups, "rows")


@dataclass(frozen=True, eq=False)
class _Series:
    """Rows of a table with their x: the whole of it, or one of its parts."""

    table: Table
    x: Column | None
    places: Integers
    label: str = ""
    parts: tuple[Part, ...] = ()

    def signal(self, channel: Column) -> Signal:
        placement = self._placement()
        y = channel.values[placement.places]
        return Signal(
            channel.name,
            placement.x,
            y,
            *_axis_title(self.x),
            y_unit=unit_of(channel),
            rows=self.table.rows[placement.places],
            spots=placement.spots,
            notes=(*placement.notes, *channel.notes, *_sentinel_notes(y)),
        )

    def _placement(self) -> Placement:
        x = self.x.values if self.x else np.arange(1.0, len(self.table.rows) + 1)
        if not self.parts:
            return place(x, self.places, self.table.rows)
        return end_to_end(
            list(self.parts), [place(x, p.places, self.table.rows) for p in self.parts]
        )


def _axis_title(x: Column | None) -> tuple[str, str]:
    if x is None:
        return "sample", ""
    if x.kind in (DATES, CLOCK):
        name = split_unit(x.heading)[0] or ("date" if x.kind == DATES else "time")
        return name, DATE if x.kind == DATES else "s"
    unit = unit_of(x)
    return split_unit(x.heading)[0] or "x", "" if unit == DATE else unit


def _sentinel_notes(y: Floats) -> Iterator[str]:
    extremes = (np.fmin.reduce(y), np.fmax.reduce(y))
    for value in set(extremes) & set(_SENTINELS):
        yield (
            f"{value:g} stands in {counted(int((y == value).sum()), 'cell')} and is fitted as a "
            "value. If it means missing, empty those cells."
        )


def _down_columns(table: Table, groups: list[Group], traces: str) -> list[Entry]:
    ranked: list[tuple[tuple[int, ...], Entry]] = []
    for group in groups:
        account = _account(table, group, traces)
        ranks = [dullness(c) if traces == "columns" else 0 for c in group.channels]
        for order, series in enumerate(_series(table, group)):
            for rank, channel in zip(ranks, group.channels, strict=True):
                name = f"{series.label}: {channel.name}" if series.label else channel.name
                entry = Entry(
                    name, len(series.places), partial(series.signal, channel), series, account
                )
                ranked.append(((order, rank), entry))
    return [entry for _, entry in sorted(ranked, key=lambda pair: pair[0])]


def _series(table: Table, group: Group) -> list[_Series]:
    used = np.ones(len(table.rows), bool)
    if group.x:
        used = ~np.isnan(group.x.values)
        for channel in () if used.all() else group.channels:
            used |= ~np.isnan(channel.values)
    whole = _Series(table, group.x, np.flatnonzero(used))
    found, interleaved = find_parts(group.x, table.columns)
    parts = [replace(p, places=p.places[used[p.places]]) for p in found if used[p.places].any()]
    each = [_Series(table, group.x, part.places, part.label) for part in parts]
    if len(each) * len(group.channels) > _MOST_SIGNALS:
        each = []
    if interleaved:
        return [*each, whole]
    if parts and group.x and group.x.kind == DATES and (np.diff(group.x.values) < 0).any():
        # Laid end to end, the series would get dates that they never had.
        return [*each, replace(whole, x=None, parts=tuple(parts))]
    return [replace(whole, parts=tuple(parts)), *each]


def _account(table: Table, group: Group, traces: str) -> Account:
    account, x = table.account, group.x
    where = (
        f"x from {x.name!r}"
        if x and x.heading
        else f"x from {x.name}"
        if x
        else "x is the sample number"
    )
    damaged = [c for c in group.channels if c.notes and np.isnan(c.values).mean() < 0.5]
    return replace(
        account,
        facts=(*account.facts, where),
        warnings=(*account.warnings, *(f"{c.name}: {c.notes[0]}" for c in damaged[:3])),
        used=replace(account.used, x_column=x.position if x else 0, traces=traces),
    )
