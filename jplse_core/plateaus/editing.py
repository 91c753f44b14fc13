"""An analyst's gestures, turned into edits: ranges of x that outlive the fit they were made on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jplse_core.arrays import Indices
from jplse_core.errors import UserError
from jplse_core.plateaus.firings import meet
from jplse_core.plateaus.settings import Edit
from jplse_core.plateaus.windows import Windows
from jplse_core.preparation.trace import Trace
from jplse_core.solver.inputs import by_channel

Edits = tuple[Edit, ...]


@dataclass(frozen=True, eq=False)
class Editor:
    """Each method returns the edits that stand after one gesture on `windows`."""

    trace: Trace
    windows: Windows
    edits: Edits

    def plateau_at(self, x: float) -> int:
        """The plateau that holds the first point at or after `x`."""
        point = np.searchsorted(self.trace.signal.x, x)
        return int(np.searchsorted(self.windows.edges[1:-1], point, side="right"))

    def label(self, plateau: int, kind: str, value: str) -> Edits:
        """Give a plateau a "role" or a "name"."""
        start, stop = self.windows.edges[plateau : plateau + 2]
        return self._with([self._edit(kind, start, stop, value)])

    def name_samples(self, names: Sequence[str]) -> Edits:
        """Name the samples in order. An empty name gives back the default."""
        samples, edges = np.flatnonzero(self.windows.roles == "sample"), self.windows.edges
        if len(names) > samples.size:
            raise UserError(f"There are {len(names):,} names but only {samples.size:,} samples.")
        pairs = zip(samples, names, strict=False)
        return self._with([self._edit("name", edges[i], edges[i + 1], name) for i, name in pairs])

    def sample_firings(self, plateau: int) -> Edits:
        """Make a sample of each firing in this plateau that has none."""
        x, windows, new = self.trace.signal.x, self.windows, []
        is_sample = (windows.roles == "sample") & (windows.starts < windows.stops)
        samples = x[windows.starts[is_sample]], x[windows.stops[is_sample] - 1]
        for one in (edit for edit in self.edits if edit.kind == "firing"):
            ends = np.searchsorted(x, (one.start, one.stop))
            start, stop = np.clip(ends, *windows.edges[plateau : plateau + 2])
            is_here = self.plateau_at((one.start + one.stop) / 2) == plateau and start < stop
            if is_here and not meet(one.start, one.stop, *samples).any():
                new.append(self._edit("plateau", start, stop))
                new.append(self._edit("role", start, stop, "sample"))
        return self._with(new)

    def merge(self, plateau: int) -> Edits:
        """Join a plateau with the next."""
        if plateau + 1 >= len(self.windows):
            raise UserError("The last plateau has no next one to merge with.")
        return self._reshaped({plateau: self.windows.edges[[plateau, plateau + 2]]})

    def split(self, plateau: int) -> Edits:
        """Cut a plateau in two where that leaves the smallest sum of squares."""
        start, stop = self.windows.edges[plateau : plateau + 2]
        inside = slice(*np.searchsorted(self.trace.kept, (start, stop)))
        x, kept = self.trace.signal.x, self.trace.kept[inside]
        cuts = np.flatnonzero(x[kept[1:]] > x[kept[1:] - 1]) + 1
        if cuts.size == 0:
            raise UserError("This plateau is too short to split.")
        cut = kept[self._cut(inside, cuts)]
        return self._with([self._edit("plateau", start, cut), self._edit("plateau", cut, stop)])

    def move_edge(self, edge: int, to: float | None = None, steps: int = 0) -> Edits:
        """Move the start of plateau `edge` to the x `to`, or by `steps` values of x."""
        if not 0 < edge < len(self.windows):
            raise UserError("The ends of the signal cannot be moved. Trim or split instead.")
        start, now, stop = self.windows.edges[edge - 1 : edge + 2]
        x = self.trace.signal.x
        # Edits are ranges of x, so no edge can part points that share an x.
        places = start + 1 + np.flatnonzero(np.diff(x[start:stop]) > 0)
        if places.size == 0:
            return self.edits
        wanted = np.searchsorted(places, now if to is None else np.searchsorted(x, to)) + steps
        moved = places[np.clip(wanted, 0, places.size - 1)]
        return self._reshaped({edge - 1: (start, moved), edge: (moved, stop)})

    def _cut(self, inside: slice, cuts: Indices) -> int:
        values = by_channel(self.trace.values)[inside]
        sums = np.cumsum(values - values.mean(axis=0), axis=0)[cuts - 1]
        gains = np.sum(sums**2, axis=1) / (cuts * (len(values) - cuts))
        return int(cuts[gains.argmax() if gains.any() else cuts.size // 2])

    def _kept_labels(self, plateau: int) -> list[str]:
        return [kind for kind in ("role", "name") if kind in self.windows.manual[plateau]]

    def omit(self, start: float, stop: float) -> Edits:
        """Leave the points from x = `start` to `stop` out of every mean."""
        x = self.trace.signal.x
        first, last = np.searchsorted(x, start), np.searchsorted(x, stop, side="right")
        if first >= last:
            raise UserError("There are no points in that stretch. Drag over a wider one.")
        return self._with([self._edit("omit", int(first), int(last))])

    def restore(self, plateau: int) -> Edits:
        """Use all the points of a plateau again. What is left out beyond it stays so."""
        x, (start, stop) = self.trace.signal.x, self.windows.edges[plateau : plateau + 2]
        kept = []
        for edit in self.edits:
            if edit.kind != "omit" or edit.stop < x[start] or edit.start > x[stop - 1]:
                kept.append(edit)
                continue
            if start and edit.start <= x[start - 1]:
                kept.append(replace(edit, stop=float(x[start - 1])))
            if stop < x.size and edit.stop >= x[stop]:
                kept.append(replace(edit, start=float(x[stop])))
        return tuple(kept)

    def keep(self, plateau: int, start: float, stop: float) -> Edits:
        """Of a plateau, use only the points from x = `start` to `stop`."""
        x, (first, last) = self.trace.signal.x, self.windows.edges[plateau : plateau + 2]
        kept = np.clip([np.searchsorted(x, start), np.searchsorted(x, stop, "right")], first, last)
        sides = ((first, kept[0]), (kept[1], last))
        return (*self.restore(plateau), *(self._edit("omit", a, b) for a, b in sides if a < b))

    def _reshaped(self, ranges: dict[int, Iterable[int]]) -> Edits:
        """Pin plateaus to new ranges of points. A role or a name given by hand goes along."""
        windows, new = self.windows, []
        for plateau, (start, stop) in ranges.items():
            new.append(self._edit("plateau", start, stop))
            for kind in self._kept_labels(plateau):
                values = windows.roles if kind == "role" else windows.names
                new.append(self._edit(kind, start, stop, values[plateau]))
        return self._with(new)

    def _edit(self, kind: str, start: int, stop: int, value: str = "") -> Edit:
        x = self.trace.signal.x
        return Edit(kind, float(x[start]), float(x[stop - 1]), value)

    def _with(self, new: list[Edit]) -> Edits:
        """The edits and `new`, less those that a new one of their kind covers."""
        kept = [
            old
            for old in self.edits
            if not any(
                edit.kind == old.kind and edit.start <= old.start and old.stop <= edit.stop
                for edit in new
            )
        ]
        return (*kept, *new)
