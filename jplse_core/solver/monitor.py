"""How a running computation is stopped and watched."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

SLICE = 400_000
"""The work, a few milliseconds of it, after which a kernel returns to Python."""

_POLL_SECONDS = 0.05
_Result = TypeVar("_Result")


class Cancelled(Exception):
    """The computation was asked to stop."""


def check_wanted(cancel: threading.Event | None) -> None:
    """Raise Cancelled if the work is no longer wanted."""
    if cancel and cancel.is_set():
        raise Cancelled


@dataclass
class Monitor:
    """One task's line to its caller. The task writes the progress, and the caller reads it."""

    stop: threading.Event
    share_done: float = 0.0

    def report(self, share_done: float) -> None:
        """Note the progress, and raise Cancelled if the work is no longer wanted."""
        self.share_done = float(share_done)
        check_wanted(self.stop)


@contextmanager
def workers(threads: int, stop: threading.Event) -> Iterator[Executor]:
    """A pool whose tasks are stopped on leaving, by Ctrl-C too. With 0 threads they run inline."""
    pool = ThreadPoolExecutor(threads, "jplse") if threads else _Inline()
    try:
        yield pool
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def spells_until_done(task: Future[_Result], meanwhile: Callable[[], None]) -> Iterator[None]:
    """Yield before each short wait. An endless one would be deaf to Ctrl-C on Windows."""
    meanwhile()
    while not task.done():
        yield
        wait([task], _POLL_SECONDS)
        meanwhile()


def result_of(task: Future[_Result], meanwhile: Callable[[], None]) -> _Result:
    """Wait for the task, calling `meanwhile` now and then."""
    deque(spells_until_done(task, meanwhile), maxlen=0)
    return task.result()


class _Inline(Executor):
    def submit(self, fn: Callable[..., _Result], /, *args: Any, **kwargs: Any) -> Future[_Result]:
        future: Future[_Result] = Future()
        future.set_result(fn(*args, **kwargs))
        return future
