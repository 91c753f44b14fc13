"""Reads the files that instruments and people save. `docs/formats.md` lists them."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import LimitError, ReadError, ReadWarning
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import ReadOptions
from jplse_core.readers.other_formats import CONVERT

__all__ = [
    "Account",
    "LimitError",
    "Limits",
    "ReadError",
    "ReadOptions",
    "ReadWarning",
    "Signals",
    "read",
]


def read(
    path: str | os.PathLike[str],
    options: ReadOptions | Mapping[str, Any] | None = None,
    *,
    name: str | None = None,
    limits: Limits | None = None,
    warn: bool = True,
) -> Signals:
    """Lists the signals in a file, the best default first. Each is loaded when it is asked for.

    Args:
        path: A table, workbook, npy, mzML, mzXML, MGF, ANDI, JCAMP-DX or MSP file, perhaps
            gzipped. The format is told from the content.
        options: Overrules guesses about a table, such as `{"decimal": "comma"}`.
        name: What the user calls the file, if it is stored under another name.
        limits: Caps on the file's size.
        warn: Whether to issue `signals.account.warnings` as Python warnings too.

    Raises:
        ValueError: If the file cannot be read. The message names the cause.
    """
    from jplse_core.readers.formats import reader_for  # slow, and an example needs no reader

    if not isinstance(options, ReadOptions):
        options = ReadOptions.from_dict(options or {})
    source = InputFile(Path(path), limits or Limits())
    if source.path.is_dir():
        raise ReadError(f"This is a folder. If it is an instrument's .d or .raw: {CONVERT}")
    # A damaged file may hold any bit pattern; what is not finite ends up as missing.
    with np.errstate(all="ignore"):
        signals = reader_for(source, name or source.path.name)(source, options)
    for message in signals.account.warnings if warn else ():
        warnings.warn(message, ReadWarning, stacklevel=2)
    return signals
