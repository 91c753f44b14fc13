"""Which of a file's channels to fit, with their total among those on offer."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jplse_core.errors import UserError
from jplse_core.preparation import noise
from jplse_core.preparation.isotopes import isotope_in
from jplse_core.preparation.joint import MOST_CHANNELS, Joint, Member
from jplse_core.preparation.transforms import choose_transform
from jplse_core.readers import Signals
from jplse_core.signal import Signal

TOTAL, ALL = "Total counts", "all"
MOST_JOINT_POINTS = 20_000_000  # over all channels, to bound the memory
CLEAR_SDS = 8.0  # pure noise spans 3.3 SD between the 5th and the 95th percentile
FAR_CLEARER = 4.0  # so that the choice does not flip between files of one batch
FEWEST_POINTS = 20  # to tell a counter, a code or a clock from a measurement
MOST_COMPARED_POINTS = 5_000_000  # over all channels; beyond that, comparing takes seconds

_MASS = re.compile(r"(?:^|: )(?:m/?z|mass|amu|m)[ _=]?\d+(?:\.\d+)?\b", re.IGNORECASE)
_COUNTS = re.compile(r"\b(?:cps|counts?|c/s)\b", re.IGNORECASE)


class ChannelChoice(NamedTuple):
    name: str
    reason: str  # empty if there was nothing to choose
    has_total: bool


def choose_channel(signals: Signals) -> ChannelChoice:
    """The total if there is one, else the first channel; but any other if it is far clearer."""
    siblings = signals.siblings(signals.names[0])
    usual, reason = siblings[0], "It is the file's first channel." if len(siblings) > 1 else ""
    if total := _total(signals, siblings):
        usual, reason = total, "The sum of all masses shows every sample, whatever it is made of."
    if len(siblings) > 1 and len(siblings) * usual.y.size <= MOST_COMPARED_POINTS:
        own = _clarity(usual)
        best = max(siblings, key=_clarity) if own < CLEAR_SDS else usual
        if best is not usual and _clarity(best) > max(CLEAR_SDS, FAR_CLEARER * own):
            return ChannelChoice(
                best.name, f"Its steps are far clearer than in {usual.name}.", bool(total)
            )
    return ChannelChoice(usual.name, reason, bool(total))


def channel_named(signals: Signals, name: str) -> Signal:
    """A signal by its name or a part of that, or the total."""
    if name not in signals.names and name.casefold() in (TOTAL.casefold(), "total"):
        if total := total_of(signals):
            return total
        if name == TOTAL:
            raise UserError(f"{TOTAL} needs two or more channels that are named as masses.")
    return signals[name]


def channels_beside(signals: Signals, signal: Signal, *, own_clocks: bool = True) -> list[Signal]:
    """The file's channels that were measured along with `signal`. The total is none of them."""
    name = signals.names[0] if signal.name == TOTAL and TOTAL not in signals.names else signal.name
    return signals.companions(name) if own_clocks else signals.siblings(name)


def joinable(signals: Signals, signal: Signal) -> list[Signal]:
    """The measured channels that have a point at each x of `signal`."""
    beside = channels_beside(signals, signal)
    return [one for one in beside if shares_rows(one, signal) and not is_bookkeeping(one)]


def joint_channels(
    signals: Signals, signal: Signal, joint: Joint
) -> list[tuple[Signal, Member | None]]:
    """The channels that `joint` names, for `prepare`. The one name "all" means all that can be."""
    if joint == (ALL,) and ALL not in signals.names:
        joint = tuple(one.name for one in joinable(signals, signal) if one.missing < one.y.size)
    found: dict[str, tuple[Signal, Member | None]] = {}
    for one in joint:
        channel = channel_named(signals, one if isinstance(one, str) else one.name)
        if not shares_rows(channel, signal):
            raise UserError(
                f"{channel.name} was not measured at the x of {signal.name}, so the two cannot "
                "share jumps. Leave it out of the joint fit."
            )
        found[channel.name] = channel, None if isinstance(one, str) else one
    if len(found) > MOST_CHANNELS or len(found) * signal.y.size > MOST_JOINT_POINTS:
        most = min(MOST_CHANNELS, MOST_JOINT_POINTS // signal.y.size)
        raise UserError(f"A joint fit of this file takes at most {most} channels. Choose fewer.")
    return list(found.values())


def shares_rows(channel: Signal, signal: Signal) -> bool:
    """Whether point i of one was measured with point i of the other."""
    return channel.x is signal.x or np.array_equal(channel.x, signal.x)


def total_of(signals: Signals) -> Signal | None:
    """The sum of the masses that share rows with the file's first channel."""
    return _total(signals, signals.siblings(signals.names[0]))


def is_ion(channel: Signal) -> bool:
    """Whether a channel is named as a mass, or as counts."""
    named = f"{channel.channel} {channel.y_unit}"
    return bool(isotope_in(channel.channel) or _MASS.search(named) or _COUNTS.search(named))


def is_bookkeeping(channel: Signal) -> bool:
    """Whether a column counts the rows or holds a small code, such as a detector's mode."""
    y = channel.y[np.isfinite(channel.y)]
    if y.size < FEWEST_POINTS or np.any(y != np.round(y)):
        return False
    return bool(np.all(np.diff(y) == 1) or (y.min() >= 1 and y.max() <= 3))


def _total(signals: Signals, siblings: Sequence[Signal]) -> Signal | None:
    """A point that one of the masses lacks is missing in the total."""
    ions = [
        one
        for one in siblings
        if is_ion(one) and 2 * one.missing < one.y.size and not is_bookkeeping(one)
    ]
    ions = [one for one in ions if one.y_unit == ions[0].y_unit]
    if len(ions) < 2 or TOTAL in signals.names:
        return None
    y = sum((one.y for one in ions[1:]), ions[0].y)
    notes = tuple(note for note in ions[0].notes if all(note in one.notes for one in ions))
    return replace(ions[0], name=TOTAL, channel=TOTAL, y=y, notes=notes)


def _clarity(channel: Signal) -> float:
    """The range of the levels in units of the noise; 0 for what is no measurement."""
    raw = channel.y[np.isfinite(channel.y)]
    if is_bookkeeping(channel) or raw.size < FEWEST_POINTS:
        return 0.0
    values = choose_transform(raw).apply(raw)
    sd = noise.noise_sd(values)
    # A smooth column, such as a second clock, has no noise to stand out from.
    if not sd or np.mean(np.diff(np.sign(np.diff(values))) != 0) < noise.TIED_SHARE:
        return 0.0
    return float(np.ptp(np.quantile(values, (0.05, 0.95)))) / sd
