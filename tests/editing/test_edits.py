from contextlib import suppress
from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between
from ils_tui.util.errors import BadValue
from tests.support.edits import random_edit, random_structural_edit
from tests.support.reference import bundled, instance_of, random_spec


def test_setups_stay_with_their_jobs_through_every_move_rename_and_delete():
    random = Random(1)
    for _ in range(200):
        opened = instance_of(
            random_spec(random, (3, 7), random.choice(["layers", "families", "matrix"]))
        )
        history = History(opened)
        for _ in range(10):
            with suppress(BadValue):
                history.apply(random_structural_edit(random, history.draft.instance))
        instance, origins = history.draft[:2]
        survivors = {job: origin for job, origin in enumerate(origins) if origin is not None}
        for b, old_b in survivors.items():
            assert instance.jobs[b].time == opened.jobs[old_b].time
            for a, old_a in {START: START, **survivors}.items():
                expected = setup_between(opened, old_a, old_b).time
                assert a == b or setup_between(instance, a, b).time == expected, history.edits
        for names in (
            instance.job_names,
            instance.group_names,
            [p.name for p in instance.processors],
        ):
            assert len(set(names)) == len(names)


def test_a_duplicate_has_the_setups_of_its_original():
    history = History(bundled("setup-layers"))
    history.apply(["duplicate_job", 0])
    instance = history.draft.instance
    assert instance.job_names[:4] == ("Ne30", "Ne30 copy", "Ne40", "Ne60")
    assert setup_between(instance, 0, 3) == setup_between(instance, 1, 3) == (0, "pair")


def test_undo_and_redo_reach_every_state_of_a_long_history():
    random, history = Random(2), History(bundled("setup-layers"))
    states = [history.draft.instance]
    while len(states) < 300:
        with suppress(BadValue):
            if history.apply(random_edit(random, history.draft.instance)):
                states.append(history.draft.instance)
    for position in [*range(299, -1, -1), *range(300), *random.sample(range(300), 20)]:
        assert history.go_to(position) and history.draft.instance == states[position]
    assert not history.go_to(-1) and not history.go_to(300)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (["set_jobs", [(0, "time", "3"), (1, "time", "0")]], "zero"),
        (["set_jobs", [(0, "name", "J1.2")]], "default name"),
        (["set_jobs", [(0, "family", "start")]], "reserved"),
        (["set_jobs", [(0, "setup", "1")]], "matrix"),
        (["set_setting", "factor", "1"], "matrix"),
        (["set_general", 0, "name", "M1"], "default name"),
        (["set_job_groups", [(0, "L7")]], "no group"),
    ],
)
def test_a_bad_edit_is_explained_and_changes_nothing(edit, words):
    opened = ils_tui.loads(
        "general: 1\ngroups: [{jobs: [1, 2]}]\nsetup: {matrix: [[0, 1], [0, 1], [1, 0]]}"
    )
    history = History(opened)
    with pytest.raises(BadValue, match=words):
        history.apply(edit)
    assert (history.draft.instance, history.edits) == (opened, [])
