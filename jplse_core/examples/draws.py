"""Example signals with a known truth: what there is, the settings of one draw, and the draw."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats, Indices
from jplse_core.errors import UserError
from jplse_core.examples import shapes
from jplse_core.examples.shapes import Shape
from jplse_core.theory.step_functions import StepFunction

DRAWN = "drawn"
N_BOUNDS = (2, 1_000_000)
SNR_BOUNDS = (0.01, 1000.0)
SEED_BOUNDS = (0, 2**32 - 1)
DRAWING_BOUNDS = (2, 256)
_CORRELATION = 0.9


class Example(NamedTuple):
    label: str
    description: str
    shape: Shape


class Noise(NamedTuple):
    label: str
    description: str
    draw: Callable[[np.random.Generator, int], Floats]


def _student(freedom: int) -> Callable[[np.random.Generator, int], Floats]:
    return lambda rng, n: rng.standard_t(freedom, n) * float(np.sqrt(1 - 2 / freedom))


def _with_outliers(rng: np.random.Generator, n: int) -> Floats:
    return rng.standard_normal(n) * np.where(rng.random(n) < 0.01, 10.0, 1.0)


def _correlated(rng: np.random.Generator, n: int) -> Floats:
    from scipy.signal import lfilter

    shocks = rng.standard_normal(n)
    shocks[1:] *= np.sqrt(1 - _CORRELATION**2)
    return np.asarray(lfilter([1.0], [1.0, -_CORRELATION], shocks))


EXAMPLES = {
    "blocks": Example("Blocks", "Eleven jumps; the signal of the paper's Table 1.", shapes.BLOCKS),
    "bumps": Example("Bumps", "Eleven sharp peaks, like a spectrum.", shapes.BUMPS),
    "heavisine": Example("HeaviSine", "A sine wave with two jumps.", shapes.HEAVISINE),
    "doppler": Example("Doppler", "A wave that slows down from left to right.", shapes.DOPPLER),
    "ramp": Example("Ramp", "A straight line: every step in a fit is an artefact.", shapes.RAMP),
    "noise": Example("Pure noise", "No signal: every jump in a fit is false.", shapes.FLAT),
    "not-nested": Example("Not nested", "Jumps vanish and return as γ falls.", shapes.NOT_NESTED),
    "four-levels": Example("Four levels", "Two large jumps and a small one.", shapes.FOUR_LEVELS),
    "plateau": Example("Narrow plateau", "One short, extreme plateau.", shapes.PLATEAU),
}

NOISES = {
    "gaussian": Noise("Gaussian", "Normal, σ = 1.", lambda rng, n: rng.standard_normal(n)),
    "uniform": Noise("Uniform", "Bounded, σ = 1.", lambda rng, n: rng.uniform(-1, 1, n) * 3**0.5),
    "laplace": Noise(
        "Laplace",
        "Exponential tails, σ = 1.",
        lambda rng, n: rng.laplace(0, 0.5**0.5, n),
    ),
    "student5": Noise("Student t(5)", "Heavy tails, a finite fourth moment, σ = 1.", _student(5)),
    "student3": Noise("Student t(3)", "Heavy tails, no fourth moment, σ = 1.", _student(3)),
    "cauchy": Noise("Cauchy", "No mean or variance; scale 1.", lambda g, n: g.standard_cauchy(n)),
    "outliers": Noise("Outliers", "Normal, σ = 1, but 1% of points have σ = 10.", _with_outliers),
    "correlated": Noise("Correlated", f"AR(1) at {_CORRELATION}, σ = 1.", _correlated),
}

SAMPLINGS = {
    "sharp": "Point values",
    "points": "Point values as in Table 1",
    "cells": "Interval means",
}


@dataclass(frozen=True)
class DrawSettings:
    """Everything that decides one draw. The field names are the keys of its link.

    ``snr`` is the standard deviation of the true signal, as the noise has unit scale. Point values
    are scaled by their own sample standard deviation, as in the paper's Table 1. Interval means are
    those of one function, scaled once for every n, as in its model (2). Table 1 gives a point
    exactly on one of Blocks' jumps half of that jump; "sharp" gives it the level before.
    """

    example: str = "blocks"
    n: int = 2048
    snr: float = 7.0
    noise: str = "gaussian"
    seed: int = 0
    sampling: str = "points"
    drawing: str = ""

    def __post_init__(self) -> None:
        _check_choice("example", self.example, [*EXAMPLES, DRAWN])
        _check_choice("noise", self.noise, list(NOISES))
        _check_choice("sampling", self.sampling, list(SAMPLINGS))
        for name, bounds in (
            ("n", N_BOUNDS),
            ("snr", SNR_BOUNDS),
            ("seed", SEED_BOUNDS),
        ):
            object.__setattr__(self, name, bounded(name, getattr(self, name), *bounds))
        if self.example == DRAWN:
            decode_drawing(self.drawing)
        else:
            object.__setattr__(self, "drawing", "")

    @classmethod
    def from_query(cls, query: Mapping[str, Any]) -> DrawSettings:
        """Read a link's parameters or a form's values. Absent ones take their defaults."""
        given = {key: query.get(key) for key in cls.__dataclass_fields__}
        known: dict[str, Any] = {k: v for k, v in given.items() if v is not None and v != ""}
        return cls(**known)

    def to_query(self) -> dict[str, str]:
        """The parameters of a link that :meth:`from_query` reads back exactly."""
        texts = {key: str(value) for key, value in asdict(self).items() if value != ""}
        return texts | {"snr": texts["snr"].removesuffix(".0")}

    @property
    def label(self) -> str:
        return "Drawn signal" if self.example == DRAWN else EXAMPLES[self.example].label

    @property
    def shape(self) -> Shape:
        if self.example == DRAWN:
            return Shape(StepFunction.from_points(decode_drawing(self.drawing)))
        return EXAMPLES[self.example].shape


class Draw(NamedTuple):
    x: Floats
    truth: Floats
    noisy: Floats


def generate(settings: DrawSettings) -> Draw:
    """Sample the true signal and add noise. The same settings always give the same draw."""
    n, shape = settings.n, settings.shape
    if settings.sampling != "cells":
        x, values = np.arange(1, n + 1) / n, shape.points(n, settings.sampling == "sharp")
        spread = float(np.std(values, ddof=1)) if np.ptp(values) else 0.0
    else:
        x, values, spread = (np.arange(n) + 0.5) / n, shape.interval_means(n), shape.spread
    truth = values * _gain(settings.snr, spread)
    return Draw(x, truth, truth + draw_noise(settings))


def points_on_jumps(settings: DrawSettings) -> Indices:
    """The points whose true value lies between the two levels of a jump."""
    n, shape = settings.n, settings.shape
    jumps, grid = shape.steps.jumps, np.arange(n + 1) / n
    on_grid, intervals = np.isin(jumps, grid), np.searchsorted(grid, jumps) - 1
    if settings.sampling == "cells":
        return np.unique(intervals[~on_grid])
    return intervals[on_grid & (shape.halves_jumps and settings.sampling == "points")]


def notes_on(settings: DrawSettings) -> tuple[str, ...]:
    """What someone who compares the noisy fit with the deterministic one should know."""
    count = points_on_jumps(settings).size
    subject = "1 point lies on a jump" if count == 1 else f"{count} points lie on jumps"
    note = (
        f"{subject}, between two levels. Two fits that put such a point on different sides are "
        "far apart for that alone."
    )
    return (note,) if count else ()


def draw_noise(settings: DrawSettings) -> Floats:
    return NOISES[settings.noise].draw(np.random.default_rng(settings.seed), settings.n)


def true_function(settings: DrawSettings, intervals: int) -> StepFunction:
    """The f of model (2): exact for a step function, else its means over equal intervals."""
    shape = settings.shape
    steps = shape.as_steps(intervals)
    return StepFunction(steps.edges, steps.levels * _gain(settings.snr, shape.spread))


def encode_drawing(heights: ArrayLike) -> str:
    """Pack heights in [0, 1], one for each equal interval, as one byte each in URL-safe base64."""
    levels = np.asarray(heights, dtype=float)
    if levels.ndim != 1 or not np.isfinite(levels).all():
        raise UserError("A drawing is a list of finite heights between 0 and 1.")
    bounded("The number of intervals in a drawing", levels.size, *DRAWING_BOUNDS)
    packed = np.rint(255 * levels.clip(0, 1)).astype(np.uint8).tobytes()
    return base64.urlsafe_b64encode(packed).decode("ascii").rstrip("=")


def decode_drawing(text: str) -> Floats:
    """The heights in [0, 1] that :func:`encode_drawing` packed."""
    fewest, most = (-(-4 * intervals // 3) for intervals in DRAWING_BOUNDS)
    pattern = f"[A-Za-z0-9_-]{{{fewest},{most}}}"
    if not isinstance(text, str) or not re.fullmatch(pattern, text) or len(text) % 4 == 1:
        raise UserError("The drawn signal is missing or damaged. Copy the whole link, or redraw.")
    return np.frombuffer(base64.urlsafe_b64decode(text + "=="), dtype=np.uint8) / 255


def bounded(name: str, value: Any, low: float, high: float) -> float:
    """Read a number, or its text, within bounds. Integer bounds ask for, and give, an integer."""
    whole = isinstance(low, int)
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = np.nan
    if isinstance(value, bool) or not low <= number <= high or (whole and number % 1):
        kind = "a whole number" if whole else "a number"
        raise UserError(f"{name} must be {kind} from {low:,.12g} to {high:,.12g}.")
    return int(number) if whole else number


def _check_choice(name: str, value: str, choices: list[str]) -> None:
    if value not in choices:
        raise UserError(f"Unknown {name}. Choose one of: {', '.join(choices)}.")


def _gain(snr: float, spread: float) -> float:
    """A constant signal has no spread to scale, and becomes zero."""
    return snr / spread if spread else 0.0
