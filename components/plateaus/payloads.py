"""What the Plateaus page is sent. Tables travel as columns."""

import hashlib
from typing import Any

import numpy as np

from jplse_core import Signal, __version__
from jplse_core.plateaus.analysis import Analysis, listed_channels
from jplse_core.plateaus.exports import cells
from jplse_core.plateaus.jumps import MOST_RESAMPLED
from jplse_core.plateaus.peaks.centroids import is_centroided
from jplse_core.plateaus.peaks.finding import tops_of
from jplse_core.plateaus.settings import TableSettings
from jplse_core.plateaus.table import ResultTable
from jplse_core.preparation.channels import TOTAL, is_bookkeeping, shares_rows, total_of
from jplse_core.preparation.trace import Trace
from jplse_core.readers import Signals

from ..api.reduce import edge_positions

# Beyond these the page says what it leaves out. An export is whole, or else refused.
MOST_PLATEAUS = 2_000
MOST_ROWS = 40_000
MOST_CELLS = 30_000_000  # samples times channels
MOST_POINTS = 10_000
REPLICATES = 200
MOST_PEAKS = 5_000
TOO_MANY_PEAKS = f"The page lists at most {MOST_PEAKS:,} peaks. An export has them all."


def channels_of(trace: Trace, file: Signals | None, settings: TableSettings) -> list[Signal]:
    return (
        [trace.signal]
        if file is None or trace.as_peaks
        else listed_channels(file, trace.signal, settings)
    )


def about(trace: Trace, file: Signals | None) -> dict[str, Any]:
    """What holds for a signal whatever its fit."""
    signal, channels = trace.signal, channels_of(trace, file, TableSettings())
    total = total_of(file) if file and not trace.as_peaks else None
    totals = [TOTAL] if total and shares_rows(total, signal) else []
    return {
        "key": rows_key(trace, file),
        "defaults": TableSettings().to_dict(),
        "signal": signal.name,
        "channels": [*totals, *(one.name for one in channels)],
        "bookkeeping": [one.name for one in channels if is_bookkeeping(one)],
        "total": TOTAL if totals else None,
        "xUnit": "s" if signal.x_is_date else signal.x_unit or signal.x_name,
        "xIsDate": signal.x_is_date,
        "spacing": float(np.median(np.diff(signal.x))) if signal.x.size > 1 else 1.0,
        "version": __version__,
        "hasSpectra": bool(file and file.run and signal.x_unit != "m/z"),
        "asPeaks": trace.as_peaks,
        "isCentroided": trace.as_peaks and is_centroided(signal),
        "replicates": min(REPLICATES, MOST_RESAMPLED // trace.values.size),
    }


def rows_key(trace: Trace, file: Signals | None) -> str:
    """Names the rows that edits belong to: the same for each channel and each upload of a file."""
    first = channels_of(trace, file, TableSettings())[0]
    digest = hashlib.sha256(first.x.tobytes() + first.y.tobytes()).hexdigest()[:24]
    return digest + "-peaks" * trace.as_peaks


def table(analysis: Analysis) -> dict[str, Any]:
    as_peaks = analysis.trace.as_peaks
    if as_peaks and _has_too_many_peaks(analysis):
        return {"refusal": TOO_MANY_PEAKS}
    if not as_peaks and len(analysis.fit.means) > MOST_PLATEAUS:
        return {"refusal": _too_fine(analysis)}
    signal, windows = analysis.trace.signal, analysis.windows
    channels = _affordable_channels(analysis)
    masked = np.flatnonzero(analysis.tabulator.masked(signal) & ~analysis.trace.is_set_aside)
    places = {
        "at": signal.x[(windows.edges[:-1] + windows.edges[1:] - 1) // 2],
        "left": edge_positions(signal.x, windows.edges[:-1]),
        "right": edge_positions(signal.x, windows.edges[1:]),
        "from": edge_positions(signal.x, windows.starts),
        "to": edge_positions(signal.x, windows.stops),
    }
    if as_peaks:  # where zeros were left out, halfway to the next point is far beyond a peak
        reach = np.median(np.diff(signal.x)) if signal.x.size > 1 else 0.0
        first, last = signal.x[windows.edges[:-1]], signal.x[windows.edges[1:] - 1]
        places["from"] = np.maximum(places["from"], first - reach)
        places["to"] = np.minimum(places["to"], last + reach)
    shown = masked[:MOST_POINTS]
    return {
        "places": _columns(places),
        "table": _columns(analysis.tabulator.table(channels)),
        "channels": [one.name for one in channels],
        "masked": _columns({"x": signal.x[shown], "y": signal.y[shown]}) | {"count": masked.size},
        "noBlanks": analysis.proposal.no_blanks,
        "peaks": _columns(analysis.peaks) if as_peaks else None,
        "penalty": cells(np.array([analysis.gamma * analysis.space.total_weight]))[0],
        "isCut": len(channels) < len(analysis.channels),
    }


def jumps(analysis: Analysis) -> dict[str, Any]:
    if len(analysis.fit.means) > MOST_PLATEAUS:
        return {"refusal": _too_fine(analysis)}
    return {"table": _columns(analysis.jumps | {"at": analysis.trace.x[analysis.fit.jumps]})}


def sticks(spectrum: Signal) -> dict[str, Any]:
    """A spectrum, or its tallest points if it has very many."""
    tallest = np.sort(np.argsort(spectrum.y)[-MOST_POINTS:])
    notes = list(spectrum.notes)
    if tallest.size < spectrum.y.size:
        notes.append(
            f"The tallest {tallest.size:,} of {spectrum.y.size:,} points; the export has all."
        )
    return _columns({"x": spectrum.x[tallest], "y": spectrum.y[tallest]}) | {
        "note": " ".join(notes)
    }


def _affordable_channels(analysis: Analysis) -> list[Signal]:
    """The fitted channel, the divisor, and as many others as the page can take."""
    signal = analysis.trace.signal
    room = min(MOST_ROWS // len(analysis.windows), MOST_CELLS // signal.y.size)
    needed = (signal.name, analysis.method.settings.ratio_to)
    listed = [
        one for place, one in enumerate(analysis.channels) if place < room or one.name in needed
    ]
    return listed if signal.name in (one.name for one in listed) else [signal, *listed]


def _has_too_many_peaks(analysis: Analysis) -> bool:
    trace = analysis.trace
    if is_centroided(trace.signal):
        return bool(np.count_nonzero(trace.raw > 0) > MOST_PEAKS)
    return tops_of(analysis.fit).size > MOST_PEAKS


def _too_fine(analysis: Analysis) -> str:
    can_export = len(analysis.windows) * len(analysis.channels) <= MOST_ROWS
    other_way = "export the table" if can_export else "save the analysis for jplse plateaus"
    return (
        f"This fit has {len(analysis.fit.means):,} segments, and the page lists at most "
        f"{MOST_PLATEAUS:,}. Move the slider to the left, or {other_way}."
    )


def _columns(columns: ResultTable) -> dict[str, Any]:
    return {name: cells(column) for name, column in columns.items()}
