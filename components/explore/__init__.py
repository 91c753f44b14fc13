"""Explore: a signal's scale space beside that of a reference, under one slider."""

from dash import Dash, html
from dash.development.base_component import Component

from ..api.services import Services
from ..parts.page import Page
from . import distances, exports, reference
from .layout import layout


def aside() -> Component:
    panels = [reference.layout(), distances.layout(), exports.layout()]
    return html.Div(panels, id="explore-aside", className="panel")


def register(app: Dash, services: Services) -> None:
    for part in (reference, distances, exports):
        part.register(app, services)


PAGE = Page(path="", title="Explore", layout=layout, register=register, aside=aside)
