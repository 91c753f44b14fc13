"""Sorts what the analyst gave into data files, known values and laser logs."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

from jplse_core.errors import UserError
from jplse_core.plateaus.calibration.materials import MATERIALS, KnownValue, read_materials
from jplse_core.plateaus.report import Failure
from jplse_core.plateaus.saved import is_analysis, member_of
from jplse_core.plateaus.settings import LONGEST_NAME
from jplse_core.plateaus.workbook import AUTHOR
from jplse_core.readers import Limits
from jplse_core.readers.errors import blamed_on_file
from jplse_core.readers.folders import (
    NamedFile,
    check_batch,
    files_in_folder,
    files_in_zip,
    is_zip_of_files,
)
from jplse_core.readers.input_file import InputFile
from jplse_core.readers.laser_log import LOG, Firing, read_log
from jplse_core.readers.records import LARGEST_BYTES, Layout, is_workbook, layout_of

# Looking into a workbook is slow. Where there are more than this, they are the data.
FEW_WORKBOOKS = 3
_OWN_EXPORT = re.compile(rb'(?:\xef\xbb\xbf)?file,(?:plateau,name,role|peak),|\{\s*"jplse_version"')


@dataclass
class Gathered:
    data: list[NamedFile] = field(default_factory=list)
    known: list[KnownValue] = field(default_factory=list)
    logs: dict[str, list[Firing]] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    has_folder: bool = False  # or a zip: files whose order nobody chose


def gather(
    given: Iterable[NamedFile],
    scratch: Path,
    limits: Limits | None = None,
    *,
    is_folder: bool = False,
) -> Gathered:
    """Opens folders, and zips into `scratch`. `is_folder` says that `given` is a folder's files."""
    gathered = Gathered(has_folder=is_folder)
    files: list[tuple[NamedFile, bool]] = []
    size, limits = 0, limits or Limits()
    for one in given:
        inner = [one]
        if is_container := one.path.is_dir() or is_zip_of_files(one.path):
            inner = (
                files_in_folder(one.path)
                if one.path.is_dir()
                else files_in_zip(one, scratch, limits)
            )
            if not inner:
                raise UserError(f"{one.name} holds no files.")
            size += sum(file.path.stat().st_size for file in inner if file.path.is_file())
            check_batch(len(files) + len(inner), size)
            gathered.has_folder = True
        files += [(file, is_container or is_folder) for file in inner]
    heads = [_head(file.path) for file, _ in files]
    opens_workbooks = sum(map(is_workbook, heads)) <= FEW_WORKBOOKS
    for (file, is_inner), head in zip(files, heads, strict=True):
        if is_inner and _is_ours(file.path, head):
            gathered.notes.append(f"Left out {file.name}, which jplse wrote.")
            continue
        try:
            _sort(file, head, gathered, opens_workbooks=opens_workbooks)
        except UserError as error:
            gathered.failures.append(Failure(file.name, str(error)))
    if gathered.has_folder:
        gathered.data = _distinct(gathered.data)
    return gathered


def stem_of(name: str) -> str:
    """What the samples of a file are named after. The 5 of "glass 1.5" is no suffix."""
    base = re.sub(r"\.(?:gz|bz2|xz)$", "", PureWindowsPath(name).name, flags=re.IGNORECASE)
    stem = re.sub(r"(?<=.)\.[A-Za-z]\w{0,4}$", "", base)
    # macOS stores an accent apart from its letter, and no typed pattern would fit that.
    return normalize("NFC", stem.encode(errors="replace").decode())[:LONGEST_NAME]


def _sort(file: NamedFile, head: bytes, gathered: Gathered, *, opens_workbooks: bool) -> None:
    layout = None if is_workbook(head) and not opens_workbooks else _layout_of(file.path, head)
    if layout is LOG:
        gathered.logs[file.name] = read_log(file.path)
    elif layout is MATERIALS:
        known, notes = read_materials(file.path)
        gathered.known += known
        gathered.notes += [f"Took known values from {file.name}.", *notes]
    else:
        gathered.data.append(file)


def _layout_of(path: Path, head: bytes) -> Layout | None:
    if is_workbook(head) and (is_analysis(path) or path.stat().st_size > LARGEST_BYTES // 32):
        return None
    try:
        content = InputFile(path, Limits()).content() if is_workbook(head) else head
        return layout_of(content, (LOG, MATERIALS))
    except UserError:  # the reader of data will say what is wrong with it
        return None


def _head(path: Path) -> bytes:
    try:
        return InputFile(path, Limits()).head() if path.is_file() else b""
    except UserError:  # as above
        return b""


def _is_ours(path: Path, head: bytes) -> bool:
    """Whether it is an export or a saved analysis, which people keep beside their data."""
    if not is_workbook(head):
        return bool(_OWN_EXPORT.match(head))
    try:
        with blamed_on_file("zip"), zipfile.ZipFile(path) as archive:
            properties = member_of(archive, "docProps/core.xml", 2**16).read()
    except UserError:
        return is_analysis(path)
    return f"<dc:creator>{AUTHOR}<".encode() in properties


def _distinct(files: list[NamedFile]) -> list[NamedFile]:
    """A sample is told by its file's name, so no two files may share one."""
    seen: Counter[str] = Counter()
    distinct = []
    for file in files:
        seen[file.name] += 1
        count = seen[file.name]
        distinct.append(replace(file, name=f"copy {count}/{file.name}") if count > 1 else file)
    return distinct
