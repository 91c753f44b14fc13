"""Seeded properties: generated tables come back as written, and damage never passes unseen."""

import gzip
import random
from dataclasses import dataclass

import numpy as np
import pytest

from jplse_core.readers import ReadError
from tests.readers import runs
from tests.readers.test_jcamp_and_msp import FORMS, LIBRARY, jcamp
from tests.readers.test_layouts import Y
from tests.readers.test_workbooks_and_arrays import TRACE, npy, xlsx

PREAMBLE = [
    "Instrument 7 export",
    "# comment",
    "Gain{0}12",
    "",
    "Date{0}2024-03-14",
    "a=1;b=2",
    "{0}{0}",
]


@dataclass
class Generated:
    lines: list
    first: int
    x: np.ndarray | None
    channels: dict


def generate(rng, *, gaps):
    separator = rng.choice([",", ";", "\t", "  ", ",\t", ", "])
    comma = "," not in separator and rng.random() < 0.4
    size, style = rng.randint(12, 90), rng.choice([".2f", ".4f", ".5e", ".6g"])
    scale = 10.0 ** rng.randint(-12, 9) if "f" not in style else 10.0 ** rng.randint(0, 6)
    has_x, named = rng.random() < 0.8, rng.random() < 0.7
    columns = (
        {"Time": [f"{t:.2f}" for t in np.cumsum([rng.uniform(0.5, 2) for _ in range(size)])]}
        if has_x
        else {}
    )
    for name in ("Alpha", "Beta", "Gamma")[: rng.randint(1, 3)]:
        cells = [format(scale * rng.gauss(0, 1), style) for _ in range(size)]
        for i in rng.sample(range(size), rng.choice([0, 0, 3])) if gaps else ():
            cells[i] = rng.choice(["NA", "-nan", "n.a."] + [""] * (has_x and separator != "  "))
        columns[name] = cells
    trailing = separator if rng.random() < 0.2 else ""
    body = [separator.join(row) + trailing for row in zip(*columns.values(), strict=True)]
    top = [line.format(separator) for line in rng.sample(PREAMBLE, rng.choice([0, 0, 2, 5]))]
    top += [separator.join(columns) + trailing] if named else []
    values = {
        name if named else f"column {i}": np.array(
            [float(c) if c[-1:].isdigit() else np.nan for c in cells]
        )
        for i, (name, cells) in enumerate(columns.items(), 1)
    }
    x = values.pop(next(iter(values))) if has_x else None
    lines = top + [
        line.replace(".", ",").replace("n,a,", "n.a.") if comma else line for line in body
    ]
    return Generated(lines, len(top), x, values)


def saved(lines, rng):
    ending = rng.choice(["\n", "\r\n", "\r"])
    content = (ending.join(lines) + rng.choice(["", ending])).encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    )
    return gzip.compress(content) if rng.random() < 0.1 else content


def check_round_trip(opened, seed):
    rng = random.Random(seed)
    table = generate(rng, gaps=True)
    signals = opened(saved(table.lines, rng))
    assert len(signals) == len(table.channels)
    for name, y in table.channels.items():
        # With no header, the end of the preamble may lend its words as names.
        candidates = signals if name.startswith("column") else [signals[name]]
        (signal,) = [s for s in candidates if np.array_equal(s.y, y, equal_nan=True)]
        np.testing.assert_array_equal(signal.rows, table.first + 1 + np.arange(len(y)))
        np.testing.assert_array_equal(
            signal.x, np.arange(1, len(y) + 1) if table.x is None else table.x
        )


def check_damage_is_seen(opened, seed):
    rng = random.Random(seed)
    table = generate(rng, gaps=False)
    lines, size = table.lines, len(table.lines) - table.first
    row = rng.choice([table.first, len(lines) - 1, rng.randrange(table.first, len(lines))])
    cut = rng.randrange(1, len(lines[row]))
    junk = rng.choice(["ERROR", "\0\0\0\0", "§$%", '"', "<br>", "x7"])
    match rng.choice(["insert", "garble", "splice", "join"]):
        case "insert":
            lines.insert(row, junk)
        case "garble":
            lines[row] = lines[row][:cut] + junk
        case "splice":
            lines[row] = lines[row][:cut] + junk + lines[row][cut:]
        case "join":
            row = max(row, table.first + 1)
            lines[row - 1 : row + 1] = [lines[row - 1] + junk + lines[row]]
    try:
        signals = opened(saved(lines, rng))
    except ReadError:
        return
    assert signals.account.warnings or signals[0].notes or len(signals[0].y) >= size


@pytest.mark.parametrize("check", [check_round_trip, check_damage_is_seen])
def test_generated_tables(opened, check):
    for seed in range(250):
        try:
            check(opened, seed)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise


FILES = {
    "text": "\n".join(generate(random.Random(3), gaps=True).lines).encode(),
    "xlsx": xlsx(Data=TRACE),
    "npy": npy(Y),
    "mzML": runs.plain_mzml().encode(),
    "Numpress": runs.mzml(
        [runs.spectrum(i, [5, 900, 31], codec="linear") for i in range(6)]
    ).encode(),
    "gzip": gzip.compress(runs.plain_mzml().encode(), mtime=0),
    "mzXML": runs.mzxml().encode(),
    "MGF": runs.mgf().encode(),
    "ANDI": runs.andi_ms(),
    "zstd": runs.mzml([runs.spectrum(1, [5, 9, 5], codec="dictionary zstd")]).encode(),
    "JCAMP-DX": jcamp(FORMS["differences and repeats"]).encode(),
    "MSP": LIBRARY.encode(),
}


def check_any_bytes(opened, name, seed):
    rng = random.Random(seed)
    content = bytearray(FILES[name])
    for _ in range(rng.choice([1, 1, 5])):
        start = rng.randrange(len(content))
        length = rng.choice([1, 1, 40])
        content[start : start + length] = rng.choice([rng.randbytes(length), b"9" * length, b""])
    try:
        for signal in opened(bytes(content)):
            assert len(signal.x) == len(signal.y) == len(signal.rows) > 0
            assert np.isfinite(signal.x).all() and (np.diff(signal.x) >= 0).all()
            assert not np.isinf(signal.y).any()
    except ReadError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize("name", FILES)
def test_changed_bytes_give_sound_signals_or_a_clear_error(opened, name):
    for seed in range(40):
        check_any_bytes(opened, name, seed)


@pytest.mark.parametrize("name", sorted(FILES.keys() - {"text", "MGF", "MSP", "JCAMP-DX"}))
def test_a_file_cut_short_is_refused_or_warned_of(opened, name):
    for share in np.linspace(0.02, 0.98, 20):
        try:
            signals = opened(FILES[name][: int(share * len(FILES[name]))])
        except ReadError:
            continue
        assert signals.account.warnings
