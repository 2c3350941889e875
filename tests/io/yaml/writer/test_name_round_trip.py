"""Every name that an edit takes can be written and read back."""

import json
from contextlib import suppress
from random import Random

import pytest

from ils_tui import loads
from ils_tui.editing.history import History
from ils_tui.io.source import decode
from ils_tui.io.yaml.writer.render import instance_text, render
from ils_tui.util.errors import BadValue

WORDS = ["<<", "~", "null", "NULL", "Start", "ſtart", "y", "N", "no", "true", "1,5", "---", "..."]
WORDS += ["it's", "a 'b", "x 1,5 z", "} 1,5 {", "Ã©", "\\ud83d\\ude00", "😀\0", "\ue0000", "NaN"]
LETTERS = "ab1 ,:#-?'\"\\[]{}&*!|>%@`=\t\n\r\0\x1b\x7f\x85\xa0\u2028\ufeff\uffff\udc80é棉😀"
BLOCK = "general: [P, Q]\ngroups:\n- jobs:\n  - 1\n  - {time: 2, family: f}\n"
BLOCK += "setup:\n  families:\n    f: {f: 1}\n  jobs:\n    J1.1:\n      J1.2: 3\n"
SOURCES = {
    "block": BLOCK.encode(),
    "JSON": instance_text(loads(BLOCK), as_json=True).encode(),
    "Windows-1252": f"name: é\n{BLOCK}".encode("cp1252"),
    "UTF-16 without a mark": BLOCK.encode("utf-16-le"),
}


def odd_name(random):
    short = "".join(random.choices(LETTERS, k=random.randint(1, 4)))
    return random.choice([short, short, *random.sample(WORDS, 2), (short * 1000)[:1000]])


def odd_edit(random):
    name = odd_name(random)
    return random.choice(
        [
            ["set_jobs", [(random.randrange(2), random.choice(["name", "family"]), name)]],
            ["set_group", 0, random.choice(["name", "processor"]), name],
            ["set_general", random.randrange(2), "name", name],
            ["set_setting", "name", name],
            ["add_family", name],
            ["rename_family", "f", name],
        ]
    )


@pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")
@pytest.mark.parametrize("kind", SOURCES)
@pytest.mark.slow
def test_what_an_edit_takes_opens_again(kind):
    random = Random(kind)
    source = decode(SOURCES[kind], "plant")
    taken = 0
    opened = loads(source.text)
    for _ in range(60):
        history = History(opened)
        for _ in range(6):
            with suppress(BadValue):
                if history.apply(odd_edit(random), within_limits=True):
                    taken += 1
        instance = history.draft.instance
        for as_json in None, True, False:
            data = render(source, opened, history.draft, as_json).data
            assert loads(decode(data, "plant").text) == instance, history.edits
            assert not as_json or json.loads(data.decode())
        assert loads(instance_text(instance)) == instance
    assert taken > 240


def test_a_quoted_merge_key_still_merges():
    assert loads('groups: [{jobs: [{"<<": {time: 4}}]}]').jobs[0].time == 4


def test_a_family_named_like_the_merge_key_keeps_the_layout():
    source = decode(SOURCES["block"], "plant")
    opened = loads(BLOCK)
    history = History(opened)
    history.apply(["rename_family", "f", "<<"])
    data, layout_kept = render(source, opened, history.draft)
    assert layout_kept and loads(data.decode()).setups.families == {"<<": {"<<": 1}}


@pytest.mark.parametrize("name", "yYnN")
def test_names_that_other_readers_take_for_booleans_get_quotes(name):
    assert f"name: '{name}'\n" in instance_text(loads(f"groups: [{{name: {name}, jobs: [1]}}]"))
