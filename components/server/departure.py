"""Notices that the browser has stopped waiting for an answer, so that the work can stop too."""

from collections.abc import Callable
from threading import Event

from flask import request


class Departure(Event):
    """Set once the connection of the request that it was made in has closed."""

    def __init__(self) -> None:
        super().__init__()
        self._has_gone: Callable[[], bool] = request.environ.get(
            "waitress.client_disconnected", bool
        )

    def is_set(self) -> bool:
        return self._has_gone()
