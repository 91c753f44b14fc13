"""Why the server turns a request down."""

from http import HTTPStatus

from jplse_core.errors import UserError


class Refusal(UserError):
    """A message fit to show, and the HTTP status that it is sent with."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


def too_large(limit: int) -> Refusal:
    return Refusal(
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        f"The file is larger than {limit:,} bytes, the limit here. "
        "Compress it with gzip, or export fewer channels.",
    )


def cannot_store(error: OSError) -> Refusal:
    # `strerror` alone, as the whole message would show a path on the server.
    return Refusal(
        HTTPStatus.INSUFFICIENT_STORAGE,
        f"The server could not store the file ({error.strerror or 'a disk error'}). Free some "
        "space on its disk, or set JPLSE_CACHE_DIR to a folder that it can write.",
    )


def out_of_memory() -> Refusal:
    return Refusal(
        HTTPStatus.SERVICE_UNAVAILABLE,
        "The server has too little memory free for that. Try again, or use a shorter signal.",
    )
