"""What an analyst decides. It may arrive from a browser or a file, so all of it is checked."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from jplse_core.errors import UserError

ROLES = ("blank", "sample", "ignored")
EDIT_KINDS = ("plateau", "role", "name")
UNITS = ("samples", "x")

LARGEST_X = 1e300
LARGEST_LENGTH = 1e15
LONGEST_NAME = 200
LONGEST_CHANNEL = 2_000
MOST_EDITS = 10_000
MOST_REPLICATES = 2_000
LARGEST_SEED = 2**32 - 1


@dataclass(frozen=True)
class Edit:
    """A change by hand to the samples from x = `start` to `stop`, both included.

    Of kind "plateau", it makes them one plateau whatever the fit says: a merge is one such edit,
    a split or a moved edge two. Of kind "role" or "name", it gives `value` to each plateau that
    lies mostly within them. Later edits win.
    """

    kind: str
    start: float
    stop: float
    value: str = ""

    def __post_init__(self) -> None:
        check_choice("The kind of an edit", self.kind, EDIT_KINDS)
        check_number("The start of an edit", self.start, -LARGEST_X, LARGEST_X)
        check_number("The end of an edit", self.stop, self.start, LARGEST_X)
        check_text("A plateau's name", self.value, LONGEST_NAME)
        if self.kind == "role":
            check_choice("A plateau's role", self.value, ROLES)


@dataclass(frozen=True)
class TableSettings:
    """How a fit becomes a table. The defaults report the fit's segments as they are."""

    trim_start: float = 0
    trim_end: float = 0
    min_length: float = 0  # shorter segments are transitions
    unit: str = "samples"  # of the three lengths above
    mask_spikes: bool = False
    spike_sds: float = 5
    ratio_to: str = ""
    replicates: int = 0  # of the bootstrap; 0 for none
    seed: int = 0
    edits: tuple[Edit, ...] = ()

    def __post_init__(self) -> None:
        check_choice("The unit of the trims", self.unit, UNITS)
        lengths = {
            "The trim at the start": self.trim_start,
            "The trim at the end": self.trim_end,
            "The shortest plateau": self.min_length,
        }
        for what, length in lengths.items():
            check_number(what, length, 0, LARGEST_LENGTH, whole=self.unit == "samples")
        check_choice("Masking spikes", self.mask_spikes, (True, False))
        check_number("The spike threshold", self.spike_sds, 2, 1000)
        check_text("The channel for ratios", self.ratio_to, LONGEST_CHANNEL)
        check_number("The number of replicates", self.replicates, 0, MOST_REPLICATES, whole=True)
        check_number("The seed", self.seed, 0, LARGEST_SEED, whole=True)

    @classmethod
    def from_dict(cls, record: object) -> Self:
        known = checked_record("The settings", record, [field.name for field in fields(cls)])
        edits = known.pop("edits", [])
        if not isinstance(edits, list | tuple) or len(edits) > MOST_EDITS:
            raise UserError(f"The edits must be a list of at most {MOST_EDITS:,}.")
        return cls(**known, edits=tuple(map(_edit_from, edits)))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class FitChoice:
    """Which fit to report: by one of these three, or else the suggested one."""

    gamma: float | None = None
    penalty: float | None = None
    segments: int | None = None

    def __post_init__(self) -> None:
        for name in ("gamma", "penalty"):
            if (value := getattr(self, name)) is not None:
                check_number(name, value, 0, float("inf"))
        if self.segments is not None:
            check_number("The number of segments", self.segments, 1, 2**31 - 1, whole=True)


def check_number(what: str, value: Any, low: float, high: float, *, whole: bool = False) -> None:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and (not whole or value == int(value))):
        kind = "a whole number" if whole else "a number"
        raise UserError(f"{what} must be {kind} from {low:,.10g} to {high:,.10g}.")


def check_choice(what: str, value: object, choices: Collection[object]) -> None:
    if value not in tuple(choices):
        raise UserError(f"{what} must be one of: {', '.join(map(str, choices))}.")


def check_text(what: str, value: object, longest: int) -> None:
    if not isinstance(value, str) or len(value) > longest:
        raise UserError(f"{what} must be a text of at most {longest:,} characters.")
    if any("\ud800" <= character <= "\udfff" for character in value):
        raise UserError(f"{what} holds half a character. Type it again.")


def checked_record(what: str, record: object, keys: Collection[str]) -> dict[str, Any]:
    if not isinstance(record, Mapping) or not set(record) <= set(keys):
        raise UserError(f"{what} must be a record with keys among: {', '.join(keys)}.")
    return dict(record)


def _edit_from(record: object) -> Edit:
    known = checked_record("An edit", record, [field.name for field in fields(Edit)])
    required: dict[str, Any] = dict.fromkeys(("kind", "start", "stop"))
    return Edit(**required | known)
