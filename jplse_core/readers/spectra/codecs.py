"""Decodes the binary arrays of mzML and mzXML, within the limit on points."""

import base64
import sys
import zlib
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.spectra import numpress

DAMAGED = "A binary array in the file is damaged. Convert the file again."
NUMPRESS = {
    "linear": numpress.linear,
    "pic": numpress.positive_integers,
    "slof": numpress.short_logged_floats,
}
_WIDEST_PEAK, _WIDEST_NUMPRESS = 16, 5  # bytes


def decode(text: str, packing: str, layout: str, dtype: str, limits: Limits) -> Floats:
    """Reads base64 text.

    Args:
        packing: "zlib", "zstd" or empty.
        layout: What the unpacked bytes hold: "shuffled", "dictionary", a key of `NUMPRESS`, or
            empty for one value of `dtype` after another.
    """
    try:
        data = _unpacked(base64.b64decode("".join(text.split()), validate=True), packing, limits)
        if not data:
            return np.empty(0)
        if layout in NUMPRESS:
            limits.check_points(len(data) // _WIDEST_NUMPRESS)
            return NUMPRESS[layout](data)
        if layout == "dictionary":
            return _looked_up(data, dtype, limits).astype(np.float64)
        values = _unshuffled(data, dtype) if layout else np.frombuffer(data, dtype)
        return values.astype(np.float64)
    except ReadError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise ReadError(DAMAGED) from error


def zstd() -> ModuleType:
    """Imported on demand, since few files need it."""
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd


def _unpacked(packed: bytes, packing: str, limits: Limits) -> bytes:
    if not (packing and packed):
        return packed
    if packing == "zlib":
        unpacker, failure = zlib.decompressobj(), zlib.error
    else:
        unpacker, failure = zstd().ZstdDecompressor(), zstd().ZstdError
    try:
        data = unpacker.decompress(packed, _WIDEST_PEAK * (limits.samples + 1))
    except failure as error:
        raise ReadError(DAMAGED) from error
    limits.check_points(len(data) // _WIDEST_PEAK)
    if not unpacker.eof or (packing == "zstd" and unpacker.unused_data):
        raise ReadError(DAMAGED)
    return data


def _unshuffled(data: bytes, dtype: str) -> NDArray[np.generic]:
    """The first bytes of all values come first, then their second bytes, and so on."""
    planes = np.frombuffer(data, np.uint8).reshape(np.dtype(dtype).itemsize, -1)
    return np.frombuffer(planes.T.tobytes(), dtype)


def _looked_up(data: bytes, dtype: str, limits: Limits) -> NDArray[np.generic]:
    """Where the indices start and how many values differ; then those values, and the indices."""
    start, count = np.frombuffer(data[:16], "<u8").tolist()
    width = 1 if count < 2**8 else 2 if count < 2**16 else 4
    values = _unshuffled(data[16:start], dtype)
    if len(values) != count:
        raise ReadError(DAMAGED)
    limits.check_points(len(data[start:]) // width)
    return values[_unshuffled(data[start:], f"<u{width}").astype(np.intp)]
