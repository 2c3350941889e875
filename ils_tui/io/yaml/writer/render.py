"""Renders the text to save. It is always read back first, and must give the edited instance."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import NamedTuple

from ils_tui.editing.draft import Draft
from ils_tui.editing.file_limits import check_change, check_quick_limits, too_large_error
from ils_tui.io.source import Source, decode
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.writer.draft_content import build_content
from ils_tui.io.yaml.writer.formatter import YamlFormatter
from ils_tui.io.yaml.writer.splice import splice
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_FILE_BYTES
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, InputError, printable


class RenderedFile(NamedTuple):
    """The bytes to save, and whether they keep the comments and layout of the opened text."""

    data: bytes
    layout_kept: bool


def instance_text(instance: Instance, comment: str = "", as_json: bool = False) -> str:
    """Return the text of a new file, with `comment` at its head unless it is JSON.

    Raise BadValue if the reader would not give the instance back.
    """
    check_quick_limits(instance)
    lines = [] if as_json else comment.splitlines()
    heading = "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)
    with no_cycle_collection():
        text = heading + _new_file_text(instance, as_json)
        _check_reads_back(text.encode(), None, instance)
    return text


def render(
    source: Source, opened: Instance, draft: Draft, as_json: bool | None = None
) -> RenderedFile:
    """Return the bytes of `source`, which reads as `opened`, with the draft's changes and no more.

    Where that cannot be done, the whole text is written anew.
    `as_json` asks for strict JSON or for YAML; None keeps the source's own format.
    Raise BadValue if the reader would not give the draft's instance back.
    """
    check_change(check_quick_limits, opened, draft.instance)
    is_json = re.match(r'\s*\{\s*"', source.text) is not None
    formatter = YamlFormatter(_usual_line_end(source.text), source.encoding, is_json)
    with no_cycle_collection():
        if as_json in (None, is_json):
            data = _try_splicing(source, opened, draft, formatter)
            if data is not None and (not as_json or _is_strict_json(data)):
                return RenderedFile(data, layout_kept=True)
            layout_kept = False
        else:
            # Changing the format loses nothing of a file that is just as we would write it.
            layout_kept = "#" not in source.text and source.text == _new_file_text(opened, is_json)

        if as_json is None:
            as_json = is_json
        content = build_content(draft, opened, is_new=as_json != is_json)
        # Escapes read rightly in a legacy encoding, whether it is named or has to be guessed.
        encoding = "utf-8" if source.encoding.startswith("utf") else "ascii"
        text = YamlFormatter(formatter.newline, encoding, as_json).document(content)
        if as_json:
            data = text.encode()
            _check_reads_back(data, None, draft.instance)
        else:
            data = source.encode(text)
            _check_reads_back(data, _encoding_to_name(source), draft.instance)
    return RenderedFile(data, layout_kept)


def _usual_line_end(text: str) -> str:
    line_ends = re.findall(r"\r\n|\r|\n", text[:100_000])
    return max(set(line_ends), key=line_ends.count, default="\n")


def _new_file_text(instance: Instance, as_json: bool) -> str:
    content = build_content(Draft.of(instance), instance, is_new=True)
    return YamlFormatter(is_json=as_json).document(content)


def _try_splicing(
    source: Source, opened: Instance, draft: Draft, formatter: YamlFormatter
) -> bytes | None:
    """Return the source with the changes spliced in, or None if that does not read back."""
    if draft == Draft.of(opened):
        return source.encode(source.text)
    content = build_content(draft, opened)
    named_encoding = _encoding_to_name(source)
    encodings = [formatter.encoding]
    if formatter.encoding != "utf-8":
        # New letters can make a guessed encoding look like another one. Their escapes cannot.
        encodings.append("ascii")
    for encoding in encodings:
        # YAML allows layouts that splicing does not foresee. Reading back catches those.
        with suppress(BadValue, LookupError, UnicodeError):
            data = source.encode(splice(source, content, formatter._replace(encoding=encoding)))
            _check_reads_back(data, named_encoding, draft.instance)
            return data
    return None


def _encoding_to_name(source: Source) -> str | None:
    """Return the encoding that must be named to open the file.

    That is None if it opens without one, as it then must after a save too.
    """
    with suppress(InputError):
        if source.encoding == "utf-8" or decode(source.encode(source.text), "").text == source.text:
            return None
    return source.encoding


def _is_strict_json(data: bytes) -> bool:
    """Return whether it is JSON: no comments, trailing commas, bare words or encoding but UTF-8."""

    def refuse(word: str) -> None:
        raise ValueError(word)

    try:
        json.loads(data.decode(), parse_constant=refuse)
    except ValueError:
        return False
    return True


def _check_reads_back(data: bytes, encoding: str | None, instance: Instance) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise too_large_error(len(data))
    try:
        read_back = read_instance(decode(data, "", encoding)).instance
    except InputError as error:
        raise BadValue(f"the file would not open again: {error.problem}", error.remedy) from None
    if read_back != instance:
        raise BadValue("the new text does not read back as the instance", "please report it")
