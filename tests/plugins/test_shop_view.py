"""Tests of a `ShopView` that a program builds itself, as it may to test a rule of its own."""

import ils_tui


def test_a_view_follows_the_steps_and_the_flags_that_it_was_given():
    instance = ils_tui.load("mill-week")
    steps = [[] for _ in instance.processors]
    assigned = bytearray(instance.job_count)
    shop = ils_tui.ShopView(instance, steps, assigned)

    for number, step in enumerate(ils_tui.steps(instance, "edd")):
        assert len(shop.waiting) == instance.job_count - number
        assert step.job in shop.waiting_for(step.processor)
        assert shop.next_start(step.processor) == step.start
        assert shop.setup(step.job, step.processor) == step.setup
        assert shop.end(step.job, step.processor) == step.end
        active = [processor for processor in shop.processors if shop.waiting_for(processor)]
        assert shop.first_idle() == min(active, key=shop.next_start)
        steps[step.processor].append(step)
        assigned[step.job] = 1

    assert shop.waiting == ()
