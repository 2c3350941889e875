"""The text to save. It is always read back first, and must give the edited instance."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import NamedTuple

from ils_tui.core.errors import BadValue, InputError, printable
from ils_tui.core.instance import Instance
from ils_tui.core.limits import MAX_FILE_BYTES
from ils_tui.core.pacing import no_cycle_collection
from ils_tui.editing.draft import Draft
from ils_tui.editing.limits import check_change, check_layout, too_large
from ils_tui.files.reader import read_instance
from ils_tui.files.source import Source, decode
from ils_tui.files.writing.fresh import Style
from ils_tui.files.writing.outline import outline
from ils_tui.files.writing.splice import splice


class Rendered(NamedTuple):
    data: bytes
    layout_kept: bool


def instance_text(instance: Instance, comment: str = "", as_json: bool = False) -> str:
    """A new file, with `comment` at its head. JSON has no place for one.

    Raises BadValue if the reader would not give the instance back.
    """
    check_layout(instance)
    lines = [] if as_json else comment.splitlines()
    heading = "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)
    with no_cycle_collection():
        text = heading + _fresh_text(instance, as_json)
        _check_reads_back(text.encode(), None, instance)
    return text


def render(source: Source, opened: Instance, draft: Draft, as_json: bool | None = None) -> Rendered:
    """The bytes of `source`, which reads as `opened`, changed as little as the draft allows.

    `as_json` asks for strict JSON or for YAML; None keeps the source's own form.
    Raises BadValue if the reader would not give the draft's instance back.
    """
    check_change(check_layout, opened, draft.instance)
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
            nothing_lost = "#" not in source.text and source.text == _fresh_text(opened, is_json)
        # Escapes read rightly in a legacy encoding, whether it is named or has to be guessed.
        is_unicode = source.encoding.startswith("utf")
        as_json = is_json if as_json is None else as_json
        style = Style(style.newline, "utf-8" if is_unicode else "ascii", as_json)
        text = style.document(outline(draft, opened, is_new=as_json != is_json))
        data = text.encode() if as_json else source.encode(text)
        _check_reads_back(data, None if as_json else _named_encoding(source), draft.instance)
    return Rendered(data, layout_kept=nothing_lost)


def _fresh_text(instance: Instance, as_json: bool) -> str:
    return Style(is_json=as_json).document(outline(Draft.of(instance), instance, is_new=True))


def _spliced(source: Source, opened: Instance, draft: Draft, style: Style) -> bytes | None:
    if draft == Draft.of(opened):
        return source.encode(source.text)
    wanted, encoding = outline(draft, opened), _named_encoding(source)
    # New letters can make a guessed encoding look like another one. Their escapes cannot.
    for letters in (style.encoding,) if style.encoding == "utf-8" else (style.encoding, "ascii"):
        # YAML allows layouts that splicing does not foresee. Reading back catches those.
        with suppress(BadValue, LookupError, UnicodeError):
            data = source.encode(splice(source, wanted, style._replace(encoding=letters)))
            _check_reads_back(data, encoding, draft.instance)
            return data
    return None


def _named_encoding(source: Source) -> str | None:
    """None if the file opens without one being named, as it then must after a save too."""
    with suppress(InputError):
        if source.encoding == "utf-8" or decode(source.encode(source.text), "").text == source.text:
            return None
    return source.encoding


def _is_strict_json(data: bytes) -> bool:
    """The reader also takes comments, trailing commas, bare words and other encodings."""

    def refuse(word: str) -> None:
        raise ValueError(word)

    try:
        json.loads(data.decode(), parse_constant=refuse)
    except ValueError:
        return False
    return True


def _check_reads_back(data: bytes, encoding: str | None, instance: Instance) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise too_large(len(data))
    try:
        read_back = read_instance(decode(data, "", encoding)).instance
    except InputError as error:
        raise BadValue(f"the file would not open again: {error.problem}", error.remedy) from None
    if read_back != instance:
        raise BadValue("the new text does not read back as the instance", "please report it")
