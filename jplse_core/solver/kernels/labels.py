"""Labels: the candidates for a prefix's last segment, which both engines carry along the signal.

All levels count from the mean of the newest clump, and all costs from the best label's. So no
number grows with the signal's length or offset, and rounding stays local.
"""

import numpy as np

from jplse_core.solver.kernels.clumps import direction
from jplse_core.solver.kernels.common import LENIENCY, MARGIN, Record, Records, inlined, record

LABEL = record(
    start=np.int64,  # the segment's first clump
    # At penalty p, the prefix that ends in this segment costs `rss + p * jumps`.
    rss=np.float64,
    jumps=np.float64,
    mean=np.float64,
    weight=np.float64,
    inverse=np.float64,  # 1 / weight
    # In an optimal fit, the finished segment's level lies between these.
    lowest=np.float64,
    highest=np.float64,
)

ALL_LEVELS = (-np.inf, np.inf)
NO_LEVELS = (np.inf, -np.inf)


@inlined
def open_label(label: Record, start: int, lowest: float, highest: float) -> None:
    """Make an empty segment that follows the best label after one more jump."""
    label.start, label.rss, label.jumps, label.mean, label.weight = start, 0.0, 1.0, 0.0, 0.0
    label.lowest, label.highest = lowest, highest


@inlined
def absorb(label: Record, step: float, weight: float) -> None:
    """Extend the segment by one clump (Welford's update), and count levels from that clump."""
    total = label.weight + weight
    inverse = 1 / total
    offset = label.mean - step
    mean = offset * (label.weight * inverse)
    label.rss += offset * mean * weight
    label.mean, label.weight, label.inverse = mean, total, inverse
    label.lowest -= step
    label.highest -= step


@inlined
def carry(label: Record, into: Record, rss: float, jumps: float, low: float, high: float) -> bool:
    """Copy a label, with costs relative to the best label's `rss` and `jumps`.

    It keeps only the levels at which, for some penalty from `low` to `high`, it beats jumping
    now. Returns whether any are left.
    """
    rss, jumps = label.rss - rss, label.jumps - jumps
    saved_jumps = 1 + LENIENCY - jumps
    slack = max(saved_jumps * low, saved_jumps * high) - rss
    radius = np.sqrt(max(slack, 0.0) * label.inverse)
    lowest = max(label.lowest, label.mean - radius)
    highest = min(label.highest, label.mean + radius)
    into.start, into.rss, into.jumps = label.start, rss, jumps
    into.mean, into.weight = label.mean, label.weight
    into.lowest, into.highest = lowest, highest
    return bool((slack > 0) & (lowest <= highest))


@inlined
def level_margin(best: Record, penalty: float, lightest: float) -> float:
    """How far a level can be off before sliding a jump past the lightest point shows in costs."""
    return float(LENIENCY * np.sqrt(penalty * best.weight) / lightest)


@inlined
def levels_after_jump(
    labels: Records,
    best: Record,
    clump: Record,
    far: float,
    low: float,
    high: float,
    lightest: float,
) -> tuple[float, float]:
    """The levels that a fit can jump to from the best label, at penalties from `low` to `high`.

    The jump is into `clump`, and `far` is that clump's bound on the midpoint, or a tighter one.
    If the first level exceeds the second, there are none.
    """
    sign = direction(clump)
    level = sign * best.mean
    margin = level_margin(best, high, lightest) + MARGIN * abs(abs(clump.step) - level)
    least = max(2 * clump.near - level - margin, level + np.sqrt(low * best.inverse) * (1 - MARGIN))
    most = 2 * far - level + margin
    if least > most:
        return NO_LEVELS
    for i in range(labels.size):  # skip the levels at which an older label is cheaper
        label = labels[i]
        saved_jumps = 1 - LENIENCY + best.jumps - label.jumps
        slack = min(saved_jumps * low, saved_jumps * high) - (label.rss - best.rss)
        mean, radius = sign * label.mean, np.sqrt(max(slack, 0.0) * label.inverse)
        least = mean + radius if abs(least - mean) < radius else least
    return (least, most) if sign > 0 else (-most, -least)
