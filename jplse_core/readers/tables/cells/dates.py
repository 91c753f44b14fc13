"""Dates, clock times and durations, turned into seconds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from jplse_core.arrays import Floats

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
    r"|\d{4}[-/m]\d\d|\d\d?/\d{4}|\d{4}[- ]?q\d|q\d[- ]\d{4})",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT_,]))(?P<sign>-)?(?:(?P<days>\d{1,9})(?: days?,? |d ?|\.(?=\d\d:\d\d:)))?"
    r"(?P<first>\d{1,9}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?(?:[.,:](?P<fraction>\d+))?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?:z|utc|gmt|[a-z]{1,3}[sde]t)?"
    r"(?:(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d)?)?)(?=\s|$)",
    re.IGNORECASE,
)
_SPELLED = re.compile(
    r"(?:PT)?(?:(\d+) ?h ?)?(?:(\d+) ?m(?:in)? ?)?(?:(\d+(?:[.,]\d+)?) ?s)?", re.IGNORECASE
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?")
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Stamps:
    """A column in seconds: since 1970 if `dated`. `doubt` is a date that could be read two ways."""

    seconds: Floats
    dated: bool
    order: str | None = None
    doubt: str | None = None


def is_stamp(cell: str) -> bool:
    return len(cell) < 60 and _split(cell) is not None


def _split(cell: str) -> tuple[str, float] | None:
    """The date, perhaps empty, and the seconds to add to it."""
    seconds = 0.0
    if ":" in cell and (clock := _CLOCK.search(cell)):
        before = cell[: clock.start()].rstrip("T_, ")
        cell = (before + cell[clock.end() :]).strip()
        seconds = _clock_seconds(clock)
        if not cell:
            return "", seconds
    elif (spelled := _SPELLED.fullmatch(cell)) and (
        sum(map(bool, spelled.groups())) > 1 or (cell.startswith("PT") and spelled.lastindex)
    ):
        hours, minutes, rest = (float(part.replace(",", ".")) for part in spelled.groups("0"))
        return "", 3600 * hours + 60 * minutes + rest
    day = _date_part(cell)
    return None if day is None else (day, seconds)


@lru_cache(maxsize=1024)
def _date_part(text: str) -> str | None:
    match = _DATE.fullmatch(text)
    return match["date"] if match else None


def _clock_seconds(clock: re.Match[str]) -> float:
    first, second = int(clock["first"]), int(clock["second"])
    if clock["half"]:
        first = first % 12 + (12 if clock["half"] in "pP" else 0)
    if clock["third"] is None and clock["fraction"]:
        seconds = 60 * first + second
    else:
        seconds = 3600 * first + 60 * second + int(clock["third"] or 0)
    if zone := clock["zone"]:
        seconds -= 3600 * int(zone) + 60 * int(zone[0] + (clock["zone_minutes"] or "0"))
    total = DAY * int(clock["days"] or 0) + seconds + float(f"0.{clock['fraction'] or 0}")
    return -total if clock["sign"] else total


def _fields(text: str, order: str) -> tuple[str, int, int]:
    """The year as written, the month and the day."""
    digits = re.findall(r"\d+", text)
    month = next((MONTHS[w] for w in re.findall(r"[^\W\d]+", text.lower()) if w in MONTHS), 0)
    year_first = len(digits[0]) == 4
    year, rest = (digits[0], digits[1:]) if year_first else (digits[-1], digits[:-1])
    if month:
        return year, month, int(rest[0]) if rest else 1
    if len(rest) == 1:
        return year, 3 * int(rest[0]) - 2 if "q" in text.lower() else int(rest[0]), 1
    if not year_first and order == "ymd":
        return digits[0], int(digits[1]), int(digits[2])
    first, second = map(int, rest)
    return (year, first, second) if year_first or order == "mdy" else (year, second, first)


def _midnight(text: str, order: str) -> float:
    written, month, day = _fields(text, order)
    year = int(written)
    if len(written) <= 2:
        year += 1900 if year >= 69 else 2000
    try:
        return float(DAY * (date(year, month, day).toordinal() - _EPOCH))
    except ValueError:
        return math.nan


def read_stamps(cells: Sequence[str], order: str | None = None) -> Stamps:
    """Reads a column. Without an `order`, takes the one that gives the most regular dates."""
    if all(map(_ISO.fullmatch, cells)):
        try:
            return Stamps(np.array(cells, "datetime64[us]").astype(np.int64) / 1e6, dated=True)
        except ValueError:
            pass
    parts = [_split(cell) or ("", math.nan) for cell in cells]
    clock = np.array([seconds for _, seconds in parts], np.float64)
    days = [day for day, _ in parts]
    distinct = [day for day in dict.fromkeys(days) if day]
    if not distinct:
        return Stamps(clock, dated=False)

    def reading(order: str) -> Floats:
        midnights = {day: _midnight(day, order) for day in distinct}
        return clock + np.array([midnights.get(day, math.nan) for day in days], np.float64)

    if not re.match(r"\d\d?\D+\d\d?\D+\d", distinct[0]):
        return Stamps(reading("ymd"), dated=True)
    if order:
        return Stamps(reading(order), dated=True, order=order)
    orders = ["mdy", "dmy", "ymd"] if "/" in distinct[0] else ["dmy", "mdy", "ymd"]
    readings = {order: reading(order) for order in orders}
    best, rival, _ = sorted(orders, key=lambda order: _irregularity(readings[order]))
    as_valid = _irregularity(readings[best])[:2] == _irregularity(readings[rival])[:2]
    differs = np.flatnonzero(np.abs(readings[best] - readings[rival]) > 0)
    doubt = days[differs[0]] if as_valid and len(differs) and "." not in distinct[0] else None
    return Stamps(readings[best], dated=True, order=best, doubt=doubt)


def _irregularity(seconds: Floats) -> tuple[int, int, int]:
    """Invalid dates, then steps against the trend, then how uneven the steps are."""
    steps = np.diff(seconds[~np.isnan(seconds)])
    sizes = np.abs(steps[steps != 0])
    spread = round(math.log2(sizes.max() / sizes.min())) if len(sizes) else 0
    return int(np.isnan(seconds).sum()), int(min((steps < 0).sum(), (steps > 0).sum())), spread
