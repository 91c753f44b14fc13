"""`jplse.show`: the standalone page of some data, computed in the caller's own process."""

import os
from collections import deque
from html import escape
from pathlib import Path
from typing import Any, Unpack

from jplse_core import ScaleSpace
from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import first_fit
from jplse_core.preparation.trace import Trace
from jplse_core.readers import Signals, read
from jplse_core.segmentation import Choices, trace_of
from jplse_core.solver.inputs import penalty_from
from jplse_core.solver.run import Budget, stages

from ..server.settings import ServerSettings
from .standalone import Side, document

# Room for the plot and the slider.
_FRAME_PIXELS = 720


class WebPage:
    """A page with a signal and its slider. A notebook shows it in place."""

    def __init__(self, title: str, html: str) -> None:
        self._title, self._html = title, html

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page as one file, which holds the data and opens with no network."""
        try:
            Path(path).write_text(self._html, encoding="utf-8", errors="replace")
        except OSError as error:
            raise UserError(
                f"Cannot write {path} ({error.strerror}). Name a file in a folder that exists "
                "and that you may write to."
            ) from error

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="{escape(self._title)}" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: {_FRAME_PIXELS}px; border: 0" '
            f'srcdoc="{escape(self._html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f'<WebPage of {self._title}: a notebook shows it, and .save("page.html") writes it>'


def show(data: Any, *, gamma: float | None = None, **choices: Unpack[Choices]) -> WebPage:
    """Every fit of `data` behind the slider. The arguments are those of `segment`."""
    if isinstance(data, str | os.PathLike):
        return page_of(read(data), Path(data).name, gamma, choices)
    return page_of(data, "", gamma, choices)


def page_of(data: Any, title: str, gamma: float | None, choices: Choices) -> WebPage:
    opening = None if gamma is None else penalty_from(gamma, None, 1.0)
    trace, channel_reason = trace_of(data, choices)
    title = title or trace.name
    space = _space_of(trace)
    estimate = trace.with_values(space[first_fit(trace, space).index].values)
    warnings = data.account_of(trace.signal.name).warnings if isinstance(data, Signals) else ()
    html = document(
        Side("signal", title, trace, space),
        Side("estimate", title, estimate, _space_of(estimate)),
        gamma=opening,
        notes=(*warnings, channel_reason),
    )
    return WebPage(title, html)


def _space_of(trace: Trace) -> ScaleSpace:
    """As far as the dashboard would compute it."""
    settings = ServerSettings.from_environment()
    budget = Budget(seconds=settings.job_seconds, tiles=settings.job_tiles)
    found = stages(trace.values, trace.weights, min_size=trace.min_size, budget=budget)
    return deque(found, maxlen=1)[0]
