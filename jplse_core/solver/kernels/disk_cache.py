"""Keeps compiled kernels between runs. An entry that is stale or damaged is compiled again.

numba's own cache dies on a damaged file or an unwritable folder, and does not notice when a kernel
in another file changes. This keeps its serialiser and replaces its storage, by way of private
names: see the bound on numba in pyproject.toml.
"""

import hashlib
import os
import pickle
import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.core.runtime.nrt import rtsys
from platformdirs import user_cache_path

_HERE = Path(__file__).parent
_DIGEST_BYTES = 32


def keep_compiled(dispatcher: Any) -> None:
    """Let a numba function load from this cache, and save to it."""
    dispatcher._cache = _Cache(dispatcher.py_func)


class _Entries:
    """One file for each signature: a digest of the sources and the content, then the content."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._source = Path(function.__code__.co_filename)

    def load(self, key: Any) -> Any:
        if path := self._path(key):
            with suppress(OSError):
                entry = path.read_bytes()
                if entry[:_DIGEST_BYTES] == self._digest(key, content := entry[_DIGEST_BYTES:]):
                    return pickle.loads(content)
        return None

    def save(self, key: Any, compiled: Any) -> None:
        if path := self._path(key):
            content: bytes = serialize.dumps(compiled)  # type: ignore[no-untyped-call]
            unfinished = path.with_suffix(f".{secrets.token_hex(4)}")
            with suppress(OSError):
                try:
                    unfinished.write_bytes(self._digest(key, content) + content)
                    unfinished.replace(path)
                finally:
                    unfinished.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path | None:
        signature, processor, _ = key
        variant = hashlib.sha256(f"{_HERE} {signature} {processor}".encode()).hexdigest()[:16]
        return (folder := _folder()) and folder / f"{self._name}-{variant}.kernel"

    def _digest(self, key: Any, content: bytes) -> bytes:
        return hashlib.sha256(_sources(self._source) + repr(key).encode() + content).digest()


class _Anywhere(caching.InTreeCacheLocator):
    def ensure_cache_path(self) -> None:
        """`_Entries` finds its own folder."""


class _Serialiser(caching.CompileResultCacheImpl):
    _locator_classes = [_Anywhere]  # noqa: RUF012 (as numba declares it)


class _Cache(caching.FunctionCache):
    _impl_class = _Serialiser

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        self._cache_file: Any = _Entries(function)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba would first import all that it can compile, and SciPy. Loading needs none of it."""
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)  # type: ignore[no-untyped-call]


@cache
def _sources(own: Path) -> bytes:
    """A digest of all that a kernel in the file `own` can be compiled from."""
    digest = hashlib.sha256(f"{numba.__version__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for path in (own, *sorted(_HERE.glob("*.py"))):
        digest.update(path.read_bytes())
    return digest.digest()


@cache
def _folder() -> Path | None:
    """The first folder that can be written. With none, each run compiles."""
    for folder, must_be_own in _candidates():
        with suppress(OSError):
            folder.mkdir(mode=0o700 if must_be_own else 0o777, parents=True, exist_ok=True)
            if must_be_own:  # entries are pickles, so whoever can write them can run code
                if hasattr(os, "geteuid") and folder.stat().st_uid != os.geteuid():
                    continue
                folder.chmod(0o700)
            (probe := folder / f"probe-{os.getpid()}").touch()
            probe.unlink()
            return folder
    return None


def _candidates() -> Iterator[tuple[Path, bool]]:
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(given), False
    yield _HERE / "__pycache__", False
    with suppress(RuntimeError):  # there may be no home folder
        if given := os.environ.get("JPLSE_CACHE_DIR"):
            yield Path(given).expanduser() / "kernels", True
        yield user_cache_path("jplse", appauthor=False) / "kernels", True
