"""Whether a trace has a baseline that its samples stand on, and where that runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jplse_core.arrays import Flags, Floats
from jplse_core.plateaus.stretches import Stretches, rims
from jplse_core.preparation.channels import is_ion
from jplse_core.preparation.noise import CHANCE_SDS, noise_sd, resolution
from jplse_core.preparation.trace import Trace
from jplse_core.signal import Signal

TENTH = 0.1  # of a level, a height or the points: what is small beside them, here and in `events`
CLEAR_SDS = 10.0  # above the noise, samples of an unknown quantity leave no doubt
_INTENSITY = re.compile(r"\b(?:tic|bpc|ions?|intensit\w*|abundance|base peak|current)\b", re.I)
_NO_BASELINE = re.compile(
    r"latenc|duration|elapsed|price|cost|dollar|temperat|[$€£°]"
    r"|(?<![a-z])(?:log\d*|ratio|ms|usd|eur|seconds)(?![a-z])",
    re.IGNORECASE,
)
_HOUR = 3600  # no instrument that takes blanks is this slow


@dataclass(frozen=True, eq=False)
class Baseline:
    """For each segment: the baseline under it, and whether it lies on that or far below."""

    levels: Floats
    is_on: Flags
    is_under: Flags
    highest_usual: float  # a blank above this is in doubt


def why_no_baseline(trace: Trace, segments: Stretches, channels: Sequence[Signal]) -> str:
    """Empty if the lowest level is a background that should be subtracted."""
    signal, ground = trace.signal, _ground(segments)
    base, top = float(segments.levels[ground]), float(segments.levels.max())
    own = segments.above(0, ground, ground + 1)
    noise, scatter, height = own.noises[0], own.scatters[0], top - base
    is_intensity = is_ion(signal) or bool(_INTENSITY.search(f"{signal.channel} {signal.y_unit}"))
    is_calendar = signal.x_is_date and np.ptp(signal.x) >= _HOUR * (signal.x.size - 1)
    if not is_intensity and (is_calendar or _NO_BASELINE.search(f"{signal.name} {signal.y_unit}")):
        return "such a quantity has no background"
    if np.nanmin(signal.y) < -max(2 * CHANCE_SDS * scatter, TENTH * top):
        return "the values are signed"
    if height <= (CHANCE_SDS if is_intensity else CLEAR_SDS) * scatter:
        return "nothing stands clear of the lowest level"
    if scatter > max(CHANCE_SDS * noise, TENTH**2 * height) and noise:
        return "the lowest level wanders"
    # A high background in this channel is still one if another channel shows it clearly.
    others = [one.y[trace.kept] for one in channels if one.y.size == signal.y.size and is_ion(one)]
    low, high = (slice(*segments.edges[i : i + 2]) for i in (ground, int(segments.levels.argmax())))
    if base <= top / (2 if is_intensity else 4) or any(_rises(y[low], y[high]) for y in others):
        return ""
    return "the lowest level is too near the highest"


def find_baseline(segments: Stretches) -> Baseline:
    """The line through the valleys that come down to the background, however that drifts."""
    levels, ground = segments.levels, _ground(segments)
    base = float(levels[ground])
    net, depth = levels - base, rims(levels) - base
    # A fine fit cuts the background at its noise, so all low points have a say in that.
    low = segments.raw[np.repeat(net <= TENTH**3 * net.max(), segments.lengths)]
    noise = max(noise_sd(low), resolution(low))
    # Between two samples the background may be raised, by drift or by what they leave behind.
    # The further a valley is above it, the deeper that must be: by 4 at twice, by 100 at most.
    times = np.clip(
        net / max(abs(base), np.finfo(float).eps * net.max(), np.finfo(float).tiny), 1, 5
    )
    is_floor = net * 4 * times**2 <= depth
    is_under = net < -max(base / 2, CHANCE_SDS * noise)
    is_floor &= (depth > net) & ~is_under
    is_floor[ground] = True
    centres = (segments.edges[:-1] + segments.edges[1:]) / 2
    under = np.interp(centres, centres[is_floor], levels[is_floor])
    # A sample that is little above a high background is still a sample.
    band = np.minimum(
        np.maximum(CHANCE_SDS * noise, TENTH * np.abs(under)), max(net.max() / 4, 0.0)
    )
    return Baseline(
        under,
        levels - np.maximum(under, base) <= band,
        is_under,
        2 * abs(base) + CHANCE_SDS * noise,
    )


def _ground(segments: Stretches) -> int:
    """The lowest segment that is no brief dip: a tenth of the points down, or an end."""
    levels, lengths = segments.levels, segments.lengths
    low = np.quantile(levels, TENTH, weights=lengths, method="inverted_cdf")
    ground = int(np.argmax(np.where(levels == low, lengths, 0)))
    # One long sample may leave less than a tenth to the blanks at its ends.
    ends = [end for end in (0, levels.size - 1) if lengths[end] > 2 and 2 * levels[end] < low]
    return min([ground, *ends], key=levels.__getitem__)


def _rises(low: Floats, high: Floats) -> bool:
    low, high = low[np.isfinite(low)], high[np.isfinite(high)]
    if not (low.size and high.size):
        return False
    return bool(np.median(high) > 2 * abs(np.median(low)) + CLEAR_SDS * low.std())
