"""Makes signals of a table's columns: for the whole table, and for each of its spots."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from jplse_core.arrays import Floats, Integers
from jplse_core.readers.account import Account
from jplse_core.readers.collection import Entry
from jplse_core.readers.errors import ReadError
from jplse_core.readers.tables.channels.ranking import CONSTANT, LIKE_AN_AXIS, dullness
from jplse_core.readers.tables.channels.x_order import Placement, end_to_end, place
from jplse_core.readers.tables.layout.axes import Group
from jplse_core.readers.tables.layout.name_hints import names_spectral_axis, names_time, unit_of
from jplse_core.readers.tables.layout.parts import Part, find_parts
from jplse_core.readers.tables.table import CLOCK, DATES, NUMBERS, Column, Table
from jplse_core.readers.units import SECONDS, split_unit
from jplse_core.readers.wording import counted
from jplse_core.signal import DATE, Signal

_SENTINELS = (-9999.0, -999.0, -999.9, -999.99, -999.25, -99.99, -99.9, -9999.9, 9.9e37)
_MOST_SIGNALS = 200_000  # from the spots of one table


@dataclass(frozen=True, eq=False)
class _Series:
    """Rows of a table with their x: the whole of it, or one of its parts.

    Series of one `company` were measured alongside each other.
    """

    table: Table
    x: Column | None
    places: Integers
    label: str = ""
    parts: tuple[Part, ...] = ()
    company: Hashable | None = None
    notes: tuple[str, ...] = ()

    def name_of(self, channel: str) -> str:
        return f"{self.label}: {channel}" if self.label else channel

    def signal(self, channel: Column) -> Signal:
        with np.errstate(all="ignore"):
            placement = self._placement()
        if not np.isfinite(placement.x).all():
            raise ReadError("The values of x are too large. Choose another column as x.")
        y = channel.values[placement.places]
        notes = (*self.notes, *placement.notes, *_zone_notes(self.x), *channel.notes)
        return Signal(
            channel.name,
            placement.x,
            y,
            *_axis_title(self.x),
            y_unit=unit_of(channel),
            rows=self.table.rows[placement.places],
            spots=placement.spots,
            notes=(*notes, *_sentinel_notes(y)),
            file_x=placement.file_x,
            utc_offset=self.x.utc_offset if self.x and self.x.kind == DATES else None,
        )

    def _placement(self) -> Placement:
        x = self.x.values if self.x else np.arange(1.0, len(self.table.rows) + 1)
        if not self.parts:
            return place(x, self.places, self.table.rows)
        return end_to_end(
            list(self.parts), [place(x, p.places, self.table.rows) for p in self.parts]
        )


def _axis_title(x: Column | None) -> tuple[str, str]:
    if x is None:
        return "sample", ""
    if x.kind in (DATES, CLOCK):
        name = split_unit(x.heading)[0] or ("date" if x.kind == DATES else "time")
        return name, DATE if x.kind == DATES else "s"
    unit = unit_of(x)
    return split_unit(x.heading)[0] or "x", "" if unit == DATE else unit


def _quantity(x: Column | None) -> Hashable:
    """Equal for the axes of a table that measure the same thing, in units that convert."""
    if x is None or names_spectral_axis(x):
        return x
    name, unit = _axis_title(x)
    if x.kind != NUMBERS:
        return x.kind
    return "time" if unit in SECONDS else ("time" if names_time(x) else name.lower(), unit)


def _zone_notes(x: Column | None) -> Iterator[str]:
    if x and x.utc_offset:
        yield f"The axis is in UTC. The file's own times start at UTC{x.utc_offset / 3600:+g}."


def _sentinel_notes(y: Floats) -> Iterator[str]:
    extremes = (np.fmin.reduce(y), np.fmax.reduce(y))
    for value in set(extremes) & set(_SENTINELS):
        yield (
            f"{value:g} stands in {counted(int((y == value).sum()), 'cell')} and is fitted as a "
            "value. If it means missing, empty those cells."
        )


def down_columns(table: Table, groups: list[Group]) -> list[Entry]:
    ranked: list[tuple[tuple[int, ...], Entry]] = []
    for group in groups:
        account = _account(table, group)
        ranks = [dullness(channel) for channel in group.channels]
        if table.is_turned:  # Rows are mostly samples, which keep their order.
            ranks = [rank if rank >= LIKE_AN_AXIS else 0 for rank in ranks]
        every = _series(table, group)
        parts = [series.places for series in every if series.label]
        ranks = [
            CONSTANT if _labels_the_parts(channel, parts) else rank
            for rank, channel in zip(ranks, group.channels, strict=True)
        ]
        for order, series in enumerate(every):
            for rank, channel in zip(ranks, group.channels, strict=True):
                entry = Entry(
                    series.name_of(channel.name),
                    len(series.places),
                    partial(series.signal, channel),
                    family=series,
                    account=account,
                    company=series.company,
                    place=(order, channel.position),
                    former_name=series.name_of(channel.former_name or channel.name),
                )
                ranked.append(((order, rank), entry))
    return [entry for _, entry in sorted(ranked, key=lambda pair: pair[0])]


def _labels_the_parts(channel: Column, parts: list[Integers]) -> bool:
    values = (channel.values[places] for places in parts)
    return bool(parts) and all((part == part[0]).all() for part in values)


def _series(table: Table, group: Group) -> list[_Series]:
    used = np.ones(len(table.rows), bool)
    if group.x:
        used = ~np.isnan(group.x.values)
        for channel in () if used.all() else group.channels:
            used |= ~np.isnan(channel.values)
    axis = (table, _quantity(group.x))
    whole = _Series(table, group.x, np.flatnonzero(used))
    found = find_parts(group.x, table)
    parts = [replace(p, places=p.places[used[p.places]]) for p in found if used[p.places].any()]
    each = [
        _Series(
            table, group.x, p.places, p.label, company=(axis, i if p.company is None else p.company)
        )
        for i, p in enumerate(parts)
    ]
    if len(each) * len(group.channels) > _MOST_SIGNALS:
        each = []
    if parts and parts[0].company is not None:
        is_stacked = all(before.places[-1] < after.places[0] for before, after in pairwise(parts))
        note = (
            f"This joins {len(parts):,} series that measure different things. Choose one of them."
        )
        whole = replace(whole, parts=tuple(parts) if is_stacked else (), notes=(note,))
    else:
        whole = replace(whole, parts=tuple(parts), company=axis)
    if whole.parts and group.x and group.x.kind == DATES and (np.diff(group.x.values) < 0).any():
        # Laid end to end, the series would get dates that they never had.
        return [*each, replace(whole, x=None, company=None)]
    return [*each, whole] if whole.notes else [whole, *each]


def _account(table: Table, group: Group) -> Account:
    account, x = table.account, group.x
    where = f"x from {repr(x.name) if x.heading else x.name}" if x else "x is the point number"
    damaged = [c for c in group.channels if c.notes and np.isnan(c.values).mean() < 0.5]
    warnings = [f"{c.name}: {c.notes[0]}" for c in damaged[:3]]
    if table.lengths and not x:
        count = len(table.lengths)
        warnings.append(f"The table was cut into {count} parts, by the lengths stated above it.")
    return replace(
        account.adding(where, warnings=warnings),
        used=replace(
            account.used,
            x_column=x.position if x else 0,
            traces="rows" if table.is_turned else "columns",
        ),
    )
