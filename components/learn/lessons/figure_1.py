"""One signal at four values of γ."""

import numpy as np

from jplse_core import scale_space
from jplse_core.examples.draws import EXAMPLES, DrawSettings, generate
from jplse_core.theory.distances import l2
from jplse_core.theory.step_functions import StepFunction

from ..panels import Panel, Row, around, bare, points, stairs, truth, unit_axis
from ..slides import Readout, Remember, Scene, Slide, Values, digits, menu, seed, slider

N = 200
COUNTS = (4, 6, 8, 10)


def scene(values: Values, _: Remember) -> Scene:
    example = DrawSettings(values["example"], N, float(values["snr"]), seed=int(values["seed"]))
    draw = generate(example)
    space = scale_space(draw.noisy)
    highs, lows = np.r_[np.inf, space.gammas], np.r_[space.gammas, 0]
    panels, readouts = [], []
    for count in COUNTS:
        k = int(np.abs(space.segment_counts - count).argmin())
        estimate, found = StepFunction.from_fit(space[k]), space.segment_counts[k]
        title = f"{found} segments: γ from {digits(lows[k])} to {digits(highs[k])}"
        traces = [
            points(draw.noisy, size=4.5),
            truth(draw, smooth=example.shape.curve is not None),
            stairs(estimate, "fit", "Fit", width=3.5),
        ]
        if found != count:
            title = f"No γ gives {count}; the nearest is {found}"
        panels.append(Panel(title, traces, bare(unit_axis()), bare(around(draw.noisy))))
        error = l2(estimate, StepFunction.from_points(draw.truth))
        readouts.append(Readout(f"Error with {found}", digits(error), "fit"))
    return Scene(
        [Row(panels[:2]), Row(panels[2:])],
        readouts,
        f"Simulated: {example.label} stands in, as the paper does not give its signal. "
        f"n = {N}, seed {example.seed}. Errors are in L².",
        example,
        float(np.sqrt(lows[k] * highs[k])) if k else np.inf,
    )


SLIDE = Slide(
    key="figure-1",
    source="Figure 1",
    claim="Choosing the price is choosing how many segments to see",
    formula=r"u_i = \frac{1}{\#I} \sum_{j \in I} Y_j \quad (i \in I)",
    text="On a segment $I$ the best level is the plain **mean** of the data there. The hard "
    r"part is where to jump, and $\gamma$ settles both how often and where."
    "\n\n"
    "A high price keeps the boldest features. A lower one buys detail, and in the end it "
    r"buys noise. Each fit holds for a whole **range** of $\gamma$.",
    task="Lower the signal-to-noise ratio until ten segments are worse than six.",
    answer="For HeaviSine the turn comes near a ratio of **1**. At 2 and above, ten segments "
    "are better in nearly every draw. At 0.7 and below they are nearly always worse, "
    r"because the four extra segments go to the noise. The best $\gamma$ depends on the "
    "noise as much as on the signal.",
    controls=[
        slider("snr", "Signal-to-noise ratio", (0.5, 0.7, 1, 1.5, 2, 3, 4, 5, 7, 10), 4),
        menu(
            "example",
            "Signal",
            {key: EXAMPLES[key].label for key in ("heavisine", "blocks", "doppler")},
        ),
        seed(4),
    ],
    scene=scene,
)
