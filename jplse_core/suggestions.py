"""Fits of a scale space that are worth a look, and the one to open on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from jplse_core.noise import noise_sd

if TYPE_CHECKING:
    from jplse_core.space import ScaleSpace


@dataclass(frozen=True)
class Suggestion:
    """One fit of a scale space, with the reason to look at it."""

    key: str
    name: str
    index: int
    reason: str
    warning: str = ""


def suggestions(space: ScaleSpace) -> list[Suggestion]:
    """The named fits; the first is the one to open on."""
    penalty = 2.5 * noise_sd(space.values) ** 2 * np.log(space.values.size)
    index = int(np.count_nonzero(space.penalties > max(penalty, space.floor)))
    return [Suggestion("noise", "Noise level", index, "Keeps the steps that noise would not make.")]


def suggest(space: ScaleSpace) -> Suggestion:
    """The fit to open on."""
    return suggestions(space)[0]
