"""Two real server processes, each with a disk of its own, on one real Redis."""

import io
import pickle
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from components.server.redis_connection import RedisConnection
from components.server.settings import ServerSettings
from components.server.store import Store
from jplse_core.examples.draws import DrawSettings, generate
from tests.browser.conftest import serve
from tests.plateaus.test_batch_routes import question_about
from tests.server import errands
from tests.server.test_store import Trap
from tests.server.visitor import (
    ENDLESS,
    Balanced,
    Refused,
    Visitor,
    as_csv,
    example,
    is_fit_of,
    is_start_of,
    steps,
    until,
)


@pytest.fixture(scope="module")
def replicas(redis_server, tmp_path_factory):
    with ExitStack() as stack:
        folders = (tmp_path_factory.mktemp("replica") for _ in range(2))
        yield [stack.enter_context(serve(f, redis_url=redis_server.url)) for f in folders]


@pytest.fixture
def tab(replicas):
    """One tab, as it reaches each replica."""
    return [Visitor(replica.url, "tab").wait_ready() for replica in replicas]


@pytest.fixture
def redis(redis_server, tab):
    redis_server.client.flushall()
    return redis_server.client


def leases(redis):
    return redis.keys("jplse:job:*")


def test_any_replica_serves_an_upload_and_any_deletes_it_everywhere(replicas, tab, redis):
    values = steps(0)
    content = as_csv(values) + b"\n" * 2_500_000  # several chunks
    recipe = tab[0].upload(content, "run 7.csv")
    for visitor in reversed(tab):
        overview = visitor.view(recipe)
        assert (overview["info"]["title"], is_fit_of(overview, values)) == ("run 7.csv", True)
    assert len(redis.keys("jplse:result:*")) == 1
    tab[0].delete(recipe)
    with pytest.raises(Refused, match="no longer on the server"):
        tab[1].view(recipe)
    assert not redis.keys("jplse:result:*") + redis.keys("jplse:upload:*")
    until(lambda: not any(path for one in replicas for path in one.cache.glob("uploads/*")))


def test_a_result_is_computed_on_one_replica_and_read_on_the_other(tab, redis):
    first = tab[0].view(example(seed=1))
    until(lambda: not leases(redis))
    redis.config_resetstat()
    assert np.array_equal(tab[1].view(example(seed=1))["gammas"], first["gammas"])
    assert "cmdstat_set" not in redis.info("commandstats")  # no lease, and no new result


def test_a_job_is_followed_and_cancelled_from_the_other_replica(tab, redis):
    recipe = tab[0].upload(as_csv(ENDLESS))
    until(lambda: tab[0].poll(recipe).overview)
    [lease] = leases(redis)
    status = until(lambda: (s := tab[1].poll(recipe)).overview and s.progress and s)
    assert (status.state, is_start_of(status.overview, ENDLESS)) == ("running", True)
    tab[1].cancel()
    until(lambda: not leases(redis))
    assert not redis.exists(lease.replace(b"job", b"result"))


def test_damage_in_redis_is_neither_loaded_nor_fitted(tab, redis, tmp_path):
    tab[0].view(example(seed=2))
    [key] = redis.keys("jplse:result:*")
    redis.set(key, b"!" + pickle.dumps(Trap(tmp_path / "sprung")))
    assert is_fit_of(tab[1].view(example(seed=2)), generate(DrawSettings(seed=2)).noisy)
    assert not (tmp_path / "sprung").exists()
    recipe = tab[0].upload(b"1\n2\n3\n")
    redis.hset(f"jplse:upload:{recipe['source']['token']}", 0, b"1\n2\n4\n")
    with pytest.raises(Refused, match="damaged"):
        tab[1].view(recipe)


@pytest.mark.parametrize("policy", ["allkeys-lru", "noeviction"])
def test_a_file_too_large_for_redis_is_refused(site, redis_server, redis, policy):
    uploads = site(redis_url=redis_server.url).services.uploads
    room = redis.info("memory")["used_memory"] + 6 * 2**20
    redis.config_set("maxmemory", room, "maxmemory-policy", policy)
    try:
        with pytest.raises(ValueError, match=r"Redis\) is (too small|full)"):
            uploads.save(io.BytesIO(bytes(20 * 2**20)), "run")
    finally:
        redis.config_set("maxmemory", "500mb", "maxmemory-policy", "allkeys-lru")
    assert not redis.keys("jplse:upload:*")


