"""Another channel, or a ratio, to draw over the trace."""

from typing import Any

import numpy as np

from jplse_core import Signal
from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.exports import cells
from jplse_core.plateaus.statistics import quotient
from jplse_core.preparation.channels import shares_rows

MOST_POINTS = 4_000


def overlay(
    analysis: Analysis, name: str, divisor: str, ends: tuple[float, float]
) -> dict[str, Any]:
    """The points between `ends`. A ratio is of net values, and so exists only within samples."""
    channel = _named(analysis, name)
    y = channel.y
    if divisor:
        under = _named(analysis, divisor)
        below = _net(analysis, under)
        below = below if shares_rows(under, channel) else np.interp(channel.x, under.x, below)
        y = quotient(_net(analysis, channel), below)
    first, last = np.searchsorted(channel.x, ends)
    shown = slice(max(first - 1, 0), last + 1)
    x, y = channel.x[shown], y[shown]
    if is_reduced := x.size > MOST_POINTS:
        starts = np.linspace(0, x.size, MOST_POINTS // 2, endpoint=False).astype(int)
        x = np.repeat(x[starts], 2)
        y = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)]).ravel()
    return {"x": cells(x), "y": cells(y), "isReduced": is_reduced}


def _named(analysis: Analysis, name: str) -> Signal:
    for channel in (analysis.trace.signal, *analysis.channels):
        if channel.name == name:
            return channel
    raise UserError(f"This file has no channel {name} to overlay.")


def _net(analysis: Analysis, channel: Signal) -> Floats:
    tabulator = analysis.tabulator
    clock, net = tabulator.clock(channel), tabulator.net(channel, tabulator.masked(channel))
    owners = clock.plateaus.owners
    in_sample = clock.in_window & (analysis.windows.roles == "sample")[owners]
    return np.where(in_sample, channel.y - np.nan_to_num(net.blank)[owners], np.nan)
