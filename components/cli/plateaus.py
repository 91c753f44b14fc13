"""`jplse plateaus FILE...`: fits files and writes one table of their plateaus."""

import argparse
import glob
import sys
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from jplse_core.errors import UserError
from jplse_core.plateaus import batch, saved
from jplse_core.plateaus.analysis import Method
from jplse_core.plateaus.exports import WRITERS, Failure, Report
from jplse_core.plateaus.settings import UNITS, FitChoice, TableSettings
from jplse_core.preparation.trace import WEIGHTINGS
from jplse_core.preparation.transforms import TRANSFORMS
from jplse_core.readers.wording import counted

from .signals import add_reading_options, reading_options


def main(argv: Sequence[str], *, as_peaks: bool = False) -> int:
    """Returns 0 if every file gave a table and 1 if any did not; a wrong command exits with 2."""
    parser = _parser(as_peaks=as_peaks)
    arguments = parser.parse_intermixed_args(argv)
    try:
        form = _format(arguments)
        tasks = _tasks(arguments)
    except (UserError, OSError) as error:
        parser.error(str(error))
    try:
        reports, failures = _run(tasks, arguments.scheduler)
        if reports:
            _write(WRITERS[form](reports, failures), arguments.output)
    except (UserError, OSError) as error:
        _tell(f"jplse: {error}")
        return 1
    if failures and len(tasks) > 1:
        _tell(f"jplse: {len(failures):,} of {len(tasks):,} files failed.")
    return 1 if failures else 0


def _parser(*, as_peaks: bool) -> argparse.ArgumentParser:
    rows = "peaks" if as_peaks else "plateaus and channels"
    parser = argparse.ArgumentParser(
        prog="jplse peaks" if as_peaks else "jplse plateaus",
        description=f"Fit steps to each file, and write one table of all {rows}.",
    )
    parser.set_defaults(as_peaks=as_peaks)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a data file, or a saved analysis to redo whole")
    add(
        "--signal",
        metavar="NAME",
        help='the channel to fit, or "total" (default: chosen; with a given fit, the first)',
    )
    add("--settings", metavar="SAVED", type=Path, help="take the settings of a saved analysis")
    add("--format", choices=WRITERS, help="default: by the name of OUT, or else csv")
    add("-o", "--output", metavar="OUT", type=Path, help="default: standard output")
    add("--scheduler", metavar="ADDRESS", help="spread the files over this Dask cluster")

    fit = parser.add_argument_group("the fit (default: the suggested one)")
    add = fit.add_mutually_exclusive_group().add_argument
    add("--gamma", type=float, metavar="G", help="minimise G * jumps + RSS / n")
    add("--penalty", type=float, metavar="L", help="minimise L * jumps + RSS")
    add("--segments", type=int, metavar="K", help="the fit with K segments")
    add_model_options(fit, set_aside_by_default="for the suggested fit")
    if not as_peaks:
        _add_table_options(parser)
    add_reading_options(parser)
    return parser


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the table").add_argument
    add("--join", action=argparse.BooleanOptionalAction, help="a sample's segments (default: yes)")
    add(
        "--blanks",
        action=argparse.BooleanOptionalAction,
        help="subtract the lowest level (default: by rule)",
    )
    add(
        "--trim-start", type=float, metavar="N", help="cut from each start (default: until settled)"
    )
    add("--trim-end", type=float, metavar="N", help="cut from each end (default: until settled)")
    add("--min-length", type=float, metavar="N", help="shorter segments are transitions")
    add("--unit", choices=UNITS, help="of those three lengths (default: samples)")
    add("--mask-spikes", action=argparse.BooleanOptionalAction, help="leave out spikes")
    add("--spike-sds", type=float, metavar="K", help="how far out a spike lies (default: 5)")
    add("--ratio-to", metavar="NAME", help="divide net means by this channel's")
    add("--bootstrap", dest="replicates", type=int, metavar="N", help="replicates, for the jumps")
    add("--seed", type=int, help="of the bootstrap (default: 0)")


