"""Tells what each segment above the baseline is part of: a sample, a washout or a pulse.

An event is all that lies between two blanks. It is a ladder if it is made of flat rungs with sharp
steps between them. Otherwise it is one sample, however it decays, and then its washout.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jplse_core.arrays import Flags, Floats
from jplse_core.plateaus.baseline import CLEAR_SDS, TENTH, Baseline
from jplse_core.plateaus.stretches import Stretches, rims
from jplse_core.selection.sharp_steps import BRIEF

HELD = 8  # points, the fewest in which a level can be told from a peak or a slope
SLOPE_SHARE = 1 / 4  # on a slope, a stair's halves differ by half the step; on a rung, by none
RUNG_SHARE = 2 / 3  # of a ladder's points are on its rungs


@dataclass
class Span:
    """The segments from `first` up to the next span's, and what they are."""

    first: int
    kind: str  # "blank", "sample", "washout", "pulse", "dropout" or "transition"
    doubt: str = ""
    width: float = 0.0  # of a sample: the points at half its height or more
    height: float = 0.0  # of a sample that is no rung


def find_spans(segments: Stretches, baseline: Baseline) -> list[Span]:
    """All segments, in spans."""
    states = baseline.is_on.astype(int) + baseline.is_under
    borders = [0, *(np.flatnonzero(np.diff(states)) + 1).tolist(), len(segments)]
    spans: list[Span] = []
    for first, stop in pairwise(borders):
        if baseline.is_under[first]:
            spans.append(Span(first, "dropout"))
        elif baseline.is_on[first]:
            spans.append(_blank(segments.above(0, first, stop), first, baseline))
        else:
            event = segments.above(baseline.levels[first], first, stop)
            for span in _ladder(event) or _ablations(event):
                span.first += first
                spans.append(span)
    for span, stop in zip(spans, [*(span.first for span in spans[1:]), len(segments)], strict=True):
        if span.kind in ("blank", "washout"):
            net = segments.above(baseline.levels[span.first], span.first, stop).raw
            span.doubt = (
                "signal inside" if _hides_event(net, baseline.highest_usual) else span.doubt
            )
    _mark_pulses([span for span in spans if span.kind == "sample"], segments, baseline)
    return spans


def _blank(segments: Stretches, first: int, baseline: Baseline) -> Span:
    """One that stays above the usual background is in doubt, or a washout if it still falls."""
    if segments.levels.min() <= baseline.highest_usual:
        return Span(first, "blank")
    whole = Stretches(segments.raw, segments.edges[[0, -1]])
    is_falling = whole.drifts[0] < -max(whole.chance_drifts[0], TENTH * whole.levels[0])
    return Span(first, "washout") if is_falling else Span(first, "blank", "raised blank")


def _ladder(event: Stretches) -> list[Span]:
    """A sample for each rung, or nothing if the event is no ladder."""
    if len(event) < 2 or event.raw.size < 2 * HELD:
        return []
    # The fit may have cut a rung where there is only noise.
    noise = np.maximum(event.local_noises[1:], event.local_noises[:-1])
    firsts = np.flatnonzero(np.append(True, np.abs(np.diff(event.levels)) > 2 * noise))
    shelves = Stretches(event.raw, np.append(event.edges[firsts], event.raw.size))
    usual = np.quantile(shelves.lengths, 0.5, weights=shelves.lengths, method="inverted_cdf")
    is_rung = _are_flat(shelves)
    is_long = is_rung & (shelves.lengths >= BRIEF * usual)
    if not _is_ladder(shelves, is_long):
        return []
    spans: list[Span] = []
    last = np.flatnonzero(is_long)[-1]
    is_rung[last + 1 :] = False
    for i, first in enumerate(firsts.tolist()):
        if is_rung[i]:
            spans.append(Span(first, "sample", width=shelves.lengths[i]))
            continue
        if not spans or spans[-1].kind == "sample":
            spans.append(Span(first, "washout" if i > last else "transition"))
        if i < last and shelves.lengths[i] >= HELD:
            spans[-1].doubt = "may be a sample"
    return spans


def _are_flat(shelves: Stretches) -> Flags:
    """Level beside their own height and their steps, as far as the noise can tell."""
    steps = np.abs(np.diff(shelves.levels, prepend=0, append=0))
    allowed = np.minimum(TENTH * shelves.levels, np.minimum(steps[1:], steps[:-1]) * SLOPE_SHARE)
    is_level = np.abs(shelves.drifts) <= np.maximum(allowed, shelves.chance_drifts)
    return np.asarray(is_level & (shelves.lengths >= HELD / 2))


