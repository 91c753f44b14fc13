"""Uploaded files, each reached only by an unguessable token.

An upload is a folder: `data`, a `record` of its name and checksum, and one empty file for each
result that came from it. The record is written last; without one the upload counts as absent.
"""

import json
import os
import re
import secrets
import shutil
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import filterfalse
from pathlib import Path
from typing import IO, NamedTuple

from jplse_core.errors import UserError

from .disk import DiskBudget, make_private, mark_used, writable_or_temporary
from .refusals import cannot_store, too_large
from .settings import ServerSettings

GONE = "That file is no longer on the server. Drop it on the page again."
DAMAGED = "The server's copy of that file is damaged. Drop the file on the page again."
CHUNK_BYTES = 2**20
LONGEST_NAME = 255
# Another process may still be writing an upload that is younger than this.
UNFINISHED_SECONDS = 60

OnRemoved = Callable[[str, list[str]], None]


class Record(NamedTuple):
    name: str
    checksum: int


class Uploads:
    """`on_removed` gets the token and the result keys of each upload that is deleted or evicted."""

    def __init__(self, settings: ServerSettings, on_removed: OnRemoved = lambda *_: None) -> None:
        self._root = writable_or_temporary(settings.cache_dir / "uploads")
        self._largest, self._on_removed = settings.largest_upload, on_removed
        self._budget = DiskBudget(
            self._root, settings.stored_upload_bytes, lambda folder: self._remove(folder.name)
        )

    def save(self, stream: IO[bytes], name: str) -> str:
        """Copy `stream` to disk without holding it in memory. Returns its token."""
        token = secrets.token_hex(16)
        self._write(token, chunks_of(stream), name)
        return token

    def name(self, token: str) -> str:
        """What its owner calls the file. Quick, and counts as a use."""
        return self._record(token).name

    def path(self, token: str) -> Path:
        """The file, once all of it has been checked: a damaged one would give a wrong fit."""
        expected, path = self._record(token).checksum, self._folder(token) / "data"
        checksum = 0
        with suppress(OSError), path.open("rb") as file:
            for chunk in chunks_of(file):
                checksum = zlib.crc32(chunk, checksum)
            if checksum == expected:
                return path
        self._remove(token)
        raise UserError(DAMAGED)

    def is_stored(self, token: str) -> bool:
        """Whether all of it is on this disk. Asking does not count as a use."""
        return (self._folder(token) / "record").exists()

    def add_result(self, token: str, key: str) -> None:
        """Record that the cache entry `key` comes from this upload, and must go with it."""
        with suppress(OSError):
            (self._folder(token) / f"result-{key}").touch()
        self._record(token)  # if it was deleted while it was being read, the work ends here

    def delete(self, token: str) -> None:
        """Remove an upload and its results. One that has gone already is no error."""
        self._remove(token)

    def tidy(self) -> None:
        """Remove what a killed server left unfinished, and what a smaller budget cannot hold."""
        for token in filterfalse(self.is_stored, self._tokens()):
            folder = self._folder(token)
            with suppress(OSError):
                latest = max(path.stat().st_mtime for path in [folder, *folder.iterdir()])
                if time.time() - latest > UNFINISHED_SECONDS:
                    self._remove(token)
        self._budget.check()

    def _write(self, token: str, chunks: Iterable[bytes], name: str) -> None:
        folder, checksum = self._folder(token), 0
        try:
            make_private(self._root)  # anyone may clear a cache at any time
            folder.mkdir(mode=0o700, exist_ok=True)
            with (folder / "data").open("wb") as file:
                for chunk in chunks:
                    if file.tell() + len(chunk) > self._largest:
                        raise too_large(self._largest)
                    file.write(chunk)
                    checksum = zlib.crc32(chunk, checksum)
            record = json.dumps(Record(name[:LONGEST_NAME], checksum))
            (folder / "draft").write_text(record, encoding="ascii")
            (folder / "draft").replace(folder / "record")  # whole or absent, even after a kill
        except BaseException as error:
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError):
                raise cannot_store(error) from error
            raise
        self._budget.added(folder)

    def _record(self, token: str) -> Record:
        folder = self._folder(token)
        try:
            record = Record(*json.loads((folder / "record").read_bytes()))
        except (OSError, ValueError, TypeError):
            raise UserError(GONE) from None
        mark_used(folder)
        return record

    def _remove(self, token: str) -> None:
        if not is_token(token):
            return
        folder = self._folder(token)
        keys = [path.name.removeprefix("result-") for path in folder.glob("result-*")]
        # The record goes first. If Windows keeps the data because it is open, `tidy` gets it.
        with suppress(OSError):
            (folder / "record").unlink()
        shutil.rmtree(folder, ignore_errors=True)
        self._on_removed(token, keys)

    def _tokens(self) -> list[str]:
        with suppress(OSError):
            return list(filter(is_token, os.listdir(self._root)))  # noqa: PTH208
        return []

    def _folder(self, token: str) -> Path:
        if not is_token(token):
            raise UserError(GONE)
        return self._root / token


def is_token(text: str) -> bool:
    return re.fullmatch("[0-9a-f]{32}", text) is not None


def chunks_of(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")
