"""The recipe: a few lines of JSON, held by the browser, from which any server can make a signal.

{"source": SOURCE, "transform": "auto", "weighting": "equal", "reference": SOURCE or null,
 "choosesChannel": false, "spikes": false, "knee": null, "joint": [], "minSize": 1,
 "report": "plateaus", "peaks", or "auto" for the peaks of a spectrum}

SOURCE is {"kind": "example", "query": "example=blocks&n=2048"}
       or {"kind": "dataset", "name": "nile", "signal": null, "options": {}}
       or {"kind": "upload", "token": "…", "signal": "Ca44", "options": {}}
"""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from jplse_core.errors import UserError
from jplse_core.examples import draws
from jplse_core.preparation.joint import Joint, checked_joint
from jplse_core.preparation.trace import Spikes, checked_spikes

Json = Mapping[str, Any]

DAMAGED = "The page sent a request that makes no sense. Reload it."
_NAMED_BY = {"example": "query", "dataset": "name", "upload": "token"}


@dataclass(frozen=True)
class Source:
    """A checked source in one canonical, hashable form."""

    kind: str
    name: str  # the query of an example, the key of a data set or the token of an upload
    signal: str | None = None
    options: str = "{}"

    @classmethod
    def parse(cls, source: "Json | Source") -> "Source":
        if isinstance(source, Source):
            return source
        kind = member(source, "kind", str)
        if kind not in _NAMED_BY:
            raise UserError(DAMAGED)
        name = member(source, _NAMED_BY[kind], str)
        if kind == "example":
            return cls(kind, urlencode(_settings(name).to_query()))
        options = json.dumps(member(source, "options", dict, {}), sort_keys=True)
        return cls(kind, name, member(source, "signal", str, "") or None, options)

    @property
    def settings(self) -> draws.DrawSettings:
        return _settings(self.name)

    @property
    def whole_file(self) -> "Source":
        return replace(self, signal=None)

    def to_json(self) -> dict[str, Any]:
        named: dict[str, Any] = {"kind": self.kind, _NAMED_BY[self.kind]: self.name}
        if self.kind == "example":
            return named
        return named | {"signal": self.signal, "options": json.loads(self.options)}


@dataclass(frozen=True)
class Recipe:
    source: Source
    transform: str = "auto"
    weighting: str = "equal"
    reference: Source | None = None
    chooses_channel: bool = False  # if the source names none; otherwise it is the first
    spikes: Spikes = False
    knee: float | None = None  # of a saved analysis's log
    joint: Joint = ()
    min_size: int = 1
    report: str = "plateaus"

    @classmethod
    def parse(cls, recipe: "Json | Recipe") -> "Recipe":
        if isinstance(recipe, Recipe):
            return recipe
        reference = member(recipe, "reference", dict, {})
        return cls(
            Source.parse(member(recipe, "source", dict)),
            member(recipe, "transform", str, "auto"),
            member(recipe, "weighting", str, "equal"),
            Source.parse(reference) if reference else None,
            member(recipe, "choosesChannel", bool, False),
            checked_spikes(member(recipe, "spikes", (bool, list), False)),
            _knee(recipe),
            checked_joint(member(recipe, "joint", list, [])),
            int(draws.bounded("The shortest segment", recipe.get("minSize", 1), 1, 2**31 - 1)),
            member(recipe, "report", str, "plateaus"),
        )

    @property
    def tokens(self) -> list[str]:
        """The uploads that this recipe draws on."""
        return [s.name for s in (self.source, self.reference) if s and s.kind == "upload"]


def member(record: object, key: str, kind: type | tuple[type, ...], default: Any = None) -> Any:
    """`record[key]` if it has the right type, or `default` if it is absent."""
    if not isinstance(record, Mapping):
        raise UserError(DAMAGED)
    value = default if record.get(key) is None else record[key]
    if not isinstance(value, kind):
        raise UserError(DAMAGED)
    return value


def parse_gamma(record: object) -> float:
    """The γ of a request. It travels as text, because JSON has no infinity."""
    try:
        gamma = float(member(record, "gamma", (str, int, float)))
    except (ValueError, OverflowError):
        gamma = float("nan")
    if not gamma >= 0:
        raise UserError("γ must be a number from 0 to ∞.")
    return gamma


def _knee(recipe: Json) -> float | None:
    knee = member(recipe, "knee", (int, float), 0)
    if not 0 <= knee < math.inf:
        raise UserError(DAMAGED)
    return float(knee) or None


def _settings(query: str) -> draws.DrawSettings:
    return draws.DrawSettings.from_query(dict(parse_qsl(query)))
