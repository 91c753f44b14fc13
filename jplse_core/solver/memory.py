"""Keeping the memory of a long job down."""

import ctypes
import sys
from contextlib import suppress

_FEWEST_POINTS = 300_000  # below this there is too little to gain


def release_freed_memory(points: int) -> None:
    """glibc keeps freed arrays for the thread that had them: a quarter of a long job's memory."""
    if sys.platform == "linux" and points >= _FEWEST_POINTS:
        with suppress(AttributeError):  # other C libraries have no such call
            ctypes.CDLL(None).malloc_trim(0)
