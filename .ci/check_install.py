"""Install the last commit from a wheel and from git, and use each from another folder.

The data and the right answers come from this checkout's tests, so run it by `make check-install`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from components.learn.lessons import SLIDES  # noqa: E402
from jplse_core.examples.datasets import DATASETS  # noqa: E402
from tests.plateaus.test_batch_routes import day_in  # noqa: E402
from tests.server import errands  # noqa: E402
from tests.server.visitor import Visitor  # noqa: E402

SHIPPED = ("app.py", "assets", "components", "jplse", "jplse_core")


def run(*command: str | Path, cwd: Path) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def check_files(python: Path, clone: Path, elsewhere: Path) -> Path:
    """Every tracked file of the product is installed, and no top-level name leaks."""
    where = "import sysconfig; print(sysconfig.get_path('purelib'))"
    site = Path(run(python, "-c", where, cwd=elsewhere).strip())
    for name in run("git", "ls-files", *SHIPPED, cwd=clone).splitlines():
        installed = site / name if name.startswith("jplse") else site / "jplse_app" / name
        assert installed.is_file(), f"{name} is not installed: see setup.py"
    leaked = [name for name in ("app.py", "assets", "components") if (site / name).exists()]
    assert not leaked, f"{leaked} would clash with other packages"
    return site


def check_commands(jplse: Path, site: Path, elsewhere: Path) -> None:
    def result(*words: str | Path) -> Any:
        return json.loads(run(jplse, *words, "--format", "json", cwd=elsewhere))

    data = site / "jplse_core" / "examples" / "data"
    table = result("plateaus", data / "nile.csv")
    assert [segment["start"] for segment in table["segments"]] == [0, 28], "the Nile fell in 1899"
    peaks = result("peaks", data / DATASETS["residual-gas"].path.name)["peaks"]
    assert round(max(peaks, key=lambda peak: peak["height"])["x"]) == 28, "nitrogen is tallest"

    day = day_in(elsewhere / "day")
    spot = result("plateaus", day / "z2.csv", "--joint", "all", "--shortest-segment", "35")
    assert [segment["start"] for segment in spot["segments"]] == [0, 35], "and not 30, the true one"
    for batch in day, shutil.make_archive(str(day), "zip", day):
        run(jplse, "plateaus", batch, *errands.DAY_OPTIONS, "-o", "day.xlsx", cwd=elsewhere)
        workbook = (elsewhere / "day.xlsx").read_bytes()
        assert errands.uranium_in_workbook(workbook) == errands.uranium_of(0), batch


def check_library(python: Path, elsewhere: Path) -> None:
    code = """if True:
        import jplse, jplse_core
        assert jplse.scale_space is jplse_core.scale_space
        assert all(hasattr(jplse, name) for name in jplse.__all__)
        print(jplse.fit([[0, 5]] * 4 + [[3, 1]] * 4, penalty=1, min_size=2).jumps)
    """
    assert run(python, "-c", code, cwd=elsewhere).strip() == "[4]"


def check_pages(programs: Path, site: Path, elsewhere: Path) -> None:
    """The library and the command write the same standalone page, with no pandas installed."""
    nile = site / "jplse_core" / "examples" / "data" / "nile.csv"
    code = "import sys, jplse; jplse.show(sys.argv[1]).save('shown.html')"
    run(programs / "python", "-c", code, nile, cwd=elsewhere)
    run(programs / "jplse", "html", nile, "-o", "written.html", cwd=elsewhere)
    shown, written = ((elsewhere / name).read_bytes() for name in ("shown.html", "written.html"))
    assert shown == written and b'id="gamma-slider"' in shown and b"class Session" in shown


def check_dashboard(jplse: Path, elsewhere: Path) -> None:
    command = [jplse, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=elsewhere, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            visitor = Visitor(url).wait_ready()
            assets = re.findall(r'"/(assets/[^"]+)"', visitor.ask("GET", "").decode())
            assert assets and all(visitor.ask("GET", asset) for asset in assets)
            for errand in errands.ERRANDS:
                assert errand(visitor, 0)(), errand.__name__
            assert all(errands.lesson(visitor, slide)() for slide in range(len(SLIDES)))
        finally:
            server.kill()


def main(scratch: Path) -> None:
    clone, elsewhere, environment = scratch / "clone", scratch / "elsewhere", scratch / "venv"
    elsewhere.mkdir()
    os.environ.pop("NUMBA_CACHE_DIR", None)
    run("git", "clone", "--quiet", ROOT, clone, cwd=scratch)
    run(sys.executable, "-m", "build", "--quiet", "--outdir", scratch, clone, cwd=scratch)
    venv.create(environment, with_pip=True)
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "--quiet")
    for source in next(scratch.glob("*.whl")), f"git+{clone.as_uri()}":
        os.environ["JPLSE_CACHE_DIR"] = tempfile.mkdtemp(dir=scratch)  # with no earlier results
        run(*pip, "install", "--constraint", clone / "requirements.txt", source, cwd=elsewhere)
        site = check_files(programs / "python", clone, elsewhere)
        run(programs / "python", "-m", "jplse_app.components.server.warm_up", cwd=elsewhere)
        compiled = set(site.rglob("*.kernel"))
        check_commands(programs / "jplse", site, elsewhere)
        check_library(programs / "python", elsewhere)
        check_pages(programs, site, elsewhere)
        check_dashboard(programs / "jplse", elsewhere)
        late = set(site.rglob("*.kernel")) - compiled
        assert compiled and not late, f"the Dockerfile's warm-up leaves out {late}"
        run(*pip, "uninstall", "--yes", "jplse", cwd=elsewhere)
        print(f"Installed and ran {source}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
