"""How fast a long CSV is read, and in how much memory a large mzML gives its TIC.

Run with `python -m benchmarks.read`. It writes about 300 MB to a temporary folder.
"""

import base64
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from jplse_core import read

ROWS = 1_000_000
MZML_BYTES = 200_000_000
PEAKS = 600
REPEATS = 5
MOST_RATIO, MOST_MEGABYTES = 2.0, 400


def seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def csv_ratio(path: Path, columns: int) -> float:
    """Best processor times of alternating runs, each up to the point where a trace is in hand."""
    table = np.random.default_rng(0).normal(500, 90, (ROWS, columns))
    names = [f"channel {i}" for i in range(columns)]
    if columns > 1:
        table[:, 0], names[0] = 0.01 * np.arange(ROWS), "time"
    header = "Run 7\nGain,2\n" + ",".join(names)
    np.savetxt(path, table, "%.4f", ",", header=header, comments="")

    def ours() -> np.ndarray:
        return read(path)[0].y

    def numpy() -> np.ndarray:
        return np.loadtxt(path, delimiter=",", skiprows=3, ndmin=2)[:, min(1, columns - 1)]

    if not np.array_equal(ours(), numpy()):
        raise SystemExit("The two readers disagree.")
    best = np.min([(seconds(ours), seconds(numpy)) for _ in range(REPEATS)], axis=0)
    ratio = float(best[0] / best[1])
    print(f"CSV, {ROWS:,} by {columns}: {best[0]:.2f} s, loadtxt {best[1]:.2f} s, {ratio:.2f}x")
    return ratio


def dated_seconds(path: Path) -> None:
    """Dates are read by another route than plain numbers."""
    start = datetime(2024, 1, 13)
    moments = (start + timedelta(seconds=second) for second in range(ROWS))
    lines = (f"{moment:%m/%d/%Y %I:%M:%S %p},{moment.second}.5\n" for moment in moments)
    path.write_text("time,value\n" + "".join(lines), encoding="ascii")
    best = min(seconds(lambda: read(path)[0]) for _ in range(REPEATS))
    print(f"CSV, {ROWS:,} rows with US dates: {best:.1f} s")


def term(accession: str, name: str, value: object = "") -> str:
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"/>'


def array(kind: str, values: np.ndarray) -> str:
    terms = term("1000523", "64-bit float") + term("1000576", "no compression") + kind
    text = base64.b64encode(values.astype("<f8").tobytes()).decode()
    return f"<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>"


def write_mzml(path: Path) -> list[float]:
    """Returns the total of each scan."""
    rng, totals = np.random.default_rng(0), list[float]()
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0"?><mzML version="1.1.0"><run><spectrumList>')
        while file.tell() < MZML_BYTES:
            mz, y = np.sort(rng.uniform(100, 1000, PEAKS)), rng.exponential(1e4, PEAKS)
            arrays = array(term("1000514", "m/z"), mz) + array(term("1000515", "intensity"), y)
            file.write(
                f'<spectrum id="scan={len(totals)}">{term("1000511", "ms level", 1)}<scanList>'
                f"<scan>{term('1000016', 'scan start time', len(totals))}</scan></scanList>"
                f"<binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n"
            )
            totals.append(float(y.sum()))
        file.write("</spectrumList></run></mzML>")
    return totals


def tic_and_peak_memory(path: Path) -> tuple[list[float], float]:
    """Runs in a process of its own, whose peak is then all the reader's."""
    import psutil

    tic = read(path)[0].y.tolist()
    if sys.platform == "linux":
        # ru_maxrss would include the peak of the parent process.
        status = Path("/proc/self/status").read_text(encoding="ascii")
        return tic, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    memory = psutil.Process().memory_info()
    return tic, getattr(memory, "peak_wset", memory.rss) / 1e6


def mzml_megabytes(path: Path) -> float:
    totals = write_mzml(path)
    start = time.perf_counter()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        tic, peak = pool.submit(tic_and_peak_memory, path).result()
    if not np.allclose(tic, totals):
        raise SystemExit("The TIC is wrong.")
    print(
        f"mzML, {path.stat().st_size / 1e6:.0f} MB in {len(totals):,} scans: "
        f"TIC in {time.perf_counter() - start:.1f} s and {peak:.0f} MB"
    )
    return peak


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        ratios = [csv_ratio(Path(folder, "long.csv"), columns) for columns in (1, 2, 10)]
        dated_seconds(Path(folder, "dated.csv"))
        peak = mzml_megabytes(Path(folder, "large.mzML"))
    return int(max(ratios) > MOST_RATIO or peak > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
