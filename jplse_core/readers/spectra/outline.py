"""Notes where the records of an XML file lie, so that each can be parsed when it is needed.

The first pass refuses entities and deep nesting, trusts no index or count that the file declares,
and keeps the whole records of a file that is cut short.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from jplse_core.readers.errors import LimitError, ReadError, blamed_on_file
from jplse_core.readers.input_file import InputFile, Span

_RECORD_BYTES_PER_POINT = 48
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf|ucs))([\w-]+)""")


def number_in(text: str) -> float:
    """The finite number that an attribute holds, or NaN."""
    try:
        value = float(text)
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


class Outline:
    """Finds the elements with these `tags`, and the first of each that is to be `noted`.

    Attributes:
        spans: For each tag, the bytes from each record's start to its end tag, which is left out.
        attributes: Those of the noted elements.
    """

    def __init__(self, source: InputFile, tags: Sequence[str], noted: Sequence[str] = ()) -> None:
        self.spans: dict[str, list[Span]] = {tag: [] for tag in tags}
        self.attributes: dict[str, dict[str, str]] = {}
        self.warnings: list[str] = []
        source.check_size()
        self._source, self._noted = source.in_single_bytes(), noted
        declared = _DECLARED_ENCODING.match(self._source.head())
        self._encoding = declared[1].decode() if declared else "utf-8"
        self._depth = 0
        self._open: tuple[str, int] | None = None
        self._walker = expat.ParserCreate(self._encoding)
        self._walk()

    def records(self, tag: str, places: Sequence[int] | None = None) -> Iterator[Element]:
        """The records with a tag: all, or those at some places among them."""
        spans = self.spans[tag] if places is None else [self.spans[tag][i] for i in places]
        for text in self._source.pieces(spans):
            is_closed = text.endswith(b"/>") and text.count(b"<") == 1
            # Bare expat needs no declaration of the prefixes that the record may use.
            builder, parser = TreeBuilder(), expat.ParserCreate(self._encoding)
            parser.buffer_text = True
            parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
            parser.CharacterDataHandler = builder.data
            with blamed_on_file("XML"):
                parser.Parse(text if is_closed else text + f"</{tag}>".encode(), True)
            yield builder.close()

    def _walk(self) -> None:
        walker = self._walker
        walker.StartElementHandler, walker.EndElementHandler = self._start, self._end
        walker.EntityDeclHandler = _refuse_entity
        try:
            for chunk in self._source.chunks():
                walker.Parse(chunk, False)
            walker.Parse(b"", True)
        except ReadError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            where = f"The XML is damaged or cut short at line {walker.ErrorLineNumber:,}"
            if not any(self.spans.values()):
                raise ReadError(f"{where}. Copy or convert the file again.") from error
            self.warnings.append(f"{where}. Only what comes before was read.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > (deepest := self._source.limits.xml_depth):
            raise LimitError(f"The XML is nested over {deepest} deep, the limit here.")
        # mzXML nests scans; the outer one has had its peaks by now.
        if tag in self.spans:
            self._close()
            self._open = tag, self._walker.CurrentByteIndex
        elif tag in self._noted:
            self.attributes.setdefault(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if tag in self.spans:
            self._close()

    def _close(self) -> None:
        if self._open:
            (tag, start), stop = self._open, self._walker.CurrentByteIndex
            self._source.limits.check_points((stop - start - 2**20) // _RECORD_BYTES_PER_POINT)
            self._source.limits.check_points(len(self.spans[tag]) + 1)
            self.spans[tag].append((start, stop))
            self._open = None


def _refuse_entity(*_: object) -> NoReturn:
    raise ReadError("The file declares XML entities, which are never expanded. Convert it again.")
