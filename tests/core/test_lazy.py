from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from jplse_core.lazy import cached_property


def test_two_objects_compute_at_once_and_each_only_once():
    both_inside = Barrier(2, timeout=60)

    class Slow:
        @cached_property
        def place(self):
            return both_inside.wait()

    things = Slow(), Slow()
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda one: one.place, things))
    assert sorted(places) == [0, 1]
    assert [one.place for one in things] == places
