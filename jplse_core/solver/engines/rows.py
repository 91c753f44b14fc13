"""The rows: the engine for smooth curves, several channels and a shortest segment."""

import numpy as np

from jplse_core.arrays import Floats
from jplse_core.solver.bands import Band
from jplse_core.solver.engines.solution import Solution, Split, solution_from
from jplse_core.solver.kernels.backtrack import HIGH, LINK, LOW
from jplse_core.solver.kernels.common import MARGIN, ROUNDING, Record, Records, enlarged
from jplse_core.solver.kernels.crossings import CHANGE, keep_order, snap, sum_changes
from jplse_core.solver.kernels.rows import advance
from jplse_core.solver.kernels.starts import AIM, NAP, OFFER, PIECE, START, STATE, Rows
from jplse_core.solver.monitor import SLICE, Monitor

_MOST_NAPS = 16  # each is a quarter of the one around it
_MOST_LINKS = 4_000_000  # 100 MB
_LINKS_PER_CLUMP = 8  # are allowed even beyond that
# Rows grow long if a band's coarse fits keep a start alive while its fine fits add segments.
_WIDE_ROW, _LONG_MEMORY = 32, 32
_WORK_OF_A_PASS = 100  # for each clump; this much is spent on a second half, however narrow
_NARROWEST_HALF = 1.001  # high / low
_WIDE_AIMED_ROW = 128  # as only a few of its pieces are offered at a time


def solve_by_rows(band: Band, monitor: Monitor) -> Solution | Split:
    """This engine takes any band."""
    state, rows = _beginning(band)
    while state["done"] < band.clumps.size:
        monitor.report(state["done"] / band.clumps.size)
        if _is_too_wide(state, band.clumps.size) and (split := _split(state, rows)):
            return split
        rows = _with_room(state, rows)
        advance(state, rows, state["work"] + 4 * SLICE)
    links = rows.links[: state["links"]]
    solution = solution_from(links, band)
    _recompute_penalties(solution, links, rows.link_rss)
    return solution


def _is_too_wide(state: Record, clumps: int) -> bool:
    expected_links = state["links"] * clumps / (state["done"] + clumps / 20)
    if expected_links > max(_MOST_LINKS, _LINKS_PER_CLUMP * clumps):
        return True
    if state["work"] < _WORK_OF_A_PASS * clumps:
        return False
    patience = clumps / (clumps - state["done"])  # as the work so far would be lost
    wide = _WIDE_AIMED_ROW if state["is_aimed"] else _WIDE_ROW
    return bool(state["width"] > wide * patience**2 and state["memory"] > _LONG_MEMORY)


def _split(state: Record, rows: Rows) -> Split | None:
    """At the band's middle or in the newest row's middle piece, whichever is higher."""
    newest = rows.starts[state["starts"] - 1]
    kinks = rows.pieces["low"][newest["row_first"] + 1 : newest["row_stop"]]
    if kinks.size < 2:
        return None
    # An irrational share, so that the halves seldom meet at a critical value.
    middle = float(np.interp(kinks.size // 2 - 0.5**0.5, np.arange(kinks.size), kinks))
    middle = max(middle, float(np.sqrt(state["low"]) * np.sqrt(state["high"])))
    is_inside = state["low"] * _NARROWEST_HALF < middle < state["high"] / _NARROWEST_HALF
    return Split(middle) if is_inside else None


def _beginning(band: Band) -> tuple[Record, Rows]:
    """One start at the first clump, with a row that costs nothing and an aim at every level."""
    steps = np.ascontiguousarray(band.clumps["step"].reshape(band.clumps.size, -1))
    size, channels = band.edges.size, steps.shape[1]
    rows = Rows(
        weights=np.ascontiguousarray(band.clumps["weight"]),
        steps=steps,
        edges=band.edges,
        starts=np.empty(size, START),
        means=np.empty((size, channels)),
        awake=np.empty(size, np.int32),
        asleep=np.empty(size, np.int32),
        naps=np.empty(_MOST_NAPS, NAP),
        pieces=np.empty(4 * size, PIECE),
        aims=np.empty(4 * size, AIM),
        links=np.empty(16 * size, LINK),
        link_rss=np.empty(16 * size),
        offers=np.empty(size, OFFER),
        winners=np.empty(size, OFFER),
        limits=np.empty(size),
        kinks=np.empty(size, PIECE),
        moved=np.empty(size, np.int32),
        vectors=np.empty((5, channels)),
    )
    rows.offers["to_beat"], rows.means[0], rows.awake[0] = np.inf, 0.0, 0
    rows.pieces[0], rows.aims[0], rows.links[0] = (band.low, 0, 0), (0, 0, 1), (band.low, 0, 0)
    rows.starts[:1] = 0
    rows.starts[["row_stop", "stop", "aims_stop", "sign", "leeway"]][0] = 1, 1, 1, 1, np.inf
    rows.starts["earliest_end"][0] = band.min_size
    state = np.zeros(1, STATE)
    state[["low", "high", "lightest"]] = band.low, band.high, band.lightest
    state[["min_size", "is_aimed", "most", "fewest"]] = band.min_size, band.is_plain, -1, size
    state[["starts", "awake", "pieces", "aims", "links"]] = 1
    return state[0], rows


def _with_room(state: Record, rows: Rows) -> Rows:
    def roomy(array: Records, used: int) -> Records:
        return enlarged(array, used, used + 3 * rows.edges.size)

    return rows._replace(
        pieces=roomy(rows.pieces, state["pieces"]),
        aims=roomy(rows.aims, state["aims"]),
        links=roomy(rows.links, state["links"]),
        link_rss=roomy(rows.link_rss, state["links"]),
    )


def _recompute_penalties(solution: Solution, links: Records, link_rss: Floats) -> None:
    """Each critical value becomes the RSS that its tiles save, over the segments that they add."""
    tiles, penalties = solution
    ends = penalties[[LOW, HIGH]]
    changes = np.zeros(penalties.size, CHANGE)
    sum_changes(tiles, links, link_rss, changes)
    known, doubts = changes["segments"] > 0, MARGIN * penalties
    np.divide(changes["gain"] + changes["gain_error"], changes["segments"], penalties, where=known)
    np.divide(ROUNDING * changes["rss"], changes["segments"], doubts, where=known)
    np.clip(penalties, *ends, out=penalties)
    penalties[[LOW, HIGH]], doubts[[LOW, HIGH]] = ends, 0.0
    snap(penalties, doubts, np.argsort(penalties))
    keep_order(tiles, penalties)
