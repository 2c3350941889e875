"""Formats content as new YAML or JSON text, in the manner of the file that it goes into."""

from __future__ import annotations

import json
import re
from typing import NamedTuple

import yaml

from ils_tui.editing.file_limits import check_text
from ils_tui.io.yaml.events import MERGE_KEY
from ils_tui.io.yaml.writer.content import (
    Content,
    ListContent,
    MappingContent,
    NumberContent,
    TextContent,
    shortest_form,
)
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_for_file

_SAFE_WITHOUT_QUOTES = re.compile(r"[^\W\d_][\w .()/+'&%×º°-]*")
_SHORT_BOOLEANS = ("y", "Y", "n", "N")  # in YAML 1.1, though not in PyYAML
_RESOLVER = yaml.resolver.Resolver()
LINE_WIDTH = 88
_LONGEST_KEY = 1_000  # YAML looks no further than 1,024 characters for a key's colon


class YamlFormatter(NamedTuple):
    """A formatter of content, for a file with these line ends, this encoding and this format."""

    newline: str = "\n"
    encoding: str = "utf-8"
    """Characters that this encoding lacks are written as escapes."""
    is_json: bool = False

    def document(self, content: MappingContent) -> str:
        """Return the text of a whole file."""
        text = self._indented_json(content, 0) if self.is_json else self.block(content, 0)
        return text + self.newline

    def inline(self, content: Content | None, quote: str = "") -> str:
        """Return the content on one line. `quote` is the quotation mark to keep, if any."""
        if content is None:
            return "null"
        content = shortest_form(content)
        if isinstance(content, NumberContent):
            text = format_for_file(content.value)
            if self.is_json and "/" in text:  # JSON has no fractions
                quote = '"'
            return f"{quote}{text}{quote}"
        if isinstance(content, TextContent):
            if content.respell and not (quote or self.is_json):
                return content.value
            return self._quoted_if_needed(content.value, '"' if self.is_json else quote)
        if isinstance(content, ListContent):
            return f"[{', '.join(map(self.inline, content.items))}]"
        pairs = [
            f"{self.key(entry.key)}: {self.inline(entry.value)}"
            for entry in content.needed_entries()
        ]
        return "{" + ", ".join(pairs) + "}"

    def key(self, key: TextContent, column: int | None = None, quote: str = "") -> str:
        """Return what stands before the colon. `column` is that of the key in a block mapping."""
        # Even in quotes, << would merge a mapping. The reader drops the space again.
        if key.value == MERGE_KEY:
            key = TextContent(f"{MERGE_KEY} ")
        text = self.inline(key, quote)
        if len(text) <= _LONGEST_KEY or self.is_json:
            return text
        if column is None:
            return f"? {text}"
        return f"? {text}{self._line_break(column)}"

    def _line_break(self, column: int) -> str:
        """Return a newline, and the indentation up to `column`."""
        return self.newline + " " * column

    def after_colon(self, content: Content | None, column: int) -> str:
        """Return what follows the colon of a key that stands at `column` of a block mapping."""
        if rows := self._block_rows(content, column + 2):
            line_break = self._line_break(column + 2)
            return "".join(line_break + row for row in rows)
        return f" {self._inline_or_wrapped(content, column)}"

    def _inline_or_wrapped(self, content: Content | None, column: int) -> str:
        """Return the content on one line, or on several if it is a long list."""
        text = self.inline(content)
        if not (
            isinstance(content, ListContent) and text.startswith("[") and len(text) > LINE_WIDTH
        ):
            return text

        lines = [""]
        for item in map(self.inline, content.items):
            if lines[-1] and column + len(lines[-1]) + len(item) > LINE_WIDTH:
                lines.append("")
            lines[-1] += f" {item},"
        body = "".join(self._line_break(column + 2) + line.removeprefix(" ") for line in lines)
        if self.is_json:
            body = body.removesuffix(",")
        return f"[{body}{self._line_break(column)}]"

    def _indented_json(self, content: Content | None, column: int, wrap: bool = False) -> str:
        """Return JSON with a line for each row of whatever YAML would write as a block."""
        if content is not None:
            content = shortest_form(content)
        inner = column + 2
        if isinstance(content, ListContent) and content.block and content.items:
            rows = [self._indented_json(item, inner) for item in content.items]
            return f"[{self._json_lines(rows, column)}]"
        if isinstance(content, MappingContent) and content.block and content.needed_entries():
            rows = [
                f"{self.key(entry.key)}: {self._indented_json(entry.value, inner, wrap=True)}"
                for entry in content.needed_entries()
            ]
            return "{" + self._json_lines(rows, column) + "}"
        return self._inline_or_wrapped(content, column) if wrap else self.inline(content)

    def _json_lines(self, rows: list[str], column: int) -> str:
        """Return what stands between two brackets, of which the closing one is at `column`."""
        line_break = self._line_break(column + 2)
        return line_break + f",{line_break}".join(rows) + self._line_break(column)

    def block(self, content: Content | None, column: int) -> str:
        """Return a value whose first line goes on at `column`, as it does after a dash."""
        rows = self._block_rows(content, column)
        return self._line_break(column).join(rows) if rows else self.inline(content)

    def _block_rows(self, content: Content | None, column: int) -> list[str]:
        """Return the items or entries of a block, or nothing if the content is not a block."""
        if content is None:
            return []
        content = shortest_form(content)
        if isinstance(content, ListContent) and content.block:
            rows = [f"- {self.block(item, column + 2)}" for item in content.items]
            for position, comments in (content.comments or {}).items():
                lines = [*comments.above, rows[position] + comments.beside]
                rows[position] = self._line_break(column).join(lines)
            return rows
        if isinstance(content, MappingContent) and content.block:
            return [
                f"{self.key(entry.key, column)}:{self.after_colon(entry.value, column)}"
                for entry in content.needed_entries()
            ]
        return []

    def _quoted_if_needed(self, text: str, quote: str) -> str:
        is_plain = text.isascii() and text.isprintable()  # much quicker than a call for each letter
        if not (is_plain or all(map(self._needs_no_escape, text))) or quote == '"':
            check_text(text)
            return '"' + "".join(map(self._escape, text)) + '"'
        # Other YAML tools read a bare `no` as false, so such names get quotes too.
        tag = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False))  # type: ignore[no-untyped-call]
        is_text = tag.endswith(":str") and text not in _SHORT_BOOLEANS
        if not quote and is_text and _SAFE_WITHOUT_QUOTES.fullmatch(text):
            return text
        return "'" + text.replace("'", "''") + "'"

    def _needs_no_escape(self, character: str) -> bool:
        if " " <= character <= "~":
            return True
        encodable = character.encode(self.encoding, "ignore").decode(self.encoding) == character
        return encodable and not character.isspace() and printable(character) == character

    def _escape(self, character: str) -> str:
        """Return the character as it must be written inside double quotes."""
        if character not in '"\\' and self._needs_no_escape(character):
            return character
        if ord(character) > 0xFFFF and not self.is_json:
            return f"\\U{ord(character):08x}"
        if character == "\x7f":  # YAML forbids it, and JSON need not escape it
            return "\\u007f"
        return json.dumps(character)[1:-1]
