import errno
import io
import os
import pkgutil
import shutil

import pytest

from components.server.memory_cache import MemoryCache
from components.server.settings import ServerSettings
from components.server.uploads import Uploads
from jplse_core.readers import Limits
from tests.readers.runs import plain_mzml
from tests.server.visitor import as_csv, steps


def uploads_in(folder, on_removed=lambda *_: None, **settings):
    return Uploads(ServerSettings(cache_dir=folder, **settings), on_removed)


def stored(folder):
    return {path.name for path in (folder / "uploads").iterdir()}


def test_the_least_recently_used_upload_goes_first_with_its_results(tmp_path):
    removed = []
    uploads = uploads_in(tmp_path, lambda *what: removed.append(what), stored_upload_bytes=3500)
    first, second, third = (uploads.save(io.BytesIO(bytes(1000)), "run") for _ in range(3))
    uploads.add_result(second, "key")
    for token in (third, first):
        uploads.name(token)
    fourth = uploads.save(io.BytesIO(bytes(1000)), "run")
    assert stored(tmp_path) == {first, third, fourth}
    assert removed == [(second, ["key"])]
    with pytest.raises(ValueError, match=r"no longer on the server.*again"):
        uploads.path(second)


def test_a_budget_that_was_lowered_holds_after_a_restart(tmp_path):
    *_, last = (uploads_in(tmp_path).save(io.BytesIO(bytes(1000)), "run") for _ in range(3))
    uploads_in(tmp_path, stored_upload_bytes=1500).tidy()
    assert stored(tmp_path) == {last}


def test_the_same_file_gets_a_new_token_and_its_name_is_never_a_path(tmp_path):
    uploads, name = uploads_in(tmp_path / "cache"), "../../é\0<b>\udc80.csv"
    tokens = {uploads.save(io.BytesIO(b"1"), name) for _ in range(20)}
    assert (len(tokens), {len(token) for token in tokens}) == (20, {32})
    assert {uploads.name(token) for token in tokens} == {name}
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {"data", "record"}


def test_only_a_token_reaches_a_folder(tmp_path):
    uploads = uploads_in(tmp_path)
    token = uploads.save(io.BytesIO(b"1"), "run")
    shutil.copytree(tmp_path / "uploads" / token, tmp_path / "beside")
    for guess in ("", ".", "../beside", str(tmp_path / "beside"), f"{token}/", f"{token}\n", "*"):
        with pytest.raises(ValueError, match="no longer"):
            uploads.path(guess)
        uploads.delete(guess)
    assert (tmp_path / "beside" / "data").exists()
    assert uploads.path(token).read_bytes() == b"1"


@pytest.mark.parametrize("content", [b"1\n2\n", b"1\n2\n4\n"], ids=["cut short", "changed"])
def test_a_damaged_upload_is_never_read(tmp_path, content):
    uploads = uploads_in(tmp_path)
    token = uploads.save(io.BytesIO(b"1\n2\n3\n"), "run")
    uploads.path(token).write_bytes(content)
    with pytest.raises(ValueError, match=r"damaged.*again"):
        uploads.path(token)


def test_a_stream_of_unknown_length_stops_at_the_limit(tmp_path):
    uploads = uploads_in(tmp_path, upload_bytes=10)
    token = uploads.save(io.BytesIO(bytes(10)), "run")
    with pytest.raises(ValueError, match="larger than 10 bytes"):
        uploads.save(io.BytesIO(bytes(11)), "run")
    assert stored(tmp_path) == {token}


def test_a_disk_error_leaves_nothing_and_shows_no_path(tmp_path):
    class Failing(io.BytesIO):
        def read(self, size):
            if chunk := super().read(size):
                return chunk
            raise OSError(errno.ENOSPC, "No space left on device", str(tmp_path))

    with pytest.raises(ValueError, match=r"\(No space left on device\)\. Free") as refusal:
        uploads_in(tmp_path).save(Failing(b"1\n2\n"), "run")
    assert str(tmp_path) not in str(refusal.value)
    assert not stored(tmp_path)


def test_what_a_killed_server_left_unfinished_is_absent_and_then_removed(tmp_path):
    uploads = uploads_in(tmp_path)
    whole, old, young = (uploads.save(io.BytesIO(b"1"), "run") for _ in range(3))
    for token in (old, young):
        (tmp_path / "uploads" / token / "record").unlink()
        with pytest.raises(ValueError, match="no longer"):
            uploads.path(token)
    for token in (whole, old):
        for path in [*(tmp_path / "uploads" / token).iterdir(), tmp_path / "uploads" / token]:
            os.utime(path, (0, 0))
    uploads.tidy()
    assert stored(tmp_path) == {whole, young}


def test_deleting_leaves_nothing_on_disk_or_in_memory(site, tmp_path):
    services = (app := site()).services
    source = services.add_upload(io.BytesIO(as_csv(steps(0))), "run.csv")
    recipe = {"source": source.to_json()}
    problem = services.problem(trace := services.trace(recipe | {"choosesChannel": True}))
    services.fit(trace, 0.1)  # solved on demand, as there is no scale space yet
    assert services.jobs.watch(problem, "tab", timeout=120).state == "done"
    assert any((tmp_path / "cache" / "results").iterdir())
    app.client.post("/api/view", json={"recipe": recipe, "side": "signal", "watcher": "tab"})
    app.client.post("/api/batch/summaries", json={"files": [{"recipe": recipe, "settings": {}}]})
    caches = [one for one in vars(services).values() if isinstance(one, MemoryCache)]
    assert all(cache._kept for cache in caches)
    services.uploads.delete(source.name)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    assert services.jobs.peek(problem) is None
    assert not any(cache._kept or cache._owned for cache in caches)
    with pytest.raises(ValueError, match="no longer"):
        services.trace(recipe)


@pytest.mark.parametrize("step", ["server.backend.read", "api.services.prepare"])
def test_nothing_is_kept_of_a_file_deleted_while_it_is_read(site, monkeypatch, step):
    services = site().services
    source = services.add_upload(io.BytesIO(as_csv(steps(0))), "run.csv")
    original = pkgutil.resolve_name(f"components.{step}")

    def interrupted(*arguments, **options):
        result = original(*arguments, **options)
        services.uploads.delete(source.name)
        return result

    monkeypatch.setattr(f"components.{step}", interrupted)
    with pytest.raises(ValueError, match="no longer"):
        services.trace({"source": source.to_json()})
    assert services._files.peek(source) is None


@pytest.mark.parametrize("content", ["1\n2\n" * 50_000, plain_mzml()], ids=["table", "mzML"])
def test_a_read_stops_once_its_file_is_deleted(site, monkeypatch, content):
    services, counted = site().services, []
    source = services.add_upload(io.BytesIO(content.encode()), "run")
    monkeypatch.setattr(Limits, "check_points", lambda _, count: counted.append(count))
    services.backend.read_upload(source.name, {})
    whole = len(counted)

    def delete_half_way(_, count):
        counted.append(count)
        if len(counted) == whole // 2:
            services.uploads.delete(source.name)

    counted.clear()
    monkeypatch.setattr(Limits, "check_points", delete_half_way)
    with pytest.raises(ValueError, match="no longer"):
        services.file(source)
    assert len(counted) == whole // 2
