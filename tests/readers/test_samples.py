"""Real instrument files, which are not part of the project: skipped where they are absent."""

import json

import numpy as np

from jplse_core.readers import read


def test_real_files_give_their_known_signal(samples):
    for case in json.loads((samples / "expected.json").read_text(encoding="utf-8")):
        signals = read(samples / case["file"], warn=False)
        sized = (
            signals[i] for i, size in enumerate(signals.sizes) if case["n"] <= size <= case["n"] + 9
        )
        assert any(
            len(signal.y) - signal.missing == case["n"]
            and np.isclose(np.nansum(signal.y), case["sum_y"], rtol=1e-5, atol=0)
            for signal in sized
        ), case["file"]
