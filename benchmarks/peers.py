"""Other exact solvers, behind one interface. Each is asked for what it does natively."""

from collections.abc import Callable
from importlib.util import find_spec
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

import jplse_core as jp

Signal = NDArray[np.float64]
Jumps = NDArray[np.intp]


def crops_over_fpop(y: Signal) -> list[Jumps]:
    """CROPS (Haynes et al., 2017) over our single fit: solve where two known fits' costs cross."""
    found, pending = [jp.fit(y, penalty=np.inf)], [jp.fit(y, penalty=0)]
    while pending:
        coarse, fine = found[-1], pending[-1]
        if (added := fine.jumps.size - coarse.jumps.size) > 1:
            between = jp.fit(y, penalty=(coarse.rss - fine.rss) / added)
            if coarse.jumps.size < between.jumps.size < fine.jumps.size:
                pending.append(between)
                continue
        found.append(pending.pop())
    return [fit.jumps for fit in found]


def ruptures_kernel_cpd(y: Signal, min_size: int = 1) -> list[Jumps]:
    """The best fit for every count of jumps, which includes the whole scale space."""
    from ruptures import KernelCPD

    solver, most = KernelCPD("linear", min_size=min_size).fit(y), len(y) // min_size - 1
    solver.predict(n_bkps=most)
    fits = (np.array(solver.predict(n_bkps=count)[:-1]) for count in range(1, most + 1))
    return [np.array([], int), *fits]


def ruptures_pelt(y: Signal, penalty: float, min_size: int = 1) -> Jumps:
    from ruptures import KernelCPD

    return np.array(KernelCPD("linear", min_size=min_size).fit(y).predict(pen=penalty)[:-1], int)


def skchange_crops(y: Signal, min_size: int = 1) -> list[Jumps]:
    from skchange.detectors import CROPS
    from skchange.interval_scorers import L2Cost

    table = y.reshape(len(y), -1)
    widest = {"min_penalty": 1e-12, "max_penalty": 2 * rss_of(y, np.array([], int))}
    solver = CROPS(L2Cost(), min_segment_length=min_size, **widest).fit(table)
    return list(solver.predict_all(table)["changepoints_lookup"].values())


def skchange_pelt(y: Signal, penalty: float, min_size: int = 1) -> Jumps:
    from skchange.detectors import PELT
    from skchange.interval_scorers import L2Cost

    table = y.reshape(len(y), -1)
    solver = PELT(L2Cost(), penalty=penalty, min_segment_length=min_size)
    return np.asarray(solver.fit(table).predict(table))


def skchange_fpop(y: Signal, penalty: float) -> Jumps:
    from skchange.detectors import FPOP

    return np.asarray(FPOP(penalty=penalty).fit(y[:, None]).predict(y[:, None]))


def pottslab(y: Signal, penalty: float) -> Jumps:
    from pottslab import min_l2_potts

    return np.flatnonzero(np.diff(min_l2_potts(y, penalty))) + 1


def installed(solvers: dict[str, Callable]) -> dict[str, Callable]:
    """The solvers whose package, the first word of their name, can be imported."""
    missing = {name for name in solvers if name[0].islower() and not find_spec(name.split()[0])}
    for name in sorted(missing):
        print(f'Skipping {name}: run pip install -e ".[peers]" to include it.')
    return {name: solver for name, solver in solvers.items() if name not in missing}


def rss_of(y: Signal, jumps: Jumps) -> float:
    """The residual sum of squares of the fit with these jumps, computed plainly."""
    segments = (y[start:stop] for start, stop in pairwise([0, *jumps, len(y)]))
    return sum(np.square(segment - segment.mean(axis=0)).sum() for segment in segments)


WHOLE_SPACE = {
    "CROPS over our FPOP": crops_over_fpop,
    "ruptures KernelCPD": ruptures_kernel_cpd,
    "skchange CROPS": skchange_crops,
}
ONE_FIT = {"skchange FPOP": skchange_fpop, "pottslab": pottslab}
# These also take several channels and a `min_size`.
GENERAL_SPACE = {"ruptures KernelCPD": ruptures_kernel_cpd, "skchange CROPS": skchange_crops}
GENERAL_FIT = {"ruptures KernelCPD": ruptures_pelt, "skchange PELT": skchange_pelt}
