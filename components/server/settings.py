"""The server's settings, read from JPLSE_* environment variables."""

import os
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path


@dataclass(frozen=True)
class Settings:
    cache_dir: Path
    prefix: str = "/"
    upload_bytes: int = 2**30
    # Past either budget a job keeps its coarse fits, and finer ones are solved on demand.
    job_seconds: float = 120.0
    job_tiles: int = 12_000_000

    @classmethod
    def from_environment(cls) -> "Settings":
        given = os.environ.get
        return cls(
            cache_dir=Path(given("JPLSE_CACHE_DIR") or user_cache_path("jplse", appauthor=False)),
            prefix=f"/{given('JPLSE_PREFIX', '').strip('/')}/".replace("//", "/"),
            upload_bytes=int(given("JPLSE_UPLOAD_BYTES", cls.upload_bytes)),
            job_seconds=float(given("JPLSE_JOB_SECONDS", cls.job_seconds)),
            job_tiles=int(given("JPLSE_JOB_TILES", cls.job_tiles)),
        )
