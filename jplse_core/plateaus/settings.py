"""What an analyst decides. It may arrive from a browser or a file, so all of it is checked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from itertools import chain, pairwise
from typing import Any, Self, cast

from jplse_core.errors import UserError

ROLES = ("blank", "sample", "ignored")
# What the rules may take a plateau for, and the role that it then has.
KINDS = {
    "blank": "blank",
    "sample": "sample",
    "washout": "ignored",
    "pulse": "ignored",
    "dropout": "ignored",
    "transition": "ignored",
    "baseline": "ignored",
    "hump": "ignored",
    "short": "transition",
}
EDIT_KINDS = ("plateau", "role", "name", "omit", "firing")
UNITS = ("samples", "x")

LARGEST_X = 1e300
LARGEST_LENGTH = 1e15
LONGEST_NAME = 200
LONGEST_CHANNEL = 2_000
MOST_EDITS = 10_000
MOST_REPLICATES = 2_000
LARGEST_SEED = 2**32 - 1
_BAD_PROPOSAL = "The plateaus in the saved analysis are damaged. Copy the file again."


@dataclass(frozen=True)
class Edit:
    """A change by hand to the points from x = `start` to `stop`, both included.

    Of kind "plateau", it makes them one plateau whatever the fit says: a merge is one such edit,
    a split or a moved edge two. Of kind "role" or "name", it gives `value` to each plateau that
    lies mostly within them. Later edits win. Of kind "omit", it leaves them out of every mean.
    Of kind "firing", it says that a laser log has the laser on for them, at the spot `value`.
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
class Proposal:
    """What the rules made of one fit. It is saved, so that later rules change no saved result.

    Plateau i is `signal.y[edges[i]:edges[i + 1]]`. Its trims are in points.
    """

    key: str  # of the fit and settings that it is for
    no_blanks: str  # why the data have no baseline, or empty if they have one
    edges: tuple[int, ...]
    kinds: tuple[str, ...]
    trim_starts: tuple[int, ...]
    trim_ends: tuple[int, ...]
    doubts: tuple[str, ...]

    @classmethod
    def from_dict(cls, record: object) -> Self:
        names = [field.name for field in fields(cls)]
        given = checked_record("The proposed plateaus", record, names)
        texts, columns = [given.get(name) for name in names[:2]], [given.get(n) for n in names[2:]]
        if not all(isinstance(column, list | tuple) for column in columns):
            raise UserError(_BAD_PROPOSAL)
        edges, kinds, starts, ends, doubts = lists = cast(list[Sequence[Any]], columns)
        is_whole = all(type(n) is int and 0 <= n < 2**31 for n in chain(edges, starts, ends))
        if not is_whole or {len(column) + 1 for column in lists[1:]} != {len(edges)}:
            raise UserError(_BAD_PROPOSAL)
        for text in (*texts, *doubts):
            check_text("A remark on a plateau", text, LONGEST_NAME)
        for kind in kinds:
            check_choice("The kind of a plateau", kind, KINDS)
        return cls(*texts, *map(tuple, lists))  # type: ignore[arg-type]

    def checked_for(self, points: int) -> Self:
        if (self.edges[0], self.edges[-1]) != (0, points) or any(
            a >= b for a, b in pairwise(self.edges)
        ):
            raise UserError(_BAD_PROPOSAL)
        return self


@dataclass(frozen=True)
class TableSettings:
    """How a fit becomes a table. What is None is found by rule."""

    trim_start: float | None = None
    trim_end: float | None = None
    min_length: float = 0  # shorter segments are transitions
    unit: str = "samples"  # of the three lengths above
    mask_spikes: bool = False
    spike_sds: float = 5
    ratio_to: str = ""
    replicates: int = 0  # of the bootstrap; 0 for none
    seed: int = 0
    edits: tuple[Edit, ...] = ()
    join: bool = True  # the segments of one sample or blank into one plateau
    blanks: bool | None = None  # whether the lowest level is a background
    own_clocks: bool = True  # whether to list the channels that have their own x
    proposal: Proposal | None = None  # from a saved analysis
    named_after: str = ""  # in a batch, the stem of the file's name

    def __post_init__(self) -> None:
        check_choice("The unit of the trims", self.unit, UNITS)
        lengths = {
            "The trim at the start": 0 if self.trim_start is None else self.trim_start,
            "The trim at the end": 0 if self.trim_end is None else self.trim_end,
            "The shortest plateau": self.min_length,
        }
        for what, length in lengths.items():
            check_number(what, length, 0, LARGEST_LENGTH, whole=self.unit == "samples")
        check_choice("Masking spikes", self.mask_spikes, (True, False))
        check_choice("Joining segments", self.join, (True, False))
        check_choice("Finding blanks", self.blanks, (True, False, None))
        check_choice("Listing channels with their own clock", self.own_clocks, (True, False))
        check_number("The spike threshold", self.spike_sds, 2, 1000)
        check_text("The channel for ratios", self.ratio_to, LONGEST_CHANNEL)
        check_text("The name of the file's samples", self.named_after, LONGEST_NAME)
        check_number("The number of replicates", self.replicates, 0, MOST_REPLICATES, whole=True)
        check_number("The seed", self.seed, 0, LARGEST_SEED, whole=True)

    @classmethod
    def from_dict(cls, record: object) -> Self:
        known = checked_record("The settings", record, [field.name for field in fields(cls)])
        edits = known.pop("edits", [])
        if not isinstance(edits, list | tuple) or len(edits) > MOST_EDITS:
            raise UserError(f"The edits must be a list of at most {MOST_EDITS:,}.")
        if known.get("proposal") is not None:
            known["proposal"] = Proposal.from_dict(known["proposal"])
        return cls(**known, edits=tuple(map(_edit_from, edits)))

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON. The proposal is long, and left out."""
        return {k: v for k, v in asdict(replace(self, proposal=None)).items() if k != "proposal"}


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
