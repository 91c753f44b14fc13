"""The server's settings, read from JPLSE_* environment variables. See `docs/deploy.md`."""

import ipaddress
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from platformdirs import user_cache_path

from jplse_core.errors import UserError

if TYPE_CHECKING:
    from jplse_core.readers import Limits

# Any request but an upload is held in memory whole.
LARGEST_MESSAGE = 8 * 2**20

_UNITS = {"": 1, "kib": 2**10, "mib": 2**20, "gib": 2**30, "tib": 2**40}


@dataclass(frozen=True)
class ServerSettings:
    cache_dir: Path = field(default_factory=lambda: user_cache_path("jplse", appauthor=False))
    prefix: str = "/"
    allowed_hosts: tuple[str, ...] = ()
    trusted_proxy: str = ""
    redis_url: str = field(default="", repr=False)  # it may hold a password

    upload_bytes: int = 2**30
    uploads_per_minute: int = 120
    waiting_jobs: int = 64
    # Past either budget a job keeps its coarse fits, and finer ones are solved on demand.
    job_seconds: float = 120.0
    job_tiles: int = 12_000_000

    cache_bytes: int = 2 * 2**30
    stored_upload_bytes: int = 8 * 2**30
    memory_bytes: int = 2 * 2**30

    # None leaves the readers' own default.
    samples: int | None = None
    unpacked_bytes: int | None = None
    columns: int | None = None
    cells: int | None = None
    xml_depth: int | None = None

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "ServerSettings":
        given: dict[str, Any] = {}
        for name in (setting.name for setting in fields(cls)):
            variable = f"JPLSE_{name.upper()}"
            if text := environment.get(variable, "").strip():
                try:
                    given[name] = _PARSERS.get(name, _count)(text)
                except ValueError as error:
                    raise UserError(f"{variable} must be {error}, not {text!r}.") from None
        return cls(**given)

    @property
    def limits(self) -> "Limits":
        """The caps on what a file may hold."""
        from jplse_core.readers import Limits  # slow, and the browser opens before it is needed

        given = {limit.name: getattr(self, limit.name, None) for limit in fields(Limits)}
        return Limits(**{name: value for name, value in given.items() if value is not None})

    @property
    def largest_upload(self) -> int:
        return min(self.upload_bytes, self.stored_upload_bytes)


def _amount(text: str) -> float:
    match = re.fullmatch(r"(.*?)\s*([kmgt]ib)?", text.lower(), re.DOTALL)
    try:
        amount = float(match[1]) * _UNITS[match[2] or ""] if match else math.nan
    except ValueError:
        amount = math.nan
    if not 0 < amount < math.inf:
        raise ValueError("a positive number, such as 5000 or 512MiB")
    return amount


def _count(text: str) -> int:
    return math.ceil(_amount(text))


def _prefix(text: str) -> str:
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise ValueError("a path of letters, digits and hyphens, such as /tools/jplse")
    return "/" + "".join(f"{part}/" for part in parts)


def _hosts(text: str) -> tuple[str, ...]:
    hosts = tuple(text.lower().replace(",", " ").split())
    if not all(re.fullmatch(r"([\w.-]+|\[[\da-f:]+\])(:\d+)?", host) for host in hosts):
        raise ValueError("host names with commas between, such as lab.example.org,lab:8443")
    return hosts


def _proxy(text: str) -> str:
    """waitress compares it with the sender's address as text, so a name would never match."""
    try:
        return text if text == "*" else str(ipaddress.ip_address(text))
    except ValueError:
        raise ValueError("one IP address, such as 127.0.0.1") from None


_PARSERS: dict[str, Any] = {
    "cache_dir": lambda text: Path(text).expanduser(),
    "prefix": _prefix,
    "allowed_hosts": _hosts,
    "trusted_proxy": _proxy,
    "redis_url": str,
    "job_seconds": _amount,
}
