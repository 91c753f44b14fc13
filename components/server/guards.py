"""Checks that every request passes, and the answers to those that fail."""

import errno
import ipaddress
import math
import threading
import time
from collections import deque
from http import HTTPStatus
from typing import Any

from dash import Dash
from flask import Response, jsonify, request
from flask.json.provider import DefaultJSONProvider
from werkzeug.exceptions import HTTPException, UnprocessableEntity

from jplse_core.errors import UserError, explained
from jplse_core.solver.monitor import Cancelled

from .head_start import HEADERS
from .refusals import Refusal, cannot_store, out_of_memory, too_large
from .settings import LARGEST_MESSAGE, ServerSettings


def protect(app: Dash, settings: ServerSettings) -> None:
    server, uploads = app.server, _RateLimit(settings.uploads_per_minute)
    # Spelt out, as variables left in the environment for other apps would switch them on.
    tools = ("ui", "props_check", "serve_dev_bundles", "hot_reload")
    app.enable_dev_tools(debug=False, **{f"dev_tools_{tool}": False for tool in tools})
    server.debug, server.json = False, _Json(server)

    def check() -> None:
        _check_addresses(settings.allowed_hosts)
        if request.method == "PUT":
            if (request.content_length or 0) > settings.largest_upload:
                raise too_large(settings.largest_upload)
            uploads.count(request.remote_addr or "")
        elif (request.content_length or 0) > LARGEST_MESSAGE:
            raise Refusal(
                HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
                f"The settings and edits come to more than {LARGEST_MESSAGE // 2**20} MiB, the "
                "limit here. Split the batch, or save it and give it to jplse plateaus.",
            )
        else:  # for one that does not state its length
            request.max_content_length = LARGEST_MESSAGE

    def add_headers(response: Response) -> Response:
        response.headers.update(HEADERS)
        if request.method != "GET":
            response.cache_control.no_store = True
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, check)  # ahead of Dash's own
    server.after_request(add_headers)
    server.register_error_handler(Exception, _answer)


def _check_addresses(allowed: tuple[str, ...]) -> None:
    """Keep other sites' pages out: they can aim a request, or their own name, at this server."""
    host = request.headers.get("Host", "").lower()
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    if not (name == "localhost" or _is_ip_address(name) or {name, host} & set(allowed)):
        raise Refusal(
            HTTPStatus.FORBIDDEN,
            "This server does not go by that name. Add the name to JPLSE_ALLOWED_HOSTS.",
        )
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower().partition("://")[2] not in (host, *allowed):
        raise Refusal(
            HTTPStatus.FORBIDDEN,
            "This request comes from a page at another address. "
            "If that is a proxy for this server, add its name to JPLSE_ALLOWED_HOSTS.",
        )


def _is_ip_address(name: str) -> bool:
    """Unlike a name, an address cannot be made to lead here by somebody else."""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _answer(error: Exception) -> tuple[Response, int]:
    if isinstance(error, HTTPException):
        return jsonify(error=error.description), error.code or HTTPStatus.BAD_REQUEST
    if isinstance(error, Cancelled):
        error = Refusal(HTTPStatus.CONFLICT, "The work was cancelled.")
    elif isinstance(error, MemoryError):
        error = out_of_memory()
    elif isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG):
        error = cannot_store(error)
    status = HTTPStatus.INTERNAL_SERVER_ERROR
    if isinstance(error, UserError):
        status = error.status if isinstance(error, Refusal) else HTTPStatus.UNPROCESSABLE_ENTITY
    return jsonify(error=explained(error)), status


class _Json(DefaultJSONProvider):
    """Parses requests so that their extremes fail the routes' own checks, and not Python."""

    def loads(self, s: str | bytes, **kwargs: Any) -> Any:
        try:
            return super().loads(s, parse_int=_integer, **kwargs)
        except RecursionError:
            raise UnprocessableEntity("The request is nested too deeply.") from None


def _integer(digits: str) -> int | float:
    """One that is too large for a float is infinite."""
    return int(digits) if math.isfinite(float(digits)) else float(digits)


class _RateLimit:
    """Counts each address's uploads in the last minute."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._lock = threading.Lock()
        self._recent: deque[tuple[float, str]] = deque()

    def count(self, address: str) -> None:
        now = time.monotonic()
        with self._lock:
            while self._recent and self._recent[0][0] <= now:
                self._recent.popleft()
            expiries = [expiry for expiry, sender in self._recent if sender == address]
            if len(expiries) >= self._most:
                raise Refusal(
                    HTTPStatus.TOO_MANY_REQUESTS,
                    f"This server takes {self._most:,} uploads a minute from one address. "
                    f"Try again in {math.ceil(expiries[0] - now)} s.",
                )
            self._recent.append((now + 60, address))
