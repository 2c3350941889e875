"""Edits of instances beyond the paper's model."""

from contextlib import suppress
from fractions import Fraction
from inspect import getmodule
from random import Random

import pytest

from ils_tui.editing import eligibility, file_limits, jobs, processors, setups
from ils_tui.editing.history import History
from ils_tui.editing.operations import OPERATIONS
from ils_tui.model.names import first_clash
from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between
from ils_tui.util.errors import BadValue
from tests.support.edits import random_edit, random_structural_edit
from tests.support.plant import Plant, built, random_plant


def assert_valid(instance):
    """What the reader demands, written out again."""
    count, groups = instance.job_count, len(instance.groups)
    assert instance.processors and first_clash(instance) is None
    own = [p.setups for p in instance.processors if p.setups is not None]
    for section in instance.setups, *own:
        if section.matrix is not None:
            assert [len(row) for row in section.matrix] == [count] * (count + 1)
            assert not any(section[:4])
        assert all(a < count and b < count for a, row in section.pairs.items() for b in row)
    for number, job in enumerate(instance.jobs):
        home = instance.group_of(number)
        possible = [k for k in range(len(instance.processors)) if k >= groups or k == home]
        named = possible if job.eligible_processors is None else list(job.eligible_processors)
        assert named and named == sorted(set(named) & set(possible))
        if job.durations is not None:
            assert job.only is None and job.time == min(job.durations.values())
        if job.setup is not None:
            assert all(instance.setups_on(k).matrix is None for k in [None, *named])


def processors_after(edit, old, instance):
    """Each processor's number at first, followed through one edit. None for a new one."""
    name, row, *rest = [*edit, None]
    new, groups = list(old), len(instance.groups)
    first = groups * name.endswith("_general")
    if name in ("add_group", "add_general"):
        new.insert(first + row, None)
    elif name in ("duplicate_group", "duplicate_general"):
        new.insert(first + row + 1, old[first + row] if first or not groups else None)
    elif name in ("delete_group", "delete_general"):
        del new[first + row]
    elif name in ("move_group", "move_general", "dissolve_group"):
        new.insert(
            groups - 1 if name == "dissolve_group" else first + rest[0], new.pop(first + row)
        )
    return new


def test_each_job_keeps_its_processors_durations_and_setups_through_structural_edits():
    random, compared = Random(1), 0
    for _ in range(250):
        plant = Plant(spec := random_plant(random, (3, 6), (2, 4)))
        history, was = History(built(spec)), list(plant.processors)
        rehomed, freed = set(), set()
        for _ in range(8):
            before, origins = history.draft[:2]
            edit = random_structural_edit(random, before, wide=True)
            with suppress(BadValue):
                if history.apply(edit, within_limits=True):
                    if edit[0] == "dissolve_group":
                        freed.add(was[edit[1]])
                    elif edit[0] == "move_job" and before.group_of(edit[1]) != edit[2]:
                        rehomed.add(origins[edit[1]])
                    elif edit[0] == "set_job_groups":
                        rehomed.add(origins[edit[1][0][0]])
                    was = processors_after(edit, was, before)
        instance, origins = history.draft[:2]
        assert_valid(instance)
        kept = {j: old for j, old in enumerate(origins) if old is not None and old not in rehomed}
        for k, old_k in enumerate(was):
            if old_k is None:
                continue
            here = {j: old for j, old in kept.items() if plant.may_run(old, old_k)}
            allowed = {j for j in kept if k in instance.processors_for(j)}
            assert allowed >= set(here) if old_k in freed else allowed == set(here), history.edits
            for b, old_b in here.items():
                assert instance.duration(b, k) == plant.duration(old_b, old_k), history.edits
                if isinstance(plant.entry[old_b]["time"], dict) and any(
                    edit[0] == "delete_general" for edit in history.edits
                ):
                    continue  # its least time, which the factor multiplies, may have gone
                for a, old_a in {START: None, **here}.items():
                    setup = setup_between(instance, a, b, k).time
                    assert a == b or setup == plant.w(old_k, old_a, old_b), history.edits
                    compared += 1
    assert compared > 3000


def test_no_edit_makes_an_invalid_instance_and_undo_restores_each():
    random, used = Random(2), set()
    for _ in range(30):
        history = History(built(random_plant(random)))
        states = [history.draft.instance]
        for _ in range(60):
            edit = random_edit(random, states[-1], wide=True)
            with suppress(BadValue):
                if history.apply(edit, within_limits=True):
                    states.append(history.draft.instance)
                    used.add(edit[0])
            assert history.draft.instance == states[-1]
            assert len(history.draft.job_origins) == states[-1].job_count
            assert_valid(states[-1])
        for position in reversed(range(len(states))):
            assert history.go_to(position) and history.draft.instance == states[position]
    modules = (eligibility, jobs, processors, setups)
    untimed = {name for name, made in OPERATIONS.items() if getmodule(made) in modules}
    assert used == untimed - {"add_family", "set_changes", "replace_changes"}


def mill(**changes):
    """M1 is the group's, and M2, of speed 2, and M3 are general-purpose."""
    jobs = [{"time": 6}, {"time": 4, "only": ["M1"]}, {"time": {"M1": 3, "M2": 5}}]
    spec = {"groups": [{"jobs": jobs}], "general": [{"speed": 2}, {}]}
    return History(built({**spec, "jobs": [{"time": 8, "only": ["M3"]}], **changes}))


def after(history, *edits):
    for edit in edits:
        history.apply(edit, within_limits=True)
    return history.draft.instance


