"""`jplse plateaus FILE...`: fits files and writes one table of their plateaus."""

import argparse
import glob
import re
import shutil
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import fields, replace
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from jplse_core.errors import UserError
from jplse_core.plateaus import batch
from jplse_core.plateaus.analysis import Method
from jplse_core.plateaus.calibration.notes import notes_on
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.exports import WRITERS
from jplse_core.plateaus.report import Failure
from jplse_core.plateaus.settings import UNITS, FitChoice, TableSettings
from jplse_core.plateaus.work import Work, apply_log, settings_in, work_on
from jplse_core.preparation.trace import WEIGHTINGS
from jplse_core.preparation.transforms import TRANSFORMS
from jplse_core.readers.wording import counted

from .calibration import add_calibration_options, planned
from .signals import add_reading_options, reading_options


def main(argv: Sequence[str], *, as_peaks: bool = False) -> int:
    """Returns 0 if every file gave a table and 1 if any did not; a wrong command exits with 2."""
    parser = _parser(as_peaks=as_peaks)
    arguments = parser.parse_intermixed_args(argv)
    with TemporaryDirectory() as scratch:
        try:
            form, work = _format(arguments), _work(arguments, Path(scratch))
        except (UserError, OSError) as error:
            parser.exit(2, f"{parser.prog}: error: {error}\n")  # the usage would bury it
        try:
            delivery = _run(work, arguments.scheduler)
            if delivery.reports:
                delivery = _finished(delivery, work)
                _write(delivery, form, arguments.output)
        except (UserError, OSError) as error:
            _tell(f"jplse: {error}")
            return 1
    failed, done = len(delivery.failures), len(delivery.reports)
    if failed and failed + done > 1:
        _tell(f"jplse: {failed:,} of {failed + done:,} files failed.")
    return 1 if failed else 0


def _parser(*, as_peaks: bool) -> argparse.ArgumentParser:
    rows = "peaks" if as_peaks else "plateaus and channels"
    parser = argparse.ArgumentParser(
        prog="jplse peaks" if as_peaks else "jplse plateaus",
        description=f"Fit steps to each file, and write one table of all {rows}.",
    )
    parser.set_defaults(as_peaks=as_peaks)
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        metavar="FILE",
        help="a data file, a folder or zip of them, a laser log, or a saved analysis to redo whole",
    )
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
    add_calibration_options(parser)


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


def _work(arguments: argparse.Namespace, scratch: Path) -> Work:
    names = [name for pattern in arguments.files for name in _expanded(pattern)]
    if arguments.output and arguments.output.resolve() in {Path(name).resolve() for name in names}:
        raise UserError(f"{arguments.output} is one of the files to read. Write to another.")
    method, plan = settings_in(arguments.settings) if arguments.settings else (Method(), Plan())
    method, changes = replace(method, as_peaks=arguments.as_peaks), _changes(arguments)
    batch.changed(method, changes)  # a bad number is the command's fault, not each file's
    work = work_on(names, method, changes, scratch)
    _spare_data(work, arguments.output)
    _tell_of(work.gathered.failures)  # first, as one of them may be why a plan is refused
    start = plan if plan.has_standards else work.plan
    plan, notes = planned(start, arguments, work.gathered.known)
    for note in (*work.gathered.notes, *notes):
        _tell(f"note: {note}")
    return replace(work, plan=plan)


def _spare_data(work: Work, output: Path | None) -> None:
    """An earlier export in the folder is no task, so what is found here is someone's data."""
    if output and output.resolve() in {Path(task.path).resolve() for task in work.tasks}:
        raise UserError(f"{output} is one of the files to read. Write to another.")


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


def _run(work: Work, scheduler: str | None) -> Delivery:
    tasks, done, reports, failures = work.tasks, [], [], list(work.gathered.failures)
    with batch.open_pool(scheduler) as pool:
        for number, outcome in enumerate(batch.run(tasks, pool), start=1):
            heading = f"[{number}/{len(tasks)}] {tasks[number - 1].name}"
            if isinstance(outcome, Failure):
                failures.append(outcome)
                _tell(f"{heading}: failed: {outcome.error}")
                continue
            done.append(tasks[number - 1])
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
        for name, firings in work.gathered.logs.items() if reports else ():
            try:
                _tell(f"{name}: {apply_log(firings, done, reports, pool)}")
            except UserError as error:
                failures.append(Failure(name, str(error)))
                _tell(f"{name}: failed: {error}")
    return Delivery(reports, failures)


def _finished(delivery: Delivery, work: Work) -> Delivery:
    if work.gathered.has_folder:
        told, delivery = len(delivery.failures), delivery.in_run_order()
        _tell_of(delivery.failures[told:])
        _tell(delivery.order)
    delivery = delivery.calibrated(work.plan)
    if result := delivery.concentrations:
        _tell("\n  note: ".join([f"Calibrated. {result.method}", *notes_on(result)]))
    return delivery


def _write(delivery: Delivery, form: str, output: Path | None) -> None:
    """By way of a scratch file, so that a refusal leaves an earlier output as it was."""
    with TemporaryFile() as written:
        WRITERS[form](delivery, written)
        written.seek(0)
        with output.open("wb") if output else nullcontext(sys.stdout.buffer) as target:
            shutil.copyfileobj(written, target)
            target.flush()


def _tell_of(failures: Sequence[Failure]) -> None:
    for failure in failures:
        _tell(f"{failure.file}: failed: {failure.error}")


def _tell(text: str) -> None:
    """A terminal would obey the control characters in a file's name."""
    print(re.sub(r"[\0-\t\v-\x1f\x7f-\x9f]", "?", text), file=sys.stderr, flush=True)
