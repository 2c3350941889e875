"""A declaration is all that the reader, the writer and the edits need of a field."""

from fractions import Fraction

import pytest

from ils_tui import InputError, loads
from ils_tui.core import fields
from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Field, Positive
from ils_tui.core.frozen import FrozenDict
from ils_tui.editing.history import History
from ils_tui.files.source import Source
from ils_tui.files.writing.writer import instance_text, render

FULL = """\
name: Mill
unit: h
alpha: 2
general: [{name: Spare, speed: 1.5}]
groups:
  - {name: cotton, processor: Ring, speed: 7/3, jobs: [{name: A, time: 4, family: f, setup: 0}]}
setup: {constant: 1, factor: 0.5}
"""


def test_every_field_shows_text_that_gives_its_value_back():
    instance = loads(FULL)
    for declared, record in (
        (fields.JOB_FIELDS, instance.jobs[0]),
        (fields.GROUP_FIELDS, instance.groups[0]),
        (fields.GENERAL_FIELDS, instance.general[0]),
        (fields.INSTANCE_FIELDS, instance),
        (fields.FORMULA_FIELDS, instance.setups),
    ):
        for field in declared.values():
            value = field.value_of(record)
            assert field.typed(field.text(value, instance), instance) == value
            assert field.required or field.typed(" ", instance) == field.default
    assert instance.groups[0].speed == Fraction(7, 3)


class Processors(Field):
    """A list of names in the file, and numbers in another attribute of the job."""

    def parse(self, text, scope):
        return self.read(text.split(", "), scope)

    def read(self, given, scope):
        names = [processor.name for processor in scope.processors]
        if not set(given) <= set(names):
            raise BadValue("unknown processor", "name another")
        return tuple(map(names.index, given))

    def written(self, value, scope):
        return [scope.processors[number].name for number in value]

    def value_of(self, record):
        return record.only

    def attributes(self, value):
        return {"only": value}


def test_a_new_field_with_parts_needs_only_its_declaration(monkeypatch):
    monkeypatch.setitem(fields.JOB_FIELDS, "at", Processors(key="at", title="At", help=""))
    text = "general: [P, Q]\ngroups:\n- jobs:\n  - 5\n  - {time: 5, at: [M1, Q]} # kept\n"
    opened = loads(text)
    assert [job.only for job in opened.jobs] == [None, (0, 2)]
    assert loads(instance_text(opened, as_json=True)) == opened
    history = History(opened)
    history.apply(["set_jobs", [(0, "at", "P"), (1, "at", "M1, P, Q")]], within_limits=True)
    assert render(Source(text), opened, history.draft).data.decode().splitlines()[3:] == [
        "  - {time: 5, at: [P]}",
        "  - {time: 5, at: [M1, P, Q]} # kept",
    ]
    with pytest.raises(InputError, match="5:19: unknown processor"):
        loads(text.replace("M1", "M9"))


class TimeByProcessor(Positive):
    def read(self, given, scope):
        if not isinstance(given, dict):
            return super().read(given, scope)
        return FrozenDict((int(key[1:]) - 1, self.parse(t, scope)) for key, t in given.items())

    def written(self, value, scope):
        return {f"M{k + 1}": t for k, t in value.items()} if isinstance(value, dict) else value

    def value_of(self, record):
        return record.durations or record.time

    def attributes(self, value):
        if isinstance(value, dict):
            return {"time": min(value.values()), "durations": value}
        return {"time": value, "durations": None}


def test_one_key_can_set_two_attributes(monkeypatch):
    time = TimeByProcessor(key="time", title="Time", help="", required=True)
    monkeypatch.setitem(fields.JOB_FIELDS, "time", time)
    opened = loads("general: 1\ngroups: [{jobs: [5, {time: {M1: 4, M2: 7}}]}]")
    assert (opened.jobs[1].time, opened.jobs[1].durations) == (4, {0: 4, 1: 7})
    assert instance_text(opened).endswith("- 5\n      - {time: {M1: 4, M2: 7}}\n")
