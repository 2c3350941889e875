"""From the terminal's bytes to keys, and what the app does with keys that it cannot use."""

import random

import pytest
from textual import events

from ils_tui.tui.terminal.input_reader import InputReader
from tests.support.pilot import using

SILENCE = None


def read(*packets):
    """Key names, ("paste", text), and the class names of other messages."""
    reader = InputReader(0.1)
    messages = []
    for packet in (*packets, SILENCE):
        if packet is not SILENCE:
            messages += reader.feed(packet if isinstance(packet, bytes) else packet.encode())
        elif reader.timeout_seconds is not None:
            messages += reader.time_out()
    return [describe(message) for message in messages]


def describe(message):
    if isinstance(message, events.Key):
        return message.character if message.is_printable else message.key
    return ("paste", message.text) if isinstance(message, events.Paste) else type(message).__name__


MEANINGS = {
    "é棉 ?\r\t\x7f\x13": ["é", "棉", " ", "?", "enter", "tab", "backspace", "ctrl+s"],
    "\x1b[A\x1bOB\x1b[Z\x1b[5~\x1b[1;5D": ["up", "down", "shift+tab", "pageup", "ctrl+left"],
    "\x1b[[A\x1bOQ\x1b[7$\x1b[1;3A": ["f1", "f2", "shift+home", "alt+up"],
    "\x1b\x1b[A\x1b\x1bj": ["escape", "up", "escape", "escape", "j"],
    "\x1b[j\x1b[[x\x1bOz": ["escape", "[", "j", "escape", "[", "[", "x", "escape", "O", "z"],
    # The keypad: in application mode, then in the kitty protocol with Num Lock on.
    "\x1bOk\x1bOm\x1bOo\x1bOq\x1bOn\x1bOl\x1bO2j\x1bOM": [*"+-/1.,*", "enter"],
    "\x1b[57413;129u\x1b[57412u\x1b[57410u\x1b[57400;129u\x1b[57414u": [*"+-/1", "enter"],
    "\x1b[57419u\x1b[1;129B": ["up", "down"],
    # The rest of that protocol.
    "\x1b[27u\x1b[13;2u\x1b[9;2u\x1b[127u": ["escape", "enter", "shift+tab", "backspace"],
    "\x1b[57441;2u\x1b[103;2u\x1b[103;2:3u\x1b[103;65u\x1b[47:63;2u\x1b[49;2;33u": [*"GG?!"],
    "\x1b[115;5u\x1b[1089;5u\x1b[963::115;5u\x1b[963;5u": ["ctrl+s", "ctrl+c", "ctrl+s", "ctrl+σ"],
    "\x1b[0;;31934:26803:26825:32433:19977:21313u\x1b[0;;9999999u": [*"精梳棉纱三十�"],
    "\x1b[27;5;115~": ["ctrl+s"],
    # Reports, and sequences that mean nothing to us.
    "\x1b[<0;3;4M\x1b[<0;3;4m\x1b[I": ["MouseDown", "MouseUp", "AppFocus"],
    "\x1b[?2026;2$y\x1b[48;24;80;480;800t": ["TerminalSupportsSynchronizedOutput", "Resize"],
    "\x1b[?62;4c\x1b[?1u\x1b[99~\x1b[M qd\x1b[201~n": ["n"],
    "\x1b[200~a\x1bq\x1b[A\x1b[200~\x03\r\x1b\x1b[201~n": [
        ("paste", "a\x1bq\x1b[A\x1b[200~\x03\r\x1b"),
        "n",
    ],
    "\x1b[200~a\x1b[201~n\x1b[200~棉\x1b[201~": [("paste", "a"), "n", ("paste", "棉")],
}


@pytest.mark.parametrize("text", MEANINGS, ids=ascii)
def test_input_means_the_same_however_packets_divide_it(text):
    data = text.encode()
    assert read(*(bytes([byte]) for byte in data)) == MEANINGS[text]
    for cut in range(len(data)):
        assert read(data[:cut], data[cut:]) == MEANINGS[text]


