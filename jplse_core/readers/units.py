"""Units, as they are written in headers."""

import re

SECONDS = {
    "ns": 1e-9,
    "us": 1e-6,
    "µs": 1e-6,
    "μs": 1e-6,
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "h": 3600.0,
}

_TIME_SPELLINGS = {
    "ns": "nsec nanosecond nanoseconds",
    "us": "usec µsec μsec microsecond microseconds",
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
}
_TIME_UNITS = {word: unit for unit, words in _TIME_SPELLINGS.items() for word in words.split()}

_BASE = (
    r"(?:[fpnuµμmcdhkMG]?(?:s|m|g|l|L|V|A|W|Hz|Pa|N|J|C|F|K|S|T|AU|RIU|eV|Da|M|mol|bar|Torr|[oO]hms?|Ω)"
    r"|(?i:secs?|seconds?|mins?|minutes?|h|hrs?|hours?|days?|volts?|amps?|cps|counts?|cts|psi|rpm"
    r"|pp[mbt]|dBm?|a\.?u\.?|deg(?:rees?)? ?[CF]?|bits?"
    r"|rad|ft|in|mph|sccm|Ah|mAh)|[°º] ?[CF]?|%|1(?=/))"
    r"(?:\^?-?[123]|[²³])?"
)
_UNIT = re.compile(rf"{_BASE}(?:[/·*. ]{_BASE})*")
# What stands before the slash of "Flow smL/min", as against that of "time/min".
_RATE = re.compile(rf"(?:(?P<name>.*)[ _])?(?P<amount>[sn]?{_BASE}|(?i:cnts?|c|ions|rev|beats))")
_BRACKETED = re.compile(r"(?P<name>.*?)\s*(?:\((?P<round>[^()]*)\)|\[(?P<square>[^][]*)\])")


def standard(unit: str) -> str:
    """One spelling for each unit of time; any other unit as it stands."""
    return unit if unit in ("S", "H", "mS") else _TIME_UNITS.get(unit.lower(), unit)


def is_unit(text: str) -> bool:
    """Whether a header cell is nothing but a unit."""
    bracketed = _BRACKETED.fullmatch(text)
    return bool(_UNIT.fullmatch(text) or (bracketed and not bracketed["name"]))


def split_unit(heading: str) -> tuple[str, str]:
    """Splits "Time [Sec]", "time/s" or "time_s" into name and unit; "Ca(43)" has no unit."""
    if match := _BRACKETED.fullmatch(heading):
        unit = (match["round"] or match["square"] or "").strip()
        if match["name"] and (is_unit(unit) or (unit and not re.search(r"\d", unit))):
            return match["name"], standard(unit)
    name, _, unit = (part.strip() for part in heading.partition("/"))
    rate = _RATE.fullmatch(name) if standard(unit) in SECONDS else None
    if rate and rate["amount"] not in ("T", "s", "d"):  # which could be the time itself
        return rate["name"] or heading, f"{rate['amount']}/{unit}"
    if name and is_unit(unit) and not is_unit(heading):
        return name, standard(unit)
    match = re.fullmatch(r"(?i)(.*time|t|rt|elapsed)[ _,.]+(?:in )?(\w+)", heading)
    if match and (unit := _TIME_UNITS.get(match[2].lower(), match[2])) in SECONDS:
        return match[1], unit
    if len(heading) > 3 and heading.lower() in _TIME_UNITS:
        return "time", _TIME_UNITS[heading.lower()]
    return heading, ""
