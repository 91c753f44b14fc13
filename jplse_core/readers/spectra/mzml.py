"""Reads mzML. Terms are known by their accessions, because files get the names wrong."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import LimitError, ReadError
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Run
from jplse_core.readers.scans import Peaks, Scan, Window, stated_voltage
from jplse_core.readers.spectra import terms
from jplse_core.readers.spectra.listing import offer, stored_trace
from jplse_core.readers.spectra.outline import Outline
from jplse_core.readers.spectra.terms import Array, Terms
from jplse_core.readers.units import SECONDS
from jplse_core.readers.wording import counted, shortened
from jplse_core.signal import Signal

_GROUP = "referenceableParamGroup"


def read_mzml(source: InputFile, _options: ReadOptions) -> Signals:
    file = _File(source)
    scans, time_unit = file.scans()
    totals, others = file.chromatograms(has_scans=any(scan.size for scan in scans))
    account = Account("mzML", warnings=tuple(file.warnings))
    return offer(account, Run(scans, time_unit, file.peaks), totals, others)


class _File:
    def __init__(self, source: InputFile) -> None:
        self.xml = Outline(source, ("spectrum", "chromatogram", _GROUP), ("mzML", "spectrumList"))
        version = self.xml.attributes.get("mzML", {}).get("version", "")
        if version.startswith("0"):
            raise ReadError(
                f"This is mzML {shortened(version)}, a draft from before 1.0, which cannot be read "
                "reliably. Convert the original again with a current msconvert."
            )
        self.limits, self.warnings = source.limits, self.xml.warnings
        self.groups = {g.get("id", ""): Terms([g], {}) for g in self.xml.records(_GROUP)}
        declared = self.xml.attributes.get("spectrumList", {}).get("count", "")
        if declared.isdecimal() and int(declared[:12]) > (held := len(self.xml.spans["spectrum"])):
            self.warnings.append(
                f"The file declares {int(declared[:12]):,} spectra but holds {held:,}."
            )

    def scans(self) -> tuple[list[Scan], str]:
        """Every spectrum, with its time in the unit that most of them use."""
        timed = [self._scan(*each) for each in enumerate(self.xml.records("spectrum"), 1)]
        common = next(iter(Counter(unit for _, unit in timed if unit).most_common(1)), ("",))[0]
        scans = [
            replace(scan, time=scan.time * SECONDS[unit] / SECONDS[common])
            if unit not in ("", common)
            else scan
            for scan, unit in timed
        ]
        if unread := sum(math.isnan(scan.total) for scan in scans):
            self.warnings.append(
                f"Counted as missing: {counted(unread, 'scan')} without readable intensities."
            )
        return scans, common

    def _scan(self, number: int, record: Element) -> tuple[Scan, str]:
        """A spectrum, and the unit of its time."""
        holders = (record.iter(tag) for tag in ("spectrumDescription", "scanList", "scan"))
        found = Terms([record, *(element for each in holders for element in each)], self.groups)
        arrays = self._arrays(record)
        x, y = terms.pick(arrays, terms.MZ, terms.WAVELENGTH), terms.pick(arrays, terms.INTENSITY)
        is_light = terms.WAVELENGTH in x.terms if x else terms.LIGHT_SPECTRUM in found
        stated = found.number(terms.MS_LEVEL)
        level = int(stated) if stated >= 1 else 2 if terms.MSN_SPECTRUM in found else 1
        scan = Scan(
            number,
            record.get("id", "").removeprefix("controllerType=0 controllerNumber=1 "),
            found.number(terms.SCAN_TIME),
            0 if is_light else level,
            polarity=(terms.POSITIVE in found) - (terms.NEGATIVE in found),
            window=self._window(record),
            voltage=stated_voltage(found.number(*terms.VOLTAGES), found.text(terms.FILTER)),
            drifts=any(term in found for term in terms.MOBILITIES),
        ).summing(y.decode(self.limits) if y else np.empty(0))
        if not y and any(array.text for array in arrays):
            scan = replace(scan, total=math.nan, highest=math.nan)
        unit = found.unit(terms.SCAN_TIME)
        return scan if x else replace(scan, size=0), unit if unit in SECONDS else ""

    def _window(self, record: Element) -> Window:
        each = (Terms([element], self.groups) for element in record.iter("scanWindow"))
        ranges = {(t.number(terms.LOWER_LIMIT), t.number(terms.UPPER_LIMIT)) for t in each}
        return tuple(sorted((low, high) for low, high in ranges if low < high))

    def _arrays(self, record: Element) -> list[Array]:
        return [Array(element, self.groups) for element in record.iter("binaryDataArray")]

    def peaks(self, scans: Sequence[Scan]) -> Iterator[Peaks]:
        for record in self.xml.records("spectrum", [scan.number - 1 for scan in scans]):
            arrays = self._arrays(record)
            x = terms.pick(arrays, terms.MZ, terms.WAVELENGTH)
            y = terms.pick(arrays, terms.INTENSITY)
            if x and y:
                yield x.decode(self.limits), y.decode(self.limits)
            else:
                yield np.empty(0), np.empty(0)

    def chromatograms(self, *, has_scans: bool) -> tuple[list[Signal], list[Signal]]:
        """The total-ion chromatograms, and the others. A broken one does not hide the rest."""
        totals: list[Signal] = []
        others: list[Signal] = []
        broken, cells = dict[str, ReadError](), 0
        for record in self.xml.records("chromatogram"):
            name = shortened(record.get("id", ""), 120) or "chromatogram"
            try:
                signal = self._chromatogram(name, record)
            except LimitError:
                raise
            except ReadError as error:
                broken[name] = error
                continue
            if signal:
                self.limits.check_cells(cells := cells + 2 * len(signal.y))
                is_total = terms.TIC in Terms([record], self.groups) or name.upper() == "TIC"
                (totals if is_total else others).append(signal)
        if broken and not (has_scans or totals or others):
            raise next(iter(broken.values()))
        if broken:
            self.warnings.append(
                f"Left out: {counted(len(broken), 'chromatogram')} that cannot be read, "
                f"such as {next(iter(broken))!r}."
            )
        return totals, others

    def _chromatogram(self, name: str, record: Element) -> Signal | None:
        arrays = self._arrays(record)
        x = terms.pick(arrays, terms.TIME)
        y = terms.pick(arrays, terms.INTENSITY) or next((a for a in arrays if a is not x), None)
        if x and y:
            return stored_trace(name, x.decode(self.limits), y.decode(self.limits), x.unit, y.unit)
        if any(array.text for array in arrays):
            raise ReadError(f"The chromatogram {name!r} lacks times or values. Convert it again.")
        return None
