"""A comma between digits may be a decimal comma, which YAML takes for a separator."""

from __future__ import annotations

import re
from typing import Any

from yaml import ScalarEvent

from ils_tui.core.errors import quoted
from ils_tui.files.events import open_events
from ils_tui.files.source import Source

TIGHT_COMMA = re.compile(r",(?=\d)(?<=\d,)")

_CHAIN = re.compile(r"[^\s,]+(?:,[^\s,]+)*")
_COMMA_NUMBER = re.compile(r"-?\d+,\d+|-?\d{1,3}(,\d{3})+(\.\d+)?|\d{1,3}(\.\d{3})+,\d+")
_PLAINLY_A_LIST = re.compile(r"\s*[-\d./,']*?\d,(?:\d{1,2}|\d{4,}|\d+[./]\d+),\d")
_NOT_A_BARE_ITEM = re.compile(r"""(?<!\S)#.*|"(?:[^"\\]|\\.)*"|'[^']*'|\{[^{}]*\}|\[[^][]*\]""")


def check_commas(source: Source, start: int, end: int, key: str) -> list[str]:
    """Notices on the inside of a [list]. `[1,5, 2,5]` may be two decimals or four integers, and
    raises InputError. `[1,2,3]` is clear."""
    text = source.text
    if not TIGHT_COMMA.search(text, start, end) or _PLAINLY_A_LIST.match(text, start, end):
        return []
    bare = _NOT_A_BARE_ITEM.sub(lambda found: "x" * len(found.group()), text[start:end])
    chains = list(_CHAIN.finditer(bare))
    tight = [chain for chain in chains if TIGHT_COMMA.search(chain.group())]
    if not tight or not all(_COMMA_NUMBER.fullmatch(chain.group()) for chain in tight):
        return []
    chain, index = tight[0].group(), start + tight[0].start()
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
    if key.casefold() != "jobs" or text[:100].lstrip().startswith("{"):
        return []
    notice = f"[{chain}] was read as separate jobs, [{spaced}]; a decimal needs a point here"
    return [source.notice(index, notice)]


def _is_quoted(flow: str, index: int) -> bool:
    """Only the parser can tell, after a name such as `it's` or `'}'`."""
    with open_events(Source(flow)) as next_event:
        event = next(event for event in iter(next_event, None) if event.end_mark.index > index)
    return isinstance(event, ScalarEvent) and bool(event.style)


def splits_number(value: Any, key: Any) -> bool:
    """Whether YAML took `{time: 1,5}` for the value 1 and a key 5."""
    return bool(
        all(isinstance(event, ScalarEvent) for event in (value, key))
        and not value.style
        and not key.style
        and value.value.lstrip("+-").replace(".", "").isdigit()
        and key.value.replace(".", "").isdigit()
        and key.start_mark.index == value.end_mark.index + 1
    )
