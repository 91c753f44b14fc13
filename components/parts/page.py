"""What a page gives the shell."""

from collections.abc import Callable
from dataclasses import dataclass

from dash import Dash
from dash.development.base_component import Component

from ..api.services import Services


@dataclass(frozen=True)
class Page:
    """One page. Its layouts are built once, and only the current page's are in the DOM.

    Attributes:
        path: Its address under the URL prefix.
        register: Adds its routes.
        aside: Its own controls under the signal panel; None for a page with no side bar.
    """

    path: str
    title: str
    layout: Callable[[], Component]
    register: Callable[[Dash, Services], None]
    aside: Callable[[], Component] | None = None
