"""The saved analysis: a zip of the untouched data file and a manifest (docs/reference.md).

Every version that was ever written must stay readable; tests/plateaus/ keeps a file of each.
"""

import hashlib
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from jplse_core.errors import UserError
from jplse_core.plateaus.analysis import Analysis, Method
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.settings import (
    LONGEST_CHANNEL,
    FitChoice,
    Proposal,
    TableSettings,
    check_choice,
    check_number,
    check_text,
)
from jplse_core.preparation.joint import checked_joint
from jplse_core.preparation.trace import WEIGHTINGS, checked_spikes
from jplse_core.preparation.transforms import TRANSFORMS
from jplse_core.readers import ReadOptions
from jplse_core.signal import Signal

SUFFIX = ".jplse"
FORMAT = "jplse-analysis"
VERSION = 2
IDENTITY = {"format": FORMAT, "version": VERSION}
MANIFEST, DATA = "analysis.json", "data"
LARGEST_MANIFEST = 2**27
LARGEST_DATA = 2**30

CHANGED = (
    "The data are no longer read exactly as they were when this analysis was saved. "
    "Check the fit and the edits."
)
DAMAGED = "The saved analysis is damaged or cut short. Copy it again."


@dataclass(frozen=True)
class Saved:
    """What a manifest says."""

    file: str
    method: Method  # reproduces the analysis on its own data
    penalty: float
    suggested: bool
    fingerprint: str
    finds_spikes: bool
    finds_transform: bool
    plan: Plan

    def for_other_files(self) -> Method:
        """The method without what is tied to its own data: edits, spikes, and γ, which needs n."""
        method = self.method
        return replace(
            method,
            choice=FitChoice() if self.suggested else FitChoice(penalty=self.penalty),
            settings=replace(
                method.settings, edits=(), proposal=None, own_clocks=True, named_after=""
            ),
            spikes=self.finds_spikes,
            transform="auto" if self.finds_transform else method.transform,
            knee=None if self.suggested or self.finds_transform else method.knee,
            is_version_1=False,
            joint=tuple(one if isinstance(one, str) else one.name for one in method.joint),
        )

    def check_kind(self, *, as_peaks: bool) -> None:
        """Each command redoes only its own kind of table."""
        if self.method.as_peaks != as_peaks:
            kind = "peaks" if self.method.as_peaks else "plateaus"
            raise UserError(f"This is an analysis of {kind}. Give it to jplse {kind}.")

    def matches(self, signal: Signal) -> bool:
        """Whether `signal` has the very points that were analysed."""
        return fingerprint(signal) == self.fingerprint


def save(analysis: Analysis, data: IO[bytes], target: IO[bytes], plan: Plan | None = None) -> None:
    """Write `analysis` and `data`, the file that it was made from, to `target`."""
    manifest = IDENTITY | manifest_of(analysis) | {"calibration": (plan or Plan()).to_dict()}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, allow_nan=False))
        with archive.open(DATA, "w", force_zip64=True) as member:
            shutil.copyfileobj(data, member)


def manifest_of(analysis: Analysis) -> dict[str, Any]:
    """The record of an analysis, with all that the rules decided."""
    method, trace = analysis.method, analysis.trace
    return analysis.record() | {
        "sha256": fingerprint(trace.signal),
        "finds_spikes": method.is_automatic
        if method.spikes is None
        else method.spikes is not False,
        "finds_transform": method.transform == "auto" and analysis.suggestion is not None,
        "spikes": trace.set_aside.tolist(),
        "proposal": vars(analysis.proposal),
    }


