"""The example instances that come with the package."""

from __future__ import annotations

import os
from pathlib import Path

from ils_tui.io.paths import real_path

DEFAULT_EXAMPLE = "example-3.2"


def bundled_folder() -> Path:
    """Return the folder of examples: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    in_wheel = package / "instances"
    return in_wheel if in_wheel.is_dir() else package.parent / "instances"


def bundled_instances() -> dict[str, Path]:
    """Return the example instances by name, with the paper's example first."""
    paths = sorted(bundled_folder().glob("*.yaml"))
    paths.sort(key=lambda path: path.stem != DEFAULT_EXAMPLE)
    return {path.stem: path for path in paths}


def is_bundled(path: Path) -> bool:
    return real_path(path) in bundled_instances().values()


def resolve_file(argument: str) -> str:
    """Return the path that a file argument stands for.

    A bare name such as `spinning-mill` means the bundled file, unless a file of that name exists.
    """
    bundled = (bundled_instances() | bundled_tables() | bundled_plugins()).get(argument)
    return argument if bundled is None or os.path.exists(argument) else str(bundled)


def bundled_plugins() -> dict[str, Path]:
    """Return the example plug-ins by file name."""
    return {path.name: path for path in sorted(bundled_folder().glob("plugins/*.py"))}


def bundled_tables() -> dict[str, Path]:
    """Return the example workbooks by file name."""
    return {path.name: path for path in sorted(bundled_folder().glob("*.xlsx"))}
