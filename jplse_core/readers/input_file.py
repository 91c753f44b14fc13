"""A file on disk, unpacked as it is read."""

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from io import BufferedIOBase, BytesIO
from pathlib import Path
from typing import BinaryIO

from jplse_core.readers.errors import ReadError
from jplse_core.readers.limits import Limits
from jplse_core.readers.tables.cells.decoding import evident_encoding

CHUNK_BYTES = 2**20

Span = tuple[int, int]  # of bytes

_PACKINGS: dict[str, tuple[tuple[bytes, ...], Callable[[BinaryIO], BufferedIOBase]]] = {
    "gzip": ((b"\x1f\x8b",), lambda file: gzip.GzipFile(fileobj=file)),
    "bzip2": (tuple(b"BZh%d1AY" % level for level in range(1, 10)), bz2.BZ2File),
    "xz": ((b"\xfd7zXZ\0",), lzma.LZMAFile),
}


@dataclass(frozen=True)
class InputFile:
    """Opens its file anew for each use, so it holds no handle and threads can share it."""

    path: Path
    limits: Limits
    recoded: bytes | None = None  # stands in for the content, if given

    @property
    def packing(self) -> str | None:
        with self.path.open("rb") as file:
            start = file.read(8)
        return next(
            (name for name, (magic, _) in _PACKINGS.items() if start.startswith(magic)), None
        )

    @contextmanager
    def open(self) -> Iterator[BufferedIOBase]:
        if self.recoded is not None:
            yield BytesIO(self.recoded)
            return
        packing = None
        try:
            packing = self.packing
            with self.path.open("rb") as file:
                yield _PACKINGS[packing][1](file) if packing else file
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            if packing:
                raise ReadError(
                    f"The {packing} file is damaged or cut short. Copy or pack it again."
                ) from error
            reason = getattr(error, "strerror", None) or "it cannot be read"
            raise ReadError(f"The file cannot be opened: {reason.lower()}.") from error

    def head(self, size: int = 8192) -> bytes:
        with self.open() as file:
            return file.read(size)

    def chunks(self) -> Iterator[bytes]:
        """The whole content, piece by piece, up to the limit on unpacked size."""
        size = 0
        with self.open() as file:
            stored = self.path.stat().st_size
            while chunk := file.read(CHUNK_BYTES):
                size += len(chunk)
                self.limits.check_unpacked(size, stored)
                yield chunk

    def pieces(self, spans: Iterable[Span]) -> Iterator[bytes]:
        with self.open() as file:
            for start, stop in spans:
                file.seek(start)
                if len(piece := file.read(stop - start)) < stop - start:
                    raise ReadError("The file has changed since it was opened. Open it again.")
                yield piece

    def in_single_bytes(self) -> "InputFile":
        """The file with one byte for each ASCII letter: itself, unless it is in UTF-16 or 32."""
        encoding = evident_encoding(self.head())
        if encoding in (None, "utf-8"):
            return self
        return replace(self, recoded=self.content().decode(str(encoding), "replace").encode())

    def with_line_feeds(self) -> "InputFile":
        """The file with a line feed at the end of each line: itself, unless lines end in CR."""
        if not re.search(rb"\r[^\r\n]", self.head()):
            return self
        return replace(self, recoded=self.content().replace(b"\r", b"\n"))

    def check_size(self) -> None:
        """Done before any costly work, so that a file over the limit is refused quickly."""
        if self.packing:
            for _ in self.chunks():
                pass
        else:
            self.limits.check_unpacked(self.path.stat().st_size)

    def content(self) -> bytes:
        self.check_size()
        with self.open() as file:
            return file.read()