def _is_ladder(shelves: Stretches, is_rung: Flags) -> bool:
    levels, lengths = shelves.levels[is_rung], shelves.lengths[is_rung]
    if levels.size < 2 or lengths.sum() < max(RUNG_SHARE * shelves.raw.size, 2 * HELD):
        return False
    if levels.max() < 2 * levels.min():  # standards span more than the zones of one sample
        return False
    # Together the rungs may show a slope that the noise hides in each.
    trend, steps = np.gradient(levels), np.diff(levels)
    if np.sum(shelves.drifts[is_rung] * np.sign(trend)) > SLOPE_SHARE * np.abs(trend).sum():
        return False
    # Small steps up and down are the flicker of one sample.
    scatter = shelves.scatters[is_rung]
    are_clear = np.abs(steps) > CLEAR_SDS * np.maximum(scatter[1:], scatter[:-1])
    is_one_way = steps.size > 2 and abs(steps.sum()) > RUNG_SHARE * np.abs(steps).sum()
    return bool(is_one_way or are_clear.mean() >= RUNG_SHARE)


def _ablations(event: Stretches) -> list[Span]:
    """One sample and its washout; or several, if the next began before the washout ended."""
    net = event.levels
    is_gap = net[1:-1] <= TENTH * rims(net)[1:-1]
    spans = []
    for first, stop in pairwise([0, *(np.flatnonzero(is_gap) + 2).tolist(), net.size]):
        points = event.raw[event.edges[first] : event.edges[stop]]
        # Half of the signal comes at this height or above. Smoothing keeps a spike from being it.
        smooth = np.median([points, np.roll(points, 1), np.roll(points, -1)], axis=0)
        smooth = np.maximum(smooth, np.finfo(float).tiny)
        height = np.quantile(smooth, 0.5, weights=smooth, method="inverted_cdf")
        width = int(np.count_nonzero(points >= height / 2))
        # Where nothing is held, all is decay, and there is no telling a washout from the sample.
        body = np.flatnonzero(net[first:stop] >= min(TENTH * height, net[first:stop].max()))
        start, end = (first + body[0], first + body[-1] + 1) if width >= HELD else (first, stop)
        lead_doubt = (
            "may be a sample" if event.edges[start] - event.edges[first] > width / 2 else ""
        )
        doubt = _doubt(event.above(0, start, end), height)
        spans += [Span(first, "transition", lead_doubt)] * int(start > first)
        spans.append(Span(start, "sample", doubt, width, height))
        spans += [Span(end, "washout")] * int(end < stop)
    return spans


def _doubt(sample: Stretches, height: float) -> str:
    """It may be two samples, with a blank too brief for this fit or a large step between them."""
    high = np.flatnonzero(sample.raw >= height / 2)
    inside = sample.raw[high[0] : high[-1]] if high.size else sample.raw[:0]
    low = inside < TENTH * height / 2
    if np.any(low[2:] & low[1:-1] & low[:-2]) and low.mean() < BRIEF:
        return "gap inside"
    long = sample.levels[sample.lengths >= max(HELD, BRIEF * sample.raw.size)]
    is_twofold = (long[1:] > 2 * long[:-1]) | (long[:-1] > 2 * long[1:])
    is_flat = np.abs(sample.drifts).max() < TENTH * height
    return "step inside" if is_twofold.any() and is_flat else ""


def _hides_event(net: Floats, least: float) -> bool:
    """Whether the signal rises from its floor to over `least`, holds, and comes down again."""
    if net.size < 2 * HELD or net.max() <= least:
        return False
    held = sliding_window_view(net, HELD).min(axis=1)
    before, after = np.minimum.accumulate(net), np.minimum.accumulate(net[::-1])[::-1]
    floor = np.maximum(before[: held.size], after[HELD - 1 :])
    return bool(np.any((held > least) & (held > floor / TENTH)))


def _mark_pulses(samples: list[Span], segments: Stretches, baseline: Baseline) -> None:
    """Brief peaks among long samples clean the surface. Very many of them are samples too."""
    if not samples:
        return

    def is_flat_topped(span: Span) -> bool:
        """Its tail, which may lie in the next span, is short beside its top."""
        start = segments.edges[span.first]
        net = segments.raw[start : start + 2 * int(span.width)] - baseline.levels[span.first]
        return span.width >= max(HELD, RUNG_SHARE * np.count_nonzero(net > TENTH * span.height))

    widths = np.array([span.width for span in samples])
    usual = np.quantile(widths, 0.5, weights=widths, method="inverted_cdf")
    brief = [
        span
        for span in samples
        if span.width <= BRIEF * usual and span.height and not is_flat_topped(span)
    ]
    if len(brief) <= 2 * (len(samples) - len(brief)):
        for span in brief:
            span.kind, span.doubt = "pulse", "may be a sample" if span.width >= 2 * HELD else ""
