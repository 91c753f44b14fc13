"""Heavy tails, outliers, ramps, and the price of the usual remedy."""

from dataclasses import replace

import numpy as np

from jplse_core import fit
from jplse_core.examples.draws import DRAWN, NOISES, DrawSettings, encode_drawing, generate
from jplse_core.examples.simulations import QuantileRange, band, simulate_maxima, simulate_shifts
from jplse_core.readers.wording import counted
from jplse_core.theory.rivals import total_variation, with_jumps
from jplse_core.theory.step_functions import StepFunction

from .. import statements
from ..panels import (
    Panel,
    Row,
    around,
    axis,
    halo,
    line,
    log_axis,
    note,
    points,
    spread,
    stairs,
    truth,
    unit_axis,
)
from ..slides import Control, Readout, Remember, Scene, Slide, Values, digits, seed, slider
from .consistency import usual_gamma

SIZES = np.array([16, 64, 256, 1024, 4096, 16384])
DRAWS = 60
COVERED_BY = {
    "student3": Readout("Condition (A)", "No lemma applies", "warning"),
    "student5": Readout("Condition (A)", "Holds: Lemma 2", "suggestion"),
    "gaussian": Readout("Condition (A)", "Holds: Lemma 1", "suggestion"),
    "cauchy": Readout("Condition (A)", "Fails", "danger"),
}
NOISE = Control(
    "switch",
    "noise",
    "Noise",
    "student3",
    {key: NOISES[key].label for key in ("gaussian", "student5", "student3", "cauchy")},
)


def maximum(values: Values, remember: Remember) -> Scene:
    def simulated(noise: str) -> QuantileRange:
        settings = [DrawSettings("noise", int(n), noise=noise) for n in SIZES]
        maxima = remember(
            f"maxima {noise} {SIZES} {DRAWS}",
            lambda: np.array([simulate_maxima(each, DRAWS) for each in settings]),
        )
        return band(maxima.T, 0.8)

    example = DrawSettings("noise", 1024, noise=values["noise"], seed=int(values["seed"]))
    chosen, bound = simulated(example.noise), 2 * np.log(SIZES)
    traces = spread(SIZES, simulated("gaussian"), "truth", "Gaussian")
    if example.noise != "gaussian":
        traces += spread(SIZES, chosen, "danger", NOISES[example.noise].label)
    traces.append(line(SIZES, bound, "suggestion", "2σ² log n", dash="dash"))
    noisy, gamma = generate(example).noisy, usual_gamma(example.n)
    estimate = StepFunction.from_fit(fit(noisy, gamma=gamma))
    excess = float(f"{chosen.median[-1] / bound[-1]:.2g}")
    x = log_axis(SIZES[0], SIZES[-1], "n", ticks=(16, 256, 4096))
    y = log_axis(1, max(3000, 1.5 * chosen.high.max()))
    drawn = [points(noisy), stairs(estimate, "fit", "Fit", width=2.5)]
    return Scene(
        [
            Row(
                [
                    Panel("The maximum (4)", traces, x, y),
                    Panel("Pure noise, fitted", drawn, unit_axis("x"), around(noisy, [-8, 8])),
                ]
            )
        ],
        [
            Readout(f"Maximum ÷ 2 log n at {SIZES[-1]:,}", f"{excess:,.12g}"),
            COVERED_BY[example.noise],
            Readout("False jumps", str(estimate.jumps.size), "fit"),
        ],
        f"Simulated: median and 80% of {DRAWS} draws, "
        f"{'scale' if example.noise == 'cauchy' else 'σ ='} 1. "
        f"The fit: n = {example.n:,}, nγ = 2.5 log n, seed {example.seed}.",
        example,
        gamma,
    )


