"""The opening slide: the paper, its model, and the regressogram."""

import numpy as np

from jplse_core import scale_space
from jplse_core.arrays import Floats
from jplse_core.examples.draws import DrawSettings, generate, true_function
from jplse_core.selection.ranges import typical_gamma
from jplse_core.theory.distances import l2
from jplse_core.theory.rivals import best_by_count, with_jumps

from .. import statements
from ..panels import Panel, Row, around, bare, dots, halo, line, points, stairs, unit_axis
from ..slides import Readout, Remember, Scene, Slide, Values, digits, seed, slider


def scene(values: Values, _: Remember) -> Scene:
    n, count = int(values["n"]), int(values["segments"])
    example = DrawSettings("four-levels", n, snr=2, seed=int(values["seed"]), sampling="cells")
    draw, f = generate(example), true_function(example, intervals=1)
    equal = with_jumps(draw.noisy, np.arange(1, count) * n // count).steps
    free = best_by_count(draw.noisy, count - 1)[-1].steps
    x, y = bare(unit_axis()), bare(around(draw.noisy, f.levels))
    signal, size = halo(f, "truth", "Signal f", width=6), 7 if n <= 32 else 5
    errors = np.c_[draw.truth, draw.noisy, np.full(n, np.nan)].ravel()
    model = [
        signal,
        line(np.repeat(draw.x, 3), errors, "data", width=1),
        dots(draw.x, draw.truth, "truth", "Interval means", size, "diamond"),
        points(draw.noisy, size),
    ]
    data = points(draw.noisy, size=4)
    return Scene(
        [
            Row([Panel("The model", model, x, y)]),
            Row(
                [
                    Panel("Equal segments", [signal, data, stairs(equal, "manual")], x, y),
                    Panel("The best jumps", [signal, data, stairs(free, "fit")], x, y),
                ]
            ),
        ],
        [
            Readout("L² error with equal segments", digits(l2(equal, f)), "manual"),
            Readout("L² error with the best jumps", digits(l2(free, f)), "fit"),
        ],
        f"Simulated: Gaussian noise, σ = 1, seed {example.seed}. "
        "The best jumps are those that leave the least squared residuals.",
        example,
        _gamma_near(draw.noisy, count),
    )


def _gamma_near(y: Floats, segments: int) -> float:
    """Explore shows only the counts that some γ gives, so it opens on the nearest."""
    space = scale_space(y)
    return typical_gamma(space, int(np.abs(space.segment_counts - segments).argmin()))


SLIDE = Slide(
    key="model",
    source="Boysen, Liebscher, Munk, Wittich",
    claim="Scale space consistency of piecewise constant least squares estimators",
    formula=r"\begin{aligned} Y_i &= \bar f_i + \xi_i && (1) \\ \bar f_i &= \textstyle n "
    r"\int_{(i-1)/n}^{i/n} f(u) \, du && (2) \end{aligned}",
    text="Each of $n$ points is the mean of a signal $f$ over a short interval, plus noise."
    "\n\n"
    "A **regressogram** averages the points between given jumps. This paper lets the data "
    "choose the jumps, and proves that more data bring the fit to $f$.",
    task="Find the best number of segments for each kind of fit.",
    answer="Equal segments must be many to come near the true jumps, and each one lets in more "
    "noise. Free jumps do best with about **four** segments, as the signal has, and "
    "then usually beat every equal choice. With more, they chase the noise. So the "
    "count must be chosen too.",
    controls=[
        slider("segments", "Segments", range(1, 17), 4),
        slider("n", "Points, n", (16, 32, 64, 128), 64),
        seed(1),
    ],
    scene=scene,
    statements=[statements.MODEL],
)
