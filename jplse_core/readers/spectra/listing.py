"""Lists the signals of a run, whatever its format, the best default first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.ions import POLARITY_NAMES
from jplse_core.readers.run import Run, Scan
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_SHORTEST_TRACE = 5  # a trace of fewer points comes after the spectra


def stored_trace(name: str, x: Floats, y: Floats, x_unit: str, y_unit: str = "") -> Signal:
    """A chromatogram as the file has it, in order of time."""
    if len(x) != len(y) or not np.isfinite(x).all():
        raise ReadError(
            f"The times and values of {shortened(name)!r} do not match. Convert the file again."
        )
    order = np.argsort(x, kind="stable")
    notes = ("The points were sorted by time.",) if (np.diff(x) < 0).any() else ()
    y = np.where(np.isinf(y), np.nan, y)
    return Signal(name, x[order], y[order], "time", x_unit, y_unit, order + 1, notes=notes)


def loaded(signal: Signal, family: object = None) -> Entry:
    return Entry(
        signal.name,
        len(signal.y),
        lambda: replace(signal, x=signal.x.copy(), y=signal.y.copy()),
        family,
    )


def offer(
    account: Account,
    run: Run,
    totals: Sequence[Entry] = (),
    others: Sequence[Entry] = (),
    *,
    spectra_first: bool = False,
) -> Signals:
    """`totals` are the file's own total-ion chromatograms, and `others` its other ones."""
    computed = list(_computed_traces(run))
    # A stored TIC zigzags where the scans switch between levels or polarities.
    mixed = len({(scan.level, scan.polarity) for scan in run.scans if scan.level}) > 1
    zigzags = mixed and all(entry.size <= len(run.scans) for entry in totals)
    if run.level > 1:
        traces = [*totals, *others, *computed]
    else:
        traces = [*computed, *totals, *others] if zigzags else [*totals, *computed, *others]
    spectra = [_spectrum_entry(run, scan) for scan in run.scans if scan.size]
    long = [e for e in traces if e.size >= _SHORTEST_TRACE and not spectra_first]
    short = [e for e in traces if e.size and (e.size < _SHORTEST_TRACE or spectra_first)]
    if not (entries := long + spectra + short):
        raise ReadError(f"The {account.format} file holds no spectra or chromatograms with data.")
    facts = (
        [f"{len(run.scans):,} {'spectrum' if len(run.scans) == 1 else 'spectra'}"]
        if run.scans
        else []
    )
    if empty := len(run.scans) - len(spectra):
        facts.append(f"{empty:,} of them empty")
    if stored := len(totals) + len(others):
        facts.append(counted(stored, "stored chromatogram"))
    warnings = list(account.warnings)
    untimed = sum(scan.level == run.level and np.isnan(scan.time) for scan in run.scans)
    if untimed and computed:
        warnings.append(f"The computed traces leave out {counted(untimed, 'scan')} without a time.")
    account = replace(account, facts=(*account.facts, *facts), warnings=tuple(warnings))
    return Signals(entries, account, run if run.polarities else None)


def _computed_traces(run: Run) -> Iterator[Entry]:
    for title, field in (("TIC", "total"), ("Base peak", "highest")):
        for polarity in run.polarities:
            scans = run.survey(polarity)
            several = polarity and len(run.polarities) > 1
            name = f"{title} of MS{run.level}" + (
                f", {POLARITY_NAMES[polarity]}" if several else ""
            )
            yield loaded(run.trace(name, scans, [getattr(s, field) for s in scans]), polarity)


def _spectrum_entry(run: Run, scan: Scan) -> Entry:
    details = [f"MS{scan.level}" if scan.level else "UV"]
    if scan.polarity and len(run.polarities) > 1:
        details.append(POLARITY_NAMES[scan.polarity])
    if np.isfinite(scan.time):
        details.append(f"{scan.time:.6g} {run.time_unit}".strip())
    if scan.label:
        details.append(scan.label)
    name = f"Spectrum {scan.number} ({', '.join(details)})"
    return Entry(name, scan.size, partial(run.spectrum, name, scan))


def summed(number: int, label: str, time: float, level: int, polarity: int, y: Floats) -> Scan:
    """The record of a scan whose intensities are `y`."""
    total, highest = float(np.nansum(y)), float(np.fmax.reduce(y, initial=0.0))
    if not np.isfinite(total):
        total = highest = np.nan
    return Scan(number, shortened(label, 60), time, level, polarity, len(y), total, highest)
