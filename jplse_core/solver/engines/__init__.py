"""The engines, which find all the fits in a band, and the choice between them."""

from collections.abc import Callable

from jplse_core.solver.bands import Band
from jplse_core.solver.engines.crops import solve_by_crops
from jplse_core.solver.engines.rows import solve_by_rows
from jplse_core.solver.engines.solution import Solution, Split
from jplse_core.solver.engines.sweep import solve_by_sweep
from jplse_core.solver.monitor import Monitor

Engine = Callable[[Band, Monitor], Solution | Split | None]
"""None if the band does not suit it. Only counts decide that, so runs are repeatable."""

_ENGINES: tuple[Engine, ...] = (solve_by_sweep, solve_by_crops, solve_by_rows)


def solve_band(band: Band, monitor: Monitor) -> Solution | Split:
    """The answer of the first engine that has one."""
    return next(filter(None, (engine(band, monitor) for engine in _ENGINES)))
