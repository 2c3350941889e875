"""Typed access to the values of a YAML tree. Each mistake carries the path to its place."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.field_kinds import BadPart, Field, describe, single
from ils_tui.core.instance import Instance
from ils_tui.files.events import Path

Result = TypeVar("Result")


class Mistake(BadValue):
    def __init__(self, path: Path, problem: str, remedy: str, at_key: bool = False) -> None:
        super().__init__(problem, remedy)
        self.path = path
        self.at_key = at_key


def fold_key(key: str) -> str:
    return key.strip().casefold()


def as_list(value: Any, path: Path, what: str, example: str) -> list[Any]:
    if value is not None and not isinstance(value, list):
        raise Mistake(path, f"{what} must be a list, but is {describe(value)}", f"write {example}")
    return value or []


def as_mapping(value: Any, path: Path, what: str, example: str) -> dict[str, Any]:
    if value is not None and not isinstance(value, dict):
        problem = f"{what} must be a mapping of keys to values, but is {describe(value)}"
        raise Mistake(path, problem, f"write {example}")
    return value or {}


def scalar(value: Any, path: Path, what: str, parse: Callable[[str], Result]) -> Result:
    try:
        return parse(single(value, what))
    except BadValue as error:
        raise Mistake(path, error.problem, error.remedy) from None


class Section:
    """A mapping with known keys, in any letter case. An empty value counts as not given."""

    def __init__(
        self, entries: dict[str, Any], path: Path, what: str, known: Collection[str]
    ) -> None:
        self._entries = entries
        self._path = path
        self._spelling: dict[str, str] = {}
        for key in entries:
            folded = fold_key(key)
            if folded not in known:
                raise _unknown_key(key, path, what, known)
            if self._spelling.setdefault(folded, key) != key:
                problem = f"the key {quoted(key)} is repeated, in another letter case"
                raise Mistake((*path, key), problem, "keep only one of the two", at_key=True)

    def get(self, key: str) -> Any:
        return self._entries.get(self._spelling.get(key, key))

    def path(self, key: str) -> Path:
        return (*self._path, self._spelling.get(key, key))


class FieldReader:
    """Parses each spelling once, so that equal values are one object."""

    def __init__(self) -> None:
        self.scope = Instance(())
        """As much of the instance as has been read."""
        self.seen: dict[Field, dict[str, Any]] = defaultdict(dict)

    def value(self, field: Field, given: Any, path: Path) -> Any:
        seen, recurs = self.seen[field], type(given) is str and not field.unique
        if recurs and given in seen:
            return seen[given]
        try:
            value = field.read(given, self.scope)
        except BadPart as error:
            raise Mistake((*path, *error.path), error.problem, error.remedy, error.at_key) from None
        except BadValue as error:
            raise Mistake(path, error.problem, error.remedy) from None
        if recurs:
            seen[given] = value
        return value

    def attributes(self, section: Section, fields: Mapping[str, Field]) -> dict[str, Any]:
        """The keywords for a record, from the fields that the section gives."""
        attributes: dict[str, Any] = {}
        for key, field in fields.items():
            if (given := section.get(key)) is not None:
                attributes |= field.attributes(self.value(field, given, section.path(key)))
        return attributes


def _unknown_key(key: str, path: Path, what: str, known: Collection[str]) -> Mistake:
    if fold_key(key.partition(":")[0]) in known:
        remedy = "put a space after the colon"
    elif fold_key(key) in ("machines", "processors") and "general" in known:
        remedy = "did you mean 'general'?"
    else:
        remedy = did_you_mean(key, known, f"use one of {', '.join(known)}")
    return Mistake((*path, key), f"unknown key {quoted(key)} in {what}", remedy, at_key=True)
