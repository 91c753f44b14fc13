"""Computing the scale space: the bands on a thread pool, coarse ones first."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.preparation.labels import Labels
from jplse_core.solver.bands import clumps_of
from jplse_core.solver.inputs import Inputs, checked_inputs, warn_of_rounding
from jplse_core.solver.memory import release_freed_memory
from jplse_core.solver.monitor import Cancelled, check_wanted, result_of, spells_until_done, workers
from jplse_core.solver.planning import plan_bands
from jplse_core.solver.tasks import Tasks
from jplse_core.solver.tiling import Layer, Tiling
from jplse_core.space import ScaleSpace

ALGORITHM_VERSION = 2
"""Part of every cache key. Raise it when results or `ScaleSpace.to_arrays` change."""

_FEWEST_CLUMPS_FOR_THREADS = 500
_MOST_THREADS = 8  # there are seldom more heavy bands than this
_SECONDS_BETWEEN_STAGES = 0.25


@dataclass(frozen=True)
class Budget:
    """When to settle for the coarse part of a scale space."""

    seconds: float = 60.0
    tiles: float = 30_000_000


_UNLIMITED = Budget(math.inf, math.inf)


def scale_space(y: ArrayLike, weights: ArrayLike | None = None, *, min_size: int = 1) -> ScaleSpace:
    """Every step function that minimises `gamma * jumps + RSS / n` for some gamma, exactly.

    If `y` has a column for each of several channels, they share their jumps and RSS sums over
    them. With weights, the squares in RSS are weighted and n is the sum of the weights. No
    segment has fewer than `min_size` points.
    """
    job = _Job(checked_inputs(y, weights, min_size))
    labels = Labels.of(y, weights)
    warn_of_rounding(job.inputs)
    deque(job.run(), maxlen=0)
    return replace(job.space(), _labels=labels)


def coarse_space(
    y: ArrayLike, weights: ArrayLike | None, down_to: float, *, min_size: int = 1
) -> ScaleSpace:
    """Only the fits for penalties from `down_to` up, which costs far less than all."""
    job = _Job(checked_inputs(y, weights, min_size))
    deque(job.run(down_to), maxlen=0)
    return job.space()


def stages(
    y: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    min_size: int = 1,
    budget: Budget = _UNLIMITED,
    cancel: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
    threads: int | None = None,
) -> Iterator[ScaleSpace]:
    """Ever finer scale spaces, each exact down to its `floor`.

    The last is whole, unless the budget ran out. Setting `cancel` raises Cancelled.
    """
    job = _Job(checked_inputs(y, weights, min_size), budget, cancel, on_progress, threads)
    shown_floor, shown_at = math.inf, -math.inf
    for floor in job.run():
        if floor < shown_floor and time.monotonic() > shown_at + _SECONDS_BETWEEN_STAGES:
            yield job.space()
            shown_floor, shown_at = floor, time.monotonic()
    yield job.space()


def warm_up(*, everything: bool = True) -> None:
    """Compile the kernels, or load them from their cache.

    Without `everything`, only those for the scale space of one noisy channel with no weights.
    """
    noise = np.random.default_rng(0).standard_normal(400)
    for weights in (None, np.ones(noise.size)) if everything else (None,):
        space = scale_space(noise, weights)
        _ = space.tiles.mean, space[1]
    if everything:
        scale_space(np.arange(2000) % 2)
        scale_space(noise, min_size=2)


@dataclass
class _Job:
    """One computation of a scale space."""

    inputs: Inputs
    budget: Budget = _UNLIMITED
    cancel: threading.Event | None = None
    on_progress: Callable[[float], None] | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        self._began, self._stop = time.monotonic(), threading.Event()
        self._tiling = Tiling(len(self.inputs.values))
        self._tasks, self._progress = Tasks(self._stop), 0.0

    def space(self) -> ScaleSpace:
        """The fits found so far."""
        arrays = self._tiling.to_arrays() | {"min_size": np.array(self.inputs.min_size)}
        return ScaleSpace.from_arrays(arrays, self.inputs.values, self.inputs.weights)

    def run(self, down_to: float = 0.0) -> Iterator[float]:
        """Add band after band. While waiting for one, keep yielding the floor so far."""
        self._poll()
        clumps, edges = clumps_of(self.inputs)
        threads = _cores() if self.threads is None else self.threads
        with workers(
            threads if clumps.size >= _FEWEST_CLUMPS_FOR_THREADS else 0, self._stop
        ) as pool:
            bands = plan_bands(self.inputs, clumps, edges, partial(self._run_all, pool), down_to)
            pending = deque(self._tasks.submit(pool, bands[::-1]))
            del bands, clumps  # so that each band's clumps are freed once it is solved
            while pending:
                release_freed_memory(len(self.inputs.values))
                for _ in spells_until_done(pending[0], self._poll):
                    yield self._tiling.floor
                try:
                    outcome = pending.popleft().result()
                except Cancelled:  # the time ran out
                    return
                if not isinstance(outcome, Layer):
                    pending.extendleft(reversed(outcome))
                    continue
                self._tiling.add(outcome)
                if pending and self._tiling.tile_count > self.budget.tiles:
                    return
        if down_to <= 0 and self.inputs.min_size == 1:
            self._tiling.end_in_the_data(edges)
        self._tiling.floor = max(down_to, 0.0)
        if self.on_progress:
            self.on_progress(1.0)

    def _run_all(self, pool: Executor, task: Callable[[int], None], items: Iterable[int]) -> None:
        for future in [pool.submit(task, item) for item in items]:
            result_of(future, self._poll)

    def _poll(self) -> None:
        check_wanted(self.cancel)
        share_of_time = (time.monotonic() - self._began) / self.budget.seconds
        if share_of_time >= 1 and self._tiling.floor < math.inf:
            self._stop.set()
        if self.on_progress:
            self._progress = min(max(self._progress, share_of_time, self._tasks.share_done), 0.99)
            self.on_progress(self._progress)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_THREADS)
