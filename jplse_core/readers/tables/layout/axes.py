"""Chooses the x of each column: mostly one for the table, sometimes one for each channel."""

from dataclasses import dataclass, replace

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.lazy import cached_property
from jplse_core.readers.errors import ReadError
from jplse_core.readers.tables.layout.name_hints import (
    names_axis,
    names_counter,
    names_mz,
    names_time,
)
from jplse_core.readers.tables.table import CLOCK, DATES, LABELS, NUMBERS, Column
from jplse_core.readers.units import split_unit

_LEADING = 8  # columns in which an x without a telling name is looked for


@dataclass
class Group:
    """Channels that share an x; with None, their points are numbered."""

    x: Column | None
    channels: list[Column]


def known(values: Floats) -> Floats:
    missing = np.isnan(values)
    return values[~missing] if missing.any() else values


class _Course:
    """How the values of a column move."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.named = column.kind in (DATES, CLOCK) or names_axis(column)

    @cached_property
    def values(self) -> Floats:
        return known(self.column.values)

    @cached_property
    def moves(self) -> tuple[int, int]:
        """How many steps go with the trend, and how many against it."""
        earlier, later = self.values[:-1], self.values[1:]
        up, down = np.count_nonzero(later > earlier), np.count_nonzero(later < earlier)
        return int(max(up, down)), int(min(up, down))

    @property
    def resolution(self) -> float:
        return self.moves[0] / max(len(self.values) - 1, 1)

    @cached_property
    def is_even(self) -> bool:
        steps = np.abs(np.diff(self.values[:2000]))
        usual = np.median(steps) if len(steps) else 0
        return bool(usual and np.mean(np.abs(steps - usual) <= 0.3 * usual) > 0.9)

    @cached_property
    def is_counter(self) -> bool:
        start = self.values[:2000]
        counts = not (start % 1).any() and np.mean(np.diff(start) == 1) > 0.9
        return (counts and not self.named) or (names_counter(self.column) and not self.named)

    @cached_property
    def is_axis(self) -> bool:
        """In order throughout, or in order between restarts if it is also named or even."""
        forward, backward = self.moves
        if not backward:
            return forward > 0 and self.resolution > (0.02 if self.named else 0.6)
        if self.named:
            return backward <= forward / (3 if self.column.kind != NUMBERS else 6)
        return backward <= forward / 8 and self.resolution > 0.8 and self.is_even

    @property
    def is_poor(self) -> bool:
        """A row number or a coarse date serves as x only if there is nothing better."""
        return self.is_counter or self.resolution < 0.5

    @property
    def is_lively(self) -> bool:
        return self.column.kind == NUMBERS and self.resolution >= 0.05 and not self.is_counter

    def may_be_x(self, *, first: bool, leading: bool) -> bool:
        """The further into the table, the more it takes: a growing total is in order too."""
        return (self.named or first or (leading and self.is_even)) and self.is_axis

    def merit(self) -> tuple[bool, ...]:
        column = self.column
        return (
            self.resolution > 0.5,
            not self.is_counter,
            self.named,
            column.kind == NUMBERS and names_time(column) and self.values[0] < 1e8,
            not self.moves[1],
            column.kind == DATES,
        )


def group_columns(columns: list[Column], x_column: int | None) -> list[Group]:
    """Every column of numbers that is not an x comes out in one group."""
    usable = [c for c in columns if c.kind != LABELS and not np.isnan(c.values).all()]
    channels = [column for column in usable if column.kind == NUMBERS]
    if x_column is not None:
        x = next((column for column in usable if column.position == x_column), None)
        if x_column and not x:
            raise ReadError(f"Column {x_column} has no numbers or dates, so it cannot be x.")
        return [Group(x, [column for column in channels if column is not x])]
    courses = [_Course(column) for column in usable]
    main = _main_axis(courses, channels)
    if main is None:
        return [Group(None, channels)]
    return _split_at_further_axes(courses, main)


def _main_axis(courses: list[_Course], channels: list[Column]) -> _Course | None:
    """The best axis among the leading columns, or a named one further on if those are poor."""
    longest = max((len(course.values) for course in courses[:_LEADING]), default=0)
    candidates: list[_Course] = []
    leading = True
    for course in courses:
        is_sparse = len(course.values) < longest / 2
        if is_sparse and not (course.named or (course.is_axis and len(course.values) > 20)):
            continue
        has_good = any(not candidate.is_poor for candidate in candidates)
        if len(candidates) == _LEADING or (has_good and not leading):
            break
        taken = [course.column, *(candidate.column for candidate in candidates)]
        leaves_a_channel = any(channel not in taken for channel in channels)
        if leaves_a_channel and course.may_be_x(first=leading and not candidates, leading=leading):
            candidates.append(course)
        elif course.column.position >= _LEADING or course.is_lively:
            leading = False
    return max(candidates, key=_Course.merit, default=None) or _unordered_axis(courses, channels)


def _unordered_axis(courses: list[_Course], channels: list[Column]) -> _Course | None:
    """Dates or m/z values out of order are still x, and so is an even column at the end."""
    for course in courses[:_LEADING]:
        is_mass = course is courses[0] and len(channels) > 1 and names_mz(course.column)
        if (course.column.kind == DATES or is_mass) and channels and course.moves[0]:
            return course
    if len(channels) > 1:
        last = courses[-1]
        if len(last.values) > 10 and last.is_axis and last.is_even and not last.moves[1]:
            return last
    return None


def _split_at_further_axes(courses: list[_Course], main: _Course) -> list[Group]:
    """A later column that looks like x and covers a like range serves those after it."""
    axes = {
        c
        for c in courses
        if c is main or (c.column.position > main.column.position + 1 and _is_twin(c, main))
    }
    if len(axes) > 1 and courses[-1] in axes and courses[0] not in axes:
        courses = courses[::-1]
    groups = [Group(main.column, [])]
    for course, following in zip(courses, [*courses[1:], None], strict=True):
        if course in axes and (course is main or (following and following not in axes)):
            groups.append(groups[0] if course is main else Group(course.column, []))
        elif course.column.kind == NUMBERS:
            groups[-1].channels.append(course.column)
    _follow_labels(groups)
    return [g for i, g in enumerate(groups) if g.channels and (i == 0 or g is not groups[0])]


def _follow_labels(groups: list[Group]) -> None:
    """The channel "27Al Y" belongs to the axis "27Al Time", even if it stands before it."""
    by_label = {_label(group.x): group for group in groups if group.x}
    if len(by_label) < max(2, len({group.x for group in groups})) or "" in by_label:
        return
    for group in groups:
        for channel in list(group.channels):
            if (owner := by_label.get(_label(channel), group)).x is not group.x:
                group.channels.remove(channel)
                owner.channels.append(channel)
                owner.channels.sort(key=lambda column: column.position)


def _label(column: Column) -> str:
    """The first word of a name that has several."""
    label, _, rest = split_unit(column.heading)[0].partition(" ")
    return label if rest else ""


def _has_same_name(column: Column, main: Column) -> bool:
    """The label of a group may stand before the name of an axis, as in "27Al Time [s]"."""
    own, mains = (heading.partition(" ")[2] for heading in (column.heading, main.heading))
    is_labelled = own == mains and names_axis(replace(column, heading=own, unit=""))
    return is_labelled or (column.heading != "" and column.heading == main.heading)


def _is_twin(course: _Course, main: _Course) -> bool:
    column = course.column
    alike = (
        column.heading == main.column.heading
        or not column.heading
        or (column.unit != "" and column.unit == main.column.unit)
        or (course.named and names_time(column) == names_time(main.column))
    )
    if not alike or column.kind != main.column.kind or not course.is_axis:
        return False
    if course.moves[1] > main.moves[1]:
        return False
    if _has_same_name(column, main.column):
        return True
    low, high = course.values.min(), course.values.max()
    main_low, main_high = main.values.min(), main.values.max()
    shared = min(high, main_high) - max(low, main_low)
    if not np.array_equal(np.isnan(column.values), np.isnan(main.column.values)):
        return course.named or shared > 0
    return bool(shared > 0.5 * max(high - low, main_high - main_low))
