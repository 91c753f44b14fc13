"""Concentrations from ratios to an internal standard, with the drift between the standards."""

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.plateaus.calibration.samples import Estimate, Samples
from jplse_core.plateaus.statistics import quotient

FEWEST_FOR_SCATTER = 4  # standards; with fewer, their scatter cannot be told from drift
FAR_SES, FAR_SHARE = 4.0, 0.1  # a standard this far from its neighbours, by both, is flagged


def by_drift(
    samples: Samples, channel: str, divisor: str, known: Floats, known_se: Floats, internal: Floats
) -> Estimate:
    """`known` is each material's ratio of concentrations; `internal` is the divisor's own."""
    ratio, ratio_se = samples.of("ratio", channel), samples.of("ratio_se_adjusted", channel)
    sensitivity, own_se = quotient(ratio, known), quotient(ratio_se, known)
    limit_ratio = quotient(samples.of("net_detection_limit", channel), samples.of("net", divisor))
    is_standard, times = samples.uses == "standard", samples.times
    is_used = is_standard & (sensitivity > 0) & np.isfinite(own_se) & ~(ratio < limit_ratio)
    used = np.flatnonzero(is_used)
    used = used[np.argsort(times[used], kind="stable")]
    unusable = is_standard & np.isfinite(known) & ~is_used
    if not used.size:
        none, flags = np.full(len(samples), np.nan), {"no usable standard": np.isfinite(ratio)}
        return Estimate(none, none, none, flags, times, sensitivity, own_se, none, (none[:0],) * 2)

    sides, shares = _between(times, used)
    level = np.sum(shares * sensitivity[sides], axis=0)
    residual = quotient(sensitivity, level) - 1
    residual[used], excess, is_far = _against_neighbours(times, used, sensitivity, own_se)
    parts = shares * sensitivity[sides] / level
    variance = (
        np.sum((shares * own_se[sides] / level) ** 2, axis=0)
        + excess * (1 + np.sum(shares**2, axis=0))
        + _of_known_values(parts * quotient(known_se, known)[sides], samples.materials[sides])
    )
    scale = internal / level
    value = ratio * scale
    se = np.sqrt((ratio_se * scale) ** 2 + value**2 * variance)
    far = np.zeros(len(samples), bool)
    far[used] = is_far
    flags = {
        "outside the standards' time": (times < times[used[0]]) | (times > times[used[-1]]),
        "standards disagree": np.any(far[sides] & (shares > 0), axis=0),
        "too weak for a standard": unusable,
    }
    curve = times[used], sensitivity[used]
    limit = np.abs(limit_ratio) * scale
    return Estimate(value, se, limit, flags, times, sensitivity, own_se, 100 * residual, curve)


def _between(times: Floats, used: Indices) -> tuple[Indices, Floats]:
    """The standard before and the one after each time, with their shares. The ends are held."""
    following = np.searchsorted(times[used], times)
    sides = used[np.clip([following - 1, following], 0, used.size - 1)]
    way = np.nan_to_num(quotient(times - times[sides[0]], times[sides[1]] - times[sides[0]]))
    return sides, np.stack([1 - way, way])


def _against_neighbours(
    times: Floats, used: Indices, sensitivity: Floats, own_se: Floats
) -> tuple[Floats, float, Flags]:
    """How far each standard lies from what its neighbours foretell, as a share.

    Also the variance that those distances show beyond the standards' own errors, and who is far.
    """
    if used.size < 2:
        return np.full(used.size, np.nan), 0.0, np.zeros(used.size, bool)
    before, after = np.append(used[1], used[:-1]), np.append(used[1:], used[-2])
    # The line through the others is carried on to the first and the last, unless that is far.
    for end, near, far in ((0, 1, -1), (-1, -2, 0)):
        reach, span = np.abs(times[used[[end, far]]] - times[used[near]])
        if reach <= 2 * span:
            before[end], after[end] = used[near], used[far]
    way = np.nan_to_num(quotient(times[used] - times[before], times[after] - times[before]))
    foretold = (1 - way) * sensitivity[before] + way * sensitivity[after]
    residual = sensitivity[used] / foretold - 1
    stated = own_se[used] ** 2 + ((1 - way) * own_se[before]) ** 2 + (way * own_se[after]) ** 2
    stated /= foretold**2
    is_far = np.abs(residual) > np.maximum(FAR_SES * np.sqrt(stated), FAR_SHARE)
    # The first and the last are foretold from one side only, so drift can set them apart.
    is_far[[0, -1]] &= np.abs(residual[[0, -1]]) > 3 * FAR_SHARE
    beyond = ((residual**2 - stated) / (1 + way**2 + (1 - way) ** 2))[1:-1]
    excess = max(float(beyond.mean()), 0.0) if used.size >= FEWEST_FOR_SCATTER else 0.0
    return residual, excess, is_far


def _of_known_values(parts: Floats, materials: Texts) -> Floats:
    """Two standards of one material share its error, so that does not average out."""
    shared = materials[0] == materials[1]
    return np.asarray(np.where(shared, parts.sum(axis=0) ** 2, np.sum(parts**2, axis=0)))
