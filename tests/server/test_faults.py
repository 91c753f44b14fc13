"""Faults under a real server process. tests/browser/ has those that the page must deal with."""

import json
import os
import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from components.cli import main
from components.cli import serve as serve_command
from jplse_core.examples.draws import DrawSettings, generate
from tests.browser.conftest import ROOT, serve
from tests.server import errands
from tests.server.visitor import (
    ENDLESS,
    Refused,
    Visitor,
    as_csv,
    example,
    is_fit_of,
    is_start_of,
    steps,
    until,
)

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limits")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    # It keeps nothing in memory but the latest of each kind, so the disk is what counts.
    with serve(tmp_path_factory.mktemp("cache"), memory_bytes=1) as running:
        yield running


@pytest.fixture
def visitor(server):
    return Visitor(server.url).wait_ready()


def sees_the_right_fit(visitor, seed, n=300):
    overview = visitor.view(example(n=n, seed=seed))
    return is_fit_of(overview, generate(DrawSettings(n=n, seed=seed)).noisy)


def cut_short(folder):
    for file in (folder / "results").iterdir():
        file.write_bytes(file.read_bytes()[:-100])


@pytest.mark.parametrize("harm", [cut_short, shutil.rmtree], ids=["damaged", "cleared"])
def test_a_harmed_cache_is_filled_again(server, visitor, harm):
    assert all(sees_the_right_fit(visitor, seed) for seed in (1, 2))
    harm(server.cache)
    assert all(sees_the_right_fit(visitor, seed) for seed in (1, 2))
    assert len(list((server.cache / "results").iterdir())) >= 2
    assert is_fit_of(visitor.view(visitor.upload(as_csv(steps(0)))), steps(0))


def test_an_unwritable_cache_stops_only_uploads(server, visitor):
    shutil.rmtree(server.cache)
    server.cache.touch()  # permissions would not stop root
    try:
        assert sees_the_right_fit(visitor, 3)
        with pytest.raises(Refused, match=r"507.*could not store the file.*JPLSE_CACHE_DIR"):
            visitor.upload(b"1\n2\n")
    finally:
        server.cache.unlink()
    assert is_fit_of(visitor.view(visitor.upload(as_csv(steps(1)))), steps(1))


@linux_only
def test_a_full_disk_stops_only_uploads(server, visitor):
    assert sees_the_right_fit(visitor, 4)
    earlier, process = visitor.upload(as_csv(steps(2))), psutil.Process(server.process.pid)
    before = set(server.cache.glob("*/*"))
    process.rlimit(psutil.RLIMIT_FSIZE, (100, psutil.RLIM_INFINITY))
    try:
        assert sees_the_right_fit(visitor, 5, n=50_000)  # a long answer is not spooled either
        assert is_fit_of(visitor.view(earlier), steps(2))
        for size in (1000, 3_000_000):  # the second fails in waitress, before the app sees it
            with pytest.raises(Refused, match=r"507.*could not store the file.*Free some space"):
                visitor.upload(b"1\n" * size)
        assert set(server.cache.glob("*/*")) == before
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    assert is_fit_of(visitor.view(visitor.upload(as_csv(steps(3)))), steps(3))


@pytest.mark.parametrize("sent", [10, 2_000_000])
def test_an_upload_that_breaks_off_leaves_nothing(server, visitor, sent):
    before = set(server.cache.glob("uploads/*"))
    with socket.create_connection(("127.0.0.1", server.port), timeout=120) as connection:
        head = b"PUT /api/uploads HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000\r\n\r\n"
        connection.sendall(head + b"1\n" * sent)
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(100) == b""
    token = visitor.upload(b"1\n2\n")["source"]["token"]
    assert {path.name for path in set(server.cache.glob("uploads/*")) - before} == {token}


def test_a_file_over_the_limit_is_refused_before_it_is_sent(visitor):
    answer = visitor.send("PUT", "api/uploads", headers={"Content-Length": str(2**30 + 1)})
    assert answer.status == 413
    assert "larger than 1,073,741,824 bytes" in json.loads(answer.body)["error"]


def test_the_server_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [s.laddr.ip for s in sockets if s.status == psutil.CONN_LISTEN] == ["127.0.0.1"]


def test_a_port_in_use_is_named_or_avoided(server, capsys, monkeypatch):
    assert main(["--no-browser", "--port", str(server.port)]) == 1
    assert f"port {server.port}" in (message := capsys.readouterr().err) and "--port" in message
    monkeypatch.setattr(serve_command, "DEFAULT_PORT", server.port)
    with serve_command._listen("127.0.0.1", None) as other:
        assert other.getsockname()[1] != server.port


# Python runs this first. The server then stops for good in the middle of storing its 15th upload.
_STICK = """
import itertools, threading, types
from components.server.uploads import Uploads
save, saved = Uploads.save, itertools.count(1)
stuck = types.SimpleNamespace(read=lambda _: threading.Event().wait())
Uploads.save = lambda self, data, name: save(self, stuck if next(saved) == 15 else data, name)
"""


def test_a_server_that_is_killed_in_each_phase_of_a_batch_loses_nothing(tmp_path, monkeypatch):
    """Three batches are under way: one is being sent, one sorted into files, and one fitted."""
    (tmp_path / "sitecustomize.py").write_text(_STICK, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{ROOT}", prepend=os.pathsep)
    cache = tmp_path / "cache"
    with ThreadPoolExecutor() as pool, serve(cache) as first:
        visitor, sender = Visitor(first.url), Visitor(first.url)
        fitted = errands.open_batch(visitor, errands.send_bundle(visitor, errands.day_files(2)))
        before = visitor.call("api/batch/summaries", files=fitted["files"][:4])
        stored = set(cache.glob("results/*"))
        endless = visitor.upload(as_csv(ENDLESS))
        files = [{"recipe": endless, "settings": {}}, *fitted["files"][4:]]
        cut = [pool.submit(Visitor(first.url).call, "api/batch/summaries", files=files)]
        assert until(lambda: visitor.poll(endless).overview)["info"]["solvedFloor"] > 0

        bundle = errands.send_bundle(visitor, errands.day_files(1))
        cut.append(pool.submit(Visitor(first.url).call, "api/batch/open", **bundle))
        until(lambda: len(list(cache.glob("uploads/*/data"))) == 14)  # the first bundle has gone
        sender.connection.request("PUT", "/api/uploads", b"1\n", {"Content-Length": "9000"})
    assert all(isinstance(request.exception(), ConnectionError) for request in cut)
    assert set(cache.glob("results/*")) == stored  # nothing of the job that was cut short

    # The page sends each request again.
    monkeypatch.undo()
    with serve(cache, job_tiles=500) as second:
        visitor = Visitor(second.url)
        assert is_start_of(visitor.view(endless), ENDLESS)
        assert visitor.call("api/batch/summaries", files=fitted["files"][:4]) == before
        assert errands.calibrate(visitor, fitted) == errands.uranium_of(2)
        sorted_again = errands.open_batch(visitor, bundle)
        assert errands.calibrate(visitor, sorted_again) == errands.uranium_of(1)
        sent_again = errands.open_batch(visitor, errands.send_bundle(visitor, errands.day_files(0)))
        assert len(sent_again["files"]) == len(fitted["files"])
        second.process.terminate()
        assert second.process.wait(120) == 0 or sys.platform == "win32"
