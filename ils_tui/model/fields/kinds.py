"""The base class of fields, and the kinds of field that hold text, a number or an objective.

A field converts its value to and from two forms: that of a file (`read`, `file_value`), and the
text of a cell in Edit (`parse_typed`, `typed_text`).

Each conversion gets a `scope`, which is the instance that the value belongs to. While a file is
read the scope has no jobs yet, but it has its settings and, for a job's fields, its processors.
A `record` is what holds the value: a job, a group, a processor, a setup section or the instance.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from ils_tui.model.instance import Instance
from ils_tui.model.names import parse_label, parse_name
from ils_tui.model.objectives import objective_name
from ils_tui.model.parts import START_NAME
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import format_for_file, parse_non_negative, parse_positive

FileValue = str | Fraction | list["FileValue"] | dict[str, "FileValue"]
"""A value as a file holds it, apart from the layout."""

_LEAVE_LAST_EMPTY = "leave 'last' empty to begin from start"


class BadNestedValue(BadValue):
    """A mistake inside a list or a mapping, with the path of positions and keys that leads to it.

    `at_key` tells that the mistake is in the last key itself, not in its value.
    """

    def __init__(self, error: BadValue, part: str | int, at_key: bool = False) -> None:
        super().__init__(error.problem, error.remedy)
        self.path: tuple[str | int, ...] = (part,)
        self.at_key: bool = at_key
        if isinstance(error, BadNestedValue):
            self.path += error.path
            self.at_key = error.at_key


@contextmanager
def mistakes_at(part: str | int, at_key: bool = False) -> Iterator[None]:
    """Place any mistake in the block at this position of a list, or this key of a mapping."""
    try:
        yield
    except BadValue as error:
        raise BadNestedValue(error, part, at_key) from None


@dataclass(frozen=True, eq=False, kw_only=True)
class Field(ABC):
    """The declaration of one key of the file format, with the conversions of its values.

    A subclass needs only `parse`. It overrides more if a value has parts, or refers to others.
    """

    is_number: ClassVar[bool] = False
    names_processors: ClassVar[bool] = False
    """Whether, in a file, its items or its keys are processors' names, in any order."""

    key: str
    """Its name in a file, in an edit, and as an attribute of the record."""
    title: str
    version: int
    """The version of the file format that introduced it."""
    help: str
    default: Any = None
    headings: str = ""
    """Its usual headings in an imported table, with commas between. Earlier ones win."""
    implied_text: Callable[[Instance, int], str] | None = None
    """Gives the text to show in a row that has no value, such as a job's default name."""
    unique: bool = False
    """Whether no two rows may have the same value."""

    @property
    def beyond_paper(self) -> bool:
        """Whether the paper's model, which is format version 1, lacks the field."""
        return self.version > 1

    @property
    def subject(self) -> str:
        """What an error message calls the field."""
        return f"'{self.key}'"

    def is_used(self, instance: Instance) -> bool:
        """Return whether the instance uses the key. The paper's fields always count as used."""
        return not self.beyond_paper or self.key in instance.later_keys

    # From a file or a cell to a value. Each of these raises BadValue.

    @abstractmethod
    def parse(self, text: str, scope: Instance) -> Any:
        """Return the value that the text stands for."""

    def parse_typed(self, text: str, scope: Instance) -> Any:
        """Return the value of what was typed into a cell. Empty text restores the default."""
        if text.strip():
            return self.parse(text, scope)
        return self.default

    def read(self, given: Any, scope: Instance) -> Any:
        """Return the value of what a file gives, which is text, a list or a dict."""
        return self.parse(scalar_text(given, self.subject), scope)

    # From a value to a file or a cell.

    def file_value(self, value: Any, scope: Instance) -> FileValue:
        """Return a value other than None as a file holds it. This is the inverse of `read`."""
        plain: FileValue = value
        return plain

    def typed_text(self, value: Any, scope: Instance) -> str:
        """Return a value as it would be typed. This is the inverse of `parse_typed`."""
        return "" if value is None else _as_text(self.file_value(value, scope))

    def numbers_in(self, value: Any) -> Iterable[Fraction]:
        """Return the numbers in a value, which the limit on digits applies to."""
        return [value] if type(value) is Fraction else []

    # Values in records.

    def value_of(self, record: Any) -> Any:
        return getattr(record, self.key)

    def is_given(self, record: Any) -> bool:
        """Return whether the record has a value other than the default."""
        value = self.value_of(record)
        return value is not None and value != self.default

    def attributes(self, value: Any) -> dict[str, Any]:
        """Return the keyword arguments that give a record this value."""
        return {self.key: value}

    def cell_text(self, record: Any, scope: Instance, row: int) -> str:
        """Return the text of the record's cell: its value, or else the implied one."""
        value = self.value_of(record)
        if value is None and self.implied_text:
            return self.implied_text(scope, row)
        return self.typed_text(value, scope)

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Return the attributes that change when the text is typed into the record's cell."""
        value = self.parse_typed(text, scope)
        # Committing a default as it is shown must not turn it into a given value.
        if (
            self.implied_text
            and self.value_of(record) is None
            and value == self.implied_text(scope, row)
        ):
            return {}
        return self.attributes(value)


