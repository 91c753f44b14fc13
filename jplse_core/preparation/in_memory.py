"""Makes signals of an array, a Series or a DataFrame, as a reader does of a file."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.preparation.labels import Labels
from jplse_core.readers import Account, Signals
from jplse_core.readers.collection import Entry
from jplse_core.signal import DATE, Signal

NUMBERED = (
    "The index is not ascending numbers or times, so the points are numbered in their given order."
)


def signals_of(data: Any, labels: Labels) -> Signals:
    """A signal for each column. One that is not numeric is refused only if it is used."""
    if isinstance(data, Signal):
        return _listed(len(data.y), {data.name: lambda: _checked(data)})
    if labels.channels:
        columns = {name: data.iloc[:, place] for place, name in enumerate(labels.channels)}
    elif labels.index is not None:
        columns = {"y" if data.name is None else str(data.name): data}
    else:
        columns = _columns_of(data)
    if not columns or not len(data):
        raise UserError("The data are empty. Pass at least one point.")
    axis = _axis(labels.index, len(data))

    def loader(name: str) -> Callable[[], Signal]:
        return lambda: replace(axis, name=name, channel=name, y=_numbers(columns[name], name))

    return _listed(len(data), {name: loader(name) for name in columns})


def _listed(size: int, loaders: dict[str, Callable[[], Signal]]) -> Signals:
    entries = [Entry(name, size, load, family=0) for name, load in loaders.items()]
    return Signals(entries, Account("values in memory"))


def _checked(signal: Signal) -> Signal:
    """A caller may have made it from anything."""
    x, y = (_numbers(getattr(signal, name), name) for name in "xy")
    if x.ndim != 1 or y.ndim != 1 or not _is_axis(x):
        raise UserError(
            "A Signal needs flat arrays, and an x that is finite and never descends. "
            "Sort the points by x, or pass y alone."
        )
    return replace(signal, x=x, y=y)


def _is_axis(x: Floats) -> bool:
    return bool(np.isfinite(x).all() and np.all(np.diff(x) >= 0))


def _columns_of(data: Any) -> dict[str, Any]:
    if not (isinstance(data, Sequence) or hasattr(data, "__array__")):
        raise UserError(
            f"A {type(data).__name__} cannot be fitted. "
            "Pass an array, a Series, a DataFrame, a Signal or a file's path."
        )
    try:
        array = np.asanyarray(data)
    except ValueError as error:
        raise UserError(f"The data must be numbers, in rows of equal length: {error}.") from error
    if array.ndim not in (1, 2):
        raise UserError(
            f"The data must have the shape (n,) or (n, channels), but have the shape {array.shape}."
        )
    if array.ndim == 2 and array.shape[1] > len(array) > 0:
        raise UserError(
            f"The shape {array.shape} would be {array.shape[1]:,} channels with fewer points than "
            "that. If each row is a channel, pass the transpose. For x and y, pass "
            "Signal(name, x, y). If the shape is as you mean it, pass a DataFrame."
        )
    return {"y": array} if array.ndim == 1 else {str(i): one for i, one in enumerate(array.T)}


def _numbers(column: Any, name: str) -> Floats:
    """With NaN for each point that is missing, masked or infinite."""
    fix = "Convert it, or leave it out."
    if column.dtype.kind in "Mm":
        fix = "Times belong in the index of a Series or a DataFrame: see its set_index()."
    refusal = UserError(f"{name!r} holds {column.dtype}, not real numbers. {fix}")
    if column.dtype.kind not in "biufO":
        raise refusal
    try:
        if isinstance(column, np.ndarray):
            y = np.ma.filled(column.astype(np.float64), np.nan)
        else:
            y = column.to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise refusal from error
    return np.where(np.isfinite(y), y, np.nan)


def _axis(index: Any, size: int) -> Signal:
    """A signal that has only its x: the index if that can be an axis, and else the positions."""
    positions = np.arange(size)
    x = positions.astype(np.float64)
    numbered = Signal("", x, x, rows=positions)
    if index is None:
        return numbered
    name, unit = "index" if index.name is None else str(index.name), ""
    if hasattr(index, "to_timestamp"):
        index = index.to_timestamp()
    elif index.inferred_type == "date":  # as grouping by day gives
        with suppress(TypeError, ValueError):  # a date among other things
            index = index.astype("datetime64[s]")
    if getattr(index, "tz", None):
        index, name = index.tz_convert(None), f"{name} (UTC)"
    if index.dtype.kind in "Mm":
        times = index.to_numpy()
        x = (times - np.zeros((), times.dtype)) / np.timedelta64(1, "s")
        unit = DATE if index.dtype.kind == "M" else "s"
    elif index.dtype.kind in "iuf":
        x = index.to_numpy(dtype=np.float64, na_value=np.nan)
    if index.dtype.kind not in "Mmiuf" or not _is_axis(x):
        return replace(numbered, notes=(NUMBERED,))
    return replace(numbered, x=x, x_name=name, x_unit=unit)
