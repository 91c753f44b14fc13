"""Reads the files that instruments and people save."""

import os
import re
from pathlib import Path

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry, Signals
from jplse_core.readers.errors import LimitError, ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.signal import Signal

__all__ = [
    "Account",
    "LimitError",
    "Limits",
    "ReadError",
    "ReadOptions",
    "Signals",
    "read",
]


def read(path, options=None, *, name=None, limits=None) -> Signals:
    rows, numbers, header, last = [], [], [], []
    for number, line in enumerate(
        Path(path).read_text("utf-8-sig", "replace").splitlines(), 1
    ):
        cells = re.split(r"[,;\t]", line.rstrip(","))
        try:
            rows.append([float(cell) for cell in cells])
            numbers.append(number)
            header = header or last
        except ValueError:
            last = cells if line[:1] not in ("", ",") else last
    if not rows or len({len(row) for row in rows}) > 1:
        raise ReadError("No table of numbers was found in the file.")
    table = np.array(rows).T
    x = table[0] if len(table) > 1 else np.arange(1.0, len(rows) + 1)
    header = (
        header
        if len(header) == len(table)
        else [f"column {i + 1}" for i in range(len(table))]
    )
    found = [
        Signal(header[i], x, table[i].copy(), rows=np.array(numbers))
        for i in range(len(table) > 1, len(table))
    ]
    return Signals(
        [Entry(s.name, len(s.y), lambda s=s: s, 0) for s in found],
        Account("text table"),
    )
