"""The search within limits on the departure from the plan, against brute force."""

import os
from datetime import datetime
from fractions import Fraction
from functools import cache
from random import Random

import pytest

import ils_tui
from ils_tui.model.objectives import parse_objective
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.plan_moves import moved_jobs
from ils_tui.model.schedule import schedule_from_queues
from ils_tui.solver import engines
from ils_tui.solver.incumbent import Incumbent
from ils_tui.solver.local_search.resource_search import ResourceSearch
from ils_tui.solver.messages import FoundSchedule
from ils_tui.solver.needless_moves import without_needless_moves
from ils_tui.solver.portfolio import Portfolio, SolveOptions
from ils_tui.solver.replan import earliest_end, solve_within
from ils_tui.solver.trade import MOVE_LIMITS, solve_trade
from ils_tui.util.cancellation import no_checkpoint
from ils_tui.util.worker_pool import ParentLink
from tests.support.moves import count_moves, random_planned_shop
from tests.support.timed import MEASURE_NAMES

SEEDS = range(int(os.environ.get("SEEDS", 8)))

LOPSIDED = """
unit: h
start: 2027-05-03 06:00
general: 2
jobs: [4, 4, 4, 4]
plan: {M1: [J1, J2, J3, J4]}
"""


@cache
def shop_for(seed):
    return random_planned_shop(Random(seed), has_tools=seed % 2)


def ranked(solution):
    return (*solution.schedule.measures_by(solution.objective), solution.schedule.moves)


def test_the_moved_jobs_are_the_fewest_that_explain_the_queues():
    random = Random(1)
    for _ in range(200):
        planned = [[], []]
        queues = [[], []]
        for job in random.sample(range(7), 6):
            random.choice(planned).append(job)
        for job in random.sample(range(7), 7):
            random.choice(queues).append(job)
        moved = moved_jobs(planned, queues)
        assert len(moved) == count_moves(planned, queues)
        rest = [[job for job in queue if job not in moved] for queue in planned]
        assert count_moves(rest, queues) == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_the_result_within_limits_equals_brute_force(seed):
    shop = shop_for(seed)
    random = Random(seed)
    starts = [step.start for step in shop.place_queues(shop.planned)] or [0]
    for objective in MEASURE_NAMES:
        max_moves = random.choice([0, 1, 1, 2, None])
        freeze = random.choice([*starts, Fraction(1, 9)])
        if max_moves is not None and random.random() < 0.7:
            freeze = None
        solution = ils_tui.solve(
            shop.instance, objective=objective, max_moves=max_moves, freeze=freeze
        )
        assert solution.proved and solution.schedule.instance is shop.instance
        assert solution.schedule.moves == count_moves(shop.planned, solution.schedule.queues)
        assert ranked(solution) == shop.best_within(objective, max_moves, freeze)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_earliest_end_and_the_best_that_keeps_it_equal_brute_force(seed):
    shop = shop_for(seed)
    *others, last = ils_tui.run(shop.instance, "plan").steps
    latest_ends = {step.job: step.end + seed % 3 for step in others[1:]}
    limits = PlanLimits(1, None, latest_ends)
    soonest = earliest_end(shop.instance, last.job, limits)
    (promise,) = (step.end for step in soonest.schedule.steps if step.job == last.job)
    possible = [step for steps, _ in shop.within(*limits) for step in steps]
    assert promise == min(step.end for step in possible if step.job == last.job)
    assert soonest.is_settled and soonest.schedule.instance is shop.instance

    limits = limits._replace(latest_ends=latest_ends | {last.job: promise})
    best = solve_within(shop.instance, limits, known=[soonest.schedule])
    assert ranked(best) == shop.best_within(None, *limits)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_each_row_of_the_trade_equals_brute_force(seed):
    shop = shop_for(seed)
    shown = []
    freeze = Fraction(1, 9) if seed > 1 else None
    rows = solve_trade(shop.instance, freeze=freeze, on_progress=shown.append)
    assert [ranked(row) for row in rows] == [shop.best_within(None, n, freeze) for n in MOVE_LIMITS]
    assert [row.limits.max_moves for row in rows] == list(MOVE_LIMITS)
    assert all(row.proved and row.schedule.instance is shop.instance for row in rows)
    assert list(map(ranked, shown[-1])) == list(map(ranked, rows))
    assert rows[-1].schedule is rows[-2].schedule


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 2 == 0])
def test_no_move_is_left_that_can_be_undone_at_no_cost(seed):
    shop = shop_for(seed)
    objective = parse_objective("late_jobs")
    for _, queues, _ in Random(seed).choices(shop.schedules, k=5):
        start = schedule_from_queues(shop.instance, queues)
        end = without_needless_moves(start, objective, NO_LIMITS, float("inf"), no_checkpoint)
        values = end.measures_by("late_jobs")
        assert values <= start.measures_by("late_jobs")
        for steps, other, moves in shop.schedules:
            if moves < end.moves and count_moves([list(q) for q in end.queues], other) == 1:
                assert shop.values(steps, "late_jobs") > values


