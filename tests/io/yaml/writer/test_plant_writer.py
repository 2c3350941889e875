"""Writing instances beyond the paper's model."""

import json
from dataclasses import replace
from random import Random

import pytest
import yaml

from ils_tui import loads
from ils_tui.editing.draft import Draft
from ils_tui.editing.history import History
from ils_tui.io.source import Source
from ils_tui.io.yaml.writer.render import instance_text, render
from ils_tui.model.parts import Group, Setups
from tests.support.plant import built, random_plant
from tests.support.reference import ROOT

BY_HAND = (ROOT / "tests/data/plant-by-hand.yaml").read_text()
STATED = BY_HAND.replace("# heading\n", "# heading\nversion: 2\n")

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def saved(text, *edits, draft=None):
    opened = loads(text)
    history = History(opened)
    for edit in edits:
        assert history.apply(edit)
    data, layout_kept = render(Source(text), opened, draft or history.draft)
    assert layout_kept
    return data.decode()


def test_new_text_reads_back_and_states_the_least_version():
    random = Random(1)
    versions = set()
    for _ in range(80):
        spec = random_plant(random, keys=random.choice([None, None, []]))
        instance = built(spec)
        for text, parse in (
            (instance_text(instance), yaml.safe_load),
            (instance_text(instance, as_json=True), json.loads),
        ):
            assert loads(text) == instance
            is_wide = any(key in text for key in ("only", "last", "processors", "M"))
            is_wide = is_wide or "jobs" in parse(text)
            version = 2 if is_wide else 1
            assert parse(text)["version"] == version
            versions.add(version)
    assert versions == {1, 2}


@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (["set_general", 0, "name", "Band saw"], "Saw", "Band saw"),
        (["set_general", 1, "name", "Mill"], "Lathe", "Mill"),
        (["set_group", 0, "processor", "Router"], "Plane", "Router"),
        (["set_general", 1, "last", "light"], "last: dark", "last: light"),
        (["set_general", 1, "last", "start"], ", last: dark", ""),
        (["set_jobs", [(0, "only", "Plane, Lathe, Saw")]], "Plane]", "Plane, Lathe]"),
        (["set_jobs", [(0, "only", "")]], ", only: [Saw, Plane]", ""),
        (["set_jobs", [(0, "time", "Saw: 2")]], "4.0, only: [Saw, Plane]", "{Saw: 2}"),
        (["set_jobs", [(1, "only", "Plane")]], "- 7 #", "- {time: 7, only: [Plane]} #"),
    ],
)
def test_an_edit_changes_only_its_own_text(edit, old, new):
    assert saved(BY_HAND, edit) == STATED.replace(old, new)


def test_the_version_is_added_raised_and_lowered_as_the_file_needs():
    paper = "groups: [{jobs: [1]}]\n"
    narrow = ["set_jobs", [(0, "only", "M1")]]
    wide = "version: 2\ngroups: [{jobs: [{time: 1, only: [M1]}]}]\n"
    assert saved(paper, narrow) == saved(f"version: 1\n{paper}", narrow) == wide
    leftovers = "jobs: []\nsetup:\n  processors: {}\n"
    assert saved(wide + leftovers, ["set_jobs", [(0, "only", "")]]) == (
        "version: 1\ngroups: [{jobs: [{time: 1}]}]\n"
    )


GROUPED = "general: 1\ngroups:\n  - jobs:\n      # first\n      - 4 # four\n      - 5 # five\n"
UNGROUPED = "version: 2\ngeneral: 1\njobs:\n  # first\n  - 4 # four\n  - 5 # five\n"


def test_jobs_keep_their_comments_when_the_last_group_goes_or_the_first_comes():
    assert saved(GROUPED, draft=Draft(loads(UNGROUPED), [0, 1], [], [0])) == UNGROUPED
    text = saved(UNGROUPED, draft=Draft(loads(GROUPED), [0, 1], [None], [0]))
    assert text == f"version: 1\n{GROUPED}"


def test_a_job_moves_between_a_group_and_the_top_level_list():
    text = f"version: 2\n{GROUPED}jobs:\n  - 6 # six\n"
    jobs = loads(text).jobs
    moved = replace(loads(text), groups=(Group(jobs[1:]),), ungrouped=jobs[:1])
    assert saved(text, draft=Draft(moved, [1, 2, 0], [0], [0])).splitlines()[3:] == [
        "  - jobs:",
        "      - 5 # five",
        "      - 6 # six",
        "jobs:",
        "  # first",
        "  - 4 # four",
    ]


def test_a_comment_outlives_the_list_that_it_stood_in():
    text = "general: 1\ngroups: [{jobs: [1]}]\njobs:\n  # - 3, if it comes\n  - 2\n"
    draft = Draft(replace(loads(text), ungrouped=()), [0], [0], [0])
    assert saved(text, draft=draft) == "general: 1\ngroups: [{jobs: [1]}]\n# - 3, if it comes\n"


def test_a_section_that_parts_from_its_anchor_is_written_out():
    opened = loads(BY_HAND)
    saw, lathe, spare = opened.general
    general = saw, lathe._replace(setups=Setups(constant=spare.speed)), spare._replace(setups=None)
    draft = Draft.of(replace(opened, general=general))
    assert saved(BY_HAND, draft=draft) == STATED.replace(
        " *slow\n    M4: {}", "\n      constant: 2"
    )
