"""Reads mzML. Terms are known by their accessions, because files get the names wrong."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from io import BytesIO
from types import SimpleNamespace
from typing import Any

import numpy as np
from pyteomics import mzml

from jplse_core.arrays import Floats
from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import ReadError, blamed_on_file
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.run import Peaks, Run, Scan
from jplse_core.readers.spectra import terms
from jplse_core.readers.spectra.listing import offer, stored_trace, summed
from jplse_core.readers.spectra.outline import Span, batches, outline
from jplse_core.readers.spectra.terms import Array, Record
from jplse_core.readers.units import SECONDS
from jplse_core.readers.wording import shortened
from jplse_core.signal import Signal

_GROUPS = "referenceableParamGroupList"


class _NoVocabulary:
    """Stands in for the PSI-MS vocabulary, which pyteomics would otherwise download."""

    def __getitem__(self, accession: str) -> SimpleNamespace:
        return SimpleNamespace(name=accession, relationship=())


class _Parser(mzml.MzML):  # type: ignore[misc]
    def _handle_binary(self, info: Record, **_: Any) -> dict[Array, None]:
        """Leaves arrays encoded, since pyteomics would choose the codec by its name."""
        return {Array(info): None}


def read_mzml(source: InputFile, _options: ReadOptions) -> Signals:
    file = _File(source)
    scans, time_unit = file.scans()
    totals, others = file.chromatograms()
    account = Account("mzML", warnings=tuple(file.warnings))
    return offer(account, Run(scans, time_unit, file.peaks), totals, others)


class _File:
    def __init__(self, source: InputFile) -> None:
        found = outline(source, ("spectrum", "chromatogram", _GROUPS), ("mzML", "spectrumList"))
        version = found.attributes.get("mzML", {}).get("version", "")
        if version.startswith("0"):
            raise ReadError(
                f"This is mzML {shortened(version)}, a draft from before 1.0, which cannot be read "
                "reliably. Convert the original again with a current msconvert."
            )
        self.source, self.spans, self.warnings = source, found.spans, found.warnings
        groups = b"".join(batches(source, found.spans[_GROUPS], _GROUPS))
        self.start = f'<?xml version="1.0" encoding="{found.encoding}"?><mzML>'.encode() + groups
        declared = found.attributes.get("spectrumList", {}).get("count", "")
        if declared.isdecimal() and int(declared[:12]) > (held := len(self.spans["spectrum"])):
            self.warnings.append(
                f"The file declares {int(declared[:12]):,} spectra but holds {held:,}."
            )

    def records(self, tag: str, spans: Sequence[Span]) -> Iterator[Record]:
        for batch in batches(self.source, spans, tag):
            with BytesIO(self.start + batch + b"</mzML>") as document, blamed_on_file("mzML"):
                parser = _Parser(document, use_index=False, huge_tree=True, cv=_NoVocabulary())
                records = list(parser.iterfind(tag))
            yield from records

    def scans(self) -> tuple[list[Scan], str]:
        """Every spectrum, with its time in the unit that most of them use."""
        scans, units = [], []
        for number, record in enumerate(self.records("spectrum", self.spans["spectrum"]), 1):
            found, arrays = terms.by_accession(record), terms.arrays_of(record)
            x, y = (
                terms.pick(arrays, terms.MZ, terms.WAVELENGTH),
                terms.pick(arrays, terms.INTENSITY),
            )
            time, unit = terms.scan_time(found)
            is_light = terms.WAVELENGTH in x.terms if x else terms.LIGHT_SPECTRUM in found
            level = 0 if is_light else terms.ms_level(found)
            label = str(record.get("id", "")).removeprefix("controllerType=0 controllerNumber=1 ")
            intensities = y.decode(self.source.limits) if y else np.empty(0)
            scan = summed(number, label, time, level, terms.polarity(found), intensities)
            scans.append(scan if x else replace(scan, size=0))
            units.append(unit)
        common = next(iter(Counter(filter(None, units)).most_common(1)), ("",))[0]
        for i, unit in enumerate(units):
            if unit and unit != common and not math.isnan(scans[i].time):
                scans[i] = replace(scans[i], time=scans[i].time * SECONDS[unit] / SECONDS[common])
        return scans, common

    def peaks(self, scans: Sequence[Scan]) -> Iterator[Peaks]:
        spans = [self.spans["spectrum"][scan.number - 1] for scan in scans]
        for record in self.records("spectrum", spans):
            arrays = terms.arrays_of(record)
            x, y = (
                terms.pick(arrays, terms.MZ, terms.WAVELENGTH),
                terms.pick(arrays, terms.INTENSITY),
            )
            yield (self._decode(x), self._decode(y)) if x and y else (np.empty(0), np.empty(0))

    def _decode(self, array: Array) -> Floats:
        return array.decode(self.source.limits)

    def chromatograms(self) -> tuple[list[Entry], list[Entry]]:
        """The total-ion chromatograms, and the others."""
        totals: list[Entry] = []
        others: list[Entry] = []
        spans = self.spans["chromatogram"]
        for span, record in zip(spans, self.records("chromatogram", spans), strict=False):
            if signal := self._chromatogram(record):
                is_total = terms.TIC in terms.by_accession(record) or signal.name.upper() == "TIC"
                entry = Entry(signal.name, len(signal.y), partial(self._load_chromatogram, span))
                (totals if is_total else others).append(entry)
        return totals, others

    def _load_chromatogram(self, span: Span) -> Signal:
        for record in self.records("chromatogram", [span]):
            if signal := self._chromatogram(record):
                return signal
        raise ReadError("The file has changed since it was opened. Open it again.")

    def _chromatogram(self, record: Record) -> Signal | None:
        arrays = terms.arrays_of(record)
        x = terms.pick(arrays, terms.TIME)
        y = terms.pick(arrays, terms.INTENSITY) or next((a for a in arrays if a is not x), None)
        if not x or not y:
            return None
        name = shortened(record.get("id", ""), 120) or "chromatogram"
        return stored_trace(name, self._decode(x), self._decode(y), x.unit, y.unit)
