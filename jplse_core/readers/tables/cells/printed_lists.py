"""Turns a list or an array, as Python, NumPy or JSON prints it, into the rows of a table."""

import re

from jplse_core.readers.errors import ReadError

_START = re.compile(
    rb"\s*(?:(?:\w+\.)?(?:array|tensor)\(\s*)?(?=\[[\s\[]*(?:[-+]?[\d.]|nan|null|None|np\.))", re.I
)
_END = re.compile(rb"\](?:\s*,\s*\w+=(?:\([\d, ]*\)|[\w.'\"<>]+))*\s*\)?\s*\Z")
_NUMBERS = re.compile(rb"(?:[-+\d.e,\s\[\]]+|nan|null|none|inf(?:inity)?)*+", re.I)
_SCALAR = re.compile(rb"np\.\w+\(([^()]*)\)")
_ROW = re.compile(rb"\[([^\[\]]*)\]")
_SHORTEST_ROW = 4  # a shorter one would be read as several channels of one point


def unbracketed(content: bytes) -> bytes:
    """A list is one row, over however many lines it was wrapped. Other text is left as it is."""
    start, close = _START.match(content), content.rfind(b"]")
    if not start or close < 0 or not _END.match(content, close):
        return content
    inside = _SCALAR.sub(rb"\1", content[start.end() : close + 1])
    if not _NUMBERS.fullmatch(inside) or _ROW.sub(b"", inside).strip(b"[], \t\r\n"):
        is_flat = inside.count(b"[") == 1
        return inside[1:-1] if is_flat else content
    if b"..." in inside:
        raise ReadError(
            "This array was printed with “...” in place of most of its values. "
            "Print array.tolist(), or save it with numpy.save."
        )
    rows = [row.replace(b",", b" ").split() for row in _ROW.findall(inside)]
    if len(rows) == 1 and len(rows[0]) < _SHORTEST_ROW:
        rows = [[value] for value in rows[0]]
    return b"\n".join(re.sub(rb"(?i)null|none", b"nan", b", ".join(row)) for row in rows)
