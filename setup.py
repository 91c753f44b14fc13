"""Finds the packages. The root installs as `jplse_app`, so no `app` or `components` leaks."""

from setuptools import find_namespace_packages, setup


def under(*folders: str) -> list[str]:
    patterns = [pattern for folder in folders for pattern in (folder, f"{folder}.*")]
    return find_namespace_packages(include=patterns, exclude=["*.__pycache__"])


dashboard = [f"jplse_app.{name}" for name in under("components", "assets")]
setup(
    packages=[*under("jplse", "jplse_core"), "jplse_app", *dashboard],
    package_dir={"jplse": "jplse", "jplse_core": "jplse_core", "jplse_app": "."},
)
