import subprocess
import sys

import numpy as np
import pytest

import jplse_core as jp
from benchmarks.families import family
from jplse_core.solver import engines
from jplse_core.solver.run import warm_up


@pytest.fixture
def space():
    return jp.scale_space([0, 0, 1, 1, 0, 0])


def test_it_is_a_sequence_from_the_mean_to_the_data(space):
    assert len(space) == 2
    assert space[0].values == pytest.approx(np.full(6, 1 / 3))
    assert space[-1].jumps.tolist() == [2, 4]
    assert (space[-1].means.tolist(), space[-1].rss) == ([0, 1, 0], 0)
    with pytest.raises(IndexError, match="2 fits"):
        space[2]


def test_slices_are_lists_of_fits(space):
    assert space[:2] == list(space) == [space[0], space[1]]
    assert space[::-1] == [space[1], space[0]]
    assert space[5:] == []


def test_fits_are_equal_by_value(space):
    again = jp.fit(space.values, penalty=0)
    assert again == space[1] != space[0]
    assert again != jp.fit(2 * space.values, penalty=0)
    assert len({again, *space}) == 2


def test_gamma_is_the_penalty_over_the_total_weight():
    assert jp.scale_space([0, 2], [1, 3]).penalties.tolist() == [3]
    assert jp.scale_space([0, 2], [1, 3]).gammas.tolist() == [0.75]


@pytest.mark.parametrize(("gamma", "segments"), [(np.inf, 1), (1 / 9, 1), (0.111, 3), (0, 3)])
def test_the_ends_and_the_critical_value(space, gamma, segments):
    assert space.at(gamma=gamma).means.size == segments
    assert jp.fit(space.values, gamma=gamma).means.size == segments


def test_a_count_that_no_penalty_gives(space):
    assert space.with_segments(3).jumps.tolist() == [2, 4]
    with pytest.raises(ValueError, match="nearest counts are 1 and 3") as caught:
        space.with_segments(2)
    assert caught.value.nearest == (1, 3)
    with pytest.raises(jp.SegmentCountError, match="nearest count is 3"):
        space.with_segments(9)


def test_it_survives_a_trip_through_plain_arrays(space):
    copy = jp.ScaleSpace.from_arrays(space.to_arrays(), space.values, space.weights)
    assert [fit.jumps.tolist() for fit in copy] == [[], [2, 4]]


@pytest.fixture
def engines_used(monkeypatch):
    used = set()

    def watched(engine):
        def solve(band, monitor):
            if answer := engine(band, monitor):
                used.add(engine.__name__)
            return answer

        return solve

    monkeypatch.setattr(engines, "_ENGINES", [watched(engine) for engine in engines._ENGINES])
    return used


def test_noisy_steps_need_only_the_engine_that_is_compiled_first(engines_used):
    warm_up(everything=False)
    for name in "noise", "blocks", "counts", "peaks":
        jp.scale_space(family(name, 20_000))
    assert engines_used == {"solve_by_sweep"}


def test_a_full_warm_up_compiles_every_engine(engines_used):
    warm_up()
    assert len(engines_used) == len(engines._ENGINES)


def test_the_library_loads_no_web_package():
    code = "import sys, jplse_core; jplse_core.scale_space; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "numba" in loaded.stdout.split()
    assert not {"dash", "flask", "plotly", "waitress"} & set(loaded.stdout.split())
