"""The signals of one file, listed at once and loaded on demand."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import overload

import numpy as np

from jplse_core.readers.account import Account
from jplse_core.readers.common_axis import on_axis_of
from jplse_core.readers.errors import ReadError
from jplse_core.readers.ions import IonQuery
from jplse_core.readers.run import Run
from jplse_core.readers.wording import counted
from jplse_core.signal import Signal


@dataclass(frozen=True)
class Entry:
    """A signal that is not loaded yet.

    Attributes:
        family: Shared by the entries that have the same rows.
        company: Shared by the entries that were measured alongside each other, on one axis.
        place: The number of its series and of its column, which give the file's order.
        former_name: What an earlier release called it, which a saved analysis may still use.
    """

    name: str
    size: int
    load: Callable[[], Signal]
    family: Hashable | None = None
    account: Account | None = None
    company: Hashable | None = None
    place: tuple[int, ...] = ()
    former_name: str | None = None

    def prefixed(self, prefix: str) -> "Entry":
        former = prefix + (self.former_name or self.name)
        return replace(self, name=prefix + self.name, former_name=former)


class Signals(Sequence[Signal]):
    """What a file holds, the best default first.

    Attributes:
        names: The unique name of each signal.
        sizes: How many points each has.
        account: How the file, or its first table, was read.
        run: The spectra of a mass-spectrometry run; None for any other file.
    """

    def __init__(
        self,
        entries: Iterable[Entry],
        account: Account,
        run: Run | None = None,
        as_released: "Callable[[], Signals] | None" = None,
    ) -> None:
        """`as_released` reads the file as a plain table, whose names a saved analysis may use."""
        self._as_released = as_released
        self._entries = list(entries)
        self.names = tuple(_unique([entry.name for entry in self._entries]))
        self.sizes = tuple(entry.size for entry in self._entries)
        self.account = account
        self.run = run
        former = _unique([entry.former_name or entry.name for entry in self._entries])
        self._positions = {
            name: position for names in (former, self.names) for position, name in enumerate(names)
        }

    def __len__(self) -> int:
        return len(self._entries)

    @overload
    def __getitem__(self, key: int | str) -> Signal: ...
    @overload
    def __getitem__(self, key: slice) -> list[Signal]: ...
    def __getitem__(self, key: int | str | slice) -> Signal | list[Signal]:
        """Loads a signal by position or by name. In a run, "m/z 118.0865 ± 10 ppm" is a name."""
        if isinstance(key, slice):
            return [self[position] for position in range(len(self))[key]]
        if not isinstance(key, str):
            return replace(self._entries[key].load(), name=self.names[key])
        if self.run and key not in self._positions and (queries := IonQuery.parse_all(key)):
            return _with_sum(list(map(self.run.extracted_ion, queries)))[0]
        return self[self.position(key)]

    def __contains__(self, key: object) -> bool:
        """Whether `self[key]` finds a signal by that name."""
        if not isinstance(key, str):
            return isinstance(key, Signal) and key.name in self._positions
        try:
            return bool(self.run and IonQuery.parse_all(key)) or self.position(key) >= 0
        except ReadError:
            return False

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'signal')}, first {self.names[0]!r}; {self.account.summary}>"

    def position(self, name: str) -> int:
        """Finds a name, or "column 3", or else the one name that has it as a part, in any case."""
        if name in self._positions:
            return self._positions[name]
        if (position := self._position_of_column(name)) is not None:
            return position
        wanted = name.casefold()
        partly = [known for known in self.names if wanted in known.casefold()]
        wholly = [
            known
            for known in partly
            if wanted in (folded := known.casefold(), folded.split(" (")[0])
        ]
        if len(matches := wholly or partly) == 1:
            return self._positions[matches[0]]
        if (position := self._position_by_rows(name)) is not None:
            return position
        near = matches or difflib.get_close_matches(name, self.names[:2000]) or self.names
        problem = "Several signals match" if matches else "The file has no signal named"
        raise ReadError(f"{problem} {name!r}. Try {', '.join(map(repr, near[:8]))}.")

    def _position_of_column(self, name: str) -> int | None:
        """A column of the first table goes by its number too, whatever its name."""
        if not (numbered := re.fullmatch(r"column (\d{1,9})", name)):
            return None
        wanted = ((int(numbered[1]),), self._entries[0].family)
        places = [(entry.place[1:], entry.family) for entry in self._entries]
        return places.index(wanted) if wanted in places else None

    def _position_by_rows(self, name: str) -> int | None:
        """Of the signal in whose rows the plain table of that name lies."""
        with suppress(ReadError):
            if self._as_released and name in (plain := self._as_released()).names:
                row = plain[name].rows[0]
                return next((i for i, signal in enumerate(self) if row in signal.rows), None)
        return None

    def siblings(self, name: str) -> list[Signal]:
        """Every channel that has the same rows as the named one, itself included."""
        if self.run and name not in self._positions and (queries := IonQuery.parse_all(name)):
            return _with_sum(list(map(self.run.extracted_ion, queries)))
        signal = self[name]
        position = self._positions.get(signal.name)
        family = None if position is None else self._entries[position].family
        if family is None:
            return [signal]
        return [self[i] for i, entry in enumerate(self._entries) if entry.family == family]

    def companions(self, name: str) -> list[Signal]:
        """The siblings, and the channels measured alongside on their own clock or their own rows.

        They come in the file's order, with x in the named signal's unit and from its origin.
        """
        signal = self[name]
        position = self._positions.get(signal.name)
        if position is None or (own := self._entries[position]).company is None:
            return self.siblings(name)
        members = [i for i, entry in enumerate(self._entries) if entry.company == own.company]
        found = []
        for i in sorted(members, key=lambda i: self._entries[i].place):
            is_sibling = i == position or (
                own.family is not None and self._entries[i].family == own.family
            )
            if companion := self[i] if is_sibling else on_axis_of(signal, self[i]):
                found.append(companion)
        return found

    def account_of(self, name: str) -> Account:
        """How the table that holds the named signal was read."""
        position = self._positions.get(name)
        return (position is not None and self._entries[position].account) or self.account


def _with_sum(ions: list[Signal]) -> list[Signal]:
    """Several extracted ions are fitted as their sum, which comes first."""
    if len(ions) == 1:
        return ions
    if not all(np.array_equal(ion.x, ions[0].x) for ion in ions):
        raise ReadError("These ions are not in the same scans. Extract them one at a time.")
    name = " + ".join(ion.name for ion in ions)
    notes = tuple(f"{ion.name}: {note}" for ion in ions for note in ion.notes)
    y = np.sum([ion.y for ion in ions], axis=0)
    return [replace(ions[0], name=name, channel=name, y=y, notes=notes), *ions]


def _unique(names: list[str]) -> list[str]:
    taken, seen = set(names), Counter[str]()
    unique = []
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} #{seen[name]}" in taken:
                seen[name] += 1
            name = f"{name} #{seen[name]}"
            taken.add(name)
        unique.append(name)
    return unique
