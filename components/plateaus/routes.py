"""The routes of the Plateaus page. Each request has the recipe, γ and settings that it is about."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, jsonify, request

from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.editing import Editor, Edits
from jplse_core.plateaus.peaks.editing import PeakEditor
from jplse_core.plateaus.sample_count import gamma_for_samples
from jplse_core.plateaus.saved_batch import load_batch
from jplse_core.plateaus.settings import LARGEST_X, check_number
from jplse_core.plateaus.zones import zones_of

from ..api.recipe import DAMAGED, Json, Recipe, member
from ..api.services import Services
from . import files, payloads
from .batch_files import reopen_batch
from .overlay import overlay
from .questions import analysis_of


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("plateaus", __name__)

    @routes.post("/about")
    def about() -> Response:
        recipe = Recipe.parse(member(request.get_json(), "recipe", dict))
        return jsonify(payloads.about(services.trace(recipe), services.file(recipe.source)))

    @routes.post("/table")
    def table() -> Response:
        return jsonify(payloads.table(analysis_of(services, request.get_json())))

    @routes.post("/jumps")
    def jumps() -> Response:
        return jsonify(payloads.jumps(analysis_of(services, request.get_json())))

    @routes.post("/spectrum")
    def spectrum() -> Response:
        body = request.get_json()
        return jsonify(payloads.sticks(files.spectrum(services, analysis_of(services, body), body)))

    @routes.post("/edit")
    def edit() -> Response:
        body = request.get_json()
        edits = _edited(analysis_of(services, body), member(body, "gesture", dict))
        return jsonify(edits=[asdict(one) for one in edits])

    @routes.post("/export")
    def export() -> Response:
        body = request.get_json()
        return files.export(services, analysis_of(services, body), body)

    @routes.post("/open")
    def reopen() -> Response:
        with files.taken_upload(services, request.get_json()) as archive:
            if whole := load_batch(archive):
                return jsonify(batch=reopen_batch(services, archive, whole))
            return jsonify(files.reopen(services, archive))

    @routes.post("/overlay")
    def overlaid() -> Response:
        body = request.get_json()
        names = member(body, "channel", str), member(body, "divisor", str)
        ends = member(body, "range", list, [-LARGEST_X, LARGEST_X])
        low, high = (_number(dict(enumerate(ends)), place, LARGEST_X) for place in (0, 1))
        return jsonify(overlay(analysis_of(services, body), *names, (low, high)))

    @routes.post("/zones")
    def zones() -> Response:
        body = request.get_json()
        analysis = analysis_of(services, body)
        plateau = Editor(analysis.trace, analysis.windows, ()).plateau_at(
            _number(body, "at", LARGEST_X)
        )
        is_sample = analysis.windows.roles[plateau] == "sample"
        return jsonify(
            zones=[zone._asdict() for zone in zones_of(analysis, plateau)] if is_sample else []
        )

    @routes.post("/matching")
    def matching() -> Response:
        body = request.get_json()
        gamma = gamma_for_samples(analysis_of(services, body), member(body, "samples", int))
        return jsonify(gamma=None if gamma is None else str(gamma))

    return routes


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
    if kind in ("omit", "keep"):
        ends = _number(gesture, "from", LARGEST_X), _number(gesture, "to", LARGEST_X)
        return editor.omit(*ends) if kind == "omit" else editor.keep(plateau, *ends)
    plain = {
        "restore": editor.restore,
        "merge": editor.merge,
        "split": editor.split,
        "firings": editor.sample_firings,
    }
    if kind not in plain:
        raise UserError(DAMAGED)
    return plain[kind](plateau)


def _number(gesture: Mapping[Any, Any], key: str | int, largest: float) -> float:
    value: Any = gesture.get(key)
    check_number("A position", value, -largest, largest)
    return float(value)