def outlier(values: Values, _: Remember) -> Scene:
    n, place, height = 64, 40, float(values["height"])
    spike = (np.arange(n) == place).astype(float)
    example = DrawSettings(
        DRAWN,
        n,
        snr=height * float(spike.std()),
        seed=int(values["seed"]),
        sampling="cells",
        drawing=encode_drawing(spike),
    )
    noisy, gamma = generate(example).noisy, usual_gamma(n)
    result = fit(noisy, gamma=gamma)
    length = int(np.diff(result.edges)[np.searchsorted(result.jumps, place, side="right")])
    saving = with_jumps(noisy, []).rss - with_jumps(noisy, [place, place + 1]).rss
    traces = [points(noisy, size=8), stairs(StepFunction.from_fit(result), "fit", "Fit", width=4)]
    label = note((place - 1) / n, float(noisy[place]), "one bad point", xanchor="right")
    return Scene(
        [Row([Panel("", traces, unit_axis("x"), axis(-4, 15), [label])])],
        [
            Readout("Squares saved by isolating it", digits(saving)),
            Readout("Price of two jumps, 2nγ", digits(2 * n * gamma)),
            Readout("Points on its plateau", str(length), "fit"),
        ],
        f"Simulated: {n} points of Gaussian noise, σ = 1, seed {example.seed}; nγ = 2.5 log n.",
        example,
        gamma,
    )


def ramp(values: Values, remember: Remember) -> Scene:
    example = DrawSettings("ramp", 400, snr=5, seed=int(values["seed"]), sampling="cells")
    draw, gamma = generate(example), float(values["gamma"])
    noisy, clean = (StepFunction.from_fit(fit(y, gamma=gamma)) for y in (draw.noisy, draw.truth))
    shifts = remember(
        f"shifts {gamma} {DRAWS}", lambda: simulate_shifts(replace(example, seed=0), DRAWS, gamma)
    )
    slope = example.snr * 12**0.5
    traces = [
        points(draw.noisy, size=4.5),
        truth(draw, smooth=True, width=2),
        halo(clean, "reference", "Deterministic fit"),
        stairs(noisy, "fit", "Noisy fit"),
    ]
    return Scene(
        [Row([Panel("", traces, unit_axis("x"), around(draw.noisy, margin=0.03))])],
        [
            Readout("Stairs in the data", str(noisy.levels.size), "fit"),
            Readout("With no noise", str(clean.levels.size), "reference"),
            Readout("By the formula", f"{(slope**2 / (6 * gamma)) ** (1 / 3):.1f}"),
            Readout("Shift between draws", f"{shifts.mean():.0%} of a stair"),
        ],
        f"Simulated: n = {example.n}, slope s = {slope:.1f}, σ = 1, seed {example.seed}. "
        f"The shift is a mean of {DRAWS} draws.",
        example,
        gamma,
    )


def shrinkage(values: Values, _: Remember) -> Scene:
    example = DrawSettings("plateau", 256, snr=2.5, seed=int(values["seed"]), sampling="cells")
    draw, gamma = generate(example), usual_gamma(example.n)
    on_plateau = draw.truth > 0
    estimate = fit(draw.noisy, gamma=gamma).values
    denoised = total_variation(draw.noisy, float(values["alpha"]))
    panels, readouts = [], [Readout("True height", digits(draw.truth.max()))]
    for name, tone, u in (
        ("Jump penalty", "fit", estimate),
        ("Total variation", "manual", denoised),
    ):
        steps = StepFunction.from_points(u)
        traces = [points(draw.noisy, size=4.5), truth(draw), stairs(steps, tone, width=4)]
        panels.append(Panel(name, traces, unit_axis("x"), around(draw.noisy)))
        readouts.append(
            Readout(
                name, f"{u[on_plateau].mean():.1f}, with {counted(steps.jumps.size, 'jump')}", tone
            )
        )
    return Scene(
        [Row(panels)],
        readouts,
        f"Simulated: n = {example.n}, σ = 1, ℓ = 1/16, nγ = 2.5 log n, seed {example.seed}.",
        example,
        gamma,
    )


