"""The files in a folder or a zip, within the limits of a batch."""

import os
import re
import shutil
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile

from jplse_core.readers.errors import LimitError, ReadError, blamed_on_file
from jplse_core.readers.limits import Limits

MOST_FILES = 1_000
MOST_BYTES = 4 * 2**30
# What systems and spreadsheets leave behind, and the binary part of an Agilent .d folder.
# ".5 ppm.csv" is no hidden file.
_LITTER = re.compile(r"\.[^.\d].*|~\$.*|__MACOSX|thumbs\.db|desktop\.ini|AcqData", re.IGNORECASE)
_HAS_PASSWORD, _NAME_IS_UTF8 = 0x1, 0x800  # flags of a zip's member


@dataclass(frozen=True)
class NamedFile:
    """`name` is only ever shown. It is never used as a path."""

    name: str
    path: Path


def check_batch(files: int, size: int) -> None:
    if files > MOST_FILES:
        raise LimitError(f"A batch may have at most {MOST_FILES:,} files. Split it into folders.")
    if size > MOST_BYTES:
        raise LimitError(
            f"A batch may have at most {MOST_BYTES // 2**30} GiB. Split it into folders."
        )


def is_litter(name: str) -> bool:
    return any(map(_LITTER.fullmatch, re.split(r"[/\\]", name)))


def _natural_key(name: str) -> list[str | int]:
    """Sorts spot 2 before spot 10."""
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def by_name(files: Iterable[NamedFile]) -> list[NamedFile]:
    return sorted(files, key=lambda file: (_natural_key(file.name), file.name))


def files_in_folder(folder: Path) -> list[NamedFile]:
    """With those of its subfolders. One that several links lead to is read once."""

    def refuse(error: OSError) -> None:
        raise ReadError(f"The folder {error.filename} cannot be read: {error.strerror}.")

    found, size, seen = [], 0, set[Path]()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not is_litter(name))
        for path in (Path(parent, name) for name in names if not is_litter(name)):
            if path.is_file() or not path.exists():  # a broken link is listed as a bad file
                found.append(NamedFile(str(path), path))
                size += path.stat().st_size if path.exists() else 0
                check_batch(len(found), size)
    return by_name(found)


def is_zip_of_files(path: Path) -> bool:
    """Workbooks and saved analyses are zips too, but each is one file."""
    try:
        with path.open("rb") as file:
            if file.read(2) != b"PK":
                return False
        with zipfile.ZipFile(path) as archive:
            names = {name.lower() for name in archive.namelist()}
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False
    return not names & {"[content_types].xml", "mimetype", "content.xml", "analysis.json"}


def files_in_zip(archive_file: NamedFile, scratch: Path, limits: Limits) -> list[NamedFile]:
    """Unpacks into `scratch` under names of our own, so no member can choose where it goes."""
    with blamed_on_file("zip"), zipfile.ZipFile(archive_file.path) as archive:
        named = ((member, _name_of(member)) for member in archive.infolist())
        members = {m: name for m, name in named if not (name.endswith("/") or is_litter(name))}
        size = sum(member.file_size for member in members)
        check_batch(len(members), size)
        limits.check_unpacked(size, archive_file.path.stat().st_size)
        found = []
        for member, name in members.items():
            if member.flag_bits & _HAS_PASSWORD:
                raise ReadError("The zip has a password. Unpack it, and use the folder.")
            # Only with these two does zipfile keep to a member's declared size as it unpacks.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ReadError("The zip is packed in a rare way. Unpack it, and use the folder.")
            with archive.open(member) as data, NamedTemporaryFile(dir=scratch, delete=False) as out:
                shutil.copyfileobj(data, out)
            found.append(NamedFile(f"{archive_file.name}/{name}", Path(out.name)))
    return by_name(found)


def _name_of(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without saying so, and some Windows programs write backslashes."""
    name = member.filename
    if not member.flag_bits & _NAME_IS_UTF8:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")
