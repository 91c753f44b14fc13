"""Why the Skorokhod distance converges where the sup distance cannot."""

from dataclasses import replace

import numpy as np

from jplse_core import fit
from jplse_core.examples.draws import generate, true_function
from jplse_core.theory.distances import difference, distances, sup
from jplse_core.theory.skorokhod import time_warp
from jplse_core.theory.step_functions import StepFunction

from .. import statements
from ..panels import Panel, Row, area, around, axis, bare, halo, line, points, stairs, unit_axis
from ..slides import Readout, Remember, Scene, Slide, Values, digits, seed, slider
from .consistency import RULES, SIGNAL

F = true_function(SIGNAL, intervals=1)


def scene(values: Values, _: Remember) -> Scene:
    example = replace(SIGNAL, n=int(values["n"]), seed=int(values["seed"]))
    noisy, gamma = generate(example).noisy, RULES["0.5"].gamma(example.n)
    estimate, share = StepFunction.from_fit(fit(noisy, gamma=gamma)), float(values["warp"]) / 100
    best, apart = time_warp(F, estimate), distances(F, estimate)
    warped = best.apply(F, share)
    fits = [
        points(noisy),
        halo(warped, "truth", "Signal, warped" if share else "Signal", width=6),
        stairs(estimate, "fit", "Fit", width=2.5),
    ]
    gap = difference(warped, estimate)
    outline = stairs(StepFunction(gap.edges, np.abs(gap.levels)), "danger", width=2)
    gaps = [area(outline["x"], np.zeros(len(outline["x"])), outline["y"], "danger"), outline]
    # Part of the way to λ, each time t of the fit meets the signal's own time `images`.
    shift = best.images - best.times
    reach = max(1.3 * float(np.abs(shift).max()), 1e-6)
    shifts = [
        line(best.times, shift, "manual", "Best warp", width=1.5, dash="dot"),
        line(share * best.times + (1 - share) * best.images, share * shift, "manual"),
    ]
    return Scene(
        [
            Row([Panel("", fits, bare(unit_axis()), bare(around(noisy)))]),
            Row(
                [
                    Panel("The gap between them", gaps, unit_axis(), axis(0, 9)),
                    Panel("The time warp, λ(t) − t", shifts, unit_axis(), _about_zero(reach)),
                ]
            ),
        ],
        [
            Readout("Sup distance", digits(apart.sup)),
            Readout("Largest gap now", digits(sup(warped, estimate)), "danger"),
            Readout(
                "Skorokhod: max(L, gap)",
                f"max({digits(best.log_slope, 2)}, {digits(best.gap, 2)})"
                f" = {digits(max(best.log_slope, best.gap), 2)}",
                "manual",
            ),
        ],
        f"Simulated: seed {example.seed}, γ = 3/√n. Skorokhod’s distance is good to 6 digits.",
        example,
        gamma,
    )


def _about_zero(reach: float) -> dict[str, object]:
    tick = float(f"{reach * 0.7:.1g}")
    text = np.format_float_positional(tick)
    return axis(-reach, reach, ticks={-tick: f"−{text}", 0: "0", tick: text})


SLIDE = Slide(
    key="time-warp",
    source="Theorem 3",
    claim="The sup distance never forgives a misplaced jump; Skorokhod’s does",
    formula=r"\inf_\lambda \max\{L(\lambda), \|f \circ \lambda - \hat f_n\|_\infty\}",
    text="A fit jumps only on the grid, so it misses a jump off the grid by a sliver. There it "
    "is wrong by about the **whole jump**."
    "\n\n"
    r"Skorokhod’s distance may first **warp time** by $\lambda$ to line the jumps up. For "
    r"that it pays $L(\lambda)$, the largest absolute log slope, which shrinks with the "
    "sliver.",
    task="Slide the warp to 100% and see the spikes go. Then raise $n$.",
    answer="The sup distance stays near **7.5**, the height of the largest jump, however large "
    "$n$ is: the spikes get thinner and no lower. The warp that removes them shrinks "
    "with $n$, and so does the error in the levels. So Skorokhod’s distance falls.",
    controls=[
        slider("warp", "Warp, %", range(0, 101, 5), 0),
        slider("n", "Points, n", [2**k for k in range(4, 13)], 32),
        seed(3),
    ],
    scene=scene,
    statements=[statements.THEOREM_3],
)
