"""The engines, which find all the fits in a band, and the choice between them."""

from collections.abc import Callable

from jplse_core.solver.bands import Band
from jplse_core.solver.engines.rows import solve_by_rows
from jplse_core.solver.engines.solution import Solution
from jplse_core.solver.engines.sweep import solve_by_sweep
from jplse_core.solver.monitor import Monitor

Engine = Callable[[Band, Monitor], Solution | None]
"""It may give up on a band that does not suit it. Only counts decide, so runs are repeatable."""

_ENGINES: tuple[Engine, ...] = (solve_by_sweep, solve_by_rows)


def solve_band(band: Band, monitor: Monitor) -> Solution | None:
    """The first engine's solution that has one. With none, the band must be solved in halves."""
    return next(filter(None, (engine(band, monitor) for engine in _ENGINES)), None)
