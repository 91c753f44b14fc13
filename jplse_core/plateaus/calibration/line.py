"""Concentrations from a straight line through standards of known amounts."""

import numpy as np

from jplse_core.arrays import Floats, Texts
from jplse_core.plateaus.calibration.samples import Estimate, Samples
from jplse_core.plateaus.statistics import quotient

FAR_SES, FAR_SHARE = 4.0, 0.1  # a standard this far from the line, by both, is flagged
CLEAR_SES = 3.0  # of a slope from zero


def by_line(samples: Samples, channel: str, known: Floats, known_se: Floats) -> Estimate:
    """With one amount only, the line goes through zero, which needs a blank."""
    has_blank = np.isfinite(samples.of("net", channel))
    is_standard = (samples.uses == "standard") & np.isfinite(known)
    # Net values and plain means cannot share a line.
    is_net = bool(has_blank[is_standard].any())
    keys = ("net", "net_se_adjusted") if is_net else ("mean", "se_adjusted")
    y, y_se = (samples.of(key, channel) for key in keys)
    used = is_standard & np.isfinite(y)
    levels = np.unique(known[used])
    none = np.full(len(samples), np.nan)
    if not (levels.size > 1 or (is_net and levels.any())):
        flags = {"too few standards": np.isfinite(y)}
        return Estimate(none, none, none, flags, known, y, y_se, none, (none[:0],) * 2)

    terms = slice(0 if levels.size > 1 else 1, 2)
    line, covariance = np.zeros(2), np.zeros((2, 2))
    line[terms], covariance[terms, terms] = _fitted(
        np.column_stack([np.ones(used.sum()), known[used]])[:, terms],
        y[used],
        y_se[used],
        known_se[used],
        samples.materials[used],
    )
    intercept, slope = line[0], line[1] or np.nan
    value = (y - intercept) / slope
    of_line = covariance[0, 0] + 2 * value * covariance[0, 1] + value**2 * covariance[1, 1]
    se = np.sqrt(y_se**2 + np.maximum(of_line, 0)) / abs(slope)
    off = np.abs(value - known)
    own = np.hypot(y_se / slope, known_se)
    is_far = used & (known > 0) & (off > np.maximum(FAR_SES * own, FAR_SHARE * known))
    every = np.ones(len(samples), bool)
    flags = {
        "outside the standards' range": ~used & ((value < levels[0]) | (value > levels[-1])),
        "standards disagree": every & is_far.any(),
        "no clear slope": every & (not slope**2 > CLEAR_SES**2 * covariance[1, 1]),
    }
    ends = np.array([0.0, levels[-1]])
    limit = samples.of("net_detection_limit", channel) / abs(slope)
    residual = 100 * (quotient(value, known) - 1)
    return Estimate(
        value, se, limit, flags, known, y, y_se, residual, (ends, intercept + slope * ends)
    )


def _fitted(
    design: Floats, y: Floats, y_se: Floats, known_se: Floats, materials: Texts
) -> tuple[Floats, Floats]:
    """Least squares weighted by the standards' errors, which grow if the scatter is larger.

    The error of a known value is shared by all the standards of its material.
    """
    has_errors = bool(np.all(y_se > 0))
    sd = y_se if has_errors else np.ones(y.size)
    sizes = np.linalg.norm(design / sd[:, None], axis=0)  # amounts may be as small as 1e-15
    solver = np.linalg.pinv(design / sd[:, None] / sizes) / sd / sizes[:, None]
    line, spare = solver @ y, y.size - design.shape[1]
    scatter = np.sum(((y - design @ line) / sd) ** 2) / spare if spare else np.nan
    covariance = (solver * sd**2) @ solver.T * (np.fmax(scatter, 1.0) if has_errors else scatter)
    for material in np.unique(materials):
        shift = solver @ (line[-1] * known_se * (materials == material))
        covariance += np.outer(shift, shift)
    return line, covariance
