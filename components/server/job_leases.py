"""What replicas tell each other about jobs, through Redis. Without it, each works alone."""

import json
from contextlib import suppress
from typing import NamedTuple

from .redis_connection import PREFIX, RedisConnection, Unavailable

# A replica that dies gives up its jobs after this long.
LEASE_MILLISECONDS = 5000


class JobReport(NamedTuple):
    """How far the replica that holds a job's lease has come."""

    progress: float = 0.0
    shared_fits: int = 0  # in the stage that it has put in the store


class JobLeases:
    def __init__(self, connection: RedisConnection, patience_seconds: float) -> None:
        self._connection, self._patience = connection, round(1000 * patience_seconds)

    def claim(self, key: str) -> bool:
        """Take a job's lease, unless another replica has it."""
        with suppress(Unavailable), self._connection.reached() as redis:
            return bool(
                redis.set(_lease(key), json.dumps(JobReport()), nx=True, px=LEASE_MILLISECONDS)
            )
        return True

    def renew(self, key: str, report: JobReport) -> None:
        with suppress(Unavailable), self._connection.reached() as redis:
            redis.set(_lease(key), json.dumps(report), px=LEASE_MILLISECONDS)

    def release(self, key: str) -> None:
        with suppress(Unavailable), self._connection.reached() as redis:
            redis.delete(_lease(key))

    def report(self, key: str) -> JobReport | None:
        """None if no replica is running the job."""
        with suppress(Unavailable), self._connection.reached() as redis:
            if text := redis.get(_lease(key)):
                return JobReport(*json.loads(text))
        return None

    def watch(self, key: str, watcher: str) -> None:
        with suppress(Unavailable), self._connection.reached() as redis:
            noting = redis.pipeline().set(_watching(watcher), 1, px=self._patience)
            noting.sadd(_watchers(key), watcher).pexpire(_watchers(key), self._patience).execute()

    def leave(self, watcher: str) -> None:
        with suppress(Unavailable), self._connection.reached() as redis:
            redis.delete(_watching(watcher))

    def is_watched(self, key: str) -> bool | None:
        """Whether any page on any replica waits for the job; None if Redis cannot say."""
        with suppress(Unavailable), self._connection.reached() as redis:
            if watchers := redis.smembers(_watchers(key)):
                return bool(redis.exists(*(_watching(watcher.decode()) for watcher in watchers)))
        return None


def _lease(key: str) -> str:
    return f"{PREFIX}job:{key}"


def _watchers(key: str) -> str:
    return f"{PREFIX}watchers:{key}"


def _watching(watcher: str) -> str:
    return f"{PREFIX}watching:{watcher}"
