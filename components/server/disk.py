"""Private folders that keep within a budget of bytes, least recently used out first."""

import atexit
import logging
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

# Making more room than is needed spares most writes a scan of the folder.
_TRIMMED_SHARE = 0.9
# Batches bring small files by the thousand, and a scan takes time for each, whatever its size.
MOST_ENTRIES = 20_000


def writable_or_temporary(folder: Path) -> Path:
    """`folder` if files can be written in it, or else a folder that lasts for this run."""
    try:
        make_private(folder)
        # Not `tempfile`, which on Windows tries name after name when it lacks permission.
        (probe := folder / f"probe-{os.getpid()}").touch()
        probe.unlink()
    except OSError as error:
        stand_in = tempfile.mkdtemp(prefix="jplse-")
        atexit.register(shutil.rmtree, stand_in, ignore_errors=True)
        logging.getLogger(__name__).warning(
            "Cannot write in %s (%s), so its contents last for this run only. "
            "Set JPLSE_CACHE_DIR to another folder.",
            folder,
            error.strerror,
        )
        return Path(stand_in)
    return folder


def make_private(folder: Path) -> None:
    """Create `folder` for this user alone. It fails on one that belongs to somebody else."""
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    folder.chmod(0o700)


def mark_used(entry: Path) -> None:
    # Access times are often switched off, and the file system's own clock is coarse.
    now = time.time_ns()
    with suppress(OSError):
        os.utime(entry, ns=(now, now))


class DiskBudget:
    """Watches a folder whose entries are files, or folders of files."""

    def __init__(self, folder: Path, budget: int, remove: Callable[[Path], object]) -> None:
        self._folder, self._budget, self._remove = folder, budget, remove
        self._lock = threading.Lock()
        self._unscanned = -1  # how many bytes may be added before the next scan

    def added(self, entry: Path) -> None:
        """Account for a new entry, and remove others if it passes the budget."""
        mark_used(entry)
        with self._lock, suppress(OSError):
            self._unscanned -= self._measure(entry)[1]
        self.check(keep=entry)

    def check(self, keep: Path | None = None) -> None:
        """Scan the folder, unless it is known to be within the budget."""
        with self._lock, suppress(OSError):
            if self._unscanned < 0:
                self._trim(keep)

    def _trim(self, keep: Path | None) -> None:
        entries = []
        with os.scandir(self._folder) as found:
            for one in found:
                with suppress(OSError):  # another thread or process may have removed it
                    entries.append((*self._measure(one), one.name))
        total = sum(size for _, size, _ in entries)
        target = self._budget if total <= self._budget else _TRIMMED_SHARE * self._budget
        for _, size, name in sorted(entries):
            if total > target and (entry := self._folder / name) != keep:
                with suppress(OSError):  # Windows keeps a file that is open
                    self._remove(entry)
                    total -= size
        # Other processes may write here too, so never go long without looking.
        self._unscanned = min(self._budget - total, self._budget // 20)

    def _measure(self, entry: Path | os.DirEntry[str]) -> tuple[int, int]:
        """When it was last used, and the bytes that it counts for."""
        status = entry.stat()
        size = status.st_size
        if entry.is_dir():
            with os.scandir(entry) as files:
                size = sum(file.stat().st_size for file in files)
        return status.st_mtime_ns, max(size, self._budget // MOST_ENTRIES)
