"""Carries a pandas input's index to the tables of results. pandas is imported only for a frame."""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from jplse_core.arrays import Indices
from jplse_core.errors import UserError

Columns = Mapping[str, Any]
"""A table: equally long arrays by name."""

_PRINTED_ROWS = 20
_MIDNIGHT = " 00:00:00"


@dataclass(frozen=True, eq=False)
class Labels:
    """What a pandas object calls its points and channels. For any other input, nothing."""

    index: Any = None
    channels: tuple[str, ...] = ()

    @classmethod
    def of(cls, y: object, weights: ArrayLike | None = None) -> "Labels":
        index, other = _index_of(y), _index_of(weights)
        if index is not None and other is not None and not index.equals(other):
            raise UserError(
                "y and weights have different indexes, so it is unclear which weight is whose. "
                "Pass weights.reindex(y.index), or weights.to_numpy() to pair them in order."
            )
        names = () if index is None else getattr(y, "columns", ())
        return cls(index, distinct([str(name) for name in names]))

    def ends(self, edges: Indices) -> dict[str, Any]:
        """The first and the last point of each segment, by label or else by position."""
        ends = {"start": edges[:-1], "end": edges[1:] - 1}
        if self.index is None:
            return ends
        return {name: self.index[points].to_flat_index() for name, points in ends.items()}


def distinct(names: list[str]) -> tuple[str, ...]:
    """The names, each with its position if any two are the same."""
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple(f"{name} #{place}" for place, name in enumerate(names))


def as_frame(table: Columns) -> Any:
    try:
        import pandas
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_frame() needs pandas: pip install pandas") from error
    return pandas.DataFrame(dict(table))


def as_text(table: Columns) -> str:
    """Aligned columns. Of a long table the first and last rows, and how many lie between."""
    length, half = len(next(iter(table.values()))), _PRINTED_ROWS // 2
    skipped = max(length - _PRINTED_ROWS, 0)
    shown = [*range(half), *range(length - half, length)] if skipped else range(length)
    columns = [[name, *_cells([column[row] for row in shown])] for name, column in table.items()]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    lines = ["  ".join(cells) for cells in zip(*padded, strict=True)]
    if skipped:
        lines.insert(1 + half, f"... {skipped:,} more ...")
    return "\n".join(lines)


class PrintsInFull:
    """A notebook shows the `str` of a cell's result, while `repr` stays one line for lists."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": str(self)}


def _cells(values: list[Any]) -> list[str]:
    """Six digits of a column's range, so that levels on a large offset still differ."""
    if not isinstance(values[0], float):
        texts = [str(value) for value in values]
        are_days = all(text.endswith(_MIDNIGHT) for text in texts)
        return [text.removesuffix(_MIDNIGHT) for text in texts] if are_days else texts
    size, span = max(map(abs, values)), max(values) - min(values)
    offset_digits = math.floor(math.log10(size / span)) if 0 < span < size else 0
    digits = min(max(6 + offset_digits, len(f"{size:.0f}")), 15)
    return [f"{value:.{digits}g}" for value in values]


def _index_of(given: object) -> Any:
    pandas = sys.modules.get("pandas")
    is_labelled = pandas and isinstance(given, pandas.Series | pandas.DataFrame)
    return getattr(given, "index", None) if is_labelled else None
