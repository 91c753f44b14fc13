"""The ways out of Explore: the segments as a table, as Python, and as a standalone page."""

from dataclasses import replace

import numpy as np
from dash import Dash, html
from dash.development.base_component import Component
from flask import Flask, Response, jsonify, request

from jplse_core import __version__
from jplse_core.errors import UserError
from jplse_core.plateaus.exports import csv_of
from jplse_core.segmentation import notes_on, segment_table

from ..api.payloads import gamma_text
from ..api.recipe import DAMAGED, Json, Recipe, member, parse_gamma
from ..api.routes import identity, side_of
from ..api.services import Services
from ..parts.frames import attributes
from .python_code import python_code
from .standalone import Side, document


def layout() -> Component:
    return html.Section(
        className="exports",
        **attributes(data_widget="explore-exports", aria_label="Take this fit with you"),
    )


def register(app: Dash, services: Services) -> None:
    server: Flask = app.server
    prefix = f"{services.settings.prefix}api/explore"

    @server.post(f"{prefix}/segments")
    def segments() -> Response:
        return Response(_segments(services, request.get_json()), mimetype="text/csv")

    @server.post(f"{prefix}/python")
    def python() -> Response:
        body = request.get_json()
        recipe = replace(Recipe.parse(member(body, "recipe", dict)), reference=None)
        return jsonify(code=python_code(services, recipe, parse_gamma(body)))

    @server.post(f"{prefix}/page")
    def page() -> Response:
        content = _page(services, request.get_json()).encode(errors="replace")
        return Response(content, mimetype="application/octet-stream")


def _segments(services: Services, body: Json) -> bytes:
    trace, fit, gamma = services.selected(body)
    recipe = Recipe.parse(body["recipe"])
    record = {
        "jplse_version": __version__,
        "file": services.title(recipe.source),
        "signal": trace.name,
        "transform": trace.transform.name,
        "weighting": recipe.weighting,
        "min_size": trace.min_size,
        "gamma": gamma_text(gamma),
        "notes": notes_on(trace),
    }
    table = {name: np.asarray(column) for name, column in segment_table(trace, fit).items()}
    return csv_of([(table, record)])


def _page(services: Services, body: Json) -> str:
    def side(name: str) -> Side:
        recipe, trace = side_of(services, {**body, "side": name})
        known = identity(services, recipe, name, trace)
        return Side(known["role"], known["title"], trace, services.space(trace))

    signal = side("signal")
    file = services.file(Recipe.parse(body["recipe"]).source)
    return document(
        signal,
        side("reference"),
        gamma=parse_gamma(body),
        viewport=_viewport(body),
        compares=member(body, "compares", bool, False),
        notes=file.account_of(signal.trace.signal.name).warnings if file else (),
    )


def _viewport(body: Json) -> tuple[float, float] | None:
    match member(body, "range", list, []):
        case []:
            return None
        case [int() | float() as low, int() | float() as high] if -np.inf < low < high < np.inf:
            return low, high
    raise UserError(DAMAGED)
