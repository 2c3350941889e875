"""A fast path for a file that is strict JSON. It gives the tree that the YAML parser would."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from sys import intern
from typing import Any

from ils_tui.io.yaml.commas import TIGHT_COMMA
from ils_tui.io.yaml.events import FORBIDDEN_CHARACTER, MERGE_KEY, SURROGATE_PAIR, with_plain_spaces
from ils_tui.io.yaml.fast_lists import NeedsFullParse
from ils_tui.model.limits import MAX_VALUES

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_YAML_LINE_BREAKS = "\x85\u2028\u2029"
_PROGRESS_INTERVAL = 2048


def read_json(text: str, progress: Callable[[float], None]) -> dict[str, Any]:
    """Return the tree of a JSON file.

    Raise NeedsFullParse for any other text, and for JSON that YAML reads otherwise or refuses.
    """
    if not re.match(r'\s{0,99}\{\s*"', text):
        raise NeedsFullParse
    text = with_plain_spaces(text)
    mapping_count = text.count("{")
    most_values = 1 + mapping_count + sum(text.count(mark) for mark in ",:[")
    if most_values > MAX_VALUES or _differs_in_yaml(text):
        raise NeedsFullParse
    mappings_read = 0

    def build_mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal mappings_read
        entries = dict(pairs)
        if len(entries) < len(pairs) or MERGE_KEY in entries:
            raise NeedsFullParse
        mappings_read += 1
        if mappings_read % _PROGRESS_INTERVAL == 0:
            progress(mappings_read / mapping_count)
        return entries

    try:
        tree: dict[str, Any] = json.loads(
            text,
            object_pairs_hook=build_mapping,
            parse_int=intern,  # numbers stay text, and equal ones share a string
            parse_float=intern,
            parse_constant=str,
        )
    except (json.JSONDecodeError, RecursionError):
        raise NeedsFullParse from None
    return tree


def _differs_in_yaml(text: str) -> bool:
    if "\x7f" in text or (not text.isascii() and FORBIDDEN_CHARACTER.search(text)):
        return True
    if any(character in text for character in _YAML_LINE_BREAKS):
        return True
    if _SURROGATE.search(text) and _SURROGATE.search(SURROGATE_PAIR.sub("", text)):
        return True
    # Emptying the strings is slow, so it is done only if the whole text gives cause.
    return _has_booleans_or_mixed_commas(text) and _has_booleans_or_mixed_commas(
        _STRING.sub('""', text)
    )


def _has_booleans_or_mixed_commas(text: str) -> bool:
    """Return whether it has `true`, which we read as a name, or the ambiguous `[1,5, 2,5]`."""
    if "true" in text or "false" in text:
        return True
    is_spaced = any(f",{space}" in text or f"{space}," in text for space in " \t\r\n")
    return is_spaced and TIGHT_COMMA.search(text) is not None
