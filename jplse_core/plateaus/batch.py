"""Many files through one method, on any `concurrent.futures.Executor`."""

import shutil
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

import numpy as np

from jplse_core.errors import UserError, explained
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Analysis, Method, analyse
from jplse_core.plateaus.peaks.centroids import CENTROIDED, is_centroided
from jplse_core.plateaus.report import Failure, Report
from jplse_core.preparation.channels import choose_channel
from jplse_core.readers import read
from jplse_core.readers.acquisition import acquisition_stamp
from jplse_core.solver.monitor import result_of, workers

LOCAL_THREADS = 2  # one file is read while another is fitted, which itself uses every core
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Task:
    """One file. A saved analysis brings its own method; `changes` then apply on top of that."""

    path: str  # no Path, as a Linux worker cannot unpickle one from Windows
    name: str
    method: Method
    changes: dict[str, Any]  # fields of Method, or of its settings or reading options
    saved_as: saved.Saved | None = None  # the analysis that `method` comes from
    stamp: str | None = None  # when it was measured, if a saved batch says so


@dataclass(frozen=True)
class Success:
    report: Report
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Pool:
    """Where tasks run. Remote workers are sent each file, so they need no shared disk."""

    executor: Executor
    width: int
    stop: Event | None  # ends the tasks of local threads; None for remote workers
    is_connected: Callable[[], bool] = lambda: True

    def check(self) -> None:
        """Dask's futures wait for ever once their scheduler has gone."""
        if not self.is_connected():
            raise CancelledError


@contextmanager
def open_pool(scheduler: str | None = None) -> Iterator[Pool]:
    """Threads on this machine, or the Dask cluster at the address `scheduler`."""
    if scheduler is None:
        with workers(LOCAL_THREADS, stop := Event()) as threads:
            yield Pool(threads, LOCAL_THREADS, stop)
        return
    with _dask_client(scheduler) as client:
        width = max(sum(client.nthreads().values()), LOCAL_THREADS)
        yield Pool(client.get_executor(pure=False), width, None, lambda: client.status == "running")


def run(tasks: Iterable[Task], pool: Pool) -> Iterator[Success | Failure]:
    """The outcome of each task, in order. Only a few files are under way at a time."""
    pending: deque[tuple[Task, Future[Success | Failure]]] = deque()
    for task in tasks:
        pending.append((task, _submit(task, pool)))
        if len(pending) >= 2 * pool.width:
            yield _outcome(*pending.popleft(), pool)
    while pending:
        yield _outcome(*pending.popleft(), pool)


def perform(task: Task, content: bytes | None, stop: Event | None) -> Success | Failure:
    """Analyse one file, which is `content` if that is given."""
    try:
        with TemporaryDirectory() as folder:
            if content is not None:
                sent = Path(folder, f"sent{PureWindowsPath(task.path).suffix}")
                sent.write_bytes(content)
                task = replace(task, path=str(sent))
            if saved.is_analysis(Path(task.path)):
                return _reopened(task, Path(folder, saved.DATA), stop)
            return _success(task, *_analysed(task, stop))
    except Exception as error:  # logged here, where a worker has the traceback
        return Failure(task.name, _explained(error))


def changed(method: Method, changes: dict[str, Any]) -> Method:
    """`method` with each of `changes` made in the part that has such a field. The rest stays."""

    def updated(part: Any) -> Any:
        return replace(part, **{key: value for key, value in changes.items() if hasattr(part, key)})

    own: Method = updated(method)
    return replace(own, reading=updated(method.reading), settings=updated(method.settings))


