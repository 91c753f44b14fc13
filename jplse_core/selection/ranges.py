"""The range of γ over which a fit is optimal, and one value that stands for it."""

import math

from jplse_core.space import ScaleSpace


def typical_penalty(space: ScaleSpace, index: int) -> float:
    """A finite, well-centred penalty that gives fit `index`."""
    low = float(space.penalties[index]) if index < space.penalties.size else space.floor
    high = float(space.penalties[index - 1]) if index else 4 * low
    middle = math.sqrt(low) * math.sqrt(high) if low else high / 2
    return middle if low <= middle < high else low


def typical_gamma(space: ScaleSpace, index: int) -> float:
    """The same as γ, but with the slider's ends: ∞ for the mean and 0 for the data."""
    if index == 0:
        return math.inf
    is_data = index == len(space) - 1 and not space.floor
    return 0.0 if is_data else typical_penalty(space, index) / space.total_weight
