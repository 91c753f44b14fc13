import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def samples():
    """A folder of real instrument files. They belong to their authors, so none is shipped."""
    folder = Path(os.environ.get("INSTRUMENT_FILES", ""))
    if not (folder / "expected.json").is_file():
        pytest.skip("no real instrument files: set INSTRUMENT_FILES to a folder of them")
    return folder
