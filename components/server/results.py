"""Scale spaces by the hash of their input: the recent ones in memory, the rest in the store."""

import hashlib
import io
from typing import NamedTuple

import numpy as np

from jplse_core import ScaleSpace
from jplse_core.arrays import Floats
from jplse_core.solver.run import ALGORITHM_VERSION, Budget

from .memory_cache import MemoryCache
from .store import Store

# A page shows only the coarse tiles of a stage, so larger ones are not worth the transfer.
LARGEST_SHARED_STAGE = 1_000_000


class Problem(NamedTuple):
    """The input of a job, and the hash of its content."""

    key: str
    values: Floats
    weights: Floats | None
    min_size: int = 1

    @classmethod
    def of(cls, values: Floats, weights: Floats | None, min_size: int = 1) -> "Problem":
        digest = hashlib.sha256(f"{ALGORITHM_VERSION} {values.shape} {min_size}".encode())
        for array in (values, weights):
            if array is not None:
                digest.update(np.ascontiguousarray(array, dtype=np.float64).data)
        return cls(digest.hexdigest(), values, weights, min_size)


class Results:
    """Finished spaces, and the finest stage of each that is unfinished."""

    def __init__(self, store: Store, budget: Budget, memory_bytes: int) -> None:
        self._store = store
        self._budget = np.array([budget.seconds, budget.tiles])
        self._finished: MemoryCache[ScaleSpace] = MemoryCache(memory_bytes * 3 // 4, _bytes_in)
        self._stages: MemoryCache[ScaleSpace] = MemoryCache(memory_bytes // 4, _bytes_in)

    def finished(self, problem: Problem) -> ScaleSpace | None:
        if (space := self._finished.peek(problem.key)) is not None:
            self._store.mark_used(problem.key)
        elif (space := self._load(problem.key, problem)) is not None:
            self._finished.put(problem.key, space)
        return space

    def stage(self, problem: Problem) -> ScaleSpace | None:
        return self._stages.peek(problem.key)

    def finish(self, problem: Problem, space: ScaleSpace) -> None:
        self._finished.put(problem.key, space)
        self._forget_stage(problem.key)
        self._save(problem.key, space)

    def add_stage(self, problem: Problem, space: ScaleSpace) -> bool:
        """Keep `space` if it is finer than the stage at hand, which a restarted job's is not."""
        kept = self.stage(problem)
        if kept is not None and len(kept) >= len(space):
            return False
        self._stages.put(problem.key, space)
        return True

    def share_stage(self, problem: Problem, space: ScaleSpace) -> bool:
        """Put a stage in the store for other replicas. Returns whether it was small enough."""
        if is_small := len(space.tiles) <= LARGEST_SHARED_STAGE:
            self._save(f"{problem.key}-stage", space)
        return is_small

    def fetch_stage(self, problem: Problem) -> None:
        """Take over the stage that another replica has shared."""
        if (space := self._load(f"{problem.key}-stage", problem)) is not None:
            self.add_stage(problem, space)

    def forget(self, key: str) -> None:
        self._store.delete(key)
        self._finished.discard(key)
        self._forget_stage(key)

    def _forget_stage(self, key: str) -> None:
        self._store.delete(f"{key}-stage")
        self._stages.discard(key)

    def _save(self, key: str, space: ScaleSpace) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, budget=self._budget, **space.to_arrays())
        self._store.set(key, buffer.getvalue())

    def _load(self, key: str, problem: Problem) -> ScaleSpace | None:
        if (stored := self._store.get(key)) is None:
            return None
        try:
            with np.load(io.BytesIO(stored), allow_pickle=False) as arrays:
                if arrays["floor"] and (arrays["budget"] < self._budget).any():
                    return None  # cut short by a budget that has since been raised
                return ScaleSpace.from_arrays(dict(arrays), problem.values, problem.weights)
        except (ValueError, KeyError):
            return None


def _bytes_in(space: ScaleSpace) -> int:
    """With what is computed on first use: a mean for each tile, and three numbers for each fit."""
    arrays = sum(array.nbytes for array in space.to_arrays().values())
    return (
        space.values.nbytes
        + arrays
        + 8 * len(space.tiles) * int(space.values[0].size)
        + 24 * len(space)
    )
