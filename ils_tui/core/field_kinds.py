"""The kinds of field: how a value is read from a file, typed, written and shown.

A `scope` is the instance that a value belongs to. While a file is read it has no jobs yet, but it
has its settings and, for a job's fields, its processors.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import START_NAME, Instance, parse_label, parse_name
from ils_tui.core.numbers import parse_non_negative, parse_positive, spell

Written = str | Fraction | list["Written"] | dict[str, "Written"]
"""A value as a file holds it, apart from the layout."""


class BadPart(BadValue):
    """A mistake at a position of a list or a key of a mapping, and perhaps further inside."""

    def __init__(self, error: BadValue, part: str | int, at_key: bool = False) -> None:
        super().__init__(error.problem, error.remedy)
        inner = error if isinstance(error, BadPart) else None
        self.path: tuple[str | int, ...] = (part, *(inner.path if inner else ()))
        self.at_key: bool = inner.at_key if inner else at_key


@dataclass(frozen=True, eq=False, kw_only=True)
class Field(ABC):
    """A kind needs only `parse`. It overrides more if a value has parts, or refers to others."""

    is_number: ClassVar[bool] = False
    names_processors: ClassVar[bool] = False
    """As written, its list's items or its mapping's keys are processors' names, in any order."""

    key: str
    """In a file, in an edit, and as the attribute of the record."""
    title: str
    version: int
    """The version of the file format that introduced it."""
    help: str
    default: Any = None
    required: bool = False
    headings: str = ""
    """Its usual headings in an imported table, with commas between. Earlier ones win."""
    implied: Callable[[Instance, int], str] | None = None
    """What a row that gives no value goes by, such as its default name."""
    unique: bool = False
    """No two rows have the same value."""

    @property
    def beyond_paper(self) -> bool:
        """Whether the paper's model, which is format version 1, lacks the field."""
        return self.version > 1

    def is_used(self, instance: Instance) -> bool:
        """Whether it is worth a column. The paper's fields always are."""
        return not self.beyond_paper or self.key in instance.later_keys

    @property
    def subject(self) -> str:
        """What an error calls it."""
        return f"'{self.key}'"

    @abstractmethod
    def parse(self, text: str, scope: Instance) -> Any:
        """Raises BadValue."""

    def typed(self, text: str, scope: Instance) -> Any:
        """From a cell, where empty text restores the default."""
        return self.parse(text, scope) if self.required or text.strip() else self.default

    def read(self, given: Any, scope: Instance) -> Any:
        """From a file, where it is text, a list or a dict."""
        return self.parse(single(given, self.subject), scope)

    def value_of(self, record: Any) -> Any:
        return getattr(record, self.key)

    def is_given(self, record: Any) -> bool:
        """Returns whether the record has a value other than the default."""
        value = self.value_of(record)
        return value is not None and value != self.default

    def numbers_in(self, value: Any) -> Iterable[Fraction]:
        """Returns the numbers in a value, which the limit on digits applies to."""
        return [value] if type(value) is Fraction else []

    def attributes(self, value: Any) -> dict[str, Any]:
        """The keywords that give a record this value."""
        return {self.key: value}

    def written(self, value: Any, scope: Instance) -> Written:
        """The inverse of `read`, for a value other than None."""
        plain: Written = value
        return plain

    def text(self, value: Any, scope: Instance) -> str:
        """The inverse of `typed`."""
        return "" if value is None else _spelled(self.written(value, scope))

    def shown(self, record: Any, scope: Instance, row: int) -> str:
        value = self.value_of(record)
        if value is None and self.implied:
            return self.implied(scope, row)
        return self.text(value, scope)

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        """The keywords for `_replace` that typing into the record's cell makes."""
        value = self.typed(text, scope)
        # Committing a default as it is shown must not turn it into a given value.
        if self.implied and self.value_of(record) is None and value == self.implied(scope, row):
            return {}
        return self.attributes(value)


class Label(Field):
    def parse(self, text: str, scope: Instance) -> str | None:
        return parse_label(text)


class Name(Field):
    def parse(self, text: str, scope: Instance) -> str | None:
        return parse_name(text)


class LastFamily(Field):
    def parse(self, text: str, scope: Instance) -> str | None:
        if text.strip() == START_NAME:
            raise BadValue("'start' is not a family", "leave 'last' empty to begin from start")
        return parse_name(text)

    def typed(self, text: str, scope: Instance) -> Any:
        return None if text.strip() == START_NAME else super().typed(text, scope)

    def changes(self, text: str, record: Any, scope: Instance, row: int) -> dict[str, Any]:
        changes = super().changes(text, record, scope, row)
        check_last(changes[self.key], scope)
        return changes


def check_last(family: str | None, instance: Instance) -> None:
    """A table's row `Start` means `start`, unless a job has that very family."""
    if family and family.casefold() == START_NAME and family not in instance.families_in_use():
        remedy = "leave 'last' empty to begin from start"
        raise BadValue(f"no job has the family {quoted(family)}", remedy)


class _Number(Field):
    is_number = True

    @property
    def subject(self) -> str:
        return f"the {self.key}"


class Positive(_Number):
    def parse(self, text: str, scope: Instance) -> Fraction:
        return parse_positive(text, self.subject)


class NonNegative(_Number):
    def parse(self, text: str, scope: Instance) -> Fraction:
        return parse_non_negative(text, self.subject)


class OwnSetup(NonNegative):
    def read(self, given: Any, scope: Instance) -> Any:
        if isinstance(given, dict):
            problem = "the setup must be a single value, but is a mapping"
            raise BadValue(problem, "setups by processor go under 'setup.processors'")
        return super().read(given, scope)


def describe(given: Any) -> str:
    if given is None:
        return "empty"
    if isinstance(given, str):
        return quoted(given)
    return "a list" if isinstance(given, list) else "a mapping"


def single(given: Any, subject: str) -> str:
    if given is not None and not isinstance(given, str):
        problem = f"{subject} must be a single value, but is {describe(given)}"
        raise BadValue(problem, "remove the brackets, or put text in quotes")
    return given or ""


def _spelled(written: Written) -> str:
    if isinstance(written, list):
        return ", ".join(map(_spelled, written))
    if isinstance(written, dict):
        return ", ".join(f"{key}: {_spelled(part)}" for key, part in written.items())
    return written if isinstance(written, str) else spell(written)
