"""The fast path for long lists must read every file exactly as the YAML parser does."""

import json
import re
from random import Random

import pytest

from ils_tui.io.source import Source
from ils_tui.io.yaml import fast_lists, tree
from ils_tui.io.yaml.fast_json import read_json
from ils_tui.util.errors import InputError

TEXT = """\
groups:
- jobs:
  - {time: 48, family: f5}
  - {name: Ne 30/2, time: 7.5, family: 棉, due: 2027-01-12 14:30}
  - 12345678
  - 7/3
  - 0.50
  - time: 3
    name: a b
    due: '2027-01-12T6:00:30'
  - time: 4
    family: x-1
- jobs:
  - {name: '010', time: {M1: 4, Line 2:1: 7}, only: [M1, "M2"]}
  - 5
  # - [1, 2, 3, 4, 5, 6]
  - name: B
    time: {M1: 4, M2: 7}
- jobs: &j [10,20,30,40,50]
- jobs:
  - 1
  - 2
  - 3
  - 4
  - 5
  - 6
  - 7
  - 8
setup:
  families:
    a: {a: 1, b c: 2:30,
      '3': 4}
  matrix:
    - [1, 2, 3.5, ~]
    - ['-', 5/2,
       -, "6", -1,
      ]
    - *j
"""
PIECES = [
    *"[]{}:,-&*|>'\"#?!\t\n\r ",
    "  ",
    "- ",
    ": |\n",
    "null",
    ", time: 1",
    "\n    time: 1",
    "",
]
PIECES += ["\n...", "\n---", "1,5", "true", "\\ud83d", "\x85", "\xa0", "\x7f", '"<<": {}, ']


def damaged(random, text):
    for _ in range(random.randint(0, 2)):
        at = random.randrange(len(text))
        text = text[:at] + random.choice(PIECES) + text[at + random.randint(0, 2) :]
    return text


def decline(*arguments):
    raise fast_lists.NeedsFullParse


def outcome(text):
    try:
        return tree.read_tree(Source(text))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.slow
def test_the_fast_path_agrees_with_the_parser_on_any_damage(monkeypatch, newline):
    random = Random(1)
    taken = 0
    for _ in range(1500):
        text = damaged(random, TEXT).replace("\n", newline)
        monkeypatch.setattr(fast_lists, "MIN_FRAGMENT_LENGTH", 10**9)
        slow = outcome(text)
        monkeypatch.setattr(fast_lists, "MIN_FRAGMENT_LENGTH", 10)
        assert outcome(text) == slow, text
        _, fragments = fast_lists.mark_fragments(text)
        if len(fragments) >= 4:
            taken += 1
    assert taken > 1000


def test_a_clean_file_needs_no_second_reading(monkeypatch):
    monkeypatch.setattr(fast_lists, "MIN_FRAGMENT_LENGTH", 10)
    marked, found = fast_lists.mark_fragments(TEXT)
    assert len(marked) == len(TEXT) and len({fragment.kind for fragment in found.values()}) == 5
    document, _ = tree._parse(Source(TEXT), marked, found, tree.no_progress)
    assert document["groups"][0]["jobs"][-1] == {"time": "4", "family": "x-1"}


def test_a_fragment_counts_its_values_as_the_parser_does(monkeypatch):
    def count(node):
        if isinstance(node, dict):
            return 1 + len(node) + sum(map(count, node.values()))
        return 1 + sum(map(count, node)) if isinstance(node, list) else 1

    monkeypatch.setattr(fast_lists, "MIN_FRAGMENT_LENGTH", 10)
    for fragment in fast_lists.mark_fragments(TEXT)[1].values():
        expected = count(fragment.read(TEXT, fast_lists.EntryCache()))
        if fragment.indent is not None:  # it is only part of a list, so the list does not count
            expected -= 1
        assert fragment.count_values(TEXT) == expected


@pytest.mark.parametrize("options", [{}, {"indent": 1}, {"separators": (",", ":")}])
def test_the_fast_path_for_json_agrees_with_the_parser_on_any_damage(monkeypatch, options):
    jobs = [1, 5, 2.50, {"name": "é😀 1,5 true", "time": "7/3", "family": None}]
    clean = json.dumps({"groups": [{"jobs": jobs}, {"jobs": [1, 5, 2, 5]}]}, **options)
    assert read_json(clean, tree.no_progress)["groups"][1] == {"jobs": ["1", "5", "2", "5"]}
    random = Random(1)
    for _ in range(1000):
        text = damaged(random, clean)
        monkeypatch.setattr(tree, "read_json", decline)
        slow = outcome(text)
        monkeypatch.undo()
        quick = outcome(text)
        if quick != slow:  # only JSON lets a colon stand on the next line
            assert re.search(r'"[\r\n]+:', text) and isinstance(slow, str), text
            assert quick == outcome(clean)


@pytest.mark.parametrize("separator", [", ", ",", ",\n      "])
def test_rows_of_any_length_and_layout_take_the_fast_path(separator):
    row = separator.join(["'-'", *"123" * 1000])
    text = f"setup:\n  processors:\n    M1:\n      matrix:\n      - [{row}] # A\n      - [{row}]"
    marked, found = fast_lists.mark_fragments(text)
    assert len(marked.replace(" ", "")) < 60
    document, _ = tree._parse(Source(text), marked, found, tree.no_progress)
    assert document["setup"]["processors"]["M1"]["matrix"] == [["-", *"123" * 1000]] * 2


def test_too_many_values_are_refused_without_reading_them(monkeypatch):
    monkeypatch.setattr(tree, "MAX_VALUES", 1000)
    monkeypatch.setattr(fast_lists.Fragment, "read", pytest.fail)
    refusal = outcome("matrix:\n" + f"- {[1] * 100}\n" * 20)
    assert refusal.startswith("<text>:11:3: the file has more than the limit of 1,000 values")