def test_escape_and_a_key_are_two_keys_after_any_delay():
    for key in [*map(chr, range(32, 127)), "ы", "\r", "\t", "\x7f", "\x13"]:
        expected = ["escape", *read(key)]
        assert read("\x1b" + key) == read("\x1b", key) == read("\x1b", SILENCE, key) == expected
    assert read("\x1b[", "d") == ["escape", "[", "d"] and read("\x1b[d") == ["shift+left"]


def test_a_stalled_link_does_not_turn_a_sequence_into_keys():
    assert read("\x1b", SILENCE, "[A") == ["escape", "up"]
    assert read("\x1b", SILENCE, SILENCE, "[A") == ["escape", "[", "A"]
    assert read("\x1b[115;5", SILENCE, "u") == ["ctrl+s"]
    assert read("\x1b[200~a\x1b", SILENCE, SILENCE, "q\x1b[201~") == [("paste", "a\x1bq")]


def test_escape_waits_longer_once_a_key_has_come_in_pieces():
    reader = InputReader(0.1)
    reader.feed(b"\x1b")
    assert reader.timeout_seconds == 0.1
    reader.time_out()
    reader.feed(b"[A\x1b")
    assert reader.timeout_seconds == 0.5


def test_a_paste_may_hold_its_own_end_or_lose_it():
    assert read("\x1b[200~a\x1b[201~q\x1b[201~") == [("paste", "a\x1b[201~q")]
    assert read("\x1b[200~abc", SILENCE, "\x03", "n") == [("paste", "abc"), "n"]


def test_bytes_that_are_not_utf8_are_marked_and_take_no_key_with_them():
    assert read(b"\xe9") == ["�"] and read(b"\xe9\x1b[A\xff\r") == ["�", "up", "�", "enter"]


def test_no_noise_leaves_the_keyboard_dead():
    pieces = [b"\x1b", b"\x1b[", b"\x1b[<", b"\x1b[200~", b"48;", b"\xe9", b"0;", b"1;", b"99999"]
    pieces += [bytes([byte]) for byte in b"O[M;:-?$yutm~A\0"]
    rng = random.Random(0)
    for _ in range(3000):
        noise = b"".join(rng.choices(pieces, k=12))
        assert read(noise, SILENCE, "\x03", SILENCE, "\x1b[A")[-1] == "up", noise


async def test_garbled_text_is_refused_wherever_it_is_typed_or_pasted(tmp_path):
    (tmp_path / "a.yaml").write_text("groups: [{jobs: [{name: Old�, time: 2}]}]")
    async with using("a.yaml") as user:
        before = user.instance
        await user.press("2", "h")
        for opening in [], ["enter"], ["S"], ["o"], ["/"]:
            await user.press(*opening)
            await user.paste("Caf�.yaml")
            if opening:
                await user.press("enter")
            await user.sees("not UTF-8")
            await user.press("escape")
            await user.until(lambda: "not UTF-8" not in user.screen)
        await user.press("enter", *"Th�", "tab")
        await user.sees("not UTF-8")
        assert user.instance == before and not list(tmp_path.glob("Caf*"))
        await user.press("escape", "enter", "end", "2", "enter")  # the file's own mark may stay
        assert user.instance.job_name(0) == "Old�2"


async def test_a_dialog_keeps_every_line_of_a_paste():
    async with using() as user:
        await user.press("/")
        await user.paste("one\r\ntwo\n")
        await user.press("!")
        await user.sees("› one two!")


async def test_a_letter_of_another_layout_gets_a_hint_unless_it_is_text():
    async with using() as user:
        await user.press("т")
        await user.sees("'т' is not a key here; switch to a Latin keyboard layout.")
        await user.press("é")
        await user.sees("'é' is not a key here; ? lists the keys.")
        await user.press("?", "й")
        await user.sees("Help", "'й' is not a key here")
        await user.press("escape", "/", "ж")
        await user.sees("› ж")
        assert "not a key" not in user.screen
