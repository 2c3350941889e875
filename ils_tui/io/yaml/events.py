"""Parses YAML into events, which keep each value's text and position.

PyYAML's loaders would read `010` as 8 and `no` as false, and drop a repeated key.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import yaml

from ils_tui.io.source import Source
from ils_tui.model.limits import MAX_NESTING
from ils_tui.util.errors import InputError

TreePath = tuple[str | int, ...]
"""The keys and list positions that lead from the top of the file to a value."""

# The problem and the remedy of an error that the parser or the tree builder may be first to meet.
TOO_DEEP = (
    f"lists and mappings are nested deeper than the limit of {MAX_NESTING}",
    "remove the extra brackets",
)
MERGE_KEY = "<<"
NULLS = frozenset(["", "~", "null", "Null", "NULL"])
START_EVENTS = (yaml.MappingStartEvent, yaml.SequenceStartEvent)
END_EVENTS = (yaml.MappingEndEvent, yaml.SequenceEndEvent)

_YamlParser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_HARD_SPACES = "\u00a0\u2007\u202f"
SURROGATE_PAIR = re.compile(r"\\\\|\\u(d[89ab]\w\w)\\u(d[c-f]\w\w)", re.IGNORECASE)
FORBIDDEN_CHARACTER = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]"
)


def with_plain_spaces(text: str) -> str:
    """Return the text with hard spaces made plain. Every character keeps its position."""
    for space in _HARD_SPACES:
        text = text.replace(space, " ")
    return " " + text[1:] if text.startswith("\ufeff") else text


def looks_like_json(text: str) -> bool:
    return text[:100].lstrip().startswith("{")


@contextmanager
def open_events(source: Source) -> Iterator[Callable[[], Any]]:
    """Provide a function that returns the next event. Syntax errors become InputErrors."""
    text = with_plain_spaces(source.text)
    try:
        if looks_like_json(text) and SURROGATE_PAIR.search(text):
            yield partial(next, _json_events(text), None)
        else:
            yield _YamlParser(text).get_event
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(source, error) from None
    except (yaml.YAMLError, UnicodeError):
        match = FORBIDDEN_CHARACTER.search(text)
        code = f" U+{ord(match.group()):04X}" if match else ""
        raise source.error(
            match.start() if match else 0,
            f"the control character{code} cannot stand in YAML",
            'delete it, or write it as an escape in double quotes, such as "\\e"',
        ) from None


def _json_events(text: str) -> Iterator[Any]:
    """Yield the events of JSON that spells an emoji as two surrogates, which YAML refuses.

    Each pair becomes one YAML escape, padded with an escaped NUL so that positions stay the same.
    """

    def respell(match: re.Match[str]) -> str:
        high, low = match.groups()
        if high is None:  # an escaped backslash
            return match[0]
        character = bytes.fromhex(high + low).decode("utf-16-be")
        return f"\\U{ord(character):08x}\\0"

    for event in iter(_YamlParser(SURROGATE_PAIR.sub(respell, text)).get_event, None):
        if isinstance(event, yaml.ScalarEvent) and "\0" in event.value:
            event.value = re.sub("(?<=[\U00010000-\U0010ffff])\0", "", event.value)
        yield event


def locate(source: Source, path: Sequence[str | int], at_key: bool = False) -> int:
    """Return the index in the text at which the value at `path`, or its key, starts.

    For a value inside an alias, that is where the alias starts.
    """
    # JSON can hold a key that is too long for the YAML parser.
    with suppress(InputError), open_events(source) as next_event:
        next_event()  # the stream starts
        next_event()  # the document starts
        event = next_event()
        for depth, part in enumerate(path, 1):
            if not isinstance(event, START_EVENTS):
                break
            key, child = _find_child(next_event, part, isinstance(event, yaml.MappingStartEvent))
            if child is None:
                break
            stops_at_key = at_key and key is not None and depth == len(path)
            event = key if stops_at_key else child
        return int(event.start_mark.index) if event is not None else 0
    return 0


def _find_child(
    next_event: Callable[[], Any], part: str | int, in_mapping: bool
) -> tuple[Any, Any]:
    """Read on to the entry with this key, or the item at this position.

    Return the events of its key (None in a list) and of its value; two Nones if it is not there.
    """
    for position, event in enumerate(iter(next_event, None)):
        if isinstance(event, END_EVENTS):
            break
        if in_mapping:
            child = next_event()
            if getattr(event, "value", None) == part:
                return event, child
        else:
            child = event
            if position == part:
                return None, child
        _skip_value(next_event, child)
    return None, None


def _skip_value(next_event: Callable[[], Any], first_event: Any) -> None:
    """Consume the rest of the value that begins with `first_event`."""
    depth = 1 if isinstance(first_event, START_EVENTS) else 0
    while depth:
        event = next_event()
        if isinstance(event, START_EVENTS):
            depth += 1
        elif isinstance(event, END_EVENTS):
            depth -= 1


def _syntax_error(source: Source, error: yaml.MarkedYAMLError) -> InputError:
    """Translate the parser's error into one that a person can act on."""
    text = source.text
    mark = error.problem_mark or error.context_mark
    index = min(mark.index if mark else 0, len(text))
    context_index = error.context_mark.index if error.context_mark else index
    problem = error.problem or ""
    context = error.context or ""

    line_start = max(text.rfind("\n", 0, index), text.rfind("\r", 0, index)) + 1
    tab = re.compile(r"[ -]*\t").match(text, line_start)
    if tab and "flow" not in context:
        return source.error(tab.end() - 1, "this line is indented with a tab", "use spaces")
    if "depth" in problem:  # some versions of libyaml stop before our own check is reached
        return source.error(index, *TOO_DEEP)
    if "quoted scalar" in context and "escape" not in problem and "hex" not in problem:
        return source.error(context_index, "this quote is never closed", "add the closing quote")
    if "flow" in context and text[context_index : context_index + 1] in ("[", "{"):
        bracket = text[context_index]
        closing_bracket = "]" if bracket == "[" else "}"
        line, _ = source.position(context_index)
        return source.error(
            index,
            f"the '{bracket}' on line {line} is not closed before here",
            f"add the missing comma or '{closing_bracket}'",
        )
    if "expected ':'" in problem:
        return source.error(context_index, "this line has no ': '", "write it as 'key: value'")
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
