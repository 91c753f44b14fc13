"""Puts the store, the uploads and the jobs together, and does their chores."""

import logging
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from jplse_core.readers import LimitError, Limits, Signals, read

from .jobs import Jobs
from .redis_connection import RedisConnection
from .redis_uploads import RedisUploads
from .settings import ServerSettings
from .store import Store
from .uploads import GONE, UNFINISHED_SECONDS, Uploads

LARGE_FILE = 4 * 2**20


@dataclass(frozen=True, kw_only=True)
class _WhileStored(Limits):
    """Readers count points as they go. The page deletes a file whose read the user cancels."""

    is_stored: Callable[[], bool]

    def check_points(self, count: int) -> None:
        if not self.is_stored():
            raise LimitError(GONE)  # the one error that no reader passes over
        super().check_points(count)


class Backend:
    """`forget` gets the token of each upload that has gone, and the key of each of its results."""

    def __init__(self, settings: ServerSettings, forget: Callable[[str], None]) -> None:
        def on_removed(token: str, keys: list[str]) -> None:
            for key in keys:
                self.jobs.forget(key)
                forget(key)
            forget(token)

        self._closed, self._limits = threading.Event(), settings.limits
        self._small_reads, self._large_reads = threading.Semaphore(4), threading.Semaphore(1)
        self.connection = RedisConnection(settings.redis_url) if settings.redis_url else None
        self.store = Store(settings, self.connection)
        self.jobs = Jobs(self.store, settings, self.connection)
        self.uploads: Uploads
        if self.connection:
            self.uploads = RedisUploads(settings, self.connection, on_removed)
            self._every(1, self.uploads.drop_stale_copies)
            self._every(0.5, self.connection.reconnect)
        else:
            self.uploads = Uploads(settings, on_removed)
        self._every(0.25, self.jobs.tend)
        self._every(UNFINISHED_SECONDS, self.uploads.tidy)

    def health(self) -> tuple[str, int]:
        if not self.jobs.ready.is_set():
            return "compiling", 503
        if self.jobs.failure:
            return f"The solver does not run. {self.jobs.failure}", 500
        # Still 200: a balancer that dropped every replica would stop the examples too.
        is_alone = self.connection and not self.connection.is_up
        return "ok, but Redis does not answer" if is_alone else "ok", 200

    def read_upload(self, token: str, options: Mapping[str, Any]) -> Signals:
        """Parsing takes several times a file's size in memory, so large files take turns."""
        path, name = self.uploads.path(token), self.uploads.name(token)
        limits = _WhileStored(**vars(self._limits), is_stored=lambda: self.uploads.is_stored(token))
        with self._large_reads if path.stat().st_size > LARGE_FILE else self._small_reads:
            signals = read(path, options, name=name, limits=limits, warn=False)
        self.uploads.name(token)  # nothing is kept of a file that was deleted meanwhile
        return signals

    def close(self) -> None:
        self._closed.set()
        self.jobs.close()

    def _every(self, seconds: float, chore: Callable[[], None]) -> None:
        def repeat() -> None:
            while not self._closed.is_set():
                try:
                    chore()
                except Exception:
                    logging.getLogger(__name__).exception("A chore failed, and will be tried again")
                self._closed.wait(seconds)

        threading.Thread(target=repeat, name="chore", daemon=True).start()
