"""YAML as parser events, which keep each value's text and position.

PyYAML's loaders would read `010` as 8 and `no` as false, and drop a repeated key.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import yaml

from ils_tui.core.errors import InputError
from ils_tui.core.limits import MAX_NESTING
from ils_tui.files.source import Source

Path = tuple[str | int, ...]
"""The keys and list positions that lead from the top of the file to a value."""

TOO_DEEP = (
    f"lists and mappings are nested deeper than the limit of {MAX_NESTING}",
    "remove the extra brackets",
)
MERGE_KEY = "<<"
NULLS = frozenset(["", "~", "null", "Null", "NULL"])
OPENING = (yaml.MappingStartEvent, yaml.SequenceStartEvent)
CLOSING = (yaml.MappingEndEvent, yaml.SequenceEndEvent)

_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HARD_SPACES = "\u00a0\u2007\u202f"
SURROGATE_PAIR = re.compile(r"\\\\|\\u(d[89ab]\w\w)\\u(d[c-f]\w\w)", re.IGNORECASE)
FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")


def parseable(text: str) -> str:
    """The text with hard spaces made plain. Every character keeps its position."""
    for space in _HARD_SPACES:
        text = text.replace(space, " ")
    return " " + text[1:] if text.startswith("\ufeff") else text


@contextmanager
def open_events(source: Source) -> Iterator[Callable[[], Any]]:
    """Gives a function that returns the next event. Syntax errors become InputErrors."""
    text = parseable(source.text)
    try:
        if text[:100].lstrip().startswith("{") and SURROGATE_PAIR.search(text):
            yield partial(next, _json_events(text), None)
        else:
            yield _Parser(text).get_event
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(source, error) from None
    except (yaml.YAMLError, UnicodeError):
        found = FORBIDDEN.search(text)
        code = f" U+{ord(found.group()):04X}" if found else ""
        raise source.error(
            found.start() if found else 0,
            f"the control character{code} cannot stand in YAML",
            'delete it, or write it as an escape in double quotes, such as "\\e"',
        ) from None


def _json_events(text: str) -> Iterator[Any]:
    """JSON spells an emoji as two surrogates, which YAML refuses. A NUL pads the respelling."""

    def respell(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        return f"\\U{ord(bytes.fromhex(found[1] + found[2]).decode('utf-16-be')):08x}\\0"

    for event in iter(_Parser(SURROGATE_PAIR.sub(respell, text)).get_event, None):
        if isinstance(event, yaml.ScalarEvent) and "\0" in event.value:
            event.value = re.sub("(?<=[\U00010000-\U0010ffff])\0", "", event.value)
        yield event


def locate(source: Source, path: Sequence[str | int], at_key: bool = False) -> int:
    """Where the value at `path` (or its key) starts. Inside an alias, where the alias does."""
    # JSON can hold a key that is too long for the YAML parser.
    with suppress(InputError), open_events(source) as next_event:
        next_event(), next_event()  # the stream and the document begin
        event = next_event()
        for depth, part in enumerate(path, 1):
            if not isinstance(event, OPENING):
                break
            key, child = _find_child(next_event, part, isinstance(event, yaml.MappingStartEvent))
            if child is None:
                break
            event = key if at_key and key is not None and depth == len(path) else child
        return int(event.start_mark.index) if event is not None else 0
    return 0


def _find_child(next_event: Callable[[], Any], part: str | int, keyed: bool) -> tuple[Any, Any]:
    position = 0
    while not isinstance(event := next_event(), CLOSING):
        key, child = (event, next_event()) if keyed else (None, event)
        if part == (getattr(key, "value", None) if keyed else position):
            return key, child
        depth = int(isinstance(child, OPENING))
        while depth:
            event = next_event()
            depth += isinstance(event, OPENING) - isinstance(event, CLOSING)
        position += 1
    return None, None


def _syntax_error(source: Source, error: yaml.MarkedYAMLError) -> InputError:
    text, mark = source.text, error.problem_mark or error.context_mark
    index = min(mark.index if mark else 0, len(text))
    opened = error.context_mark.index if error.context_mark else index
    problem, context = error.problem or "", error.context or ""
    line_start = max(text.rfind("\n", 0, index), text.rfind("\r", 0, index)) + 1
    tab = re.compile(r"[ -]*\t").match(text, line_start)
    if tab and "flow" not in context:
        return source.error(tab.end() - 1, "this line is indented with a tab", "use spaces")
    if "depth" in problem:  # some versions of libyaml stop before our own check is reached
        return source.error(index, *TOO_DEEP)
    if "quoted scalar" in context and "escape" not in problem and "hex" not in problem:
        return source.error(opened, "this quote is never closed", "add the closing quote")
    if "flow" in context and text[opened : opened + 1] in ("[", "{"):
        bracket = text[opened]
        return source.error(
            index,
            f"the '{bracket}' on line {source.position(opened)[0]} is not closed before here",
            f"add the missing comma or '{']' if bracket == '[' else '}'}'",
        )
    if "expected ':'" in problem:
        return source.error(opened, "this line has no ': '", "write it as 'key: value'")
    if "mapping values" in problem:
        return source.error(
            index,
            "a ':' cannot stand here",
            "check the indentation and the line above, or quote text that holds ': '",
        )
    if "block" in context or "block sequence" in problem:
        return source.error(
            index,
            "this does not line up with the entries above it",
            "indent entries of one list or mapping alike, and quote names that start with a symbol",
        )
    if text.startswith("```", index):
        return source.error(index, "this is a Markdown fence, not YAML", "delete the ``` lines")
    if "cannot start any token" in problem:
        return source.error(index, f"a value cannot start with '{text[index]}'", "put it in quotes")
    return source.error(index, f"this is not valid YAML: {problem}", "mend the syntax here")
