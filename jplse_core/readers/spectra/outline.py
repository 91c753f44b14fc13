"""A first, guarded pass over an XML file, which notes where its records lie.

It refuses entities and deep nesting before any other parser sees them, trusts no index or count
that the file declares, and keeps the whole records of a file that is cut short.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from jplse_core.readers.errors import LimitError, ReadError
from jplse_core.readers.input_file import InputFile

Span = tuple[int, int]

_BATCH_BYTES = 2**21
_RECORD_BYTES_PER_POINT = 48


@dataclass
class Outline:
    """For each tag asked for, the bytes from its start to its end tag, which is left out."""

    spans: dict[str, list[Span]]
    attributes: dict[str, dict[str, str]] = field(default_factory=dict)
    encoding: str = "utf-8"
    warnings: list[str] = field(default_factory=list)


def outline(source: InputFile, records: Sequence[str], noted: Sequence[str] = ()) -> Outline:
    """Finds the `records`, and the attributes of the first of each `noted` element."""
    source.check_size()
    walker = _Walker(source, records, noted)
    try:
        for chunk in source.chunks():
            walker.parser.Parse(chunk, False)
        walker.parser.Parse(b"", True)
    except (expat.ExpatError, LookupError) as error:
        where = f"The XML is damaged or cut short at line {walker.parser.ErrorLineNumber:,}"
        if not any(walker.found.spans.values()):
            raise ReadError(f"{where}. Copy or convert the file again.") from error
        walker.found.warnings.append(f"{where}. Only what comes before was read.")
    return walker.found


class _Walker:
    def __init__(self, source: InputFile, records: Sequence[str], noted: Sequence[str]) -> None:
        self.found = Outline({tag: [] for tag in records})
        self.limits, self.noted = source.limits, noted
        self.depth = 0
        self.open: tuple[str, int] | None = None
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.refuse_entity
        self.parser.XmlDeclHandler = self.declare

    def declare(self, _version: str, encoding: str | None, _standalone: int) -> None:
        self.found.encoding = encoding or "utf-8"

    def refuse_entity(self, *_: object) -> NoReturn:
        raise ReadError(
            "The file declares XML entities, which are never expanded. Convert it again."
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > self.limits.xml_depth:
            raise LimitError(
                f"The XML is nested over {self.limits.xml_depth} deep, the limit here."
            )
        if tag in self.found.spans:
            # mzXML nests scans; the outer one has had its peaks by now.
            self.close()
            self.open = tag, self.parser.CurrentByteIndex
        elif tag in self.noted:
            self.found.attributes.setdefault(tag, attributes)

    def end(self, tag: str) -> None:
        self.depth -= 1
        if tag in self.found.spans:
            self.close()

    def close(self) -> None:
        if self.open:
            (tag, start), stop = self.open, self.parser.CurrentByteIndex
            self.limits.check_points((stop - start - 2**20) // _RECORD_BYTES_PER_POINT)
            self.limits.check_points(len(self.found.spans[tag]) + 1)
            self.found.spans[tag].append((start, stop))
            self.open = None


def batches(source: InputFile, spans: Sequence[Span], tag: str = "") -> Iterator[bytes]:
    """The records, a few megabytes at a time, each closed with the end of `tag`."""
    batch = bytearray()
    with source.open() as file:
        for start, stop in spans:
            file.seek(start)
            record = file.read(stop - start)
            if len(record) < stop - start:
                raise ReadError("The file has changed since it was opened. Open it again.")
            batch += record
            if tag and not (record.endswith(b"/>") and record.count(b"<") == 1):
                batch += f"</{tag}>".encode()
            if len(batch) > _BATCH_BYTES:
                yield bytes(batch)
                batch.clear()
    if batch:
        yield bytes(batch)
