"""Tells a user's mistakes from our own."""

import logging

OUR_BUG = (
    "This is a bug in jplse, not a fault in your data. "
    "Please report it with the details that jplse has logged."
)


class UserError(ValueError):
    """Something that the user gave will not do. The message names the cause and the fix."""


def explained(error: Exception) -> str:
    """What to tell the user. Whatever they did not cause is logged as our bug."""
    if isinstance(error, UserError):
        return str(error)
    logging.getLogger("jplse").error("A bug in jplse", exc_info=error)
    return OUR_BUG
