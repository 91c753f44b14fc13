"""Computing the scale space: the bands on a thread pool, coarse ones first."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.fits import fit
from jplse_core.solver.bands import Band, clumps_of, plan_bands
from jplse_core.solver.engines import solve_band
from jplse_core.solver.inputs import checked_points
from jplse_core.solver.monitor import Cancelled, Monitor, result_of, workers
from jplse_core.solver.tiling import Layer, Tiling, layer_of
from jplse_core.space import ScaleSpace

ALGORITHM_VERSION = 1
"""Part of every cache key. Raise it when results or `ScaleSpace.to_arrays` change."""

_FEWEST_CLUMPS_FOR_THREADS = 500
_MOST_THREADS = 8  # there are seldom more heavy bands than this
_SECONDS_BETWEEN_STAGES = 0.25
_SMOOTH_CLUMPS = 8  # all bands' clumps over the finest's: about 2 with noise, 15 on a smooth curve


@dataclass(frozen=True)
class Budget:
    """When to settle for the coarse part of a scale space."""

    seconds: float = 60.0
    tiles: float = 30_000_000


_UNLIMITED = Budget(math.inf, math.inf)


def scale_space(y: ArrayLike, weights: ArrayLike | None = None) -> ScaleSpace:
    """Every step function that minimises `gamma * jumps + RSS / n` for some gamma, exactly.

    With weights, the squares in RSS are weighted and n is the sum of the weights.
    """
    job = _Job(*checked_points(y, weights))
    deque(job.run(), maxlen=0)
    return job.space()


def coarse_space(y: ArrayLike, weights: ArrayLike | None, down_to: float) -> ScaleSpace:
    """Only the fits for penalties from `down_to` up, which costs far less than all."""
    job = _Job(*checked_points(y, weights), threads=0)
    deque(job.run(down_to), maxlen=0)
    return job.space()


def stages(
    y: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    budget: Budget = _UNLIMITED,
    cancel: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
    threads: int | None = None,
) -> Iterator[ScaleSpace]:
    """Ever finer scale spaces, each exact down to its `floor`.

    The last is whole, unless the budget ran out. Setting `cancel` raises Cancelled.
    """
    job = _Job(*checked_points(y, weights), budget, cancel, on_progress, threads)
    shown_at = -math.inf
    for has_to_wait in job.run():
        if has_to_wait and time.monotonic() > shown_at + _SECONDS_BETWEEN_STAGES:
            yield job.space()
            shown_at = time.monotonic()
    yield job.space()


def warm_up() -> None:
    """Compile every kernel, or load it from numba's cache."""
    ramp = np.arange(400.0) ** 1.5  # smooth enough to need both engines
    for weights in (None, np.ones(ramp.size)):
        space = scale_space(ramp, weights)
        _ = space.tiles.mean, space[1], fit(ramp, weights, penalty=1.0)


@dataclass
class _Job:
    """One computation of a scale space."""

    values: Floats
    weights: Floats | None
    budget: Budget = _UNLIMITED
    cancel: threading.Event | None = None
    on_progress: Callable[[float], None] | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        self._began, self._stop = time.monotonic(), threading.Event()
        self._tiling = Tiling(self.values.size)
        self._watched: list[tuple[int, Monitor]] = []  # each band's number of clumps
        self._progress = 0.0

    def space(self) -> ScaleSpace:
        """The fits found so far."""
        return ScaleSpace.from_arrays(self._tiling.to_arrays(), self.values, self.weights)

    def run(self, down_to: float = 0.0) -> Iterator[bool]:
        """Add band after band. After each, yield whether the next is still being solved."""
        clumps, edges = clumps_of(self.values, self.weights)
        threads = _cores() if self.threads is None else self.threads
        with workers(
            threads if clumps.size >= _FEWEST_CLUMPS_FOR_THREADS else 0, self._stop
        ) as pool:
            bands = plan_bands(clumps, edges, partial(self._run_all, pool), down_to)
            pending = deque((band.low, self._submit(pool, band)) for band in reversed(bands))
            del bands, clumps  # so that each band's clumps are freed once it is solved
            while pending:
                low, task = pending.popleft()
                if not self._add(task) or self._tiling.floor > low:
                    return
                if pending and self._tiling.tile_count > self.budget.tiles:
                    return
                yield bool(pending) and not pending[0][1].done()
        if down_to > 0:
            self._tiling.floor = down_to
        else:
            self._tiling.finish(edges)
        if self.on_progress:
            self.on_progress(1.0)

    def _run_all(self, pool: Executor, task: Callable[[int], None], items: Iterable[int]) -> None:
        for future in [pool.submit(task, item) for item in items]:
            result_of(future, self._poll)

    def _submit(self, pool: Executor, band: Band) -> Future[Layer]:
        monitor = Monitor(self._stop, self.budget.tiles)
        self._watched.append((band.clumps.size, monitor))
        return pool.submit(_layer, band, monitor)

    def _add(self, task: Future[Layer]) -> bool:
        """Add a band's fits, unless the time ran out before it had any."""
        try:
            self._tiling.add(result_of(task, self._poll))
        except Cancelled:
            if self.cancel and self.cancel.is_set():
                raise
            return False
        return True

    def _poll(self) -> None:
        if self.cancel and self.cancel.is_set():
            raise Cancelled
        share_of_time = (time.monotonic() - self._began) / self.budget.seconds
        if share_of_time >= 1 and self._tiling.floor < math.inf:
            self._stop.set()
        if self.on_progress:
            self._progress = min(max(self._progress, share_of_time, self._share_of_work()), 0.99)
            self.on_progress(self._progress)

    def _share_of_work(self) -> float:
        """Noisy signals take time by the clump; smooth ones by the fit."""
        if not self._watched:
            return 0.0
        all_clumps, finest = sum(clumps for clumps, _ in self._watched), self._watched[-1][0]
        if all_clumps > _SMOOTH_CLUMPS * finest:
            return sum(monitor.segments_gained for _, monitor in self._watched) / finest
        return sum(clumps * monitor.share_done for clumps, monitor in self._watched) / all_clumps


def _layer(band: Band, monitor: Monitor) -> Layer:
    layer = layer_of(*solve_band(band, monitor), band.edges)
    monitor.share_done = 1.0
    if layer.segment_counts.size:
        monitor.segments_gained = int(np.ptp(layer.segment_counts))
    return layer


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_THREADS)
