"""Tests setups, their extremes and the least α, against a visit to every pair of jobs."""

from itertools import product
from random import Random

from ils_tui.model.parts import START
from ils_tui.model.setups import least_alpha, setup_between
from tests.support.plant import random_plants
from tests.support.reference import Model, instance_of, random_spec


def literal_setups_into(model, job):
    """Returns the job's setup after START and after each other job, by predecessor."""
    setups = {START: model.w(None, model.jobs[job])}
    for before, record in enumerate(model.jobs):
        if before != job:
            setups[before] = model.w(record, model.jobs[job])
    return setups


def test_setups_and_their_extremes_match_all_pairs():
    random = Random(3)
    for _ in range(300):
        spec = random_spec(random)
        instance = instance_of(spec)
        model = Model(spec)
        table = instance.scaled.tables[0]
        ticks_per_unit = instance.scaled.ticks_per_unit

        columns = [literal_setups_into(model, job) for job in range(len(model.jobs))]
        for job, column in enumerate(columns):
            for before, setup in column.items():
                assert setup_between(instance, before, job).time == setup

        for pick in min, max:
            expected = [pick(column.values()) * ticks_per_unit for column in columns]
            assert table.extremes(pick) == expected, spec

        expected = []
        for job, column in enumerate(columns):
            family = instance.family_of(job)
            outsiders = [before for before in column if instance.family_of(before) != family]
            expected.append(min(column[before] for before in outsiders) * ticks_per_unit)
        assert table.extremes(min, other_families=True) == expected, spec

        alpha, pair = least_alpha(instance)
        assert alpha == model.least_alpha()
        if pair is not None:
            before, job = pair
            assert columns[job][before] == alpha * model.t(model.jobs[job])


def literal_extremes(instance, plant, table_number, pick, may_be_first=True, other_families=False):
    """Returns each job's extreme setup in ticks, over the processors that use one section."""
    scaled = instance.scaled
    processors = [k for k in plant.processors if scaled.table_of[k] == table_number]
    extremes = []
    for job in plant.jobs:
        predecessors = [before for before in plant.jobs if before != job]
        if other_families:
            family = plant.family(job)
            predecessors = [before for before in predecessors if plant.family(before) != family]
        if may_be_first:
            predecessors.append(None)
        setups = [plant.w(k, before, job) for k, before in product(processors, predecessors)]
        extremes.append(pick(setups) * scaled.ticks_per_unit)
    return extremes


def test_extreme_setups_by_processor_and_the_least_alpha_match_all_pairs():
    for instance, plant in random_plants(3, 250, jobs=(2, 7)):
        for number, first_rows in instance.scaled.tables_in_use.items():
            table = instance.scaled.tables[number]
            for pick in min, max:
                expected = literal_extremes(instance, plant, number, pick)
                assert list(table.extremes(pick, first_rows)) == expected
                expected = literal_extremes(instance, plant, number, pick, may_be_first=False)
                assert list(table.extremes(pick, ())) == expected

            expected = literal_extremes(instance, plant, number, min, other_families=True)
            found = table.extremes(min, first_rows, other_families=True)
            assert list(found) == expected, plant.spec

        alpha, pair = least_alpha(instance)
        assert alpha == plant.least_alpha()
        if pair is not None:
            before, job = pair
            setups = [setup_between(instance, before, job, k).time for k in plant.processors]
            assert max(setups) == alpha * plant.t(job)
