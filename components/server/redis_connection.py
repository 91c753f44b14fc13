"""The connection to the Redis that replicas share. Nothing waits for one that has gone."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import Any

from jplse_core.errors import UserError

from .refusals import Refusal

PREFIX = "jplse:"
TIMEOUT_SECONDS = 4

_log = logging.getLogger(__name__)


class Unavailable(Refusal):
    def __init__(self, fault: str = "does not answer") -> None:
        super().__init__(
            HTTPStatus.SERVICE_UNAVAILABLE,
            f"The servers' shared store (Redis) {fault}. Examples still work. "
            "Try again in a moment, or tell whoever runs this server.",
        )


class RedisConnection:
    def __init__(self, url: str) -> None:
        try:
            import redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise UserError("JPLSE_REDIS_URL needs the redis package: pip install redis.") from None
        try:
            self.client: Any = redis.Redis.from_url(
                url,
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError:  # the address is not repeated, as it may hold a password
            raise UserError("JPLSE_REDIS_URL must be like redis://127.0.0.1:6379/0.") from None
        self.is_up = True
        with suppress(Unavailable), self.reached() as client:
            memory = client.info("memory")
            if not memory.get("maxmemory") or memory.get("maxmemory_policy") != "allkeys-lru":
                _log.warning("Give Redis a budget: set maxmemory, and the policy allkeys-lru.")

    @contextmanager
    def reached(self) -> Iterator[Any]:
        """The client. Raises `Unavailable` if Redis fails, and then at once until it is back."""
        import redis

        if not self.is_up:
            raise Unavailable
        try:
            yield self.client
        except redis.ResponseError as error:
            _log.warning("Redis refused a command: %s", type(error).__name__)
            raise Unavailable("is full, or refuses to store this") from None
        except redis.RedisError as error:
            self.is_up = False
            _log.warning("Redis does not answer, so this server works alone for now: %s", error)
            raise Unavailable from None

    def reconnect(self) -> None:
        """See whether a lost Redis is back. This may block, so requests never call it."""
        import redis

        if not self.is_up:
            with suppress(redis.RedisError):
                self.is_up = self.client.ping()
                _log.warning("Redis is back.")
