"""Tells a list of centroids from a spectrum with the profiles of its peaks."""

import re

import numpy as np

from jplse_core.signal import MASS_WORDS, Signal

_MASS = re.compile(rf"\b(?:{MASS_WORDS})\b", re.IGNORECASE)
UNIT_MASS = 0.9  # a regular grid as coarse as this may be a list of nominal masses
TOWERING = 5  # times the median: noise has no such points, and a list of ions has
SHORT_LIST = 100
CENTROIDED = "This spectrum is centroided, so each point above 0 is listed as it stands."


def is_centroided(signal: Signal) -> bool:
    """Whether a mass spectrum has one point for each peak."""
    if not _MASS.search(f"{signal.x_name} {signal.x_unit}"):
        return False
    is_known = np.isfinite(signal.y)
    steps, y = np.diff(signal.x[is_known]), signal.y[is_known]
    if y.size < 3:
        return True
    is_regular = np.mean(np.abs(np.diff(steps)) <= 0.1 * steps[1:]) > 0.5
    if is_regular and steps.min() < UNIT_MASS:
        return False
    # The tallest points of a profile lie on its top, between others nearly as tall.
    tallest = np.argsort(y)[-5:]
    padded = np.pad(y, 1)
    is_on_a_top = np.minimum(padded[tallest], padded[tallest + 2]) > y[tallest] / 2
    towers = y.size < SHORT_LIST or np.quantile(y, 0.99) > TOWERING * np.median(np.abs(y))
    return bool(towers and is_on_a_top.mean() < 0.5)
