"""The text to save. It is always read back first, and must give the edited instance."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import NamedTuple

from ils_tui.core.errors import BadValue, InputError, printable
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.editing.draft import Draft
from ils_tui.files.reader import read_instance
from ils_tui.files.source import Source, decode
from ils_tui.files.writing.fresh import Style
from ils_tui.files.writing.outline import outline
from ils_tui.files.writing.splice import splice


class Rendered(NamedTuple):
    data: bytes
    layout_kept: bool


def instance_text(instance: Instance, comment: str = "", as_json: bool = False) -> str:
    """A new file, with `comment` at its head. JSON has no place for one."""
    with no_cycle_collection():
        wanted = outline(Draft.of(instance), instance, is_new=True)
        body = Style(is_json=as_json).document(wanted)
    lines = [] if as_json else comment.splitlines()
    return "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines) + body


def render(source: Source, opened: Instance, draft: Draft, as_json: bool | None = None) -> Rendered:
    """The bytes of `source`, which reads as `opened`, changed as little as the draft allows.

    `as_json` asks for strict JSON or for YAML; None keeps the source's own form.
    """
    line_ends = re.findall(r"\r\n|\r|\n", source.text[:100_000]) or ["\n"]
    is_json = re.match(r'\s*\{\s*"', source.text) is not None
    style = Style(max(set(line_ends), key=line_ends.count), source.encoding, is_json)
    with no_cycle_collection():
        if as_json in (None, is_json):
            data = _spliced(source, opened, draft, style)
            if data is not None and (not as_json or _is_strict_json(data)):
                return Rendered(data, layout_kept=True)
            nothing_lost = False
        else:
            nothing_lost = "#" not in source.text and (
                source.text == instance_text(opened, as_json=is_json)
            )
        if as_json:
            # JSON is UTF-8. Escapes also read rightly in the encoding that the user named.
            encoding = "utf-8" if source.encoding.startswith("utf") else "ascii"
            source = source._replace(encoding=encoding, has_mark=False)
        if as_json is not None:
            style = Style(style.newline, source.encoding, as_json)
        wanted = outline(draft, opened, is_new=style.is_json != is_json)
        data = source.encode(style.document(wanted))
    if _read_back(data, source) != draft.instance:
        raise BadValue("the new text does not read back as the edited instance", "please report it")
    return Rendered(data, layout_kept=nothing_lost)


def _spliced(source: Source, opened: Instance, draft: Draft, style: Style) -> bytes | None:
    if draft == Draft.of(opened):
        return source.encode(source.text)
    # YAML allows layouts that splicing does not foresee. Reading back catches those.
    with suppress(InputError, LookupError, UnicodeError):
        data = source.encode(splice(source, outline(draft, opened), style))
        if _read_back(data, source) == draft.instance:
            return data
    return None


def _is_strict_json(data: bytes) -> bool:
    """The reader also takes comments, trailing commas, bare words and other encodings."""

    def refuse(word: str) -> None:
        raise ValueError(word)

    try:
        json.loads(data.decode(), parse_constant=refuse)
    except ValueError:
        return False
    return True


def _read_back(data: bytes, source: Source) -> Instance:
    return read_instance(decode(data, source.name, source.encoding)).instance
