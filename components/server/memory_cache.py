"""An in-process cache that computes each value once, however many threads ask for it."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

T = TypeVar("T")

# A tiny value costs more to keep than its size says.
MOST_ENTRIES = 1000


class MemoryCache(Generic[T]):
    """Keeps the most recently used values within `budget`, as measured by `size`.

    `owners` gives, for a key, the names under which `discard` finds it.
    """

    def __init__(
        self,
        budget: int,
        size: Callable[[T], int] = lambda _: 1,
        *,
        owners: Callable[[Any], Iterable[Hashable]] = lambda key: [key],
        most_entries: int = MOST_ENTRIES,
    ) -> None:
        self._budget, self._most_entries = budget, most_entries
        self._size, self._owners = size, owners
        self._total = 0
        self._lock = threading.Lock()
        self._kept: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._owned: dict[Hashable, set[Hashable]] = {}
        self._pending: dict[Hashable, Future[T]] = {}

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        mine: Future[T] = Future()
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key][0]
            pending = self._pending.setdefault(key, mine)
        if pending is mine:
            try:
                mine.set_result(self.put(key, compute()))
            except BaseException as error:
                mine.set_exception(error)
            with self._lock:
                del self._pending[key]
        return pending.result()

    def peek(self, key: Hashable) -> T | None:
        with self._lock:
            if key not in self._kept:
                return None
            self._kept.move_to_end(key)
            return self._kept[key][0]

    def put(self, key: Hashable, value: T) -> T:
        size = self._size(value)
        with self._lock:
            if key in self._kept:
                self._drop(key)
            self._kept[key] = (value, size)
            self._total += size
            for owner in self._owners(key):
                self._owned.setdefault(owner, set()).add(key)
            while len(self._kept) > 1 and (
                self._total > self._budget or len(self._kept) > self._most_entries
            ):
                self._drop(next(iter(self._kept)))
        return value

    def discard(self, owner: Hashable) -> None:
        """It looks at no other entry, as a batch is deleted one file after another."""
        with self._lock:
            for key in list(self._owned.get(owner, ())):
                self._drop(key)

    def _drop(self, key: Hashable) -> None:
        self._total -= self._kept.pop(key)[1]
        for owner in set(self._owners(key)):
            self._owned[owner].remove(key)
            if not self._owned[owner]:
                del self._owned[owner]
