import _thread
import threading

import numpy as np
import pytest

import jplse_core as jp
from benchmarks.families import family
from jplse_core.solver.monitor import Cancelled
from jplse_core.solver.run import Budget, coarse_space, stages

from .checks import assert_is_tiling, exactly, sampled_penalties

ENDLESS = family("sine", 60_000)  # its whole scale space takes many minutes


def workers_left():
    return [thread for thread in threading.enumerate() if thread.name.startswith("jplse_")]


def test_each_stage_is_the_top_of_the_whole_space():
    *early, whole = stages(family("sine", 3000), threads=1)
    assert early and whole.floor == 0
    for stage in early:
        assert_is_tiling(stage)
        assert np.array_equal(stage.penalties, whole.penalties[whole.penalties > stage.floor])
        assert stage.rss == exactly(whole.rss[: len(stage)])


@pytest.mark.parametrize("budget", [Budget(seconds=1), Budget(tiles=30)], ids=["time", "memory"])
def test_a_budget_keeps_the_exact_coarse_part(budget):
    *_, part = stages(ENDLESS, budget=budget)
    assert part.floor > 0
    assert_is_tiling(part)
    for penalty in part.floor, *(sampled_penalties(part, 4)[:-1] if len(part) > 1 else ()):
        assert np.array_equal(
            part.at(penalty=penalty).jumps, jp.fit(ENDLESS, penalty=penalty).jumps
        )
    with pytest.raises(ValueError, match="complete only down to gamma"):
        part.at(penalty=part.floor / 2)


@pytest.mark.parametrize("down_to", [1e-30, 0.5, 40, 1e9])
def test_the_coarse_part_on_request(down_to):
    y = family("blocks", 1000)
    part, whole = coarse_space(y, None, down_to), jp.scale_space(y)
    assert part.floor == down_to
    assert part.penalties == exactly(whole.penalties[whole.penalties > down_to])
    assert np.array_equal(part[-1].jumps, whole.at(penalty=down_to).jumps)


def test_progress_rises_to_one():
    shares = []
    list(stages(family("blocks", 100_000), on_progress=shares.append))
    assert shares == sorted(shares) and shares[0] == 0 and shares[-1] == 1
    assert any(0.1 < share < 0.9 for share in shares)


def test_cancelling_stops_the_workers():
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        for _ in stages(ENDLESS, cancel=cancel):
            cancel.set()
    assert not workers_left()


def test_ctrl_c_stops_the_workers():
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.5, _thread.interrupt_main).start()
        jp.scale_space(ENDLESS)
    assert not workers_left()
