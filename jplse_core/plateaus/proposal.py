"""From a fit's segments to plateaus, each with a role and a settled window, before any edit."""

import hashlib
from collections.abc import Sequence

import numpy as np

from jplse_core.arrays import Flags, Floats, Indices, Texts
from jplse_core.fits import Fit
from jplse_core.plateaus.baseline import find_baseline, why_no_baseline
from jplse_core.plateaus.events import HELD, find_spans
from jplse_core.plateaus.peaks.finding import propose_peaks
from jplse_core.plateaus.settings import Proposal, TableSettings
from jplse_core.plateaus.settling import unsettled_ends
from jplse_core.plateaus.stretches import Stretches
from jplse_core.plateaus.windows import lengths_in
from jplse_core.preparation.channels import is_bookkeeping, shares_rows
from jplse_core.preparation.trace import Trace
from jplse_core.signal import Signal

MOST_JUDGED_POINTS = 30_000_000  # over all channels, to bound the memory


def propose(
    trace: Trace, fit: Fit, channels: Sequence[Signal], settings: TableSettings
) -> Proposal:
    """The saved proposal if it was made for this fit, and otherwise that of today's rules."""
    saved, jumps = settings.proposal, fit.jumps
    if saved and saved.key in (
        key_of(trace, jumps, settings, edited=edited) for edited in (False, True)
    ):
        return saved.checked_for(trace.signal.y.size)
    if trace.as_peaks:
        return propose_peaks(trace, fit, key_of(trace, jumps, settings))
    parts = np.searchsorted(trace.kept, [spot.start for spot in trace.signal.spots])
    cuts = np.unique(np.concatenate(([0], jumps, parts, [trace.kept.size])).astype(np.intp))
    segments = Stretches(trace.raw, cuts)

    reason = "" if settings.blanks else "you switched them off"
    if settings.blanks is None:
        reason = why_no_baseline(trace, segments, channels)
    kinds, doubts, starts = _classified(segments, has_baseline=not reason)
    edges = _signal_edges(trace, cuts)
    if settings.min_length:
        too_short = lengths_in(trace.signal.x, edges, settings.unit) < settings.min_length
        kinds[too_short] = "short"
        starts |= too_short | np.append(False, too_short[:-1])
    starts |= np.isin(cuts[:-1], parts) | (not settings.join)

    edges, kinds, doubts = np.append(edges[:-1][starts], edges[-1]), kinds[starts], doubts[starts]
    trim_start, trim_end, is_capped = unsettled_ends(
        _judged(trace, channels), edges, kinds == "blank"
    )
    is_used = np.isin(kinds, ("blank", "sample"))
    trim_start, trim_end = trim_start * is_used, trim_end * is_used
    is_sample = (kinds == "sample") & (not reason)
    doubts[(doubts == "") & is_capped & is_used] = "not settled"
    doubts[(doubts == "") & is_sample & (np.diff(edges) - trim_start - trim_end < HELD / 2)] = (
        "few points"
    )
    columns = (tuple(one.tolist()) for one in (edges, kinds, trim_start, trim_end, doubts))
    return Proposal(key_of(trace, jumps, settings), reason, *columns)


def key_of(trace: Trace, jumps: Indices, settings: TableSettings, *, edited: bool = False) -> str:
    """Names all that a proposal depends on. That of version 1 depended on edited edges too."""
    pins = [
        (float(e.start), float(e.stop)) for e in settings.edits if edited and e.kind == "plateau"
    ]
    shortest = (float(settings.min_length), settings.unit) if settings.min_length else None
    rules = repr((trace.signal.name, bool(settings.join), settings.blanks, shortest, pins))
    rules += "peaks" * trace.as_peaks
    edges = trace.signal_edges(jumps).astype("<i8").tobytes()
    return hashlib.sha256(rules.encode(errors="replace") + edges).hexdigest()[:24]


def _classified(segments: Stretches, *, has_baseline: bool) -> tuple[Texts, Texts, Flags]:
    """For each segment: its kind, any doubt, and whether it starts a plateau."""
    count = len(segments)
    if not has_baseline:
        return np.full(count, "sample", object), np.full(count, "", object), np.ones(count, bool)
    spans = find_spans(segments, find_baseline(segments))
    firsts = [span.first for span in spans]
    sizes = np.diff([*firsts, count])
    kinds = np.repeat(np.array([span.kind for span in spans], object), sizes)
    doubts = np.repeat(np.array([span.doubt for span in spans], object), sizes)
    return kinds, doubts, np.isin(np.arange(count), firsts)


def _signal_edges(trace: Trace, cuts: Indices) -> Indices:
    """As `Trace.signal_edges`, but a gap at the start of a part belongs to that part."""
    edges = trace.signal_edges(cuts[1:-1])
    for spot in trace.signal.spots:
        place = np.searchsorted(edges, spot.start)
        if edges[place] < spot.stop:
            edges[place] = spot.start
    return edges


def _judged(trace: Trace, channels: Sequence[Signal]) -> list[Floats]:
    """The measured channels on the fitted one's x, without the points that are set aside."""
    signal = trace.signal
    others = [one for one in channels if one.name != signal.name and not is_bookkeeping(one)]
    judged = []
    for channel in [signal, *others][: max(MOST_JUDGED_POINTS // signal.y.size, 1)]:
        y = channel.y if shares_rows(channel, signal) else np.interp(signal.x, channel.x, channel.y)
        judged.append(np.where(trace.is_set_aside, np.nan, y))
    return judged
