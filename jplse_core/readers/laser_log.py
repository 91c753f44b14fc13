"""The log of a laser: when it fired, and at what."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from jplse_core.readers.errors import LimitError, ReadError
from jplse_core.readers.records import Layout, read_records
from jplse_core.readers.tables.cells.dates import is_stamp, read_stamps
from jplse_core.readers.wording import shortened

LOG = Layout(
    "laser log",
    {"time": "time ?stamp", "state": "laser state"},
    {"name": "comment", "entry": "sequence number"},
    most_rows=200_000,
)
MOST_FIRINGS = 5_000
CLEANING_SHARE = 0.25  # of an entry's longest firing; a shorter one only cleans the surface


class Firing(NamedTuple):
    """Seconds on the laser's own clock."""

    start: float
    stop: float
    name: str


def read_log(path: Path) -> list[Firing]:
    """Each stretch from On to Off, under the last comment before it."""
    records = read_records(path, LOG)
    if records is None:
        raise ReadError("A laser log needs the columns Timestamp and Laser State.")
    columns = records.columns
    kept = [i for i, state in enumerate(columns["state"]) if state.lower() in ("on", "off")]
    stamps = [columns["time"][i] for i in kept]
    is_timed = bool(kept) and all(map(is_stamp, stamps))
    seconds = read_stamps(stamps).seconds if is_timed else np.full(len(kept), np.nan)
    for place, (i, stamp) in enumerate(zip(kept, stamps, strict=True)):
        if not is_stamp(stamp) or (is_timed and not np.isfinite(seconds[place])):
            raise ReadError(
                f'Row {records.lines[i]} of the laser log has "{shortened(stamp)}" for a time. '
                "Use the log as the laser wrote it."
            )
    entries: list[list[Firing]] = [[]]
    name, start = "", None
    for i, time in zip(kept, seconds.tolist(), strict=True):
        is_on = columns["state"][i].lower() == "on"
        if start is not None and not is_on:
            entries[-1].append(Firing(start, time, name))
            start = None
        if start is None and (columns["name"][i] or columns["entry"][i]):
            name = shortened(columns["name"][i], 200)
            entries.append([])
        if is_on and start is None:
            start = time
    return _checked([one for entry in entries for one in _without_cleaning(entry)])


def _without_cleaning(entry: list[Firing]) -> list[Firing]:
    longest = max((one.stop - one.start for one in entry), default=0)
    return [one for one in entry if one.stop - one.start >= CLEANING_SHARE * longest]


def _checked(firings: list[Firing]) -> list[Firing]:
    if len(firings) > MOST_FIRINGS:
        raise LimitError(f"A laser log may have at most {MOST_FIRINGS:,} firings. Split it.")
    if not firings:
        raise ReadError("The laser never goes On and then Off in this log. Choose the run's log.")
    times = np.array([one[:2] for one in firings])
    if np.any(np.diff(times.ravel()) < 0) or np.all(times % 60 == 0):
        raise ReadError(
            "The times in the laser log run backwards or lack their seconds, as after saving it "
            "from a spreadsheet. Use the log as the laser wrote it."
        )
    return [one for one in firings if one.stop > one.start] or firings