def _analysed(task: Task, stop: Event | None) -> tuple[Analysis, list[str]]:
    method = changed(task.method, task.changes)
    signals = read(task.path, method.reading, name=PureWindowsPath(task.name).name, warn=False)
    choice = None if method.signal else choose_channel(signals)
    if choice and method.is_automatic:
        method = replace(method, signal=choice.name)
    analysis = analyse(signals, task.name, method, stop)
    signal = analysis.trace.signal
    warnings = [*signals.account_of(signal.name).warnings, *signal.notes]
    if choice and choice.reason and not method.joint:
        is_taken = choice.name == signal.name
        advice = f'To fit the channel that jplse would choose, add --signal "{choice.name}".'
        warnings.append(f"Fitted {choice.name}. {choice.reason}" if is_taken else advice)
    if (was := task.saved_as) and signal.name == was.method.signal and not was.matches(signal):
        warnings.append(saved.CHANGED)
    return analysis, warnings


def _reopened(task: Task, unpacked: Path, stop: Event | None) -> Success:
    manifest = saved.load(Path(task.path))
    manifest.check_kind(as_peaks=task.method.as_peaks)
    with saved.data_of(Path(task.path)) as data, unpacked.open("wb") as target:
        shutil.copyfileobj(data, target)
    own = Task(str(unpacked), manifest.file, manifest.method, task.changes, manifest)
    return _success(own, *_analysed(own, stop))


def _success(task: Task, analysis: Analysis, warnings: list[str]) -> Success:
    stamp = acquisition_stamp(Path(task.path)) if task.stamp is None else task.stamp
    if missing := analysis.trace.missing:
        warnings.append(f"Missing points left out of the fit: {missing:,}.")
    warnings += analysis.trace.notes
    if aside := analysis.trace.set_aside.size:
        warnings.append(f"Spikes and dropouts set aside: {aside:,}. --no-set-aside restores them.")
    if analysis.trace.as_peaks:
        return Success(Report.of(analysis, stamp), (*warnings, *_about_peaks(analysis)))
    if analysis.trace.signal.is_spectrum:
        warnings.append("This is a spectrum. To list its peaks, use jplse peaks.")
    windows = analysis.windows
    if reason := analysis.proposal.no_blanks:
        warnings.append(f"No blanks, as {reason}.")
    warnings += _in_doubt("Plateaus", windows.doubts)
    is_used = np.isin(windows.roles, ("blank", "sample"))
    if emptied := np.count_nonzero(is_used & (windows.stops <= windows.starts)):
        warnings.append(f"Plateaus of which the trims leave nothing: {emptied:,}.")
    if analysis.suggestion and analysis.suggestion.warning:
        warnings.append(analysis.suggestion.warning)
    return Success(Report.of(analysis, stamp), tuple(warnings))


def _about_peaks(analysis: Analysis) -> list[str]:
    listed = [CENTROIDED] if is_centroided(analysis.trace.signal) else []
    return listed + _in_doubt("Peaks", [*analysis.peaks["doubt"], *analysis.windows.doubts])


def _in_doubt(things: str, doubts: Iterable[str]) -> list[str]:
    counts = Counter(filter(None, doubts))
    return [f'{things} in doubt, as "{doubt}": {count:,}.' for doubt, count in counts.items()]


def _submit(task: Task, pool: Pool) -> Future[Success | Failure]:
    try:
        pool.check()
        content = None if pool.stop else Path(task.path).read_bytes()
        return pool.executor.submit(perform, task, content, pool.stop)
    except Exception as error:  # an unreadable file, or a cluster that has gone away
        failed: Future[Success | Failure] = Future()
        failed.set_exception(error)
        return failed


def _outcome(task: Task, future: Future[Success | Failure], pool: Pool) -> Success | Failure:
    try:
        return future.result() if future.done() else result_of(future, pool.check)
    except CancelledError:
        return Failure(task.name, "The connection to the cluster was lost.")
    except Exception as error:  # whatever one file does, the others go on
        return Failure(task.name, _explained(error))


def _explained(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}."
    if isinstance(error, MemoryError):
        return "There is too little memory free for this file. Close other programs, and try again."
    return explained(error)


def _dask_client(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise UserError('A scheduler needs Dask: pip install "jplse[dask]".') from error
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"No Dask scheduler answers at {address}. Check the address.") from error