SLIDES = [
    Slide(
        key="heavy-tails",
        source="Condition (A), Lemmas 1 and 2",
        claim="Heavy-tailed noise outbids a price set for Gaussian noise",
        formula=r"\max_{i \le j} \frac{(\xi_i + \dots + \xi_j)^2}{j - i + 1} \le \beta_n",
        text="This maximum is the most that any stretch of noise can bid for a plateau. The "
        r"theorems need a bound $\beta_n$ that grows more slowly than $n$."
        "\n\n"
        r"For Gaussian noise it grows like $2\sigma^2 \log n$. With these heavy tails it "
        "grows like a **power** of $n$.",
        task="Go from Gaussian to Cauchy noise and count the false jumps.",
        answer="Gaussian noise almost never buys a jump. Student’s $t_5$ does in about half of "
        "the draws, $t_3$ in nine of ten, and Cauchy noise buys some 200 at a time. Yet "
        "$t_5$ meets (A), by Lemma 2. The theorems hold for it, but only at a price "
        r"that outgrows its own, larger $\beta_n$.",
        controls=[NOISE, seed(1)],
        scene=maximum,
        statements=[statements.CONDITION_A, statements.LEMMAS_1_AND_2],
    ),
    Slide(
        key="outlier",
        source="Section 1",
        claim="One outlier can buy a plateau of its own",
        formula=r"h^2 \gtrsim 2 n \gamma",
        text="A jump costs the same whatever its height, and a plateau may be one point short."
        "\n\n"
        "Leaving a point at a height $h$ above the rest costs about $h^2$ in squared "
        "error. Fitting it costs two jumps. So a large enough glitch becomes a "
        "**finding**: look at very short plateaus before you believe them.",
        task="Lower the outlier until the fit lets go of it. Compare the two numbers there.",
        answer="It lets go where the squares saved fall below the price of two jumps, which is "
        r"20.8. The point then stands about $\sqrt{20.8} \approx 4.6$ above the rest, "
        "its own noise included. With a noisy neighbour for company it can hold on a "
        "little longer.",
        controls=[slider("height", "Added to one point", np.arange(2, 49) / 4, 8), seed(3)],
        scene=outlier,
    ),
    Slide(
        key="ramp",
        source="Beyond the paper",
        claim="A smooth ramp comes out as stairs, with or without noise",
        formula=r"m \approx \sqrt[3]{s^2 / (6\gamma)}",
        text="The fit can only answer in steps. On a line of slope $s$, $m$ equal stairs leave "
        r"an error of $s^2/(12m^2)$, and $\gamma$ picks $m$."
        "\n\n"
        "The stairs hug the line, but their jumps are **not events**. Nothing happened at "
        "any of them.",
        task=r"Would a second experiment expose them? Take new draws at a high $\gamma$, then "
        "at a low one.",
        answer=r"Only at a low $\gamma$. At 5 the single jump returns near the middle in every "
        "draw, and looks real. At 0.02 the number of stairs stays about the same, but "
        "the noise places them: they move by over a quarter of a stair, as unrelated "
        "stairs would.",
        controls=[
            slider(
                "gamma", "Price of a jump, γ", (0.02, 0.03, 0.05, 0.1, 0.2, 0.4, 0.8, 2, 5), 0.4
            ),
            seed(),
        ],
        scene=ramp,
    ),
    Slide(
        key="total-variation",
        source="Section 1",
        claim="Total variation shrinks the very plateau that you came to measure",
        formula=r"\alpha \sum_i |u_{i+1} - u_i| + \frac1n \sum_i (u_i - Y_i)^2",
        text="The usual rival charges for the **height** of each jump. That tames outliers, "
        r"but it pulls a plateau of length $\ell$ down by about $\alpha/\ell$: the "
        "narrower, the worse."
        "\n\n"
        "Counting jumps leaves each level at the mean of its data. That is why it suits "
        "extreme plateaus, as in mass spectrometry.",
        task=r"Look for an $\alpha$ that both flattens the noise and keeps the height.",
        answer=r"There is **none**. Typically, at $\alpha = 0.02$ the plateau loses less than "
        r"0.5, but some twenty false jumps remain. At $\alpha = 0.1$ only a few remain, and it "
        "has lost about 1.6. The jump penalty needs no such compromise here.",
        controls=[slider("alpha", "Price of height, α", np.arange(0, 81) / 200, 0.15), seed()],
        scene=shrinkage,
    ),
]
