"""Other people's rules and bounds: finding the installed ones, and saying where one went wrong."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from inspect import unwrap
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple

from ils_tui.core.errors import BadValue, InputError, quoted
from ils_tui.core.instance import Instance

ENTRY_POINTS = "ils_tui.plugins"
NAMES_TAKEN = "__ils_tui_names__"
"""A plug-in file's global: the line of each rule and bound so far."""

_NAME = re.compile(r"[A-Za-z0-9][\w.-]{0,39}", re.ASCII)


class PluginError(InputError):
    """A plug-in failed. The exception that it raised, if any, is the `__cause__`."""

    instance: Instance | None = None
    """The one that it failed on, if a hunt made that up."""


@contextmanager
def tried_on(instance: Instance) -> Iterator[None]:
    """For an instance that the user has never seen, and needs to repeat a failure."""
    try:
        yield
    except PluginError as error:
        error.instance = instance
        raise


class Origin(NamedTuple):
    """Where a function is written."""

    file: str
    line: int

    @classmethod
    def of(cls, function: Callable[..., Any]) -> Origin:
        code = getattr(unwrap(getattr(function, "func", function)), "__code__", None)
        return cls(code.co_filename, code.co_firstlineno) if code else cls(repr(function), 1)

    def innermost(self, frames: Iterable[tuple[FrameType, int]]) -> tuple[Origin, list[FrameType]]:
        """The last line in this file, and all its frames, the innermost first."""
        own = [(frame, line) for frame, line in frames if frame.f_code.co_filename == self.file]
        return self._replace(line=own[-1][1]) if own else self, [frame for frame, _ in own[::-1]]

    def error(self, problem: str, remedy: str = "mend the plug-in") -> PluginError:
        return PluginError(problem, remedy, self.file, self.line)

    def blame(self, error: BaseException, who: str, when: str = "") -> BaseException:
        """What to raise in place of an exception from the code in this file."""
        place, _ = self.innermost(walk_tb(error.__traceback__))
        if isinstance(error, KeyboardInterrupt):
            return KeyboardInterrupt(f"{place.file}:{place.line}: {who} was interrupted{when}")
        if isinstance(error, BadValue):
            return place.error(f"{who} failed{when}: {error.problem}", error.remedy)
        said = f": {str(error)[:300]}" if str(error) else ""
        return place.error(f"{who} raised {type(error).__name__}{when}{said}")


def check_name(name: object, kind: str, built_in: Iterable[str]) -> None:
    if not isinstance(name, str):
        raise BadValue(f"the {kind} has no name", f'write @ils_tui.{kind}("its-name")')
    if not _NAME.fullmatch(name):
        remedy = "use up to 40 letters, digits, dots, dashes and underscores"
        raise BadValue(f"{quoted(name)} cannot be the name of a {kind}", remedy)
    if name in built_in:
        raise BadValue(f"{quoted(name)} is the name of a built-in {kind}", "choose another")


def claim_name(name: str, kind: str, function: Callable[..., Any]) -> None:
    """A notebook may define it again, but within one file that is a slip."""
    taken = getattr(unwrap(function), "__globals__", {}).get(NAMES_TAKEN, {})
    if (kind, name) in taken:
        raise BadValue(f"line {taken[kind, name]} has a {kind} {quoted(name)} too", "rename one")
    taken[kind, name] = Origin.of(function).line


def first_line(function: Callable[..., Any]) -> str:
    """Of its docstring."""
    return (
        (function.__doc__ or "").strip().partition("\n")[0] if hasattr(function, "__code__") else ""
    )


def installed() -> list[Any]:
    from importlib.metadata import entry_points  # slow to import

    return list(entry_points(group=ENTRY_POINTS))


@cache
def load_installed() -> tuple[PluginError, ...]:
    """Importing them registers their rules and bounds. One that fails must not stop the rest."""
    failures = []
    for entry in installed():
        try:
            entry.load()
        except (Exception, SystemExit) as error:
            frame, line = list(walk_tb(error.__traceback__))[-1]
            problem = f"the installed plug-in {quoted(entry.name)} raised {error!r}"
            place = Origin(frame.f_code.co_filename, line)
            failures.append(place.error(problem, "mend or uninstall it"))
    return tuple(failures)
