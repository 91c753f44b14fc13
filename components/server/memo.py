"""An in-process cache that computes each value once, however many threads ask for it."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """Keeps the most recently used values within `budget`, as measured by `size`."""

    def __init__(self, budget: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._budget = budget
        self._size = size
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
            self._kept[key] = (value, size)
            self._kept.move_to_end(key)
            total = sum(size for _, size in self._kept.values())
            while total > self._budget and len(self._kept) > 1:
                total -= self._kept.popitem(last=False)[1][1]
        return value

    def discard(self, matches: Callable[[Hashable], bool]) -> None:
        with self._lock:
            for key in [key for key in self._kept if matches(key)]:
                del self._kept[key]
