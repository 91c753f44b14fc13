"""What the analyst says about a calibration. It may come from a browser, so it is all checked."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from fnmatch import fnmatchcase
from typing import Any, Self, TypeVar

from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.internal import InternalValue, check_internal
from jplse_core.plateaus.calibration.materials import (
    MOST_VALUES,
    KnownValue,
    spelled_plainly,
)
from jplse_core.plateaus.settings import (
    LARGEST_X,
    LONGEST_CHANNEL,
    LONGEST_NAME,
    check_choice,
    check_number,
    check_text,
    checked_record,
)

# A check is a known material that is run as an unknown. So is a standard that is left out.
USES = ("standard", "check", "left out", "unknown")
MOST_LABELS = 2_000

_Row = TypeVar("_Row", "Label", KnownValue)


@dataclass(frozen=True)
class Label:
    """Says what some samples are: those whose name fits `pattern`, or the one at `at` in `file`.

    An empty `use` leaves their use and material as they were. Later labels win.
    """

    pattern: str = ""
    use: str = ""
    material: str = ""
    internal_value: InternalValue = None
    file: str = ""
    at: float | None = None

    def __post_init__(self) -> None:
        check_text("A pattern of names", self.pattern, LONGEST_NAME)
        check_choice("The use of a sample", self.use, ("", *USES))
        check_text("The name of a material", self.material, LONGEST_NAME)
        check_text("The name of a file", self.file, LONGEST_CHANNEL)
        check_internal(self.internal_value)
        if self.at is not None:
            check_number("The place of a sample", self.at, -LARGEST_X, LARGEST_X)

    def describe(self) -> str:
        who = (
            f'Names like "{self.pattern}"'
            if self.at is None
            else f"{self.file} at x = {self.at:.10g}"
        )
        internal = f"internal value {self.internal_value}" if self.internal_value else ""
        material = "" if self.use == "unknown" else self.material
        return f"{who}: {', '.join(filter(None, (self.use, material, internal)))}"

    def fits(self, name: str, file: str, span: Sequence[float]) -> bool:
        """Only * and ? are wildcards, as brackets are common in names. Case does not matter."""
        if self.at is not None:
            return file == self.file and span[0] <= self.at <= span[1]
        return fnmatchcase(name.casefold(), self.pattern.casefold().replace("[", "[[]"))


@dataclass(frozen=True)
class Plan:
    """`internal_value` is the unknowns' concentration of the divisor's element."""

    known: tuple[KnownValue, ...] = ()
    labels: tuple[Label, ...] = ()
    internal_value: InternalValue = None

    def __post_init__(self) -> None:
        check_internal(self.internal_value)

    @property
    def has_standards(self) -> bool:
        return any(label.use == "standard" for label in self.labels)

    @classmethod
    def from_dict(cls, record: object) -> Self:
        given = checked_record("The calibration", record, [field.name for field in fields(cls)])
        blank = dict.fromkeys(("material", "analyte", "value", "unit"))
        return cls(
            _rows(KnownValue, "known values", given.get("known", []), MOST_VALUES, blank),
            _rows(Label, "labels", given.get("labels", []), MOST_LABELS, {}),
            given.get("internal_value"),
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def proposed_labels(names: Sequence[str], materials: Sequence[str]) -> list[Label]:
    """For names that start with a material's: the commonest as the standard, the rest as checks."""
    found: Counter[tuple[str, str]] = Counter()
    for material in materials:
        start = start_like(material)
        matches = [match for name in names if (match := start.match(name))]
        others = [name.casefold() for name in names if not start.match(name)] if matches else []
        for match in matches:
            stem, following = match[0], match.string[match.end() : match.end() + 1]
            # "Std 1*" would also take "Std 10".
            takes_others = any(name.startswith(stem.casefold()) for name in others)
            narrow = f"{stem}{following}*" if following not in ".," else match.string
            found[narrow if takes_others else f"{stem}*", material] += 1
    counts: Counter[str] = Counter()
    for (_, material), count in found.items():
        counts[material] += count
    standard = max(counts, key=counts.__getitem__, default="")
    # Longer patterns come later and so win: "glass B*" over "glass*".
    return [
        Label(pattern, "standard" if material == standard else "check", material)
        for pattern, material in sorted(found, key=lambda pair: len(pair[0]))
    ]


def start_like(material: str) -> re.Pattern[str]:
    """Matches a name that starts with the material's, however the two are spaced."""
    letters = r"[\s_-]*".join(map(re.escape, spelled_plainly(material))) or "(?!)"
    return re.compile(rf"{letters}(?!\d|[.,]\d)", re.IGNORECASE)


def _rows(
    kind: type[_Row], what: str, given: object, most: int, required: dict[str, Any]
) -> tuple[_Row, ...]:
    if not isinstance(given, list | tuple) or len(given) > most:
        raise UserError(f"The {what} must be a list of at most {most:,}.")
    keys = [field.name for field in fields(kind)]
    return tuple(
        kind(**required | checked_record(f"One of the {what}", row, keys)) for row in given
    )
