"""Computes scale spaces off the request threads: once each, coarse fits first."""

import hashlib
import io
import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jplse_core import ScaleSpace
from jplse_core.solver import ALGORITHM_VERSION, Budget, Cancelled, stages, warm_up

from .memo import Memo
from .settings import Settings
from .store import Store

State = Literal["compiling", "queued", "running", "done"]

# Short jobs have a lane of their own, so that they never wait behind a long one.
SHORT_SAMPLES = 50_000
ABANDONED_SECONDS = 20.0
MEMORY_BYTES = 600 * 2**20


class Problem(NamedTuple):
    """The input of a job, and the hash of its content."""

    key: str
    values: NDArray[np.float64]
    weights: NDArray[np.float64] | None

    @classmethod
    def of(cls, values: NDArray[np.float64], weights: NDArray[np.float64] | None) -> "Problem":
        digest = hashlib.sha256(f"{ALGORITHM_VERSION} {len(values)}".encode())
        for array in (values, weights):
            if array is not None:
                digest.update(np.ascontiguousarray(array, dtype=np.float64).data)
        return cls(digest.hexdigest(), values, weights)


class Status(NamedTuple):
    state: State
    progress: float
    space: ScaleSpace | None  # the finest so far


@dataclass
class _Job:
    watchers: dict[str, float] = field(default_factory=dict)  # when each last asked
    cancel: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    status: Status = field(default=Status("queued", 0.0, None))
    error: Exception | None = None


class Jobs:
    def __init__(self, store: Store, settings: Settings) -> None:
        self.ready = threading.Event()
        self._store = store
        self._budget = Budget(seconds=settings.job_seconds, tiles=settings.job_tiles)
        self._lock = threading.Lock()
        self._running: dict[str, _Job] = {}
        self._finished: Memo[ScaleSpace] = Memo(MEMORY_BYTES, _bytes_in)
        self._stages: Memo[ScaleSpace] = Memo(MEMORY_BYTES // 2, _bytes_in)
        self._short_lane = ThreadPoolExecutor(2, "short-job")
        self._long_lane = ThreadPoolExecutor(1, "long-job")
        threading.Thread(target=self._warm_up, daemon=True).start()

    def watch(self, problem: Problem, watcher: str, timeout: float) -> Status:
        """Start the job unless it is done or running, and wait up to `timeout` for its end."""
        if (space := self._finished_space(problem)) is not None:
            return Status("done", 1.0, space)
        job = self._join(problem, watcher)
        job.ended.wait(timeout)
        if job.error:
            raise job.error
        return job.status if self.ready.is_set() else Status("compiling", 0.0, None)

    def peek(self, problem: Problem) -> ScaleSpace | None:
        """The finest space at hand, even that of a cancelled job. Starts nothing."""
        space = self._finished_space(problem)
        return self._stages.peek(problem.key) if space is None else space

    def leave(self, watcher: str) -> None:
        """Cancel the jobs that only `watcher` was waiting for."""
        with self._lock:
            for job in self._running.values():
                if job.watchers.pop(watcher, None) and not job.watchers:
                    job.cancel.set()

    def forget(self, key: str) -> None:
        self._store.delete(key)
        for memo in (self._finished, self._stages):
            memo.discard(lambda kept: kept == key)

    def close(self) -> None:
        with self._lock:
            for job in self._running.values():
                job.cancel.set()
        for lane in (self._short_lane, self._long_lane):
            lane.shutdown(wait=False, cancel_futures=True)

    def _warm_up(self) -> None:
        try:
            warm_up()
        finally:
            self.ready.set()

    def _finished_space(self, problem: Problem) -> ScaleSpace | None:
        space = self._finished.peek(problem.key)
        if space is None and (stored := self._store.get(problem.key)):
            with np.load(io.BytesIO(stored), allow_pickle=False) as arrays:
                space = ScaleSpace.from_arrays(dict(arrays), problem.values, problem.weights)
            self._finished.put(problem.key, space)
        return space

    def _join(self, problem: Problem, watcher: str) -> _Job:
        with self._lock:
            job = self._running.get(problem.key)
            if job is None or job.cancel.is_set():
                job = self._running[problem.key] = _Job()
                short = len(problem.values) <= SHORT_SAMPLES
                (self._short_lane if short else self._long_lane).submit(self._run, problem, job)
            job.watchers[watcher] = time.monotonic()
            return job

    def _run(self, problem: Problem, job: _Job) -> None:
        try:
            self.ready.wait()
            space = self._finished.peek(problem.key)  # it may have ended since `watch` looked
            job.status = Status("done", 1.0, self._solve(problem, job) if space is None else space)
        except Cancelled:
            pass
        except Exception as error:
            if not isinstance(error, ValueError):
                logging.getLogger(__name__).exception("A job failed")
            job.error = error
        finally:
            with self._lock:
                if self._running.get(problem.key) is job:
                    del self._running[problem.key]
            job.ended.set()

    def _solve(self, problem: Problem, job: _Job) -> ScaleSpace:
        def report(progress: float) -> None:
            job.status = Status("running", progress, job.status.space)
            with self._lock:
                if time.monotonic() - max(job.watchers.values(), default=0) > ABANDONED_SECONDS:
                    job.cancel.set()

        report(0.0)
        for space in stages(
            problem.values,
            problem.weights,
            budget=self._budget,
            cancel=job.cancel,
            on_progress=report,
        ):
            job.status = Status("running", job.status.progress, space)
            self._stages.put(problem.key, space)
        self._finished.put(problem.key, space)
        self._stages.discard(lambda kept: kept == problem.key)
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **space.to_arrays())
        self._store.set(problem.key, buffer.getvalue())
        return space


def _bytes_in(space: ScaleSpace) -> int:
    return space.values.nbytes + sum(array.nbytes for array in space.to_arrays().values())
