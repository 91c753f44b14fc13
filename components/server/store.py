"""Bytes by key, behind Flask-Caching. Nothing is pickled, and any fault reads as a miss."""

import hashlib
import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from cachelib.serializers import BaseSerializer
from flask import Flask
from flask_caching import Cache

from .disk import DiskBudget, make_private, mark_used, writable_or_temporary
from .redis_connection import PREFIX, RedisConnection, Unavailable
from .settings import ServerSettings

_CHECKSUM_BYTES = 4


class Store:
    """Keeps entries on disk within `settings.cache_bytes`, or else in Redis."""

    def __init__(self, settings: ServerSettings, connection: RedisConnection | None = None) -> None:
        self._place = _InRedis(connection) if connection else _OnDisk(settings)

    def get(self, key: str) -> bytes | None:
        entry = self._place.get(key) or b""
        value = entry[_CHECKSUM_BYTES:]
        return value if entry[:_CHECKSUM_BYTES] == _checksum(key, value) else None

    def set(self, key: str, value: bytes) -> None:
        self._place.set(key, _checksum(key, value) + value)

    def delete(self, key: str) -> None:
        self._place.delete(key)

    def mark_used(self, key: str) -> None:
        """Count as a use of an entry whose content the caller still has in memory."""
        self._place.mark_used(key)


class _OnDisk:
    def __init__(self, settings: ServerSettings) -> None:
        self._folder = writable_or_temporary(settings.cache_dir / "results")
        self._largest = settings.cache_bytes
        self._cache = _backend(
            CACHE_TYPE="FileSystemCache", CACHE_DIR=str(self._folder), CACHE_THRESHOLD=0
        )
        self._budget = DiskBudget(self._folder, settings.cache_bytes, Path.unlink)
        self._remove_unfinished()
        self._budget.check()

    def get(self, key: str) -> bytes | None:
        # cachelib would retry an unreadable file for ten seconds.
        if not os.access(self._path(key), os.R_OK):
            return None
        self.mark_used(key)
        entry: bytes | None = self._cache.get(key)
        return entry

    def set(self, key: str, entry: bytes) -> None:
        if len(entry) >= self._largest:
            return
        with suppress(OSError):
            make_private(self._folder)  # anyone may clear a cache at any time
            if self._cache.set(key, entry):
                self._budget.added(self._path(key))
            else:
                self._remove_unfinished()

    def delete(self, key: str) -> None:
        self._cache.delete(key)

    def mark_used(self, key: str) -> None:
        mark_used(self._path(key))

    def _path(self, key: str) -> Path:
        """cachelib names a file by the hash of its key."""
        return self._folder / hashlib.sha256(key.encode()).hexdigest()

    def _remove_unfinished(self) -> None:
        """cachelib leaves these, with a suffix, when the disk fills up or the process is killed."""
        for path in self._folder.glob("*.*"):
            with suppress(OSError):
                path.unlink()


class _InRedis:
    """The budget and the order of eviction are Redis's own: maxmemory and allkeys-lru."""

    def __init__(self, connection: RedisConnection) -> None:
        self._connection = connection
        self._cache = _backend(
            CACHE_TYPE="RedisCache",
            CACHE_REDIS_HOST=connection.client,
            CACHE_KEY_PREFIX=f"{PREFIX}result:",
        )

    def get(self, key: str) -> bytes | None:
        entry: bytes | None = None
        with suppress(Unavailable), self._connection.reached():
            entry = self._cache.get(key)
        return entry

    def set(self, key: str, entry: bytes) -> None:
        with suppress(Unavailable), self._connection.reached():
            self._cache.set(key, entry)

    def delete(self, key: str) -> None:
        with suppress(Unavailable), self._connection.reached():
            self._cache.delete(key)

    def mark_used(self, key: str) -> None:
        with suppress(Unavailable), self._connection.reached() as redis:
            redis.touch(self._cache.key_prefix + key)


class _PlainBytes(BaseSerializer):
    """Takes the place of pickle."""

    def dump(self, value: Any, f: IO[bytes], protocol: int = 0) -> None:
        f.write(value)

    def load(self, f: IO[bytes]) -> bytes:
        return f.read()

    def dumps(self, value: Any, protocol: int = 0) -> Any:
        return value

    def loads(self, bvalue: bytes) -> bytes:
        return bvalue


def _backend(**config: Any) -> Any:
    """The backend itself, as job threads have no application context to look it up in."""
    config |= {"CACHE_DEFAULT_TIMEOUT": 0, "CACHE_SERIALIZER": _PlainBytes()}
    return Cache(Flask(__name__), config=config, with_jinja2_ext=False).cache


def _checksum(key: str, value: bytes) -> bytes:
    """Covers the key too, so that an entry under the wrong name is a damaged one."""
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(_CHECKSUM_BYTES, "little")
