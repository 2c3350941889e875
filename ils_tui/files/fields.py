"""Typed access to the values of a YAML tree. Each mistake carries the path to its place."""

from __future__ import annotations

from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any, TypeVar

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.instance import parse_label, parse_name
from ils_tui.core.numbers import parse_non_negative, parse_positive
from ils_tui.files.events import Path

Result = TypeVar("Result")


class Mistake(BadValue):
    def __init__(self, path: Path, problem: str, remedy: str, at_key: bool = False) -> None:
        super().__init__(problem, remedy)
        self.path = path
        self.at_key = at_key


def fold_key(key: str) -> str:
    return key.strip().casefold()


def describe(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, str):
        return quoted(value)
    return "a list" if isinstance(value, list) else "a mapping"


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
    if value is not None and not isinstance(value, str):
        problem = f"{what} must be a single value, but is {describe(value)}"
        raise Mistake(path, problem, "remove the brackets, or put text in quotes")
    try:
        return parse(value or "")
    except BadValue as error:
        raise Mistake(path, error.problem, error.remedy) from None


class Numbers:
    """Parses each spelling once, so that equal numbers are one object."""

    def __init__(self) -> None:
        self.positives: dict[str, Fraction] = {}
        self.non_negatives: dict[str, Fraction] = {}

    def positive(self, value: Any, path: Path, what: str) -> Fraction:
        if not isinstance(value, str) or value not in self.positives:
            number = scalar(value, path, what, lambda text: parse_positive(text, what))
            self.positives[value] = number
        return self.positives[value]

    def non_negative(self, value: Any, path: Path, what: str) -> Fraction:
        if not isinstance(value, str) or value not in self.non_negatives:
            number = scalar(value, path, what, lambda text: parse_non_negative(text, what))
            self.non_negatives[value] = number
        return self.non_negatives[value]


class Fields:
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

    def name(self, key: str) -> str | None:
        return scalar(self.get(key), self.path(key), f"'{key}'", parse_name)

    def label(self, key: str) -> str | None:
        return scalar(self.get(key), self.path(key), f"'{key}'", parse_label)

    def number(self, key: str, read: Callable[[Any, Path, str], Fraction]) -> Fraction | None:
        value = self.get(key)
        return None if value is None else read(value, self.path(key), f"the {key}")


def _unknown_key(key: str, path: Path, what: str, known: Collection[str]) -> Mistake:
    if fold_key(key.partition(":")[0]) in known:
        remedy = "put a space after the colon"
    else:
        remedy = did_you_mean(key, known, f"use one of {', '.join(known)}")
    return Mistake((*path, key), f"unknown key {quoted(key)} in {what}", remedy, at_key=True)
