"""The errors that readers raise. Each message names the cause and, where there is one, the fix."""


class ReadError(ValueError):
    """The file cannot be read as a signal."""


class LimitError(ReadError):
    """The file is larger, in some respect, than the limits allow."""
