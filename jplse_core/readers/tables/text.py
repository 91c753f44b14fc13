"""Reads tables from text."""

from dataclasses import replace

from jplse_core.readers.account import Account
from jplse_core.readers.collection import Signals
from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.options import SEPARATORS, ReadOptions
from jplse_core.readers.source import Source
from jplse_core.readers.tables.decoding import decode, split_lines
from jplse_core.readers.tables.finder import find_tables
from jplse_core.readers.tables.grid import TextGrid
from jplse_core.readers.tables.offers import NO_TABLE, offer
from jplse_core.readers.tables.separators import guess_separator
from jplse_core.readers.tables.table import Table

_DESCRIPTIONS = {"spaces": "split at spaces", "none": "one column"}
_LINES_PER_SAMPLE = 3  # leaves room for blank lines and further tables


def read_text(source: Source, options: ReadOptions) -> Signals:
    text, encoding, warnings = decode(_content(source), options.encoding)
    lines = split_lines(text)
    del text
    account = Account("text table", (encoding,), tuple(warnings), ReadOptions(encoding=encoding))
    return offer(tables_in_lines(lines, account, options, source.limits), options)


def _content(source: Source) -> bytes:
    """The bytes, refused as soon as they must hold too many rows or cells."""
    limits, chunks, breaks = source.limits, [], 0
    for chunk in source.chunks():
        chunks.append(chunk)
        breaks += chunk.count(b"\n") or chunk.count(b"\r")
        limits.check_samples((breaks - 10_000) // _LINES_PER_SAMPLE)
        limits.check_cells((len(chunks) - 1) * len(chunk) // 12)
    return b"".join(chunks)


def tables_in_lines(
    lines: list[str], account: Account, options: ReadOptions, limits: Limits
) -> list[Table]:
    body = lines[options.skip_rows :] if options.skip_rows else lines
    if not body:
        raise ReadError(
            f"The file has only {len(lines):,} rows. Skip fewer." if lines else NO_TABLE
        )
    name, warnings = (options.separator, []) if options.separator else guess_separator(body)
    account = replace(
        account,
        facts=(*account.facts, _DESCRIPTIONS.get(name, f"{name}-separated")),
        warnings=(*account.warnings, *warnings),
        used=replace(account.used, separator=name),
    )
    return find_tables(TextGrid(lines, SEPARATORS[name], limits), account, options, limits)
