"""Lists the signals of a run, whatever its format, the best default first."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.ions import POLARITY_NAMES, Mode
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Scan, Window, alternate, frame_starts, window_name
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_SHORTEST_TRACE = 5  # a trace of fewer points comes after the spectra
_TRACES = "traces"  # the company of a run's chromatograms, stored or computed
_ZIGZAG = "This trace runs through scans of different kinds, so it may zigzag."


def ascending(signal: Signal) -> Signal:
    """The points in order of x, with a note if they were not, and with infinities missing."""
    x, notes = signal.x, signal.notes
    order = np.argsort(x, kind="stable")
    if (np.diff(x) < 0).any():
        how = "reversed" if (np.diff(x) < 0).all() else "sorted"
        notes += (f"The points were {how}, so that {signal.x_name} ascends.",)
    y = np.where(np.isinf(signal.y), np.nan, signal.y)
    return replace(signal, x=x[order], y=y[order], rows=signal.rows[order], notes=notes)


def stored_trace(name: str, x: Floats, y: Floats, x_unit: str, y_unit: str = "") -> Signal:
    """A chromatogram as the file has it, in order of time."""
    if len(x) != len(y) or not np.isfinite(x).all():
        raise ReadError(
            f"The times and values of {shortened(name)!r} do not match. Convert the file again."
        )
    return ascending(Signal(name, x, y, "time", x_unit, y_unit))


def loaded(signal: Signal, family: Hashable = None, company: Hashable = None) -> Entry:
    def copy() -> Signal:
        return replace(signal, x=signal.x.copy(), y=signal.y.copy())

    return Entry(signal.name, len(signal.y), copy, family, company=company)


def offer(
    account: Account,
    run: Run,
    totals: Sequence[Signal] = (),
    others: Sequence[Signal] = (),
    *,
    spectra_first: bool = False,
) -> Signals:
    """`totals` are the file's own total-ion chromatograms, and `others` its other ones."""
    series = dict(_series(run))
    computed = [*_computed(run, series, _TRACES), *_computed(run, _mixtures(run, series), None)]
    zigzags = _is_mixed(run, series) and all(len(total.y) <= len(run.scans) for total in totals)
    stored_totals = [
        loaded(replace(t, notes=(*t.notes, _ZIGZAG))) if zigzags else loaded(t, company=_TRACES)
        for t in totals
    ]
    stored = [loaded(signal, company=_TRACES) for signal in others]
    if run.level > 1:
        traces = [*stored_totals, *stored, *computed]
    elif zigzags:
        traces = [*computed, *stored_totals, *stored]
    else:
        traces = [*stored_totals, *computed, *stored]
    spectra = [_spectrum_entry(run, scan) for scan in run.scans if scan.size]
    long = [e for e in traces if e.size >= _SHORTEST_TRACE and not spectra_first]
    short = [e for e in traces if e.size and (e.size < _SHORTEST_TRACE or spectra_first)]
    if not (entries := long + spectra + short):
        raise ReadError(f"The {account.format} file holds no spectra or chromatograms with data.")
    account = _with_counts(account, run, len(totals) + len(others))
    return Signals(entries, account, run if run.surveys else None)


def _with_counts(account: Account, run: Run, chromatograms: int) -> Account:
    facts, warnings = [], []
    if run.scans:
        facts.append(counted(len(run.scans), "spectrum", "spectra"))
    if empty := sum(not scan.size for scan in run.scans):
        facts.append(f"{empty:,} of them empty")
    if chromatograms:
        facts.append(counted(chromatograms, "stored chromatogram"))
    untimed = sum(scan.level == run.level and np.isnan(scan.time) for scan in run.scans)
    if untimed and run.surveys:
        warnings.append(f"The computed traces leave out {counted(untimed, 'scan')} without a time.")
    return account.adding(*facts, warnings=warnings)


def _series(run: Run) -> Iterator[tuple[str, list[Scan]]]:
    """The survey scans of each mode and alternating window, by what their traces' names end in."""
    for mode, scans in run.surveys.items():
        suffix = run.shown(mode).suffix
        if not alternate([scans[i].window for i in frame_starts(scans)]):
            yield suffix, scans
            continue
        by_window: dict[Window, list[Scan]] = {}
        for scan in scans:
            by_window.setdefault(scan.window, []).append(scan)
        for window, same in by_window.items():
            yield f", {shortened(window_name(window), 80)}{suffix}", same


def _mixtures(run: Run, series: dict[str, list[Scan]]) -> dict[str, list[Scan]]:
    """All survey scans of a polarity that has several series, as the instrument shows them."""
    found: dict[str, list[Scan]] = {}
    for mode, scans in run.surveys.items():
        if (suffix := run.shown(Mode(mode.polarity)).suffix) not in series:
            found.setdefault(suffix, []).extend(scans)
    return {end: sorted(scans, key=lambda s: (s.time, s.number)) for end, scans in found.items()}


def _is_mixed(run: Run, series: dict[str, list[Scan]]) -> bool:
    """Whether a trace with a point for every scan would run through scans of different kinds."""
    has_frames = any(len(frame_starts(scans)) < len(scans) for scans in series.values())
    levels = {(scan.level, scan.polarity) for scan in run.scans if scan.level}
    return has_frames or len(series) > 1 or len(levels) > 1


def _computed(run: Run, series: dict[str, list[Scan]], company: Hashable) -> Iterator[Entry]:
    for title, field, join in (("TIC", "total", np.add), ("Base peak", "highest", np.maximum)):
        for suffix, scans in series.items():
            values = [getattr(scan, field) for scan in scans]
            trace = run.trace(f"{title} of MS{run.level}{suffix}", scans, values, join)
            yield loaded(trace, suffix, company)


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
