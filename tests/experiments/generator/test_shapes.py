"""Random instances of the paper's model keep to the ranges that they are given."""

from fractions import Fraction
from random import Random

import pytest

from ils_tui.experiments.generator.instances import generate
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange, Shape
from ils_tui.model.parts import START
from ils_tui.model.setups import setup_between


@pytest.mark.parametrize("form", SETUP_FORMS)
def test_instances_keep_to_their_shape(form):
    spans = ("6:9", "2:3", "0:2", "0.5:4", "1:2.5", "1", "1/2")
    for seed in range(20):
        instance = generate(Shape(*map(NumberRange.parse, spans), setup=form), Random(seed))
        assert 6 <= instance.job_count <= 9 and 2 <= len(instance.groups) <= 3
        assert len(instance.general) <= 2 and all(group.jobs for group in instance.groups)
        assert all(0.5 <= job.time <= 4 for job in instance.jobs)
        assert all(1 <= group.speed <= 2.5 for group in instance.groups)
        quotients = [
            setup_between(instance, a, b).time / job.time
            for b, job in enumerate(instance.jobs)
            for a in range(START, instance.job_count)
            if a != b
        ]
        assert max(quotients) <= Fraction(1, 2)
        assert (max(quotients) > 0) == (form != "none")
