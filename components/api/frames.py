"""The wire format: a JSON header, then raw little-endian arrays. `assets/math/frames.mjs` reads it.

A frame is the header's length (4 bytes), the header, and the arrays, each padded to 8 bytes so
that the browser can use them where they lie. A response may hold several frames in a row.
"""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]


def pack(header: Mapping[str, Any], arrays: Arrays | None = None) -> bytes:
    typed = {
        name: np.asarray(array, dtype="<f8" if array.dtype.kind == "f" else "<i4")
        for name, array in (arrays or {}).items()
    }
    listing = [[name, array.dtype.name, len(array)] for name, array in typed.items()]
    text = json.dumps({**header, "arrays": listing}, allow_nan=False).encode()
    parts = [len(text).to_bytes(4, "little") + text, *(a.tobytes() for a in typed.values())]
    return b"".join(part + bytes(-len(part) % 8) for part in parts)
