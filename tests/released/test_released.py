"""What a release answered, every later one answers too. It may add keys, and columns at the end."""

import json
import re
from pathlib import Path

import pytest

from tests.released.questions import answers

HERE = Path(__file__).parent
MAY_CHANGE = {"jplse_version", "flags", "suggested"}
# Version 1.0 gave the second of two stacked parts an x that the file does not have.
CORRECTED = re.compile(r"/commands/stacked.jplse/\w+/(start_|end_)?x/")


def differences(old, new, where=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - MAY_CHANGE:
            yield from differences(old[key], new.get(key, "absent"), f"{where}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{where}/{index}")
    elif new != (pytest.approx(old, rel=1e-8, abs=1e-12) if isinstance(old, float) else old):
        yield f"{where}: {str(old)[:50]} became {str(new)[:50]}"


@pytest.mark.parametrize(
    "recorded", sorted(HERE.glob("*/answers.json")), ids=lambda p: p.parent.name
)
def test_a_release_is_still_answered(recorded):
    old = json.loads(recorded.read_text(encoding="utf-8"))
    found = differences(old, answers(HERE.parents[1], recorded.parent))
    assert [one for one in found if not CORRECTED.match(one)] == []


def test_a_lost_key_or_another_number_is_a_difference():
    assert len(list(differences({"a": [1.0], "b": None}, {"a": [1.001], "c": 1}))) == 2
