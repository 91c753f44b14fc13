"""`jplse html FILE -o PAGE.html`: writes a page with the file's signal and its slider."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from jplse_core.errors import UserError
from jplse_core.readers import ReadError, read
from jplse_core.segmentation import Choices

from ..explore.notebook import page_of
from .plateaus import add_model_options
from .signals import add_reading_options, reading_options


def main(argv: Sequence[str]) -> int:
    arguments = _parser().parse_args(argv)
    file: Path = arguments.file
    output: Path = arguments.output or Path(f"{file.stem}.html")
    if output.resolve() == file.resolve():
        raise UserError(f"{output} is the file to read. Name another with -o.")
    if output.is_dir() or not output.parent.is_dir():
        raise UserError(f"Cannot write {output}: name a file in a folder that exists.")
    if file.suffix == ".jplse":
        raise UserError(f"{file} is a saved analysis. Open it in jplse, and use Save as web page.")
    try:
        signals = read(file, reading_options(arguments), warn=False)
    except ReadError as error:
        raise UserError(f"{file}: {error}") from error
    for warning in signals.account.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    given = {name: getattr(arguments, name) for name in Choices.__annotations__}
    choices = cast(Choices, {name: value for name, value in given.items() if value is not None})
    page_of(signals, file.name, arguments.gamma, choices).save(output)
    print(f"Wrote {output}. It holds the data, and opens with no server.", file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="jplse html",
        description="Write one web page with a signal, all its fits and the slider.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", type=Path)
    add("-o", "--output", metavar="PAGE", type=Path, help="default: FILE's name with .html, here")
    add("--signal", metavar="NAME", help='the channel to fit, or "total" (default: chosen)')
    fit = parser.add_argument_group("the fit")
    fit.add_argument("--gamma", type=float, metavar="G", help="to open on (default: suggested)")
    add_model_options(fit, set_aside_by_default="yes")
    add_reading_options(parser)
    return parser
