"""The `jplse` command. In a checkout, `python app.py` does the same."""

import sys
from typing import TYPE_CHECKING

# Installed, this folder is the package `jplse_app`; in a checkout it is no package at all.
if TYPE_CHECKING or not __package__:
    from components.cli import main
else:
    from .components.cli import main

__all__ = ["main"]

if __name__ == "__main__":
    sys.exit(main())
