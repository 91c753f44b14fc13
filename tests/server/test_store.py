import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from components.server.memory_cache import MemoryCache
from components.server.settings import ServerSettings
from components.server.store import Store

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits or modes")


def store_in(folder, **settings):
    return Store(ServerSettings(cache_dir=folder, **settings))


def files(folder):
    return sorted((folder / "results").iterdir())


def test_the_least_recently_used_entry_goes_first(tmp_path):
    store = store_in(tmp_path, cache_bytes=4500)
    for key in "abcd":
        store.set(key, bytes(1000))
    store.get("a")
    store.mark_used("b")
    store.set("e", bytes(1000))
    assert [key for key in "abcde" if store.get(key)] == ["a", "b", "d", "e"]


def test_the_budget_holds_after_every_write_and_after_a_restart(tmp_path):
    store = store_in(tmp_path, cache_bytes=20_000)
    for number in range(100):
        store.set(str(number), bytes(number * 7919 % 25_000))
        assert sum(file.stat().st_size for file in files(tmp_path)) <= 20_000
    store.set("last", bytes(100))
    assert store_in(tmp_path, cache_bytes=200).get("last") == bytes(100)
    assert len(files(tmp_path)) == 1


def test_tiny_entries_do_not_pile_up(tmp_path, monkeypatch):
    monkeypatch.setattr("components.server.disk.MOST_ENTRIES", 10)
    store = store_in(tmp_path)
    for number in range(25):
        store.set(str(number), b"1")
        assert len(files(tmp_path)) <= 10
    assert store.get("24") == store.get("17") == b"1"


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry: b"",
        lambda entry: entry[:6],
        lambda entry: entry[:-1],
        lambda entry: entry[:-1] + b"?",
        lambda entry: bytes(len(entry)),
    ],
)
def test_a_damaged_entry_is_a_miss_and_can_be_replaced(tmp_path, damage):
    store = store_in(tmp_path)
    store.set("key", b"the result")
    [file] = files(tmp_path)
    file.write_bytes(damage(file.read_bytes()))
    assert store.get("key") is None
    store.set("key", b"again")
    assert store.get("key") == b"again"


def test_an_entry_under_another_key_is_a_miss(tmp_path):
    store = store_in(tmp_path)
    store.set("a", b"one")
    store.set("b", b"two")
    shutil.copy(*files(tmp_path))
    assert (store.get("a"), store.get("b")) in ((b"one", None), (None, b"two"))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_in_the_cache_is_not_loaded(tmp_path):
    store = store_in(tmp_path)
    store.set("key", b"the result")
    files(tmp_path)[0].write_bytes(bytes(4) + pickle.dumps(Trap(tmp_path / "sprung")))
    assert store.get("key") is None
    assert not (tmp_path / "sprung").exists()


def test_a_cache_that_cannot_be_made_is_replaced_for_the_run(tmp_path, caplog):
    (tmp_path / "file").touch()
    store = store_in(tmp_path / "file" / "cache")
    store.set("key", b"kept")
    assert store.get("key") == b"kept"
    assert "JPLSE_CACHE_DIR" in caplog.text


@posix_only
def test_the_folder_is_private_even_if_it_was_not(tmp_path):
    (tmp_path / "results").mkdir(mode=0o755)
    store_in(tmp_path)
    assert (tmp_path / "results").stat().st_mode & 0o777 == 0o700


# A write past RLIMIT_FSIZE stops partway: it kills the process, or else fails as on a full disk.
_INTERRUPTED_WRITE = """
import resource, signal, sys
from pathlib import Path
from components.server.settings import ServerSettings
from components.server.store import Store
store = Store(ServerSettings(cache_dir=Path(sys.argv[1])))
signal.signal(signal.SIGXFSZ, getattr(signal, sys.argv[2]))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))
store.set("key", bytes(100_000))
"""


@posix_only
@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "full disk"])
def test_an_interrupted_write_leaves_the_old_entry_and_no_litter(tmp_path, is_killed):
    store_in(tmp_path).set("key", b"old")
    handling = "SIG_DFL" if is_killed else "SIG_IGN"
    writer = subprocess.run(
        [sys.executable, "-B", "-c", _INTERRUPTED_WRITE, tmp_path, handling],
        cwd=Path(__file__).parents[2],
        capture_output=True,
    )
    assert (writer.returncode < 0, len(files(tmp_path))) == (is_killed, 1 + is_killed)
    assert writer.returncode <= 0
    assert store_in(tmp_path).get("key") == b"old"
    assert len(files(tmp_path)) == 1


def test_memory_discards_all_of_an_owner_and_looks_at_nothing_else():
    asked = []
    cache = MemoryCache(3, owners=lambda key: asked.append(key) or key)
    for key in ("ax", "ab", "aa", "bc"):
        cache.put(key, key)
    asked.clear()
    for owner in "axz":
        cache.discard(owner)
    assert sorted(asked) == ["aa", "ab"]
    assert [key for key in ("ax", "ab", "aa", "bc") if cache.peek(key)] == ["bc"]


def test_memory_keeps_the_most_recently_used_within_its_budget():
    cache = MemoryCache(10, len)
    for key in "abc":
        cache.put(key, "...")
    cache.put("a", "....")
    cache.peek("b")
    cache.put("d", "...")
    assert [key for key in "abcd" if cache.peek(key)] == ["a", "b", "d"]
    cache.discard("a")
    cache.put("e", "....")
    assert [key for key in "abcde" if cache.peek(key)] == ["b", "d", "e"]
