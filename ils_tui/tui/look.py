"""Colours and glyphs for the terminal at hand.

The app paints no background, so it suits light and dark terminals alike. Text accents are
mid-tones that read on both, and no meaning rests on colour alone.
"""

from __future__ import annotations

from dataclasses import dataclass

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import Theme

from ils_tui.core.errors import printable
from ils_tui.report.colouring import GROUP_COLOURS, PALE_COLOURS
from ils_tui.report.words import ascii_letter, ascii_words
from ils_tui.tui.textual_private import running_app

PLAIN = Style()
BOLD = Style(bold=True)
CURSOR = Style(reverse=True, bold=True)
SETUP_MARK, CLOSED_MARK, WAIT_MARK, LATE_MARK = "░╱┄!"

_ASCII_GLYPHS = str.maketrans("─━│┬┴╭╮╰╯░╱┄▏▁▂▃▄▅▆▇█▶●↑↓‹›", "-=|++++++/x.|..::%%##>*^v<>")
_SIXTEEN = ("cyan", "yellow", "magenta", "white", "green", "bright_blue", "bright_red")
_PALE_SIXTEEN = (*(f"bright_{name}" for name in _SIXTEEN[:5]), "bright_cyan", "bright_magenta")

THEME = Theme(
    name="terminal",
    ansi=True,
    primary="ansi_cyan",
    foreground="ansi_default",
    background="ansi_default",
    surface="ansi_default",
    panel="ansi_default",
    boost="ansi_default",
    variables={"ansi-background": "ansi_default", "ansi-foreground": "ansi_default"},
)


@dataclass(frozen=True)
class Look:
    ascii_only: bool
    is_coloured: bool
    muted: Style
    accent: Style
    good: Style
    bad: Style
    selected: Style
    inks: tuple[Style, ...]
    bars: tuple[Style, ...]
    pale_bars: tuple[Style, ...]

    @classmethod
    def of_terminal(cls, colours: str | None, ascii_only: bool) -> Look:
        """`colours` is Rich's name of the colour system, or None for no colour."""
        rich = colours in ("256", "truecolor")

        def ink(mid_tone: str, basic: str | None, bold: bool | None = None) -> Style:
            return Style(color=(mid_tone if rich else basic) if colours else None, bold=bold)

        def bar(hue: str) -> Style:
            black = "color(16)" if rich else "black"
            return Style(color=black, bgcolor=hue) if colours else Style(reverse=True)

        hues = GROUP_COLOURS if rich else _SIXTEEN
        return cls(
            ascii_only=ascii_only,
            is_coloured=colours is not None,
            muted=ink("color(244)", None),
            accent=ink("color(32)", "cyan", bold=True),
            good=ink("color(30)", "cyan"),
            bad=ink("color(166)", "red", bold=True),
            selected=CURSOR if colours else Style(bold=True, underline=True),
            inks=tuple(Style(color=hue) if colours else PLAIN for hue in hues),
            bars=tuple(map(bar, hues)),
            pale_bars=tuple(map(bar, PALE_COLOURS if rich else _PALE_SIXTEEN)),
        )

    def group_text(self, group: int) -> Style:
        return self.inks[group % len(self.inks)]

    def group_bar(self, group: int, is_pale: bool = False) -> Style:
        return (self.pale_bars if is_pale else self.bars)[group % len(self.bars)]

    def truth_style(self, value: object) -> Style:
        """For a verdict, or for whether a claim is true."""
        if value in ("holds", True):
            return self.good
        return self.bad if value in ("violated", False) else self.muted


_WITHOUT_AN_APP = Look.of_terminal("256", ascii_only=False)


def look() -> Look:
    """That of the app that is drawing, found the way a widget finds its `app`."""
    return getattr(running_app(), "look", _WITHOUT_AN_APP)


def terminal_text(text: str) -> str:
    """Text that is safe to send to this terminal. Measure it only after this."""
    if text.isascii() and text.isprintable():
        return text
    text = printable(text)
    return same_width_ascii(ascii_words(text)) if look().ascii_only else text


def same_width_ascii(text: str) -> str:
    text = text.translate(_ASCII_GLYPHS)
    return text if text.isascii() else "".join(ascii_letter(c) * cell_len(c) for c in text)


class AsciiFilter(LineFilter):
    """Catches what Textual's own widgets draw, such as borders."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(same_width_ascii(text), style) for text, style, _ in segments]
