"""Turns a table whose traces run along its rows into one whose traces run down columns."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.account import Account
from jplse_core.readers.errors import LimitError
from jplse_core.readers.tables.cells.dates import MONTHS, read_stamps
from jplse_core.readers.tables.cells.kinds import NUMBER, STAMP, kind_of, rough_values
from jplse_core.readers.tables.grid.false_rows import in_order
from jplse_core.readers.tables.layout.name_hints import names_axis
from jplse_core.readers.tables.layout.time_columns import to_seconds
from jplse_core.readers.tables.table import CLOCK, DATES, LABELS, NUMBERS, Column, Table
from jplse_core.readers.units import is_unit
from jplse_core.readers.wording import counted, shortened

_FEWEST_POSITIONS = 5
_MANY_COLUMNS, _MANY_NAMES = 16, 200
_MOST_TRACES = 20_000
_AFFIXED = re.compile(r"(\D*?)(-?\d+(?:[.,]\d+)?)(\D*)")


def header_axis(table: Table) -> tuple[Column, list[Column]] | None:
    """An x made of headings such as 400, 401 or mz_90, mz_91, and the columns under it."""
    kinds: dict[object, list[tuple[Column, str]]] = {}
    for column in table.columns:
        kind = kind_of(column.heading)
        if kind in (NUMBER, STAMP):
            kinds.setdefault(kind, []).append((column, column.heading))
        elif match := _AFFIXED.fullmatch(column.heading):
            kinds.setdefault((match[1], match[3]), []).append((column, match[2]))
    key, members = max(kinds.items(), key=lambda item: len(item[1]), default=(None, []))
    if len(members) < max(_FEWEST_POSITIONS, len(table.columns) / 2):
        return None
    texts = [text for _, text in members]
    x = Column(0, NUMBERS, np.array(rough_values(list(texts))), "x")
    if key == STAMP:
        stamps = read_stamps(texts)
        x.kind, x.heading = (DATES, "date") if stamps.dated else (CLOCK, "time")
        x.utc_offset = stamps.utc_offset
    elif isinstance(key, tuple):
        x.heading = key[0].strip(" _.") or "x"
        x.unit = key[1].strip() if is_unit(key[1].strip()) else ""
    corner = table.columns[0]
    if key == NUMBER and corner.kind == LABELS and names_axis(corner):
        x.heading = corner.heading
    if not in_order(x.values[1:]):
        return None
    start = 0 if in_order(x.values) else 1
    known = {column: value for (column, _), value in zip(members, x.values, strict=True)}
    # A heading such as "2001 revised" has no position of its own, but its values belong.
    span = table.columns[members[start][0].position - 1 : members[-1][0].position]
    body = [column for column in span if column in known or column.kind == NUMBERS]
    if len(body) > 1.1 * len(members):
        body = [column for column, _ in members[start:]]
    return replace(x, values=np.array([known.get(column, np.nan) for column in body])), body


def likely_directions(table: Table, x: Column | None) -> list[str]:
    """Whether traces run down "columns" or along "rows", the likelier first; `x` runs down."""
    numeric = [column for column in table.columns if column.kind == NUMBERS]
    height, width, axis = len(table.rows), len(numeric), header_axis(table)
    is_wide = width > max(2 * height, 3 if height < 3 else 9)
    unnamed = sum(not column.heading for column in numeric) > width / 2
    if height > _MOST_TRACES:
        return ["columns"]
    if not (axis or (unnamed and is_wide)):
        if width < (_MANY_COLUMNS if unnamed else max(_MANY_NAMES, 2 * height)):
            return ["columns"]
        is_across = height < 3 or (unnamed and not x and _is_smoother_across(numeric))
        return ["rows", "columns"] if is_across else ["columns", "rows"]
    if height < 3:
        return ["rows"]
    is_long = height > 4 and (height > _MANY_COLUMNS or width < 10 * height)
    has_x = x and is_long and not (axis and x in axis[1]) and _is_more_than_a_count(x)
    counts_channels = axis and axis[0].values[0] in (0, 1) and axis[0].values[-1] <= width
    if not has_x and (is_wide or (width >= _MANY_COLUMNS and not counts_channels)):
        return ["rows", "columns"]
    return ["columns", "rows"] if width >= _MANY_COLUMNS else ["columns"]


def _is_smoother_across(columns: list[Column]) -> bool:
    """A trace changes less from one point to the next than one trace differs from another."""
    values = np.array([column.values[:200] for column in columns[:200]])
    with np.errstate(all="ignore"):
        across, down = (np.nansum(np.abs(np.diff(values, axis=axis))) for axis in (0, 1))
    return bool(across < 0.8 * down)


def _is_more_than_a_count(x: Column) -> bool:
    return x.kind != NUMBERS or names_axis(x) or bool((x.values % 1).any())


def turned(table: Table) -> tuple[Table, bool]:
    """The table with a column for each row, and whether the first of them is the header's x."""
    axis = header_axis(table)
    numeric = [column for column in table.columns if column.kind == NUMBERS]
    codes = 0 if axis else _leading_codes(numeric)
    body = axis[1] if axis else numeric[codes:]
    assumed = f"Taken as labels, not data: {counted(codes, 'number')} at the start of each row."
    if len(table.rows) > _MOST_TRACES:
        raise LimitError(f"More than {_MOST_TRACES:,} rows are too many to read as traces.")
    values = np.array([column.values for column in body]).T
    columns = [replace(axis[0], position=1)] if axis else []
    for i, heading in enumerate(_row_names(table, body[0].position)):
        columns.append(Column(len(columns) + 1, NUMBERS, values[i], heading))
    account = replace(
        table.account.adding("traces along rows", warnings=[assumed] if codes else []),
        columns=tuple(column.name for column in columns[:200]),
    )
    positions = np.array([column.position for column in body], np.int64)
    return Table(columns, positions, account, table.title, is_turned=True), axis is not None


