"""Fits are not nested, so greedy splitting fails."""

import numpy as np

from jplse_core import scale_space
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DRAWN, EXAMPLES, DrawSettings, encode_drawing
from jplse_core.readers.wording import counted
from jplse_core.theory.rivals import Partition, greedy_splits, with_jumps
from jplse_core.theory.scales import absences
from jplse_core.theory.step_functions import StepFunction

from .. import statements
from ..panels import Panel, PlotlyData, Row, axis, bare, dots, line, note, stairs, unit_axis
from ..slides import Readout, Remember, Scene, Slide, Values, digits, slider

LEVELS = EXAMPLES["not-nested"].shape.steps.levels
N = LEVELS.size
FLOOR, CEILING = -3.5, 15.5
# A drawing holds 255ths, so with this unit it holds every setting of the slider exactly.
DRAWING_UNIT = 255 / 20


def scene(values: Values, _: Remember) -> Scene:
    y = np.r_[float(values["level"]), LEVELS[1:]]
    space = scale_space(y)
    exact = [with_jumps(y, space[k].jumps) for k in range(len(space))]
    splits = greedy_splits(y, N - 1)
    greedy = [splits[len(fit.jumps)] for fit in exact]
    gone = absences([set(fit.jumps) for fit in exact])
    back = [set(fit.jumps) & before for fit, before in zip(exact, [set(), *gone], strict=False)]
    worst = max((g.rss / e.rss for g, e in zip(greedy, exact, strict=True) if e.rss), default=1)
    top = [_exact_panel(y, *parts) for parts in zip(exact, gone, back, strict=True)]
    bottom = [_greedy_panel(y, *pair) for pair in zip(greedy, exact, strict=True)]
    drawing = encode_drawing(y / DRAWING_UNIT)
    return Scene(
        [Row(top, narrow=3), Row(bottom, narrow=3)],
        [
            Readout("Fits in all", str(len(space)), "fit"),
            Readout("Jumps that vanish", str(len(set().union(*gone))), "danger"),
            Readout("Greedy’s error, at worst", f"{worst:.2f} × the optimum", "manual"),
        ],
        "Exact, with no noise: every fit of our own function. Numbers are mean squared errors.",
        DrawSettings(DRAWN, 100 * N, float(y.std()), sampling="cells", drawing=drawing),
        float(np.sqrt(space.gammas[1] * space.gammas[2])),
    )


def _exact_panel(y: Floats, fit: Partition, gone: set[int], back: set[int]) -> Panel:
    traces = [
        *_flags(gone, "danger", "Vanished", "x"),
        *_flags(back, "suggestion", "Returned", "triangle-up"),
        stairs(fit.steps, "fit", "Optimal", width=4),
    ]
    return _panel(counted(len(fit.jumps), "jump"), y, traces, digits(fit.rss / N), "fit")


def _greedy_panel(y: Floats, fit: Partition, optimum: Partition) -> Panel:
    error, worse = digits(fit.rss / N), fit.rss > optimum.rss * (1 + 1e-9)
    traces = [stairs(fit.steps, "manual", "Greedy", width=4)]
    if worse:
        return _panel(f"{len(fit.jumps)}: worse", y, traces, f"<b>{error}</b>", "manual")
    return _panel(f"{len(fit.jumps)}: as good", y, traces, error, "text-soft")


def _flags(jumps: set[int], tone: str, name: str, symbol: str) -> list[PlotlyData]:
    places = np.array(sorted(jumps)) / N
    guides = [line([x, x], [FLOOR + 1.5, 11], tone, width=2, dash="dot") for x in places]
    heads = dots(places, np.full(places.size, FLOOR + 1.5), tone, name, 15, symbol)
    return [*guides, heads] if jumps else []


def _panel(title: str, y: Floats, traces: list[PlotlyData], error: str, tone: str) -> Panel:
    function = stairs(StepFunction.from_points(y), "truth", "Function", width=1.2)
    label = note(0.5, CEILING, error, tone, yanchor="top")
    return Panel(title, [function, *traces], bare(unit_axis()), bare(axis(FLOOR, CEILING)), [label])


SLIDE = Slide(
    key="figure-3",
    source="Figure 3",
    claim="A jump can vanish and come back, so greedy splitting goes wrong",
    formula=r"J(T_\gamma) \nsubseteq J(T_{\gamma'}) \text{ for some } \gamma' < \gamma",
    text=r"The top row has every fit of one function, as $\gamma$ falls. A finer fit need **not "
    "keep** the jumps $J$ of a coarser one."
    "\n\n"
    "Greedy splitting, below, adds the most useful jump and never takes one back, so it "
    "gets stuck. An exact fit takes $O(n^2)$ steps instead, and all of them $O(n^3)$.",
    task="Move the first level until the fits are nested. Is greedy splitting safe then?",
    answer="**No.** From a first level of 8.25 up no jump vanishes, and greedy splitting still "
    "has 2.25 times the least error. The optimum may add two jumps at once, and so skip "
    "a count. Greedy splitting must pass through that count, and keeps the jump that it "
    "placed there.",
    controls=[slider("level", "First level", np.arange(0, 49) / 4, LEVELS[0])],
    scene=scene,
    statements=[statements.COST],
)
