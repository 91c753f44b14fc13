"""Splits a JCAMP-DX file into its tables, each with the labels that describe it."""

import math
import re
from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from jplse_core.readers.spectra.packed_lines import Line

_LABEL = re.compile(r"\s*##([^=]*)=(.*)")
_TABLE_LABELS = ("XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE")
# What a list of the NTUPLES form calls the labels of x and y.
_LISTED = {
    "XLABEL": ("VARNAME", 0), "YLABEL": ("VARNAME", 1), "XUNITS": ("UNITS", 0),
    "YUNITS": ("UNITS", 1), "XFACTOR": ("FACTOR", 0), "YFACTOR": ("FACTOR", 1),
    "FIRSTX": ("FIRST", 0), "LASTX": ("LAST", 0), "NPOINTS": ("VARDIM", 0),
}  # fmt: skip


@dataclass
class DataTable:
    """A table: its label, the form of its lines, such as "(XY..XY)", and the labels around it."""

    label: str
    form: str
    labels: Mapping[str, str]
    lines: list[Line] = field(default_factory=list)

    @property
    def symbols(self) -> list[str]:
        """The variables in a line, x first: X and Y, or X, Y and W, or F2 and Y."""
        return list(dict.fromkeys(re.findall(r"[A-Z]\d*", self.form.partition(",")[0])))

    def text(self, label: str) -> str:
        """A label's value. A page of NTUPLES has most of them in lists, one item a variable."""
        if self.label == "DATATABLE" and label in _LISTED:
            name, axis = _LISTED[label]
            symbol = "".join(self.symbols[axis : axis + 1])
            if not (label == "NPOINTS" and label in self.labels):
                return self.listed(name, symbol, usual_place=axis) or self.labels.get(label, "")
        return self.labels.get(label, "")

    def listed(self, label: str, symbol: str, usual_place: int | None = None) -> str:
        symbols, items = (
            [item.strip() for item in self.labels.get(name, "").split(",")]
            for name in ("SYMBOL", label)
        )
        place = symbols.index(symbol) if symbol in symbols else usual_place
        return items[place] if place is not None and place < len(items) else ""

    def number(self, label: str) -> float:
        return leading_number(self.text(label))

    def factor(self, label: str) -> float:
        """1 if it is absent, zero or no number."""
        return value if abs(value := self.number(label)) > 0 else 1.0


def leading_number(text: str) -> float:
    """The finite number with which a value starts, or NaN. Some writers use a decimal comma."""
    match = re.match(r"\s*[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?: ?[EeDd][+-]?\d+)?", text)
    value = float(match[0].translate(str.maketrans(",Dd", ".ee", " "))) if match else math.nan
    return value if math.isfinite(value) else math.nan


def find_data_tables(lines: Iterable[str]) -> tuple[list[DataTable], bool]:
    """The tables, and whether the last of them is followed by a label, as in a whole file."""
    records: list[DataTable] = []
    block: dict[str, str] = {}
    label = ""
    for number, line in enumerate(lines, 1):
        text = line.partition("$$")[0]
        if not (match := _LABEL.match(text)):
            if label in _TABLE_LABELS and text.strip(" \t,;"):
                records[-1].lines.append((number, text))
            elif label in block and len(block[label]) < 1000:
                block[label] = f"{block[label]} {text}".strip()
            continue
        label, value = re.sub(r"[\s/_-]", "", match[1]).upper(), match[2].strip()
        if label == "TITLE":
            block = {}
        if label in _TABLE_LABELS:
            # A label may be given anew for each table, or only once, after it.
            records.append(DataTable(label, value.upper(), ChainMap(dict(block), block)))
        elif not label.startswith("$"):  # which marks a vendor's own
            block[label] = value
    return [record for record in records if record.lines], label not in _TABLE_LABELS
