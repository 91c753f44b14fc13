"""Dates, clock times and durations, turned into seconds.

Cells that differ only in their digits have one form. Each form is matched once, and then the
digits of all its cells are read together.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from jplse_core.arrays import Floats
from jplse_core.readers.tables.cells.time_zones import ZONE_NAME, zone_offsets

DAY = 86_400
ORDERS = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}

_MONTH_SPELLINGS = (
    "jan january januar ene", "feb february februar", "mar march mär märz mrz", "apr april abr",
    "may mai", "jun june juni", "jul july juli", "aug august ago", "sep sept september",
    "oct october okt oktober", "nov november", "dec december dez dezember dic",
)  # fmt: skip
MONTHS = {word: i for i, words in enumerate(_MONTH_SPELLINGS, 1) for word in words.split()}

_MONTH = rf"(?:{'|'.join(MONTHS)})\.?"
_DAY = r"\d\d?(?:st|nd|rd|th|\.)?"
_YEAR = r"(?:\d{4}|\d\d)"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?P<date>"
    rf"\d{{4}}([-/. ])\d\d?\2\d\d?|\d\d?([-/.]) ?\d\d?\3 ?{_YEAR}|\d{{4}}年\d\d?月\d\d?日"
    rf"|{_DAY}[-/ ]?{_MONTH}[-/ ,]*{_YEAR}|{_MONTH}[-/ ]+{_DAY}[-/ ,]+{_YEAR}"
    rf"|\d{{4}}[-/ ]{_MONTH}(?:[-/ ]\d\d?)?|{_MONTH}[-/ ]{_YEAR}"
    r"|\d{4}[-/m]\d\d|\d\d?/\d{4}|\d{4}[- ]?q\d|q\d[- ]\d{4})"
    # Statistics offices flag a provisional, revised or estimated figure after its date.
    r"(?: ?(?:[pref]|[*†‡]+|\([a-z. ]{1,12}\)|\[[a-z. ]{1,12}\]))?",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT_,]))(?P<sign>-)?(?:(?P<days>\d{1,9})(?: days?,? |d ?|\.(?=\d\d:\d\d:)))?"
    r"(?P<first>\d{1,9}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?(?:[.,:](?P<fraction>\d+))?"
    r"(?: ?(?P<half>[ap])(?:\. ?)?m\.?)?"
    rf"(?: ?(?P<zone>{ZONE_NAME})?"
    r"(?:(?P<east>[+-])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?)(?=\s|$)",
    re.IGNORECASE,
)
_SPELLED = re.compile(
    r"(?:PT)?(?:(\d+) ?h ?)?(?:(\d+) ?m(?:in)? ?)?(?:(\d+(?:[.,]\d+)?) ?s)?", re.IGNORECASE
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?")
_MINUTES_FIRST = re.compile(r"(?<![:\w])(?:mm?|min):s", re.IGNORECASE)
_AS_FORM = str.maketrans("123456789\u00a0\u202f", "000000000  ")
_LONGEST = 60  # characters
_SPREADSHEET_STARTS = ("1899-12-31", "1904-01-01")


@dataclass(frozen=True)
class Stamps:
    """A column in seconds: since 1970 if `dated`, and in UTC if there is a `utc_offset`."""

    seconds: Floats
    dated: bool
    order: str | None = None
    utc_offset: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Form:
    """Where the parts of a stamp stand. `fields` are the spans of the numbers in its date."""

    date: str = ""
    fields: tuple[tuple[int, int], ...] = ()
    clock: re.Match[str] | None = None
    is_spelled: bool = False

    @property
    def zone_name(self) -> str:
        return (self.clock["zone"] or "").lower() if self.clock and not self.clock["east"] else ""

    @property
    def needs_an_order(self) -> bool:
        return bool(re.match(r"\d\d?\D+\d\d?\D+\d", self.date))

    @property
    def is_two_numbers(self) -> bool:
        """Such as 12:30, which is hours and minutes, or minutes and seconds."""
        return bool(not self.date and self.clock and re.fullmatch("-?0+:0+", self.clock[0]))


def is_stamp(cell: str) -> bool:
    return _form_of(cell.translate(_AS_FORM)) is not None


@lru_cache(maxsize=1024)
def _form_of(text: str) -> _Form | None:
    if len(text) >= _LONGEST or re.search(r"[^\D0]", text):
        return None
    rest, clock = text, _CLOCK.search(text) if ":" in text else None
    if clock:
        rest = (text[: clock.start()].rstrip("T_, ") + text[clock.end() :]).strip()
        if not rest:
            return _Form(clock=clock)
    elif (spelled := _SPELLED.fullmatch(text)) and (
        sum(map(bool, spelled.groups())) > 1 or (text.startswith("PT") and spelled.lastindex)
    ):
        return _Form(is_spelled=True)
    if not (day := _DATE.fullmatch(rest)):
        return None
    within_clock = range(*clock.span()) if clock else ()
    fields = (run.span() for run in re.finditer("0+", text) if run.start() not in within_clock)
    return _Form(day["date"], tuple(fields), clock)


class _Batch:
    """The cells of a column that have one form, and their `places` in it."""

    def __init__(self, form: _Form, cells: Sequence[str], places: list[int]) -> None:
        self.form, self.places = form, np.array(places)
        self.cells = [cells[place] for place in places]
        codes = np.frombuffer("".join(self.cells).encode("ascii", "replace"), np.uint8)
        self._codes: NDArray[np.uint8] = codes.reshape(len(places), -1)

    def _number(self, start: int, stop: int) -> Floats:
        """The whole number in a span of each cell; 0 if the span is empty."""
        digits = self._codes[:, start:stop] - ord("0")
        return np.asarray(digits @ 10.0 ** np.arange(stop - start - 1, -1, -1))

    def offsets(self, zones: dict[str, float]) -> Floats | float:
        """Seconds east of UTC, or NaN if that is not stated."""
        clock = self.form.clock
        if not (clock and clock["east"]):
            return zones.get(self.form.zone_name, math.nan)
        hours, minutes = (self._number(*clock.span(p)) for p in ("zone_hours", "zone_minutes"))
        return (3600 * hours + 60 * minutes) * (-1 if clock["east"] == "-" else 1)

    def seconds(self, offsets: Floats) -> Floats:
        """The time since midnight, or the duration."""
        if self.form.is_spelled:
            return np.array([_spelled_seconds(cell) for cell in self.cells])
        if not (clock := self.form.clock):
            return np.zeros(len(self.cells))
        days, first, second, third, fraction = (
            self._number(*clock.span(part))
            for part in ("days", "first", "second", "third", "fraction")
        )
        if clock["half"]:
            first = first % 12 + (12 if clock["half"] in "pP" else 0)
        has_hours = clock["third"] or not clock["fraction"]
        whole = 3600 * first + 60 * second + third if has_hours else 60 * first + second
        total = DAY * days + whole - offsets + fraction / 10.0 ** len(clock["fraction"] or "")
        return -total if clock["sign"] else total

    def midnights(self, order: str) -> Floats:
        """The start of each day; NaN if there is no such day in that order."""
        text, fields = self.form.date.lower(), list(self.form.fields)
        if not fields:
            return np.full(len(self.cells), np.nan)
        named = next((MONTHS[w] for w in re.findall(r"[^\W\d]+", text) if w in MONTHS), 0)
        year_first = fields[0][1] - fields[0][0] == 4 or (order == "ymd" and len(fields) == 3)
        start, stop = fields.pop(0 if year_first else -1)
        year, ones = self._number(start, stop), np.ones(len(self.cells))
        if stop - start <= 2:
            year = year + np.where(year >= 69, 1900, 2000)
        rest = [self._number(*span) for span in fields]
        if named:
            month, day = named * ones, rest[0] if rest else ones
        elif len(rest) == 1:
            month, day = 3 * rest[0] - 2 if "q" in text else rest[0], ones
        else:
            month, day = rest if year_first or order == "mdy" else rest[::-1]
        first, following = month_starts(year, month), month_starts(year, month + 1)
        seconds = first + DAY * (day - 1)
        exists = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (seconds < following)
        return np.where(exists, seconds, np.nan)


def month_starts(year: Floats, month: Floats) -> Floats:
    """Seconds from 1970 to the start of each month."""
    months = 12 * (year - 1970) + month - 1
    starts = np.nan_to_num(months).astype(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    return np.where(np.isnan(months), np.nan, starts.astype(np.int64))


def _spelled_seconds(cell: str) -> float:
    spelled = _SPELLED.fullmatch(cell)
    parts = spelled.groups("0") if spelled else ("nan",) * 3
    hours, minutes, rest = (float(part.replace(",", ".")) for part in parts)
    return 3600 * hours + 60 * minutes + rest


def _batches(cells: Sequence[str]) -> list[_Batch]:
    places: dict[str, list[int]] = defaultdict(list)
    for place, text in enumerate("\n".join(cells).translate(_AS_FORM).split("\n")):
        places[text].append(place)
    if sum(map(len, places.values())) > len(cells):  # A sheet's cell may span lines.
        return _batches([cell.replace("\n", " ") for cell in cells])
    forms = ((_form_of(text), where) for text, where in places.items())
    return [_Batch(form, cells, where) for form, where in forms if form]


def read_stamps(cells: Sequence[str], order: str | None = None, heading: str = "") -> Stamps:
    """Reads a column. Without an `order`, takes the one that gives the most regular dates."""
    if all(map(_ISO.fullmatch, cells)):
        with suppress(ValueError):
            return Stamps(np.array(cells, "datetime64[us]").astype(np.int64) / 1e6, dated=True)
    batches = _batches(cells)
    clock, offset, warnings = _clock_times(batches, len(cells))
    dated = [batch for batch in batches if batch.form.date]
    stamps = Stamps(clock, bool(dated), None, offset, warnings)
    if not dated:
        return replace(stamps, seconds=_with_minutes_first(clock, batches, heading))

    def reading(order: str) -> Floats:
        seconds = np.full(len(cells), np.nan)
        for batch in dated:
            seconds[batch.places] = clock[batch.places] + batch.midnights(order)
        return seconds

    if len(dated) < len(batches) and (days := _as_days_run(reading("ymd"))) is not None:
        return replace(stamps, seconds=np.where(np.isnan(days), clock, days), dated=False)
    if not dated[0].form.needs_an_order:
        return replace(stamps, seconds=reading("ymd"))
    if order:
        return replace(stamps, seconds=reading(order), order=order)
    form = dated[0].form.date
    orders = ["mdy", "dmy", "ymd"] if "/" in form else ["dmy", "mdy", "ymd"]
    readings = {order: reading(order) for order in orders}
    faults = {order: _irregularity(readings[order]) for order in orders}
    best, rival, _ = sorted(orders, key=faults.__getitem__)
    differs = np.flatnonzero(np.abs(readings[best] - readings[rival]) > 0)
    if faults[best][:2] == faults[rival][:2] and len(differs) and "." not in form:
        example = _CLOCK.sub("", cells[differs[0]]).strip("T_, ")
        warnings += (
            f"Dates such as {example} were read {ORDERS[best]}. "
            "If that is wrong, change the date order.",
        )
    return replace(stamps, seconds=readings[best], order=best, warnings=warnings)


def _with_minutes_first(seconds: Floats, batches: list[_Batch], heading: str) -> Floats:
    """59:59 is minutes and seconds if the heading says so, or beside 59:59.5 or 1:00:00."""
    shorter = seconds.copy()
    for batch in batches:
        if batch.form.is_two_numbers:
            shorter[batch.places] /= 60
    if _MINUTES_FIRST.search(heading):
        return shorter
    is_mixed = len({batch.form.is_two_numbers for batch in batches}) > 1
    return min(seconds, shorter, key=_irregularity) if is_mixed else seconds


def _as_days_run(seconds: Floats) -> Floats | None:
    """Past midnight, a spreadsheet's clock time turns into a date at the start of its calendar."""
    for start in _SPREADSHEET_STARTS:
        since = seconds - np.datetime64(start, "s").astype(np.int64)
        if 0 <= np.fmin.reduce(since) <= 2 * DAY:
            return np.asarray(since)
    return None


