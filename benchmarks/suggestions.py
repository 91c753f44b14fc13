"""How often the suggested fit is the true one, and how often the bootstrap's intervals cover.

Run with `python -m benchmarks.suggestions [DRAWS]`.
"""

import sys
import time
from collections.abc import Callable

import numpy as np

from jplse_core import fit, scale_space
from jplse_core.arrays import Floats
from jplse_core.examples import draws
from jplse_core.plateaus.jumps import bootstrap
from jplse_core.preparation.transforms import choose_transform
from jplse_core.selection.suggestions import suggest, suggestions

Rng = np.random.Generator


def correlated(rng: Rng, n: int, lag_one: float) -> Floats:
    """AR(1) noise of unit variance."""
    from scipy.signal import lfilter

    shocks = rng.normal(size=n + 200) * np.sqrt(1 - lag_one**2)
    return np.asarray(lfilter([1], [1, -lag_one], shocks)[200:])


def blocks(n: int = 2048) -> Floats:
    """Blocks with a standard deviation of 7."""
    return draws.generate(draws.DrawSettings.from_query({"n": str(n), "snr": "7"})).truth


def ablations(rng: Rng, lingering: float = 0.2) -> Floats:
    """Six spots of counts that decay and flicker, with a washout after each."""
    spots = [
        np.r_[np.zeros(60), 10 ** rng.uniform(3, 5) * np.linspace(1, 0.6, 90)] for _ in range(6)
    ]
    washed = np.convolve(np.concatenate([*spots, np.zeros(60)]), lingering ** np.arange(40))[:-39]
    return rng.poisson(20 + washed * rng.lognormal(0, 0.05, washed.size)).astype(float)


def bursts(rng: Rng, background: float) -> Floats:
    return rng.poisson(np.repeat([background, 40] * 2 + [background], [700, 60] * 2 + [480])) * 1.0


FAMILIES: dict[str, tuple[int, Callable[[Rng], Floats]]] = {
    "Gaussian noise, n = 20": (0, lambda rng: rng.normal(size=20)),
    "Gaussian noise, n = 100": (0, lambda rng: rng.normal(size=100)),
    "Gaussian noise, n = 2,048": (0, lambda rng: rng.normal(size=2048)),
    "Laplace noise": (0, lambda rng: rng.laplace(size=2048)),
    "Student's t noise, 3 degrees": (0, lambda rng: rng.standard_t(3, 2048)),
    "Poisson counts, mean 0.05": (0, lambda rng: rng.poisson(0.05, 2048) * 1.0),
    "Poisson counts, mean 3": (0, lambda rng: rng.poisson(3, 2048) * 1.0),
    "AR(1) noise at 0.5": (0, lambda rng: correlated(rng, 2048, 0.5)),
    "AR(1) noise at 0.9": (0, lambda rng: correlated(rng, 2048, 0.9)),
    "Blocks, ratio 7": (11, lambda rng: blocks() + rng.normal(size=2048)),
    "Blocks, ratio 2": (11, lambda rng: blocks() + 3.5 * rng.normal(size=2048)),
    "Blocks, ratio 7, AR(1) at 0.9": (11, lambda rng: blocks() + correlated(rng, 2048, 0.9)),
    "Unit steps beside one of 1e9": (
        3,
        lambda rng: np.repeat([0, 1, 0, 1e9], 250) + 0.3 * rng.normal(size=1000),
    ),
    "Two bursts in zeros": (4, lambda rng: bursts(rng, 0)),
    "Two bursts in sparse counts": (4, lambda rng: bursts(rng, 0.05)),
    "Six sloping ablations": (12, ablations),
    "The same with a slow washout": (12, lambda rng: ablations(rng, 0.65)),
    "A ladder of five steps of 1.5 SD": (
        5,
        lambda rng: np.repeat(1.5 * np.arange(6), 60) + rng.normal(size=360),
    ),
}


def hit_rates(draws: int) -> None:
    print(f"{'signal':34}true jumps  found exactly  median  warned")
    for name, (true_jumps, draw) in FAMILIES.items():
        found, warned = [], []
        for seed in range(draws):
            raw = draw(np.random.default_rng(seed))
            space = scale_space(choose_transform(raw).apply(raw))
            best = suggest(space)
            found.append(space.segment_counts[best.index] - 1)
            warned.append(bool(best.warning))
        exact = np.mean(np.equal(found, true_jumps))
        print(f"{name:34}{true_jumps:10}{exact:15.0%}{np.median(found):8.0f}{np.mean(warned):8.0%}")


def coverage(draws: int) -> None:
    print("\nstep / noise SD  AR(1)  95% intervals that cover")
    true_jumps = np.array([150, 300])
    for height, lag_one in ((0.7, 0), (1, 0), (2, 0), (2, 0.5)):
        covered = []
        for seed in range(draws):
            y = np.repeat([0, height, 0], 150) + correlated(
                np.random.default_rng(seed), 450, lag_one
            )
            chosen = fit(y, penalty=(penalty := 15 * (1 + lag_one) / (1 - lag_one)))
            if chosen.jumps.size == 2:
                firm = bootstrap(y, None, chosen, penalty, 200, seed)
                covered += list((firm.low <= true_jumps) & (true_jumps <= firm.high))
        print(f"{height:15}{lag_one:7}{np.mean(covered):8.0%} of {len(covered)}")


def cost() -> None:
    y = blocks(1_000_000) + np.random.default_rng(0).normal(size=1_000_000)
    began = time.perf_counter()
    space = scale_space(y)
    solved = time.perf_counter()
    choose_transform(y), suggestions(space)
    share = (time.perf_counter() - solved) / (solved - began)
    print(
        f"\nAt a million samples, transform and suggestions take {share:.0%} of the solver's time."
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    hit_rates(count)
    coverage(count)
    cost()
