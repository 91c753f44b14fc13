"""The scale spaces of noisy and noiseless Blocks, as pictures and as numbers."""

from dataclasses import replace

import numpy as np

from jplse_core import scale_space
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DrawSettings, generate, points_on_jumps
from jplse_core.examples.simulations import band, largest_penalties, simulate_penalties
from jplse_core.theory.step_functions import StepFunction

from .. import statements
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
    note,
    points,
    stairs,
    unit_axis,
)
from ..slides import Readout, Remember, Scene, Slide, Values, digits, seed, switch

# Quoted from Table 1 of Boysen, Liebscher, Munk and Wittich. They are shown, never computed with.
PRINTED_NOISY = (852, 217, 173, 148, 108, 99.8, 55.9, 46.6, 5.36, 4.62, 2.29)
PRINTED_DETERMINISTIC = (885, 249, 159, 142, 100, 99.1, 80.2, 41.3, 38.9, 0, 0)
PRINTED_N = 64
RANKS = len(PRINTED_NOISY)
DRAWS = {64: 1000, 2048: 80}
# At 64 points, each of its eleven values lies within the middle 80% of the draws.
TYPICAL_SEED = 9
PANELS = 12
SHOWN = switch("panels", "Panels shown", {"6": "6", str(PANELS): f"All {PANELS}"})
SIZE = switch("n", "Points, n", {str(n): f"{n:,}" for n in DRAWS})


