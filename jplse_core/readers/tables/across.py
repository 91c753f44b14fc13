"""Turns a table whose traces run along its rows into one whose traces run down columns."""

import re
from dataclasses import replace

import numpy as np

from jplse_core.readers.tables.calendar import to_seconds
from jplse_core.readers.tables.cells import NUMBER, STAMP, kind_of, rough_values
from jplse_core.readers.tables.headings import names_axis
from jplse_core.readers.tables.stamps import MONTHS, read_stamps
from jplse_core.readers.tables.strays import in_order
from jplse_core.readers.tables.table import CLOCK, DATES, LABELS, NUMBERS, Column, Table
from jplse_core.readers.units import is_unit
from jplse_core.readers.wording import shortened

_FEWEST_POSITIONS = 5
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
        x.kind, x.heading = (DATES, "date") if read_stamps(texts).dated else (CLOCK, "time")
    elif isinstance(key, tuple):
        x.heading = key[0].strip(" _.") or "x"
        x.unit = key[1].strip() if is_unit(key[1].strip()) else ""
    corner = table.columns[0]
    if key == NUMBER and corner.kind == LABELS and names_axis(corner):
        x.heading = corner.heading
    if not in_order(x.values[1:]):
        return None
    start = 0 if in_order(x.values) else 1
    return replace(x, values=x.values[start:]), [column for column, _ in members[start:]]


def turned(table: Table) -> tuple[Table, bool]:
    """The table with a column for each row, and whether the first of them is the header's x."""
    axis = header_axis(table)
    numeric = [i for i, column in enumerate(table.columns) if column.kind == NUMBERS]
    body = axis[1] if axis else [table.columns[i] for i in numeric]
    leading = table.columns[: body[0].position - 1]
    labelling = [column for column in leading if column.texts][:2] or leading[:1]
    values = np.array([column.values for column in body]).T
    columns = [replace(axis[0], position=1)] if axis else []
    for i, row in enumerate(table.rows.tolist()):
        words = [
            column.texts[i] if column.texts else f"{column.heading} {column.values[i]:g}".strip()
            for column in labelling
        ]
        heading = shortened(" ".join(words), 80) or f"row {row}"
        columns.append(Column(len(columns) + 1, NUMBERS, values[i], heading))
    account = replace(
        table.account,
        facts=(*table.account.facts, "traces along rows"),
        columns=tuple(column.name for column in columns[:200]),
    )
    positions = np.array([column.position for column in body], np.int64)
    return Table(columns, positions, account, table.title), axis is not None


def month_by_month(table: Table) -> Table | None:
    """A row for each year and a column for each month, read as the one series that it is."""
    months = [column for column in table.columns if column.heading.lower() in MONTHS]
    years = table.columns[0].values
    if [MONTHS[column.heading.lower()] for column in months] != list(range(1, 13)):
        return None
    if not (((years > 1000) & (years < 2500)).all() and in_order(years)):
        return None
    dates = to_seconds(np.repeat(years, 12), np.tile(np.arange(1.0, 13), len(years)))
    values = np.array([column.values for column in months]).T.ravel()
    columns = [Column(1, DATES, dates, "month"), Column(2, NUMBERS, values, "all months")]
    return Table(columns, np.repeat(table.rows, 12), table.account, table.title)
