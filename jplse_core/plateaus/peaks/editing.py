"""The gestures that mean something else for a peak than for a plateau."""

import numpy as np

from jplse_core.arrays import Indices
from jplse_core.errors import UserError
from jplse_core.plateaus.editing import Editor, Edits


class PeakEditor(Editor):
    def merge(self, plateau: int) -> Edits:
        """Join a peak with the next one, and with any baseline between them."""
        later = np.flatnonzero(self.windows.roles[plateau + 1 :] == "sample")
        if not later.size:
            raise UserError("There is no next peak to merge with.")
        return self._reshaped({plateau: self.windows.edges[[plateau, plateau + later[0] + 2]]})

    def _cut(self, inside: slice, cuts: Indices) -> int:
        """At the deepest valley; or as for a plateau, if there is none."""
        y = self.trace.raw[inside]
        rims = np.minimum(np.maximum.accumulate(y), np.maximum.accumulate(y[::-1])[::-1])
        depths = (rims - y)[cuts]
        return int(cuts[depths.argmax()]) if depths.any() else super()._cut(inside, cuts)

    def _kept_labels(self, plateau: int) -> list[str]:
        """A peak stays one, however much baseline it takes in."""
        return sorted({*super()._kept_labels(plateau), "role"})
