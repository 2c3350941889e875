"""Saving changes only the text of what was edited, and keeps the comments."""

import difflib
import json
import re
from contextlib import suppress
from random import Random

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.util.errors import BadValue
from tests.support.edits import random_edit
from tests.support.plant import KEYS, random_plant
from tests.support.reference import INSTANCES, ROOT, instance_of, random_spec

DATA = ROOT / "tests/data"
BY_HAND = (DATA / "by-hand.yaml").read_text()
SAMPLES = {
    "by hand": BY_HAND.encode(),
    "by hand, UTF-16 and CRLF": BY_HAND.replace("\n", "\r\n").encode("utf-16"),
    "by hand, Windows-1252": BY_HAND.replace("Mill", "Café").encode("cp1252"),
    "anchors": (DATA / "anchors.yaml").read_bytes(),
    "matrix": (DATA / "matrix.yaml").read_bytes(),
    "plant": (DATA / "plant-by-hand.yaml").read_bytes(),
    "plant in JSON": json.dumps(random_plant(Random(3), (6, 6), (4, 4), KEYS), indent=2).encode(),
    "by hand, widened": BY_HAND.encode(),
    "matrix, widened": (DATA / "matrix.yaml").read_bytes(),
    "mill": (INSTANCES / "spinning-mill.yaml").read_bytes(),
    "example": (INSTANCES / "short-example.yaml").read_bytes().rstrip(),
    "JSON": json.dumps(random_spec(Random(1), (6, 6), "layers"), indent=2).encode(),
    "compact JSON": b'{"general":1,"groups":[{"jobs":[1,2,3]},{"jobs":[4,5]}]}',
}

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def opened(tmp_path, data):
    path = tmp_path / "plant.yaml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return Document.open(path)


def saved_text(document):
    saved = document.write(document.path, document.history.draft)
    document.mark_saved(saved)
    assert saved.layout_kept, document.history.edits[: document.history.position]
    data = document.path.read_bytes()
    return data.decode(document.source.encoding).removeprefix("\ufeff")


def expected_comments(document):
    """The comments that belong to no row, or to one that is still there."""
    draft = document.history.draft
    alive = {
        "job": draft.job_origins,
        "group": draft.group_origins,
        "general": draft.general_origins,
        "row": draft.job_origins if draft.instance.setups.matrix else (),
    }
    for comment in re.findall(
        r"# (?:above )?(?:job|group|general|row) \d+|# heading|# the end", document.source.text
    ):
        *_, kind, number = comment.split()
        if kind not in alive or int(number) in alive[kind]:
            yield comment


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.slow
def test_random_edits_undo_save_and_reload(tmp_path, sample):
    for seed in range(15):
        random = Random(seed)
        document = opened(tmp_path, SAMPLES[sample])
        for _ in range(3):
            for _ in range(random.randint(1, 5)):
                with suppress(BadValue):
                    document.apply(random_edit(random, document.instance, "widened" in sample))
                if random.random() < 0.2 and document.undo() and random.random() < 0.3:
                    document.redo()
            text = saved_text(document)
            edits = document.history.edits[: document.history.position]
            assert ils_tui.load(document.path) == document.instance, edits
            assert [c for c in expected_comments(document) if c not in text] == [], (edits, text)
            if "JSON" in sample:
                assert json.loads(text)
            if "CRLF" in sample:
                assert "\n" not in text.replace("\r\n", "")
        while document.undo():
            pass
        saved_text(document)
        assert document.path.read_bytes() == SAMPLES[sample]


@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (["set_jobs", [(0, "time", "8")]], "time: 7.50}", "time: 8}"),
        (["set_jobs", [(2, "time", "1/3")]], "time: 9,5 ", "time: 1/3 "),
        (["set_jobs", [(3, "time", "2")]], "time: 1,5,", "time: 2,"),
        (["set_jobs", [(7, "time", "9")]], '"8"', '"9"'),
        (["set_jobs", [(2, "name", "no")]], '"Ne60"', '"no"'),
        (["set_jobs", [(5, "family", "no")]], "5, 6,", "5, {time: 6, family: 'no'},"),
        (["set_jobs", [(3, "setup", "")]], ", setup: 1}", "}"),
        (["set_general", 1, "name", "Bob's"], "'Spare B'", "'Bob''s'"),
        (["set_setting", "alpha", "2"], "alpha: 010", "alpha: 2"),
        (["set_setting", "constant", "0"], "constant: 0.5", "constant: 0"),
        (["set_setting", "unit", "h"], "# the name\n", "# the name\nunit: h\n"),
        (["set_family_setups", [("start", "L2", "5")]], "  L2: 2}", "  L2: 5}"),
        (
            ["set_family_setups", [("cotton", "L2", "5")]],
            "      L3: 1e0\n",
            "      L3: 1e0\n      L2: 5\n",
        ),
        (["set_group", 1, "speed", "2"], '"8"]  # group 1\n', '"8"]  # group 1\n  speed: 2\n'),
        (["add_jobs", 2, 2], "  - 3 # job 9\n", "  - 3 # job 9\n  - 1\n"),
        (["add_jobs", 1, 2], "5, 6,", "5, 6, 1,"),
        (["delete_job", 3], "    - {time: 1,5, setup: 1}      # job 3\n", ""),
        (["delete_job", 5], "5, 6,", "5,"),
        (["delete_general", 0], "  - Spare A    # general 0\n", ""),
    ],
)
def test_an_edit_changes_only_its_own_text(tmp_path, edit, old, new):
    document = opened(tmp_path, BY_HAND)
    assert BY_HAND.count(old) == 1 and document.apply(edit)
    assert saved_text(document) == BY_HAND.replace(old, new)


def test_a_moved_job_takes_its_comments_and_its_setups_along(tmp_path):
    document = opened(tmp_path, BY_HAND)
    document.apply(["move_job", 0, 0, 1])
    changes = difflib.ndiff(BY_HAND.splitlines(), saved_text(document).splitlines())
    assert [line for line in changes if line[0] in "+-"] == [
        "+     - 4                          # job 1",
        "-     - 4                          # job 1",
        "-     Ne30: {J1.2: 0, J2.1: 1}",
        "+     Ne30: {J1.1: 0, J2.1: 1}",
    ]


def test_editing_an_anchor_leaves_its_aliases_as_they_were(tmp_path):
    document = opened(tmp_path, "groups:\n  - jobs: &j [1, 2]\n  - jobs: *j\n")
    document.apply(["set_jobs", [(0, "time", "9")]])
    assert saved_text(document) == "groups:\n  - jobs: &j [9, 2]\n  - jobs: [1, 2]\n"


def test_a_layout_that_cannot_be_kept_leaves_a_backup(tmp_path):
    text = "groups:\n  - ? jobs # an explicit key\n    : [1, 2]\n"
    document = opened(tmp_path, text)
    document.apply(["set_group", 0, "speed", "2"])
    saved = document.write(document.path, document.history.draft)
    assert not saved.layout_kept and saved.backup.read_text() == text
    assert ils_tui.load(document.path) == document.instance


def test_new_text_reads_back():
    random = Random(2)
    for _ in range(100):
        instance = instance_of(random_spec(random, (0, 40), general=(0, 6)))
        assert ils_tui.loads(instance_text(instance, "a\nb: \x1b")) == instance
