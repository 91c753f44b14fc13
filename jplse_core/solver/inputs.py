"""Checks on what callers pass in. Each refusal names the cause and the fix."""

import math
import operator
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.preparation.rounding import rounding_notes
from jplse_core.signal import Signal

# Within these ranges no sum of squares overflows, and the largest does not underflow.
_SPREAD_RANGE = (1e-120, 1e120)
_WEIGHT_RANGE = (1e-30, 1e30)


@dataclass(frozen=True)
class Inputs:
    """What is to be fitted, checked and read-only."""

    values: Floats  # (n,) or (n, channels)
    weights: Floats | None
    min_size: int

    @property
    def is_plain(self) -> bool:
        """One channel and no shortest segment. Only then do bounds on levels hold."""
        return self.values.size == len(self.values) and self.min_size == 1

    @property
    def lightest(self) -> float:
        """The least weight of any point."""
        return 1.0 if self.weights is None else float(self.weights.min())


def checked_inputs(y: ArrayLike, weights: ArrayLike | None, min_size: int) -> Inputs:
    """With private float64 copies of the values and their weights."""
    values = _finite_array(y, "y", "(n,) or (n, channels)", most_axes=2)
    with np.errstate(over="ignore"):
        spread = float(np.ptp(values, axis=0).max())
    if spread and not _SPREAD_RANGE[0] <= spread <= _SPREAD_RANGE[1]:
        fault = "overflow" if spread > 1 else "underflow"
        raise UserError(
            f"The values span {spread:.3g}, so their squares would {fault}. "
            f"Rescale them to a span between {_SPREAD_RANGE[0]:g} and {_SPREAD_RANGE[1]:g}."
        )
    checked_weights = None if weights is None else _checked_weights(weights, len(values))
    return Inputs(values, checked_weights, checked_min_size(min_size, len(values)))


def warn_of_rounding(inputs: Inputs) -> None:
    """For the library's entries, whose caller the warning names. A page shows it as a note."""
    for note in rounding_notes(inputs.values, inputs.weights, inputs.min_size):
        warnings.warn(note, RuntimeWarning, stacklevel=3)


def by_channel(values: Floats) -> Floats:
    """A view with a column for each channel, even if there is only one."""
    return values.reshape(len(values), -1)


def penalty_from(gamma: float | None, penalty: float | None, total_weight: float) -> float:
    """The penalty per jump, from whichever of the two the caller gave."""
    if gamma is not None and penalty is None:
        return _non_negative(gamma, "gamma") * total_weight
    if penalty is not None and gamma is None:
        return _non_negative(penalty, "penalty")
    raise UserError("Give exactly one of gamma and penalty (penalty = n * gamma).")


def total_weight(values: Floats, weights: Floats | None) -> float:
    """The n of `penalty = n * gamma`."""
    return float(len(values) if weights is None else weights.sum())


def _non_negative(given: float, name: str) -> float:
    try:
        number = float(given)
    except (TypeError, ValueError):
        number = math.nan
    if not number >= 0:
        raise UserError(f"{name} must be a number, zero or positive, not {given!r}.")
    return number


def checked_min_size(given: int, points: int) -> int:
    """A shortest segment that a signal of this many points can have."""
    try:
        size = operator.index(given)
    except TypeError:
        size = 0
    if size < 1:
        raise UserError(f"min_size must be a whole number of points, 1 or more, not {given!r}.")
    if size > points:
        raise UserError(
            f"No segment can have {size:,} points, as the whole signal has only {points:,}. "
            f"Ask for a shortest segment (min_size) of at most {points:,}."
        )
    return size


def _checked_weights(given: ArrayLike, size: int) -> Floats:
    if isinstance(given, int | float):
        raise UserError(
            f"The second argument is the weights, one for each point, but it is {given!r}. "
            "Give any other option by its name, as in fit(y, gamma=0.1)."
        )
    weights = _finite_array(given, "weights", "(n,)", most_axes=1)
    if weights.size != size:
        raise UserError(
            f"weights has length {weights.size} but y has length {size}. Give one weight a point."
        )
    if weights.min() <= 0:
        index = int(np.argmax(weights <= 0))
        raise UserError(
            f"weights must be positive, but weights[{index}] is {weights[index]:g}. "
            "To ignore a point, leave it out."
        )
    if weights.min() < _WEIGHT_RANGE[0] or weights.max() > _WEIGHT_RANGE[1]:
        raise UserError(
            "weights this far from 1 would overflow or underflow. "
            f"Rescale them to lie between {_WEIGHT_RANGE[0]:g} and {_WEIGHT_RANGE[1]:g}."
        )
    return weights


def _finite_array(given: ArrayLike, name: str, shapes: str, most_axes: int) -> Floats:
    array = _real_array(given, name)
    if not 1 <= array.ndim <= most_axes:
        raise UserError(f"{name} must have the shape {shapes}, but has the shape {array.shape}.")
    if array.size == 0:
        raise UserError(f"{name} is empty. Pass at least one point.")
    finite = np.isfinite(array)
    if not finite.all():
        index = np.unravel_index(np.argmin(finite), array.shape)
        fault = "NaN" if np.isnan(array[index]) else "infinite"
        raise UserError(
            f"{name} must be finite, but {name}[{', '.join(map(str, index))}] is {fault}. "
            "Leave missing points out, or call segment(), which does."
        )
    array.flags.writeable = False
    return array


def _real_array(given: ArrayLike, name: str) -> Floats:
    if isinstance(given, str | os.PathLike | Signal) or (
        isinstance(given, Sequence) and len(given) and isinstance(given[0], Signal)
    ):
        raise UserError(
            f"{name} must hold real numbers. Pass a signal's values, as in read(path)[0].y, "
            "or call segment(), which takes files and signals."
        )
    if np.ma.is_masked(given):
        raise UserError(f"{name} has masked points. Leave them out with .compressed().")
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise UserError(
            f"{name} must hold real numbers, in rows of equal length: {error}."
        ) from error
    if array.dtype.kind == "c":
        raise UserError(f"{name} is complex. Pass its real part or its magnitude.")
    raise UserError(f"{name} must hold real numbers, not {array.dtype.name}. Convert it first.")
