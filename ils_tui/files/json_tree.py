"""A short cut for a file that is strict JSON. It gives the tree that the YAML parser would."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from sys import intern
from typing import Any

from ils_tui.core.limits import MAX_VALUES
from ils_tui.files.commas import TIGHT_COMMA
from ils_tui.files.events import FORBIDDEN, MERGE_KEY, SURROGATE_PAIR, parseable
from ils_tui.files.runs import Doubt

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_YAML_LINE_BREAKS = "\x85\u2028\u2029"
_REPORT_EVERY = 2048


def read_json(text: str, progress: Callable[[float], None]) -> dict[str, Any]:
    """Raises Doubt for anything else, and for JSON that YAML reads otherwise or refuses."""
    if not re.match(r'\s{0,99}\{\s*"', text):
        raise Doubt
    text = parseable(text)
    expected = text.count("{")
    if 1 + expected + sum(map(text.count, ",:[")) > MAX_VALUES or _differs_in_yaml(text):
        raise Doubt
    done = 0

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal done
        entries, done = dict(pairs), done + 1
        if len(entries) < len(pairs) or MERGE_KEY in entries:
            raise Doubt
        if not done % _REPORT_EVERY:
            progress(done / expected)
        return entries

    try:
        tree: dict[str, Any] = json.loads(
            text,
            object_pairs_hook=mapping,
            parse_int=intern,
            parse_float=intern,
            parse_constant=str,
        )
    except (json.JSONDecodeError, RecursionError):
        raise Doubt from None
    return tree


def _differs_in_yaml(text: str) -> bool:
    if "\x7f" in text or (not text.isascii() and FORBIDDEN.search(text)):
        return True
    if any(character in text for character in _YAML_LINE_BREAKS):
        return True
    if _SURROGATE.search(text) and _SURROGATE.search(SURROGATE_PAIR.sub("", text)):
        return True
    return _has_words_or_mixed_commas(text) and _has_words_or_mixed_commas(_STRING.sub('""', text))


def _has_words_or_mixed_commas(text: str) -> bool:
    """`true` is a name here, and `[1,5, 2,5]` is ambiguous."""
    if "true" in text or "false" in text:
        return True
    is_spaced = any(f",{space}" in text or f"{space}," in text for space in " \t\r\n")
    return is_spaced and TIGHT_COMMA.search(text) is not None