def test_no_job_takes_the_tool_of_a_frozen_job():
    instance = ils_tui.loads(
        """
        general: [P1, P2]
        resources: {T: 1}
        jobs: [{name: A, time: 4, uses: [T], due: 9}, {name: B, time: 2, uses: [T], due: 2}]
        plan: {P1: [A], P2: [B]}
        """
    )
    assert ils_tui.solve(instance, max_moves=0).schedule.tardiness == 0
    solutions = [ils_tui.solve(instance, freeze=1), *solve_trade(instance, freeze=Fraction(1))]
    assert {solution.schedule.tardiness for solution in solutions} == {4}


def test_a_large_plan_is_proved_at_once_if_nothing_may_move():
    instance = ils_tui.from_dict({"general": 2, "jobs": [3] * 40}).with_plan([range(40), []])
    for limit in {"max_moves": 0}, {"freeze": 500}:
        solution = ils_tui.solve(instance, 0, **limit)
        assert solution.proved and solution.is_settled and solution.makespan == 120


def test_a_bound_under_limits_is_not_carried_into_another_search():
    instance = ils_tui.loads(LOPSIDED)
    limited = ils_tui.solve(instance, max_moves=1)
    assert limited.lower == 12
    assert ils_tui.solve(instance, resume=limited).makespan == 8
    assert ils_tui.solve(instance, resume=limited, max_moves=2).makespan == 8
    assert ils_tui.solve(instance, resume=ils_tui.solve(instance), max_moves=1).makespan == 12


@pytest.mark.parametrize("freeze", ["Mon 14:30", "8.5", 8.5, datetime(2027, 5, 3, 14, 30)])
def test_a_freeze_takes_any_form_of_moment(freeze):
    solution = ils_tui.solve(ils_tui.loads(LOPSIDED), freeze=freeze)
    assert solution.schedule.queues == ((0, 1, 2), (3,))
    assert solution.limits.freeze == Fraction(17, 2)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"max_moves": -1}, "not a number of moves"),
        ({"max_moves": 1.5}, "not a number of moves"),
        ({"freeze": "soon"}, "cannot freeze the plan: 'soon' is not a moment"),
        ({"freeze": -1}, "lies before the start"),
        ({"freeze": float("nan")}, "cannot freeze the plan"),
    ],
)
def test_a_bad_limit_is_refused(limit, message):
    with pytest.raises(ValueError, match=message):
        ils_tui.solve(ils_tui.loads(LOPSIDED), **limit)


