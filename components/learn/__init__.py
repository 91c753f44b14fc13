"""The Learn page: the paper as a lecture, one live slide at a time."""

from dash import Dash

from ..api.services import Services
from ..parts.page import Page
from . import routes
from .layout import layout


def register(app: Dash, services: Services) -> None:
    prefix = services.settings.prefix.rstrip("/")
    app.server.register_blueprint(routes.blueprint(services.store), url_prefix=prefix)


PAGE = Page(path="learn", title="Learn", layout=layout, register=register)
