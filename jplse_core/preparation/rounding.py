"""Finds the one known case in which rounding can change a fit: see docs/algorithm.md."""

import numpy as np

from jplse_core.arrays import Floats

# Times the scatter. Below this, rounding hides only gains of under 1e-4 of the scatter's square.
WILDEST_STEP = 1e5


def rounding_notes(values: Floats, weights: Floats | None, min_size: int) -> tuple[str, ...]:
    """A warning if the shortest segment forces a huge step into a segment of every fit."""
    if min_size == 1:
        return ()
    steps = np.abs(np.diff(values.reshape(len(values), -1), axis=0)).max(axis=1)
    if weights is not None:
        steps *= np.sqrt(np.minimum(weights[1:], weights[:-1]))
    if not steps.any():
        return ()
    # Equal neighbours say nothing of the scatter, and in sparse counts they are most of the steps.
    scatter = np.quantile(steps[steps > 0], 0.25, method="lower")
    wild = np.flatnonzero(steps > WILDEST_STEP * scatter) + 1
    if np.diff(np.r_[0, wild, len(values)]).min() >= min_size:  # each of them can be a jump
        return ()
    return (
        f"A spike of over {WILDEST_STEP:,.0f} times the scatter is narrower than the shortest "
        "segment, so rounding may change the fine fits beside it. Leave it out, or fit the log.",
    )
