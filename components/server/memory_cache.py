"""An in-process cache that computes each value once, however many threads ask for it."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar

T = TypeVar("T")

# A tiny value costs more to keep than its size says.
MOST_ENTRIES = 1000


class MemoryCache(Generic[T]):
    """Keeps the most recently used values within `budget`, as measured by `size`."""

    def __init__(self, budget: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._budget = budget
        self._size = size
        self._total = 0
        self._lock = threading.Lock()
        self._kept: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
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
            self._total += size - self._kept.pop(key, (value, 0))[1]
            self._kept[key] = (value, size)
            while len(self._kept) > 1 and (
                self._total > self._budget or len(self._kept) > MOST_ENTRIES
            ):
                self._total -= self._kept.popitem(last=False)[1][1]
        return value

    def discard(self, matches: Callable[[Hashable], bool]) -> None:
        with self._lock:
            for key in [key for key in self._kept if matches(key)]:
                self._total -= self._kept.pop(key)[1]
