"""Stages, budgets, progress and stopping. No test here depends on how fast the bands are solved."""

import _thread
import signal
import threading

import numpy as np
import pytest

import jplse_core as jp
from benchmarks.families import channels, family
from jplse_core.solver import engines, run, tasks
from jplse_core.solver.bands import Band, clumps_of
from jplse_core.solver.engines.solution import Split
from jplse_core.solver.inputs import checked_inputs
from jplse_core.solver.monitor import Cancelled, Monitor
from jplse_core.solver.run import Budget, coarse_space, stages

from .checks import assert_is_tiling, exactly, sampled_penalties

CURVE = family("sine", 1000)
MODELS = pytest.mark.parametrize(
    ("y", "min_size"),
    [(CURVE, 1), (family("blocks", 1000), 1), (channels("wave", 1000, 2), 3)],
    ids=["smooth", "noisy", "joint and constrained"],
)


class Turnstile:
    """Lets one band be solved. Each further one waits for `admit`, or until the job stops."""

    def __init__(self, solve):
        self._solve, self._permits = solve, threading.Semaphore(1)
        self.on_wait = lambda: None

    def __call__(self, band, monitor):
        while not self._permits.acquire(timeout=0.01):
            self.on_wait()
            monitor.report(0)
        if isinstance(answer := self._solve(band, monitor), Split):
            self.admit()
        return answer

    def admit(self):
        self._permits.release()


@pytest.fixture
def turnstile(monkeypatch):
    monkeypatch.setattr(tasks, "solve_band", held := Turnstile(tasks.solve_band))
    monkeypatch.setattr(run, "_SECONDS_BETWEEN_STAGES", -1)
    return held


def band_by_band(turnstile, y, **options):
    """The stages of a job that gets to each band only after it has shown the one before."""
    shown = threading.Event()

    def admit_once_shown(share):
        options.get("on_progress", float)(share)
        if shown.is_set():
            shown.clear()
            turnstile.admit()

    for stage in stages(y, threads=1, **options | {"on_progress": admit_once_shown}):
        yield stage
        shown.set()


def workers_left():
    return [thread for thread in threading.enumerate() if thread.name.startswith("jplse_")]


def assert_is_coarse_part(part, y):
    assert part.floor > 0
    assert_is_tiling(part)
    for penalty in part.floor, *(sampled_penalties(part, 4)[:-1] if len(part) > 1 else ()):
        assert part.at(penalty=penalty) == jp.fit(y, penalty=penalty, min_size=part.min_size)
    with pytest.raises(ValueError, match="complete only down to gamma"):
        part.at(penalty=part.floor / 2)


@MODELS
def test_each_stage_is_the_top_of_the_whole_space(turnstile, y, min_size):
    *early, whole = band_by_band(turnstile, y, min_size=min_size)
    assert len(early) >= 3 and whole.floor == 0
    for stage in early:
        assert_is_tiling(stage)
        assert np.array_equal(stage.penalties, whole.penalties[whole.penalties > stage.floor])
        assert stage.rss == exactly(whole.rss[: len(stage)])


def test_a_stage_is_shown_while_the_halves_of_the_next_band_wait(monkeypatch):
    solve, asked, shown = tasks.solve_band, [], threading.Event()
    halves_began = threading.Event()

    def split_the_second(band, monitor):
        asked.append(band)
        if len(asked) == 2:
            return Split(np.sqrt(band.low * band.high))
        if len(asked) == 3:
            halves_began.set()
            assert shown.wait(60)
        return solve(band, monitor)

    def hold_back_once_begun(share):
        assert not asked or halves_began.wait(60)

    monkeypatch.setattr(tasks, "solve_band", split_the_second)
    job = stages(CURVE, threads=1, on_progress=hold_back_once_begun)
    assert next(job).floor == asked[0].low
    shown.set()
    assert list(job)[-1].penalties == exactly(jp.scale_space(CURVE).penalties)


@MODELS
def test_when_time_runs_out_the_exact_coarse_part_is_kept(turnstile, y, min_size):
    *_, part = stages(y, min_size=min_size, budget=Budget(seconds=1e-9), threads=1)
    assert_is_coarse_part(part, y)


@MODELS
def test_when_tiles_run_out_the_exact_coarse_part_is_kept(y, min_size):
    *_, part = stages(y, min_size=min_size, budget=Budget(seconds=np.inf, tiles=30))
    assert len(part.tiles) > 30
    assert_is_coarse_part(part, y)


@MODELS
@pytest.mark.parametrize("down_to", [1e-30, 0.5, 40, 1e9])
def test_the_coarse_part_on_request(down_to, y, min_size):
    part = coarse_space(y, None, down_to, min_size=min_size)
    whole = jp.scale_space(y, min_size=min_size)
    assert part.floor == down_to
    assert part.penalties == exactly(whole.penalties[whole.penalties > down_to])
    assert np.array_equal(part[-1].jumps, whole.at(penalty=down_to).jumps)


@MODELS
def test_progress_rises_to_one(turnstile, y, min_size):
    shares = []
    list(band_by_band(turnstile, y, min_size=min_size, on_progress=shares.append))
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] == 1
    assert any(0.1 < share < 0.9 for share in shares)


def test_cancelling_stops_the_workers(turnstile):
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        for _ in stages(CURVE, cancel=cancel, threads=1):
            cancel.set()
    assert not workers_left()


@pytest.mark.parametrize("engine", engines._ENGINES)
def test_an_engine_stops_when_told_to(engine):
    inputs = checked_inputs(family("alternating", 99), None, 1)
    band = Band(1.0, 2.0, *clumps_of(inputs), lightest=1.0)
    (stop := threading.Event()).set()
    with pytest.raises(Cancelled):
        engine(band, Monitor(stop))


def test_ctrl_c_stops_the_workers(turnstile, request):
    # A shell starts a background job with Ctrl-C ignored, and this test would then never end.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    once = threading.Lock()
    turnstile.on_wait = lambda: once.acquire(blocking=False) and _thread.interrupt_main()
    with pytest.raises(KeyboardInterrupt):
        jp.scale_space(CURVE)
    for thread in workers_left():  # one that was just starting is told to stop, but not waited for
        thread.join(timeout=60)
    assert not workers_left()