def test_a_redis_that_hangs_is_waited_for_only_once(redis_server, redis, monkeypatch):
    monkeypatch.setattr("components.server.redis_connection.TIMEOUT_SECONDS", 0.5)
    connection = RedisConnection(redis_server.url)
    store, process = Store(ServerSettings(), connection), psutil.Process(redis_server.process.pid)
    store.set("key", b"kept")
    process.suspend()
    try:
        assert (store.get("key"), connection.is_up) == (None, False)
    finally:
        process.resume()
    assert store.get("key") is None  # it does not ask
    until(lambda: connection.reconnect() or connection.is_up)
    assert store.get("key") == b"kept"


def test_without_redis_a_replica_works_alone_and_then_joins_again(redis_server, tab, redis):
    recipe = tab[0].upload(as_csv(steps(1)))
    redis_server.stop()
    try:
        assert is_fit_of(tab[1].view(example(seed=3)), generate(DrawSettings(seed=3)).noisy)
        assert is_fit_of(tab[0].view(recipe), steps(1))
        for refused in (lambda: tab[1].view(recipe), lambda: tab[0].upload(b"1\n2\n")):
            with pytest.raises(Refused, match=r"503.*Redis\) does not answer.*Try again"):
                refused()
        assert tab[0].ask("GET", "healthz") == b"ok, but Redis does not answer"
    finally:
        redis_server.start()
    until(lambda: all(visitor.ask("GET", "healthz") == b"ok" for visitor in tab))
    with pytest.raises(Refused, match="no longer on the server"):  # Redis came back empty
        tab[0].view(recipe)
    assert is_fit_of(tab[1].view(tab[0].upload(as_csv(steps(2)))), steps(2))


# The next test takes a folder.
@pytest.mark.parametrize("errand", [e for e in errands.ERRANDS if e != errands.folder_to_workbook])
def test_each_request_of_an_errand_may_reach_another_replica(replicas, redis, errand):
    check = errand(Balanced([replica.url for replica in replicas]), 9)
    assert check()


def test_a_folder_is_saved_reopened_and_deleted_across_replicas(replicas, redis):
    visitor = Balanced([replica.url for replica in replicas])
    question = errands.open_batch(visitor, errands.send_bundle(visitor, errands.day_files(1)))
    whole = visitor.post("api/batch/export", **question, kind="analysis")
    errands.delete_batch(visitor, question)
    assert redis.keys("jplse:upload:*") == redis.keys("jplse:result:*") == []
    token = visitor.upload(whole)["source"]["token"]
    again = visitor.call("api/plateaus/open", token=token)["batch"]
    question = question_about(again | {"known": again["plan"]["known"]}, again["settings"])
    assert errands.calibrate(visitor, question) == errands.uranium_of(1)


# This comes last, as it leaves the first replica dead.
def test_the_job_and_the_batch_of_a_replica_that_died_are_taken_over(replicas, tab, redis):
    question = errands.open_batch(tab[0], errands.send_bundle(tab[0], errands.day_files(2)))
    tab[0].call("api/batch/summaries", files=question["files"][:4])
    recipe = tab[0].upload(as_csv(ENDLESS))
    until(lambda: tab[0].poll(recipe).overview)
    replicas[0].process.kill()
    replicas[0].process.wait()
    [lease] = leases(redis)
    assert 0 < redis.pttl(lease) <= 5000
    redis.pexpire(lease, 300)  # to spare the test the wait
    until(lambda: tab[1].poll(recipe).state == "running" and redis.pttl(lease) > 300)
    assert is_start_of(until(lambda: tab[1].poll(recipe).overview), ENDLESS)
    tab[1].cancel()
    assert errands.calibrate(tab[1], question) == errands.uranium_of(2)
