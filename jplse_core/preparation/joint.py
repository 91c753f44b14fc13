"""Puts several channels on one scale, so that they can be fitted with common jumps."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from jplse_core.arrays import Floats, Indices
from jplse_core.errors import UserError
from jplse_core.preparation.noise import noise_sd
from jplse_core.preparation.transforms import Transform, choose_transform

MOST_CHANNELS = 300
MOVED_SDS = 4.0  # among many channels and jumps, 3 would be passed by chance


@dataclass(frozen=True)
class Member:
    """One channel of a joint fit, which is fitted transformed and in units of its noise."""

    name: str
    transform: Transform
    noise: float

    @classmethod
    def of(cls, name: str, raw: Floats, transform: Transform) -> Self:
        values = transform.apply(raw)
        return cls(name, transform, noise_sd(values) or float(np.ptp(values)) or 1.0)

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        name, kind, knee, noise = (record.get(k) for k in ("name", "transform", "knee", "noise"))
        if (
            isinstance(name, str)
            and kind in ("none", "sqrt", "log")
            and isinstance(knee, int | float)
            and isinstance(noise, int | float)
            and 0 <= knee < math.inf > noise > 0
        ):
            return cls(name, Transform(kind, "As saved.", knee), noise)
        raise UserError("The channels of the saved joint fit are damaged. Choose them again.")

    def to_dict(self) -> dict[str, Any]:
        scale = {"transform": self.transform.name, "knee": self.transform.knee}
        return {"name": self.name, **scale, "noise": self.noise}

    def apply(self, raw: Floats) -> Floats:
        return self.transform.apply(raw) / self.noise


Joint = tuple[str | Member, ...]
"""The channels of a joint fit: by name, or with the scale that a saved analysis gave them."""


def checked_joint(given: object) -> Joint:
    """What a request or a saved analysis says about a joint fit."""
    if not isinstance(given, list) or not all(isinstance(one, str | dict) for one in given):
        raise UserError("The channels of a joint fit must be a list of names.")
    if len(given) > MOST_CHANNELS:
        raise UserError(f"A joint fit takes at most {MOST_CHANNELS} channels. Choose fewer.")
    return tuple(one if isinstance(one, str) else Member.from_dict(one) for one in given)


def scaled_channels(raws: Sequence[Floats]) -> Floats:
    """A column for each channel, each with the transform that suits it. None may lack a value."""
    return np.column_stack([Member.of("", y, choose_transform(y)).apply(y) for y in raws])


def movers(members: Sequence[Member], edges: Indices, means: Floats) -> list[list[str]]:
    """For each jump, the channels that it moves beyond their noise, the clearest first."""
    lengths = np.diff(edges)
    sizes = np.abs(np.diff(means, axis=0)) / np.sqrt(1 / lengths[1:] + 1 / lengths[:-1])[:, None]
    return [
        [members[i].name for i in np.argsort(-own, kind="stable") if own[i] > MOVED_SDS]
        for own in sizes
    ]
