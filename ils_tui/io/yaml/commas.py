"""Checks for decimal commas and commas in text, which YAML takes for separators."""

from __future__ import annotations

import re
from typing import Any

from yaml import ScalarEvent

from ils_tui.io.source import Source
from ils_tui.io.yaml.events import looks_like_json, open_events
from ils_tui.util.errors import quoted

TIGHT_COMMA = re.compile(r",(?=\d)(?<=\d,)")
"""A comma with a digit directly on each side."""

_COMMA_JOINED_WORDS = re.compile(r"[^\s,]+(?:,[^\s,]+)*")
_NUMBER_WITH_COMMA = re.compile(r"-?\d+,\d+|-?\d{1,3}(,\d{3})+(\.\d+)?|\d{1,3}(\.\d{3})+,\d+")
_PLAINLY_A_LIST = re.compile(r"\s*[-\d./,']*?\d,(?:\d{1,2}|\d{4,}|\d+[./]\d+),\d")
_NOT_A_BARE_ITEM = re.compile(r"""(?<!\S)#.*|"(?:[^"\\]|\\.)*"|'[^']*'|\{[^{}]*\}|\[[^][]*\]""")


def check_commas(source: Source, start: int, end: int, key: str) -> list[str]:
    """Check the inside of a [list], from `start` to `end`, and return the notices about it.

    `[1,5, 2,5]` may be two decimals or four integers, and raises InputError. `[1,2,3]` is clear.
    `key` is the key that the list stands under.
    """
    text = source.text
    if not TIGHT_COMMA.search(text, start, end) or _PLAINLY_A_LIST.match(text, start, end):
        return []

    # Comments, quoted text and inner collections are masked, and keep their length.
    masked = _NOT_A_BARE_ITEM.sub(lambda match: "x" * len(match.group()), text[start:end])
    chains = list(_COMMA_JOINED_WORDS.finditer(masked))
    suspects = [chain for chain in chains if TIGHT_COMMA.search(chain.group())]
    if not suspects or not all(_NUMBER_WITH_COMMA.fullmatch(chain.group()) for chain in suspects):
        return []

    chain = suspects[0].group()
    index = start + suspects[0].start()
    if _is_quoted(text[start - 1 : end + 1], index - start + 1):
        return []
    spaced = chain.replace(",", ", ")
    if len(chains) > 1:
        raise source.error(
            index,
            f"{quoted(chain)} is ambiguous in a [list]: its comma may separate two numbers "
            "or belong to one",
            f"write decimals with a point and no thousands separator, or write {spaced}",
        )
    if key.casefold() != "jobs" or looks_like_json(text):
        return []
    notice = f"[{chain}] was read as separate jobs, [{spaced}]; a decimal needs a point here"
    return [source.notice(index, notice)]


def _is_quoted(flow: str, index: int) -> bool:
    """Return whether the character at `index` of a [list] is inside quotes.

    Only the parser can tell, after a name such as `it's` or `'}'`.
    """
    with open_events(Source(flow)) as next_event:
        event = next(event for event in iter(next_event, None) if event.end_mark.index > index)
    return isinstance(event, ScalarEvent) and bool(event.style)


def check_split_text(source: Source, key: Any, value: Any) -> list[str]:
    """Return a notice if the key has no colon, as when YAML splits `{customer: Smith, Jones}`."""
    if ":" in source.text[key.end_mark.index : value.end_mark.index]:
        return []
    notice = (
        f"{quoted(key.value)} was read as a key without a value, and is left out; "
        "if it belongs to the text before it, put the whole text in quotes"
    )
    return [source.notice(key.start_mark.index, notice)]


def splits_number(value: Any, key: Any) -> bool:
    """Return whether the events are the value 1 and the key 5 that YAML makes of `{time: 1,5}`."""
    return bool(
        all(isinstance(event, ScalarEvent) for event in (value, key))
        and not value.style
        and not key.style
        and value.value.lstrip("+-").replace(".", "").isdigit()
        and key.value.replace(".", "").isdigit()
        and key.start_mark.index == value.end_mark.index + 1
    )
