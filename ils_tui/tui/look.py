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

from ils_tui.report.charts.colouring import GROUP_COLOURS, PALE_COLOURS
from ils_tui.report.words import ascii_letter, ascii_words
from ils_tui.tui.textual_private import running_app
from ils_tui.util.errors import printable

PLAIN = Style()
BOLD = Style(bold=True)
CURSOR = Style(reverse=True, bold=True)
SETUP_MARK = "░"
CLOSED_MARK = "╱"
WAIT_MARK = "┄"
RESOURCE_WAIT_MARK = "~"
LATE_MARK = "!"
RUNNING_MARK = "›"
PINNED_MARK = "●"

_ASCII_GLYPHS = str.maketrans("─━│┬┴╭╮╰╯░╱┄▏▁▂▃▄▅▆▇█▶●↑↓‹›", "-=|++++++/x.|..::%%##>*^v<>")

# The groups' colours on a terminal that has only sixteen.
_BASIC_COLOURS = ("cyan", "yellow", "magenta", "white", "green", "bright_blue", "bright_red")
_PALE_BASIC_COLOURS = (
    "bright_cyan",
    "bright_yellow",
    "bright_magenta",
    "bright_white",
    "bright_green",
    "bright_cyan",
    "bright_magenta",
)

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
    """The styles that the app draws with, chosen for one terminal."""

    ascii_only: bool
    is_coloured: bool
    muted: Style
    accent: Style
    good: Style
    bad: Style
    selected: Style
    """The style of a selected job's bar."""
    group_texts: tuple[Style, ...]
    group_bars: tuple[Style, ...]
    pale_group_bars: tuple[Style, ...]

    @classmethod
    def of_terminal(cls, colour_system: str | None, ascii_only: bool) -> Look:
        """Return the look for a colour system, which is Rich's name of one, or None for none."""
        has_many_colours = colour_system in ("256", "truecolor")

        def text(mid_tone: str, basic: str | None, bold: bool | None = None) -> Style:
            if not colour_system:
                return Style(bold=bold)
            return Style(color=mid_tone if has_many_colours else basic, bold=bold)

        def bar(colour: str) -> Style:
            if not colour_system:
                return Style(reverse=True)
            return Style(color="color(16)" if has_many_colours else "black", bgcolor=colour)

        colours = GROUP_COLOURS if has_many_colours else _BASIC_COLOURS
        pale_colours = PALE_COLOURS if has_many_colours else _PALE_BASIC_COLOURS
        return cls(
            ascii_only=ascii_only,
            is_coloured=colour_system is not None,
            muted=text("color(244)", None),
            accent=text("color(32)", "cyan", bold=True),
            good=text("color(30)", "cyan"),
            bad=text("color(166)", "red", bold=True),
            selected=CURSOR if colour_system else Style(bold=True, underline=True),
            group_texts=tuple(Style(color=each) if colour_system else PLAIN for each in colours),
            group_bars=tuple(map(bar, colours)),
            pale_group_bars=tuple(map(bar, pale_colours)),
        )

    def group_text(self, group: int) -> Style:
        """Return the style of text in a group's colour."""
        return self.group_texts[group % len(self.group_texts)]

    def group_bar(self, group: int, is_pale: bool = False) -> Style:
        """Return the style of a solid bar in a group's colour."""
        bars = self.pale_group_bars if is_pale else self.group_bars
        return bars[group % len(bars)]

    def truth_style(self, value: object) -> Style:
        """Return the style for a bound's verdict, or for whether a claim is true."""
        if value in ("holds", True):
            return self.good
        if value in ("violated", False):
            return self.bad
        return self.muted


class AppWithLook:
    """A mixin for the app, by which `look` finds its styles."""

    look: Look


_WITHOUT_AN_APP = Look.of_terminal("256", ascii_only=False)


def look() -> Look:
    """Return the look of the app that is drawing, found the way a widget finds its `app`."""
    app = running_app()
    return app.look if isinstance(app, AppWithLook) else _WITHOUT_AN_APP


def terminal_text(text: str) -> str:
    """Return the text in a form that is safe to send to this terminal. Measure only that form."""
    if text.isascii() and text.isprintable():
        return text
    text = printable(text)
    return _same_width_ascii(ascii_words(text)) if look().ascii_only else text


def _same_width_ascii(text: str) -> str:
    text = text.translate(_ASCII_GLYPHS)
    if text.isascii():
        return text
    return "".join(ascii_letter(character) * cell_len(character) for character in text)


class AsciiFilter(LineFilter):
    """A filter that turns what Textual's own widgets draw, such as borders, into ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(_same_width_ascii(segment.text), segment.style) for segment in segments]
