"""What the `rule` and `bound` decorators share: checks of the name, and the summary."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from inspect import unwrap
from typing import Any

from ils_tui.plugins.errors import SourceLine
from ils_tui.util.errors import BadValue, quoted

NAMES_TAKEN = "__ils_tui_names__"
"""The name of a global in each plug-in file, which maps (kind, name) to the line that took it."""

_VALID_NAME = re.compile(r"[A-Za-z0-9][\w.-]{0,39}", re.ASCII)


def check_name(name: object, kind: str, reserved: Iterable[str]) -> None:
    """Raise BadValue unless a plug-in may use `name`. `kind` is "rule" or "bound"."""
    if not isinstance(name, str):
        raise BadValue(f"the {kind} has no name", f'write @ils_tui.{kind}("its-name")')
    if not _VALID_NAME.fullmatch(name):
        remedy = "use up to 40 letters, digits, dots, dashes and underscores"
        raise BadValue(f"{quoted(name)} cannot be the name of a {kind}", remedy)
    if name in reserved:
        raise BadValue(f"{quoted(name)} is the name of a built-in {kind}", "choose another")


def claim_name(name: str, kind: str, function: Callable[..., Any]) -> None:
    """Raise BadValue if the function's plug-in file has already used the name.

    A notebook may define a name again, but within one file that is a mistake.
    """
    file_globals = getattr(unwrap(function), "__globals__", {})
    taken = file_globals.get(NAMES_TAKEN, {})
    if (kind, name) in taken:
        raise BadValue(f"line {taken[kind, name]} has a {kind} {quoted(name)} too", "rename one")
    taken[kind, name] = SourceLine.of(function).line


def summary_of(function: Callable[..., Any]) -> str:
    """Return the first line of a function's docstring. Other callables have no summary."""
    if not hasattr(function, "__code__"):
        return ""
    docstring = function.__doc__ or ""
    first_line, _, _ = docstring.strip().partition("\n")
    return first_line
