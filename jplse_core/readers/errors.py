"""What readers raise. Each message names the cause and, where there is one, the fix."""

from collections.abc import Iterator
from contextlib import contextmanager

from jplse_core.errors import UserError
from jplse_core.readers.wording import shortened


class ReadError(UserError):
    """The file cannot be read as a signal."""


class LimitError(ReadError):
    """The file is larger, in some respect, than the limits allow."""


class ReadWarning(UserWarning):
    """The file was read, but something in it was damaged, left out or assumed."""


@contextmanager
def blamed_on_file(format_name: str) -> Iterator[None]:
    """Wraps another library's parser, which may raise anything at all on a damaged file."""
    try:
        yield
    except ReadError:
        raise
    except Exception as error:
        detail = shortened(getattr(error, "strerror", None) or error, 80)
        raise ReadError(
            f"The {format_name} file is damaged or cut short ({detail}). Copy or convert it again."
        ) from error
