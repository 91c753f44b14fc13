"""Bytes by key, behind Flask-Caching. Nothing is ever pickled."""

import zlib
from typing import IO, Any

from cachelib.serializers import BaseSerializer
from flask import Flask
from flask_caching import Cache

from .settings import Settings


class _CheckedBytes(BaseSerializer):
    """Writes bytes after their checksum, so that a damaged entry reads as a missing one."""

    def dump(self, value: Any, f: IO[bytes], protocol: int = 0) -> None:
        f.write(_checksum(value))
        f.write(value)

    def load(self, f: IO[bytes]) -> bytes | None:
        checksum, value = f.read(4), f.read()
        return value if checksum == _checksum(value) else None


def _checksum(value: bytes) -> bytes:
    return zlib.crc32(value).to_bytes(4, "little")


class Store:
    def __init__(self, settings: Settings) -> None:
        folder = settings.cache_dir / "results"
        settings.cache_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(mode=0o700, exist_ok=True)
        config = {
            "CACHE_TYPE": "FileSystemCache",
            "CACHE_DIR": str(folder),
            "CACHE_DEFAULT_TIMEOUT": 0,
            "CACHE_THRESHOLD": 0,
            "CACHE_SERIALIZER": _CheckedBytes(),
        }
        # The backend itself, as job threads have no application context to look it up in.
        self._cache = Cache(Flask(__name__), config=config, with_jinja2_ext=False).cache

    def get(self, key: str) -> bytes | None:
        value: bytes | None = self._cache.get(key)
        return value

    def set(self, key: str, value: bytes) -> None:
        self._cache.set(key, value)

    def delete(self, key: str) -> None:
        self._cache.delete(key)
