"""The error that a plug-in causes, and the place in the plug-in's file that it names."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import unwrap
from traceback import walk_tb
from types import FrameType
from typing import Any, NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.util.errors import BadValue, InputError

_MAX_ERROR_LENGTH = 300


class PluginError(InputError):
    """The error raised when a plug-in fails. It prints as `FILE:LINE:COLUMN: problem; remedy`.

    The exception that the plug-in raised, if any, is the `__cause__`.

    Attributes:
        problem: What went wrong.
        remedy: What to do about it.
        file: The plug-in's file.
        line: The line at which it failed, if that is known.
        column: The column, for a syntax error.
        instance: The instance that it failed on, if a hunt made that instance up.
        schedule: The steps that a rule had made before it failed, or None for any other failure.

    Example:
        >>> import ils_tui
        >>> @ils_tui.rule("idle")
        ... def idle(shop):
        ...     yield from ()
        >>> try:
        ...     ils_tui.run(ils_tui.from_dict({"general": 1, "jobs": [3]}), "idle")
        ... except ils_tui.PluginError as error:
        ...     print(error.remedy)
        go on while shop.waiting
    """

    instance: Instance | None = None
    schedule: Schedule | None = None


@contextmanager
def attach_instance_to_errors(instance: Instance) -> Iterator[None]:
    """Set `instance` on any PluginError raised in the block.

    The user has never seen an instance that a hunt made up, and needs it to repeat the failure.
    """
    try:
        yield
    except PluginError as error:
        error.instance = instance
        raise


class SourceLine(NamedTuple):
    """A line of a plug-in's file: where a function is defined, or where it is running."""

    file: str
    line: int

    @classmethod
    def of(cls, function: Callable[..., Any]) -> SourceLine:
        """Return the first line of a function, looking through `partial` and decorators."""
        inner = unwrap(getattr(function, "func", function))
        code = getattr(inner, "__code__", None)
        if code is None:
            return cls(repr(function), 1)
        return cls(code.co_filename, code.co_firstlineno)

    def frames_in_file(self, error: BaseException) -> list[tuple[FrameType, int]]:
        """Return the frames and lines of a traceback that are in this file, the innermost first."""
        frames = [
            (frame, line)
            for frame, line in walk_tb(error.__traceback__)
            if frame.f_code.co_filename == self.file
        ]
        return frames[::-1]

    def error(self, problem: str, remedy: str = "mend the plug-in") -> PluginError:
        """Return an error that names this line."""
        return PluginError(problem, remedy, self.file, self.line)

    def wrap_exception(self, error: BaseException, subject: str, when: str = "") -> BaseException:
        """Return what to raise in place of an exception from the code in this file.

        It names the innermost line of the file that the traceback passes. `subject` is such as
        "the rule 'spt'", and `when` such as " at assignment 3".
        """
        location = self
        if frames := self.frames_in_file(error):
            _, line = frames[0]
            location = SourceLine(self.file, line)

        if isinstance(error, KeyboardInterrupt):
            message = f"{location.file}:{location.line}: {subject} was interrupted{when}"
            return KeyboardInterrupt(message)
        if isinstance(error, BadValue):
            return location.error(f"{subject} failed{when}: {error.problem}", error.remedy)
        problem = f"{subject} raised {type(error).__name__}{when}"
        if str(error):
            problem += f": {str(error)[:_MAX_ERROR_LENGTH]}"
        return location.error(problem)
