"""Compiles the kernels, or loads them from numba's cache. The Dockerfile runs this module."""

import numpy as np

from jplse_core import scale_space
from jplse_core.selection.suggestions import suggestions
from jplse_core.solver import run


def for_first_fit() -> None:
    run.warm_up()
    steps = np.repeat([0.0, 5.0], 50) + np.random.default_rng(0).standard_normal(100)
    for weights in (None, np.ones(steps.size)):
        suggestions(scale_space(steps, weights))


def for_theory() -> None:
    from jplse_core.theory.distances import distances
    from jplse_core.theory.step_functions import StepFunction

    distances(StepFunction.from_points([0, 1]), StepFunction.from_points([0, 2]))


if __name__ == "__main__":
    for_first_fit()
    for_theory()
