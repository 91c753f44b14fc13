"""Reads NumPy's .npy files. Arrays of objects, which are pickles, are refused unread."""

import math
from io import BytesIO
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.tables.channels.listing import offer
from jplse_core.readers.tables.table import DATES, LABELS, NUMBERS, Column, Table
from jplse_core.readers.wording import shortened

_DAMAGED = "The npy file is damaged or cut short. Save it again with numpy.save."


def read_array(source: InputFile, options: ReadOptions) -> Signals:
    array = _load(source)
    if array.dtype.names:
        fields = [(name, array[name]) for name in array.dtype.names]
    else:
        array = array.reshape(len(array), -1)
        # A wide array is turned here, which spares making a column of each point.
        if options.traces == "rows" or (not options.traces and array.shape[1] > len(array)):
            array = array.T
        fields = [("", values) for values in array.T]
    source.limits.check_table(len(array), len(fields))
    columns = [_column(i, *named) for i, named in enumerate(fields, 1)]
    facts = (f"{len(array):,} by {len(columns):,}",)
    account = Account("NumPy array", facts, columns=tuple(column.name for column in columns))
    table = Table(columns, np.arange(1, len(array) + 1), account)
    return offer([table], ReadOptions(x_column=options.x_column, traces="columns"))


def _load(source: InputFile) -> NDArray[Any]:
    file = BytesIO(source.head(2**17))
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    except Exception as error:  # The header is Python source, and can fail in any way.
        raise ReadError(_DAMAGED) from error
    if dtype.hasobject:
        raise ReadError("The npy file holds pickled objects, which are never loaded. Save numbers.")
    long_axes = [length for length in shape if length != 1]
    if not long_axes or min(shape) < 1 or len(long_axes) > (1 if dtype.names else 2):
        raise ReadError(f"The array has the shape {shape}. Save a 1-D or 2-D array.")
    source.limits.check_points(max(shape))
    source.limits.check_cells(math.prod(shape))
    source.limits.check_unpacked(math.prod(shape) * dtype.itemsize)
    content = source.content()
    try:
        return np.squeeze(npy.read_array(BytesIO(content), allow_pickle=False))
    except ValueError as error:
        raise ReadError(_DAMAGED) from error


def _column(position: int, name: str, values: NDArray[Any]) -> Column:
    kind, heading = values.dtype.kind, shortened(name, 120)
    if values.ndim > 1 or kind not in "biufMSU":
        raise ReadError(f"The array holds values of type {values.dtype}. Save real numbers.")
    if kind in "SU":
        texts = [t.decode("latin-1") if kind == "S" else t for t in values.tolist()]
        return Column(position, LABELS, np.full(len(values), np.nan), heading, texts=texts)
    if kind == "M":
        seconds = (values.astype("datetime64[us]") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return Column(position, DATES, seconds, heading)
    numbers = values.astype(np.float64)
    return Column(position, NUMBERS, np.where(np.isinf(numbers), np.nan, numbers), heading)
