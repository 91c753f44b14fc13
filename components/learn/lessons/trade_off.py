"""The functional, and why data have finitely many fits."""

import numpy as np

from jplse_core import ScaleSpace, scale_space
from jplse_core.examples.draws import Draw, DrawSettings, generate
from jplse_core.theory.rivals import Partition, best_by_count, with_jumps

from .. import statements
from ..panels import Panel, PlotlyData, Row, around, axis, dots, line, note, points, stairs, token
from ..slides import Control, Readout, Remember, Scene, Slide, Values, digits, seed, slider

N = 40
GAPS = {str(i): str(i) for i in range(1, N)}
WIDEST = 3.0
LABELLED = 4


def scene(values: Values, _: Remember) -> Scene:
    example = DrawSettings("four-levels", N, snr=2, seed=int(values["seed"]), sampling="cells")
    draw, gamma = generate(example), float(values["gamma"])
    space = scale_space(draw.noisy)
    best = with_jumps(draw.noisy, space.at(gamma=gamma).jumps)
    yours = with_jumps(draw.noisy, map(int, values["jumps"].split()))
    excess = _cost(yours, gamma) - _cost(best, gamma)
    return Scene(
        [Row([_fits(draw, best, yours), _lines(draw, space, best, yours, gamma)])],
        [
            Readout("Optimum: γ · jumps + RSS/n", _sum(best, gamma), "fit"),
            Readout("Yours", _sum(yours, gamma), "manual"),
            Readout("Verdict", f"{digits(excess, 2)} worse" if excess > 1e-9 else "A tie"),
        ],
        f"Simulated: {N} points, seed {example.seed}. Of {N} possible counts, {len(space)} occur.",
        example,
        gamma,
    )


def _cost(partition: Partition, gamma: float) -> float:
    return gamma * len(partition.jumps) + partition.rss / N


def _sum(partition: Partition, gamma: float) -> str:
    count, error = len(partition.jumps), partition.rss / N
    return f"{gamma:.2f} · {count} + {error:.2f} = {_cost(partition, gamma):.2f}"


def _fits(draw: Draw, best: Partition, yours: Partition) -> Panel:
    y = around(draw.noisy, margin=0.14)
    places = np.array(yours.jumps) / N
    traces = [
        points(draw.noisy, size=7),
        stairs(best.steps, "fit", "Optimum", width=5),
        stairs(yours.steps, "manual", "Yours", width=2.5),
        dots(places, np.full(places.size, y["range"][0]), "manual", size=18, symbol="triangle-up")
        | {"cliponaxis": False},
    ]
    ticks = {i / N: str(i) for i in range(0, N + 1, 10)}
    return Panel("Click to add or remove a jump", traces, axis(0, 1, "point", ticks), y)


def _lines(draw: Draw, space: ScaleSpace, best: Partition, yours: Partition, gamma: float) -> Panel:
    errors = [partition.rss / N for partition in best_by_count(draw.noisy, N - 1)]
    top = 1.5 * errors[0]
    traces, notes = [], []
    for count, error in enumerate(errors):
        occurs = count + 1 in space.segment_counts
        traces.append(_count_line(count, error, occurs))
        if count <= LABELLED:
            notes.append(_count_label(count, error, top))
    corners = np.r_[WIDEST, space.gammas[space.gammas < WIDEST], 0]
    envelope = (np.outer(corners, space.segment_counts - 1) + space.rss / N).min(axis=1)
    traces += [
        line(corners, envelope, "fit", width=5),
        line([0, WIDEST], [_cost(yours, 0), _cost(yours, WIDEST)], "manual", width=2.5),
        line([gamma, gamma], [0, top], "text", width=1),
        dots([gamma], [_cost(best, gamma)], "fit", size=16),
        dots([gamma], [_cost(yours, gamma)], "manual", size=11),
    ]
    return Panel("Cost of the best k jumps", traces, axis(0, WIDEST, "γ"), axis(0, top), notes)


def _count_line(count: int, error: float, occurs: bool) -> PlotlyData:
    ends = [error, error + count * WIDEST]
    if count > LABELLED:
        return line([0, WIDEST], ends, "data", width=0.6, dash="solid" if occurs else "dot")
    name, dash = ("", "solid") if occurs else ("Never optimal", "dot")
    return line([0, WIDEST], ends, "truth", name, width=1.5, dash=dash)


def _count_label(count: int, error: float, top: float) -> PlotlyData:
    """The two flattest lines are named underneath, and the steep ones where they leave."""
    if count < 2:
        x = WIDEST * (0.2 if count else 0.85)
        return note(x, error + count * x, f"k = {count}", yanchor="top", yshift=-6)
    x = min(0.97 * WIDEST, (0.94 * top - error) / count)
    return note(x, error + count * x, str(count), bgcolor=token("surface"))


SLIDE = Slide(
    key="trade-off",
    source="Formula (3)",
    claim="Every jump has a price, and the cheapest fit wins",
    formula=r"H_\gamma = \gamma \cdot k + \frac1n \sum_{i=1}^n (u_i - Y_i)^2",
    text=r"A fit $u$ pays $\gamma$ for each of its $k$ jumps, plus its mean squared error. So "
    r"the best fit with $k$ jumps has a cost that is a **line** in $\gamma$, of slope $k$."
    "\n\n"
    "The optimum follows the lowest of these $n$ lines. A line that is never lowest is a "
    r"count that no $\gamma$ gives.",
    task=r"Place jumps to beat the optimum. Then look for a $\gamma$ at which one jump wins.",
    answer="You can only tie: the optimum is exact. And one jump **never** wins here. The tall "
    "plateau needs two jumps, and the second saves more error than the first. So any "
    r"$\gamma$ that is low enough to buy one buys both, and the line $k = 1$ stays above "
    "the others.",
    controls=[
        slider("gamma", "Price of a jump, γ", np.arange(1, 151) / 50, 1),
        Control("gaps", "jumps", "Your jumps", "8 28", GAPS),
        seed(1),
    ],
    scene=scene,
    statements=[statements.ESTIMATOR],
)
