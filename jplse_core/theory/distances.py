"""Distances between two step functions on [0, 1)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.theory.skorokhod import skorokhod, within_limit
from jplse_core.theory.step_functions import StepFunction

Distance = Callable[[StepFunction, StepFunction], float]


class Distances(NamedTuple):
    """``skorokhod`` is None where the functions have too many jumps for it."""

    l2: float
    sup: float
    hausdorff: float
    skorokhod: float | None


def distances(f: StepFunction, g: StepFunction) -> Distances:
    j1 = skorokhod(f, g) if within_limit(f, g) else None
    return Distances(l2(f, g), sup(f, g), hausdorff(f, g), j1)


def difference(f: StepFunction, g: StepFunction) -> StepFunction:
    edges = np.union1d(f.edges, g.edges)
    return StepFunction.of(edges, f(edges[:-1]) - g(edges[:-1]))


def l2(f: StepFunction, g: StepFunction) -> float:
    gap = difference(f, g)
    # Dividing by the largest gap first keeps the squares from overflowing or vanishing.
    largest = np.abs(gap.levels).max() or 1.0
    return float(largest * np.sqrt(np.sum(gap.lengths * (gap.levels / largest) ** 2)))


def sup(f: StepFunction, g: StepFunction) -> float:
    return float(np.abs(difference(f, g).levels).max())


def hausdorff(f: StepFunction, g: StepFunction) -> float:
    """How far a jump of one can be from the nearest jump of the other.

    As in the paper, it is 1 if only one of the two has jumps, and 0 if neither has.
    """
    if f.jumps.size == 0 or g.jumps.size == 0:
        return float(f.jumps.size != g.jumps.size)
    return float(max(jump_gaps(f, g).max(), jump_gaps(g, f).max()))


def jump_gaps(f: StepFunction, g: StepFunction) -> Floats:
    """From each jump of f to the nearest of g."""
    padded = np.r_[-np.inf, g.jumps, np.inf]
    after = np.searchsorted(padded, f.jumps)
    return np.asarray(np.minimum(padded[after] - f.jumps, f.jumps - padded[after - 1]))
