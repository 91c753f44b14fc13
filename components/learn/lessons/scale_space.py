"""The empirical scale space converges to the continuous one."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from jplse_core import scale_space
from jplse_core.examples.draws import EXAMPLES, DrawSettings, generate, true_function
from jplse_core.examples.simulations import band, simulate_scales
from jplse_core.theory.scales import Scales, scale_distance, scales
from jplse_core.theory.step_functions import StepFunction

from .. import statements
from ..panels import Axis, Panel, PlotlyData, Row, axis, bare, dots, line, log_axis, spread
from ..slides import Readout, Remember, Scene, Slide, Values, digits, menu, seed, slider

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
    noiseless = {n: _grid_error(replace(signal, n=n), target) for n in SIZES}
    curve = [
        *spread(SIZES, draws, "fit", band_name="80% of draws"),
        line(SIZES, list(noiseless.values()), "truth", "No noise", width=2, dash="dash"),
        dots([example.n], [distance], "text", "This draw", 13),
    ]
    x, zeta = axis(0, 1, "x", {0: "0", 1: "1"}), _zeta_axis()
    low, high = (f"{end:.0f}".replace("-", "−") for end in _level_range(target))
    top = 1.15 * max(draws.high.max(), distance, *noiseless.values())
    panels = [
        Panel("The data", _map(space, target), x, zeta, key=(f"level {low}", high)),
        Panel("The limit", _map(target, target), x, bare(zeta)),
        Panel("Critical ζ", _critical(spaces, target, example.n), _n_axis(), bare(zeta)),
        Panel("Distance D", curve, _n_axis(), axis(0, top)),
    ]
    data_fits = len(scale_space(generate(example).noisy))
    limit = f"on a grid of {GRID:,} intervals" if signal.shape.curve else "exact"
    return Scene(
        [Row(panels, 1.8, narrow=2)],
        [
            Readout("Distance D", digits(distance), "fit"),
            Readout("D with no noise", digits(noiseless[example.n]), "truth"),
            Readout("Data’s fits shown", f"{len(space.fits)} of {data_fits:,}", "fit"),
            Readout(
                "Signal’s fits shown", f"{len(target.fits)} of {_fits_of(signal)}", "reference"
            ),
        ],
        f"Simulated: interval means, seed {example.seed}, {DRAWS} draws for the band. "
        f"The limit is {limit}.",
        example,
        1 / HORIZON,
    )


@cache
def _target(signal: DrawSettings) -> Scales:
    return scales(true_function(signal, GRID), HORIZON)


@lru_cache(maxsize=16 * len(SIZES))
def _empirical(example: DrawSettings) -> Scales:
    return scales(StepFunction.from_points(generate(example).noisy), HORIZON)


@cache
def _grid_error(settings: DrawSettings, target: Scales) -> float:
    noiseless = StepFunction.from_points(generate(settings).truth)
    return scale_distance(scales(noiseless, HORIZON), target)


def _fits_of(signal: DrawSettings) -> str:
    """Over all ζ. No step function equals a curve, so a curve never runs out of finer fits."""
    if signal.shape.curve:
        return "∞"
    f = true_function(signal, GRID)
    return str(len(scale_space(f.levels, f.lengths)))


def _level_range(target: Scales) -> tuple[float, float]:
    finest = target.fits[-1].levels
    return float(np.floor(finest.min())), float(np.ceil(finest.max()))


def _map(space: Scales, target: Scales) -> list[PlotlyData]:
    """Each fit as a strip coloured by level, on the colour scale of ``target``, with its jumps."""
    edges = np.unique(np.concatenate([fit.edges for fit in space.fits]))
    zetas = np.r_[min(NEAREST, space.zetas[1] / 2), space.zetas[1:]]
    low, high = _level_range(target)
    levels = {
        "type": "heatmap",
        "x": edges.tolist(),
        "y": zetas.tolist(),
        "z": [fit(edges[:-1]).tolist() for fit in space.fits],
        "zmin": low,
        "zmax": high,
    }
    strokes = [
        [(x, zetas[k]), (x, zetas[k + 1]), (np.nan, np.nan)]
        for k, fit in enumerate(space.fits)
        for x in fit.jumps
    ]
    x, y = np.reshape(strokes, (-1, 2)).T
    return [levels, line(x, y, "surface", width=1)]


def _critical(spaces: dict[int, Scales], target: Scales, shown: int) -> list[PlotlyData]:
    ends = [SIZES[0] / 2, SIZES[-1] * 2]
    traces = [
        line(ends, [z, z], "reference", "Signal’s critical values", width=1.5)
        for z in target.critical
    ]
    for n, space in spaces.items():
        tone, name, size = ("text", "", 8) if n == shown else ("fit", "", 6)
        traces.append(dots(np.full(space.critical.size, n), space.critical, tone, name, size))
    return traces


def _zeta_axis() -> Axis:
    labels = {"ticktext": ["0.1", "0.3", "ζ = 1", f"{HORIZON:g}"]}
    return log_axis(HORIZON, NEAREST, ticks=(0.1, 0.3, 1, HORIZON)) | labels


def _n_axis() -> Axis:
    return log_axis(SIZES[0] / 1.3, SIZES[-1] * 1.3, "n", ticks=(64, 2048))


SLIDE = Slide(
    key="scale-space",
    source="Theorem 4",
    claim="The whole scale space converges, not just one fit",
    formula=r"D = \frac14 \int_0^4 \|\hat\tau_n(\zeta) - \tau(\zeta)\| \, d\zeta",
    text=r"Write $\zeta = 1/\gamma$, and $\tau(\zeta)$ for the fit there. A map stacks the "
    r"fits, coarsest on top, down to $\zeta = 4$. The data’s map settles on the signal’s, "
    "if the signal’s fits tie only rarely, and in pairs."
    "\n\n"
    "Our distance $D$ is **weaker** than the theorem’s Skorokhod topology.",
    task="Raise $n$ until the two maps look alike. Is it the noise that held them apart?",
    answer="For Blocks, hardly. With no noise at all, $D$ is nearly the same: the dashed line. "
    "The distance comes from the **grid**, on which a fit cannot jump where the signal "
    "does. It is the other way round for the ramp, whose stairs the noise can move at "
    "little cost. The theorem gives no rate.",
    controls=[
        slider("n", "Points, n", SIZES, 64),
        menu(
            "example", "Signal", {key: EXAMPLES[key].label for key in ("blocks", "doppler", "ramp")}
        ),
        seed(),
    ],
    scene=scene,
    statements=[statements.THEOREM_4],
)