def searched(instance, objective, limits, iterations):
    """Returns the local search's result, without the exhaustive search that would come first."""
    start = ils_tui.run(instance, "plan")
    incumbent = Incumbent([start], parse_objective(objective), limits=limits)
    options = SolveOptions(float("inf"), 0, 1, iterations, True, False)
    messages = []
    engines.resource_search(
        ParentLink(messages.append), Portfolio(incumbent, options, no_checkpoint).task()
    )
    found = [message for message in messages if isinstance(message, FoundSchedule)]
    if not found:
        return start
    return schedule_from_queues(instance, found[-1].queues, sequence=found[-1].sequence)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_local_search_within_limits_equals_brute_force(seed):
    shop = shop_for(seed)
    objective = MEASURE_NAMES[seed % len(MEASURE_NAMES)]
    first, *_ = ils_tui.run(shop.instance, "plan").steps
    for limits in PlanLimits(seed % 3), PlanLimits(None, None, {first.job: first.end}):
        schedule = searched(shop.instance, objective, limits, 6000)
        assert limits.allow(schedule)
        values = (*schedule.measures_by(objective), schedule.moves)
        assert values == shop.best_within(objective, *limits)


def broken_down_plant():
    """Returns 30 jobs, whose plan counts on a processor that is down for a long time."""
    random = Random(3)
    jobs = [{"time": random.randint(2, 9), "due": 8 + 2 * job} for job in range(30)]
    general = [{"down": [[0, 25]]}, {}, {}]
    instance = ils_tui.from_dict({"general": general, "jobs": jobs})
    return instance.with_plan([range(k, 30, 3) for k in range(3)])


def test_the_local_search_finds_the_best_single_move_of_a_larger_plan():
    instance = broken_down_plant()
    values = []
    for job in range(30):
        rest = [[each for each in queue if each != job] for queue in instance.plan]
        for k, queue in enumerate(rest):
            for position in range(len(queue) + 1):
                queues = [*rest[:k], [*queue[:position], job, *queue[position:]], *rest[k + 1 :]]
                values.append(schedule_from_queues(instance, queues).measures)
    assert searched(instance, "tardiness", PlanLimits(1), 20_000).measures == min(values)


@pytest.mark.slow
def test_the_rows_of_a_larger_trade_improve_within_their_limits():
    instance = broken_down_plant()
    rows = solve_trade(instance, 4, freeze=Fraction(3), workers=2)
    assert all(row.limits.allow(row.schedule) and not row.notices for row in rows[:-1])
    assert rows[0].proved and rows[0].schedule.moves == 0
    assert list(map(ranked, rows)) == sorted(map(ranked, rows), reverse=True)
    assert rows[4].value < rows[1].value < rows[0].value


def barely_late_task():
    """Return an incumbent and its portfolio. If B goes first, A just misses its latest end."""
    instance = ils_tui.loads(
        "general: 1\nplan: {M1: [A, C, B]}\njobs: [{name: A, time: 1000003},"
        " {name: B, time: 1, due: 1}, {name: C, time: 1000033}]"
    )
    limits = PlanLimits(latest_ends={0: Fraction(1000003)})
    incumbent = Incumbent(
        [ils_tui.run(instance, "plan")], parse_objective("tardiness"), limits=limits
    )
    options = SolveOptions(float("inf"), 0, 1, 300, False, False)
    return incumbent, Portfolio(incumbent, options, no_checkpoint)


def test_a_refused_schedule_does_not_take_the_rest_of_its_batch_with_it():
    incumbent, portfolio = barely_late_task()
    task = portfolio.task()
    portfolio.handle([task.found([[1, 0, 2]]), task.found([[0, 1, 2]])])
    assert incumbent.solution.schedule.queues == ((0, 1, 2),)


def test_the_search_reports_no_schedule_that_only_rounding_lets_meet_a_latest_end(monkeypatch):
    monkeypatch.setattr("ils_tui.solver.local_search.load_arrays._MAX_POINTS", 1000)
    _, portfolio = barely_late_task()
    messages = []
    ResourceSearch(ParentLink(messages.append), portfolio.task()).run()
    assert all(each.queues[0][0] == 0 for each in messages if isinstance(each, FoundSchedule))
