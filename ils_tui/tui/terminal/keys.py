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
_MODIFY_OTHER_KEYS = re.compile(r"\x1b\[27;(?P<modifiers>\d+);(?P<code>\d+)~")
_MODIFIER_BITS = {"alt": 2, "ctrl": 4, "hyper": 16, "meta": 32, "shift": 1, "super": 8}
_CAPS_LOCK_BIT = 64
_RELEASE_EVENT = "3"
# The kitty protocol gives these keys codes in Unicode's private use area.
_KEYPAD = dict(enumerate("0123456789./*-+\r=,", 57399))
_KEYPAD_MOVES = range(57417, 57427)
_KEYS_WITHOUT_TEXT = range(57344, 63744)  # Shift alone, Caps Lock, media keys
_KEYPAD_SEQUENCES = {"\x1bOl": ",", "\x1bOX": "=", "\x1bOE": ""}
_SURROGATES = range(0xD800, 0xE000)
_CONTROL_MASK = 0x1F  # Ctrl with a letter sends the low five bits of its code
_LATIN_OF_CYRILLIC = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")


def keys_for_text(text: str) -> list[Key]:
    """Return one key for each character."""
    keys = []
    for character in text:
        names = legacy_meaning(character)
        name = names[0] if names else character_key_name(character)
        keys.append(Key(name, character))
    return keys


def keys_for_sequence(sequence: str) -> list[Key] | None:
    """Return the keys of an escape sequence, or None if no key is known to send it."""
    if other := _MODIFY_OTHER_KEYS.fullmatch(sequence):
        sequence = f"{ESC}[{other['code']};{other['modifiers']}u"
    if numbered := _NUMBERED.fullmatch(sequence):
        keys = _keys_for_numbered(numbered)
        if keys is not None:
            return keys

    if sequence.startswith(f"{ESC}O"):
        sequence = sequence[:2] + sequence[-1]  # without the modifiers that some terminals add
    meaning = _KEYPAD_SEQUENCES.get(sequence, legacy_meaning(sequence))
    if isinstance(meaning, list):
        return [Key(name, None) for name in meaning]
    return None if meaning is None else keys_for_text(meaning)


def _keys_for_numbered(parts: re.Match[str]) -> list[Key] | None:
    """Return the keys of a match of `_NUMBERED`, or None if its key is unknown."""
    if parts["event"] == _RELEASE_EVENT:
        return []
    code = int(parts["code"])
    bits = max(0, int(parts["modifiers"] or 1) - 1)  # the terminal adds 1 to them
    held = [name for name, bit in _MODIFIER_BITS.items() if bits & bit]

    if parts["final"] != "u" or code in _KEYPAD_MOVES:
        name = functional_key_name(code, parts["final"])
        return None if name is None else [_modified_key(held, name)]
    if parts["text"] and "ctrl" not in held:
        text = "".join(_character(int(point)) for point in parts["text"].split(":"))
        return keys_for_text(text)
    if code in _KEYS_WITHOUT_TEXT and code not in _KEYPAD:
        return []
    return _keys_for_character_key(parts, held, has_caps_lock=bool(bits & _CAPS_LOCK_BIT))


def _keys_for_character_key(
    parts: re.Match[str], held: list[str], has_caps_lock: bool
) -> list[Key] | None:
    """Return what a key with a character gives while the modifiers in `held` are down."""
    code = int(parts["code"])
    character = _KEYPAD.get(code) or _character(code)
    is_shift_alone = held == ["shift"]

    if character == "\t" and is_shift_alone:
        return [Key("shift+tab", None)]
    if character in "\t\r\x1b\x7f" or (code in _KEYPAD and is_shift_alone):
        return keys_for_text(character)
    if code < ord(" "):
        return None

    if held == ["ctrl"]:
        latin = _character(int(parts["latin"] or code)).translate(_LATIN_OF_CYRILLIC)
        if "@" <= latin <= "z":
            return keys_for_text(chr(ord(latin) & _CONTROL_MASK))
    elif is_shift_alone and parts["shifted"]:
        return keys_for_text(_character(int(parts["shifted"])))
    elif not held or (is_shift_alone and (character.isalpha() or character == " ")):
        is_capital = is_shift_alone != has_caps_lock
        return keys_for_text(character.upper() if is_capital else character)
    return [_modified_key(held, character_key_name(character))]


def _modified_key(held: list[str], name: str) -> Key:
    return Key("+".join([*held, name]), None)


def _character(code: int) -> str:
    """Return the character with this code, or the replacement character if there is none."""
    is_valid = code <= sys.maxunicode and code not in _SURROGATES
    return chr(code) if is_valid else "\N{REPLACEMENT CHARACTER}"
