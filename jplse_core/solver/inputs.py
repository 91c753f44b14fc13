"""Checks on what callers pass in. Each refusal names the cause and the fix."""

import math

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.errors import UserError

# Within these ranges no sum of squares overflows, and the largest does not underflow.
_SPREAD_RANGE = (1e-120, 1e120)
_WEIGHT_RANGE = (1e-30, 1e30)


def checked_points(y: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats | None]:
    """Private, read-only float64 copies of the values and their weights."""
    values = _finite_vector(y, "y")
    spread = float(values.max()) - float(values.min())
    if spread and not _SPREAD_RANGE[0] <= spread <= _SPREAD_RANGE[1]:
        fault = "overflow" if spread > 1 else "underflow"
        raise UserError(
            f"The values span {spread:.3g}, so their squares would {fault}. "
            f"Rescale them to a span between {_SPREAD_RANGE[0]:g} and {_SPREAD_RANGE[1]:g}."
        )
    return values, None if weights is None else _checked_weights(weights, values.size)


def penalty_from(gamma: float | None, penalty: float | None, total_weight: float) -> float:
    """The penalty per jump, from whichever of the two the caller gave."""
    if gamma is not None and penalty is None:
        return _non_negative(gamma, "gamma") * total_weight
    if penalty is not None and gamma is None:
        return _non_negative(penalty, "penalty")
    raise UserError("Give exactly one of gamma and penalty (penalty = n * gamma).")


def total_weight(values: Floats, weights: Floats | None) -> float:
    """The n of `penalty = n * gamma`."""
    return float(values.size if weights is None else weights.sum())


def _non_negative(given: float, name: str) -> float:
    try:
        number = float(given)
    except (TypeError, ValueError):
        number = math.nan
    if not number >= 0:
        raise UserError(f"{name} must be a number, zero or positive, not {given!r}.")
    return number


def _checked_weights(given: ArrayLike, size: int) -> Floats:
    weights = _finite_vector(given, "weights")
    if weights.size != size:
        raise UserError(
            f"weights has length {weights.size} but y has length {size}. Give one weight a value."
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


def _finite_vector(given: ArrayLike, name: str) -> Floats:
    vector = _real_array(given, name)
    if vector.ndim != 1:
        raise UserError(
            f"{name} must be one-dimensional (1-D), but has shape {vector.shape}. "
            "Pass one channel at a time."
        )
    if vector.size == 0:
        raise UserError(f"{name} is empty. Pass at least one point.")
    finite = np.isfinite(vector)
    if not finite.all():
        index = int(np.argmin(finite))
        fault = "NaN" if np.isnan(vector[index]) else "infinite"
        raise UserError(
            f"{name} must be finite, but {name}[{index}] is {fault}. Leave missing points out."
        )
    vector.flags.writeable = False
    return vector


def _real_array(given: ArrayLike, name: str) -> Floats:
    if np.ma.is_masked(given):
        raise UserError(f"{name} has masked points. Leave them out with .compressed().")
    try:
        array = np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise UserError(f"{name} must be a flat sequence of real numbers: {error}.") from error
    if array.dtype.kind == "c":
        raise UserError(f"{name} is complex. Pass its real part or its magnitude.")
    raise UserError(f"{name} must hold real numbers, not {array.dtype.name}. Convert it first.")
