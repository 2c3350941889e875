"""The parser of the codes of number formats, such as `#,##0.0," t";[Red]-0`.

A code has up to four sections, between semicolons. The value chooses one of them.
"""

from __future__ import annotations

import operator
import re
from enum import Enum
from typing import NamedTuple

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Symbol(Enum):
    """A kind of token. Its value is its pattern, and the first that matches wins."""

    QUOTED = r'"[^"]*"?'
    ESCAPED = r"\\."
    PADDING = r"[_*]."
    CONDITION = r"\[(?:<>|[<>]=?|=) *[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)? *\]"
    ELAPSED = r"\[(?:h+|m+|s+)\](?:[.,]0+)?"
    CURRENCY = r"\[\$[^]]*\]"
    MODIFIER = r"\[[^]]*\]"
    SEMICOLON = ";"
    GENERAL = "general"
    FRACTION = r"[0#?]+ */ *(?:[0#?]+|[1-9]\d*)"
    EXPONENT = r"e[-+][0#?]+"
    DIGIT = "[0#?]"
    GROUPING = r"(?<=[0#?]),+(?=[0#?])"
    SCALING = r"(?<=[0#?.]),+"
    POINT = r"\."
    PERCENT = "%"
    TEXT = "@"
    HALF_OF_DAY = "am/pm|a/p"
    YEAR = "y+"
    DAY_OR_MONTH_NAME = "m{3,}|d{3,}|a{3,}"
    MONTH = "m+"
    DAY = "d+"
    HOUR = "h+"
    SECOND = r"s+(?:[.,]0+)?"
    LITERAL = "."
    MINUTE = "(?!)"  # It is written as a month is, and only its neighbours tell.


_TOKEN = re.compile(
    "|".join(f"(?P<{symbol.name}>{symbol.value})" for symbol in Symbol), re.IGNORECASE | re.DOTALL
)
DIGITS = frozenset({Symbol.DIGIT, Symbol.GENERAL, Symbol.FRACTION})
CALENDAR = frozenset({Symbol.YEAR, Symbol.MONTH, Symbol.DAY_OR_MONTH_NAME})
CLOCK = frozenset({Symbol.HOUR, Symbol.MINUTE, Symbol.SECOND, Symbol.HALF_OF_DAY, Symbol.ELAPSED})
DATE_OR_TIME = CALENDAR | CLOCK | {Symbol.DAY}


class Token(NamedTuple):
    """A part of a code. The text of a literal or a currency is what the sheet shows for it."""

    symbol: Symbol
    text: str


class SectionCondition(NamedTuple):
    """A comparison that chooses a section, such as `[>=100]`."""

    comparison: str
    limit: float

    def holds(self, value: float) -> bool:
        return bool(_COMPARISONS[self.comparison](value, self.limit))


class FormatSection(NamedTuple):
    """One section of a code. Without a condition, it takes the values that are left."""

    tokens: list[Token]
    condition: SectionCondition | None = None

    @property
    def symbols(self) -> set[Symbol]:
        return {token.symbol for token in self.tokens}


class FormatCode(NamedTuple):
    """A parsed code: the sections for numbers, in the order to try them, and the one for text."""

    for_numbers: list[FormatSection]
    for_text: FormatSection | None


def parse_format_code(code: str) -> FormatCode:
    """Parse a code. As in a spreadsheet, a character without a meaning stands for itself."""
    sections = [_section(tokens) for tokens in _tokens_by_section(code)]
    for_text = None
    if len(sections) > 3 or Symbol.TEXT in sections[-1].symbols:
        for_text = sections.pop()

    implied = (
        [SectionCondition(">", 0), SectionCondition("<", 0)]
        if len(sections) > 2
        else [SectionCondition(">=", 0)]
    )
    for position, condition in enumerate(implied[: max(len(sections) - 1, 0)]):
        if sections[position].condition is None:
            sections[position] = sections[position]._replace(condition=condition)
    return FormatCode(sections, for_text)


def _tokens_by_section(code: str) -> list[list[Token]]:
    sections: list[list[Token]] = [[]]
    for found in _TOKEN.finditer(code):
        symbol = Symbol[str(found.lastgroup)]
        text = found[0]
        if symbol is Symbol.SEMICOLON:
            sections.append([])
        elif symbol is Symbol.QUOTED:
            sections[-1].append(Token(Symbol.LITERAL, text.strip('"')))
        elif symbol is Symbol.ESCAPED:
            sections[-1].append(Token(Symbol.LITERAL, text[1]))
        elif symbol is Symbol.CURRENCY:
            currency, _, _ = text[2:-1].partition("-")  # the rest is a locale
            sections[-1].append(Token(symbol, currency))
        elif symbol not in (Symbol.PADDING, Symbol.MODIFIER):
            sections[-1].append(Token(symbol, text))
    return sections


def _section(tokens: list[Token]) -> FormatSection:
    condition = None
    shown = []
    for token in tokens:
        if token.symbol is Symbol.CONDITION:
            inside = token.text[1:-1]
            limit = inside.lstrip("<>=")
            condition = SectionCondition(inside.removesuffix(limit), float(limit))
        else:
            shown.append(token)

    if any(token.symbol in DIGITS for token in shown):
        # Scripts write `0.0 h` without quotes, and mean the letter.
        shown = [
            Token(Symbol.LITERAL, token.text) if token.symbol in DATE_OR_TIME else token
            for token in shown
        ]
    return FormatSection(_with_minutes(shown), condition)


def _with_minutes(tokens: list[Token]) -> list[Token]:
    """Return the tokens, with an `m` as minutes where it follows hours or precedes seconds."""
    positions = [position for position, token in enumerate(tokens) if token.symbol in DATE_OR_TIME]
    letters = ["", *(tokens[position].text.lstrip("[")[0].lower() for position in positions), ""]
    tokens = list(tokens)
    for position, before, after in zip(positions, letters, letters[2:]):
        if tokens[position].symbol is Symbol.MONTH and (before == "h" or after == "s"):
            tokens[position] = Token(Symbol.MINUTE, tokens[position].text)
    return tokens
