"""A made-up laser ablation run, and its table worked out slowly with the standard library."""

import math
import statistics

import numpy as np

EDGES = [0, 40, 100, 140, 200, 240, 300, 340]
CHANNELS = ["Mg24", "Ca43", "Sr88"]
SPIKE, GAP = 70, 160  # samples of Sr88
FIRST_LINE = 3


def spots(seed=0):
    """Time and three channels: three spots that flicker together, over a rising blank."""
    rng = np.random.default_rng(seed)
    time = np.round(0.25 * np.arange(EDGES[-1]), 2)
    ablation = np.repeat([0, 1, 0, 1.6, 0, 0.7, 0], np.diff(EDGES)) * rng.normal(1, 0.03, time.size)
    columns = {
        name: np.round(
            (blank * (1 + time / 400) + height * ablation) * rng.normal(1, 0.03, time.size), 2
        )
        for name, blank, height in zip(CHANNELS, (200, 500, 40), (9e3, 8e4, 2.5e3), strict=True)
    }
    columns["Sr88"][SPIKE] *= 2
    columns["Sr88"][GAP] = np.nan
    return time, columns


def write_spots(path, seed=0):
    time, columns = spots(seed)
    rows = np.column_stack([time, *columns.values()]).tolist()
    lines = [",".join("" if math.isnan(cell) else repr(cell) for cell in row) for row in rows]
    header = ["A made-up run", ",".join(["Time [s]", *CHANNELS])]
    path.write_text("\n".join([*header, *lines]) + "\n", encoding="utf-8")
    return path


def expected(channel, plateau, trims=(0, 0), ratio_to="Ca43", edges=EDGES):
    """The row of one of the samples 1, 3 and 5 (counted from 0), by the definitions in the docs."""
    time, columns = spots()

    def window(name, index):
        trimmed = range(edges[index] + trims[0], edges[index + 1] - trims[1])
        return {i: float(columns[name][i]) for i in trimmed if not math.isnan(columns[name][i])}

    def mean(name, index):
        return statistics.fmean(window(name, index).values())

    def shares(name):
        """The weight of each plateau's mean in the net value."""
        before, own, after = (
            statistics.fmean(time[list(window(name, plateau + k))]) for k in (-1, 0, 1)
        )
        way = (own - before) / (after - before)
        return {plateau - 1: way - 1, plateau: 1, plateau + 1: -way}

    def net(name):
        return sum(share * mean(name, index) for index, share in shares(name).items())

    def errors(name):
        """What each sample adds to the error of the net value."""
        return {
            i: share * (value - mean(name, index)) / math.sqrt(len(used) * (len(used) - 1))
            for index, share in shares(name).items()
            for used in [window(name, index)]
            for i, value in used.items()
        }

    used = window(channel, plateau)
    values, x = list(used.values()), time[list(used)].tolist()
    ratio, top, bottom = net(channel) / net(ratio_to), errors(channel), errors(ratio_to)
    shared = [top.get(i, 0) - ratio * bottom.get(i, 0) for i in top | bottom]
    return {
        "first_row": edges[plateau] + trims[0] + FIRST_LINE,
        "last_row": edges[plateau + 1] - trims[1] - 1 + FIRST_LINE,
        "start_x": x[0],
        "end_x": x[-1],
        "n": len(values),
        "mean": mean(channel, plateau),
        "median": statistics.median(values),
        "sd": statistics.stdev(values),
        "se": statistics.stdev(values) / math.sqrt(len(values)),
        "rsd_percent": 100 * statistics.stdev(values) / mean(channel, plateau),
        "drift_percent": 100
        * statistics.linear_regression(x, values).slope
        * (x[-1] - x[0])
        / mean(channel, plateau),
        "step": mean(channel, plateau) - mean(channel, plateau - 1),
        "blank": mean(channel, plateau) - net(channel),
        "net": net(channel),
        "net_se": math.hypot(*top.values()),
        "ratio": ratio,
        "ratio_se": math.hypot(*shared) / net(ratio_to),
    }


def write_weak_first(path):
    """One sample between two blanks, which only the second channel shows."""
    noise = np.random.default_rng(0).normal(size=(2, 300))
    columns = np.arange(300), 5 + noise[0], np.repeat([1, 50, 1], 100) + noise[1]
    np.savetxt(path, np.transpose(columns), delimiter=",", header="t,weak,strong", comments="")
    return path
