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
