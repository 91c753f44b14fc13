"""Lesson 6: the empirical scale space converges to the continuous one."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from jplse_core.examples.draws import EXAMPLES, DrawSettings, generate, true_function
from jplse_core.examples.simulations import band, simulate_scales
from jplse_core.theory.scales import Scales, scale_distance, scales
from jplse_core.theory.step_functions import StepFunction

from ..panels import Axis, Mark, Panel, Row, axis, bare, dots, line, log_axis, spread
from ..slides import Lesson, Readout, Remember, Scene, Slide, Values, digits, menu, seed, slider

HORIZON = 4.0
NEAREST = 0.04
GRID = 4096
SIZES = tuple(2**k for k in range(5, 13))
DRAWS = 20


def scene(values: Values, remember: Remember) -> Scene:
    signal = DrawSettings(values["example"], sampling="cells")
    example = replace(signal, n=int(values["n"]), seed=int(values["seed"]))
    target = _target(signal)
    spaces = {n: _empirical(replace(example, n=n)) for n in SIZES}
    simulated = remember(
        f"scales {signal.example} {SIZES} {DRAWS} {GRID} {HORIZON}",
        lambda: np.array([simulate_scales(replace(signal, n=n), DRAWS, target) for n in SIZES]),
    )
    space = spaces[example.n]
    distance = scale_distance(space, target)
    draws = band(simulated.T, 0.8)
    curve = [
        *spread(SIZES, draws, "fit", band_name="80% of draws"),
        dots([example.n], [distance], "text", "This draw", 13),
    ]
    x, zeta = axis(0, 1, "x", {0: "0", 1: "1"}), _zeta_axis()
    panels = [
        Panel(f"Data, n = {example.n:,}", _map(space, target), x, zeta),
        Panel("The limit", _map(target, target), x, bare(zeta)),
        Panel("Critical values", _critical(spaces, target, example.n), _n_axis(), bare(zeta)),
        Panel("Distance D", curve, _n_axis(), axis(0, 1.15 * max(draws.high.max(), distance))),
    ]
    limit = f"on a grid of {GRID:,} intervals" if signal.shape.curve else "exact"
    return Scene(
        [Row(panels, 1.8, narrow=2)],
        [
            Readout("Distance D", digits(distance), "fit"),
            Readout("Fits of the data", str(len(space.fits)), "fit"),
            Readout("Fits of f", str(len(target.fits)), "reference"),
        ],
        f"Simulated: interval means, seed {example.seed}, {DRAWS} draws for the band. "
        f"The limit is {limit}. Colour shows the level.",
        example,
        1 / HORIZON,
    )


@cache
def _target(signal: DrawSettings) -> Scales:
    return scales(true_function(signal, GRID), HORIZON)


@lru_cache(maxsize=16 * len(SIZES))
def _empirical(example: DrawSettings) -> Scales:
    return scales(StepFunction.from_points(generate(example).noisy), HORIZON)


def _map(space: Scales, target: Scales) -> list[Mark]:
    """Each fit as a strip coloured by level, on the colour scale of ``target``, with its jumps."""
    edges = np.unique(np.concatenate([fit.edges for fit in space.fits]))
    zetas = np.r_[min(NEAREST, space.zetas[1] / 2), space.zetas[1:]]
    finest = target.fits[-1].levels
    levels = {
        "type": "heatmap",
        "x": edges.tolist(),
        "y": zetas.tolist(),
        "z": [fit(edges[:-1]).tolist() for fit in space.fits],
        "zmin": float(finest.min()),
        "zmax": float(finest.max()),
    }
    strokes = [
        [(x, zetas[k]), (x, zetas[k + 1]), (np.nan, np.nan)]
        for k, fit in enumerate(space.fits)
        for x in fit.jumps
    ]
    x, y = np.reshape(strokes, (-1, 2)).T
    return [levels, line(x, y, "surface", width=1)]


def _critical(spaces: dict[int, Scales], target: Scales, shown: int) -> list[Mark]:
    ends = [SIZES[0] / 2, SIZES[-1] * 2]
    marks = [line(ends, [z, z], "reference", "Limit", width=1.5) for z in target.critical]
    for n, space in spaces.items():
        tone, name, size = ("text", "", 8) if n == shown else ("fit", "Other n", 6)
        marks.append(dots(np.full(space.critical.size, n), space.critical, tone, name, size))
    return marks


def _zeta_axis() -> Axis:
    labels = {"ticktext": ["0.1", "0.3", "ζ = 1", f"{HORIZON:g}"]}
    return log_axis(HORIZON, NEAREST, ticks=(0.1, 0.3, 1, HORIZON)) | labels


def _n_axis() -> Axis:
    return log_axis(SIZES[0] / 1.3, SIZES[-1] * 1.3, "n", ticks=(64, 2048))


LESSON = Lesson(
    "Scale space",
    [
        Slide(
            key="scale-space",
            name="The scale space",
            source="Theorem 4",
            claim="The whole scale space converges, not just one fit",
            text="Write ζ = 1/γ, and τ(ζ) for the fit there. A map stacks the fits, coarsest on "
            "top. As *n* grows, the data’s map settles on that of the signal *f*, provided that "
            "fits of *f* tie only rarely, and only in pairs.\n\nWe measure this by D: the L² "
            "distance between the two fits, averaged over ζ up to 4. The theorem takes it to 0, "
            "but gives no rate: for a curve it is slow.",
            formula=r"D = \frac14 \int_0^4 \|\hat\tau_n(\zeta) - \tau(\zeta)\| \, d\zeta",
            task="Raise *n* until you cannot tell the two maps apart.",
            controls=[
                slider("n", "Points, n", SIZES, 64),
                menu(
                    "example",
                    "Signal",
                    {key: EXAMPLES[key].label for key in ("blocks", "doppler", "ramp")},
                ),
                seed(),
            ],
            scene=scene,
        )
    ],
)
