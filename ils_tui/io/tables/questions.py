"""The question that an import asks where a table can be read in several ways."""

from __future__ import annotations

import shlex
from collections.abc import Iterable
from typing import NamedTuple

from ils_tui.util.errors import InputError


class ImportFlag(NamedTuple):
    """One flag of the command `import`, such as `--column time=Hours` or `--day-first`.

    It is also a change to the settings: `settings.with_flags` applies it.
    """

    name: str
    """With its dashes."""
    value: str | None = None

    def __str__(self) -> str:
        """Return the flag as it is typed in a shell."""
        if self.value is None:
            return self.name
        # A separate value that begins with a dash would be taken for another flag.
        separator = "=" if self.value.startswith("-") else " "
        return f"{self.name}{separator}{shlex.quote(self.value)}"


class Reading(NamedTuple):
    """One way to read a table, and the flags that choose it."""

    sentence: str
    """It has no capital and no full stop, as in `the day comes first`."""
    flags: tuple[ImportFlag, ...]

    @property
    def command_line(self) -> str:
        """The flags as they are typed in a shell."""
        return " ".join(map(str, self.flags))


def reading(sentence: str, name: str, value: str | None = None) -> Reading:
    """Return a reading that one flag chooses."""
    return Reading(sentence, (ImportFlag(name, value),))


class ImportQuestion(InputError):
    """The error for a table that can be read in several ways. Its remedy lists the readings.

    One that is raised while a cell is parsed needs no place: `Table.parse` gives it the cell's.
    """

    def __init__(self, problem: str, readings: Iterable[Reading]) -> None:
        self.readings = tuple(readings)
        choices = (f"{each.command_line} if {each.sentence}" for each in self.readings)
        super().__init__(problem, f"pass {', or '.join(choices)}")
        self.args = (problem, self.readings)  # for copying and pickling

    @property
    def without_readings(self) -> str:
        """The place and the cause, for showing above a list of the readings."""
        error = InputError(self.problem, "", self.file, self.line, self.column)
        return str(error).removesuffix("; ")

    def at(self, place: InputError) -> ImportQuestion:
        """Return the question, now at the place of that error."""
        self.file = place.file
        self.line = place.line
        self.column = place.column
        return self
