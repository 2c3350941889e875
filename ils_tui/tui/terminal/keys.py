"""The keys that one character, or one whole escape sequence, stands for."""

from __future__ import annotations

import re
import sys

from textual.events import Key

from ils_tui.tui.textual_private import character_key_name, functional_key_name, legacy_meaning

ESC = "\x1b"

# https://sw.kovidgoyal.net/kitty/keyboard-protocol/ extends xterm's form, so this reads both.
_NUMBERED = re.compile(
    r"\x1b\[(?P<code>\d{1,7})(?::(?P<shifted>\d{0,7}))?(?::(?P<latin>\d{0,7}))?"
    r"(?:;(?P<modifiers>\d{0,3})(?::(?P<event>\d))?)?(?:;(?P<text>\d{1,7}(?::\d{1,7})*))?"
    r"(?P<final>[u~ABCDEFHPQRS])"
)
_MODIFY_OTHER_KEYS = re.compile(r"\x1b\[27;(\d+);(\d+)~")
_MODIFIERS = {"alt": 2, "ctrl": 4, "hyper": 16, "meta": 32, "shift": 1, "super": 8}
_CAPS_LOCK = 64
_RELEASE = "3"
_KEYPAD = dict(enumerate("0123456789./*-+\r=,", 57399))
_KEYPAD_MOVES = range(57417, 57427)
_NO_TEXT = range(57344, 63744)  # Shift alone, Caps Lock, media keys
_MORE_KEYPAD = {"\x1bOl": ",", "\x1bOX": "=", "\x1bOE": ""}
_LATIN_OF_CYRILLIC = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")


def keys_for_text(text: str) -> list[Key]:
    keys = []
    for character in text:
        names = legacy_meaning(character)
        name = names[0] if names else character_key_name(character)
        keys.append(Key(name, character))
    return keys


def keys_for_sequence(sequence: str) -> list[Key] | None:
    """None if no key is known to send this."""
    if other := _MODIFY_OTHER_KEYS.fullmatch(sequence):
        sequence = f"{ESC}[{other[2]};{other[1]}u"
    if (numbered := _NUMBERED.fullmatch(sequence)) and (keys := _numbered(numbered)) is not None:
        return keys
    if sequence.startswith(f"{ESC}O"):
        sequence = sequence[:2] + sequence[-1]  # without the modifiers that some terminals add
    meaning = _MORE_KEYPAD.get(sequence, legacy_meaning(sequence))
    if isinstance(meaning, list):
        return [Key(name, None) for name in meaning]
    return None if meaning is None else keys_for_text(meaning)


def _numbered(parts: re.Match[str]) -> list[Key] | None:
    code, bits = int(parts["code"]), max(0, int(parts["modifiers"] or 1) - 1)
    held = [name for name, bit in _MODIFIERS.items() if bits & bit]
    if parts["event"] == _RELEASE:
        return []
    if parts["final"] != "u" or code in _KEYPAD_MOVES:
        name = functional_key_name(code, parts["final"])
        return None if name is None else [Key("+".join([*held, name]), None)]
    if parts["text"] and "ctrl" not in held:
        return keys_for_text("".join(_character(int(point)) for point in parts["text"].split(":")))
    if code in _NO_TEXT and code not in _KEYPAD:
        return []
    character = _KEYPAD.get(code) or _character(code)
    if character == "\t" and held == ["shift"]:
        return [Key("shift+tab", None)]
    if character in "\t\r\x1b\x7f" or (code in _KEYPAD and held == ["shift"]):
        return keys_for_text(character)
    if code < ord(" "):
        return None
    if held == ["ctrl"]:
        latin = _character(int(parts["latin"] or code)).translate(_LATIN_OF_CYRILLIC)
        if "@" <= latin <= "z":
            return keys_for_text(chr(ord(latin) & 0x1F))
    elif held == ["shift"] and parts["shifted"]:
        return keys_for_text(_character(int(parts["shifted"])))
    elif not held or (held == ["shift"] and (character.isalpha() or character == " ")):
        is_capital = bool(held) != bool(bits & _CAPS_LOCK)
        return keys_for_text(character.upper() if is_capital else character)
    return [Key("+".join([*held, character_key_name(character)]), None)]


def _character(code: int) -> str:
    is_valid = code <= sys.maxunicode and not 0xD800 <= code <= 0xDFFF
    return chr(code) if is_valid else "\N{REPLACEMENT CHARACTER}"
