"""What all kernels share: compiler settings, array types and tolerances."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

TOLERANCE = 2.0**-37
"""Critical penalties closer than this, relatively, are one (7e-12)."""

TIE = TOLERANCE / 8
"""Costs closer than this share of the penalty tie, and the earlier jump wins."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate arrays."""
    return cast(_Function, njit(**_OPTIONS)(function))


def hot(function: _Function) -> _Function:
    """Compile a piece of an inner loop. It cannot allocate, so numba counts no references in it."""
    return cast(_Function, njit(**_OPTIONS, _nrt=False, forceinline=True)(function))


@kernel
def with_room(array: Records, size: int) -> Records:
    """The array itself if it has `size` entries, or else a longer copy."""
    if size <= array.size:
        return array
    longer = np.empty(2 * size, array.dtype)
    for i in range(array.size):
        longer[i] = array[i]
    return longer
