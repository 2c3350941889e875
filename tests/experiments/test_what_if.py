"""Promises on small random shops, against brute force."""

from copy import deepcopy
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

import ils_tui
from ils_tui.experiments.what_if import _Searches, what_if
from ils_tui.model.plan_limits import PlanLimits
from tests.support.holds import ToolShop, random_tool_shop

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def random_case(seed):
    """Returns a shop's reference, the shop without its last job, and with it. Both have a plan."""
    random = Random(seed)
    while True:
        spec = random_tool_shop(random, jobs=5, processors=2)
        if random.random() < 0.3:
            spec = without_resources(spec)
        if not spec.get("jobs"):
            continue
        smaller = deepcopy(spec)
        smaller["jobs"].pop()
        try:
            old = ils_tui.from_dict(smaller)
        except ils_tui.InputError:  # something else names that job
            continue
        plan = ils_tui.run(old, random.choice(["edd", "ect", "lpt"]))
        new = ils_tui.from_dict(spec).with_plan(plan.queues, plan.sequence)
        return ToolShop(spec), old.with_plan(plan.queues, plan.sequence), new


def without_resources(spec):
    if not isinstance(spec, dict | list):
        return spec
    if isinstance(spec, list):
        return [without_resources(each) for each in spec]
    keys = ("resources", "uses", "crews", "crew")
    return {key: without_resources(value) for key, value in spec.items() if key not in keys}


def every_schedule(shop):
    unfixed = shop.unfixed_jobs()
    seen = set()
    stack = [shop.with_running_jobs()]
    while stack:
        placed = stack.pop()
        if frozenset(placed.steps) in seen:
            continue
        seen.add(frozenset(placed.steps))
        if len(placed.steps) == len(shop.jobs):
            yield placed
        for k in shop.processors:
            fixed = shop.first[k][len(placed.queue(k)) :]
            free = [j for j in unfixed if j not in placed.jobs and shop.may_run(j, k)]
            stack += [shop.place(placed, j, k) for j in fixed[:1] or free]


def moves(plan, placed):
    count = 0
    for k, planned in enumerate(plan):
        queue = [step.job for step in placed.queue(k)]
        kept = max(
            size
            for size in range(len(planned) + 1)
            for jobs in combinations(planned, size)
            if list(jobs) == [job for job in queue if job in jobs]
        )
        count += len(planned) - kept
    return count


def is_harmless(shop, before, steps):
    old_ends = {step.job: step.end for step in before}
    return all(
        step.end <= max(shop.due[step.job], old_ends[step.job])
        for step in steps
        if step.job in old_ends and shop.due[step.job] is not None
    )


def end_of(job, steps):
    return next(step.end for step in steps if step.job == job)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(8, 30))]
)
def test_a_promise_is_the_earliest_harmless_end(seed):
    shop, old, new = random_case(seed)
    job = old.job_count
    before = ils_tui.run(old, "plan").steps
    schedules = [(moves(old.plan, each), each.steps) for each in every_schedule(shop)]
    for max_moves in (0, 1, None):
        allowed = [steps for count, steps in schedules if max_moves is None or count <= max_moves]
        harmless = [steps for steps in allowed if is_harmless(shop, before, steps)]
        earliest = min(end_of(job, steps) for steps in harmless)

        result = what_if(old, old, [new], PlanLimits(max_moves))
        [promise] = result.promises
        assert promise.end == earliest == end_of(job, result.after.steps)
        assert is_harmless(shop, before, result.after.steps)
        shop.check(result.after)

        due = shop.due[job]
        if due is not None and earliest > due:
            punctual = [shop.values(steps) for steps in allowed if end_of(job, steps) <= due]
            assert promise.is_due_impossible == (not punctual)
            assert not punctual or shop.values(promise.punctual.steps) == min(punctual)


@pytest.mark.parametrize("seed", range(25))
def test_without_time_a_promise_is_the_best_insertion(seed):
    shop, old, new = random_case(seed)
    job = old.job_count
    before = ils_tui.run(old, "plan").steps
    freeze = Fraction(seed % 3)
    running = set(shop.running.values())
    order = sorted(before, key=lambda step: (step.job not in running, step.start))
    fixed = [step for step in order if step.start < freeze or step.job not in shop.unfixed_jobs()]

    ends = []
    for k in filter(lambda k: shop.may_run(job, k), shop.processors):
        for turn in range(len(running), len(order) + 1):
            if any(step in fixed and step.processor == k for step in order[turn:]):
                continue
            choices = [(step.job, step.processor) for step in order]
            choices.insert(turn, (job, k))
            placed = shop.with_running_jobs()
            for choice in choices[len(running) :]:
                placed = shop.place(placed, *choice)
            if is_harmless(shop, before, placed.steps):
                ends.append(end_of(job, placed.steps))

    result = what_if(old, old, [new], PlanLimits(freeze=freeze), time_limit=0)
    assert result.promises[0].end == min(ends)
    assert result.after.moves == 0
    assert is_harmless(shop, before, result.after.steps)


def test_the_plan_without_the_change_takes_over_better_queues_from_after(monkeypatch):
    old = ils_tui.from_dict({"general": 2, "jobs": [4, 4]}).with_plan([[0, 1], []])
    new = ils_tui.from_dict({"general": 2, "jobs": [4, 4, 1]}).with_plan([[0, 1], []])
    search = _Searches.best

    def without_time_for_the_old(self, starts, limits, seconds):
        return search(self, starts, limits, 0 if starts[0].instance is old else seconds)

    monkeypatch.setattr(_Searches, "best", without_time_for_the_old)
    result = what_if(old, old, [new])
    assert (result.replanned.makespan, result.had_little_time) == (4, True)


def test_small_searches_within_limits_start_no_worker(monkeypatch):
    monkeypatch.setattr("ils_tui.solver.portfolio._INLINE_SECONDS", 60)
    monkeypatch.delattr("ils_tui.util.worker_pool.WorkerPool.start")
    old = ils_tui.from_dict({"general": 3, "jobs": [2] * 7}).with_plan([range(7), [], []])
    new = ils_tui.from_dict({"general": 3, "jobs": [2] * 8}).with_plan([range(7), [], []])
    result = what_if(old, old, [new], PlanLimits(1), time_limit=600)
    assert (result.after.makespan, result.promises[0].end) == (12, 2)