def is_analysis(path: Path) -> bool:
    """Whether a file is a saved analysis, by its name or else by its content."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def load(path: Path) -> Saved:
    """The manifest of a saved analysis, with every value checked."""
    manifest = read_manifest(path)
    if "files" in manifest:
        raise UserError("This is a saved batch. Open it on its own.")
    return checked(manifest)


def read_manifest(path: Path) -> dict[str, Any]:
    """Of one file or of a batch. Only its format and version are checked."""
    with opened(path) as archive, member_of(archive, MANIFEST, LARGEST_MANIFEST) as member:
        text = member.read(LARGEST_MANIFEST)
    try:
        manifest = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise UserError(DAMAGED) from error
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise UserError("This is not an analysis saved by jplse.")
    check_number("The version of a saved analysis", manifest.get("version"), 1, 1e6, whole=True)
    if manifest["version"] > VERSION:
        raise UserError("This analysis was saved by a newer jplse. Update jplse to open it.")
    return manifest


@contextmanager
def data_of(path: Path, largest: int = LARGEST_DATA) -> Iterator[IO[bytes]]:
    """The data file inside a saved analysis, as a stream of at most `largest` bytes."""
    with opened(path) as archive, member_of(archive, DATA, largest) as member:
        yield member


def fingerprint(signal: Signal) -> str:
    """The SHA-256 of x and then y as little-endian doubles, with infinity for a missing point."""
    points = np.concatenate((signal.x, np.where(np.isfinite(signal.y), signal.y, np.inf)))
    return hashlib.sha256(points.astype("<f8").tobytes()).hexdigest()


def checked(manifest: dict[str, Any]) -> Saved:
    """What the manifest of one file says."""
    for key in ("file", "signal", "sha256"):
        check_text(f"The saved {key}", manifest.get(key), LONGEST_CHANNEL)
    for key in ("gamma", "penalty", "log_knee")[: 2 if manifest["version"] == 1 else 3]:
        check_number(f"The saved {key}", manifest.get(key), 0, float(np.finfo(float).max))
    check_choice("The saved transform", manifest.get("transform"), TRANSFORMS)
    check_choice("The saved weighting", manifest.get("weighting"), WEIGHTINGS)
    settings, is_first = (
        TableSettings.from_dict(manifest.get("settings", {})),
        manifest["version"] == 1,
    )
    if is_first:  # it set nothing aside, trimmed only by hand, and knew only shared rows
        trims = {"trim_start": settings.trim_start or 0, "trim_end": settings.trim_end or 0}
        settings = replace(settings, own_clocks=False, **trims)  # type: ignore[arg-type]
    else:
        settings = replace(settings, proposal=Proposal.from_dict(manifest.get("proposal")))
    finds_spikes = manifest.get("finds_spikes") is True
    method = Method(
        manifest["signal"],
        ReadOptions.from_dict(manifest.get("reading", {})),
        manifest["transform"],
        manifest["weighting"],
        FitChoice(gamma=manifest["gamma"]),
        settings,
        checked_spikes(manifest.get("spikes")) if finds_spikes else False,
        None if is_first else manifest["log_knee"],
        is_first,
        checked_joint(manifest.get("joint", [])),
        manifest.get("min_size", 1),
        manifest.get("as_peaks") is True,
    )
    suggested, digest = manifest.get("suggested") is True, manifest["sha256"]
    return Saved(
        manifest["file"],
        method,
        manifest["penalty"],
        suggested,
        digest,
        finds_spikes,
        manifest.get("finds_transform") is True,
        Plan.from_dict(manifest.get("calibration", {})),
    )


def member_of(archive: zipfile.ZipFile, name: str, largest: int) -> IO[bytes]:
    """zipfile stops at a member's declared size, so checking that bounds what is unpacked."""
    entry = archive.getinfo(name)
    is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if not is_plain or entry.header_offset < 0:
        raise UserError(DAMAGED)
    if entry.file_size > largest:
        raise UserError(f"The saved analysis holds more than the {largest:,} bytes allowed.")
    return archive.open(entry)


@contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    """Whatever damage shows while the archive is open is reported as that."""
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        EOFError,
        RuntimeError,
        UnicodeError,
    ) as error:
        raise UserError(DAMAGED) from error