class TextField(Field):
    """A field of free text."""

    def parse(self, text: str, scope: Instance) -> str | None:
        return parse_label(text)


class NameField(Field):
    """A field that names a job, a family, a group or a processor, so it cannot be `start`."""

    def parse(self, text: str, scope: Instance) -> str | None:
        return parse_name(text)


class LastFamilyField(Field):
    """The field `last`: the family that a processor is set up for at time 0."""

    def parse(self, text: str, scope: Instance) -> str | None:
        if text.strip() == START_NAME:
            raise BadValue("'start' is not a family", _LEAVE_LAST_EMPTY)
        return parse_name(text)

    def parse_typed(self, text: str, scope: Instance) -> Any:
        return None if text.strip() == START_NAME else super().parse_typed(text, scope)

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        changes = super().typed_changes(text, record, scope, row)
        check_last_family(changes[self.key], scope)
        return changes


def check_last_family(family: str | None, instance: Instance) -> None:
    """Raise BadValue for a `last` such as `Start`, unless a job has that very family.

    A setup table would take that row for `start`.
    """
    if family and family.casefold() == START_NAME and family not in instance.families_in_use():
        raise BadValue(f"no job has the family {quoted(family)}", _LEAVE_LAST_EMPTY)


class _NumberField(Field):
    """A field that holds an exact number."""

    is_number = True

    @property
    def subject(self) -> str:
        return f"the {self.key}"


class PositiveField(_NumberField):
    """A field that holds a number above 0."""

    def parse(self, text: str, scope: Instance) -> Fraction:
        return parse_positive(text, self.subject)


class NonNegativeField(_NumberField):
    """A field that holds a number of at least 0."""

    def parse(self, text: str, scope: Instance) -> Fraction:
        return parse_non_negative(text, self.subject)


class OwnSetupField(NonNegativeField):
    """A job's field `setup`, which unlike its time cannot be given by processor."""

    def read(self, given: Any, scope: Instance) -> Any:
        if isinstance(given, dict):
            problem = "the setup must be a single value, but is a mapping"
            raise BadValue(problem, "setups by processor go under 'setup.processors'")
        return super().read(given, scope)


def describe_value(given: Any) -> str:
    """Return what an error message calls a value that a file gives."""
    if given is None:
        return "empty"
    if isinstance(given, str):
        return quoted(given)
    return "a list" if isinstance(given, list) else "a mapping"


def scalar_text(given: Any, subject: str) -> str:
    """Return the text that a file gives. Raise BadValue if it gives a list or a mapping."""
    if given is not None and not isinstance(given, str):
        problem = f"{subject} must be a single value, but is {describe_value(given)}"
        raise BadValue(problem, "remove the brackets, or put text in quotes")
    return given or ""


def _as_text(written: FileValue) -> str:
    if isinstance(written, list):
        return ", ".join(_as_text(item) for item in written)
    if isinstance(written, dict):
        return ", ".join(f"{key}: {_as_text(part)}" for key, part in written.items())
    return written if isinstance(written, str) else format_for_file(written)


class ObjectiveField(Field):
    """The instance's field `objective`: a measure or a list, kept as keys with commas between."""

    def parse(self, text: str, scope: Instance) -> str:
        return objective_name(text)

    def read(self, given: Any, scope: Instance) -> Any:
        if not isinstance(given, list):
            return super().read(given, scope)
        keys = []
        for position, item in enumerate(given):
            with mistakes_at(position):
                keys.append(objective_name(scalar_text(item, "a measure")))
        return objective_name(keys) if keys else None

    def file_value(self, value: str, scope: Instance) -> FileValue:
        return list(value.split(",")) if "," in value else value

    def typed_changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """Keep even the implied objective as given, or the first due date would change it."""
        return self.attributes(self.parse_typed(text, scope))
