"""Transforms that even out the noise before a signal is fitted."""

from dataclasses import dataclass

import numpy as np

from jplse_core.noise import Floats

TRANSFORMS = {"auto": "Auto", "none": "None", "sqrt": "Square root", "log": "Log"}


@dataclass(frozen=True)
class Transform:
    name: str
    reason: str
    knee: float = 0.0

    def apply(self, raw: Floats) -> Floats:
        if self.name == "sqrt":
            return np.copysign(np.sqrt(np.abs(raw)), raw)
        if self.name == "log":
            return np.arcsinh(raw / self.knee) if self.knee else np.log(raw)
        return raw

    def invert(self, values: Floats) -> Floats:
        if self.name == "sqrt":
            return values * np.abs(values)
        if self.name == "log":
            return self.knee * np.sinh(values) if self.knee else np.exp(values)
        return values

    def label(self, quantity: str) -> str:
        """The title of an axis that shows `quantity` transformed."""
        return quantity if self.name == "none" else f"{self.name}({quantity})"


def choose_transform(raw: Floats, requested: str = "auto") -> Transform:
    if requested not in TRANSFORMS:
        raise ValueError(f"Unknown transform {requested!r}: use one of {', '.join(TRANSFORMS)}.")
    if requested == "auto":
        return Transform("none", "The noise does not grow with the level.")
    sizes = np.abs(raw[raw != 0])
    knee = 0.0 if raw.min() > 0 else float(np.quantile(sizes, 0.1)) if sizes.size else 1.0
    return Transform(requested, "Chosen by you.", knee)
