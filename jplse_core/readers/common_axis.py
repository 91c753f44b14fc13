"""Puts a channel that has its own clock on the axis of another."""

from dataclasses import replace

import numpy as np

from jplse_core.readers.units import SECONDS
from jplse_core.signal import Signal


def on_axis_of(signal: Signal, other: Signal) -> Signal | None:
    """`other` with x in the unit of `signal` and from its origin; None if they do not overlap."""
    x = other.x if other.file_x is None else other.file_x
    if other.x_unit != signal.x_unit:
        if not (other.x_unit in SECONDS and signal.x_unit in SECONDS):
            return None
        x = x * SECONDS[other.x_unit] / SECONDS[signal.x_unit]
    file_x = None
    if signal.file_x is not None and len(signal.spots) == len(other.spots):
        # Each spot is moved as far as the signal's was when they were laid end to end.
        shifts = (signal.x - signal.file_x)[[spot.start for spot in signal.spots]]
        file_x, x = x, x + np.repeat(shifts, [spot.stop - spot.start for spot in other.spots])
    elif signal.file_x is not None:
        return None
    if (np.diff(x) < 0).any() or x[0] > signal.x[-1] or x[-1] < signal.x[0]:
        return None
    return replace(other, x=x, file_x=file_x, x_unit=signal.x_unit)
