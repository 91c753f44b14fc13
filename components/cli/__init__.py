"""The command line. Each command is imported only when it is the one asked for."""

import sys
from collections.abc import Sequence
from importlib import import_module

from jplse_core.errors import explained

COMMANDS = {
    "signals": "list the signals that a file holds",
    "plateaus": "fit files and write their tables of plateaus",
    "peaks": "fit files and write their tables of peaks",
    "html": "write a web page with the slider, which needs no server",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` names, or else serve the dashboard. Returns the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    command = words.pop(0) if words and words[0] in COMMANDS else "serve"
    try:
        status: int = import_module(f"{__name__}.{command}").main(words)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(f"jplse: {explained(error)}", file=sys.stderr)
        return 1
    return status
