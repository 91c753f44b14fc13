"""The real scheduler around a solver that the test holds up for as long as it likes."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from components.server import jobs as jobs_module
from components.server import scheduler
from components.server.jobs import Jobs
from components.server.results import Problem
from components.server.settings import ServerSettings
from components.server.store import Store
from jplse_core import scale_space
from jplse_core.solver.monitor import Cancelled
from jplse_core.solver.run import stages
from tests.server.visitor import PATIENCE_SECONDS, steps, until

SMALL, MEDIUM, BIG = 200, 100_000, 1_000_000


class HeldSolver:
    """Solves a signal whose first value is in `held` only once it is taken out."""

    def __init__(self):
        self.held, self.started, self.running = set(), Counter(), set()

    def __call__(self, values, weights, *, cancel, on_progress, **more):
        self.started[values[0]] += 1
        self.running.add(values[0])
        try:
            while values[0] in self.held:
                on_progress(0.5)
                if cancel.wait(0.005):
                    raise Cancelled
            yield from stages(values, weights, **more)
        finally:
            self.running.discard(values[0])

    def problem(self, number, n=SMALL, *, held=True):
        if held:
            self.held.add(number)
        return Problem.of(np.r_[number, steps(number, n - 1)], None)


@pytest.fixture
def solver(monkeypatch):
    monkeypatch.setattr(jobs_module, "stages", solver := HeldSolver())
    return solver


@pytest.fixture
def start(tmp_path):
    started = []

    def start(**given):
        settings = ServerSettings(cache_dir=tmp_path, **given)
        started.append(jobs := Jobs(Store(settings), settings))
        jobs.ready.wait()
        return jobs

    yield start
    for jobs in started:
        jobs.close()


def finish(jobs, problem, watcher="tab"):
    status = jobs.watch(problem, watcher, PATIENCE_SECONDS)
    assert status.state == "done"
    return status.space


def test_a_signal_is_computed_once_for_many_visitors_and_across_restarts(start, solver):
    jobs, problem = start(), solver.problem(1)
    together = threading.Barrier(12, action=solver.held.clear)

    def visit(number):
        jobs.watch(Problem.of(problem.values.copy(), None), str(number), 0)
        together.wait()
        return finish(jobs, problem, str(number))

    with ThreadPoolExecutor(12) as pool:
        spaces = [*pool.map(visit, range(12)), finish(start(), problem)]
    assert solver.started == {1: 1}
    assert all(np.array_equal(s.gammas, scale_space(problem.values).gammas) for s in spaces)


def test_the_key_tells_apart_one_point_and_the_weights():
    values, ones = np.zeros(5000), np.ones(5000)
    other = np.where(np.arange(5000) == 2500, 1e-300, 0.0)
    problems = [(values, None), (other, None), (values, ones), (np.r_[values, ones], None)]
    assert len({Problem.of(*problem).key for problem in problems}) == 4


def test_a_small_job_does_not_wait_behind_big_ones(start, solver):
    jobs = start()
    for number, n in enumerate([BIG, BIG, BIG, MEDIUM, MEDIUM]):
        jobs.watch(solver.problem(number, n), "other", 0)
    until(lambda: solver.running == {0, 3})
    finish(jobs, solver.problem(9, held=False))
    assert solver.running == {0, 3}


def test_short_signals_that_prove_slow_make_way_and_still_finish(start, solver, monkeypatch):
    monkeypatch.setattr(scheduler, "TURN_SECONDS", 0)
    jobs, slow = start(), [solver.problem(number) for number in range(5)]
    for problem in slow:
        jobs.watch(problem, "other", 0)
    finish(jobs, solver.problem(9, held=False))
    until(lambda: len(solver.started) == 6 and len(solver.running) == 2)
    solver.held.clear()
    for problem in slow:
        assert len(finish(jobs, problem)) == len(scale_space(problem.values))
    assert sorted(solver.started.values()) == [1, 1, 1, 2, 2, 2]


def test_a_full_queue_refuses_only_new_jobs_of_its_size(start, solver):
    jobs = start(waiting_jobs=1)
    running, waiting, third = (solver.problem(number, MEDIUM) for number in range(3))
    jobs.watch(running, "a", 0)
    assert jobs.watch(waiting, "b", 0).state == "queued"
    with pytest.raises(ValueError, match=r"busy.*Try again"):
        jobs.watch(third, "c", 0)
    finish(jobs, solver.problem(9, held=False))
    jobs.watch(running, "d", 0)
    jobs.leave("b")
    until(lambda: waiting.key not in jobs._jobs)
    assert jobs.watch(third, "c", 0).state == "queued"
    assert 1 not in solver.started


def test_a_job_stops_only_when_its_last_watcher_leaves(start, solver):
    jobs, problem = start(), solver.problem(1)
    for watcher in "ab":
        jobs.watch(problem, watcher, 0)
    jobs.leave("a")
    until(lambda: jobs.watch(problem, "b", 0).state == "running" and solver.running)
    jobs.leave("b")
    until(lambda: not solver.running)
    solver.held.clear()
    finish(jobs, problem)
    assert solver.started == {1: 2}


def test_a_job_whose_page_has_closed_is_dropped(start, solver, monkeypatch):
    jobs = start()
    jobs.watch(solver.problem(1), "closed", 0)
    until(lambda: solver.running)
    monkeypatch.setattr(jobs_module, "ABANDONED_SECONDS", 0)
    jobs.tend()
    until(lambda: not solver.running)
    assert solver.held == {1}


def test_a_result_that_was_forgotten_while_it_ran_is_not_stored(start, monkeypatch, tmp_path):
    jobs, problem = start(), Problem.of(steps(0), None)

    def forgotten_at_the_end(values, weights, **_):
        space = scale_space(values)
        jobs.forget(problem.key)
        yield space

    monkeypatch.setattr(jobs_module, "stages", forgotten_at_the_end)
    assert jobs.watch(problem, "tab", PATIENCE_SECONDS).space is None
    assert not any((tmp_path / "results").iterdir())


def test_a_job_that_fails_says_so_and_can_be_tried_again(start, monkeypatch):
    def short_of_memory(*_, **__):
        raise MemoryError

    jobs, problem = start(), Problem.of(steps(0), None)
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        patch.setattr(jobs_module, "stages", short_of_memory)
        finish(jobs, problem)
    assert finish(jobs, problem).floor == 0


def test_a_space_cut_short_is_computed_again_only_if_the_budget_is_raised(start, solver):
    problem = solver.problem(1, 5000, held=False)
    assert [finish(start(job_tiles=50), problem).floor > 0 for _ in range(2)] == [True, True]
    assert solver.started == {1: 1}
    assert finish(start(), problem).floor == 0
