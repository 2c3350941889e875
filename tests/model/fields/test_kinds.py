"""Tests that a declaration is all that the reader, the writer and the edits need of a field."""

from fractions import Fraction

import pytest

from ils_tui import InputError, loads
from ils_tui.editing.history import History
from ils_tui.io.source import Source
from ils_tui.io.yaml.writer.render import instance_text, render
from ils_tui.model.fields import declarations
from ils_tui.model.fields.kinds import Field
from ils_tui.model.parts import Job
from ils_tui.util.errors import BadValue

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
        (declarations.JOB_FIELDS, instance.jobs[0]),
        (declarations.GROUP_FIELDS, instance.groups[0]),
        (declarations.GENERAL_FIELDS, instance.general[0]),
        (declarations.INSTANCE_FIELDS, instance),
        (declarations.SETUP_FORMULA_FIELDS, instance.setups),
    ):
        for field in declared.values():
            value = field.value_of(record)
            assert field.parse_typed(field.typed_text(value, instance), instance) == value
            assert field.key == "time" or field.parse_typed(" ", instance) == field.default
    assert instance.groups[0].speed == Fraction(7, 3)


class ProcessorListField(Field):
    """A list of names in the file, and numbers in another attribute of the job."""

    def parse(self, text, scope):
        return self.read(text.split(", "), scope)

    def read(self, given, scope):
        names = [processor.name for processor in scope.processors]
        if not set(given) <= set(names):
            raise BadValue("unknown processor", "name another")
        return tuple(map(names.index, given))

    def file_value(self, value, scope):
        return [scope.processors[number].name for number in value]

    def value_of(self, record):
        return record.only

    def attributes(self, value):
        return {"only": value}


def test_a_new_field_with_parts_needs_only_its_declaration(monkeypatch):
    for key in reversed(list(declarations.JOB_FIELDS)):  # so that they come back in their order
        monkeypatch.delitem(declarations.JOB_FIELDS, key)
    monkeypatch.setitem(declarations.JOB_FIELDS, "time", declarations.TIME)
    monkeypatch.setitem(
        declarations.JOB_FIELDS, "at", ProcessorListField(key="at", title="At", version=1, help="")
    )
    text = "general: [P, Q]\ngroups:\n- jobs:\n  - 5\n  - {time: 5, at: [M1, Q]} # kept\n"
    opened = loads(text)
    assert [job.only for job in opened.jobs] == [None, (0, 2)]
    assert loads(instance_text(opened, as_json=True)) == opened
    history = History(opened)
    history.apply(["set_jobs", [(0, "at", "P"), (1, "at", "M1, P, Q")]], within_limits=True)
    assert render(Source(text), opened, history.draft).data.decode().splitlines()[4:] == [
        "  - {time: 5, at: [P]}",
        "  - {time: 5, at: [M1, P, Q]} # kept",
    ]
    with pytest.raises(InputError, match="5:19: unknown processor"):
        loads(text.replace("M1", "M9"))


NAMES = """general: [Saw, 'a, b', 'x: "y"', '7']
groups: [{name: G, processor: Own, jobs: [1]}]
jobs: [{time: 2, only: Saw}, {time: {Saw: 3}}]
"""


def job_after_typing(key, text, job=1):
    instance = loads(NAMES)
    record = instance.jobs[job]
    return record._replace(
        **declarations.JOB_FIELDS[key].typed_changes(text, record, instance, job)
    )


def test_processors_are_typed_by_name_however_odd():
    instance = loads(NAMES)
    for field, value, text in (
        (declarations.ONLY, (1, 2, 3, 4), 'Saw, "a, b", "x: ""y""", 7'),
        (declarations.TIME, {2: Fraction(1, 3), 4: Fraction(30)}, '"a, b": 1/3, 7: 30'),
    ):
        assert field.typed_text(value, instance) == text
        assert field.parse_typed(text, instance) == value
    assert job_after_typing("only", " 7 ,Saw, ").only == (1, 4)
    assert job_after_typing("only", "").only is None
    assert job_after_typing("only", "Own", job=0).only == (0,)
    job = job_after_typing("time", "Saw:2,5, 7: 1,5")
    assert (job.time, job.durations, job.only) == (1.5, {1: 2.5, 4: 1.5}, None)
    assert job_after_typing("time", "4", job=2) == Job(4)


@pytest.mark.parametrize(
    ("key", "text", "job", "message"),
    [
        ("only", "Sow", 1, "unknown processor 'Sow'; did you mean 'Saw'"),
        ("only", "Own", 1, "only the jobs of the group 'G'"),
        ("only", "Saw", 2, "cannot stand beside"),
        ("only", ",", 1, "cannot be read"),
        ("time", "Own: 1", 1, "only the jobs of the group 'G'"),
        ("time", "Saw: 1, Saw: 2", 1, "named twice"),
        ("time", "Saw: 1, 7", 1, "'7' cannot be read"),
        ("time", "7:30", 1, "clock time"),
    ],
)
def test_typed_processors_are_checked(key, text, job, message):
    with pytest.raises(BadValue, match=message):
        job_after_typing(key, text, job)


def test_a_field_beyond_the_paper_is_used_only_where_it_is_given():
    fields = [declarations.TIME, declarations.ONLY, declarations.LAST]
    for text, unused in (
        (FULL, ["only", "last"]),
        (NAMES, ["last"]),
        ("general: [{last: red}]", ["only"]),
    ):
        assert [field.key for field in fields if not field.is_used(loads(text))] == unused
