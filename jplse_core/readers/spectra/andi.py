"""Reads ANDI (AIA) netCDF: mass spectra, and the chromatograms of other detectors."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO
from typing import Any

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError, blamed_on_file
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Peaks, Scan
from jplse_core.readers.spectra.listing import loaded, offer, stored_trace
from jplse_core.readers.units import standard
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_NULL = -9999.0  # the standard's value for what was not recorded


def read_andi(source: InputFile, _options: ReadOptions) -> Signals:
    from scipy.io import netcdf_file

    content = source.content()
    with blamed_on_file("netCDF"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        file = netcdf_file(BytesIO(content), mmap=False)
        if "ordinate_values" in file.variables:
            return _chromatogram(file, source.limits)
        if "scan_acquisition_time" in file.variables:
            return _mass_spectra(file, source.limits)
    raise ReadError(
        "This netCDF file is neither an ANDI chromatogram nor ANDI mass spectra. "
        "Export the variable that you want as CSV."
    )


def _text(owner: Any, attribute: str) -> str:
    value = getattr(owner, attribute, b"")
    return shortened(value.decode("latin-1"), 80) if isinstance(value, bytes) else ""


def _values(file: Any, name: str, part: slice = slice(None)) -> Floats:
    variable = file.variables[name]
    stored = variable.data.reshape(-1)[part].astype(np.float64)
    scale, offset = getattr(variable, "scale_factor", 1), getattr(variable, "add_offset", 0)
    # Cells that were never written hold netCDF's fill value, about 1e37.
    return np.where(
        (stored > 9e36) | (stored == _NULL), np.nan, stored * (float(scale) or 1) + float(offset)
    )


def _recorded(file: Any, name: str) -> Floats | None:
    """A variable's values, unless it is absent or holds only zeros and nulls."""
    values = _values(file, name) if name in file.variables else np.empty(0)
    return values if (values > 0).any() else None


def _timed_trace(name: str, x: Floats, y: Floats, unit: str) -> Signal:
    timed = ~np.isnan(x)
    if timed.all() or len(x) != len(y):
        return stored_trace(name, x, y, unit)
    signal = stored_trace(name, x[timed], y[timed], unit)
    note = f"Left out: {counted(int((~timed).sum()), 'point')} without a time."
    rows = np.flatnonzero(timed)[signal.rows - 1] + 1
    return replace(signal, rows=rows, notes=(*signal.notes, note))


def _chromatogram(file: Any, limits: Limits) -> Signals:
    y = _values(file, "ordinate_values")
    limits.check_points(len(y))
    if not len(y):
        raise ReadError("The ANDI file holds no points.")
    name = _text(file, "detector_name") or "chromatogram"
    unit = standard(_text(file, "retention_unit").lower().removeprefix("time in ")) or "s"
    step, delay = (
        _values(file, key)[0] if key in file.variables else np.nan
        for key in ("actual_sampling_interval", "actual_delay_time")
    )
    if (x := _recorded(file, "raw_data_retention")) is not None:
        signal = _timed_trace(name, x, y, unit)
    elif step > 0:
        start = delay if np.isfinite(delay) else 0.0
        signal = stored_trace(name, start + step * np.arange(len(y)), y, unit)
    else:
        signal = replace(stored_trace(name, np.arange(1.0, len(y) + 1), y, ""), x_name="sample")
    signal = replace(signal, y_unit=_text(file, "detector_unit"))
    return Signals([loaded(signal)], Account("ANDI chromatogram"))


def _mass_spectra(file: Any, limits: Limits) -> Signals:
    times = _values(file, "scan_acquisition_time")
    limits.check_points(len(times))
    totals, scans = [], []
    if (total := _recorded(file, "total_intensity")) is not None:
        totals.append(_timed_trace("TIC", times, total, "s"))
    parts: list[slice] = []
    if "intensity_values" in file.variables:
        starts, counts = (
            np.nan_to_num(_values(file, key)).astype(int) for key in ("scan_index", "point_count")
        )
        parts = [
            slice(start, start + max(count, 0)) for start, count in zip(starts, counts, strict=True)
        ]
        limits.check_points(int(counts.max()))
        if np.maximum(counts, 0).sum() > file.variables["intensity_values"].data.size:
            raise ReadError("The ANDI file lists more peaks than it holds. Export it again.")
    for number, (time, part) in enumerate(zip(times, parts, strict=False), 1):
        scans.append(Scan(number, "", time, 1).summing(_values(file, "intensity_values", part)))

    def peaks(chosen: Sequence[Scan]) -> Iterator[Peaks]:
        for part in (parts[scan.number - 1] for scan in chosen):
            with blamed_on_file("netCDF"):
                pair = _values(file, "mass_values", part), _values(file, "intensity_values", part)
            yield pair

    return offer(Account("ANDI mass spectra"), Run(scans, "s", peaks), totals)
