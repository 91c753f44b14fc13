"""Computes the scale space of given values, exactly. See docs/algorithm.md.

run -> planning -> tasks -> engines -> tiling, on the compiled loops in `kernels`.
"""

from importlib import import_module
from typing import Any

_RELEASED = "ALGORITHM_VERSION Budget Cancelled coarse_space scale_space stages warm_up"


def __getattr__(name: str) -> Any:
    """The names that version 1.0 had here. Late, as `run` needs `space`, which needs `kernels`."""
    if name not in _RELEASED.split():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.run"), name)
