"""From the names that a command is given to the tasks of a batch."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jplse_core.errors import UserError
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Method
from jplse_core.plateaus.batch import Pool, Task, changed, run
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.gathering import Gathered, gather, stem_of
from jplse_core.plateaus.log_offset import place_log
from jplse_core.plateaus.report import Failure, Report
from jplse_core.plateaus.saved_batch import SavedBatch, load_batch, unpacked
from jplse_core.plateaus.settings import TableSettings
from jplse_core.readers.folders import NamedFile
from jplse_core.readers.laser_log import Firing


@dataclass(frozen=True)
class Work:
    tasks: list[Task]
    gathered: Gathered
    plan: Plan


def settings_in(path: Path) -> tuple[Method, Plan]:
    """What a saved analysis or batch holds for other files."""
    whole = load_batch(path)
    first = whole.first if whole else saved.load(path)
    plan = whole.plan if whole else first.plan
    by_pattern = tuple(label for label in plan.labels if label.at is None)
    return first.for_other_files(), replace(plan, labels=by_pattern)


def work_on(names: Sequence[str], method: Method, changes: dict[str, Any], scratch: Path) -> Work:
    """A saved analysis brings its own method, and its calibration too if it is given alone."""
    plan, path = Plan(), Path(names[0])
    if len(names) == 1 and saved.is_analysis(path):
        whole = None
        with suppress(UserError, OSError):  # its task says what is wrong with it
            whole = load_batch(path)
            plan = whole.plan if whole else saved.load(path).plan
        if whole:
            whole.first.check_kind(as_peaks=method.as_peaks)
            return Work(
                _saved_tasks(path, whole, changes, scratch), Gathered(has_folder=True), plan
            )
    gathered = gather((NamedFile(name, Path(name)) for name in names), scratch)
    if not (gathered.data or gathered.failures):
        raise UserError("None of these files holds measurements. Add the data files.")
    is_batch = gathered.has_folder or len(gathered.data) > 1
    tasks = [
        Task(
            str(file.path),
            file.name,
            changed(method, {"named_after": stem_of(file.name)}) if is_batch else method,
            changes,
        )
        for file in gathered.data
    ]
    return Work(tasks, gathered, plan)


def apply_log(
    firings: Sequence[Firing], tasks: list[Task], reports: list[Report], pool: Pool
) -> str:
    """Makes the reports that a laser log covers again, in place, with its firings as edits."""
    placed, note, _ = place_log(reports, firings)
    again = {}
    for number, edits in placed.items():
        before = TableSettings.from_dict(reports[number].record["settings"]).edits
        changes = tasks[number].changes | {"edits": (*before, *edits)}
        again[number] = replace(tasks[number], changes=changes)
    for number, outcome in zip(again, run(again.values(), pool), strict=True):
        if isinstance(outcome, Failure):
            raise UserError(outcome.error)
        reports[number] = outcome.report
    doubted = sum(bool(doubt) for i in again for doubt in reports[i].doubts)
    return f"{note} Plateaus in doubt: {doubted:,}."


def _saved_tasks(
    path: Path, whole: SavedBatch, changes: dict[str, Any], scratch: Path
) -> list[Task]:
    tasks = []
    for file, entry in zip(unpacked(path, whole, scratch), whole.files, strict=True):
        general = changed(whole.first.for_other_files(), {"named_after": stem_of(file.name)})
        method = entry.analysis.method if entry.analysis else general
        stamp = entry.stamp if entry.analysis else None
        tasks.append(Task(str(file.path), file.name, method, changes, entry.analysis, stamp))
    return tasks
