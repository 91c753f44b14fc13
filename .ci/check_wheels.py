"""Checks that every dependency has a wheel for each platform and Python that we promise.

Run it by hand after changing requirements.txt: `python .ci/check_wheels.py [3.12 ...]`.
It needs the package index, and installs nothing.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
GLIBC = ("2014", *(f"_2_{minor}" for minor in range(17, 29)))
# The values of sys_platform, platform_system and platform_machine, and the wheels' tags.
PLATFORMS = {
    "Windows x64": ("win32", "Windows", "AMD64", ["win_amd64"]),
    "Apple Silicon": ("darwin", "Darwin", "arm64", ["macosx_14_0_arm64"]),
    "Linux x64": ("linux", "Linux", "x86_64", [f"manylinux{v}_x86_64" for v in GLIBC]),
    "Linux ARM": ("linux", "Linux", "aarch64", [f"manylinux{v}_aarch64" for v in GLIBC]),
}


def missing_wheel(declared: list[str], python: str, platform: str) -> str | None:
    """What pip says is missing, if anything.

    pip judges markers by the machine that it runs on, so dependencies are followed here instead.
    """
    system, name, machine, tags = PLATFORMS[platform]
    target = {"sys_platform": system, "platform_system": name, "platform_machine": machine}
    target |= {"os_name": "nt" if system == "win32" else "posix", "extra": ""}
    target |= {"python_version": python, "python_full_version": f"{python}.0"}
    seen: set[str] = set()
    while declared:
        wanted = {
            each.name.lower(): f"{each.name}{each.specifier}"
            for each in map(Requirement, declared)
            if each.name.lower() not in seen and (not each.marker or each.marker.evaluate(target))
        }
        if not wanted:
            break
        seen |= wanted.keys()
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--no-deps"]
            command += ["--ignore-installed", "--only-binary=:all:", f"--python-version={python}"]
            command += [f"--platform={tag}" for tag in tags]
            command += [f"--target={folder}", "--report=-", *wanted.values()]
            pip = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if pip.returncode:
            return next((x for x in pip.stderr.splitlines()[::-1] if "ERROR" in x), pip.stderr)
        found = json.loads(pip.stdout)["install"]
        declared = [need for each in found for need in each["metadata"].get("requires_dist", ())]
    return None


def main() -> int:
    lines = (Path(__file__).parents[1] / "requirements.txt").read_text("utf-8").splitlines()
    declared = [line for line in lines if line and not line.startswith("#")]
    failures = 0
    for python in sys.argv[1:] or PYTHONS:
        for platform in PLATFORMS:
            missing = missing_wheel(declared, python, platform)
            print(f"Python {python}, {platform}: {missing or 'every wheel is there'}", flush=True)
            failures += missing is not None
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
