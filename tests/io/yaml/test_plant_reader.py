"""Reading instances beyond the paper's model, and their mistakes."""

import json
from random import Random

import pytest
import yaml

import ils_tui
from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance
from ils_tui.model.parts import Setups
from tests.support.plant import built, random_plant


def read(text):
    return read_instance(Source(text, "f.yaml"))


def test_random_plants_read_as_the_instances_built_from_their_parts():
    random = Random(1)
    for trial in range(150):
        spec = random_plant(random, jobs=(1, 12))
        spec.update(random.choice([{}, {"version": 1}, {"version": 2}]))
        flow = random.choice([None, False])
        text = yaml.dump(spec, Dumper=yaml.CDumper, default_flow_style=flow) if trial % 3 else None
        assert read(text or json.dumps(spec)).instance == built(spec), spec


PLANT = "general: [Saw, Lathe]\ngroups: [{name: G, processor: Own, jobs: [1]}]\n"
JOB = PLANT + "jobs:\n- {%s}\n"
OWN = PLANT + "setup:\n  processors:\n    %s\n"
MATRIX = "setup:\n  processors:\n    Saw: {matrix: [[0, 0], [0, 0], [0, 0]]}"
MISTAKES = [
    ("jobs: [1]", "1:1", "but there is none; add one"),
    ("groups: [{jobs: [1]}]\njobs: [1]", "2:1", "need a general-purpose processor"),
    ("general: 0\ngroups: []", "2:9", "no groups and no general-purpose"),
    ("general: 1\njobs: [1, {name: J1, time: 1}]", "2:18", "default name"),
    ("general: [A, A]\njobs: [{time: 1, only: B}]", "1:14", "used twice"),
    (JOB % "time: 1, only: [Saw, Late]", "4:25", "processor 'Late'; did you mean 'Lathe'?"),
    (JOB % "time: 1, only: [Saw, Own]", "4:25", "only the jobs of the group 'G'"),
    (JOB % "time: 1, only: Own", "4:13", "only the jobs of the group 'G'"),
    (JOB % "time: 1, only: [G]", "4:20", "is a group, not a processor; write 'Own'"),
    (JOB % "time: 1, only: []", "4:19", "names no processor"),
    (JOB % "time: 1, only: ''", "4:19", "name is empty"),
    (JOB % "time: 1, only: [Saw, Saw]", "4:25", "named twice"),
    (JOB % "time: 1, only: [[Saw]]", "4:20", "single value"),
    (JOB % "time: 1, only: 'Saw, Lathe'", "4:19", "one name; put a list in [brackets]"),
    (JOB % "time: 1, only: {Saw: 1}", "4:19", "must be a list"),
    (JOB % "time: {}", "4:10", "names no processor"),
    (JOB % "time: {Saw: 1, saw: 2}", "4:19", "did you mean 'Saw'?"),
    (JOB % "time: {Saw: 1, 'Saw ': 2}", "4:19", "named twice"),
    (JOB % "time: {Saw: 1, Own: 2}", "4:19", "only the jobs of the group 'G'"),
    (JOB % "time: {Saw:4}", "4:11", "space after the colon"),
    (JOB % "time: [4, 5]", "4:10", "write a number, or {Saw: 4, Lathe: 7}"),
    (JOB % "time: {Saw: '-'}", "4:16", "leave the processor out"),
    (JOB % "time: 1, setup: {Saw: 1}", "4:20", "under 'setup.processors'"),
    ("machines: 3", "1:1", "did you mean 'general'?"),
    (JOB % "time: {Saw: 0}", "4:16", "time is zero"),
    (JOB % "time: {Saw: }", "4:1", "number is missing"),
    (JOB % "time: 'Saw: 1'", "4:10", "not a number"),
    (JOB % "time: {Saw: 1}, only: [Saw]", "4:20", "'only' cannot stand beside"),
    (JOB % "time: 1, cost: 3", "4:13", "unknown key 'cost'"),
    (JOB % "time: 1, setup: 1" + MATRIX, "7:5", "job 'J1' has its own 'setup'"),
    (OWN % "Sow: {}", "5:5", "did you mean 'Saw'?"),
    (OWN % "constant: 1", "5:5", "under a processor's name"),
    (OWN % "Saw: 3", "5:10", "setup of 'Saw' must be a mapping"),
    (OWN % "Saw: {processors: {}}", "5:11", "cannot stand inside"),
    (OWN % "{Saw: {}, 'Saw ': {}}", "5:15", "repeated"),
    (OWN % "Saw: {matrix: [[1]]}", "5:19", "1 jobs need 2"),
    (OWN % "{Saw: &a {}, Lathe: {matrix: *a}}", "5:34", "must be a list"),
    ("general: [{last: Start}]", "1:18", "leave 'last' empty"),
    ("general: [{last: start}]", "1:18", "not a family"),
    (OWN % "Saw:", "5:5", "write {} for no setups"),
    # The fast path must not carry what one list allows over to the next.
    (PLANT.replace("[1]", "[&j {time: 1, only: [Own]}]") + "jobs: [*j]", "3:8", "group 'G'"),
]


@pytest.mark.parametrize(
    ("text", "place", "message"), MISTAKES, ids=[message for _, _, message in MISTAKES]
)
def test_an_error_names_the_place_and_the_cause(text, place, message):
    with pytest.raises(ils_tui.InputError) as caught:
        read(text)
    assert str(caught.value).startswith(f"f.yaml:{place}") and message in str(caught.value)


def test_a_repeated_only_does_not_hide_a_mistake_beside_it():
    text = JOB % "time: 1, only: [Saw]" + "- {time: 1, only: [Saw], %s}"
    _, _, job = read(text % "name: ' a '").instance.jobs
    assert (job.time, job.name) == (1, "a")
    with pytest.raises(ils_tui.InputError, match="unknown key 'colour'"):
        read(text % "colour: red")


def test_an_own_setup_may_stand_where_no_matrix_can_apply():
    instance = read(JOB % "time: 1, setup: 4, only: Lathe" + MATRIX).instance
    assert ils_tui.run(instance).makespan == 5


def test_sections_by_processor():
    own = "{Own: &a {constant: 2}, Saw: *a, Lathe: {}}\n  matrix: [[7], [0]]"
    instance = read(OWN % own).instance
    first, second, third = (processor.setups for processor in instance.processors)
    assert first is second and (first.constant, third) == (2, Setups())
    assert instance.setups.matrix == ((7,), (0,))


@pytest.mark.parametrize(
    ("last", "row", "notice"),
    [
        ("lights", "lights", None),
        ("light", "start", None),
        ("silk", "start", "has the family 'silk', so the table gives the first job no changeover"),
        ("darkk", "dark", "1:12: no job or row of setups has the family 'darkk'; did you mean 'da"),
        ("light", "lights", "3:38: no job has the family 'lights'; did you mean 'light'?"),
    ],
)
def test_misspelt_families_get_a_notice(last, row, notice):
    text = "general: [{last: %s}]\njobs: [{time: 1, family: light}]\n"
    text += "setup: {processors: {M1: {families: {%s: {light: 1}}}}}"
    notices = read(text % (last, row)).notices
    if notice is None:
        assert not notices
    else:
        [only_notice] = notices
        assert notice in only_notice
