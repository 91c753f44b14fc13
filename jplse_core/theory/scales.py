"""The scale space as the paper's map τ from ζ = 1/γ to step functions, and a distance for it."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.solver.run import coarse_space
from jplse_core.theory.distances import l2
from jplse_core.theory.step_functions import StepFunction


@dataclass(frozen=True, eq=False)
class Scales:
    """τ from ζ = 0 to a horizon: ``fits[k]`` holds between ``zetas[k]`` and ``zetas[k + 1]``."""

    zetas: Floats
    fits: list[StepFunction]

    @property
    def horizon(self) -> float:
        return float(self.zetas[-1])

    @property
    def critical(self) -> Floats:
        return self.zetas[1:-1]

    def at(self, zeta: float) -> StepFunction:
        """The fit at ζ; at a critical value, the coarser of the two."""
        if not 0 <= zeta <= self.horizon:
            raise UserError(f"ζ must lie between 0 and the horizon, {self.horizon:g}.")
        return self.fits[int(np.searchsorted(self.critical, zeta, side="left"))]


def scales(f: StepFunction, horizon: float) -> Scales:
    """The exact continuous scale space of f, for ζ up to ``horizon``.

    Optimal jumps lie among f's own, so it is that of f's levels weighted by their lengths.
    """
    if not 0 < horizon < np.inf:
        raise UserError("The horizon must be a positive, finite ζ.")
    space = coarse_space(f.levels, f.lengths, down_to=float(f.lengths.sum()) / horizon)
    critical = 1 / space.gammas[space.gammas * horizon > 1]
    fits = [space[k] for k in range(critical.size + 1)]
    return Scales(
        np.r_[0.0, critical, horizon],
        [StepFunction.of(f.edges[fit.edges], fit.means) for fit in fits],
    )


def scale_distance(first: Scales, second: Scales) -> float:
    """The mean over ζ, up to their common horizon, of the L² distance between the two fits.

    Both maps are piecewise constant in ζ, so this integral is a finite sum. Convergence in the
    topology of the paper's Theorem 4 takes it to zero.
    """
    if first.horizon != second.horizon:
        raise UserError("The two scale spaces must have the same horizon.")
    zetas = np.union1d(first.zetas, second.zetas)
    gaps = [l2(first.at(zeta), second.at(zeta)) for zeta in zetas[1:]]
    return float(np.average(gaps, weights=np.diff(zetas)))


def absences(jump_sets: Sequence[Set[int]]) -> list[set[int]]:
    """For each fit, coarsest first, the jumps that a coarser fit had and that it lacks."""
    seen: set[int] = set()
    missing = []
    for jumps in jump_sets:
        missing.append(seen - jumps)
        seen |= jumps
    return missing
