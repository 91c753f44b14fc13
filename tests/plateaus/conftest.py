import numpy as np
import pytest

from jplse_core import Signal, read
from jplse_core.plateaus.analysis import Method, analyse
from jplse_core.plateaus.settings import FitChoice, TableSettings
from jplse_core.readers import Account, Signals
from jplse_core.readers.collection import Entry
from tests.plateaus.spots import write_spots


@pytest.fixture
def run_file(tmp_path):
    return write_spots(tmp_path / "run.csv")


@pytest.fixture
def analysed(run_file):
    """The made-up run, fitted on Ca43."""

    def analysed(segments=None, **settings):
        method = Method(
            "Ca43", choice=FitChoice(segments=segments), settings=TableSettings(**settings)
        )
        return analyse(read(run_file), "run.csv", method)

    return analysed


def analysis_of(*channels, x=None, penalty=None, transform="none", **settings):
    """An analysis of arrays, named a, b and so on, fitted on the first."""
    x = np.arange(len(channels[0]), dtype=float) if x is None else np.asarray(x, float)
    signals = [
        Signal(name, x, np.asarray(y, float)) for name, y in zip("abc", channels, strict=False)
    ]
    entries = [Entry(one.name, x.size, lambda one=one: one, family=0) for one in signals]
    method = Method(
        transform=transform, choice=FitChoice(penalty=penalty), settings=TableSettings(**settings)
    )
    return analyse(Signals(entries, Account("arrays")), "arrays", method)
