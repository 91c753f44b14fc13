"""Lesson 5: the fit converges as n grows, in three distances of four."""

from dataclasses import replace

import numpy as np

from jplse_core import fit
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DrawSettings, generate, true_function
from jplse_core.examples.simulations import band, simulate_errors
from jplse_core.theory.distances import difference, distances, sup
from jplse_core.theory.scales import scales
from jplse_core.theory.skorokhod import time_warp
from jplse_core.theory.step_functions import StepFunction

from ..panels import (
    Panel,
    Row,
    area,
    around,
    axis,
    bare,
    halo,
    line,
    log_axis,
    points,
    spread,
    stairs,
    unit_axis,
)
from ..slides import Lesson, Readout, Remember, Scene, Slide, Values, digits, seed, slider

SIGNAL = DrawSettings("four-levels", snr=3, sampling="cells")
F = true_function(SIGNAL, intervals=1)
PRICE = 3.0
SIZES = (64, 256, 1024, 4096, 16384)
SHOWN = 1024
DRAWS = 40
# In the order of `Distances`, each with the ends of its axis.
MEASURES = {"L²": (5e-3, 3), "Sup": (5e-3, 15), "Hausdorff": (1e-5, 1), "Skorokhod": (5e-3, 15)}


def errors(values: Values, remember: Remember) -> Scene:
    rate = float(values["rate"])
    target = F if rate else scales(F, 1 / PRICE).fits[-1]
    simulated = remember(f"errors {rate} {SIZES} {DRAWS}", lambda: _simulate(rate, target))
    example, gamma = replace(SIGNAL, n=SHOWN, seed=int(values["seed"])), PRICE / SHOWN**rate
    noisy = generate(example).noisy
    estimate = StepFunction.from_fit(fit(noisy, gamma=gamma))
    marks = [
        points(noisy),
        halo(target, "truth", "Signal") if rate else halo(target, "reference", "Deterministic fit"),
        stairs(estimate, "fit", "Fit", width=2.5),
    ]
    title = f"One draw at n = {SHOWN:,}: {estimate.jumps.size} jumps"
    title += f", not {target.jumps.size}" * (estimate.jumps.size != target.jumps.size)
    x = log_axis(SIZES[0], SIZES[-1], "n", ticks=SIZES[::2]) | {"ticktext": ["64", "1k", "16k"]}
    curves = [
        Panel(
            name,
            spread(SIZES, band(simulated[:, :, i].T, 0.8), "fit", band_name="80% of draws"),
            x,
            log_axis(*ends),
        )
        for i, (name, ends) in enumerate(MEASURES.items())
    ]
    first, last = np.median(simulated[[0, -1], :, 0], axis=1)
    return Scene(
        [
            Row([Panel(title, marks, bare(unit_axis()), bare(around(noisy)))], 0.8),
            Row(curves, narrow=2),
        ],
        [
            *_verdict(rate),
            Readout("Median L² error", f"{digits(first, 2)} → {digits(last, 2)}", "fit"),
        ],
        f"Simulated: medians of {DRAWS} draws at each n; the single draw has seed {example.seed}. "
        "Hausdorff is between the jump sets.",
        example,
        gamma,
    )


def _simulate(rate: float, target: StepFunction) -> Floats:
    """Distances by size, draw and measure."""
    return np.array(
        [simulate_errors(replace(SIGNAL, n=n), DRAWS, PRICE / n**rate, target) for n in SIZES]
    )


def _verdict(rate: float) -> list[Readout]:
    if rate == 0:
        condition, target = Readout("Theorem 1", "γ stays fixed"), "Deterministic fit"
    elif rate < 1:
        condition, target = Readout("Theorem 2", "(H) holds", "suggestion"), "The signal"
    else:
        condition, target = Readout("No theorem", "(H) fails", "danger"), "The signal"
    return [condition, Readout("Target", target, "truth" if rate else "reference")]


def warp(values: Values, _: Remember) -> Scene:
    example = replace(SIGNAL, n=int(values["n"]), seed=int(values["seed"]))
    noisy, gamma = generate(example).noisy, PRICE / example.n**0.5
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
                "Skorokhod: max(log slope, gap)",
                f"max({digits(best.log_slope, 2)}, {digits(best.gap, 2)})"
                f" = {digits(max(best.log_slope, best.gap), 2)}",
                "manual",
            ),
        ],
        f"Simulated: seed {example.seed}, γ = 3/√n. Skorokhod’s distance has a tolerance of 10⁻⁶.",
        example,
        gamma,
    )


def _about_zero(reach: float) -> dict[str, object]:
    tick = float(f"{reach * 0.7:.1g}")
    text = np.format_float_positional(tick)
    return axis(-reach, reach, ticks={-tick: f"−{text}", 0: "0", tick: text})


LESSON = Lesson(
    "Consistency",
    [
        Slide(
            key="consistency",
            name="Error against n",
            source="Theorems 1 to 3",
            claim="More data find the signal, if γ falls, but not too fast",
            text="At a fixed γ the fit tends to the deterministic fit, if that is unique. To reach "
            "the signal, γ must fall to 0, yet *n*γ must outgrow what noise can offer for a jump: "
            "βₙ, about 2σ² log *n*.\n\nThat is **condition (H)**. With γₙ = 3/*n*ᵃ it holds for "
            "0 < *a* < 1. Then every distance falls but one, which the next slide explains.",
            formula=r"\gamma_n \to 0 \quad \text{and} \quad n\gamma_n / \beta_n \to \infty",
            task="Set *a* to 0. Then break (H): raise it to 1 and watch every distance stall.",
            controls=[
                slider("rate", "γₙ = 3/nᵃ falls at the rate a", np.arange(6) / 4, 0.5),
                seed(),
            ],
            scene=errors,
        ),
        Slide(
            key="time-warp",
            name="The time warp",
            source="Theorem 3",
            claim="The sup distance never forgives a misplaced jump; Skorokhod’s does",
            text="A fit jumps only on the grid, so it misses a jump off the grid by a "
            "sliver, and there it is wrong by the **whole jump**. Theorem 3 promises sup "
            "convergence only for a continuous *f*.\n\nSkorokhod’s J₁ distance may "
            "first **warp time** by λ to line the jumps up. It pays L(λ), the largest |log "
            "slope| of λ, which shrinks with the sliver.",
            formula=r"\inf_\lambda \max\{L(\lambda), \|f \circ \lambda - \hat f_n\|_\infty\}",
            task="Slide the warp to 100% and see the spikes go. Then raise *n*.",
            controls=[
                slider("warp", "Warp, %", range(0, 101, 5), 0),
                slider("n", "Points, n", [2**k for k in range(4, 13)], 32),
                seed(3),
            ],
            scene=warp,
        ),
    ],
)
