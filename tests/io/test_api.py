"""Instances from Python's values, other solvers' schedules, data frames, and the JSON Schema."""

import json
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from random import Random
from xml.etree import ElementTree

import jsonschema
import numpy
import pytest
import yaml

import ils_tui
from ils_tui.io.bundled import bundled_instances
from ils_tui.io.yaml.schema import instance_schema
from tests.support.reference import ROOT
from tests.support.timed import Timed, loaded, random_plan, random_timed_plant

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def test_a_dict_reads_as_its_file_does_and_dumps_gives_it_back():
    for name, path in bundled_instances().items():
        instance = ils_tui.load(name)
        assert ils_tui.from_dict(yaml.safe_load(path.read_text())) == instance
        assert ils_tui.loads(ils_tui.dumps(instance)) == instance
        assert ils_tui.from_dict(json.loads(ils_tui.dumps(instance, as_json=True))) == instance


def test_any_number_is_read_as_it_prints():
    times = [
        0.1,
        numpy.float32(0.1),
        numpy.float64(1e-7),
        numpy.int8(3),
        Fraction(7, 3),
        Decimal("0.3"),
    ]
    dues = [date(2027, 1, 5), datetime(2027, 1, 5, 6), numpy.datetime64("2027-01-05T12:00", "ns")]
    jobs = [*times, *({"time": 1, "due": due} for due in dues)]
    instance = ils_tui.from_dict(
        {"general": numpy.int64(2), "jobs": jobs, "unit": "h", "start": dues[0]}
    )
    assert [str(job.time) for job in instance.jobs[:6]] == [
        "1/10",
        "1/10",
        "1/10000000",
        "3",
        "7/3",
        "3/10",
    ]
    assert list(map(instance.due_of, range(6, 9))) == [24, 6, 12]
    matrix = numpy.array([[0.1, 0.2], [numpy.nan, 0.3], [0.4, numpy.inf]], numpy.float32)
    instance = ils_tui.from_dict(
        {"general": 1, "jobs": numpy.arange(1, 3), "setup": {"matrix": matrix}}
    )
    assert ils_tui.run(instance).makespan == Fraction(34, 10)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (-1, r"data\['jobs'\]\[1\]: the time is negative"),
        (True, "True is not a number"),
        ({"time": 1, "family": float("nan")}, r"\[1\]\['family'\]: the value is nan"),
        ({"time": 1, "only": {"M1"}}, "a set has no order"),
        ({"tim": 1}, "did you mean 'time'"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(job, message):
    with pytest.raises(ils_tui.InputError, match=message):
        ils_tui.from_dict({"general": 1, "jobs": [1, job]})


def test_a_given_schedule_is_timed_as_the_reference_times_it():
    random = Random(1)
    for _ in range(30):
        reference = Timed(random_timed_plant(random))
        plan = random_plan(random, reference.spec)
        instance = loaded(reference.spec)
        queues = reference.follow(plan)
        schedule = ils_tui.evaluate(instance, plan)
        assert schedule == ils_tui.evaluate(instance, [numpy.array(queue, int) for queue in queues])
        assert schedule.measures == reference.measures(queues)
        ends = [end for k, queue in enumerate(queues) for end in reference.ends(k, queue)]
        assert [row["end"] for row in schedule.rows(exact=True)] == ends
        assert [row["end"] for row in schedule.rows()] == list(map(float, ends))
    assert ElementTree.fromstring(schedule._repr_svg_()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("queues", "message"),
    [
        ([[0, 1], [1, 2]], "'J2' runs on 'M1' and again on 'M2'"),
        ([[0], [2]], "no queue has 'J2'"),
        ([[0, 1, 2], []], "'M1' may not run 'J3'"),
        ([[1, 0], [2]], "'M1' must begin with 'J1'"),
        ([[0, 1], [-1]], "there is no job -1"),
        ([[0, 1], [2.0]], "there is no job 2.0"),
        ([[0, 1, 2]], "1 queues for 2 processors"),
        ({"M3": []}, "M3"),
        ({"M1": [0], 0: [1], "M2": [2]}, "two queues for 'M1'"),
    ],
)
def test_a_schedule_that_is_not_valid_is_refused_by_name(queues, message):
    instance = ils_tui.loads("general: [{first: J1}, M2]\njobs: [1, 2, {time: 3, only: M2}]")
    with pytest.raises(ValueError, match=message):
        ils_tui.evaluate(instance, queues)


def test_the_published_schema_takes_every_bundled_instance_and_refuses_slips():
    schema = json.loads((ROOT / "docs/instance.schema.json").read_text())
    assert schema == instance_schema()
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    random = Random(1)
    for path in (*bundled_instances().values(), *(ROOT / "tests/data").glob("format-2*.yaml")):
        validator.validate(yaml.safe_load(path.read_text()))
    for _ in range(10):
        spec = random_timed_plant(random)
        validator.validate(spec | {"plan": random_plan(random, spec)})
    for slip in (
        "jobs: [{tme: 1}]",
        "jobs: [0]",
        "jobs: [{name: A}]",
        "setups: {}",
        "general: [{speed: fast}]",
    ):
        assert not validator.is_valid(yaml.safe_load(slip)), slip


@pytest.mark.parametrize("unit", ["ns", "m"])
def test_a_duration_is_not_taken_for_its_ticks(unit):
    times = numpy.array([90, 120], "timedelta64[m]").astype(f"timedelta64[{unit}]")
    with pytest.raises(ils_tui.InputError, match=r"data\['jobs'\]\[0\].*a duration"):
        ils_tui.from_dict({"unit": "h", "general": 1, "jobs": times})


def test_a_hunt_takes_its_start_and_what_is_fixed_as_the_command_does():
    example = ils_tui.load("graham-worst-case")
    fixed = ["speeds", "groups"]
    found = ils_tui.hunt("3.3", iterations=20, start="graham-worst-case", fix="speeds, groups")
    assert found.instance == ils_tui.hunt("3.3", iterations=20, start=example, fix=fixed).instance
    assert found.violated
