"""A saved batch: one zip with every data file, each one's manifest, and the calibration."""

import json
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any

from jplse_core.errors import UserError
from jplse_core.plateaus import saved
from jplse_core.plateaus.calibration.plan import Plan
from jplse_core.plateaus.settings import LONGEST_CHANNEL, check_text
from jplse_core.readers.folders import NamedFile, check_batch


@dataclass(frozen=True)
class SavedFile:
    name: str
    analysis: saved.Saved | None  # None for a file that failed
    stamp: str


@dataclass(frozen=True)
class SavedBatch:
    title: str
    files: list[SavedFile]
    plan: Plan

    @property
    def first(self) -> saved.Saved:
        """Its settings are those of all the files."""
        return next(one.analysis for one in self.files if one.analysis)


def save_batch(
    title: str, files: Iterable[tuple[dict[str, Any], Path]], plan: Plan, target: IO[bytes]
) -> None:
    """Each file comes with its `saved.manifest_of`, or with only its name if it failed."""
    manifests = []
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, (manifest, path) in enumerate(files):
            manifests.append(manifest)
            with (
                path.open("rb") as data,
                archive.open(_member(number), "w", force_zip64=True) as out,
            ):
                shutil.copyfileobj(data, out)
        whole = saved.IDENTITY | {"title": title, "files": manifests, "calibration": plan.to_dict()}
        archive.writestr(saved.MANIFEST, json.dumps(whole, allow_nan=False))


def load_batch(path: Path) -> SavedBatch | None:
    """None if the file is the saved analysis of a single file."""
    whole = saved.read_manifest(path)
    if "files" not in whole:
        return None
    entries = whole["files"]
    if not isinstance(entries, list) or not all(isinstance(one, dict) for one in entries):
        raise UserError(saved.DAMAGED)
    check_batch(len(entries), 0)
    check_text("The title of a saved batch", whole.get("title"), LONGEST_CHANNEL)
    files = []
    for entry in entries:
        name, stamp = entry.get("file"), entry.get("acquired", "")
        check_text("The name of a saved file", name, LONGEST_CHANNEL)
        check_text("The time of a saved file", stamp, LONGEST_CHANNEL)
        analysis = saved.checked(entry | saved.IDENTITY) if "sha256" in entry else None
        files.append(SavedFile(name, analysis, stamp))
    if not any(one.analysis for one in files):
        raise UserError(saved.DAMAGED)
    return SavedBatch(whole["title"], files, Plan.from_dict(whole.get("calibration", {})))


def unpacked(
    path: Path, batch: SavedBatch, scratch: Path, largest: int = saved.LARGEST_DATA
) -> Iterator[NamedFile]:
    """The data files in order, written to `scratch` under names of our own."""
    with saved.opened(path) as archive:
        check_batch(len(batch.files), sum(member.file_size for member in archive.infolist()))
        for number, file in enumerate(batch.files):
            with (
                saved.member_of(archive, _member(number), largest) as data,
                NamedTemporaryFile(dir=scratch, delete=False) as out,
            ):
                shutil.copyfileobj(data, out)
            yield NamedFile(file.name, Path(out.name))


def _member(number: int) -> str:
    return f"{saved.DATA}/{number}"
