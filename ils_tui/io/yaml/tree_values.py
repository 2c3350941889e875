"""Typed access to the values of a YAML tree. Each error carries the path of its value.

In these functions `what` names the value for a message, and `example` shows a right one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from ils_tui.io.yaml.events import TreePath
from ils_tui.model.fields.kinds import BadNestedValue, Field, describe_value, scalar_text
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, did_you_mean, quoted

Result = TypeVar("Result")


class TreeError(BadValue):
    """An error in the value at a path of the tree, or with `at_key` in its key."""

    def __init__(self, path: TreePath, problem: str, remedy: str, at_key: bool = False) -> None:
        super().__init__(problem, remedy)
        self.path = path
        self.at_key = at_key


@contextmanager
def errors_at(path: TreePath, at_key: bool = False) -> Iterator[None]:
    """Place any BadValue in the block at this path."""
    try:
        yield
    except BadValue as error:
        raise TreeError(path, error.problem, error.remedy, at_key) from None


def fold_key(key: str) -> str:
    """Return a key without regard to letter case and surrounding spaces."""
    return key.strip().casefold()


def as_list(value: Any, path: TreePath, what: str, example: str) -> list[Any]:
    """Return the value, which must be a list. None gives an empty one."""
    if value is not None and not isinstance(value, list):
        raise TreeError(
            path, f"{what} must be a list, but is {describe_value(value)}", f"write {example}"
        )
    return value or []


def as_mapping(value: Any, path: TreePath, what: str, example: str) -> dict[str, Any]:
    """Return the value, which must be a mapping. None gives an empty one."""
    if value is not None and not isinstance(value, dict):
        problem = f"{what} must be a mapping of keys to values, but is {describe_value(value)}"
        raise TreeError(path, problem, f"write {example}")
    return value or {}


def scalar(value: Any, path: TreePath, what: str, parse: Callable[[str], Result]) -> Result:
    """Parse the value, which must be neither a list nor a mapping."""
    try:
        return parse(scalar_text(value, what))
    except BadValue as error:
        raise TreeError(path, error.problem, error.remedy) from None


class Section:
    """A mapping with known keys, in any letter case. An empty value counts as not given."""

    def __init__(
        self, entries: dict[str, Any], path: TreePath, what: str, known: Collection[str]
    ) -> None:
        self._entries = entries
        self._path = path
        self._spelling: dict[str, str] = {}
        for key in entries:
            folded = fold_key(key)
            if folded not in known:
                raise _unknown_key_error(key, path, what, known)
            if self._spelling.setdefault(folded, key) != key:
                problem = f"the key {quoted(key)} is repeated, in another letter case"
                raise TreeError((*path, key), problem, "keep only one of the two", at_key=True)

    def get(self, key: str) -> Any:
        return self._entries.get(self._spelling.get(key, key))

    def path(self, key: str) -> TreePath:
        """Return the path of the key's value, with the key as the file spells it."""
        return (*self._path, self._spelling.get(key, key))


class FieldReader:
    """A reader of declared fields. It parses each spelling once, so equal values are one object."""

    def __init__(self) -> None:
        self.partial_instance = Instance(())
        """As much of the instance as has been read so far, which a value may refer to."""
        self.seen: dict[Field, dict[str, Any]] = defaultdict(dict)
        """For each field, the value of every spelling that has been read."""

    def value(self, field: Field, given: Any, path: TreePath) -> Any:
        """Parse what the tree gives for the field at `path`. May raise TreeError."""
        seen = self.seen[field]
        is_cached = type(given) is str and not field.unique
        if is_cached and given in seen:
            return seen[given]
        try:
            value = field.read(given, self.partial_instance)
        except BadNestedValue as error:
            raise TreeError(
                (*path, *error.path), error.problem, error.remedy, error.at_key
            ) from None
        except BadValue as error:
            raise TreeError(path, error.problem, error.remedy) from None
        if is_cached:
            seen[given] = value
        return value

    def attributes(self, section: Section, fields: Mapping[str, Field]) -> dict[str, Any]:
        """Return the keyword arguments for a record, from the fields that the section gives."""
        attributes: dict[str, Any] = {}
        for key, field in fields.items():
            given = section.get(key)
            if given is not None:
                attributes |= field.attributes(self.value(field, given, section.path(key)))
        return attributes


def _unknown_key_error(key: str, path: TreePath, what: str, known: Collection[str]) -> TreeError:
    if fold_key(key.partition(":")[0]) in known:
        remedy = "put a space after the colon"
    elif fold_key(key) in ("machines", "processors") and "general" in known:
        remedy = "did you mean 'general'?"
    else:
        remedy = did_you_mean(key, known, f"use one of {', '.join(known)}")
    return TreeError((*path, key), f"unknown key {quoted(key)} in {what}", remedy, at_key=True)
