"""Which channel of a table a user most likely wants to see first."""

import numpy as np

from jplse_core.readers.tables.axes import known
from jplse_core.readers.tables.headings import (
    names_axis,
    names_bookkeeping,
    names_counter,
    names_measure,
    names_time,
)
from jplse_core.readers.tables.table import Column

_SAMPLE = 5000


def dullness(column: Column) -> int:
    """0 for a named measurement, 1 for any other, and more the less it is like one."""
    stride = 1 + len(column.values) // _SAMPLE
    values = known(column.values[::stride] if stride > 1 else column.values)
    if len(values) < 2 or (values.min() == values.max() and np.ptp(known(column.values)) == 0):
        return 6
    if len(values) * stride < len(column.values) / 8:
        return 5
    steps = np.diff(known(column.values[:_SAMPLE]))
    usual = np.median(np.abs(steps)) if len(steps) > 4 else 0
    is_ramp = usual > 0 and np.mean(np.abs(np.abs(steps) - usual) <= 0.02 * usual) > 0.9
    is_ordered = len(steps) > 4 and ((steps >= 0).all() or (steps <= 0).all())
    if (
        is_ramp
        or names_time(column)
        or (is_ordered and (names_axis(column) or names_counter(column)))
    ):
        return 4
    if names_bookkeeping(column):
        return 3
    if len(np.unique(values)) <= 3 < len(values) / 5 and not names_measure(column):
        return 2
    return 0 if names_measure(column) else 1
