"""Decodes the binary arrays of mzML and mzXML, within the limit on points."""

import base64
import binascii
import zlib

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits

DAMAGED = "A binary array in the file is damaged. Convert the file again."
_WIDEST_PEAK = 16  # bytes


def unpack(text: str, zipped: bool, limits: Limits) -> bytes:
    try:
        packed = base64.b64decode("".join(text.split()), validate=True)
        if not zipped or not packed:
            return packed
        inflater = zlib.decompressobj()
        data = inflater.decompress(packed, _WIDEST_PEAK * (limits.samples + 1))
    except (binascii.Error, ValueError, zlib.error) as error:
        raise ReadError(DAMAGED) from error
    limits.check_points(len(data) // _WIDEST_PEAK)
    if not inflater.eof:
        raise ReadError(DAMAGED)
    return data


def plain(data: bytes, dtype: str) -> Floats:
    if len(data) % np.dtype(dtype).itemsize:
        raise ReadError(DAMAGED)
    return np.frombuffer(data, dtype).astype(np.float64)


def numpress(data: bytes, scheme: str) -> Floats:
    """Decodes MS-Numpress "linear", "pic" or "slof"."""
    import pynumpress

    header = 0 if scheme == "pic" else 8
    if len(data) <= header and len(data) in (0, header):
        return np.empty(0)
    if not _is_whole(data, scheme):
        raise ReadError(DAMAGED)
    if scheme == "linear" and len(data) == 12:
        # pynumpress refuses a single value.
        return np.divide(plain(data[8:], "<u4"), plain(data[:8], ">f8"), dtype=np.float64)
    decode = getattr(pynumpress, f"decode_{scheme}")
    return np.asarray(decode(np.frombuffer(data, np.uint8).copy()), np.float64)


def _is_whole(data: bytes, scheme: str) -> bool:
    """Checked beforehand, because pynumpress aborts the process on a value that is cut short."""
    if scheme == "slof":
        return len(data) > 8 and len(data) % 2 == 0
    if scheme == "linear":
        if len(data) < 16:
            return len(data) == 12
        data = data[16:]
    # Each value is a half-byte that counts the half-bytes left out, then the others of eight.
    lengths = data.hex().encode().translate(_VALUE_LENGTHS)
    position, end = 0, len(lengths)
    while position < end - 1:
        position += lengths[position]
    return position == end or (position == end - 1 and data[-1] & 15 in (0, 8))


_VALUE_LENGTHS = bytes.maketrans(
    b"0123456789abcdef", bytes(9 - (head if head <= 8 else head - 8) for head in range(16))
)
