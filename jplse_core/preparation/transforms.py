"""Transforms that even out the noise before a signal is fitted.

A least squares fit treats every point as equally noisy. Where the noise grows with the level it
would chase noise at the top and miss steps at the bottom. No transform depends on the units.
"""

from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.preparation.noise import CHANCE_SDS

TRANSFORMS = {"auto": "Auto", "none": "None", "sqrt": "Square root", "log": "Log"}

# Noise that goes as level ** power is evened out by the square root at 1/2 and the log at 1.
# Counts with any flicker of their source lie between, and their plateaus are flatter in the log.
SQRT_FROM_POWER = 0.25
LOG_FROM_POWER = 0.6
KNEE_IN_NOISES = 10.0  # leaves a background 10% of noise, as samples have; more hides weak ones
SMALLEST_LEVEL_RATIO = 3.0  # over a narrower range every transform is nearly a straight line
WIDE_RANGE = 100.0  # over which weak samples vanish beside strong ones on any scale but the log
ZERO_BASELINE_SHARE = 0.1  # of the points; fewer zeros are dropouts or rare counts
LEVEL_BINS = 8  # enough for a line, and few enough to be filled
MOST_BLOCKS = 20_000  # more add only time


@dataclass(frozen=True)
class Transform:
    """A rising function of the raw values, and why it was chosen."""

    name: str
    reason: str
    knee: float = 0.0  # if not 0, the log is asinh(y / knee), which is linear below the knee

    def apply(self, raw: Floats) -> Floats:
        """Raw values on the scale of the fit."""
        if self.name == "sqrt":
            return np.copysign(np.sqrt(np.abs(raw)), raw)
        if self.name == "log":
            return np.arcsinh(raw / self.knee) if self.knee else np.log(raw)
        return raw

    def invert(self, values: Floats) -> Floats:
        """Values on the scale of the fit in raw units."""
        if self.name == "sqrt":
            return values * np.abs(values)
        if self.name == "log":
            return self.knee * np.sinh(values) if self.knee else np.exp(values)
        return values

    def label(self, quantity: str) -> str:
        """The title of an axis that shows `quantity` transformed."""
        if self.name == "log" and self.knee:
            return f"asinh({quantity} / {self.knee:.3g})"
        return quantity if self.name == "none" else f"{self.name}({quantity})"


def choose_transform(raw: Floats, requested: str = "auto", knee: float | None = None) -> Transform:
    """The transform named `requested`; for "auto", the one that suits the noise in `raw`."""
    if requested not in TRANSFORMS:
        raise UserError(f"Unknown transform {requested!r}: use one of {', '.join(TRANSFORMS)}.")
    if requested == "auto":
        return _automatic(raw)
    if requested != "log":
        return Transform(requested, "Chosen by you.")
    return Transform("log", "Chosen by you.", knee or _lowest_knee(raw))


def _automatic(raw: Floats) -> Transform:
    if raw.min() < 0 and np.quantile(raw, 0.01) < -np.quantile(raw, 0.99) / 10:
        return Transform("none", "The values are signed.")
    width = 16 if raw.size >= 256 else 8
    levels, noises = _local_levels_and_noises(raw, width)
    power = _power(levels, noises, width)
    # A baseline of zeros has no noise to measure, so any noise above it has grown.
    has_zero_baseline = raw.min() == 0 and np.mean(raw == 0) > ZERO_BASELINE_SHARE
    if has_zero_baseline and np.any(levels > noises + np.log(2)):
        power = max(power, 0.5)
    if power < SQRT_FROM_POWER:
        return Transform("none", "The noise does not grow with the level.")
    if power < LOG_FROM_POWER and np.ptp(levels) < np.log(WIDE_RANGE):
        return Transform("sqrt", "The noise grows like the square root of the level, as in counts.")
    reason = "The noise grows nearly in proportion to the level."
    if power < LOG_FROM_POWER:
        reason = "The noise grows with the level, which spans several decades."
    return Transform("log", reason, max(_even_knee(levels, noises), _lowest_knee(raw)))


def _even_knee(levels: Floats, noises: Floats) -> float:
    """A knee that keeps the noise of a low background from outgrowing that of the samples.

    This is the generalised logarithm of Durbin and others (2002).
    """
    is_low = levels <= levels.min() + np.ptp(levels) / LEVEL_BINS
    knee = KNEE_IN_NOISES * np.exp(np.median(noises[is_low]))
    return float(knee) if knee > np.exp(np.median(levels[is_low])) else 0.0


def _power(levels: Floats, noises: Floats, width: int) -> float:
    """The p in noise ~ level ** p; 0 unless the levels show beyond chance that it is more."""
    if levels.size < 4:
        return 0.0
    # Bins give each level one vote, however long the signal stays there.
    inner_edges = np.linspace(levels.min(), levels.max(), LEVEL_BINS + 1)[1:-1]
    bins = np.digitize(levels, inner_edges)
    counts = np.bincount(bins)
    filled = np.flatnonzero(counts >= 2)
    if filled.size < 2:
        return 0.0
    level = np.array([np.median(levels[bins == b]) for b in filled])
    noise = np.array([np.median(noises[bins == b]) for b in filled])
    if np.ptp(level) < np.log(SMALLEST_LEVEL_RATIO) or np.all(level < noise + np.log(2)):
        return 0.0
    # The log of one block's noise has an SD of about 1.5 / √width.
    votes = np.sqrt(np.minimum(counts[filled], 30) * width) / 1.5
    (power, _), covariance = np.polyfit(level, noise, 1, w=votes, cov="unscaled")
    return float(power) if power > CHANCE_SDS * np.sqrt(covariance[0, 0]) else 0.0


def _local_levels_and_noises(raw: Floats, width: int) -> tuple[Floats, Floats]:
    """The logs of the level and of the noise in each short block that is noisy."""
    blocks = raw[: raw.size - raw.size % width].reshape(-1, width)
    blocks = blocks[:: 1 + len(blocks) // MOST_BLOCKS]
    signs = np.sign(np.diff(blocks, 2))
    blocks = blocks[np.count_nonzero(signs[:, 1:] * signs[:, :-1] < 0, axis=1) >= width // 4]
    # Second differences ignore a slope, and dropping the largest ignores a step or a spike.
    bends = np.sort(np.abs(np.diff(blocks, 2)))[:, : 3 * width // 4 - 2]
    levels, noises = np.median(np.abs(blocks), axis=1), bends.mean(axis=1)
    usable = (levels > 0) & (noises > 0)
    # Within the noise of zero a level is unknown, and its log would have any leverage.
    return np.log(np.maximum(levels, noises / 2)[usable]), np.log(noises[usable])


def _lowest_knee(raw: Floats) -> float:
    """Where the log turns linear: at the smallest values, or clear of the noise round zero."""
    if raw.min() > 0:
        return 0.0
    sizes = np.abs(raw[raw != 0])
    if sizes.size == 0:
        return 1.0
    stray = min(raw[raw < 0], raw[raw > 0], key=len)
    scatter = 3 * float(np.median(np.abs(stray))) if stray.size else 0.0
    return max(float(np.quantile(sizes, 0.1)), scatter)
