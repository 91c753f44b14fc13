"""Lesson 3: the scale spaces of noisy and noiseless Blocks, as pictures and as numbers."""

from dataclasses import replace

import numpy as np

from jplse_core import scale_space
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DrawSettings, generate
from jplse_core.examples.simulations import band, largest_penalties, simulate_penalties
from jplse_core.theory.distances import l2
from jplse_core.theory.step_functions import StepFunction

from ..panels import (
    Panel,
    Row,
    area,
    around,
    axis,
    bare,
    dots,
    halo,
    log_axis,
    points,
    stairs,
    unit_axis,
)
from ..slides import Lesson, Readout, Remember, Scene, Slide, Values, digits, seed, switch

# Quoted from Table 1 of Boysen, Liebscher, Munk and Wittich. They are shown, never computed with.
PRINTED_NOISY = (852, 217, 173, 148, 108, 99.8, 55.9, 46.6, 5.36, 4.62, 2.29)
PRINTED_DETERMINISTIC = (885, 249, 159, 142, 100, 99.1, 80.2, 41.3, 38.9, 0, 0)
PRINTED_N = 64
RANKS = len(PRINTED_NOISY)
DRAWS = {64: 1000, 2048: 80}
COLUMNS, PANELS = 4, 12
SIZE = switch("n", "Points, n", {str(n): f"{n:,}" for n in DRAWS})


