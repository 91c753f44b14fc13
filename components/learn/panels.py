"""The panels of a lesson's figure and the traces in them, as plain Plotly data.

Colours are the names of theme tokens and widths are for 16 px text. The browser resolves the one,
scales the other and arranges the panels, so a new theme or window size needs no server.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from jplse_core.arrays import Floats
from jplse_core.examples.draws import Draw
from jplse_core.examples.simulations import QuantileRange
from jplse_core.theory.step_functions import StepFunction

PlotlyData = dict[str, Any]
Axis = dict[str, Any]


@dataclass(frozen=True)
class Panel:
    """One plot of a figure.

    ``indent`` is the least room on its left, in ems, to line it up with a table below. ``key``
    labels the two ends of a heatmap's colours, which are then shown under the x axis.
    """

    title: str
    traces: Sequence[PlotlyData]
    x: Axis
    y: Axis
    notes: Sequence[PlotlyData] = ()
    indent: float = 0.0
    key: tuple[str, str] | None = None


@dataclass(frozen=True)
class Row:
    """Panels side by side. On a narrow screen they wrap, ``narrow`` to a line."""

    panels: Sequence[Panel]
    height: float = 1.0
    narrow: int = 1


def axis(
    low: float, high: float, title: str = "", ticks: Mapping[float, str] | None = None
) -> Axis:
    named = {"tickvals": list(ticks), "ticktext": list(ticks.values())} if ticks else {}
    return {"range": [low, high], "title": {"text": title}, **named}


def log_axis(low: float, high: float, title: str = "", ticks: Sequence[float] = ()) -> Axis:
    """An axis with the given ticks, or else at most five powers of ten."""
    ends = np.log10([low, high])
    powers = np.arange(np.ceil(ends.min()), np.floor(ends.max()) + 1)
    chosen = list(ticks) or [float(10**p) for p in powers[:: 1 + (powers.size - 1) // 5]]
    return axis(ends[0], ends[1], title, {tick: _tick_text(tick) for tick in chosen}) | {
        "type": "log"
    }


def unit_axis(title: str = "") -> Axis:
    return axis(0, 1, title, {0: "0", 0.5: "0.5", 1: "1"})


def around(*values: ArrayLike, margin: float = 0.08) -> Axis:
    """An axis that holds all the values."""
    low, high = min(np.min(v) for v in values), max(np.max(v) for v in values)
    return axis(float(low - margin * (high - low)), float(high + margin * (high - low)))


def bare(of: Axis) -> Axis:
    """The same range with no ticks, for a small multiple."""
    return of | {"showticklabels": False, "showgrid": False, "title": {"text": ""}}


def line(
    x: ArrayLike, y: ArrayLike, tone: str, name: str = "", width: float = 3, dash: str = "solid"
) -> PlotlyData:
    style = {"color": token(tone), "width": width, "dash": dash}
    return {"x": _listed(x), "y": _listed(y), "name": name, "mode": "lines", "line": style}


def dots(
    x: ArrayLike, y: ArrayLike, tone: str, name: str = "", size: float = 6, symbol: str = "circle"
) -> PlotlyData:
    style = {"color": token(tone), "size": size, "symbol": symbol, "line": {"width": 0}}
    if symbol.endswith("open"):
        style["line"] = {"width": 2.5}
    return {"x": _listed(x), "y": _listed(y), "name": name, "mode": "markers", "marker": style}


def stairs(
    f: StepFunction, tone: str, name: str = "", width: float = 3, dash: str = "solid"
) -> PlotlyData:
    return line(np.repeat(f.edges, 2)[1:-1], np.repeat(f.levels, 2), tone, name, width, dash)


def halo(f: StepFunction, tone: str, name: str, width: float = 8) -> PlotlyData:
    """Wide, pale stairs that stay in view when a fit is drawn exactly on top of them."""
    return stairs(f, tone, name, width) | {"opacity": 0.4 if tone == "truth" else 0.55}


def points(y: Floats, size: float = 6) -> PlotlyData:
    """The data, each point at the centre of its interval. Many are drawn as one thin line."""
    x = (np.arange(y.size) + 0.5) / y.size
    if y.size > 512:
        return line(x, y, "data", "Data", width=0.8)
    return dots(x, y, "data", "Data", size)


def truth(draw: Draw, smooth: bool = False, width: float = 1.5) -> PlotlyData:
    if smooth:
        centres = (np.arange(draw.truth.size) + 0.5) / draw.truth.size
        return line(centres, draw.truth, "truth", "True signal", width)
    return stairs(StepFunction.from_points(draw.truth), "truth", "True signal", width)


def area(x: ArrayLike, low: ArrayLike, high: ArrayLike, tone: str, name: str = "") -> PlotlyData:
    outline = line(np.r_[x, np.flip(x)], np.r_[low, np.flip(high)], tone, name, width=0)
    return outline | {"fill": "toself", "fillcolor": token(tone), "opacity": 0.25}


def spread(
    x: ArrayLike, of: QuantileRange, tone: str, name: str = "", band_name: str = ""
) -> list[PlotlyData]:
    """The median of a simulation inside its band."""
    return [area(x, of.low, of.high, tone, band_name), line(x, of.median, tone, name)]


def note(x: float, y: float, text: str, tone: str = "text", **placing: Any) -> PlotlyData:
    """A label on the picture, placed in the data's own units, on log axes too."""
    return {"x": x, "y": y, "text": text, "font": {"color": token(tone)}, **placing}


def token(tone: str) -> str:
    return f"var(--{tone})"


def _tick_text(tick: float) -> str:
    if 1e-3 <= tick < 1e5:
        return f"{tick:,g}"
    return f"1e{round(np.log10(tick))}".replace("-", "−")


def _listed(values: ArrayLike) -> list[float | None]:
    """NaN, which JSON lacks, becomes the null that breaks a line."""
    numbers = np.asarray(values, dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.array(None)).tolist()  # type: ignore[no-any-return]
