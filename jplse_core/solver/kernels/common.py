"""What all kernels share: compiler settings, records and tolerances."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from jplse_core.solver.kernels.disk_cache import keep_compiled

Records = NDArray[Any]
Record = Any  # one entry of a Records array; numba passes it by reference

TOLERANCE = 2.0**-37
"""Critical penalties closer than this, relatively, are one (7e-12)."""

TIE = TOLERANCE / 8
"""Costs closer than this share of the penalty tie, and the earlier jump wins."""

LENIENCY = 4 * TOLERANCE
"""A label is dropped only if it loses by this share of the penalty. A tie may have gone to a fit
that is not quite the best, and that fit must still be able to go on."""

ROUNDING = 2.0**-47
"""The rows engine trusts a sum of squares up to this share of it (7e-15)."""

MARGIN = 1e-9
"""Bounds on levels are this much too generous, so that rounding rules no jump out."""

unsigned = cast(Callable[[Any], int], np.uint64)
"""An index of this type is not tested for being negative, which shows in the innermost loops."""

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# Promising that there is no NaN makes min and max one instruction each. Nothing is reordered.
_HOT_OPTIONS: dict[str, Any] = {
    **_OPTIONS,
    "_nrt": False,
    "forceinline": True,
    "fastmath": {"nnan", "nsz"},
}


def kernel(function: _Function) -> _Function:
    """Compile a function that may allocate arrays."""
    return _compiled(function, _OPTIONS)


def hot(function: _Function) -> _Function:
    """Compile a loop that Python calls. It cannot allocate, so numba counts no references in it."""
    return _compiled(function, _HOT_OPTIONS)


def inlined(function: _Function) -> _Function:
    """A piece of a `hot` loop. It gets no entry from Python, which saves compiling one."""
    return register_jitable(**_HOT_OPTIONS)(function)


def summing(function: _Function) -> _Function:
    """As `inlined`, for a sum over channels, whose terms may be added several at a time."""
    options = _HOT_OPTIONS | {"fastmath": {"nnan", "nsz", "reassoc", "contract"}}
    return register_jitable(**options)(function)


def _compiled(function: _Function, options: dict[str, Any]) -> _Function:
    dispatcher: Any = njit(**options)(function)
    if dispatcher is not function:  # it is, with NUMBA_DISABLE_JIT
        keep_compiled(dispatcher)
    return cast(_Function, dispatcher)


def record(**fields: type) -> np.dtype[Any]:
    """The dtype of a record with these fields."""
    dtype = np.dtype(list(fields.items()), align=True)
    return np.dtype((_PlainRecord, dtype)) if vars(config)["DISABLE_JIT"] else dtype


class _PlainRecord(np.void):  # type: ignore[misc]
    """Fields as attributes, as numba has them. In numpy's own record, `mean` is a method."""

    def __getattribute__(self, name: str) -> Any:
        is_field = name in super().__getattribute__("dtype").fields
        return self[name] if is_field else super().__getattribute__(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def enlarged(array: Records, used: int, size: int) -> Records:
    """The array itself if it has `size` entries, or else a longer one with its `used` entries."""
    if size <= array.size:
        return array
    longer = np.empty(2 * size, array.dtype)
    longer[:used] = array[:used]
    return longer
