"""New YAML text, in the manner of the file that it goes into."""

from __future__ import annotations

import json
import re
from typing import NamedTuple

import yaml

from ils_tui.core.errors import printable
from ils_tui.core.numbers import spell
from ils_tui.editing.limits import check_text
from ils_tui.files.events import MERGE_KEY
from ils_tui.files.writing.wanted import Entries, Items, Number, Text, Wanted, simplest

_PLAIN = re.compile(r"[^\W\d_][\w .()/+'&%×º°-]*")
_SHORT_BOOLEANS = ("y", "Y", "n", "N")  # in YAML 1.1, though not in PyYAML
_RESOLVER = yaml.resolver.Resolver()
_LINE_WIDTH = 88
_LONGEST_KEY = 1_000  # YAML looks no further than 1,024 characters for a key's colon


class Style(NamedTuple):
    newline: str = "\n"
    encoding: str = "utf-8"
    is_json: bool = False

    def document(self, wanted: Entries) -> str:
        text = self._indented_json(wanted, 0) if self.is_json else self.block(wanted, 0)
        return text + self.newline

    def inline(self, wanted: Wanted | None, quote: str = "") -> str:
        """On one line. `quote` is the quotation mark to keep, if any."""
        if wanted is None:
            return "null"
        wanted = simplest(wanted)
        if isinstance(wanted, Number):
            text = spell(wanted.value)
            quote = '"' if self.is_json and "/" in text else quote
            return f"{quote}{text}{quote}"
        if isinstance(wanted, Text):
            if wanted.respell and not (quote or self.is_json):
                return wanted.value
            return self._text(wanted.value, '"' if self.is_json else quote)
        if isinstance(wanted, Items):
            return f"[{', '.join(map(self.inline, wanted.items))}]"
        pairs = (f"{self.key(key)}: {self.inline(value)}" for key, value, _ in wanted.needed())
        return f"{{{', '.join(pairs)}}}"

    def key(self, key: Text, column: int | None = None, quote: str = "") -> str:
        """What stands before the colon. `column` is that of a block mapping."""
        # Even in quotes, << would merge a mapping. The reader drops the space again.
        text = self.inline(Text(f"{MERGE_KEY} ") if key.value == MERGE_KEY else key, quote)
        if len(text) <= _LONGEST_KEY or self.is_json:
            return text
        return f"? {text}" if column is None else f"? {text}{self.newline}{' ' * column}"

    def after_colon(self, wanted: Wanted | None, column: int) -> str:
        """What follows the colon of a key that stands at `column` of a block mapping."""
        indent = self.newline + " " * (column + 2)
        if lines := self._block_entries(wanted, column + 2):
            return "".join(indent + line for line in lines)
        return f" {self._wrapped(wanted, column)}"

    def _wrapped(self, wanted: Wanted | None, column: int) -> str:
        """On one line, unless it is a long list."""
        text = self.inline(wanted)
        if not (isinstance(wanted, Items) and text.startswith("[") and len(text) > _LINE_WIDTH):
            return text
        lines = [""]
        for item in map(self.inline, wanted.items):
            if lines[-1] and column + len(lines[-1]) + len(item) > _LINE_WIDTH:
                lines.append("")
            lines[-1] += f" {item},"
        indent = self.newline + " " * (column + 2)
        body = "".join(indent + line[1:] for line in lines)
        return f"[{body.removesuffix(',') if self.is_json else body}{indent[:-2]}]"

    def _indented_json(self, wanted: Wanted | None, column: int, wrap: bool = False) -> str:
        """What YAML would write as a block takes a line for each of its rows."""
        wanted, inner = wanted and simplest(wanted), column + 2
        if isinstance(wanted, Items) and wanted.block and wanted.items:
            brackets, rows = "[]", [self._indented_json(item, inner) for item in wanted.items]
        elif isinstance(wanted, Entries) and wanted.block and (entries := wanted.needed()):
            brackets = "{}"
            rows = [
                f"{self.key(key)}: {self._indented_json(value, inner, wrap=True)}"
                for key, value, _ in entries
            ]
        else:
            return self._wrapped(wanted, column) if wrap else self.inline(wanted)
        indent = self.newline + " " * inner
        return f"{brackets[0]}{indent}{f',{indent}'.join(rows)}{indent[:-2]}{brackets[1]}"

    def block(self, wanted: Wanted | None, column: int) -> str:
        """A value whose first line goes on at `column`, as after a dash."""
        lines = self._block_entries(wanted, column)
        return (self.newline + " " * column).join(lines) if lines else self.inline(wanted)

    def _block_entries(self, wanted: Wanted | None, column: int) -> list[str]:
        wanted = wanted and simplest(wanted)
        if isinstance(wanted, Items) and wanted.block:
            rows = [f"- {self.block(item, column + 2)}" for item in wanted.items]
            for position, (above, beside) in (wanted.comments or {}).items():
                lines = [*above, rows[position] + beside]
                rows[position] = (self.newline + " " * column).join(lines)
            return rows
        if isinstance(wanted, Entries) and wanted.block:
            return [
                f"{self.key(key, column)}:{self.after_colon(value, column)}"
                for key, value, _ in wanted.needed()
            ]
        return []

    def _text(self, text: str, quote: str) -> str:
        if not all(map(self._literal, text)) or quote == '"':
            check_text(text)
            return f'"{"".join(map(self._escaped, text))}"'
        # Other YAML tools read a bare `no` as false, so such names get quotes too.
        tag = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False))  # type: ignore[no-untyped-call]
        is_text = tag.endswith(":str") and text not in _SHORT_BOOLEANS
        if not quote and is_text and _PLAIN.fullmatch(text):
            return text
        return "'{}'".format(text.replace("'", "''"))

    def _literal(self, character: str) -> bool:
        if " " <= character <= "~":
            return True
        encodable = character.encode(self.encoding, "ignore").decode(self.encoding) == character
        return encodable and not character.isspace() and printable(character) == character

    def _escaped(self, character: str) -> str:
        if character not in '"\\' and self._literal(character):
            return character
        if ord(character) > 0xFFFF and not self.is_json:
            return f"\\U{ord(character):08x}"
        return "\\u007f" if character == "\x7f" else json.dumps(character)[1:-1]
