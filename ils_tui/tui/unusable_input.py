"""Keys and text that the app cannot use, and what to say about them."""

from __future__ import annotations

import unicodedata

from textual.events import Key
from textual.widget import Widget

from ils_tui.util.errors import BadValue, quoted

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
"""Stands for bytes that are not UTF-8. A terminal or tmux may have put it in their place."""


def refuse_unreadable(text: str) -> None:
    """Raise BadValue if the terminal has garbled some of this text."""
    if UNREADABLE in text:
        raise BadValue("some of this text is not UTF-8", "set your terminal to UTF-8")


def unusable_key_hint(event: Key, focused: Widget | None) -> str:
    """Return what to say about a key that can do nothing, or "" if it may do something.

    Every binding is ASCII, so any other key does nothing unless a text field takes it.
    """
    key = event.character or event.key
    if key.isascii() or (focused and focused.check_consume_key(event.key, event.character)):
        return ""
    if key == UNREADABLE:
        return "That key is not UTF-8; set your terminal to UTF-8."
    if unicodedata.name(key[0], "").startswith("LATIN"):
        return f"{quoted(key)} is not a key here; ? lists the keys."
    return f"{quoted(key)} is not a key here; switch to a Latin keyboard layout."
