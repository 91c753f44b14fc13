"""Which channel of a table a user most likely wants to see first."""

import numpy as np

from jplse_core.readers.tables.layout.axes import known
from jplse_core.readers.tables.layout.name_hints import (
    names_axis,
    names_bookkeeping,
    names_counter,
    names_measure,
    names_time,
)
from jplse_core.readers.tables.table import Column

NAMED, PLAIN, FLAG, BOOKKEEPING, LIKE_AN_AXIS, SPARSE, CONSTANT = range(7)

_EXCERPT = 5000


def dullness(column: Column) -> int:
    """The less a column is like a measurement, the higher."""
    stride = 1 + len(column.values) // _EXCERPT
    values = known(column.values[::stride])
    if not len(values) or len(values) * stride < len(column.values) / 8:
        return SPARSE
    if np.ptp(values) == 0 and np.ptp(known(column.values)) == 0:
        return CONSTANT
    if names_time(column) or _moves_like_an_axis(column):
        return LIKE_AN_AXIS
    if names_bookkeeping(column):
        return BOOKKEEPING
    if names_measure(column):
        return NAMED
    return FLAG if len(np.unique(values)) <= 3 < len(values) / 5 else PLAIN


def _moves_like_an_axis(column: Column) -> bool:
    steps = np.diff(known(column.values[:_EXCERPT]))
    if len(steps) < 5:
        return False
    usual = np.median(np.abs(steps))
    is_ramp = usual > 0 and np.mean(np.abs(np.abs(steps) - usual) <= 0.02 * usual) > 0.9
    is_ordered = max((steps >= 0).mean(), (steps <= 0).mean()) > 0.93
    return bool(is_ramp or (is_ordered and (names_axis(column) or names_counter(column))))
