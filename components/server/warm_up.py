"""Compiles the kernels, or loads them from numba's cache. The Dockerfile runs this module."""

import numpy as np

from jplse_core import scale_space
from jplse_core.selection.suggestions import suggestions
from jplse_core.solver import run

_STEPS = np.repeat([0.0, 5.0], 50) + np.random.default_rng(0).standard_normal(100)


def for_first_fit() -> None:
    """For one channel with no weights. A job that needs more waits for those kernels itself."""
    run.warm_up(everything=False)
    suggestions(scale_space(_STEPS))


def for_the_rest() -> None:
    from jplse_core.theory.distances import distances
    from jplse_core.theory.step_functions import StepFunction

    run.warm_up()
    suggestions(scale_space(_STEPS, np.ones(_STEPS.size)))
    distances(StepFunction.from_points([0, 1]), StepFunction.from_points([0, 2]))


if __name__ == "__main__":
    for_first_fit()
    for_the_rest()
