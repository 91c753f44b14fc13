"""Seeded signals of the kinds that speed and exactness are measured on."""

import numpy as np
from numpy.typing import NDArray

from jplse_core.examples.draws import DrawSettings, generate

NOISY = ("noise", "blocks", "counts", "peaks", "wave", "walk")
SMOOTH = ("ramp", "sine", "doppler", "chromatogram", "alternating")


def family(name: str, n: int, seed: int = 0) -> NDArray[np.float64]:
    """n points of the named kind."""
    rng, x = np.random.default_rng(seed), np.linspace(0, 1, n)
    match name:
        case "noise":
            return rng.standard_normal(n)
        case "blocks":
            return generate(DrawSettings("blocks", n, seed=seed))[2]
        case "counts":  # a detector that sees a sample now and then
            return rng.poisson(np.where(x * 6 % 1 < 1 / 3, 32, 2)).astype(float)
        case "peaks":  # a spectrum whose peaks span six decades
            heights = np.where(rng.random(n) < 0.01, 10 ** rng.uniform(1, 7, n), 0)
            return np.convolve(heights, np.hanning(9), "same") + np.abs(rng.standard_normal(n))
        case "wave":
            return 7 * family("sine", n) + rng.standard_normal(n)
        case "walk":
            return np.cumsum(rng.standard_normal(n))
        case "ramp":
            return x
        case "sine":
            return np.sin(12 * x)
        case "doppler":
            return generate(DrawSettings("doppler", n))[1]
        case "chromatogram":  # thirty clean peaks, a thousand times as high as the noise
            centres = rng.random(30)
            return sum(np.exp(-62_500 * (x - at) ** 2) for at in centres) + rng.normal(0, 1e-3, n)
        case "alternating":
            return np.resize([0.0, 1.0], n)
    raise ValueError(f"There is no family {name!r}. Choose from {NOISY + SMOOTH}.")


def channels(name: str, n: int, count: int, seed: int = 0) -> NDArray[np.float64]:
    """Several draws of the named kind, side by side."""
    return np.column_stack([family(name, n, seed + channel) for channel in range(count)])
