"""The text to save. It is always read back first, and must give the edited instance."""

from __future__ import annotations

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


def instance_text(instance: Instance, comment: str = "") -> str:
    """A new file, with `comment` at its head."""
    with no_cycle_collection():
        body = Style().block(outline(Draft.of(instance), instance, is_new=True), 0)
    heading = "".join(f"# {printable(line)}".rstrip() + "\n" for line in comment.splitlines())
    return f"{heading}{body}\n"


def render(source: Source, opened: Instance, draft: Draft) -> Rendered:
    """The bytes of `source`, which reads as `opened`, changed as little as the draft allows."""
    if draft == Draft.of(opened):
        return Rendered(source.encode(source.text), layout_kept=True)
    line_ends = re.findall(r"\r\n|\r|\n", source.text[:100_000]) or ["\n"]
    is_json = re.match(r'\s*\{\s*"', source.text) is not None
    style = Style(max(set(line_ends), key=line_ends.count), source.encoding, is_json)
    with no_cycle_collection():
        wanted = outline(draft, opened)
        # YAML allows layouts that splicing does not foresee. Reading back catches those.
        with suppress(InputError, LookupError, UnicodeError):
            data = source.encode(splice(source, wanted, style))
            if _read_back(data, source) == draft.instance:
                return Rendered(data, layout_kept=True)
        text = style.inline(wanted) if is_json else style.block(wanted, 0)
    data = source.encode(text + style.newline)
    if _read_back(data, source) != draft.instance:
        raise BadValue("the new text does not read back as the edited instance", "please report it")
    return Rendered(data, layout_kept=False)


def _read_back(data: bytes, source: Source) -> Instance:
    return read_instance(decode(data, source.name, source.encoding)).instance
