"""Writes the few lines of Python that give the fit on screen."""

import json
import math
import re
from dataclasses import asdict
from typing import Any

import numpy as np

from jplse_core.errors import UserError
from jplse_core.preparation.trace import Trace
from jplse_core.segmentation import Choices, trace_of

from ..api.recipe import Recipe, Source
from ..api.services import Services

# What assets/parts/drop-zone.mjs calls the clipboard's text, the first time and after that.
_PASTED = re.compile(r"Pasted data( \d+)?")
_DEFAULTS = {"joint": [], "weighting": "equal", "spikes": True, "min_size": 1}


def python_code(services: Services, recipe: Recipe, gamma: float) -> str:
    choices = _choices(services, recipe, services.trace(recipe))
    given = [f"{key}={value!r}" for key, value in choices.items() if value != _DEFAULTS.get(key)]
    price = "float('inf')" if math.isinf(gamma) else repr(gamma)
    arguments = "".join(f"    {one},\n" for one in ["data", *given, f"gamma={price}"])
    return (
        f"{_loading(services, recipe.source)}\n"
        f"found = jplse.segment(\n{arguments})\n"
        "print(found)  # found.to_frame() gives the table to pandas\n"
    )


def _choices(services: Services, recipe: Recipe, shown: Trace) -> Choices:
    """Choices that are seen to give the values on screen.

    A saved analysis fixes numbers, such as a log's knee, that only the automatic rules can give.
    """
    spikes = recipe.spikes if isinstance(recipe.spikes, bool) else list(recipe.spikes)
    own = Choices(
        signal=shown.signal.name,
        joint=[one.name for one in shown.members],
        transform=recipe.transform,
        weighting=recipe.weighting,
        spikes=recipe.source.kind != "example" and not shown.as_peaks and spikes,
        min_size=shown.min_size,
    )
    data = services.file(recipe.source) or shown.signal
    others: list[Choices] = [{}, {"transform": "auto"}, {"transform": "auto", "spikes": True}]
    for choices in (own | other for other in others):
        trace, _ = trace_of(data, choices)
        if np.array_equal(trace.kept, shown.kept) and np.array_equal(trace.values, shown.values):
            return choices
    raise UserError(
        "This fit is on a scale that its saved analysis fixed, which the library cannot be given. "
        "Choose a transform first, or run jplse plateaus on the saved analysis."
    )


def _loading(services: Services, source: Source) -> str:
    """The imports, and the line that makes `data`."""
    if source.kind == "example":
        settings: dict[str, Any] = asdict(source.settings)
        name = settings.pop("example")
        given = "".join(f", {key}={value!r}" for key, value in settings.items() if value != "")
        return f"import jplse\n\ndata = jplse.example({name!r}{given})"
    options = json.loads(source.options)
    more = f", {options!r}" if options else ""
    if source.kind == "dataset" and not options:
        return f"import jplse\n\ndata = jplse.example({source.name!r})"
    if source.kind == "dataset":
        path = f"files('jplse_core') / 'examples/data/{source.name}.csv'"
        return (
            "from importlib.resources import files\n\nimport jplse\n\n"
            f"data = jplse.read({path}{more})"
        )
    if not _PASTED.fullmatch(name := services.title(source)):
        return f"import jplse\n\ndata = jplse.read({name!r}{more})  # add the file's folder"
    return (
        "import tempfile\nfrom pathlib import Path\n\nimport jplse\n\n"
        f"pasted = Path(tempfile.mkdtemp(), {name!r})\n"
        f"pasted.write_bytes({services.uploads.path(source.name).read_bytes()!r})\n"
        f"data = jplse.read(pasted{more})"
    )
