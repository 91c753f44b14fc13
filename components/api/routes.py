"""The HTTP routes that the page's scripts call. Each request carries all that it needs."""

import math
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, jsonify, request

from jplse_core import ScaleSpace
from jplse_core.errors import UserError
from jplse_core.preparation.trace import Trace
from jplse_core.selection.ranges import typical_gamma

from . import payloads
from .frames import pack
from .recipe import DAMAGED, Json, Recipe, member, parse_gamma
from .reduce import Viewport
from .services import Services

# A short job ends within one poll, so its page never shows a stage.
POLL_SECONDS = 0.3
# Where no scale space says which fit is next, a step changes γ by this factor.
BLIND_STEP = 1.25


def blueprint(services: Services) -> Blueprint:
    routes = Blueprint("api", __name__)

    @routes.post("/api/view")
    def view() -> Response:
        return _binary(_view(services, request.get_json()))

    @routes.post("/api/window")
    def window() -> Response:
        return _binary(_viewport(services, request.get_json()))

    @routes.post("/api/fit")
    def fit() -> Response:
        return _binary(_fit(services, request.get_json()))

    @routes.post("/api/cancel")
    def cancel() -> Response:
        services.jobs.leave(member(request.get_json(), "watcher", str))
        return jsonify({})

    @routes.put("/api/uploads")
    def upload() -> Response:
        name = request.args.get("name") or "upload"
        return jsonify(token=services.uploads.save(request.stream, name))

    @routes.post("/api/uploads/delete")
    def delete_upload() -> Response:
        services.uploads.delete(member(request.get_json(), "token", str))
        return jsonify({})

    @routes.get("/healthz")
    def health() -> tuple[str, int]:
        return services.backend.health()

    return routes


def _view(services: Services, body: Json) -> bytes:
    """The state of a side's job, then its overview if that is finer than the one the page has."""
    recipe, trace = side_of(services, body)
    problem = services.problem(trace)
    state, progress, space = services.jobs.watch(
        problem, member(body, "watcher", str), POLL_SECONDS
    )
    status = pack({"state": state, "progress": progress})
    if space is None or (state != "done" and len(space) <= member(body, "fits", int, 0)):
        return status
    side, is_final = member(body, "side", str), state == "done"

    def overview() -> bytes:
        info = identity(services, recipe, side, trace) | {"isFinal": is_final}
        if side != "reference":
            info |= payloads.advise(space, is_final, as_peaks=trace.as_peaks)
        return payloads.overview_frame(trace, space, info)

    key = (recipe, side, problem.key, space.floor, is_final)
    return status + services.payloads.get(key, overview)


def identity(services: Services, recipe: Recipe, side: str, trace: Trace) -> dict[str, Any]:
    """What a side is: the signal, its truth, an estimate, or some other signal."""
    if side != "reference":
        source = replace(recipe.source, signal=trace.signal.name)
        return {"role": "signal", "title": services.title(source), "source": source.to_json()}
    if recipe.reference:
        return {"role": "other", "title": services.title(recipe.reference)}
    role = "truth" if recipe.source.kind == "example" else "estimate"
    return {"role": role, "title": services.title(recipe.source)}


def _viewport(services: Services, body: Json) -> bytes:
    """Finer points and tiles for the stretch of x that is on screen."""
    _, trace = side_of(services, body)
    space = services.jobs.peek(services.problem(trace)) if body.get("tiles") else None
    return payloads.viewport_frame(trace, space, _visible(trace, body), {})


def _fit(services: Services, body: Json) -> bytes:
    """One fit that is finer than those the page holds: by γ, by count, or a step away."""
    _, trace = side_of(services, body)
    if body.get("segments") is not None:
        gamma = _gamma_for_count(services.space(trace), member(body, "segments", int))
    elif body.get("steps"):
        steps = max(-100, min(member(body, "steps", int), 100))
        gamma = _gamma_after(services.space(trace), parse_gamma(body), steps)
    else:
        gamma = parse_gamma(body)
    return payloads.fit_frame(trace, services.fit(trace, gamma), gamma, _visible(trace, body))


def _gamma_for_count(space: ScaleSpace, segments: int) -> float:
    """The γ of the fit whose count is nearest; the page says so if it is not the one asked for."""
    wanted = max(1, min(segments, len(space.values)))
    if space.floor and wanted > space.segment_counts[-1]:
        raise UserError(
            f"Counts are known only up to {space.segment_counts[-1]:,} segments. "
            "For a finer fit, type its γ."
        )
    return typical_gamma(space, int(abs(space.segment_counts - wanted).argmin()))


def _gamma_after(space: ScaleSpace, gamma: float, steps: int) -> float:
    floor = space.floor / space.total_weight
    if gamma < floor:
        return gamma / BLIND_STEP**steps if gamma or steps > 0 else floor / 1e6
    index = max(space.index_at(gamma=gamma) + steps, 0)
    if index >= len(space) and floor:
        return floor / BLIND_STEP
    return typical_gamma(space, min(index, len(space) - 1))


def side_of(services: Services, body: Json) -> tuple[Recipe, Trace]:
    """The recipe of a request, and the trace of the side that it is about."""
    recipe = Recipe.parse(member(body, "recipe", dict))
    if member(body, "side", str) != "reference":
        return replace(recipe, reference=None), services.trace(recipe)
    estimate = parse_gamma({"gamma": body.get("estimate") or math.inf})
    return recipe, services.reference(recipe, estimate)


def _visible(trace: Trace, body: Json) -> Viewport:
    ends = member(body, "range", list, [-math.inf, math.inf])
    if len(ends) != 2 or not all(isinstance(end, int | float) for end in ends):
        raise UserError(DAMAGED)
    return Viewport.around(trace.x, min(ends), max(ends))


def _binary(content: bytes) -> Response:
    return Response(content, mimetype="application/octet-stream")
