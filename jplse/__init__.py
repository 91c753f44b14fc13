"""Every jump-penalised least squares fit of a signal: the library, and its slider in a notebook."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import jplse_core
from jplse_core import __version__ as __version__

if TYPE_CHECKING:
    from components.explore.notebook import WebPage as WebPage
    from components.explore.notebook import show as show
    from jplse_core import *  # noqa: F403
else:
    __all__ = [*jplse_core.__all__, "WebPage", "show"]

    def __getattr__(name: str) -> Any:
        """Each name loads on first use, so that only `show` waits for the web packages."""
        if name in jplse_core.__all__:
            return getattr(jplse_core, name)
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        # Installed, the dashboard is the package `jplse_app`: see setup.py.
        home = "jplse_app." if find_spec("jplse_app") else ""
        return getattr(import_module(f"{home}components.explore.notebook"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)
