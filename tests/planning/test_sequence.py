"""Moves by hand where the queues share resources and crews."""

from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.model.objectives import LEAST_TARDINESS
from ils_tui.planning.best_insertion import best_insertions
from ils_tui.planning.moves import MovePlanner, QueueSegment
from ils_tui.util.errors import BadValue
from tests.support.holds import ToolShop, random_tool_shop

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def times(schedule):
    return {step.job: (step.processor, step.start, step.end) for step in schedule.steps}


def random_move(random, board):
    one = board.place_of(random.randrange(board.instance.job_count))
    other = board.place_of(random.randrange(board.instance.job_count))
    kind = random.choice(["shift", "send", "swap"])
    if kind == "shift":
        return board.shift(one, random.choice([1, -1]), past_runs=False)
    if kind == "swap":
        return board.swap(one, other)
    target = board.next_processor(one, 1)
    return board.move(one, target, random.randint(0, len(board.queues[target])))


def test_random_moves_never_put_a_resource_over_its_count():
    moves = 0
    for seed in range(12):
        random = Random(seed)
        spec = random_tool_shop(random, jobs=9)
        shop = ToolShop(spec)
        history = History(ils_tui.from_dict(spec))
        schedule = ils_tui.run(history.draft.instance, "edd")
        for _ in range(30):
            board = MovePlanner(history.draft.instance, schedule.queues, schedule)
            try:
                history.apply(random_move(random, board).edit)
            except BadValue:
                continue
            instance = history.draft.instance
            schedule = ils_tui.run(instance, "plan")
            shop.check(schedule)
            expected = shop.place_queues(instance.plan, instance.sequence)
            assert times(schedule) == {s.job: (s.processor, s.start, s.end) for s in expected}
            moves += 1
    assert moves > 30


def test_a_best_place_gives_what_it_promised_and_fixing_changes_no_time():
    tried = 0
    for seed in range(16):
        instance = ils_tui.from_dict(random_tool_shop(Random(seed), jobs=7))
        schedule = ils_tui.run(instance, "edd")
        board = MovePlanner(instance, schedule.queues, schedule)
        place = board.place_of(schedule.steps[-1].job)

        def after(edit, instance=instance):
            history = History(instance)
            history.apply(edit)
            return ils_tui.run(history.draft.instance, "plan")

        assert times(after(board.fix_edit(place.processor, place.stop))) == times(schedule)
        if place.first < board.fixed_count(place.processor):
            continue
        for insertion in best_insertions(schedule, *board.jobs(place), LEAST_TARDINESS).ranked:
            moved = after(board.move(place, insertion.step.processor, insertion.position).edit)
            assert moved.all_values() == insertion.measures
            tried += 1
    assert tried > 10


def test_a_job_that_waits_for_its_tool_does_not_hold_up_the_setter():
    instance = ils_tui.loads(
        """
        version: 3
        general: 3
        resources: {T: 1}
        crews: {setter: 1}
        setup: {constant: 1, crew: setter}
        jobs:
          - {name: A, time: 20, uses: [T]}
          - {name: B, time: 2, uses: [T]}
          - {name: C, time: 2}
          - {name: D, time: 2}
        """
    )
    schedule = ils_tui.evaluate(instance, [[0, 1], [], [2, 3]], sequence=[0, 2, 3, 1])
    history = History(instance)
    board = MovePlanner(instance, schedule.queues, schedule)
    history.apply(board.move(QueueSegment(0, 1), 1, 0).edit)
    moved = ils_tui.run(history.draft.instance, "plan")
    assert times(moved) == {**times(schedule), 1: (1, 21, 24)}
