"""The lines of a text, kept as one block of bytes: a million strings take long to make."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import overload

import numpy as np

from jplse_core.arrays import Integers

_DEBRIS = ("\ufeff".encode(), "\u200b".encode(), b"\x1a")
_CR, _LF, _QUOTE = b'\r\n"'
_WINDOW = 2**18  # bytes searched at a time, to stay in the processor's cache
_LONGEST_QUOTED_CELL = 8  # lines
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*+$')
_CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*+"(?:[,;\t|]|$)')


class Lines(Sequence[str]):
    """UTF-8 text split at LF, CRLF or CR alone, so that line numbers are those of an editor."""

    def __init__(self, content: bytes) -> None:
        for debris in _DEBRIS:
            if debris[:1] in content:
                content = content.replace(debris, b"")
        self._split(content)
        if _CR in content and self._has_bare_returns():
            plain = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            self._split(plain.replace(b"\r", b"\n"))
        if _QUOTE in content:
            self._join_quoted()

    def __len__(self) -> int:
        return len(self._breaks) - 1

    @overload
    def __getitem__(self, key: int) -> str: ...
    @overload
    def __getitem__(self, key: slice) -> list[str]: ...
    def __getitem__(self, key: int | slice) -> str | list[str]:
        if not isinstance(key, slice):
            return self.text(key, key + 1)
        rows = range(len(self))[key]
        if rows.step != 1 or not rows:
            return [self[row] for row in rows]
        return self.text(rows.start, rows.stop).split("\n")

    def text(self, start: int, stop: int) -> str:
        """A range of lines, joined by LF."""
        piece = self._content[self._breaks.item(start) + 1 : self._breaks.item(stop)]
        return (piece.translate(None, b"\r") if _CR in piece else piece).decode()

    def filled(self, start: int, stop: int) -> Integers:
        """The numbers of the lines in a range that are not empty."""
        breaks = self._breaks[start : stop + 1]
        return start + np.flatnonzero(np.diff(breaks) > 1 + (self._codes[breaks[1:] - 1] == _CR))

    def _split(self, content: bytes) -> None:
        tail = content[-_WINDOW:]
        end = len(content) - len(tail) + len(tail.rstrip(b"\0\r\n"))
        self._content, self._codes = content, np.frombuffer(content, np.uint8, end)
        self._breaks = np.concatenate([[-1], *self._places(_LF), [end]] if end else [[-1]])

    def _places(self, code: int) -> list[Integers]:
        starts = range(0, len(self._codes), _WINDOW)
        return [
            start + np.flatnonzero(self._codes[start : start + _WINDOW] == code) for start in starts
        ]

    def _has_bare_returns(self) -> bool:
        for start in range(0, len(self._codes), _WINDOW):
            codes = self._codes[start : start + _WINDOW + 1]
            if ((codes[:-1] == _CR) & (codes[1:] != _LF)).any():
                return True
        return False

    def _join_quoted(self) -> None:
        """Puts a quoted cell that spans lines on its first line, and blanks the others."""
        counts = np.diff(np.searchsorted(np.concatenate(self._places(_QUOTE)), self._breaks))
        odd = np.flatnonzero(counts % 2).tolist()
        if len(odd) < 2:
            return
        lines = self[:]
        for first, last in pairwise(odd):
            is_near = last - first < _LONGEST_QUOTED_CELL
            if (
                is_near
                and _OPEN_QUOTE.search(lines[first][-1000:])
                and _CLOSING_QUOTE.match(lines[last])
            ):
                joined = " ".join(lines[first : last + 1])
                lines[first : last + 1] = [joined] + [""] * (last - first)
        self._split("\n".join(lines).encode())
