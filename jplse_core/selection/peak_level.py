"""The fit to open on if the signal is read as peaks."""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.preparation.noise import noise_penalty, noise_sd
from jplse_core.selection.suggestions import Suggestion
from jplse_core.space import ScaleSpace

# Of the noise level. It is under 1 because a peak pays for two jumps.
PEAK_SHARE = 0.68
GROWING = 1.4  # independent noise gives the same variance at each width, to well within this
WIDEST = 64  # points; what is slower than this is baseline
FEWEST_WIDTHS = 32  # in the signal, for a quartile to mean something
FAR_OUT = 4.0  # SD
_QUARTILE_TO_SD = 3.138344200661299  # for the lower quartile of absolute values


def peak_level(space: ScaleSpace) -> Suggestion:
    """The fit in which noise like the baseline's makes no peak."""
    variance = baseline_variance(space.values, space.weights)
    penalty = PEAK_SHARE * noise_penalty(len(space.values)) * variance
    reason = "Noise like the baseline's would make no peak here."
    return Suggestion(
        "peaks", "Peak level", space.index_at(penalty=max(penalty, space.floor)), reason
    )


def baseline_variance(values: Floats, weights: Floats | None) -> float:
    """The variance that a long mean of the noise goes by, which a detector's filter raises.

    It is measured over ever wider stretches for as long as it grows, in the quietest places.
    """
    variance, sums = (
        noise_sd(values, weights) ** 2,
        np.cumsum(np.append(0, values - np.median(values))),
    )
    last, width = _variance_at(sums, 1), 2
    while last and width <= min(WIDEST, values.size / FEWEST_WIDTHS):
        wider = _variance_at(sums, width)
        if wider < GROWING * last:
            break
        last, width = wider, 2 * width
    return max(variance, last) if width > 2 else variance


def _variance_at(sums: Floats, width: int) -> float:
    """From the bend over three neighbouring stretches, which no slope has a part in."""
    stretches = sums[width:] - sums[:-width]
    bends = np.abs(stretches[2 * width :] - 2 * stretches[width:-width] + stretches[: -2 * width])
    bends = bends[bends > 1e-9 * bends.max(initial=0)]  # a run of zeros has no noise to measure
    sd = 0.0
    while bends.size:  # what lies far out is a peak, and leaving it out lowers the quartile
        sd = _QUARTILE_TO_SD * float(np.quantile(bends, 0.25))
        if bends.max() <= FAR_OUT * sd:
            break
        bends = bends[bends <= FAR_OUT * sd]
    return sd**2 / (6 * width)
