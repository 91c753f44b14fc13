"""Lets the browser read plotly.js while Python imports the app. Each takes about a second.

This module must stay quick to import.
"""

import re
import threading
from collections.abc import Iterable, Iterator
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from .plotly_script import PLOTLY_HEADERS, PLOTLY_ROUTE, plotly_script, plotly_tag

HEADERS = {
    # Dash and Plotly need inline scripts and styles. What matters is that nothing leaves this host.
    "Content-Security-Policy": "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

_THIS_COMPUTER = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")


class HeadStart:
    """A WSGI app that keeps requests waiting until `open` gives it the real one.

    Until then it sends a browser on this computer the first line of the page, and plotly.js.
    """

    def __init__(self, prefix: str) -> None:
        self._prefix, self._is_open = prefix, threading.Event()
        self._app: WSGIApplication

    def open(self, app: WSGIApplication) -> None:
        self._app = app
        self._is_open.set()

    def __call__(self, request: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if not self._is_open.is_set() and _is_own_browser(request):
            path, headers = request["PATH_INFO"], list(HEADERS.items())
            if path == self._prefix:
                start("200 OK", [*headers, ("Content-Type", "text/html; charset=utf-8")])
                return self._page(request)
            if path == self._prefix + PLOTLY_ROUTE:
                start("200 OK", [*headers, *PLOTLY_HEADERS.items()])
                return [plotly_script()]
        self._is_open.wait()
        return self._app(request, start)

    def _page(self, request: WSGIEnvironment) -> Iterator[bytes]:
        """A browser ignores the second doctype, and carries on with the head that it has begun."""
        tag = plotly_tag(self._prefix).encode()
        yield b"<!DOCTYPE html>" + tag
        self._is_open.wait()
        rest = self._app(request, lambda *_: lambda _: None)
        yield b"".join(rest).replace(tag, b"", 1)


def _is_own_browser(request: WSGIEnvironment) -> bool:
    """Whether the guards are sure to pass it. A script's request has no such header."""
    return (
        request["REQUEST_METHOD"] == "GET"
        and "HTTP_SEC_FETCH_DEST" in request
        and "HTTP_ORIGIN" not in request
        and bool(_THIS_COMPUTER.fullmatch(request.get("HTTP_HOST", "")))
    )
