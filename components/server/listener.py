"""Runs the app on waitress."""

import json
import logging
import socket
import threading
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIApplication

from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import RequestEntityTooLarge

from .refusals import Refusal, cannot_store, too_large
from .settings import LARGEST_MESSAGE, ServerSettings

# A tab that waits for a job holds a thread for a moment, so a class needs many.
REQUEST_THREADS = 48
# A browser keeps six connections open, and Windows can watch 512 sockets.
CONNECTIONS = 500


def start(
    app: WSGIApplication, listener: socket.socket, settings: ServerSettings
) -> threading.Thread:
    """Serve from a thread, which ends with the process."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    proxy = {"trusted_proxy": settings.trusted_proxy, "trusted_proxy_headers": "x-forwarded-for"}
    server = create_server(
        app,
        sockets=[listener.dup()],  # the caller may close its own while this thread polls
        threads=REQUEST_THREADS,
        connection_limit=CONNECTIONS,
        asyncore_use_poll=True,
        channel_request_lookahead=1,  # or a closed connection goes unnoticed: see departure.py
        recv_bytes=2**18,
        max_request_body_size=max(settings.largest_upload, LARGEST_MESSAGE) + 1,
        outbuf_overflow=2**30,  # answers stay in memory, so a full disk cannot stop them
        **(proxy if settings.trusted_proxy else {}),
    )
    server.channel_class = _Channel
    thread = threading.Thread(target=server.run, name="listener", daemon=True)
    thread.start()
    return thread


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    """waitress spools a body to disk before the app sees it. This explains when it cannot."""

    error: Any

    def received(self, data: bytes) -> int:
        try:
            consumed: int = super().received(data)
        except OSError as error:
            with suppress(OSError):
                self.body_rcv.buf.close()
            # A browser reads no answer until it has sent everything, so the rest is drained.
            self.body_rcv.buf = _Drain()
            self.error = _Answer(cannot_store(error))
            consumed = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):
            self.error = _Answer(too_large(self.adj.max_request_body_size - 1))
        return consumed


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser


class _Drain:
    def __len__(self) -> int:
        return 0

    def append(self, data: bytes) -> None:
        pass

    def close(self) -> None:
        pass


class _Answer:
    """A refusal in the form of waitress's own errors."""

    def __init__(self, refusal: Refusal) -> None:
        self._refusal = refusal

    def to_response(self, ident: str) -> tuple[str, list[tuple[str, str]], bytes]:
        status, body = self._refusal.status, json.dumps({"error": str(self._refusal)}).encode()
        return f"{status.value} {status.phrase}", [("Content-Type", "application/json")], body
