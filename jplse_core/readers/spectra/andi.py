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
from jplse_core.readers.run import Peaks, Run, Scan
from jplse_core.readers.spectra.listing import loaded, offer, stored_trace, summed
from jplse_core.readers.units import standard
from jplse_core.readers.wording import shortened

_UNSET = -9999.0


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
    return np.where(stored > 9e36, np.nan, stored * (float(scale) or 1) + float(offset))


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
    if (
        "raw_data_retention" in file.variables
        and (x := _values(file, "raw_data_retention")).max() > 0
    ):
        signal = stored_trace(name, x, y, unit)
    elif step > 0:
        start = delay if np.isfinite(delay) and delay != _UNSET else 0.0
        signal = stored_trace(name, start + step * np.arange(len(y)), y, unit)
    else:
        signal = replace(stored_trace(name, np.arange(1.0, len(y) + 1), y, ""), x_name="sample")
    signal = replace(signal, y_unit=_text(file, "detector_unit"))
    return Signals([loaded(signal)], Account("ANDI chromatogram"))


def _mass_spectra(file: Any, limits: Limits) -> Signals:
    times = _values(file, "scan_acquisition_time")
    limits.check_points(len(times))
    totals, scans = [], []
    if (
        "total_intensity" in file.variables
        and (total := _values(file, "total_intensity")).max() > 0
    ):
        totals.append(loaded(stored_trace("TIC", times, total, "s")))
    parts: list[slice] = []
    if "intensity_values" in file.variables:
        starts, counts = (_values(file, key).astype(int) for key in ("scan_index", "point_count"))
        parts = [
            slice(start, start + max(count, 0)) for start, count in zip(starts, counts, strict=True)
        ]
        limits.check_points(int(counts.max()))
        if np.maximum(counts, 0).sum() > file.variables["intensity_values"].data.size:
            raise ReadError("The ANDI file lists more peaks than it holds. Export it again.")
    for number, (time, part) in enumerate(zip(times, parts, strict=False), 1):
        scans.append(summed(number, "", time, 1, 0, _values(file, "intensity_values", part)))

    def peaks(chosen: Sequence[Scan]) -> Iterator[Peaks]:
        for part in (parts[scan.number - 1] for scan in chosen):
            with blamed_on_file("netCDF"):
                pair = _values(file, "mass_values", part), _values(file, "intensity_values", part)
            yield pair

    return offer(Account("ANDI mass spectra"), Run(scans, "s", peaks), totals)
