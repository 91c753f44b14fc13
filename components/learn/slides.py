"""What a lesson is made of: slides, their controls, and what a slide shows for given settings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.examples.draws import SEED_BOUNDS, DrawSettings, bounded

from .panels import Row

Values = Mapping[str, str]
Remember = Callable[[str, Callable[[], Floats]], Floats]
"""Gives the result kept under a key, after computing it if there is none."""


@dataclass(frozen=True)
class Control:
    """One setting of a slide. ``key`` names it in the link, and ``options`` label its values.

    A slider or a menu takes only its options, which bounds the work that a link can ask for.
    """

    kind: Literal["slider", "menu", "switch", "seed", "gaps"]
    key: str
    label: str
    default: str
    options: Mapping[str, str]

    def checked(self, text: str) -> str:
        """The value in its one accepted spelling. Raises a ValueError that is fit to show."""
        if self.kind == "seed":
            return str(bounded("The seed", text, *SEED_BOUNDS))
        if self.kind == "gaps":
            words = text.replace(",", " ").split()
            gaps = {bounded("A jump's place", word, 1, len(self.options)) for word in words}
            return " ".join(map(str, sorted(gaps)))
        if text not in self.options:
            keys = list(self.options)
            listed = ", ".join(keys if len(keys) < 12 else [*keys[:3], "…", keys[-1]])
            raise UserError(f"{self.key} must be one of {listed}.")
        return text


def slider(key: str, label: str, stops: Iterable[float], default: float) -> Control:
    return Control("slider", key, label, f"{default:g}", {f"{s:g}": f"{s:,g}" for s in stops})


def menu(key: str, label: str, options: Mapping[str, str]) -> Control:
    return Control("menu", key, label, next(iter(options)), options)


def switch(key: str, label: str, options: Mapping[str, str]) -> Control:
    """A few options, all in view."""
    return Control("switch", key, label, next(iter(options)), options)


def seed(default: int = 0) -> Control:
    return Control("seed", "seed", "New draw", str(default), {})


@dataclass(frozen=True)
class Readout:
    """A live number. ``tone`` is the colour token of the thing that it measures."""

    label: str
    value: str
    tone: str = "text"


@dataclass(frozen=True)
class Scene:
    """A slide's figure and numbers, and the example and γ that show the same in Explore."""

    rows: Sequence[Row]
    readouts: Sequence[Readout]
    caption: str
    example: DrawSettings
    gamma: float
    table: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Slide:
    """One claim. ``source`` is its place in the paper, ``text`` Markdown and ``formula`` TeX."""

    key: str
    name: str
    source: str
    claim: str
    text: str
    formula: str
    task: str
    controls: Sequence[Control]
    scene: Callable[[Values, Remember], Scene]

    def settle(self, query: Values) -> tuple[dict[str, str], list[str]]:
        """Every control's value, with defaults for absent or bad ones, and what was bad."""
        values, problems = {}, []
        for control in self.controls:
            try:
                values[control.key] = control.checked(query.get(control.key, control.default))
            except UserError as error:
                values[control.key] = control.default
                problems.append(str(error))
        return values, problems


@dataclass(frozen=True)
class Lesson:
    name: str
    slides: Sequence[Slide]


def digits(value: float, count: int = 3) -> str:
    """A number to ``count`` significant digits, or whole if it is larger."""
    text = f"{value:#.{count}g}".rstrip(".")
    return "0" if value == 0 else f"{value:,.0f}" if "e+" in text else text
