"""`jplse peaks FILE...`: fits files and writes one table of their peaks."""

from collections.abc import Sequence

from . import plateaus


def main(argv: Sequence[str]) -> int:
    return plateaus.main(argv, as_peaks=True)
