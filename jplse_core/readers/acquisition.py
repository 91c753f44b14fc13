"""When a file was measured, as the lines above its table say."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.tables.cells.dates import is_stamp, read_stamps
from jplse_core.readers.tables.cells.decoding import as_utf8, looks_like_text

_HEAD_BYTES, _HEAD_LINES = 2**15, 60
_DATE = (
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|[a-z]{3,9}\.? \d\d?,? \d{4}|\d\d?[- ][a-z]{3,9}[- ,]+\d{2,4}"
)
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m\b)?"
_STAMP = re.compile(
    rf"(?<![\d:])(?:(?P<date>{_DATE})[ T,]+(?P<clock>{_CLOCK})"
    rf"|(?P<early>{_CLOCK}) (?P<late>{_DATE}))",
    re.IGNORECASE,
)
_MEASURED = re.compile(r"acqui|start|inject|measur|record", re.IGNORECASE)
# These times are of something else, and often the same for a whole batch.
_OTHER = re.compile(r"print|export|output|modif|saved|report|calib|tun(?:e|ing)", re.IGNORECASE)
_MZML = re.compile(r'startTimeStamp="(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)')


def acquisition_stamp(path: Path) -> str:
    """The date and time as the file spells them, or empty if it gives none."""
    head = InputFile(path, Limits()).head(_HEAD_BYTES)
    if not looks_like_text(head):
        return ""
    text = as_utf8(head, None)[0].decode(errors="replace")
    if text.lstrip("\ufeff \r\n").startswith("<") and "mzML" in text:
        return " ".join(run.groups()) if (run := _MZML.search(text)) else ""
    found = []
    for number, line in enumerate(" ".join(one[:400].split()) for one in text.splitlines()):
        if number < _HEAD_LINES and (match := _STAMP.search(line)):
            stamp = f"{match['date'] or match['late']} {match['clock'] or match['early']}"
            label = line[: match.start()]
            if is_stamp(stamp) and _MEASURED.search(label):
                return stamp
            if is_stamp(stamp) and not _OTHER.search(label):
                found.append(stamp)
    # Several are a column of the table, which gives the time by itself.
    return found[0] if len(found) == 1 else ""


def seconds_of(stamps: Sequence[str]) -> Floats:
    """NaN for an empty stamp. Day and month go in the order that keeps the batch shortest."""
    seconds = np.full(len(stamps), np.nan)
    if given := [i for i, stamp in enumerate(stamps) if is_stamp(stamp)]:
        texts = [stamps[i] for i in given]
        readings = [read_stamps(texts, order).seconds for order in ("dmy", "mdy", "ymd")]
        seconds[given] = min(readings, key=lambda one: (np.isnan(one).sum(), _span(one)))
    return seconds


def _span(seconds: Floats) -> float:
    known = seconds[np.isfinite(seconds)]
    return float(np.ptp(known)) if known.size else 0.0
