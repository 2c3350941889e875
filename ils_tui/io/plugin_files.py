"""The reading of plug-in files, from a path or from those that come with the package."""

from __future__ import annotations

import os

from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import read_bytes
from ils_tui.plugins.loader import PluginFile, load_plugins
from ils_tui.util.errors import InputError


def read_plugin(argument: str) -> PluginFile:
    """Read the file that an argument of `--plugin` names, without running it."""
    if not argument.endswith(".py"):
        raise InputError("a plug-in is a Python file", "name one that ends in .py", argument)
    path = resolve_file(argument)
    return PluginFile(path, read_bytes(path))


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a plug-in file, as `--plugin` does, so that its rules and bounds can be used by name.

    Args:
        path: The path of a Python file, or the name of a bundled plug-in.

    Raises:
        InputError: The file cannot be read, or its name does not end in `.py`.
        PluginError: The file fails when it is run, or has no rule and no bound.

    Example:
        >>> import ils_tui
        >>> ils_tui.load_plugin("paper.py")
        >>> instance = ils_tui.load("example-3.2")
        >>> ils_tui.run(instance, "paper").steps == ils_tui.run(instance, "ils").steps
        True
    """
    load_plugins([read_plugin(os.fspath(path))])
