"""The routes of the Plateaus page. Each request has the recipe, γ and settings that it is about."""

import json
from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, jsonify, request

from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis, Method
from jplse_core.plateaus.editing import Editor, Edits
from jplse_core.plateaus.peaks.editing import PeakEditor
from jplse_core.plateaus.settings import LARGEST_X, TableSettings, check_number
from jplse_core.readers import ReadOptions

from ..api.recipe import DAMAGED, Json, Recipe, member
from ..api.services import Services
from . import files, payloads


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("plateaus", __name__)

    @routes.post("/about")
    def about() -> Response:
        recipe = Recipe.parse(member(request.get_json(), "recipe", dict))
        return jsonify(payloads.about(services.trace(recipe), services.file(recipe.source)))

    @routes.post("/table")
    def table() -> Response:
        return jsonify(payloads.table(_analysis(services, request.get_json())))

    @routes.post("/jumps")
    def jumps() -> Response:
        return jsonify(payloads.jumps(_analysis(services, request.get_json())))

    @routes.post("/spectrum")
    def spectrum() -> Response:
        body = request.get_json()
        return jsonify(payloads.sticks(files.spectrum(services, _analysis(services, body), body)))

    @routes.post("/edit")
    def edit() -> Response:
        body = request.get_json()
        edits = _edited(_analysis(services, body), member(body, "gesture", dict))
        return jsonify(edits=[asdict(one) for one in edits])

    @routes.post("/export")
    def export() -> Response:
        body = request.get_json()
        return files.export(services, _analysis(services, body), body)

    @routes.post("/open")
    def reopen() -> Response:
        token = member(request.get_json(), "token", str)
        archive = services.uploads.path(token)
        try:
            return jsonify(files.reopen(services, archive))
        finally:
            services.uploads.delete(token)

    return routes


def _analysis(services: Services, body: Json) -> Analysis:
    settings = TableSettings.from_dict(member(body, "settings", dict))
    recipe = Recipe.parse(member(body, "recipe", dict))
    trace, fit, gamma = services.selected(body)
    reading = ReadOptions.from_dict(json.loads(recipe.source.options))
    method = Method(
        trace.signal.name,
        reading,
        recipe.transform,
        recipe.weighting,
        settings=settings,
        spikes=recipe.spikes,
    )
    channels = payloads.channels_of(trace, services.file(recipe.source), settings)
    title = services.title(recipe.source)
    return Analysis(title, method, trace, channels, services.space(trace), fit, gamma)


def _edited(analysis: Analysis, gesture: Json) -> Edits:
    """A gesture names its plateau by an x within it, which a change of fit cannot confuse."""
    editing = PeakEditor if analysis.trace.as_peaks else Editor
    editor = editing(analysis.trace, analysis.windows, analysis.method.settings.edits)
    kind = member(gesture, "kind", str)
    if kind == "names":
        names = member(gesture, "names", list)
        if len(names) > payloads.MOST_PLATEAUS:
            raise UserError(f"Give at most {payloads.MOST_PLATEAUS:,} names.")
        return editor.name_samples(names)
    plateau = editor.plateau_at(_number(gesture, "at", LARGEST_X))
    if kind in ("role", "name"):
        return editor.label(plateau, kind, member(gesture, "value", str))
    if kind in ("start", "end"):
        to = _number(gesture, "to", LARGEST_X) if "to" in gesture else None
        steps = int(_number(gesture, "steps", 1e6)) if "steps" in gesture else 0
        return editor.move_edge(plateau + (kind == "end"), to, steps)
    if kind in ("merge", "split"):
        return editor.merge(plateau) if kind == "merge" else editor.split(plateau)
    raise UserError(DAMAGED)


def _number(gesture: Json, key: str, largest: float) -> float:
    value: Any = gesture.get(key)
    check_number("A position", value, -largest, largest)
    return float(value)
