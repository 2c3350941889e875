"""A file is written as strict JSON or as YAML on request."""

import json

import pytest

from ils_tui import loads
from ils_tui.editing.draft import Draft
from ils_tui.editing.operations import apply_all
from ils_tui.io.source import decode
from ils_tui.io.yaml.writer.render import instance_text, render
from tests.support.reference import ROOT

DATA = ROOT / "tests" / "data"


def saved(data, edits=(), as_json=None):
    source = decode(data, "plant")
    opened = loads(source.text)
    draft = apply_all(Draft.of(opened), edits)
    rendered = render(source, opened, draft, as_json)
    assert loads(decode(rendered.data, "plant").text) == draft.instance
    return rendered


@pytest.mark.parametrize("name", ["anchors", "by-hand", "matrix"])
def test_yaml_becomes_json_and_back(name):
    data, layout_kept = saved((DATA / f"{name}.yaml").read_bytes(), as_json=True)
    assert json.loads(data.decode())["version"] == 1
    assert not layout_kept
    data, layout_kept = saved(data, as_json=False)
    assert data.startswith(b"version: 1")
    assert layout_kept


def test_json_is_indented_and_exact():
    instance = loads("groups: [{jobs: [{name: 😀, time: 7/3}, 0.5]}, {jobs: [1, 2]}]")
    assert instance_text(instance, "a comment", as_json=True).splitlines() == [
        "{",
        '  "version": 1,',
        '  "groups": [',
        "    {",
        '      "jobs": [',
        '        {"name": "😀", "time": "7/3"},',
        "        0.5",
        "      ]",
        "    },",
        "    {",
        '      "jobs": [1, 2]',
        "    }",
        "  ]",
        "}",
    ]


def test_a_wrapped_list_has_no_trailing_comma():
    jobs = list(range(1, 200))
    text = instance_text(loads(f"groups: [{{jobs: {jobs}}}]"), as_json=True)
    assert json.loads(text)["groups"] == [{"jobs": jobs}]
    assert max(map(len, text.splitlines())) < 100


@pytest.mark.parametrize("as_json", [None, True])
def test_json_keeps_its_layout(as_json):
    rendered = saved(b'{"groups":[{"jobs":[4, 7]}]}', [["set_jobs", [[0, "time", "1/3"]]]], as_json)
    assert rendered == (b'{"groups":[{"jobs":["1/3", 7]}]}', True)


@pytest.mark.parametrize(
    "data",
    [
        b'{"groups": [{"jobs": [4, 7,]}]} # nearly',
        b'{"name": NaN, "groups": [{"jobs": [4]}]}',
        '{"name": "é", "groups": [{"jobs": [4]}]}'.encode("cp1252"),
        '{"name": "é", "groups": [{"jobs": [4]}]}'.encode("utf-16"),
    ],
)
def test_what_only_looks_like_json_is_made_strict(data):
    assert saved(data) == (data, True)
    strict, layout_kept = saved(data, as_json=True)
    assert json.loads(strict.decode(), parse_constant=pytest.fail)["groups"]
    assert not layout_kept