def _clock_times(batches: list[_Batch], size: int) -> tuple[Floats, float | None, tuple[str, ...]]:
    """The seconds since midnight in UTC, the first offset from UTC, and warnings."""
    names = {batch.form.zone_name for batch in batches} - {""}
    zones = zone_offsets(names)
    seconds, offsets = np.full(size, np.nan), np.full(size, np.nan)
    for batch in batches:
        offsets[batch.places] = batch.offsets(zones)
    stated = offsets[~np.isnan(offsets)]
    first = float(stated[0]) if len(stated) else None
    offsets[np.isnan(offsets)] = first or 0.0
    for batch in batches:
        seconds[batch.places] = batch.seconds(offsets[batch.places])
    if zones or len(names) < 2:
        return seconds, first, ()
    listed = " and ".join(sorted(map(str.upper, names))[:4])
    warning = (
        f"The times are in the zones {listed}, and were read as "
        "if in one, since the difference is not known. Write the zones as offsets, such as +02:00."
    )
    return seconds, first, (warning,)


def _irregularity(seconds: Floats) -> tuple[int, int, int]:
    """Invalid dates, then steps against the trend, then how uneven the steps are."""
    steps = np.diff(seconds[~np.isnan(seconds)])
    sizes = np.abs(steps[steps != 0])
    spread = round(math.log2(sizes.max() / sizes.min())) if len(sizes) else 0
    return int(np.isnan(seconds).sum()), int(min((steps < 0).sum(), (steps > 0).sum())), spread
