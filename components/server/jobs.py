"""Computes scale spaces off the request threads: once each, coarse fits first."""

import threading
import time
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from jplse_core import ScaleSpace
from jplse_core.errors import explained
from jplse_core.solver.monitor import Cancelled
from jplse_core.solver.run import Budget, stages

from . import warm_up
from .job_leases import JobLeases, JobReport
from .redis_connection import RedisConnection
from .results import Problem, Results
from .scheduler import Scheduler, Ticket, TurnOver
from .settings import ServerSettings
from .store import Store

State = Literal["compiling", "queued", "running", "done"]

ABANDONED_SECONDS = 20.0
LONGEST_WATCHER = 100


class Status(NamedTuple):
    state: State
    progress: float
    space: ScaleSpace | None  # the finest so far


@dataclass
class _Job:
    problem: Problem
    ticket: Ticket
    watchers: dict[str, float] = field(default_factory=dict)  # when each last asked
    ended: threading.Event = field(default_factory=threading.Event)
    state: State = "queued"
    progress: float = 0.0
    shared_fits: int = 0
    result: ScaleSpace | None = None
    error: Exception | None = None
    # Held while writing its results or its lease, so that none is written after its removal.
    writing: threading.Lock = field(default_factory=threading.Lock)


class Jobs:
    def __init__(
        self, store: Store, settings: ServerSettings, connection: RedisConnection | None = None
    ) -> None:
        self.failure = ""  # why the kernels do not run, if they do not
        self._ready, self._warming = threading.Event(), threading.Lock()
        self._budget = Budget(seconds=settings.job_seconds, tiles=settings.job_tiles)
        self._results = Results(store, self._budget, settings.memory_bytes * 2 // 5)
        self._scheduler = Scheduler(settings.waiting_jobs)
        self._leases = JobLeases(connection, ABANDONED_SECONDS) if connection else None
        self._lock = threading.Lock()
        self._jobs: dict[str, _Job] = {}

    @property
    def ready(self) -> threading.Event:
        """Set once the kernels are compiled. The first to ask starts that."""
        if self._warming.acquire(blocking=False):
            threading.Thread(target=self._warm_up, daemon=True).start()
        return self._ready

    def watch(self, problem: Problem, watcher: str, timeout: float) -> Status:
        """Start the job unless it is done or running, and wait up to `timeout` for its end."""
        if (space := self._results.finished(problem)) is not None:
            return Status("done", 1.0, space)
        watcher = watcher[:LONGEST_WATCHER]
        if self._leases:
            self._leases.watch(problem.key, watcher)
            if problem.key not in self._jobs and (report := self._leases.report(problem.key)):
                return self._follow(problem, report, timeout)
        job = self._join(problem, watcher)
        job.ended.wait(timeout)
        if job.error:
            raise job.error
        if job.result is not None:
            return Status("done", 1.0, job.result)
        state = job.state if self.ready.is_set() else "compiling"
        return Status(state, job.progress, self._results.stage(problem))

    def peek(self, problem: Problem) -> ScaleSpace | None:
        """The finest space at hand, even that of a cancelled job. Starts nothing."""
        if (space := self._results.finished(problem)) is not None:
            return space
        if self._leases and self._results.stage(problem) is None:
            self._results.fetch_stage(problem)
        return self._results.stage(problem)

    def leave(self, watcher: str) -> None:
        """Cancel the jobs that only `watcher` was waiting for."""
        watcher = watcher[:LONGEST_WATCHER]
        if self._leases:
            self._leases.leave(watcher)
        with self._lock:
            left = [job for job in self._jobs.values() if job.watchers.pop(watcher, None)]
        for job in left:
            self._cancel_if_abandoned(job)

    def forget(self, key: str) -> None:
        """Remove a result, and stop the job that would bring it back."""
        if job := self._jobs.get(key):
            with job.writing:
                job.ticket.cancel()
        self._results.forget(key)

    def tend(self) -> None:
        """Stop the jobs whose pages have gone, and tell other replicas about the rest."""
        for job in self._current():
            self._cancel_if_abandoned(job)
            if self._leases:
                with job.writing:
                    if job.state == "running":
                        self._leases.renew(
                            job.problem.key, JobReport(job.progress, job.shared_fits)
                        )

    def close(self) -> None:
        for job in self._current():
            job.ticket.cancel()

    def _warm_up(self) -> None:
        try:
            warm_up.for_first_fit()
        except Exception as error:
            self.failure = explained(error)
        finally:
            self._ready.set()

    def _current(self) -> list[_Job]:
        with self._lock:
            return list(self._jobs.values())

    def _follow(self, problem: Problem, report: JobReport, timeout: float) -> Status:
        """The status of a job that another replica runs."""
        time.sleep(timeout)
        if (space := self._results.finished(problem)) is not None:
            return Status("done", 1.0, space)
        stage = self._results.stage(problem)
        if report.shared_fits > (0 if stage is None else len(stage)):
            self._results.fetch_stage(problem)
        return Status("running", report.progress, self._results.stage(problem))

    def _cancel_if_abandoned(self, job: _Job) -> None:
        anywhere = self._leases.is_watched(job.problem.key) if self._leases else None
        with self._lock:
            recent = time.monotonic() - ABANDONED_SECONDS
            job.watchers = {name: asked for name, asked in job.watchers.items() if asked > recent}
            if not (job.watchers if anywhere is None else anywhere):
                job.ticket.cancel()

    def _join(self, problem: Problem, watcher: str) -> _Job:
        with self._lock:
            job = self._jobs.get(problem.key)
            if job is None or job.ticket.cancelled.is_set():
                job = _Job(problem, self._scheduler.admit(problem.values.size))
                self._jobs[problem.key] = job
                threading.Thread(target=self._run, args=(job,), name="job", daemon=True).start()
            job.watchers[watcher] = time.monotonic()
            return job

    def _run(self, job: _Job) -> None:
        try:
            self.ready.wait()
            try:
                self._take_turn(job)
            except TurnOver:
                self._take_turn(job)
        except Cancelled:
            pass
        except Exception as error:
            job.error = error
        finally:
            job.ticket.release()
            with self._lock:
                if self._jobs.get(job.problem.key) is job:
                    del self._jobs[job.problem.key]
            job.ended.set()

    def _take_turn(self, job: _Job) -> None:
        job.ticket.wait()
        if self._leases and not self._leases.claim(job.problem.key):
            return  # another replica was first, and the next `watch` follows it
        try:
            job.state = "running"
            space = self._results.finished(job.problem)  # it may have ended since `watch` looked
            job.result = self._solve(job) if space is None else space
        finally:
            with job.writing:
                job.state = "queued"
                if self._leases:
                    self._leases.release(job.problem.key)

    def _solve(self, job: _Job) -> ScaleSpace:
        def note(progress: float) -> None:
            job.progress = progress
            if progress < 1:
                job.ticket.check_turn()

        problem, cancelled = job.problem, job.ticket.cancelled
        for space in stages(
            problem.values,
            problem.weights,
            min_size=problem.min_size,
            budget=self._budget,
            cancel=cancelled,
            on_progress=note,
        ):
            if space.floor:
                self._keep(job, space, is_last=False)
        self._keep(job, space, is_last=True)
        return space

    def _keep(self, job: _Job, space: ScaleSpace, *, is_last: bool) -> None:
        with job.writing:
            if job.ticket.cancelled.is_set():
                raise Cancelled
            if is_last:
                self._results.finish(job.problem, space)
                return
            is_news = self._results.add_stage(job.problem, space)
            if is_news and self._leases and self._results.share_stage(job.problem, space):
                job.shared_fits = len(space)