def _row_names(table: Table, first: int) -> Iterator[str]:
    """A name for each row, from the cells before the column at position `first`."""
    leading = table.columns[: first - 1]
    labelling = [c for c in leading if len(set(c.texts or ())) > 1][:2] or leading[:1]
    for i, row in enumerate(table.rows.tolist()):
        words = [
            column.texts[i]
            if column.texts
            else f"{column.heading or f'row {row}, label'} {column.values[i]:g}"
            for column in labelling
        ]
        yield shortened(" ".join(words), 80) or f"row {row}"


def _leading_codes(columns: list[Column]) -> int:
    """How many columns of whole numbers, such as classes, stand before traces of fractions."""
    whole = [np.mean(column.values % 1 == 0) for column in columns[:200]]
    count = next((i for i, share in enumerate(whole) if share < 1), 0)
    varies = any(np.ptp(column.values) for column in columns[:count])
    return count if count <= 4 and varies and np.mean(whole[count:]) < 0.2 else 0


def by_repeated_name(table: Table) -> list[Table]:
    """A table for each row, if the same few names repeat along the rows, once for each sample."""
    numeric = [column for column in table.columns if column.kind == NUMBERS]
    uses = Counter(column.heading for column in numeric)
    size = max(uses.values())
    names = [name for name, count in uses.items() if name and count == size]
    if size < max(len(table.rows), _FEWEST_POSITIONS) or size * len(names) < 0.9 * len(numeric):
        return []
    groups = {name: [c for c in numeric if c.heading == name] for name in names}
    values = {name: np.array([c.values for c in group]).T for name, group in groups.items()}
    positions = np.array([column.position for column in groups[names[0]]], np.int64)
    account = replace(table.account.adding("traces along rows"), columns=tuple(names))
    return [
        Table(
            [Column(k, NUMBERS, values[name][i], name) for k, name in enumerate(names, 1)],
            positions,
            account,
            title,
            is_turned=True,
        )
        for i, title in enumerate(_row_names(table, positions[0]))
    ]


def month_by_month(table: Table) -> Table | None:
    """A row for each year and a column for each month, read as the one series that it is."""
    years, rest = table.columns[0].values, table.columns[1:]
    months = [column for column in rest if column.heading.lower() in MONTHS]
    account = table.account
    if not (((years > 1000) & (years < 2500)).all() and in_order(years)):
        return None
    if [MONTHS[column.heading.lower()] for column in months] != list(range(1, 13)):
        # A thirteenth column is the year's mean or total.
        months = rest[:12]
        is_yearly = len(rest) in (12, 13) and not (years % 1).any() and _steps_by(years, 1)
        if not (is_yearly and _are_unnamed_numbers(months)):
            return None
        account = _assuming(account, "The twelve values after each year were read as its months")
    dates = to_seconds(np.repeat(years, 12), np.tile(np.arange(1.0, 13), len(years)))
    columns = [Column(1, DATES, dates, "month"), _row_by_row(months, "all months")]
    return Table(columns, np.repeat(table.rows, 12), account, table.title)


def unwrapped(table: Table, *, has_x: bool) -> Table | None:
    """One series that is wrapped over lines.

    Either its last line is short, or each line starts with the number of its first point.
    """
    body = table.columns[has_x:]
    if not 4 <= len(body) <= 20 or not _are_unnamed_numbers(body):
        return None
    y = _row_by_row(body, "all values")
    size = int(np.count_nonzero(~np.isnan(y.values)))
    if size <= len(y.values) - len(body) or np.isnan(y.values[:size]).any():
        return None
    account = table.account.adding("one series wrapped over lines")
    columns, starts = [replace(y, values=y.values[:size])], table.columns[0].values
    # Five channels that are logged every five seconds step by their count too.
    is_numbered = _steps_by(starts, len(body)) and starts[1] > starts[0]
    if has_x and is_numbered and (size < len(y.values) or _is_smoother_across(body)):
        account = _assuming(account, "The values were read line by line, as one series")
        columns.insert(0, Column(1, NUMBERS, starts[0] + np.arange(size), "x"))
    elif has_x or size == len(y.values):
        return None
    return Table(columns, np.repeat(table.rows, len(body))[:size], account, table.title)


def _steps_by(values: Floats, step: int) -> bool:
    return len(values) > 2 and bool((np.abs(np.diff(values)) == step).all())


def _are_unnamed_numbers(columns: list[Column]) -> bool:
    """A heading that only counts the columns, such as 3 or M03, is no name."""
    return all(
        column.kind == NUMBERS and re.fullmatch(f"|[Mm]?0?{i}", column.heading)
        for i, column in enumerate(columns, 1)
    )


def _row_by_row(columns: list[Column], name: str) -> Column:
    return Column(2, NUMBERS, np.array([column.values for column in columns]).T.ravel(), name)


def _assuming(account: Account, what: str) -> Account:
    return account.adding(warnings=[f"{what}. If that is wrong, choose one of the columns."])
