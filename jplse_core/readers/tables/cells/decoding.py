"""Finds the encoding of a text."""

import codecs
import re

from jplse_core.readers.errors import ReadError

_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253"]
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])


def evident_encoding(head: bytes) -> str | None:
    """The encoding that a signature (BOM), or the zero bytes of UTF-16, give away."""
    for signature, encoding in _SIGNATURES:
        if head.startswith(signature):
            return encoding
    even, odd = head[0:4096:2], head[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def looks_like_text(head: bytes) -> bool:
    if encoding := evident_encoding(head):
        head = head.decode(encoding, "replace").encode()
    body = head.rstrip(b"\0")
    controls = len(body) - len(body.translate(None, _CONTROL_BYTES))
    return bool(body) and controls <= 2 + 0.03 * len(body)


def as_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str, list[str]]:
    """The content in UTF-8, the encoding that it had, and warnings."""
    if not encoding and not evident_encoding(content) and content.isascii():
        return content, "utf-8", []
    text, encoding, warnings = _decode(content, encoding)
    return text.encode(errors="replace"), encoding, warnings


def _decode(content: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    known = encoding or evident_encoding(content)
    try:
        return content.decode(known or "utf-8"), known or "utf-8", []
    except UnicodeError as error:
        if encoding:
            raise ReadError(
                f"The file is not valid {encoding}. Choose another encoding."
            ) from error
    if known or _is_mostly_utf8(content):
        known = known or "utf-8"
        warning = f"Some bytes are not valid {known}: the file may be damaged."
        return content.decode(known, "replace"), known, [warning]
    guess = _code_page(content)
    warning = (
        f"The file names no encoding, and {guess} was assumed. If names look wrong, change it."
    )
    text = content.decode(guess, "replace")
    return text, guess, [] if re.fullmatch(r"[°µ²³±]*", _beyond_ascii(text)) else [warning]


def _is_mostly_utf8(content: bytes) -> bool:
    letters = _beyond_ascii(content[:100_000].decode("utf-8", "replace"))
    return 3 * letters.count("\ufffd") < len(letters)


def _beyond_ascii(text: str) -> str:
    return "".join(re.findall(r"[^\0-\x7f]", text[:100_000]))


def _code_page(content: bytes) -> str:
    """Western text has an accent here and there; other scripts have whole words of high bytes."""
    lines = re.findall(rb"[^\r\n\x80-\xff]{0,40}[\x80-\xff][^\r\n]{0,200}", content[:100_000])
    excerpt = b"\n".join(lines[:200])
    if not re.search(rb"[\x80-\xff]{3}", excerpt):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(excerpt, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else _WESTERN
