"""`jplse signals FILE`: lists what a file holds."""

import argparse
import os
import sys
from collections.abc import Sequence

from jplse_core import Signal
from jplse_core.readers import ReadError, ReadOptions, Signals, read
from jplse_core.readers.options import CHOICES
from jplse_core.readers.wording import counted

_LISTED = 50


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Adds the flags that overrule guesses about a table; `reading_options` collects them."""
    group = parser.add_argument_group("overruling guesses about a table")
    group.add_argument("--encoding", help="such as utf-16 or cp1251")
    for name, choices in CHOICES.items():
        group.add_argument(f"--{name.replace('_', '-')}", choices=choices)
    group.add_argument("--skip-rows", type=int, metavar="N", help="rows to ignore at the top")
    group.add_argument("--header-rows", type=int, metavar="N", help="rows that name the columns")
    group.add_argument("--x-column", type=int, metavar="N", help="from 1; 0 numbers the points")


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{name: getattr(arguments, name) for name in ReadOptions.__annotations__})


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="jplse signals", description="List the signals in a file, the default first."
    )
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--all", action="store_true", help=f"list more than the first {_LISTED}")
    add_reading_options(parser)
    arguments = parser.parse_args(argv)
    try:
        signals = read(arguments.file, reading_options(arguments), warn=False)
        described = signals[:_LISTED]
    except ReadError as error:
        _say(f"jplse: {arguments.file}: {error}", to_errors=True)
        return 1
    _say(_as_text(signals, described, everything=arguments.all))
    for warning in signals.account.warnings:
        _say(f"warning: {warning}", to_errors=True)
    return 0


def _say(text: str, *, to_errors: bool = False) -> None:
    """Prints on any console, whatever characters the file's names have."""
    stream = sys.stderr if to_errors else sys.stdout
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:  # as with `| head`; Python would fail again as it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _as_text(signals: Signals, described: list[Signal], *, everything: bool) -> str:
    rows = [("signal", "points", "missing", "x")]
    rows += [(s.name, f"{len(s.y):,}", f"{s.missing:,}", s.x_extent) for s in described]
    rest = range(len(described), len(signals))
    if everything:
        rows += [(signals.names[i], f"{signals.sizes[i]:,}", "", "") for i in rest]
    name, size, missing = (max(len(row[i]) for row in rows) for i in range(3))
    lines = [f"{a:{name}}  {b:>{size}}  {c:>{missing}}  {d}".rstrip() for a, b, c, d in rows]
    if rest and not everything:
        lines.append(f"... and {len(rest):,} more; --all lists them.")
    notes = list(dict.fromkeys(note for signal in described for note in signal.notes))
    heading = f"{counted(len(signals), 'signal')}. Read as {signals.account.summary}."
    return "\n".join([heading, *notes[:5], "", *lines])