def test_a_typed_time_leaves_the_other_durations_as_they_were():
    job = after(mill(), ["set_durations", [(0, 2, "7")]]).job(0)
    assert (job.time, job.only, job.durations) == (3, None, {0: 6, 1: 3, 2: 7})


def test_a_job_keeps_its_one_time_while_processors_are_only_barred_and_allowed():
    history = mill()
    opened = history.draft.instance
    job = after(history, ["set_durations", [(0, 0, "-"), (0, 1, "3")]]).job(0)
    assert (job.time, job.only, job.durations) == (6, (1, 2), None)
    assert after(history, ["set_allowed", [(0, 0, True)]]) == opened


def test_one_time_in_place_of_several_keeps_the_processors():
    job = after(mill(), ["set_jobs", [(2, "time", "9")]]).job(2)
    assert (job.time, job.only, job.durations) == (9, (0, 1), None)


def test_a_moved_job_takes_the_new_groups_processor_for_the_old():
    instance = after(mill(), ["add_group", 1], ["set_job_groups", [(1, "L2"), (2, "L2")]])
    assert (instance.job(1).only, instance.job(2).durations) == ((1,), {1: 3, 2: 5})
    instance = after(mill(), ["set_job_groups", [(1, "no group"), (2, "")]])
    assert [(j.time, j.eligible_processors) for j in instance.ungrouped] == [
        (8, (2,)),
        (4, None),
        (5, (1,)),
    ]


def test_the_copy_of_a_group_runs_the_copies_of_its_jobs():
    instance = after(mill(), ["duplicate_group", 0])
    named = [job.eligible_processors for job in instance.jobs]
    assert named == [None, (0,), (0, 2), None, (1,), (1, 2), (3,)]


def test_own_setups_start_as_the_shared_ones_and_then_go_their_own_way():
    history = mill(setup={"constant": 1})
    opened = history.draft.instance
    instance = after(history, ["add_own_setups", 1], ["set_setting", "factor", "1/2", 1])
    assert [setup_between(instance, START, 0, k).time for k in range(3)] == [1, 4, 1]
    assert after(history, ["drop_own_setups", 1]) == opened


OWN_SETUP = ["set_jobs", [(1, "setup", "2")]]
MATRIX_ON_M2 = [["add_own_setups", 1], ["convert_to_matrix", 1]]
LAST_LIKE_START = [["set_jobs", [(0, "family", "Start")]], ["set_general", 0, "last", "Start"]]
TWO_STARTS = {"general": [{"last": "red"}, {}], "setup": {"families": {"red": {"L1": 2}}}}


@pytest.mark.parametrize(
    ("changes", "edits", "words"),
    [
        ({}, [["delete_general", 1]], "'J1' would have nowhere to run"),
        ({}, [["set_allowed", [(1, 0, False), (3, 2, False)]]], "'J1.2' and 'J1' would have"),
        ({"jobs": [{"time": 1}] * 5}, [["delete_general", 0]] * 2, "'J3' and 2 more, of no group"),
        ({}, [["set_durations", [(3, 0, "2")]]], "'M1' runs only the jobs of the group 'L1'"),
        ({}, [["set_durations", [(0, 0, "0")]]], "zero"),
        ({}, [["set_setting", "constant", "1", 2]], "'M3' uses the shared setups"),
        ({}, [*MATRIX_ON_M2, ["set_jobs", [(0, "setup", "1")]]], "'M2', whose matrix"),
        ({}, [*MATRIX_ON_M2, OWN_SETUP, ["set_allowed", [(1, 1, True)]]], "'M2', whose matrix"),
        ({}, [*MATRIX_ON_M2, OWN_SETUP, ["move_job", 1, 1, 0]], "'M2', whose matrix"),
        ({}, [["set_jobs", [(0, "setup", "1")]], *MATRIX_ON_M2], "use that of 'J1.1'"),
        (TWO_STARTS, [["convert_to_matrix"]], "'M1' and 'M2' differ"),
        ({"jobs": []}, [*[["delete_general", 0]] * 2, ["add_jobs", 1, 0]], "needs a general"),
        ({"jobs": []}, [*[["delete_general", 0]] * 2, ["delete_group", 0]], "needs a processor"),
        ({}, [["add_own_setups", 0], ["add_family", "Start", 0]], "for 'start'"),
        ({}, [*LAST_LIKE_START, ["delete_job", 0]], "for 'start'"),
    ],
)
def test_a_bad_edit_is_explained_and_changes_nothing(changes, edits, words):
    history = mill(**changes)
    before = after(history, *edits[:-1])
    with pytest.raises(BadValue, match=words):
        after(history, edits[-1])
    assert history.draft.instance is before


def test_times_worked_out_from_speeds_stay_within_the_limits():
    speeds = [Fraction(10**55 + n, 10**55) for n in (1, 3, 7, 9, 13, 19, 21, 27, 31, 33, 37)]
    general = [{"speed": speed} for speed in speeds]
    for time, words in ("1", "common denominator"), ("1/1000003", "60 digits"):
        history = History(built({"general": general, "jobs": [{"time": time}]}))
        with pytest.raises(BadValue, match=words):
            after(history, ["set_durations", [(0, 0, "2")]])


def test_every_section_counts_toward_the_size_of_the_file(monkeypatch):
    history = mill(setup={"matrix": [[0] * 4] * 5})
    monkeypatch.setattr(file_limits, "MAX_VALUES", 90)
    after(history, ["add_own_setups", 0])
    with pytest.raises(BadValue, match="90 values"):
        after(history, ["add_own_setups", 1], ["add_own_setups", 2])
