"""The files of a batch on their way in, and a saved batch on its way out and back."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import IO, Any

from jplse_core.errors import UserError
from jplse_core.plateaus import saved
from jplse_core.plateaus.gathering import gather, stem_of
from jplse_core.plateaus.report import Report
from jplse_core.plateaus.saved_batch import SavedBatch, save_batch, unpacked
from jplse_core.readers.folders import NamedFile, by_name, check_batch, is_litter
from jplse_core.solver.monitor import check_wanted

from ..api.recipe import DAMAGED, Json, Recipe, Source, member
from ..api.services import Services
from ..server.uploads import CHUNK_BYTES, LONGEST_NAME
from .files import recipe_of
from .questions import finished_analysis, outcomes_of, plan_of


def open_bundle(
    services: Services, bundle: Path, listing: list[Any], cancel: Event
) -> dict[str, Any]:
    """Sort out files that were sent end to end as one upload. The data become uploads."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        given = _split(bundle, listing, Path(scratch))
        limits = services.settings.limits
        gathered = gather(given, Path(scratch), limits, is_folder=len(listing) > 1)
        names = [file.name for file in gathered.data]
        folder = os.path.commonprefix(names).rpartition("/")[0]  # noqa: RUF071
        inner = [
            NamedFile(f.name.removeprefix(f"{folder}/")[-LONGEST_NAME:], f.path)
            for f in gathered.data
        ]
        files, identity = _uploaded(services, by_name(inner), cancel)
    return {
        "id": identity,
        "title": folder.rpartition("/")[2][:LONGEST_NAME] or "Batch",
        "files": files,
        "known": list(map(asdict, gathered.known)),
        "logs": [{"name": name, "firings": firings} for name, firings in gathered.logs.items()],
        "failed": list(map(asdict, gathered.failures)),
        "notes": gathered.notes,
        "report": "peaks" if files and _is_spectrum(services, files[0]["token"]) else "plateaus",
    }


def reopen_batch(services: Services, archive: Path, whole: SavedBatch) -> dict[str, Any]:
    """Each file is pinned to what was saved, until the settings for all are changed."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        inner = unpacked(archive, whole, Path(scratch), services.settings.largest_upload)
        files, identity = _uploaded(services, inner, None)
    for file, entry in zip(files, whole.files, strict=True):
        if one := entry.analysis:
            settings = one.method.settings
            file["edits"], file["stamp"] = settings.to_dict()["edits"], entry.stamp
            file["gamma"] = None if one.suggested else str(one.method.choice.gamma)
            file["pinned"] = {
                "recipe": recipe_of(one.method, file["token"]),
                "gamma": str(one.method.choice.gamma),
                "proposal": settings.proposal and vars(settings.proposal),
                "sha256": one.fingerprint,
            }
    general = whole.first.for_other_files()
    return {
        "id": identity,
        "title": whole.title,
        "files": files,
        "recipe": recipe_of(general, ""),
        "settings": general.settings.to_dict(),
        "plan": whole.plan.to_dict(),
    }


def save(services: Services, body: Json, target: IO[bytes]) -> None:
    """Files that failed are saved too, unless the server no longer has them."""

    def entries() -> Iterator[tuple[dict[str, Any], Path]]:
        for question, outcome in zip(body["files"], outcomes, strict=True):
            token = Recipe.parse(question["recipe"]).source.name
            try:
                manifest, path = (
                    {"file": services.uploads.name(token)},
                    services.uploads.path(token),
                )
            except UserError as error:
                raise UserError(f"{question.get('name')}: {error}") from error
            if isinstance(outcome.result, Report):
                manifest = saved.manifest_of(finished_analysis(services, question))
                manifest["acquired"] = outcome.result.timing.stamp
            yield manifest, path

    outcomes, plan = outcomes_of(services, body), plan_of(body)
    if not any(isinstance(outcome.result, Report) for outcome in outcomes):
        raise UserError("No file gave a table.")
    save_batch(member(body, "title", str), entries(), plan, target)


def _is_spectrum(services: Services, token: str) -> bool:
    """A batch gives one kind of table, and its first file says which."""
    try:
        return services.signal(Source("upload", token)).is_spectrum
    except UserError:  # the overview will say why
        return False


def _split(bundle: Path, listing: list[Any], scratch: Path) -> Iterator[NamedFile]:
    sizes = [member(entry, "size", int) for entry in listing]
    check_batch(len(sizes), sum(sizes))
    if min(sizes, default=-1) < 0 or sum(sizes) != bundle.stat().st_size:
        raise UserError(DAMAGED)
    with bundle.open("rb") as whole:
        for number, (entry, size) in enumerate(zip(listing, sizes, strict=True)):
            with (path := scratch / str(number)).open("wb") as part:
                for start in range(0, size, CHUNK_BYTES):
                    part.write(whole.read(min(size - start, CHUNK_BYTES)))
            if not is_litter(name := member(entry, "name", str)):
                yield NamedFile(name.encode(errors="replace").decode(), path)


def _uploaded(
    services: Services, files: Iterable[NamedFile], cancel: Event | None
) -> tuple[list[dict[str, Any]], str]:
    """All the files as uploads, or none. The digest is the same whenever they are."""
    listed, digest = [], hashlib.sha256()
    with ExitStack() as on_failure:
        for file in files:
            check_wanted(cancel)
            with file.path.open("rb") as stream:
                own = hashlib.file_digest(stream, "sha256")
                # A file stays the same when the folder above its own is dropped.
                own.update(file.name.rpartition("/")[2].encode())
                digest.update(own.digest())
                stream.seek(0)
                token = services.uploads.save(stream, file.name)
            on_failure.callback(services.uploads.delete, token)
            about = {"name": file.name, "stem": stem_of(file.name), "digest": own.hexdigest()[:24]}
            listed.append({"token": token} | about)
        on_failure.pop_all()
    return listed, digest.hexdigest()[:24]