def multiples(values: Values, _: Remember) -> Scene:
    example = _example(values)
    draw = generate(example)
    noisy, clean = scale_space(draw.noisy), scale_space(draw.truth)
    # Both sizes use the same values of γ, so that switching changes only n.
    gammas = _one_in_each_range(scale_space(generate(replace(example, n=PRINTED_N)).truth).gammas)
    y = around(draw.noisy, margin=0.04)
    panels, squares, agreeing = [], [], 0
    for gamma in gammas:
        fit, target = noisy.at(gamma=gamma), clean.at(gamma=gamma)
        squares.append((fit.values - target.values) ** 2)
        agreeing += fit.jumps.size == target.jumps.size
        traces = [
            points(draw.noisy, size=3.5),
            halo(StepFunction.from_fit(target), "reference", "Deterministic fit", width=6),
            stairs(StepFunction.from_fit(fit), "fit", "Noisy fit", width=2),
        ]
        title = "γ = ∞" if np.isinf(gamma) else f"γ = {digits(gamma)}"
        label = note(1, y["range"][0], title, xanchor="right", yanchor="bottom")
        panels.append(Panel("", traces, bare(unit_axis()), bare(y), [label]))
    # Every second panel is large enough for the back of a room.
    stride, columns = (1, 4) if values["panels"] == str(PANELS) else (2, 3)
    shown = panels[stride - 1 :: stride]
    elsewhere = np.delete(squares, points_on_jumps(example), axis=1)
    whole, rest = (np.median(np.sqrt(np.mean(each, axis=1))) for each in (squares, elsewhere))
    return Scene(
        [Row(shown[i : i + columns], narrow=columns - 2) for i in range(0, len(shown), columns)],
        [
            Readout("Equally many jumps", f"{agreeing} of {PANELS}"),
            Readout("Median L² distance", digits(float(whole), 2)),
            Readout("Without the point on a jump", digits(float(rest), 2)),
        ],
        f"Simulated: Blocks, signal-to-noise ratio 7, seed {example.seed}. "
        "One point lies exactly on the jump at x = 1/4.",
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
    traces = [
        area(ranks, low / divisor, high / divisor, "fit", "95% of draws"),
        dots(ranks, np.where(clean, clean / divisor, np.nan), "reference", "Deterministic", 16),
        dots(ranks, noisy / divisor, "fit", "This draw", 9),
    ]
    readouts = [
        Readout("Largest gap, ranks 1 to 8", f"{np.abs(noisy / clean.clip(1) - 1)[:8].max():.0%}")
    ]
    if n != PRINTED_N:
        width = (high[0] - low[0]) / clean[0]
        readouts.append(Readout("Width of the band at rank 1", f"{width:.0%}", "fit"))
    else:
        traces.append(dots(ranks, printed[0], "text", "Printed draw", 12, "x-thin-open"))
        same = sum(
            digits(a) == digits(b) for a, b in zip(clean, PRINTED_DETERMINISTIC, strict=True)
        )
        inside = np.sum((low <= PRINTED_NOISY) & (high >= PRINTED_NOISY))
        readouts += [
            Readout("Printed row matched", f"{same} of {RANKS}", "reference"),
            Readout("Printed draw in the band", f"{inside} of {RANKS}", "fit"),
        ]
    quoted = "as printed" if unit == "nγ" else f"printed ÷ {PRINTED_N}"
    cells = [[unit, *map(str, ranks)]]
    for (name, row), quote in zip(rows.items(), printed, strict=True):
        cells.append([name, *map(_cell, row)])
        cells.append([quoted if n == PRINTED_N else "printed, n = 64", *map(_cell, quote)])
    x = bare(axis(0.5, RANKS + 0.5))
    y = log_axis(0.6 * low.min() / divisor, 1.6 * high.max() / divisor)
    return Scene(
        [Row([Panel(f"The eleven largest critical values of {unit}", traces, x, y, indent=9)])],
        readouts,
        f"Simulated: seed {example.seed}, and {DRAWS[n]:,} draws for the band. "
        f"Printed rows are quoted from the paper{'' if unit == 'nγ' else ', and divided by 64'}.",
        example,
        float(np.sqrt(clean[7] * clean[8]) / n),
        cells,
    )


def _cell(value: float) -> str:
    return f"{value:.3f}" if 0 < value < 1 else digits(value).replace(",", "")


def _example(values: Values) -> DrawSettings:
    return DrawSettings("blocks", int(values["n"]), snr=7, seed=int(values["seed"]))


SLIDES = [
    Slide(
        key="figure-2",
        source="Figure 2",
        claim="Noisy data give nearly the same fits as the signal itself",
        formula=r"T_\gamma(Y) \in \operatorname*{argmin}_u H_\gamma(u, Y)",
        text=r"All the fits $T_\gamma$, from $\gamma = \infty$ down, form the **scale space**. "
        "The signal has one too, with no noise: the *deterministic* scale space."
        "\n\n"
        r"Each panel fits both at one $\gamma$. They agree on the large features. They "
        r"part where two fits nearly tie, and where $\gamma$ is low enough to buy noise.",
        task="Take a few new draws. Then switch to 2,048 points and look for a difference.",
        answer="At 2,048 points the fits look alike, as the paper says. Most of the distance "
        "that is left comes from **one point**. It lies exactly on the jump at $x = "
        "1/4$, halfway between two levels, so the noise decides which side it joins. "
        "The third number leaves it out.",
        controls=[SIZE, SHOWN, seed()],
        scene=multiples,
        statements=[statements.LEMMA_3],
    ),
    Slide(
        key="table-1",
        source="Table 1",
        claim="Noise nudges the large critical values, and adds small ones",
        formula=r"n H_\gamma = n\gamma \cdot k + \sum_i (u_i - Y_i)^2",
        text="The fit changes at a **critical value**. Our deterministic row matches the "
        "print. The printed noisy row was one unpublished draw, so we show where draws "
        "fall."
        "\n\n"
        r"The table prints $n\gamma$, **not** $\gamma$: the price of a jump against the "
        "*sum* of squares, where formula (3) has their mean.",
        task="Switch to 2,048 points and watch the band close. Which unit stays put?",
        answer=r"The unit $\gamma$ does. The largest critical value is near 14 at both sizes, "
        r"because $\gamma$ is measured against a mean of squares. In $n\gamma$ it grows "
        "with the points, about 32 times. The band closes round the large values, and "
        "stays wide where a near tie can shift the ranks.",
        controls=[
            SIZE,
            switch("unit", "Unit", {"penalty": "nγ", "gamma": "γ"}),
            seed(TYPICAL_SEED),
        ],
        scene=table,
        statements=[statements.LEMMA_4],
    ),
]
