"""New YAML text, in the manner of the file that it goes into."""

from __future__ import annotations

import json
import re
from typing import NamedTuple

import yaml

from ils_tui.core.errors import printable
from ils_tui.core.numbers import spell
from ils_tui.files.writing.wanted import Entries, Items, Number, Text, Wanted, simplest

_PLAIN = re.compile(r"[^\W\d_][\w .()/+'&%×º°-]*")
_RESOLVER = yaml.resolver.Resolver()
_LINE_WIDTH = 88


class Style(NamedTuple):
    newline: str = "\n"
    encoding: str = "utf-8"
    is_json: bool = False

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
            return self._text(wanted.value, '"' if self.is_json else quote)
        if isinstance(wanted, Items):
            return f"[{', '.join(map(self.inline, wanted.items))}]"
        pairs = (f"{self.inline(key)}: {self.inline(value)}" for key, value, _ in wanted.needed())
        return f"{{{', '.join(pairs)}}}"

    def after_colon(self, wanted: Wanted | None, column: int) -> str:
        """What follows the colon of a key that stands at `column` of a block mapping."""
        indent = self.newline + " " * (column + 2)
        if lines := self._block_entries(wanted, column + 2):
            return "".join(indent + line for line in lines)
        text = self.inline(wanted)
        if isinstance(wanted, Items) and text.startswith("[") and len(text) > _LINE_WIDTH:
            lines = [""]
            for item in map(self.inline, wanted.items):
                if lines[-1] and column + len(lines[-1]) + len(item) > _LINE_WIDTH:
                    lines.append("")
                lines[-1] += f" {item},"
            return f" [{''.join(indent + line[1:] for line in lines)}{indent[:-2]}]"
        return f" {text}"

    def block(self, wanted: Wanted | None, column: int) -> str:
        """A value whose first line goes on at `column`, as after a dash."""
        lines = self._block_entries(wanted, column)
        return (self.newline + " " * column).join(lines) if lines else self.inline(wanted)

    def _block_entries(self, wanted: Wanted | None, column: int) -> list[str]:
        wanted = wanted and simplest(wanted)
        if isinstance(wanted, Items) and wanted.block:
            return [f"- {self.block(item, column + 2)}" for item in wanted.items]
        if isinstance(wanted, Entries) and wanted.block:
            return [
                f"{self.inline(key)}:{self.after_colon(value, column)}"
                for key, value, _ in wanted.needed()
            ]
        return []

    def _text(self, text: str, quote: str) -> str:
        if not all(map(self._literal, text)) or quote == '"':
            return f'"{"".join(map(self._escaped, text))}"'
        # Other YAML tools read a bare `no` as false, so such names get quotes too.
        tag = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False))  # type: ignore[no-untyped-call]
        if not quote and _PLAIN.fullmatch(text) and tag.endswith(":str"):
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
