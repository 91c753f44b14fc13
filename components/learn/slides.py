"""What a lesson is made of: slides, their controls, and what a slide shows for given settings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.examples.draws import SEED_BOUNDS, DrawSettings, bounded

from .panels import Row
from .statements import Statement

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

    def read(self, text: str) -> tuple[str, str | None]:
        """The value to use, in its one accepted spelling, and what was wrong with ``text``."""
        if self.kind == "gaps":
            return self._read_gaps(text)
        try:
            return self._checked(text), None
        except UserError as error:
            return self.default, f"{error} The default is shown."

    def _checked(self, text: str) -> str:
        if self.kind == "seed":
            return str(bounded("The seed", text, *SEED_BOUNDS))
        if text not in self.options:
            keys = list(self.options)
            listed = ", ".join(keys if len(keys) < 12 else [*keys[:3], "…", keys[-1]])
            raise UserError(f"{self.key} must be one of {listed}.")
        return text

    def _read_gaps(self, text: str) -> tuple[str, str | None]:
        """One bad place does not cost a student the others."""
        gaps, problem = set(), None
        for word in text.replace(",", " ").split():
            try:
                gaps.add(bounded("A jump's place", word, 1, len(self.options)))
            except UserError as error:
                problem = f"{error} Any other is left out."
        return " ".join(map(str, sorted(gaps))), problem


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
    """One claim, with a ``task`` to try. Its ``answer`` and ``statements`` are behind folds.

    ``source`` is its place in the paper and ``formula`` is TeX. The longer texts are Markdown,
    with their mathematics between dollar signs.
    """

    key: str
    source: str
    claim: str
    text: str
    formula: str
    task: str
    answer: str
    controls: Sequence[Control]
    scene: Callable[[Values, Remember], Scene]
    statements: Sequence[Statement] = ()

    def settle(self, query: Values) -> tuple[dict[str, str], list[str]]:
        """Every control's value, with defaults for absent or bad ones, and what was bad."""
        read = {one.key: one.read(query.get(one.key, one.default)) for one in self.controls}
        values = {key: value for key, (value, _) in read.items()}
        return values, [problem for _, problem in read.values() if problem]


@dataclass(frozen=True)
class Lesson:
    name: str
    slides: Sequence[Slide]


def digits(value: float, count: int = 3) -> str:
    """A number to ``count`` significant digits, or whole if it is larger."""
    text = f"{value:#.{count}g}".rstrip(".")
    return "0" if value == 0 else f"{value:,.0f}" if "e+" in text else text
