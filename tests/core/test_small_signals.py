"""Every kernel against a slow reference, on signals so small that they also run with no JIT."""

import numpy as np
import pytest

import jplse_core as jp
from benchmarks.families import channels, family
from jplse_core.selection.residual_test import interval_maximum
from jplse_core.solver import engines, planning
from jplse_core.theory.skorokhod import TOLERANCE, skorokhod
from jplse_core.theory.step_functions import StepFunction
from tests import naive

from .checks import assert_matches_fractions, exactly, excess, sampled_penalties

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(4))
def test_bands_and_the_sweep(seed, monkeypatch):
    monkeypatch.setattr(planning, "_FEW_CLUMPS", 1)
    y, weights = np.random.default_rng(seed).integers(1, 6, (2, 14)).tolist()
    space = jp.scale_space(y, weights)
    assert_matches_fractions(space, y, weights)
    spans = [slice(*span) for span in zip(space.tiles.start, space.tiles.stop, strict=True)]
    assert space.tiles.mean == exactly([np.average(y[s], weights=weights[s]) for s in spans])


@pytest.mark.parametrize(("name", "penalty"), [("noise", 3), ("sine", 10)])
def test_a_single_fit(name, penalty):
    y = family(name, 400)
    [(_, best)] = naive.optimal_partitions(y, [penalty])
    assert abs(excess(jp.fit(y, penalty=penalty), best, y, penalty)) < 1e-9


@pytest.mark.parametrize(
    ("y", "min_size"),
    [(family("sine", 200), 1), (channels("blocks", 200, 2), 1), (family("wave", 200), 3)],
    ids=["aimed", "joint", "constrained"],
)
def test_the_rows(y, min_size, monkeypatch):
    monkeypatch.setattr(engines, "_ENGINES", [engines.solve_by_rows])
    space = jp.scale_space(y, min_size=min_size)
    penalties = sampled_penalties(space, 6)
    for penalty, best in naive.optimal_partitions(y, penalties, min_size=min_size):
        assert abs(excess(space.at(penalty=penalty), best, y, penalty)) < 1e-9


def test_crops(monkeypatch):
    monkeypatch.setattr(engines, "_ENGINES", [engines.solve_by_crops])
    y, weights = [0, 1, 2] * 7, [1, 2] * 10 + [1]
    assert_matches_fractions(jp.scale_space(y, weights), y, weights)


def test_the_interval_maximum():
    noise = family("noise", 30)
    sums = [noise[i:j].sum() ** 2 / (j - i) for j in range(31) for i in range(j)]
    assert interval_maximum(noise) == exactly(max(sums))


def test_the_skorokhod_distance():
    f, g = StepFunction.of([0, 0.5, 1], [0, 1]), StepFunction.of([0, 0.6, 1], [0, 1])
    assert skorokhod(f, g) == pytest.approx(np.log(0.5 / 0.4), rel=TOLERANCE)