def add_model_options(fit: argparse._ArgumentGroup, *, set_aside_by_default: str) -> None:
    """Adds the flags that say what is fitted."""
    fit.add_argument("--transform", choices=TRANSFORMS, help="for the fit alone (default: auto)")
    fit.add_argument("--weighting", choices=WEIGHTINGS, help="of the samples (default: equal)")
    fit.add_argument(
        "--joint",
        type=lambda text: tuple(name.strip() for name in text.split(",")),
        metavar="A,B,C|all",
        help="fit these channels together, with common jumps",
    )
    fit.add_argument(
        "--shortest-segment", dest="min_size", type=int, metavar="N", help="in points (default: 1)"
    )
    fit.add_argument(
        "--set-aside",
        dest="spikes",
        action=argparse.BooleanOptionalAction,
        help=f"spikes and dropouts, before the fit (default: {set_aside_by_default})",
    )


def _format(arguments: argparse.Namespace) -> str:
    """Also refuses, before any work is done, an output that cannot be written."""
    output: Path | None = arguments.output
    suffix = output.suffix.lower().removeprefix(".") if output else ""
    form: str = arguments.format or (suffix if suffix in WRITERS else "csv")
    if suffix == "xls" and not arguments.format:
        raise UserError(f"Workbooks are written as xlsx: use -o {output}x.")
    if form == "xlsx" and not output and sys.stdout.isatty():
        raise UserError("A workbook needs a file: add -o OUT.xlsx.")
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise UserError(f"Cannot write {output}: name a file in a folder that exists.")
    if output and output.is_file():
        try:
            output.open("ab").close()
        except PermissionError as error:
            raise UserError(
                f"Cannot write {output}. If it is open in Excel, close it; or name another file."
            ) from error
    return form


def _tasks(arguments: argparse.Namespace) -> list[batch.Task]:
    method = saved.load(arguments.settings).for_other_files() if arguments.settings else Method()
    method, changes = replace(method, as_peaks=arguments.as_peaks), _changes(arguments)
    batch.changed(method, changes)  # a bad number is the command's fault, not each file's
    names = [name for pattern in arguments.files for name in _expanded(pattern)]
    if arguments.output and arguments.output.resolve() in {Path(name).resolve() for name in names}:
        raise UserError(f"{arguments.output} is one of the files to read. Write to another.")
    return [batch.Task(name, name, method, changes) for name in names]


def _changes(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given."""
    names = [
        "signal",
        "transform",
        "weighting",
        "spikes",
        "joint",
        "min_size",
        *(field.name for field in fields(TableSettings)),
    ]
    changes = {name: getattr(arguments, name, None) for name in names}
    if (choice := FitChoice(arguments.gamma, arguments.penalty, arguments.segments)) != FitChoice():
        changes["choice"] = choice
    changes |= reading_options(arguments).to_dict()
    return {name: value for name, value in changes.items() if value is not None}


def _expanded(pattern: str) -> list[str]:
    """Windows shells leave wildcards to the program."""
    is_pattern = any(wildcard in pattern for wildcard in "*?") and not Path(pattern).exists()
    literal = pattern.replace("[", "[[]")  # brackets are more often part of a name than a wildcard
    found = is_pattern and (glob.glob(literal) or glob.glob(pattern))  # noqa: PTH207
    return sorted(found) if found else [pattern]


def _run(tasks: list[batch.Task], scheduler: str | None) -> tuple[list[Report], list[Failure]]:
    reports, failures = [], []
    with batch.open_pool(scheduler) as pool:
        for number, outcome in enumerate(batch.run(tasks, pool), start=1):
            heading = f"[{number}/{len(tasks)}] {tasks[number - 1].name}"
            if isinstance(outcome, Failure):
                failures.append(outcome)
                _tell(f"{heading}: failed: {outcome.error}")
                continue
            reports.append(outcome.report)
            record, found = outcome.report.record, len(outcome.report.segments["start"])
            rule = record["rule"] or "as given"
            together = len(record["joint"])
            fitted = counted(together, "channel") if together else record["signal"]
            how = f"{fitted} (transform: {record['transform']}; fit: {rule})"
            peaks = outcome.report.peaks
            count = counted(len(peaks["peak"]), "peak") if peaks else counted(found, "segment")
            _tell(f"{heading}: {count} in {how}")
            for warning in outcome.warnings:
                _tell(f"  note: {warning}")
    return reports, failures


def _write(content: bytes, output: Path | None) -> None:
    if output:
        output.write_bytes(content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()


def _tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
