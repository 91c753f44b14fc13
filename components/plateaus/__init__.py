"""Plateaus: from a raw trace to a table that an analyst can report."""

from dash import Dash

from ..api.services import Services
from ..parts.page import Page
from . import batch_routes
from .layout import aside, layout
from .routes import blueprint


def register(app: Dash, services: Services) -> None:
    for routes in (blueprint(services), batch_routes.blueprint(services)):
        app.server.register_blueprint(
            routes, url_prefix=f"{services.settings.prefix}api/{routes.name}"
        )


PAGE = Page(path="plateaus", title="Plateaus", layout=layout, register=register, aside=aside)
