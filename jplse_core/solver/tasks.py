"""Solving bands on a pool: the coarsest first, and in halves where that is cheaper."""

import heapq
import threading
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field

from jplse_core.solver.bands import Band
from jplse_core.solver.engines import solve_band
from jplse_core.solver.engines.solution import Split
from jplse_core.solver.monitor import Monitor
from jplse_core.solver.tiling import Layer, layer_of

Outcome = Layer | list[Future["Outcome"]]
"""A band's fits, or else what will come of its halves, the coarser first."""


@dataclass(order=True)
class _Task:
    depth: float  # the coarsest band has the least
    band: Band = field(compare=False)
    size: float = field(compare=False)
    monitor: Monitor = field(compare=False)
    outcome: Future[Outcome] = field(compare=False, default_factory=Future)


class Tasks:
    """The bands of one job. A pool takes work in the order given, so they wait here instead."""

    def __init__(self, stop: threading.Event) -> None:
        self._stop, self._lock = stop, threading.Lock()
        self._waiting: list[_Task] = []
        self._watched: list[tuple[float, Monitor]] = []

    def submit(self, pool: Executor, bands: list[Band], size: float = 0) -> list[Future[Outcome]]:
        """Queue some bands. In the progress each counts for `size`, or else for its clumps."""
        tasks = [_Task(-b.high, b, size or b.clumps.size, Monitor(self._stop)) for b in bands]
        with self._lock:
            for task in tasks:
                heapq.heappush(self._waiting, task)
                self._watched.append((task.size, task.monitor))
        for _ in tasks:
            pool.submit(self._solve_coarsest, pool)
        return [task.outcome for task in tasks]

    @property
    def share_done(self) -> float:
        with self._lock:
            done = sum(size * monitor.share_done for size, monitor in self._watched)
            return done / (sum(size for size, _ in self._watched) or 1)

    def _solve_coarsest(self, pool: Executor) -> None:
        with self._lock:
            task = heapq.heappop(self._waiting)
        try:
            answer = solve_band(task.band, task.monitor)
            task.outcome.set_result(
                self.submit(pool, task.band.halves(answer.middle), task.size)
                if isinstance(answer, Split)
                else layer_of(*answer, task.band.edges)
            )
        except Exception as error:
            task.outcome.set_exception(error)
        task.monitor.share_done = 1.0
