"""What the page is sent about a batch and its calibration."""

from collections import Counter
from dataclasses import asdict
from itertools import compress
from typing import Any

import numpy as np

from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis
from jplse_core.plateaus.calibration import summaries
from jplse_core.plateaus.calibration.concentrations import Concentrations
from jplse_core.plateaus.calibration.materials import Materials
from jplse_core.plateaus.calibration.notes import notes_on
from jplse_core.plateaus.calibration.plan import Plan, proposed_labels
from jplse_core.plateaus.calibration.samples import Samples
from jplse_core.plateaus.calibration.units import oxides_of
from jplse_core.plateaus.delivery import Delivery
from jplse_core.plateaus.exports import cells
from jplse_core.plateaus.run_order import RunOrder, have_odd_channels
from jplse_core.preparation.isotopes import isotope_in
from jplse_core.readers import Signals
from jplse_core.readers.wording import counted

THUMBNAIL_COLUMNS = 80
MOST_SHADED = 300  # windows in a thumbnail, which is narrower than that in pixels
MOST_CELLS = 200_000  # samples times channels


def summary(analysis: Analysis, file: Signals | None) -> dict[str, Any]:
    """What the overview shows of one file. A thumbnail goes from 0 to 100 each way."""
    trace, windows = analysis.trace, analysis.windows
    values = trace.values.reshape(len(trace.values), -1).sum(axis=1)
    starts = np.unique(np.linspace(0, values.size, THUMBNAIL_COLUMNS, endpoint=False).astype(int))
    ends = np.column_stack(
        [np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)]
    )
    share = 100 / trace.signal.y.size
    used = np.flatnonzero(np.isin(windows.roles, ("sample", "blank")))
    doubts = Counter(filter(None, windows.doubts))
    samples = int(np.count_nonzero(windows.roles == "sample"))
    faults = {
        "no sample": not samples,
        "no blank": "blank" not in windows.roles and analysis.method.settings.blanks is not False,
        "empty window": np.any(windows.starts[used] == windows.stops[used]),
    }
    faults = {} if trace.as_peaks else faults
    read = file.account_of(trace.signal.name).warnings if file else ()
    return {
        "gamma": str(analysis.gamma),
        "found": counted(samples, "peak" if trace.as_peaks else "sample"),
        "doubts": [*doubts, *(fault for fault, holds in faults.items() if holds)],
        "warnings": [*read, *trace.signal.notes],
        "x": np.round(np.repeat(trace.kept[starts], 2) * share, 1).tolist(),
        "y": np.round(100 * (ends.ravel() - values.min()) / (np.ptp(values) or 1)).tolist(),
        "windows": [
            [
                windows.roles[i],
                round(windows.starts[i] * share, 1),
                round(windows.stops[i] * share, 1),
            ]
            for i in used[:MOST_SHADED]
        ],
    }


def order(delivery: Delivery) -> dict[str, Any]:
    """The order of the run, and the files that do not look as if they belong to it."""
    names = [one.record["file"] for one in delivery.reports]
    return {
        "names": names,
        "how": delivery.order,
        "odd": list(compress(names, have_odd_channels(delivery.reports))),
        "failed": {one.file: one.error for one in delivery.failures},
    }


def calibration(delivery: Delivery, plan: Plan) -> dict[str, Any]:
    """The samples, and their concentrations unless something is still missing."""
    order, result, refusal = RunOrder.of(delivery.reports), None, ""
    try:
        result = delivery.calibrated(plan).concentrations
    except UserError as error:
        refusal = str(error)
    samples = result.samples if result else Samples(delivery.reports, order, plan)
    if len(samples) * len(samples.channels) > MOST_CELLS:
        raise UserError(
            f"The page lists at most {MOST_CELLS:,} concentrations. Split the batch, or save it "
            "and give it to jplse plateaus."
        )
    materials, names = Materials(plan.known).names, [info.name for info in samples.infos]
    keys = ("file", "name", "at", "doubt", "use", "material", "internal_value")
    analytes = [one.element if (one := isotope_in(name)) else name for name in samples.channels]
    return {
        "samples": [{key: getattr(info, key) for key in keys} for info in samples.infos],
        "channels": samples.channels,
        "analytes": analytes,
        "oxides": list(map(oxides_of, analytes)),
        "materials": materials,
        "proposed": [] if plan.labels else list(map(asdict, proposed_labels(names, materials))),
        "refusal": refusal,
        "result": _result(result) if result else None,
    }


def _result(result: Concentrations) -> dict[str, Any]:
    order, times = result.order, result.samples.times
    start, per, x_title = 0.0, 1.0, "Place in the order of the files" if order.count > 1 else "x"
    if not result.divisor:
        x_title = "Known amount"
    elif order.origins is not None:
        start, per, x_title = float(times.min()), 60.0, "Minutes from the first sample"
    known = np.flatnonzero(result.samples.uses != "unknown")
    channels = [
        {
            "unit": unit,
            **{key: cells(getattr(one, key)) for key in ("value", "se", "limit")},
            "flags": result.flags[:, column].tolist(),
            "x": cells((one.x[known] - start) / per),
            **{key: cells(getattr(one, key)[known]) for key in ("y", "y_se", "residual")},
            "curve": [cells((one.curve[0] - start) / per), cells(one.curve[1])],
        }
        for column, (one, unit) in enumerate(zip(result.estimates, result.units, strict=True))
    ]
    tables = {name: summaries.CHECKS[name](result) for name in ("recovery", "replicates")}
    return {
        "method": result.method,
        "notes": notes_on(result),
        "divisor": result.divisor,
        "xTitle": x_title,
        "plotted": known.tolist(),
        "channels": channels,
        **{name: {key: cells(one[key]) for key in one} for name, one in tables.items()},
    }
