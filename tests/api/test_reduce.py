import numpy as np
import pytest

from components.api import reduce
from components.api.reduce import COLUMNS, Viewport, cut_fit, edge_positions, extremes
from jplse_core import fit


def test_edges_lie_midway_between_points_and_half_a_step_outside():
    x = np.array([1.0, 2.0, 6.0])
    assert edge_positions(x, np.arange(4)).tolist() == [0.5, 1.5, 4.0, 8.0]
    assert edge_positions(np.array([5.0]), np.arange(2)).tolist() == [4.5, 5.5]


@pytest.mark.parametrize(
    ("low", "high", "window"),
    [
        (2.5, 5.5, (2, 7)),
        (3.2, 3.4, (3, 5)),
        (-9, -1, (0, 1)),
        (20, 30, (9, 10)),
        (-1, 99, (0, 10)),
    ],
)
def test_a_window_is_never_empty_and_reaches_past_its_range(low, high, window):
    assert Viewport.around(np.arange(10.0), low, high) == window


def test_a_short_signal_is_not_reduced():
    assert extremes(np.arange(9.0), np.zeros(9), 9).tolist() == list(range(9))


def test_reduction_keeps_every_spike_in_order_on_uneven_x():
    rng = np.random.default_rng(0)
    x, y = np.cumsum(rng.exponential(size=100_000)), rng.normal(size=100_000)
    spikes = np.arange(7, 100_000, 997)
    y[spikes] = 50 * (-1) ** np.arange(len(spikes))
    kept = extremes(x, y, 4096)
    assert len(kept) <= 2 * COLUMNS + 2
    assert (np.diff(kept) > 0).all()
    assert {0, len(y) - 1, *spikes} <= set(kept)


def test_a_fit_is_thinned_only_where_too_many_segments_are_in_view(monkeypatch):
    monkeypatch.setattr(reduce, "MAX_SEGMENTS", 3000)
    x, y = np.arange(9000.0), np.random.default_rng(1).normal(size=9000)
    data = fit(y, gamma=0)
    thinned, arrays = cut_fit(data, x, Viewport(0, 9000))
    assert thinned
    assert (arrays["mean"] == y[arrays["start"]]).all()
    thinned, arrays = cut_fit(data, x, Viewport(100, 200))
    assert not thinned
    assert arrays["start"].tolist() == list(range(100, 200))
