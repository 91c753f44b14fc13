"""A property that is computed once, and for which no other object has to wait."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

_Value = TypeVar("_Value")


def cached_property(compute: Callable[[Any], _Value]) -> "functools.cached_property[_Value]":
    """Python 3.11 has one lock for all instances, so a server's long signal would hold up the rest.

    Without it, as from 3.12 on, two threads may both compute a value, which does no harm here.
    """
    made = functools.cached_property(compute)
    vars(made)["lock"] = nullcontext()
    return made
