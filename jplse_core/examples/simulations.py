"""Repeat a draw many times and measure it. Each result has one row per draw.

Draw i has the seed ``settings.seed + i``, so the first row is the draw of the settings themselves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jplse_core import fit
from jplse_core.arrays import Floats
from jplse_core.examples.draws import SEED_BOUNDS, DrawSettings, draw_noise, generate
from jplse_core.selection.residual_test import interval_maximum
from jplse_core.solver.run import scale_space
from jplse_core.theory.distances import Distance, jump_gaps
from jplse_core.theory.scales import Scales, scale_distance, scales
from jplse_core.theory.step_functions import StepFunction


class QuantileRange(NamedTuple):
    low: Floats
    median: Floats
    high: Floats


def band(rows: Floats, coverage: float) -> QuantileRange:
    """The median over the draws, and the range of their central ``coverage``."""
    return QuantileRange(*np.quantile(rows, [(1 - coverage) / 2, 0.5, (1 + coverage) / 2], axis=0))


def largest_penalties(y: Floats, count: int) -> Floats:
    """The ``count`` largest critical values of nγ, filled up with zeros as in Table 1."""
    penalties = scale_space(y).penalties[:count]
    return np.pad(penalties, (0, count - penalties.size))


def simulate_penalties(settings: DrawSettings, draws: int, count: int) -> Floats:
    return np.array([largest_penalties(y, count) for y in _signals(settings, draws)])


def simulate_fits(settings: DrawSettings, draws: int, gamma: float) -> list[StepFunction]:
    return [StepFunction.from_fit(fit(y, gamma=gamma)) for y in _signals(settings, draws)]


def simulate_errors(
    settings: DrawSettings,
    draws: int,
    gamma: float,
    target: StepFunction,
    measures: Sequence[Distance],
) -> Floats:
    """The distance from the fit at ``gamma`` to ``target``, in each of ``measures``."""
    fits = simulate_fits(settings, draws, gamma)
    return np.array([[measure(estimate, target) for measure in measures] for estimate in fits])


def simulate_shifts(settings: DrawSettings, draws: int, gamma: float) -> Floats:
    """How far a jump is from the nearest one of the next draw, in that draw's mean segment."""
    fits = simulate_fits(settings, draws + 1, gamma)
    return np.array([jump_gaps(f, g).mean() * g.levels.size for f, g in pairwise(fits)])


def simulate_scales(settings: DrawSettings, draws: int, target: Scales) -> Floats:
    """The distance from the empirical scale space to ``target``."""
    spaces = (
        scales(StepFunction.from_points(y), target.horizon) for y in _signals(settings, draws)
    )
    return np.array([scale_distance(space, target) for space in spaces])


def simulate_maxima(settings: DrawSettings, draws: int) -> Floats:
    """The maximum (4) of the noise alone."""
    return np.array([interval_maximum(noise) for noise in _noises(settings, draws)])


def _noises(settings: DrawSettings, draws: int) -> Iterator[Floats]:
    for i in range(draws):
        yield draw_noise(replace(settings, seed=(settings.seed + i) % (SEED_BOUNDS[1] + 1)))


def _signals(settings: DrawSettings, draws: int) -> Iterator[Floats]:
    truth = generate(settings).truth
    return (truth + noise for noise in _noises(settings, draws))
