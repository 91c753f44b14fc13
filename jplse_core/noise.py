"""Estimates of the noise in a signal that its steps and outliers do not disturb."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAD_TO_SD = 1.482602218505602


def noise_sd(values: Floats) -> float:
    """The standard deviation of independent noise, from the median size of the differences."""
    if values.size < 2:
        return 0.0
    return float(MAD_TO_SD * np.median(np.abs(np.diff(values))) / np.sqrt(2))
