"""What the analyst must know before trusting a calibration's numbers."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import PureWindowsPath

import numpy as np

from jplse_core.plateaus.calibration.concentrations import (
    BELOW,
    NO_INTERNAL,
    ODD_INTERNAL,
    TOO_MUCH,
    Concentrations,
)
from jplse_core.plateaus.calibration.internal import internal_in
from jplse_core.plateaus.calibration.materials import spelled_plainly
from jplse_core.plateaus.calibration.plan import start_like
from jplse_core.readers.wording import counted, listed, shortened

NO_DIVISOR = (
    "No internal standard is chosen, so nothing corrects for drift or for how much of each sample "
    "was taken. For laser ablation, choose one."
)
REMEDIES = {
    NO_INTERNAL: " Give their concentration of the internal standard.",
    ODD_INTERNAL: " It is far from that of the standards. Check its unit.",
    TOO_MUCH: " Check the internal standard and the known values.",
}
MOST_NAMED = 10  # samples in a note on a flag


def notes_on(result: Concentrations) -> list[str]:
    return [
        *_on_labels(result),
        *_on_internal_standard(result),
        *_on_windows(result),
        *_on_flags(result),
    ]


def _on_labels(result: Concentrations) -> Iterator[str]:
    for label in result.plan.labels:
        if label in result.samples.unmatched:
            yield (
                f'No sample is named like "{shortened(label.pattern)}".'
                if label.at is None
                else f"A sample labelled by hand in {shortened(label.file)} is no longer there."
            )
    infos = [info for info in result.samples.infos if info.material]
    misnamed = [info for info in infos if not start_like(info.material).match(info.name)]
    for material in result.materials.names if misnamed else ():
        start = start_like(material)
        if found := [info for info in misnamed if start.match(info.name)]:
            taken = listed(list(dict.fromkeys(info.material for info in found)))
            yield (
                f"Named like {shortened(material)}, but taken for {taken}: "
                f"{_named(info.name for info in found)}. Check the material."
            )


def _on_internal_standard(result: Concentrations) -> Iterator[str]:
    divisor, samples = result.divisor, result.samples
    if not divisor:
        materials = set(map(spelled_plainly, samples.materials[samples.uses == "standard"]))
        yield from [NO_DIVISOR] if len(materials) == 1 else []
        return
    unit = result.units[samples.channels.index(divisor)]
    given = [result.plan.internal_value, *(info.internal_value for info in samples.infos)]
    for value in dict.fromkeys(filter(None, given)):
        if np.isnan(internal_in(unit, divisor, value)):
            yield f"{shortened(value)} is not used, as it does not give {divisor} in {unit}."


def _on_windows(result: Concentrations) -> Iterator[str]:
    names = [PureWindowsPath(one.record["file"]).name for one in result.reports]
    pairs = list(zip(names, result.reports, strict=True))
    lists = {
        "No sample was found in": [name for name, one in pairs if not one.timing.samples],
        "A sample may be missing, as a blank or a gap is in doubt in": [
            name for name, one in pairs for _ in one.unlisted["doubt"]
        ],
        "Windows in doubt:": [info.name for info in result.samples.infos if info.doubt],
    }
    return (f"{start} {_named(names)}." for start, names in lists.items() if names)


def _on_flags(result: Concentrations) -> Iterator[str]:
    places: dict[str, list[tuple[int, int]]] = {}
    for (row, column), text in np.ndenumerate(result.flags):
        for flag in filter(None, text.split(", ")):
            places.setdefault(flag, []).append((row, column))
    places.pop(BELOW, None)
    for flag, found in places.items():
        rows, columns = (sorted(set(one)) for one in zip(*found, strict=True))
        names = _named((result.samples.infos[row].name for row in rows), MOST_NAMED)
        channels = listed([result.samples.channels[column] for column in columns])
        who = counted(len(rows), "sample") if len(rows) > MOST_NAMED else names
        where = "" if len(columns) == len(result.units) else f", in {channels}"
        yield f"{flag[0].upper()}{flag[1:]}: {who}{where}.{REMEDIES.get(flag, '')}"


def _named(names: Iterable[str], most: int = 6) -> str:
    """A name that several share stands once."""
    counts = [(shortened(name, 28), count) for name, count in Counter(names).items()]
    return listed([name if n == 1 else f"{name} ({n} times)" for name, n in counts], most)
