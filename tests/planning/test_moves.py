"""Moves by hand and the best places, against the reference."""

from contextlib import suppress
from random import Random

import ils_tui
from ils_tui.editing.history import History
from ils_tui.model.measures import LATE_JOBS
from ils_tui.model.objectives import LEAST_TARDINESS, parse_objective
from ils_tui.planning import best_insertion
from ils_tui.planning.moves import MovePlanner, QueueSegment
from ils_tui.planning.schedule_diff import moves_between
from ils_tui.util.errors import BadValue
from tests.support.timed import Timed, loaded, random_plan, random_timed_plant


def planned_cases(seed, count, **shape):
    random = Random(seed)
    for _ in range(count):
        spec = random_timed_plant(random, **shape)
        yield random, Timed(spec), loaded({**spec, "plan": random_plan(random, spec)})


def random_move(random, board):
    one, other = (board.place_of(random.randrange(board.instance.job_count)) for _ in "ab")
    run = random.choice([one, board.family_run(*one[:2])])
    direction, target = random.choice([-1, 1]), random.randrange(len(board.queues))
    room = len(board.queues[target]) - run.size * (target == run.processor)
    choice = random.randrange(4)
    if choice == 0:
        return one, board.swap(one, other)
    if choice == 1:
        return run, board.shift(run, direction, random.random() < 0.5)
    target = board.next_processor(run, direction) if choice == 2 else target
    return run, board.move(
        run, target, random.randint(0, room) if choice == 3 else board.fixed_count(target)
    )


def test_after_any_moves_pins_and_undos_the_plan_is_whole_and_measures_as_the_reference_does():
    made = refused = 0
    for random, reference, opened in planned_cases(1, 40, jobs=(2, 9)):
        history = History(opened.with_plan(None))
        for _ in range(15):
            instance = history.draft.instance
            board = MovePlanner(instance, ils_tui.run(instance, "plan").queues)
            place, draw = board.place_of(random.randrange(instance.job_count)), random.random()
            if draw < 0.15:
                history.go_to(history.position - 1)
            elif draw < 0.25:
                history.apply(random.choice([board.pin_edit(place), board.fix_edit(*place[:2])]))
            else:
                refused += 1
                with suppress(BadValue):
                    run, move = random_move(random, board)
                    history.apply(move.edit, within_limits=True)
                    after = history.draft.instance
                    assert MovePlanner(after, after.plan).jobs(move.destination) == board.jobs(run)
                    made, refused = made + 1, refused - 1
            schedule = ils_tui.run(history.draft.instance, "plan")
            assert schedule.instance.plan in (None, schedule.queues)
            # A pin only narrows, so the reference allows the plan; but `first` may have shrunk.
            reference.first = [list(p.first or ()) for p in schedule.instance.processors]
            assert schedule.measures == reference.measures(schedule.queues)
    assert made > 100 and refused > 50


def test_every_place_is_tried_and_ranked_by_the_references_measures():
    for random, reference, instance in planned_cases(2, 40, jobs=(2, 7)):
        schedule = ils_tui.run(instance, "plan")
        for job in {*reference.jobs}.difference(*reference.first):
            rest = [[j for j in queue if j != job] for queue in schedule.queues]
            expected = [
                reference.measures([*rest[:k], [*rest[k][:at], job, *rest[k][at:]], *rest[k + 1 :]])
                for k in reference.allowed(job)
                for at in range(len(reference.first[k]), len(rest[k]) + 1)
            ]
            expected.remove(schedule.measures)
            objective = parse_objective(reference.objective)
            found = best_insertion.best_insertions(schedule, job, objective)
            assert [objective.sort_key(p.measures) for p in found.ranked] == sorted(expected)
            assert found.possible == len(expected)
            if found.ranked:
                place = random.choice(found.ranked)
                rest[place.step.processor].insert(place.position, job)
                new = ils_tui.run(instance.with_plan(rest), "plan")
                assert new.all_values() == place.measures
                assert len(moves_between(schedule, new)) == 1


def test_a_long_queue_gets_a_spread_of_places_that_includes_the_due_date(monkeypatch):
    monkeypatch.setattr(best_insertion, "_MOST_STEPS", 2_000)
    instance = ils_tui.loads(f"general: 1\njobs: [{'1, ' * 300}{{time: 1, due: 137}}]")
    found = best_insertion.best_insertions(ils_tui.run(instance), 300, LEAST_TARDINESS)
    assert len(found.ranked) < 30 < found.possible
    assert (
        137 in [place.step.end for place in found.ranked]
        and not found.ranked[0].measures[LATE_JOBS]
    )


def test_a_move_that_is_not_allowed_says_why():
    instance = ils_tui.loads(
        "groups: [{name: oak, processor: Saw, jobs: [1]}]\n"
        "general: [{name: A, first: J1}, B]\n"
        "jobs: [2, {time: 3, only: A}, {time: {B: 4}}, 5]"
    )
    board, problems = MovePlanner(instance, ((0,), (1, 2), (3, 4))), []
    for run, target, at in [
        ((1, 0), 2, 0),
        ((1, 1), 2, 0),
        ((2, 0), 1, 1),
        ((2, 1), 0, 0),
        ((2, 1), 1, 0),
    ]:
        try:
            board.move(QueueSegment(*run), target, at)
        except BadValue as error:
            problems.append(error.problem)
    assert problems == [
        "'J1' is fixed among the first jobs of 'A'",
        "'J2' may run only on A",
        "'J3' has no time on 'A'",
        "'Saw' runs only the jobs of 'oak'",
        "'J1' is fixed among the first jobs of 'A'",
    ]
