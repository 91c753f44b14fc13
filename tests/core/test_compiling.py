"""The compiler's settings and the cache of compiled kernels, each run in a fresh process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.core.errors import NumbaError

import jplse_core
from jplse_core.solver.kernels.common import hot, kernel

ROOT = Path(__file__).parents[2]
CALLEE = """
from jplse_core.solver.kernels.common import hot

@hot
def factor():
    return {}
"""
CALLER = """
from jplse_core.solver.kernels.callee import factor
from jplse_core.solver.kernels.common import hot

@hot
def scaled(x):
    return factor() * x

print(scaled(7), "loaded" if scaled.stats.cache_hits else "compiled")
"""


class Install:
    """A copy of the package's solver, with a tiny kernel that calls one in another file."""

    def __init__(self, root):
        self.root, self.kernels = root, root / "jplse_core" / "solver" / "kernels"
        self.kernels.mkdir(parents=True)
        for name in "common.py", "disk_cache.py":
            shutil.copy(Path(jplse_core.__file__).parent / "solver/kernels" / name, self.kernels)
        for package in self.kernels, *self.kernels.parents[:2]:
            (package / "__init__.py").touch()
        (self.kernels / "callee.py").write_text(CALLEE.format(2), encoding="utf-8")
        (self.kernels / "caller.py").write_text(CALLER, encoding="utf-8")

    def run(self, **variables):
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA", "JPLSE"))}
        command = [sys.executable, "-B", "-m", "jplse_core.solver.kernels.caller"]
        return subprocess.check_output(
            command, cwd=self.root, env=inherited | variables, text=True
        ).strip()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_damaged_entries_heal_and_an_edit_to_a_callee_is_noticed(install):
    assert install.run() == "14 compiled"
    callee, caller = sorted(install.root.rglob("*.kernel"))
    callee.write_bytes(callee.read_bytes()[:100])
    flipped = bytearray(caller.read_bytes())
    flipped[len(flipped) // 2] ^= 1
    caller.write_bytes(flipped)
    assert install.run() == "14 compiled"
    assert callee.stat().st_size > 100
    assert install.run() == "14 loaded"
    (install.kernels / "callee.py").write_text(CALLEE.format(3), encoding="utf-8")
    assert install.run() == "21 compiled"


def test_an_unwritable_install_with_no_home_uses_the_given_folder(install):
    blocked = install.kernels / "__pycache__"
    blocked.touch()  # permissions would not stop root
    homeless = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(blocked / "home"))
    assert install.run(**homeless) == "14 compiled"
    for outcome in "14 compiled", "14 loaded":
        assert install.run(**homeless, JPLSE_CACHE_DIR=str(install.root / "given")) == outcome
    assert {path.parent for path in install.root.rglob("*.kernel")} == {
        install.root / "given" / "kernels"
    }


def test_hot_kernels_run_without_reference_counts():
    """numba's private `_nrt` option does this. Its one outward sign is that nothing allocates."""
    assert kernel(lambda size: np.empty(size).size)(3) == 3

    def allocating(size):
        return np.empty(size).size

    with pytest.raises(NumbaError, match="empty"):
        hot(allocating)(3)


def test_the_kernels_run_as_plain_python():
    """This lets a debugger step through them, and checks every index."""
    command = [sys.executable, "-m", "pytest", "-q", "tests/core/test_small_signals.py"]
    result = subprocess.run(
        command,
        cwd=ROOT,
        env=os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout
