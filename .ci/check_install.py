"""Install the last commit from a wheel and from git, and use each from another folder."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ("app.py", "assets", "components", "jplse", "jplse_core")
PATIENCE_SECONDS = 180


def run(*command: str | Path, cwd: Path) -> str:
    return subprocess.check_output(command, cwd=cwd, encoding="utf-8")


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


def check_plateaus(jplse: Path, site: Path, elsewhere: Path) -> None:
    nile = site / "jplse_core" / "examples" / "data" / "nile.csv"
    table = json.loads(run(jplse, "plateaus", nile, "--format", "json", cwd=elsewhere))
    assert [segment["start"] for segment in table["segments"]] == [0, 28], "the Nile fell in 1899"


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
            wait_until_ready(url)
            assets = re.findall(r'"/(assets/[^"]+)"', urlopen(url).read().decode())
            assert assets and all(urlopen(url + asset).read() for asset in assets)
        finally:
            server.kill()


def wait_until_ready(url: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            urlopen(url + "healthz").close()
            return
        except HTTPError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


def main(scratch: Path) -> None:
    clone, elsewhere, environment = scratch / "clone", scratch / "elsewhere", scratch / "venv"
    elsewhere.mkdir()
    os.environ["JPLSE_CACHE_DIR"] = str(scratch / "cache")
    run("git", "clone", "--quiet", ROOT, clone, cwd=scratch)
    run(sys.executable, "-m", "build", "--quiet", "--outdir", scratch, clone, cwd=scratch)
    venv.create(environment, with_pip=True)
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "--quiet")
    for source in next(scratch.glob("*.whl")), f"git+{clone.as_uri()}":
        run(*pip, "install", "--constraint", clone / "requirements.txt", source, cwd=elsewhere)
        site = check_files(programs / "python", clone, elsewhere)
        check_plateaus(programs / "jplse", site, elsewhere)
        check_pages(programs, site, elsewhere)
        check_dashboard(programs / "jplse", elsewhere)
        run(*pip, "uninstall", "--yes", "jplse", cwd=elsewhere)
        print(f"Installed and ran {source}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
