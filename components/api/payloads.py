"""What the browser is told about a trace and its scale space."""

import math
from typing import Any

from jplse_core import Fit, ScaleSpace
from jplse_core.preparation.trace import Trace
from jplse_core.selection.peak_level import peak_level
from jplse_core.selection.ranges import typical_gamma
from jplse_core.selection.suggestions import suggestions

from . import lanes
from .frames import pack
from .reduce import MAX_POINTS, Viewport, cut_fit, cut_tiling, extremes

# On a longer signal the suggestions take seconds, so they wait for the job's end.
QUICK_ADVICE_POINTS = 200_000


def describe(trace: Trace) -> dict[str, Any]:
    """The names, units and notes of a trace."""
    signal, transform = trace.signal, trace.transform
    notes, marked = [*signal.notes, *trace.notes], trace.set_aside[:MAX_POINTS]
    if trace.missing:
        notes.append(f"{trace.missing:,} of {len(signal.y):,} points are missing and left out.")
    return {
        "name": signal.name,
        "n": len(trace.values),
        "xTitle": _titled(signal.x_name, "" if signal.x_is_date else signal.x_unit),
        "yTitle": _titled(signal.channel, signal.y_unit),
        "xIsDate": signal.x_is_date,
        "transform": {"name": transform.name, "knee": transform.knee, "reason": transform.reason},
        "notes": notes,
        "minSize": trace.min_size,
        "asPeaks": trace.as_peaks,
        "lanes": lanes.describe(trace),
        "setAside": {
            "count": trace.set_aside.size,
            "x": signal.x[marked].tolist(),
            "y": signal.y[marked].tolist(),
        },
    }


def advise(space: ScaleSpace, is_final: bool, *, as_peaks: bool) -> dict[str, Any]:
    """The γ to open on, and the named suggestions."""
    if not is_final and len(space.values) > QUICK_ADVICE_POINTS:
        lifetimes = space.gammas[:-1] / space.gammas[1:]
        longest = int(lifetimes.argmax()) + 1 if len(lifetimes) else len(space) - 1
        return {"opening": gamma_text(typical_gamma(space, longest)), "suggestions": []}
    named = [
        {
            "name": found.name,
            "reason": found.reason,
            "warning": found.warning,
            "segments": int(space.segment_counts[found.index]),
            "gamma": gamma_text(typical_gamma(space, found.index)),
        }
        for found in [*([peak_level(space)] if as_peaks else []), *suggestions(space)]
    ]
    return {"opening": named[0]["gamma"], "suggestions": named}


def viewport_frame(
    trace: Trace, space: ScaleSpace | None, viewport: Viewport, header: dict[str, Any]
) -> bytes:
    """The points and tiles over `viewport`, reduced where there are too many to draw."""
    inside = slice(*viewport)
    kept = viewport.start + extremes(trace.x[inside], trace.values[inside], MAX_POINTS)
    rows = trace.signal.rows[trace.kept[kept]]
    arrays: dict[str, Any] = {"x": trace.x[kept], "y": trace.values[kept], "row": rows}
    header = header | {"start": viewport.start, "stop": viewport.stop}
    if space is None:
        return pack(header, lanes.stacked(trace, arrays))
    floor, tiles = cut_tiling(space, trace.x, viewport)
    return pack(header | {"floor": floor}, lanes.stacked(trace, arrays | tiles))


def overview_frame(trace: Trace, space: ScaleSpace, info: dict[str, Any]) -> bytes:
    """All that the browser needs to drag through `space`, over the whole trace."""
    extent = {
        "fits": len(space),
        "totalWeight": float(space.total_weight),
        "solvedFloor": space.floor / space.total_weight,
    }
    whole = Viewport(0, len(trace.values))
    return viewport_frame(trace, space, whole, {"info": describe(trace) | extent | info})


def fit_frame(trace: Trace, fit: Fit, gamma: float, viewport: Viewport) -> bytes:
    thinned, arrays = cut_fit(fit, trace.x, viewport)
    header = {"gamma": gamma_text(gamma), "segments": len(fit.means), "thinned": thinned}
    return pack(header, lanes.stacked(trace, arrays))


def gamma_text(gamma: float) -> str:
    return "Infinity" if math.isinf(gamma) else repr(gamma)


def _titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit and unit not in name else name
