"""The fit converges as n grows, if γ is chosen well, though not in every distance."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from jplse_core import fit
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DrawSettings, generate, true_function
from jplse_core.examples.simulations import band, simulate_errors
from jplse_core.readers.wording import counted
from jplse_core.theory.distances import Distance, hausdorff, l2, sup
from jplse_core.theory.scales import scales
from jplse_core.theory.skorokhod import skorokhod
from jplse_core.theory.step_functions import StepFunction

from .. import statements
from ..panels import Panel, Row, around, bare, halo, log_axis, points, spread, stairs, unit_axis
from ..slides import Control, Readout, Remember, Scene, Slide, Values, digits, menu, seed

SIGNAL = DrawSettings("four-levels", snr=3, sampling="cells")
SIZES = (64, 256, 1024, 4096, 16384)
SHOWN = 1024
DRAWS = 40
# The ramp stands as this many stairs. Its deterministic fits jump at halves and thirds.
GRID = 3 * 1024


class Rule(NamedTuple):
    """A price for each n, and what the paper says of it."""

    label: str
    gamma: Callable[[int], float]
    verdict: Readout


class Measure(NamedTuple):
    name: str
    distance: Distance
    ends: tuple[float, float]


def usual_gamma(n: int) -> float:
    """A little above 2σ²·log(n)/n, which keeps Gaussian noise from earning jumps."""
    return float(2.5 * np.log(n) / n)


FIXED = Readout("Theorem 1", "γ is fixed", "suggestion")
HOLDS = Readout("Theorem 2", "(H) holds", "suggestion")
FAILS = Readout("No theorem", "(H) fails", "warning")
# A number is the a of γ = 3 / n^a.
RULES = {
    "0": Rule("3", lambda n: 3.0, FIXED),
    "low": Rule("0.5", lambda n: 0.5, FIXED),
    "0.25": Rule("3 / n^0.25", lambda n: 3 / n**0.25, HOLDS),
    "0.5": Rule("3 / √n", lambda n: 3 / n**0.5, HOLDS),
    "0.75": Rule("3 / n^0.75", lambda n: 3 / n**0.75, HOLDS),
    "log": Rule("2.5 log n / n", usual_gamma, FAILS),
    "1": Rule("3 / n", lambda n: 3 / n, FAILS),
    "1.25": Rule("3 / n^1.25", lambda n: 3 / n**1.25, FAILS),
}
TO_STEPS = (
    Measure("L²", l2, (5e-3, 3)),
    Measure("Sup", sup, (5e-3, 15)),
    Measure("Hausdorff", hausdorff, (1e-5, 1)),
    Measure("Skorokhod", skorokhod, (5e-3, 15)),
)
# A curve has no jumps to line up.
TO_A_CURVE = (Measure("L²", l2, (0.08, 1.5)), Measure("Sup", sup, (0.25, 6)))


def scene(values: Values, remember: Remember) -> Scene:
    signal, rule = replace(SIGNAL, example=values["example"]), RULES[values["rate"]]
    target, named = _target(signal, rule)
    is_curve = signal.shape.curve is not None and rule.verdict != FIXED
    measures = TO_A_CURVE if is_curve else TO_STEPS
    simulated = remember(
        f"errors {signal} {rule.label} {SIZES} {DRAWS} {GRID}",
        lambda: _simulate(signal, rule, target, [one.distance for one in measures]),
    )
    example, gamma = replace(signal, n=SHOWN, seed=int(values["seed"])), rule.gamma(SHOWN)
    noisy = generate(example).noisy
    estimate = StepFunction.from_fit(fit(noisy, gamma=gamma))
    traces = [
        points(noisy),
        halo(target, named.tone, "Target"),
        stairs(estimate, "fit", "Fit", width=2.5),
    ]
    count = estimate.jumps.size
    title = f"One draw at n = {SHOWN:,}: {counted(count, 'jump')}"
    title += f", not {target.jumps.size}" * (not is_curve and count != target.jumps.size)
    x = log_axis(SIZES[0], SIZES[-1], "n", ticks=SIZES[::2]) | {"ticktext": ["64", "1k", "16k"]}
    curves = [
        Panel(
            name,
            spread(SIZES, band(simulated[:, :, i].T, 0.8), "fit", band_name="80% of draws"),
            x,
            log_axis(*ends, ticks=(0.1, 0.3, 1, 3) if is_curve else ()),
        )
        for i, (name, _, ends) in enumerate(measures)
    ]
    first, last = np.median(simulated[[0, -1], :, 0], axis=1)
    remark = "The ramp is continuous." if is_curve else "Hausdorff is between the sets of jumps."
    return Scene(
        [
            Row([Panel(title, traces, bare(unit_axis()), bare(around(noisy)))], 0.8),
            Row(curves, narrow=2),
        ],
        [
            rule.verdict,
            named,
            Readout("Median L² error", f"{digits(first, 2)} → {digits(last, 2)}", "fit"),
        ],
        f"Simulated: medians of {DRAWS} draws; one draw with seed {example.seed}. {remark}",
        example,
        gamma,
    )


@cache
def _target(signal: DrawSettings, rule: Rule) -> tuple[StepFunction, Readout]:
    """What the errors are measured from: the limit of Theorem 1 at a fixed γ, else the signal."""
    f = true_function(signal, GRID)
    limit = scales(f, 1 / rule.gamma(1)).fits[-1] if rule.verdict == FIXED else f
    if limit.jumps.size == f.jumps.size:
        return f, Readout("Target", "The signal", "truth")
    return limit, Readout("Target", "Deterministic fit", "reference")


def _simulate(
    signal: DrawSettings, rule: Rule, target: StepFunction, measures: list[Distance]
) -> Floats:
    """Distances by size, draw and measure."""
    sized = [replace(signal, n=n) for n in SIZES]
    return np.array([simulate_errors(s, DRAWS, rule.gamma(s.n), target, measures) for s in sized])


SLIDE = Slide(
    key="consistency",
    source="Theorems 1 to 3",
    claim="More data find any signal, if the price falls, but not too fast",
    formula=r"\gamma_n \to 0 \quad \text{and} \quad n\gamma_n / \beta_n \to \infty",
    text=r"At a fixed $\gamma$ the fit tends to the deterministic fit, if that is unique."
    "\n\n"
    "**Condition (H)**, above, is enough to reach any signal in $L^2$. The price falls, "
    r"yet $n\gamma_n$ outgrows what noise can bid for a jump: $\beta_n$, here about "
    r"$2\sigma^2 \log n$.",
    task=r"Is (H) needed? Try every price. Then find where the sup distance falls.",
    answer=r"**No.** For Four levels, any fixed $\gamma$ below 0.847 has the signal as its "
    r"limit. The usual $n\gamma = 2.5 \log n$ breaks (H) too, and still does well. At "
    "$3/n$ the errors stall, as noise buys jumps."
    "\n\n"
    "The sup distance falls for the ramp, which is continuous: that is Theorem 3 (ii). "
    "The next slide shows why it cannot for these steps.",
    controls=[
        Control(
            "slider",
            "rate",
            "Price γ for n points",
            "0.5",
            {key: rule.label for key, rule in RULES.items()},
        ),
        menu("example", "Signal", {"four-levels": "Four levels", "ramp": "Ramp"}),
        seed(),
    ],
    scene=scene,
    statements=[statements.THEOREM_1, statements.THEOREM_2],
)
