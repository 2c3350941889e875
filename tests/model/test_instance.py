"""Tests that an instance and its records are immutable, and keep their shape and their pickles."""

import copy
import dataclasses
import pickle
from fractions import Fraction

import pytest

import ils_tui
from ils_tui.model.parts import GeneralProcessor, Group, Job
from tests.support.reference import bundled


def test_an_instance_is_immutable_and_can_be_hashed_and_pickled():
    instance = bundled("setup-layers")
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.alpha = Fraction(2)
    with pytest.raises(TypeError):
        instance.setups.families["dyed"]["wool"] = Fraction(0)
    assert {pickle.loads(pickle.dumps(instance))} == {instance}


def test_a_pickle_without_the_fields_of_time_gets_their_defaults(monkeypatch):
    instance = bundled("setup-layers")
    released = ("groups", "general", "setups", "name", "unit", "alpha")
    state = {name: getattr(instance, name) for name in released}
    monkeypatch.setattr(type(instance), "__getstate__", lambda _: state)
    assert pickle.loads(pickle.dumps(instance)) == instance


def test_a_later_field_leaves_the_tuple_as_it_is():
    plain = Job(Fraction(2), "A")
    narrowed = Job(Fraction(2), "A", only=(1,))
    assert list(narrowed) == list(plain) == [2, "A", None, None]
    assert isinstance(narrowed, Job)
    assert plain == (2, "A", None, None)
    assert plain._asdict().keys() == set(Job._fields)

    instance = ils_tui.Instance((Group(last="a"),), (GeneralProcessor(last="b"),))
    parts = (*instance.groups, *instance.general, *instance.processors, instance.setups)
    assert [len(part) for part in parts] == [4, 2, 3, 3, 5]


def test_a_later_field_counts_in_equality_copies_and_repr():
    plain = Job(Fraction(2), "A")
    narrowed = Job(Fraction(2), "A", only=(1,))
    assert plain != narrowed
    assert narrowed != plain
    assert narrowed != narrowed._replace(only=(2,))
    assert narrowed._replace(only=None) == plain
    assert narrowed._replace(name="B").only == (1,)
    assert {pickle.loads(pickle.dumps(narrowed)), copy.deepcopy(narrowed)} == {narrowed}
    assert repr(narrowed).endswith("setup=None, only=(1,))")
    with pytest.raises(AttributeError):
        narrowed.only = None


@pytest.mark.parametrize(
    ("setting", "job", "is_plant"),
    [
        ("name: Mill", "family: wool, setup: 1", False),
        ("start: 2026-03-02", "name: A", True),
        ("objective: makespan", "name: A", True),
        ("name: Mill", "due: 0", True),
        ("name: Mill", "weight: 2", True),
        ("name: Mill", "release: 1", True),
    ],
)
def test_what_makes_an_instance_a_plant(setting, job, is_plant):
    text = f"{setting}\nunit: h\ngroups: [{{jobs: [{{time: 1, {job}}}]}}]"
    assert ils_tui.loads(text).is_plant is is_plant


def test_a_new_text_field_does_not_make_a_plant():
    job = Job.with_keyword_fields((Fraction(1), None, None, None), {"customer": "Acme"})
    instance = ils_tui.loads("groups: [{jobs: [1]}]")
    group = instance.groups[0]._replace(jobs=(job,))
    assert not dataclasses.replace(instance, groups=(group,)).is_plant


def test_the_released_names_of_renamed_attributes_still_work():
    job = Job.with_later((Fraction(1), None, None, None), {"only": (1,)})
    assert job.narrowed == (1,)
    assert "only" in Job.later_fields
    text = "jobs: [{time: 1, due: 2}]\ngeneral: 1"
    instance = ils_tui.loads(text)
    instance.count_keys_from(ils_tui.loads(text))
    assert instance.has_due_dates
