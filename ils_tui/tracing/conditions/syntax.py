"""A condition's text as a tree, and errors that name a place in it."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Sequence

from ils_tui.util.errors import BadValue, printable, quoted

EXAMPLE = "setup > time"

_MOST_CHARACTERS = 2000
_MOST_LEVELS = 50
_QUOTATION = re.compile(r"'[^']*'|\"[^\"]*\"")

_COMMON_MISTAKES = (
    (r"[‘’“”`]", "is not a plain quote", "write ' or \""),
    (r"['\"]", "opens a text that never ends", "close it with the same quote"),
    (r"=>|=<|<>|={3,}|[≤≥≠]", "is no comparison", "write <=, >=, == or !="),
    (r"(?<![<>=!])=(?!=)", "does not compare", "write =="),
    (r"&+|\|+|!(?!=)|\b(?:AND|OR|NOT|IN)\b", "is not understood", "write and, or, not or in"),
    (r"#", "is not understood", "put text in quotes"),
    (
        r"\b\d{4}([-/])\d\d?\1\d\d?\b|\b\d\d?([-/.])\d\d?\2\d{4}\b",
        "looks like a date",
        "put a date in quotes, and spaces around arithmetic",
    ),
    (r"\b[^\W\d]\w*\.\d+", "is not a field", "put a name in quotes"),
)
"""Patterns that are wrong outside quotes, each with its problem and its remedy."""


class ConditionError(BadValue):
    """A mistake in a condition. It prints with its column, from 1, and a list of the fields."""

    def __init__(self, problem: str, remedy: str, column: int, fields: Sequence[str]) -> None:
        super().__init__(problem, remedy)
        self.column = column
        self.fields = fields

    @property
    def message(self) -> str:
        """The place, the problem and the remedy, without the fields."""
        return printable(f"column {self.column}: {self.problem}; {self.remedy}")

    def __str__(self) -> str:
        stop = "" if self.message.endswith("?") else "."
        return f"{self.message}{stop} The fields are {', '.join(self.fields)}."


class ConditionText:
    """A condition as it was typed. `fields` are the names that its errors list."""

    def __init__(self, text: str, fields: Sequence[str]) -> None:
        # To Python's parser, an indent and a line break would have a meaning.
        self._text = re.sub(r"[\n\r\f]", " ", text).lstrip()
        self._indent = len(text) - len(self._text)
        self._fields = fields

    def parse(self) -> ast.expr:
        """Return the tree of the text, whose depth is safe to recurse on."""
        self._check_characters()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse(self._text, mode="eval").body
        except SyntaxError as error:
            raise self._syntax_error(error) from None
        except (RecursionError, MemoryError):
            raise self._too_deep_error() from None

        level: list[ast.AST] = [tree]
        for _ in range(_MOST_LEVELS):
            level = [child for node in level for child in ast.iter_child_nodes(node)]
        if level:
            raise self._too_deep_error()
        return tree

    def spelling(self, node: ast.expr) -> str:
        """Return a part of the condition as it was typed."""
        return self._text.encode()[node.col_offset : node.end_col_offset].decode()

    def error(self, node: ast.expr, problem: str, remedy: str) -> ConditionError:
        """Return an error at the beginning of a part of the condition."""
        before = self._text.encode()[: node.col_offset].decode()  # the parser counts bytes
        return self._error_at(len(before), problem, remedy)

    def _error_at(self, index: int, problem: str, remedy: str) -> ConditionError:
        return ConditionError(problem, remedy, self._indent + index + 1, self._fields)

    def _check_characters(self) -> None:
        text = self._text
        if not text:
            raise self._error_at(0, "the condition is empty", f"write one such as {EXAMPLE}")
        if len(text) > _MOST_CHARACTERS:
            problem = f"the condition is longer than the limit of {_MOST_CHARACTERS:,} characters"
            raise self._error_at(_MOST_CHARACTERS, problem, "shorten it")
        if found := re.search("[\0\ud800-\udfff]", text):
            raise self._error_at(found.start(), f"{quoted(found[0])} is not text", "remove it")

        outside_quotes = _QUOTATION.sub(lambda quotation: " " * len(quotation[0]), text)
        for pattern, problem, remedy in _COMMON_MISTAKES:
            if found := re.search(pattern, outside_quotes):
                raise self._error_at(found.start(), f"{quoted(found[0])} {problem}", remedy)

    def _syntax_error(self, error: SyntaxError) -> ConditionError:
        if "too many nested" in error.msg:
            return self._too_deep_error()
        end = len(self._text.rstrip())
        index = error.offset - 1 if error.offset else end
        if "never closed" in error.msg:
            return self._error_at(index, "this bracket is never closed", "close it")
        remedy = "write comparisons such as end > 15, and join them with and, or and not"
        if index >= end:
            return self._error_at(end, "the condition ends too soon", remedy)
        return self._error_at(index, f"{quoted(self._text[index:])} is not understood", remedy)

    def _too_deep_error(self) -> ConditionError:
        problem = f"the condition is nested deeper than the limit of {_MOST_LEVELS} levels"
        return self._error_at(0, problem, "simplify it")
