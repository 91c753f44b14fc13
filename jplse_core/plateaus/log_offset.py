"""Lays a laser log over the samples of a batch, whose clock differs by an unknown offset."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.errors import UserError
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.run_order import RunOrder, strays
from jplse_core.plateaus.settings import Edit
from jplse_core.readers.laser_log import Firing
from jplse_core.readers.wording import counted

ANCHORS = 7  # samples, each of which is tried on every firing
FEWEST_MATCHED = 0.7  # of the samples; fewer, and the log is of another run
CLEAR_LEAD = 0.25  # of one sample, by which the best offset must beat any other
WITHIN_RUN = 0.3  # of one sample: the worth of a firing that falls in the run's time


class _Match(NamedTuple):
    score: float
    matched: int
    offset: float


class PlacedLog(NamedTuple):
    edits: dict[int, list[Edit]]  # for each report that the log covers, its firings in x
    note: str
    missed: int  # firings within the run that have no sample


def place_log(reports: Sequence[Report], firings: Sequence[Firing]) -> PlacedLog:
    """Files that give their times share one clock. Otherwise the log goes to the best fitting."""
    run = np.flatnonzero(~strays(reports)).tolist() if reports else []
    order = RunOrder.of([reports[i] for i in run])
    groups = [{i: 0.0} for i in run if reports[i].timing.samples > 1]
    if order.origins is not None and len(run) > 1:
        groups.append(dict(zip(run, order.origins.tolist(), strict=True)))
    spans = np.array([firing[:2] for firing in firings])
    tried = [(matches, group) for group in groups if (matches := _matches(reports, group, spans))]
    if not tried:
        raise UserError(
            "The laser log fits the samples at no offset of its clock. Check that it is this "
            "run's log, and that the fit shows the ablations."
        )
    (best, *others), group = max(tried, key=lambda pair: pair[0][0].score)
    apart = np.median(np.diff(spans)) / 2
    if any(
        abs(one.offset - best.offset) > apart and one.score > best.score - CLEAR_LEAD
        for one in others
    ):
        raise UserError(
            "The laser log fits the samples equally well at several offsets of its clock, so its "
            "names could be wrong. Check that it is this run's log, or paste the names instead."
        )
    edits = {}
    for number, origin in group.items():
        timing = reports[number].timing
        first, last = timing.extent
        on, off = ((spans + best.offset - origin) / timing.seconds_per_x).T
        within = np.flatnonzero((on + off >= 2 * first) & (on + off <= 2 * last)).tolist()
        edits[number] = [
            Edit("firing", float(on[i]), float(off[i]), firings[i].name) for i in within
        ]
    total = sum(reports[number].timing.samples for number in group)
    note = (
        f"The laser log has {counted(len(firings), 'firing')}, and fits {best.matched:,} of "
        f"{counted(total, 'sample')}."
    )
    if missed := max(sum(map(len, edits.values())) - best.matched, 0):
        note += f" No sample was found for {counted(missed, 'firing')}: look at what is in doubt."
    return PlacedLog(edits, note, missed)


def _matches(reports: Sequence[Report], origins: dict[int, float], spans: Floats) -> list[_Match]:
    """The offsets at which most samples meet a firing, the best first."""
    timed = [(reports[i], origin, reports[i].timing.seconds_per_x) for i, origin in origins.items()]
    windows = np.concatenate([at + k * r.timing.windows[r.sample_plateaus] for r, at, k in timed])
    onsets = np.concatenate(
        [at + k * r.timing.plateaus[r.sample_plateaus, 0] for r, at, k in timed]
    )
    ends = [at + k * end for r, at, k in timed for end in r.timing.extent]
    if len(windows) < 2:
        return []
    middles, centres = windows.mean(axis=1), spans.mean(axis=1)
    borders = (centres[1:] + centres[:-1]) / 2
    anchors = middles[np.unique(np.linspace(0, middles.size - 1, ANCHORS).astype(int))]
    found = []
    for guess in (anchors[:, None] - centres).ravel().tolist():
        nearest = np.searchsorted(borders, middles - guess)
        # A signal starts when the laser does, but may end sooner, as a thin grain is shot through.
        offset = float(np.median(onsets - spans[nearest, 0]))
        own = spans[nearest] + offset
        overlap = np.minimum(windows[:, 1], own[:, 1]) - np.maximum(windows[:, 0], own[:, 0])
        union = np.maximum(windows[:, 1], own[:, 1]) - np.minimum(windows[:, 0], own[:, 0])
        matched = int(np.count_nonzero(2 * overlap > np.diff(windows)[:, 0]))
        if matched >= max(FEWEST_MATCHED * min(len(windows), len(spans)), 2):
            inside = np.diff(np.searchsorted(centres, (min(ends) - offset, max(ends) - offset)))[0]
            score = np.sum(np.maximum(overlap, 0) / np.where(union > 0, union, 1))
            found.append(_Match(float(score + WITHIN_RUN * inside), matched, offset))
    return sorted(found, reverse=True)
