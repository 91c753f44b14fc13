"""The page's examples and data sets, for the library."""

from dataclasses import fields
from typing import Any

from jplse_core.errors import UserError
from jplse_core.examples import draws
from jplse_core.examples.datasets import DATASETS
from jplse_core.preparation.in_memory import signals_of
from jplse_core.preparation.labels import Labels
from jplse_core.readers import Signals, read
from jplse_core.signal import Signal


def example(name: str = "blocks", **settings: Any) -> Signals:
    """A shipped data set, or a made-up signal with the settings that the page's address has."""
    known = [field.name for field in fields(draws.DrawSettings)[1:]]
    if name not in (names := [*draws.EXAMPLES, draws.DRAWN, *DATASETS]):
        raise UserError(f"There is no example {name!r}. Choose one of: {', '.join(names)}.")
    if name in DATASETS and settings:
        raise UserError(f"{name} is a measured data set, which has no settings. Leave them out.")
    if unknown := sorted(settings.keys() - known):
        raise UserError(f"There is no setting {unknown[0]!r}. Use one of: {', '.join(known)}.")
    if name in DATASETS:
        return read(DATASETS[name].path, warn=False)
    return signals_of(noisy_signal(draws.DrawSettings(name, **settings)), Labels())


def noisy_signal(settings: draws.DrawSettings) -> Signal:
    draw = draws.generate(settings)
    return Signal(settings.label, draw.x, draw.noisy, x_name="x", notes=draws.notes_on(settings))
