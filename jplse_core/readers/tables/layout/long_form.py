"""Takes apart a table whose columns each hold several quantities, their times among them."""

from collections.abc import Iterator

import numpy as np

from jplse_core.arrays import Integers
from jplse_core.readers.tables.layout.name_hints import names_time
from jplse_core.readers.tables.layout.parts import LEADING, places_by_label
from jplse_core.readers.tables.table import LABELS, NUMBERS, Column, Table

_MOST_QUANTITIES, _MOST_TRACES = 50, 50_000


def by_quantity(table: Table) -> dict[Column, list[Table]]:
    """For each column of values, a table of time and value for each of its channels.

    It is empty unless a column of labels says which rows hold times.
    """
    labels = [c for c in table.columns[:LEADING] if c.kind == LABELS and c.texts]
    for quantity in labels:
        kinds = set(quantity.texts or ())
        if not 1 < len(kinds) <= _MOST_QUANTITIES:
            continue
        if times := [kind for kind in kinds if _is_time(kind)]:
            keys = [c for c in labels if c is not quantity and len(set(c.texts or ())) > 1]
            if pairs := list(_paired_rows([*keys, quantity], min(times, key=len))):
                return _tables(table, pairs, min(times, key=len))
    return {}


def _is_time(label: str) -> bool:
    return names_time(Column(0, NUMBERS, np.empty(0), label))


def _paired_rows(keys: list[Column], time: str) -> Iterator[tuple[str, Integers, Integers]]:
    """The name of each channel, and the places of its times and of its values."""
    groups = places_by_label(keys)
    for (*channel, quantity), places in groups.items():
        times = groups.get((*channel, time), places[:0])
        if quantity != time and len(times) == len(places) > 1:
            yield " ".join((*channel, quantity)).strip(), times, places


def _tables(
    table: Table, pairs: list[tuple[str, Integers, Integers]], time: str
) -> dict[Column, list[Table]]:
    account = table.account.adding("taken apart by quantity")
    columns = [column for column in table.columns if column.kind == NUMBERS]
    if len(columns) * len(pairs) > _MOST_TRACES:
        return {}
    found: dict[Column, list[Table]] = {}
    for column in columns:
        for name, times, places in pairs:
            x, y = column.values[times], column.values[places]
            steps = np.diff(x[~np.isnan(x)])
            # A column that counts the scans has the same numbers beside times and values.
            if len(steps) and (steps > 0).all() and not np.array_equal(x, y):
                values = Column(column.position, NUMBERS, y, name, notes=column.notes)
                pair = Table([Column(0, NUMBERS, x, time), values], table.rows[places], account)
                found.setdefault(column, []).append(pair)
    return found
