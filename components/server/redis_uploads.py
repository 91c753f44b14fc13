"""Uploads that live in Redis. Each replica keeps copies on its disk, as readers need a file.

An upload is one hash, so Redis evicts all of it or none: numbered chunks, and then its record.
"""

import json
import secrets
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from jplse_core.errors import UserError

from .memory_cache import MemoryCache
from .redis_connection import PREFIX, RedisConnection, Unavailable
from .settings import ServerSettings
from .uploads import (
    DAMAGED,
    GONE,
    UNFINISHED_SECONDS,
    OnRemoved,
    Record,
    Uploads,
    chunks_of,
    is_token,
)


class RedisUploads(Uploads):
    def __init__(
        self, settings: ServerSettings, connection: RedisConnection, on_removed: OnRemoved
    ) -> None:
        super().__init__(settings, on_removed)
        self._connection = connection
        self._fetching: MemoryCache[None] = MemoryCache(0)

    def save(self, stream: IO[bytes], name: str) -> str:
        token = secrets.token_hex(16)
        try:
            with self._connection.reached() as redis:
                self._write(token, self._publishing(token, stream), name)
                record = json.dumps(super()._record(token))
                redis.pipeline().hset(_key(token), "record", record).persist(_key(token)).execute()
        except UserError:
            with suppress(Unavailable):
                self.delete(token)
            raise
        return token

    def add_result(self, token: str, key: str) -> None:
        super().add_result(token, key)
        with suppress(Unavailable), self._connection.reached() as redis:
            redis.sadd(f"{_key(token)}:results", key)

    def delete(self, token: str) -> None:
        if not is_token(token):
            return
        self._remove(token)
        with self._connection.reached() as redis:
            keys = redis.smembers(f"{_key(token)}:results")
            redis.delete(_key(token), f"{_key(token)}:results")
        self._on_removed(token, [key.decode() for key in keys])

    def drop_stale_copies(self) -> None:
        """Remove the copies of uploads that another replica deleted or Redis evicted."""
        with suppress(Unavailable), self._connection.reached() as redis:
            tokens = self._tokens()
            # Unlike a read, asking whether it exists does not count as a use.
            if not tokens or redis.exists(*map(_key, tokens)) == len(tokens):
                return
            tokens = list(filter(self.is_stored, tokens))
            asking = redis.pipeline(transaction=False)
            for token in tokens:
                asking.exists(_key(token))
            for token, exists in zip(tokens, asking.execute(), strict=True):
                if not exists:
                    self.delete(token)

    def _record(self, token: str) -> Record:
        if not is_token(token):
            raise UserError(GONE)
        try:
            with self._connection.reached() as redis:
                text = redis.hget(_key(token), "record")
        except Unavailable:
            if not self.is_stored(token):
                raise
            return super()._record(token)
        if text is None:
            raise UserError(GONE)
        try:
            self._fetching.get(token, lambda: self._fetch(token, Record(*json.loads(text))))
        finally:
            self._fetching.discard(token)
        return super()._record(token)

    def _fetch(self, token: str, record: Record) -> None:
        with suppress(UserError):
            if super()._record(token) == record:
                return
        self._write(token, self._fetched(token), record.name)
        if super()._record(token) != record:
            self.delete(token)
            raise UserError(DAMAGED)

    def _publishing(self, token: str, stream: IO[bytes]) -> Iterator[bytes]:
        """Pass the chunks on, after putting each in Redis. They expire unless a record follows."""
        for number, chunk in enumerate(chunks_of(stream)):
            sending = self._connection.client.pipeline().hset(_key(token), number, chunk)
            *_, held = sending.expire(_key(token), UNFINISHED_SECONDS).hlen(_key(token)).execute()
            if held <= number:  # Redis evicted the start of the file to make room for the rest
                raise Unavailable("is too small for this file")
            yield chunk

    def _fetched(self, token: str) -> Iterator[bytes]:
        with self._connection.reached() as redis:
            for number in range(redis.hlen(_key(token)) - 1):
                yield redis.hget(_key(token), number) or b""


def _key(token: str) -> str:
    return f"{PREFIX}upload:{token}"
