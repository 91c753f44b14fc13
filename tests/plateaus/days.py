"""A made-up day of one-spot files with drift, and its concentrations worked out slowly."""

import statistics
from datetime import datetime, timedelta

import numpy as np

CHANNELS = ["Si29", "Sr88", "La139", "U238"]
BLANK, LENGTH, STEP = 30, 80, 0.5  # points, points, seconds
START = datetime(2026, 3, 1, 23, 20)
# In the order of the run, which is not that of the names. The minutes pass midnight.
RUN = {
    "glass-1": 0,
    "z10": 7,
    "z2": 18,
    "glass-2": 30,
    "basalt-1": 41,
    "basalt-2": 46,
    "glass-3": 60,
}
RUN |= {"late": 70}
SILICON = 150_000.0
CONTENTS = {  # µg/g of Si, Sr, La and U
    "glass": (700_000 * 28.085 / (28.085 + 2 * 15.999), 500, 400, 450),
    "basalt": (250_000, 340, 25, 1.7),
    "z10": (SILICON, 80, 0, 300),
    "z2": (SILICON, 20, 12, 900),
    "late": (SILICON, 5, 60, 100),
}
MATERIALS = """material,analyte,value,unit,uncertainty
glass,SiO2,70,wt%,
glass,Sr,500,ppm,5
glass,La,0.4,mg/g,
glass,U,450,µg/g,
basalt,Si,25,%m/m,
basalt,Sr,340,ug/g,
basalt,La,25,mg/kg,
basalt,U,1700,ng/g,
"""


def counts(name, minute, seed=0):
    """Heavy ions gain a fifth on silicon in an hour, and each spot has a yield of its own."""
    rng = np.random.default_rng([seed, minute])
    drift = 1 + np.array([0, 0.1, 0.15, 0.2]) * minute / 60
    heights = (
        np.array([1, 60, 80, 90]) * CONTENTS[name.split("-")[0]] * drift * rng.uniform(0.8, 1.2)
    )
    return rng.poisson(np.array([900, 20, 4, 4]) + np.outer(np.arange(LENGTH) >= BLANK, heights))


def spot_text(name, minute, seed=0, stamp="%d/%m/%Y %H:%M:%S"):
    when = (START + timedelta(minutes=minute)).strftime(stamp)
    rows = (
        ",".join(map(str, [STEP * i, *row])) for i, row in enumerate(counts(name, minute, seed))
    )
    header = [f"Acquired : {when} using Batch day.b", ",".join(["Time [Sec]", *CHANNELS])]
    return "\n".join([*header, *rows, ""])


def write_day(folder, **how):
    folder.mkdir(parents=True, exist_ok=True)
    for name, minute in RUN.items():
        (folder / f"{name}.csv").write_text(spot_text(name, minute, **how), encoding="utf-8")
    return folder


def expected(name, channel, trim, standards=("glass-1", "glass-2", "glass-3"), seed=0):
    """With `trim` points cut from both ends of each window."""
    column = CHANNELS.index(channel)

    def ratio(name):
        rows = counts(name, RUN[name], seed).tolist()
        top, bottom = (
            statistics.fmean(row[i] for row in rows[BLANK + trim : LENGTH - trim])
            - statistics.fmean(row[i] for row in rows[trim : BLANK - trim])
            for i in (column, 0)
        )
        return top / bottom

    before = max((one for one in standards if RUN[one] <= RUN[name]), key=RUN.get)
    after = min((one for one in standards if RUN[one] > RUN[name]), key=RUN.get, default=before)
    way = (RUN[name] - RUN[before]) / (RUN[after] - RUN[before]) if after != before else 0
    in_glass = (1 - way) * ratio(before) + way * ratio(after)
    silicon = CONTENTS[name.split("-")[0]][0]
    return ratio(name) / in_glass * CONTENTS["glass"][column] / CONTENTS["glass"][0] * silicon


FIRINGS = [(20, 50, "A"), (75, 105, "=B"), (140, 170, "C"), (190, 220, "D")]


def write_logged_run(folder, firings=FIRINGS, logged=FIRINGS):
    """A run of several ablations, and a log of `logged` on a clock that is far off."""
    time = np.arange(0, firings[-1][1] + 20, 0.5)
    is_on = np.any([(time >= on) & (time < off) for on, off, _ in firings], axis=0)
    values = np.random.default_rng(0).poisson(
        np.array([300, 20]) + np.outer(is_on, [50_000, 4_000])
    )
    run, log = folder / "run.csv", folder / "laser.csv"
    np.savetxt(run, np.c_[time, values], "%g", ",", header="Time [s],Si29,Sr88", comments="")
    lines = ["Timestamp, Sequence Number, Comment, Laser State"]
    for number, (on, off, name) in enumerate(logged, start=1):
        events = (on - 5, f"{number},{name},Off"), (on, ",,On"), (off, ",,Off")
        lines += [f"{START + timedelta(seconds=at + 2345.25)},{rest}" for at, rest in events]
    log.write_text("\n".join([*lines, ""]), encoding="utf-8")
    return run, log
