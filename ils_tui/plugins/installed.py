"""Plug-ins that are installed as packages, and found by their entry points."""

from __future__ import annotations

from functools import cache
from traceback import walk_tb
from typing import Any

from ils_tui.plugins.errors import PluginError, SourceLine
from ils_tui.util.errors import quoted

ENTRY_POINT_GROUP = "ils_tui.plugins"


def installed_entry_points() -> list[Any]:
    from importlib.metadata import entry_points  # slow to import

    return list(entry_points(group=ENTRY_POINT_GROUP))


@cache
def load_installed() -> tuple[PluginError, ...]:
    """Import each installed plug-in once, which registers its rules and bounds.

    The failures are returned and not raised, because one package must not stop the rest.
    """
    failures = []
    for entry_point in installed_entry_points():
        try:
            entry_point.load()
        except (Exception, SystemExit) as error:
            frame, line = list(walk_tb(error.__traceback__))[-1]
            problem = f"the installed plug-in {quoted(entry_point.name)} raised {error!r}"
            location = SourceLine(frame.f_code.co_filename, line)
            failures.append(location.error(problem, "mend or uninstall it"))
    return tuple(failures)