def multiples(values: Values, _: Remember) -> Scene:
    example = _example(values)
    draw = generate(example)
    noisy, clean = scale_space(draw.noisy), scale_space(draw.truth)
    # Both sizes use the same values of γ, so that switching changes only n.
    gammas = _one_in_each_range(scale_space(generate(replace(example, n=PRINTED_N)).truth).gammas)
    panels, gaps, agreeing = [], [], 0
    for gamma in gammas:
        fit, target = noisy.at(gamma=gamma), clean.at(gamma=gamma)
        gaps.append(l2(StepFunction.from_fit(fit), StepFunction.from_fit(target)))
        agreeing += fit.jumps.size == target.jumps.size
        marks = [
            points(draw.noisy, size=3.5),
            halo(StepFunction.from_fit(target), "reference", "Deterministic fit", width=6),
            stairs(StepFunction.from_fit(fit), "fit", "Noisy fit", width=2),
        ]
        title = "γ = ∞" if np.isinf(gamma) else f"γ = {digits(gamma)}"
        panels.append(Panel(title, marks, bare(unit_axis()), bare(around(draw.noisy, margin=0.04))))
    return Scene(
        [Row(panels[i : i + COLUMNS], narrow=2) for i in range(0, PANELS, COLUMNS)],
        [
            Readout("Panels with equally many jumps", f"{agreeing} of {PANELS}"),
            Readout("Median L² distance between the fits", digits(float(np.median(gaps)), 2)),
        ],
        f"Simulated: Blocks at {example.n:,} points, signal-to-noise ratio 7, seed {example.seed}.",
        example,
        float(gammas[PANELS // 2]),
    )


def _one_in_each_range(critical: Floats) -> Floats:
    """∞, then the geometric middle of each range of γ; past the last one, ever lower values."""
    ends = np.r_[critical, critical[-1] / 5.0 ** np.arange(1, PANELS + 1)]
    return np.r_[np.inf, np.sqrt(ends[:-1] * ends[1:])][:PANELS]  # type: ignore[no-any-return]


def table(values: Values, remember: Remember) -> Scene:
    example = _example(values)
    n, draw = example.n, generate(example)
    noisy, clean = (largest_penalties(y, RANKS) for y in (draw.noisy, draw.truth))
    draws = remember(
        f"penalties {n} {DRAWS[n]}",
        lambda: simulate_penalties(replace(example, seed=0), DRAWS[n], RANKS),
    )
    low, _, high = band(draws, 0.95)
    unit, divisor = ("nγ", 1) if values["unit"] == "penalty" else ("γ", n)
    rows = {"Noisy, this draw": noisy / divisor, "Deterministic": clean / divisor}
    printed = np.array([PRINTED_NOISY, PRINTED_DETERMINISTIC]) / (1 if unit == "nγ" else PRINTED_N)
    ranks = np.arange(1, RANKS + 1)
    marks = [
        area(ranks, low / divisor, high / divisor, "fit", "95% of draws"),
        dots(ranks, np.where(clean, clean / divisor, np.nan), "reference", "Deterministic", 16),
        dots(ranks, noisy / divisor, "fit", "This draw", 9),
    ]
    readouts = [
        Readout(
            "Largest gap in the first eight", f"{np.abs(noisy / clean.clip(1) - 1)[:8].max():.0%}"
        )
    ]
    if n != PRINTED_N:
        readouts.append(Readout("Where the band stays wide", "A near tie shifts the ranks"))
    else:
        marks.append(dots(ranks, printed[0], "text", "Printed draw", 12, "x-thin-open"))
        same = sum(
            digits(a) == digits(b) for a, b in zip(clean, PRINTED_DETERMINISTIC, strict=True)
        )
        inside = np.sum((low <= PRINTED_NOISY) & (high >= PRINTED_NOISY))
        readouts += [
            Readout("Printed row matched", f"{same} of {RANKS}", "reference"),
            Readout("Printed draw in the band", f"{inside} of {RANKS}", "fit"),
        ]
    quoted = "as printed" if unit == "nγ" else f"printed ÷ {PRINTED_N}"
    intervals = [[unit, *map(str, ranks)]]
    for (name, row), quote in zip(rows.items(), printed, strict=True):
        intervals.append([name, *map(_interval, row)])
        intervals.append([quoted if n == PRINTED_N else "printed, n = 64", *map(_interval, quote)])
    x = bare(axis(0.5, RANKS + 0.5))
    y = log_axis(0.6 * low.min() / divisor, 1.6 * high.max() / divisor)
    return Scene(
        [Row([Panel(f"The eleven largest critical values of {unit}", marks, x, y, indent=9)])],
        readouts,
        f"Simulated: seed {example.seed}, and {DRAWS[n]:,} draws for the band. "
        f"Printed rows are quoted from the paper{'' if unit == 'nγ' else ', and divided by 64'}.",
        example,
        float(np.sqrt(clean[7] * clean[8]) / n),
        intervals,
    )


def _interval(value: float) -> str:
    return f"{value:.3f}" if 0 < value < 1 else digits(value).replace(",", "")


def _example(values: Values) -> DrawSettings:
    return DrawSettings("blocks", int(values["n"]), snr=7, seed=int(values["seed"]))


LESSON = Lesson(
    "Figure 2, Table 1",
    [
        Slide(
            key="figure-2",
            name="The fits",
            source="Figure 2",
            claim="Noisy data give nearly the same fits as the signal itself",
            text="All the fits *T*, from γ = ∞ down, form the **scale space**. The signal has "
            "one too, with no noise at all: the *deterministic* scale space.\n\nEach panel fits "
            "both at the same γ. With 64 points they agree on the large features. They part where "
            "two fits nearly tie, and where γ is low enough to buy noise.",
            formula=r"T_\gamma(Y) \in \operatorname*{argmin}_u H_\gamma(u, Y)",
            task="Take a few new draws. Then switch to 2,048 points and look for a difference.",
            controls=[SIZE, seed()],
            scene=multiples,
        ),
        Slide(
            key="table-1",
            name="The critical values",
            source="Table 1",
            claim="Noise nudges the large critical values, and adds small ones",
            text="The fit changes at a **critical value**. The deterministic row matches the "
            "print. The noisy row was one unpublished draw, so we show where draws fall."
            "\n\nThe table prints ***n*γ, not γ**: the price of a jump against the *sum* of "
            "squares, where formula (3) has their mean. The minimiser is the same.",
            formula=r"n H_\gamma = n\gamma \cdot k + \sum_i (u_i - Y_i)^2",
            task="Switch to 2,048 points and watch the band close. Which unit stays put?",
            controls=[SIZE, switch("unit", "Unit", {"penalty": "nγ", "gamma": "γ"}), seed()],
            scene=table,
        ),
    ],
)
