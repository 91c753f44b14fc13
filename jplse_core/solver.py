"""Computing the scale space (plain CROPS)."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .fits import _edges, fit_between
from .inputs import checked_samples
from .space import ScaleSpace

ALGORITHM_VERSION = 0


class Cancelled(Exception):
    """The caller's `cancel` event was set."""


@dataclass(frozen=True)
class Budget:
    seconds: float = 60.0
    tiles: int = 30_000_000


def scale_space(y: ArrayLike, weights: ArrayLike | None = None) -> ScaleSpace:
    *_, space = stages(y, weights)
    return space


def stages(
    y: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    budget: Budget | None = None,
    cancel: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
    threads: int | None = None,
) -> Iterator[ScaleSpace]:
    values, w = checked_samples(y, weights)
    began = time.monotonic()
    solve = lambda p: fit_between(_edges(values, w, p), values, w)
    coarse, pending = solve(np.inf), [solve(0)]
    penalties, counts, tiles, live = [], [1], [], {(0, values.size): 0}
    floor = 0.0
    while pending and pending[-1].means.size > coarse.means.size:
        if cancel and cancel.is_set():
            raise Cancelled
        if budget and penalties and time.monotonic() - began > budget.seconds:
            floor = penalties[-1] * (1 - 1e-12)
            break
        fine = pending[-1]
        p = (coarse.rss - fine.rss) / (fine.means.size - coarse.means.size)
        middle = solve(p)
        if coarse.means.size < middle.means.size < fine.means.size:
            pending.append(middle)
            continue
        coarse = pending.pop()
        now = set(zip(coarse.edges[:-1].tolist(), coarse.edges[1:].tolist()))
        tiles += [(*s, live.pop(s), len(counts)) for s in live.keys() - now]
        live.update({s: len(counts) for s in now - live.keys()})
        penalties.append(p)
        counts.append(coarse.means.size)
        if on_progress:
            on_progress(counts[-1] / values.size)
    tiles += [(*s, b, len(counts)) for s, b in live.items()]
    table = np.array(sorted(tiles, key=lambda t: t[2]), np.int32)
    arrays = dict(zip(("start", "stop", "birth", "death"), table.T))
    arrays.update(penalties=np.array(penalties), segment_counts=np.array(counts, np.int32), floor=np.array(floor))
    yield ScaleSpace.from_arrays(arrays, values, w)


def warm_up() -> None:
    scale_space([0.0, 2, 3, 5]).tiles.mean
