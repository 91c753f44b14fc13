"""Caps that keep one file from exhausting the machine."""

from dataclasses import dataclass

from jplse_core.readers.errors import LimitError

# Measurements do not pack this well, so a large file that does is refused early.
_HIGHEST_RATIO, _ANY_RATIO_BYTES = 200, 2**25


@dataclass(frozen=True)
class Limits:
    """The most that a file may hold. `samples` counts the points of one signal."""

    samples: int = 5_000_000
    unpacked_bytes: int = 4 * 2**30
    columns: int = 20_000
    cells: int = 100_000_000
    xml_depth: int = 64

    def check_points(self, count: int) -> None:
        if count > self.samples:
            raise LimitError(
                f"The file holds a signal of more than {self.samples:,} points, the limit here. "
                "Split it into shorter parts."
            )

    def check_unpacked(self, size: int, stored: int | None = None) -> None:
        """`stored` is the size of the file as it is packed."""
        if size > self.unpacked_bytes:
            raise LimitError(
                f"The file unpacks to more than {self.unpacked_bytes:,} bytes, the limit here. "
                "Export a smaller part of it."
            )

        if stored and size > max(_ANY_RATIO_BYTES, _HIGHEST_RATIO * stored):
            raise LimitError(
                f"The file unpacks to more than {_HIGHEST_RATIO} times its size, the limit here. "
                "If it is sound, unpack it first."
            )

    def check_table(self, rows: int, columns: int) -> None:
        self.check_points(rows)
        if columns > self.columns and rows > 1:
            raise LimitError(
                f"The file holds a table of more than {self.columns:,} columns, the limit here. "
                "Export fewer channels, or save each trace as a column."
            )
        self.check_points(columns)
        self.check_cells(rows * columns)

    def check_cells(self, count: int) -> None:
        if count > self.cells:
            raise LimitError(
                f"The file holds a table of more than {self.cells:,} cells, the limit here. "
                "Export fewer channels or rows."
            )
