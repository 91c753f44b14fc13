"""Uploaded files, each reached only by an unguessable token."""

import re
import secrets
import shutil
from pathlib import Path
from typing import IO

from .settings import Settings

GONE = "That file is no longer on the server. Drop it on the page again."


class Uploads:
    def __init__(self, settings: Settings) -> None:
        self._root = settings.cache_dir / "uploads"
        self._root.mkdir(mode=0o700, parents=True, exist_ok=True)

    def save(self, stream: IO[bytes], name: str) -> str:
        """Copy `stream` to disk without holding it in memory. Returns its token."""
        token = secrets.token_hex(16)
        folder = self._root / token
        folder.mkdir(mode=0o700)
        try:
            with (folder / "data").open("wb") as file:
                shutil.copyfileobj(stream, file, 2**20)
            # The name goes last: an upload without one is unfinished, and counts as absent.
            (folder / "name").write_text(name[:255], encoding="utf-8", errors="replace")
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return token

    def path(self, token: str) -> Path:
        return self._folder(token) / "data"

    def name(self, token: str) -> str:
        return (self._folder(token) / "name").read_text(encoding="utf-8")

    def add_result(self, token: str, key: str) -> None:
        """Record that the cache entry `key` comes from this upload, and must go with it."""
        (self._folder(token) / f"result-{key}").touch()

    def delete(self, token: str) -> list[str]:
        """Remove an upload. Returns the keys of the results that came from it."""
        folder = self._folder(token)
        keys = [path.name.removeprefix("result-") for path in folder.glob("result-*")]
        shutil.rmtree(folder)
        return keys

    def _folder(self, token: str) -> Path:
        if not re.fullmatch("[0-9a-f]{32}", token) or not (self._root / token / "name").exists():
            raise ValueError(GONE)
        return self._root / token
