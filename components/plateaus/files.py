"""The files that leave the Plateaus page, and the saved analyses that come back."""

import io
import json
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from flask import Response, send_file

from jplse_core import Signal
from jplse_core.errors import UserError
from jplse_core.examples.datasets import DATASETS
from jplse_core.plateaus import saved
from jplse_core.plateaus.analysis import Analysis, Method
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.exports import WRITERS, write_tables
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.settings import check_number
from jplse_core.plateaus.table import ResultTable
from jplse_core.plateaus.version_1 import with_its_roles
from jplse_core.readers import ReadOptions

from ..api.recipe import DAMAGED, Json, Recipe, Source, member
from ..api.services import Services
from . import payloads
from .questions import plan_of, stamp_of


def export(services: Services, analysis: Analysis, body: Json) -> Response:
    """The browser names the file, so no name of a user's goes into a header."""
    kind = member(body, "kind", str)
    if kind == "analysis":
        content = _saved(services, analysis, _source(body), plan_of(body))
    elif kind == "bare-spectrum":
        content = io.BytesIO(_as_text("m/z,Intensity", spectrum(services, analysis, body)))
    elif kind in WRITERS:
        if len(analysis.windows) * len(analysis.channels) > payloads.MOST_ROWS:
            raise UserError(
                f"The table would have over {payloads.MOST_ROWS:,} rows. Choose a coarser fit, "
                "or save the analysis and give it to jplse plateaus."
            )
        delivery = Delivery([Report.of(analysis, stamp_of(services, body))], cancel=analysis.cancel)
        content = written(partial(WRITERS[kind], delivery.calibrated(plan_of(body))))
    else:
        content = written(partial(write_tables, [_single_table(services, analysis, body)]))
    return send_file(content, mimetype="application/octet-stream")


def written(write: Callable[[IO[bytes]], None]) -> IO[bytes]:
    """A scratch file for a response to send and close."""
    with ExitStack() as on_failure:
        target = on_failure.enter_context(TemporaryFile())
        write(target)
        on_failure.pop_all()
    target.seek(0)
    return target


@contextmanager
def taken_upload(services: Services, body: Json) -> Iterator[Path]:
    """The upload that a request's token names, which is deleted once it has been unpacked."""
    token = member(body, "token", str)
    try:
        yield services.uploads.path(token)
    finally:
        services.uploads.delete(token)


def recipe_of(method: Method, token: str) -> dict[str, Any]:
    """How the page asks for the trace that `method` makes of an upload."""
    source = Source("upload", token, method.signal, json.dumps(method.reading.to_dict()))
    return {
        "source": source.to_json(),
        "transform": method.transform,
        "weighting": method.weighting,
        "spikes": list(method.spikes) if isinstance(method.spikes, tuple) else bool(method.spikes),
        "knee": method.knee,
        "joint": [one if isinstance(one, str) else one.to_dict() for one in method.joint],
        "minSize": method.min_size,
        "report": "peaks" if method.as_peaks else "plateaus",
    }


def spectrum(services: Services, analysis: Analysis, body: Json) -> Signal:
    """The mean spectrum over the trimmed plateau with the number that `body` gives."""
    file, windows, signal = services.file(_source(body)), analysis.windows, analysis.trace.signal
    if not (file and file.run):
        raise UserError("This file holds no spectra.")
    check_number("The plateau", body.get("plateau"), 1, len(windows), whole=True)
    index = int(body["plateau"]) - 1
    if windows.starts[index] == windows.stops[index]:
        raise UserError("The trims leave nothing of this plateau. Make them smaller.")

    def times(plateau: int) -> tuple[float, float]:
        return signal.x[windows.starts[plateau]], signal.x[windows.stops[plateau] - 1]

    blanks = analysis.tabulator.blanks_under(index) if body.get("net") is True else []
    less = [(*times(blank), share) for blank, share in blanks]
    return file.run.mean_spectrum(*times(index), like=signal, less=less)


def reopen(services: Services, archive: Path) -> dict[str, Any]:
    """Unpack a saved analysis: its data become an upload, and the rest goes to the page."""
    manifest = saved.load(archive)
    with saved.data_of(archive, services.settings.largest_upload) as data:
        upload = Source("upload", services.uploads.save(data, manifest.file))
    method = manifest.method
    recipe = recipe_of(method, upload.name)
    source = Recipe.parse(recipe).source
    try:
        trace, fit, _ = services.selected({"recipe": recipe, "gamma": method.choice.gamma})
    except UserError:
        services.uploads.delete(upload.name)
        raise
    settings = method.settings
    if method.is_version_1:
        settings = with_its_roles(trace, fit.jumps, settings)
    # The page can neither list nor export more, and could not send them back.
    is_small = settings.proposal and len(settings.proposal.kinds) <= payloads.MOST_ROWS
    return {
        "recipe": recipe,
        "gamma": method.choice.gamma,
        "key": payloads.rows_key(trace, services.file(source)),
        "settings": settings.to_dict()
        | {"proposal": vars(settings.proposal) if is_small else None},
        "plan": manifest.plan.to_dict(),
        "warning": None if manifest.matches(trace.signal) else saved.CHANGED,
    }


def _single_table(
    services: Services, analysis: Analysis, body: Json
) -> tuple[ResultTable, dict[str, Any]]:
    kind, record = body["kind"], analysis.record()
    if kind == "spectrum":
        mean = spectrum(services, analysis, body)
        about = {"plateau": body["plateau"], "spectrum": [mean.name, *mean.notes]}
        return {"mz": mean.x, "intensity": mean.y}, record | about
    tables: dict[str, Callable[[], ResultTable]] = {
        "fit": analysis.fitted,
        "critical": analysis.critical_values,
        "jumps": lambda: analysis.jumps,
    }
    if kind not in tables:
        raise UserError(DAMAGED)
    return tables[kind](), record


def _saved(services: Services, analysis: Analysis, source: Source, plan: Plan) -> IO[bytes]:
    data: IO[bytes]
    if source.kind == "example":
        analysis, data = _example_as_file(analysis)
    elif source.kind == "dataset":
        data = DATASETS[source.name].path.open("rb")
    else:
        data = services.uploads.path(source.name).open("rb")
    with data:
        return written(lambda target: saved.save(analysis, data, target, plan))


def _example_as_file(analysis: Analysis) -> tuple[Analysis, IO[bytes]]:
    """An example has no file, so its samples are written out as one, with a channel y."""
    signal = replace(analysis.trace.signal, name="y")
    settings = analysis.method.settings
    method = replace(
        analysis.method,
        reading=ReadOptions(separator="comma", decimal="point", x_column=1),
        settings=replace(settings, ratio_to="y" if settings.ratio_to else ""),
    )
    as_file = replace(
        analysis, method=method, trace=replace(analysis.trace, signal=signal), channels=[signal]
    )
    return as_file, io.BytesIO(_as_text("x,y", signal))


def _as_text(header: str, signal: Signal) -> bytes:
    rows = (f"{x!r},{y!r}\n" for x, y in zip(signal.x.tolist(), signal.y.tolist(), strict=True))
    return "".join([f"{header}\n", *rows]).encode()


def _source(body: Json) -> Source:
    return Recipe.parse(body["recipe"]).source
