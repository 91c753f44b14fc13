"""The route that turns a slide's settings into its figure and numbers."""

import hashlib
import io
import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np
from flask import Blueprint, Response, jsonify, request

from jplse_core import __version__
from jplse_core.arrays import Floats
from jplse_core.solver.run import ALGORITHM_VERSION

from ..server.memory_cache import MemoryCache
from ..server.store import Store
from .lessons import SLIDES
from .slides import Remember, Scene

KEPT_SIMULATIONS = 32


def blueprint(store: Store) -> Blueprint:
    routes = Blueprint("learn", __name__)
    remember = _remembering(store)

    @routes.post("/api/learn/<key>")
    def scene(key: str) -> Response | tuple[Response, int]:
        if key not in SLIDES:
            return jsonify(error=f"Unknown lesson. Choose one of: {', '.join(SLIDES)}."), 404
        query = request.get_json(silent=True)
        if not isinstance(query, dict) or not all(isinstance(v, str) for v in query.values()):
            return jsonify(error="A lesson's settings must be an object of texts."), 422
        values, problems = SLIDES[key].settle(query)
        shown = _describe(SLIDES[key].scene(values, remember))
        answer = shown | {"values": values, "problems": problems}
        text = json.dumps(answer, default=_members, allow_nan=False, separators=(",", ":"))
        return Response(text, mimetype="application/json")

    return routes


def _describe(scene: Scene) -> dict[str, Any]:
    shown = _members(scene)
    example, gamma = shown.pop("example"), float(shown.pop("gamma"))
    query = example.to_query() | {"gamma": repr(gamma).replace("inf", "Infinity")}
    return shown | {"explore": f"./?{urlencode(query)}"}


def _members(record: Any) -> dict[str, Any]:
    """Unlike `dataclasses.asdict`, this does not copy every list of numbers."""
    if not is_dataclass(record):
        raise TypeError(f"A scene cannot hold a {type(record).__name__}.")
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _remembering(store: Store) -> Remember:
    """Simulations are kept in the store, and run once even if a whole class asks together."""
    running: MemoryCache[Floats] = MemoryCache(KEPT_SIMULATIONS)

    def load(name: str, simulate: Callable[[], Floats]) -> Floats:
        key = hashlib.sha256(f"learn {__version__} {ALGORITHM_VERSION} {name}".encode()).hexdigest()
        if (kept := store.get(key)) is not None:
            return np.asarray(np.load(io.BytesIO(kept), allow_pickle=False))
        result, file = simulate(), io.BytesIO()
        np.save(file, result)
        store.set(key, file.getvalue())
        return result

    return lambda name, simulate: running.get(name, lambda: load(name, simulate))
