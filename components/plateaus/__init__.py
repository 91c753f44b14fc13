"""Plateaus: from a raw trace to a table that an analyst can report."""

from dash import Dash

from ..api.services import Services
from ..parts.page import Page
from .layout import aside, layout
from .routes import blueprint


def register(app: Dash, services: Services) -> None:
    prefix = f"{services.settings.prefix}api/plateaus"
    app.server.register_blueprint(blueprint(services), url_prefix=prefix)


PAGE = Page(path="plateaus", title="Plateaus", layout=layout, register=register, aside=aside)
