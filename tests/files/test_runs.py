"""The short cut for long lists must read every file exactly as the YAML parser does."""

from random import Random

import pytest

from ils_tui.core.errors import InputError
from ils_tui.files import runs, tree
from ils_tui.files.source import Source

TEXT = """\
groups:
- jobs:
  - {time: 48, family: f5}
  - {name: Ne 30/2, time: 7.5, family: 棉}
  - 12345678
  - 7/3
  - 0.50
  - time: 3
    name: a b
  - time: 4
    family: x-1
setup:
  matrix:
    - [1, 2, 3.5]
    - [4, 5/2, 6]
"""


def outcome(text):
    try:
        return tree.read_tree(Source(text))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_the_short_cut_agrees_with_the_parser_on_any_damage(monkeypatch, newline):
    random, taken = Random(1), 0
    pieces = [
        *"[]{}:,-&*|>'\"#?\t\n ",
        "  ",
        "- ",
        ": |\n",
        "null",
        ", time: 1",
        "\n    time: 1",
        "",
    ]
    for _ in range(2500):
        text = TEXT
        for _ in range(random.randint(0, 2)):
            at = random.randrange(len(text))
            text = text[:at] + random.choice(pieces) + text[at + random.randint(0, 2) :]
        text = text.replace("\n", newline)
        monkeypatch.setattr(runs, "SHORTEST_RUN", 10**9)
        slow = outcome(text)
        monkeypatch.setattr(runs, "SHORTEST_RUN", 10)
        assert outcome(text) == slow, text
        taken += len(runs.mark_runs(text)[1]) >= 4
    assert taken > 1000


def test_a_clean_file_needs_no_second_reading(monkeypatch):
    monkeypatch.setattr(runs, "SHORTEST_RUN", 10)
    marked, found = runs.mark_runs(TEXT)
    assert len(marked) == len(TEXT) and len({run.kind for run in found.values()}) == 4
    document, _ = tree._read(Source(TEXT), marked, found, tree.no_progress)
    assert document["groups"][0]["jobs"][-1] == {"time": "4", "family": "x-1"}
