"""Decides when each job may run, so that a small one never waits behind a big one.

Jobs queue only with others of their size class. Size does not foretell time, though: a noiseless
curve takes a hundred times as long as a noisy signal. So a job that outlasts its turn moves from
its class's quick lane to the slow one, and starts again later if no place is free there.
"""

import math
import threading
import time
from dataclasses import dataclass, field
from http import HTTPStatus

from jplse_core.solver.monitor import Cancelled

from .refusals import Refusal

# The most points in each class, and how many jobs each of its two lanes runs at once.
CLASSES = ((50_000, 2), (500_000, 1), (math.inf, 1))
# Several times what a noisy signal needs.
TURN_SECONDS, TURN_SECONDS_A_POINT = 2.0, 1e-5


class TurnOver(Exception):
    """The job must stop, and wait for a place in the slow lane."""


@dataclass
class _Lane:
    places: int
    tickets: list["Ticket"] = field(default_factory=list)  # those that run, then those that wait


class Scheduler:
    def __init__(self, most_waiting: int) -> None:
        self.most_waiting = most_waiting
        self.changed = threading.Condition()
        self._classes = [(most, _Lane(places), _Lane(places)) for most, places in CLASSES]

    def admit(self, points: int) -> "Ticket":
        """A place in the queue. Raises a `Refusal` if too many wait there."""
        quick, slow = next(lanes for most, *lanes in self._classes if points <= most)
        return Ticket(self, quick, slow, TURN_SECONDS + TURN_SECONDS_A_POINT * points)


class Ticket:
    """One job's place. Call `wait`, then `check_turn` while it runs, and `release` at its end."""

    def __init__(self, scheduler: Scheduler, quick: _Lane, slow: _Lane, turn: float) -> None:
        self.cancelled = threading.Event()
        self._scheduler, self._changed = scheduler, scheduler.changed
        self._lane, self._slow, self._turn = quick, slow, turn
        self._turn_ends = math.inf
        self._enter(quick)

    def wait(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.cancelled.is_set() or self._may_run())
        if self.cancelled.is_set():
            raise Cancelled
        self._turn_ends = time.monotonic() + self._turn

    def check_turn(self) -> None:
        if self._lane is self._slow or time.monotonic() < self._turn_ends:
            return
        with self._changed:
            self.release()
            self._enter(self._slow)
            if not self._may_run():
                raise TurnOver

    def cancel(self) -> None:
        with self._changed:
            self.cancelled.set()
            self._changed.notify_all()

    def release(self) -> None:
        with self._changed:
            if self in self._lane.tickets:
                self._lane.tickets.remove(self)
            self._changed.notify_all()

    def _enter(self, lane: _Lane) -> None:
        with self._changed:
            if len(lane.tickets) >= lane.places + self._scheduler.most_waiting:
                raise Refusal(
                    HTTPStatus.TOO_MANY_REQUESTS,
                    "The server is busy: its queue for signals of this size is full. "
                    "Try again in a minute.",
                )
            self._lane = lane
            lane.tickets.append(self)

    def _may_run(self) -> bool:
        return self in self._lane.tickets[: self._lane.places]
