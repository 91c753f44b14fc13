"""Decodes the three MS-Numpress schemes (Teleman et al., 2014).

Each function raises ValueError if its bytes are cut short.
"""

import math

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats, Indices, Integers

# A whole number is a head, and then its half-bytes from the lowest. Of its eight, the head counts
# the leading zeros that are left out; a head above 8 counts leading ones, from 9 for one.
_HEADS = np.arange(16)
_WRITTEN = (8 - np.where(_HEADS > 8, _HEADS - 8, _HEADS)).astype(np.uint8)


def linear(data: bytes) -> Floats:
    """A scale and two values; each further value as its distance from the line through two."""
    scale, first = _scale(data), np.frombuffer(data[8:16], "<u4").astype(np.int64)
    if len(first) < 2:
        return first / scale
    slopes = np.cumsum(np.r_[first[1] - first[0], _whole_numbers(data[16:])])
    return np.asarray(np.cumsum(np.r_[first[0], slopes]) / scale)


def positive_integers(data: bytes) -> Floats:
    return (_whole_numbers(data) % 2**32).astype(np.float64)


def short_logged_floats(data: bytes) -> Floats:
    """A scale, and then log(1 + value) times the scale, in two bytes each."""
    scale = _scale(data)
    codes, which = np.unique(np.frombuffer(data[8:], "<u2"), return_inverse=True)
    # The C library's exp gives the same last digit as other decoders do; numpy's may not.
    return np.array([math.exp(power) - 1 for power in (codes / scale).tolist()])[which]


def _scale(data: bytes) -> float:
    (scale,) = np.frombuffer(data[:8], ">f8")
    return float(scale)


def _whole_numbers(data: bytes) -> Integers:
    codes = np.frombuffer(data, np.uint8)
    halves = np.stack([codes >> 4, codes & 15], axis=1).ravel()
    starts = _starts(halves)
    if len(starts) and starts[-1] == len(halves) - 1 and halves[-1] == 0:
        starts = starts[:-1]  # It only fills the last byte.
    heads = halves[starts]
    written = _WRITTEN[heads].astype(np.int64)
    if len(starts) and starts[-1] + written[-1] >= len(halves):
        raise ValueError("the last number is cut short")
    values = np.where(heads > 8, -1 << 4 * written, 0)
    for digit in range(written.max(initial=0)):
        half = halves.take(starts + 1 + digit, mode="clip").astype(np.int64)
        values |= np.where(digit < written, half << 4 * digit, 0)
    return values.astype(np.int32).astype(np.int64)


def _starts(halves: NDArray[np.uint8]) -> Indices:
    """Where the heads stand. Each pass doubles the numbers found and the length of a leap."""
    end = len(halves)
    leaps = np.minimum(np.r_[np.arange(1, end + 1) + _WRITTEN[halves], end], end)
    starts = np.zeros(1, np.intp)
    while starts[-1] < end:
        starts, leaps = np.concatenate([starts, leaps[starts]]), leaps[leaps]
    return starts[starts < end]
