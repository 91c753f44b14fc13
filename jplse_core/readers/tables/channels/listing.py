"""Lists the signals that a file's tables hold, the best default first."""

from collections import Counter
from dataclasses import replace

import numpy as np

from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.channels.ranking import dullness
from jplse_core.readers.tables.channels.series import down_columns
from jplse_core.readers.tables.layout.axes import Group, group_columns
from jplse_core.readers.tables.layout.long_form import by_quantity
from jplse_core.readers.tables.layout.time_columns import with_whole_times
from jplse_core.readers.tables.layout.transposed import (
    by_repeated_name,
    likely_directions,
    month_by_month,
    turned,
    unwrapped,
)
from jplse_core.readers.tables.table import LABELS, NUMBERS, Column, Table
from jplse_core.readers.wording import counted

_MOST_SETTINGS = 100

NO_TABLE = "No table of numbers was found. Save the data as columns of numbers, in CSV or xlsx."


def offer(tables: list[Table], options: ReadOptions) -> Signals:
    """Long tables of data come first, and those of like length stay in the file's order."""
    longest = max(map(_length, tables), default=0)
    major = [table for table in tables if _length(table) >= longest / 4]
    minor = sorted((t for t in tables if _length(t) < longest / 4), key=_length, reverse=True)
    titles = Counter(table.title for table in tables)
    numbers = {table: number for number, table in enumerate(tables, 1)}
    lists = []
    for table in _data_first(major + minor):
        title = table.title if titles[table.title] == 1 else f"{table.title} table {numbers[table]}"
        title = title.strip() or f"table {numbers[table]}"
        prefix = "" if [table] == major else f"{title}: "
        has_x = (options.x_column or 0) <= len(table.columns) or table is major[0]
        entries = _entries(table, options if has_x else replace(options, x_column=None))
        lists.append([entry.prefixed(prefix) for entry in entries])
    entries = [entry for entries in lists for entry in entries]
    if not entries or entries[0].account is None:
        raise ReadError(NO_TABLE)
    account = entries[0].account
    warnings = (warning for table in major for warning in table.account.warnings)
    facts = [counted(len(tables), "table")] if len(tables) > 1 else []
    return Signals(entries, account.adding(*facts, warnings=warnings).abridged())


def _data_first(ranked: list[Table]) -> list[Table]:
    """Moves lists of settings behind the first table that has an x running down it."""

    def has_x(table: Table) -> bool:
        groups = group_columns(table.columns, None) if len(table.rows) > 1 else []
        return bool(groups and groups[0].x) and not _is_settings(table)

    if len(ranked) < 2 or not _is_settings(ranked[0]):
        return ranked
    data = next(filter(has_x, ranked), None)
    if data is None:
        return ranked
    return sorted(ranked, key=lambda table: _is_settings(table) and not _outweighs(table, data))


def _is_settings(table: Table) -> bool:
    """A word of its own for each row, and then one or two values, or a long row of them."""
    names, numeric = table.columns[0].texts, sum(c.kind == NUMBERS for c in table.columns)
    is_keyed = table.columns[0].kind == LABELS and len(set(names or ())) > 0.8 * len(table.rows)
    return is_keyed and (numeric <= 2 or numeric > len(table.rows))


def _outweighs(table: Table, other: Table) -> bool:
    """Whether a table is too long and too varied for settings, beside another."""
    values = [column.values for column in table.columns if column.kind == NUMBERS]
    return len(np.unique(values)) > max(_MOST_SETTINGS, _length(other))


def _length(table: Table) -> int:
    numeric = sum(column.kind == NUMBERS for column in table.columns)
    return max(len(table.rows), numeric if numeric >= 30 else 0) if numeric else 0


def _entries(table: Table, options: ReadOptions) -> list[Entry]:
    """The traces down the columns, along the rows, or both if either could be meant."""
    if not any(column.kind == NUMBERS for column in table.columns):
        return []
    if table.is_turned:
        return down_columns(table, group_columns(table.columns, options.x_column))
    if options.traces == "rows":
        return _along_rows(table, options.x_column)
    columns = with_whole_times(table.columns)
    if options.x_column and all(column.position != options.x_column for column in columns):
        columns = table.columns
    groups = group_columns(columns, options.x_column)
    down = down_columns(replace(table, columns=columns), groups)
    if options.traces or options.x_column is not None:
        return down
    if quantities := by_quantity(table):
        return _long_form(quantities) + [_doubted(entry) for entry in down]
    x = groups[0].x if groups else None
    if series := month_by_month(table) or unwrapped(table, has_x=x is not None):
        return down_columns(series, group_columns(series.columns, None)) + down
    if rows := by_repeated_name(table):
        return [entry for row in rows for entry in _titled(row)] + down
    orders = likely_directions(table, x)
    return [e for way in orders for e in (_along_rows(table, None) if way == "rows" else down)]


def _long_form(quantities: dict[Column, list[Table]]) -> list[Entry]:
    """The channels of each column, which stands for one sample, the liveliest first."""
    entries = []
    for column, tables in quantities.items():
        prefix = f"{column.name}: " if len(quantities) > 1 else ""
        for order, table in sorted(enumerate(tables), key=lambda t: dullness(t[1].columns[1])):
            x, y = table.columns
            entry = down_columns(table, [Group(x, [y])])[0].prefixed(prefix)
            entries.append(replace(entry, company=column, place=(order,)))
    return entries


def _doubted(entry: Entry) -> Entry:
    if entry.account is None:
        return entry
    warning = "This column holds several quantities, times among them. The first signals part them."
    return replace(entry, account=entry.account.adding(warnings=[warning]))


def _titled(table: Table) -> list[Entry]:
    entries = down_columns(table, group_columns(table.columns, None))
    return [entry.prefixed(f"{table.title}: ") for entry in entries]


def _along_rows(table: Table, x_column: int | None) -> list[Entry]:
    table, has_x = turned(table)
    groups = group_columns(table.columns, 1 if has_x and x_column is None else x_column)
    return down_columns(table, groups)
