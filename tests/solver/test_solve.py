"""`solve` as a whole: its optima, its bounds, its limits and its workers."""

import os
import signal
from dataclasses import replace
from fractions import Fraction
from itertools import islice, pairwise
from random import Random

import pytest

import ils_tui
from ils_tui.report.lower_bound_reasons import REASONS
from ils_tui.solver import bound_sources, engines
from ils_tui.solver.compiling import wait_for_compiler
from ils_tui.solver.local_search.kernel_cache import KernelCache
from ils_tui.solver.messages import Activity, LowerBound, SearchEffort
from ils_tui.solver.portfolio import LITTLE_TIME
from ils_tui.util.cancellation import Cancelled
from ils_tui.util.worker_pool import WorkerPool
from tests.support.processes import descendants
from tests.support.reference import ROOT, Model, bundled, instance_of, random_spec
from tests.support.solved import solved_cases


def planted_tour(random, size):
    """Return an instance in which one order has no setups, so T* is the number of jobs."""
    order = random.sample(range(size), size)
    matrix = [[random.randint(5, 99) for _ in range(size)] for _ in range(size + 1)]
    for before, job in pairwise([-1, *order]):
        matrix[before + 1][job] = 0
    return instance_of({"groups": [{"jobs": [1] * size}], "setup": {"matrix": matrix}})


def test_solve_equals_brute_force_on_small_instances():
    for instance, reference, best in solved_cases():
        solution = ils_tui.solve(instance, time_limit=0)
        assert solution.proved
        assert not solution.notices
        assert solution.schedule.measures == reference.measures(solution.schedule.queues) == best


@pytest.mark.parametrize("pairs", [3, 6, 30])
def test_a_proved_makespan_still_gets_its_least_setup(pairs):
    """The sizes take each way to it: at once, by exhaustive search, and by the local search."""
    jobs = [{"time": 1, "family": family} for family in ["red", "blue"] * pairs]
    table = {"red": {"blue": 10}, "blue": {"red": 10}}
    spec = {"groups": [{"jobs": [1000]}, {"jobs": jobs}], "setup": {"families": table}}
    solution = ils_tui.solve(instance_of(spec), time_limit=600)
    assert (solution.schedule.measures, solution.proved) == ((1000, 10), True)


def test_optimising_the_tie_break_ends_by_itself_where_the_least_setup_cannot_be_proved():
    random = Random(6)
    matrix = [[random.randint(1, 99) for _ in range(31)] for _ in range(32)]
    groups = [{"jobs": [10**5]}, {"jobs": [1] * 30}]
    instance = instance_of({"groups": groups, "setup": {"matrix": matrix}})
    solution = ils_tui.solve(instance, time_limit=3600)
    assert solution.proved
    assert solution.schedule.total_setup < ils_tui.run(instance).total_setup / 3


@pytest.mark.parametrize("paused", ["exhaustive_search", "lower_bounds", "local_search"])
def test_the_right_optimum_is_proved_with_any_engine_paused(monkeypatch, paused):
    pytest.importorskip("ortools")
    start = WorkerPool.start

    def start_and_pause(pool, task, *arguments):
        before = descendants()
        start(pool, task, *arguments)
        if task.__name__ == paused:
            for pid in descendants() - before:
                os.kill(pid, signal.SIGSTOP)

    monkeypatch.setattr(WorkerPool, "start", start_and_pause)
    solution = ils_tui.solve(ils_tui.load(ROOT / "tests/data/false-proof.yaml"), time_limit=600)
    assert solution.lower == solution.upper == Fraction(9993, 460)
    assert not solution.notices


def test_a_bound_that_a_schedule_refutes_is_dropped_and_the_search_goes_on(monkeypatch):
    mill = bundled("spinning-mill")
    receive = WorkerPool.receive
    seen = []
    honest = ils_tui.solve(mill, iterations=2000)
    lies = iter([LowerBound(honest.upper + 1, "a liar"), LowerBound(honest.lower, "a liar")])

    def with_lies(pool, timeout):
        if not seen:
            return []
        return [*islice(lies, 1), *receive(pool, timeout)]

    monkeypatch.setattr(WorkerPool, "receive", with_lies)
    solution = ils_tui.solve(mill, iterations=2000, on_progress=seen.append)
    assert replace(solution, notices=()) == honest
    assert "refutes the lower bound from a liar" in solution.notices[0]
    assert all(each.lower <= each.upper for each in seen)


def test_fourteen_jobs_are_exact_without_or_tools(monkeypatch):
    monkeypatch.setattr(engines, "has_or_tools", lambda: False)
    random = Random(2)
    for form in "matrix", "layers", "none":
        instance = instance_of(random_spec(random, (14, 14), form, general=(2, 4)))
        solution = ils_tui.solve(instance, 60)
        assert solution.proved
        assert not solution.notices


def test_a_planted_optimum_is_found_and_proved():
    solution = ils_tui.solve(planted_tour(Random(3), 40), time_limit=60)
    assert (solution.makespan, solution.proved) == (40, True)


def test_the_interval_only_narrows_and_beats_every_rule():
    instance = bundled("spinning-mill")
    seen = []
    solution = ils_tui.solve(instance, iterations=3000, on_progress=seen.append)
    assert seen[-1] == solution
    for earlier, later in pairwise(seen):
        assert earlier.lower <= later.lower <= later.upper <= earlier.upper
    for rule in "ils", "ls", "lpt", "ect":
        assert solution.upper < ils_tui.run(instance, rule).makespan


def test_a_seed_with_an_iteration_limit_repeats_exactly():
    instance = instance_of(random_spec(Random(4), (50, 50), "matrix", general=(2, 2)))
    first = ils_tui.solve(instance, seed=5, iterations=1500)
    again = ils_tui.solve(instance, seed=5, iterations=1500)
    other = ils_tui.solve(instance, seed=6, iterations=1500)
    assert first.schedule.queues == again.schedule.queues != other.schedule.queues


def test_no_time_gives_an_honest_interval_and_no_process(monkeypatch):
    monkeypatch.setattr(WorkerPool, "start", None)
    solution = ils_tui.solve(bundled("spinning-mill"), time_limit=0)
    assert 0 < solution.lower < solution.upper
    assert not solution.proved


def test_it_says_when_the_search_never_began(monkeypatch):
    monkeypatch.setattr(WorkerPool, "receive", lambda pool, timeout: [])
    solution = ils_tui.solve(bundled("spinning-mill"), time_limit=0.5)
    assert "before the search could begin" in solution.notices[-1]
    assert solution.had_little_time


def solve_hearing(monkeypatch, messages, **options):
    """Solve a mill with these messages in place of the engines', which then end."""
    waiting = list(messages)

    def start(pool, *_):
        pool.running = len(waiting)

    def receive(pool, timeout):
        pool.running -= 1
        return [waiting.pop(0)]

    monkeypatch.setattr(WorkerPool, "start", start)
    monkeypatch.setattr(WorkerPool, "receive", receive)
    return ils_tui.solve(bundled("spinning-mill"), time_limit=60, **options)


@pytest.mark.parametrize(
    ("messages", "is_little"),
    [
        ([SearchEffort(0.1)], True),
        ([SearchEffort(1.5), SearchEffort(1.5)], False),
        ([Activity("compiling"), SearchEffort(9)], True),
        ([Activity("compiling"), SearchEffort(9), Activity(""), SearchEffort(0.1)], True),
        ([Activity("compiling"), SearchEffort(9), Activity(""), SearchEffort(3)], False),
    ],
)
def test_little_time_is_judged_by_the_time_in_compiled_code(monkeypatch, messages, is_little):
    solution = solve_hearing(monkeypatch, messages)
    assert solution.had_little_time == is_little
    assert (LITTLE_TIME in solution.notices) == is_little


def test_the_time_of_a_resumed_search_counts(monkeypatch):
    first = solve_hearing(monkeypatch, [SearchEffort(1.5)])
    second = solve_hearing(monkeypatch, [SearchEffort(1.5)], resume=first)
    assert first.had_little_time
    assert not second.had_little_time


def test_waiting_for_the_compiler_ends_with_it(monkeypatch):
    assert not wait_for_compiler()
    turns_left = [2, 1]
    monkeypatch.setattr(KernelCache, "is_compiling", lambda _: bool(turns_left))
    assert wait_for_compiler(checkpoint=turns_left.pop)
    assert not turns_left


def test_every_source_of_a_lower_bound_has_its_sentence():
    sources = {text for name, text in vars(bound_sources).items() if name.isupper()}
    assert REASONS.keys() == sources


@pytest.mark.slow
def test_without_or_tools_it_says_how_to_get_it_and_carries_on(monkeypatch):
    monkeypatch.setattr(engines, "has_or_tools", lambda: False)
    instance = bundled("spinning-mill")
    solution = ils_tui.solve(instance, time_limit=2)
    assert "pip install ortools" in solution.notices[0]
    assert solution.makespan < ils_tui.run(instance).makespan


def test_cancelling_ends_the_workers():
    before = descendants()
    running = set()

    def checkpoint():
        running.update(descendants() - before)
        if running:
            raise Cancelled

    with pytest.raises(Cancelled):
        ils_tui.solve(bundled("spinning-mill"), time_limit=60, checkpoint=checkpoint)
    assert not running & descendants()


def test_an_instance_without_jobs_has_optimum_zero():
    solution = ils_tui.solve(ils_tui.loads("general: 1\ngroups: [{jobs: []}]"))
    assert (solution.makespan, solution.proved) == (0, True)


def test_extreme_numbers_keep_the_interval_valid():
    spec = random_spec(Random(5), (30, 30), "families", general=(2, 2))
    spec["groups"][0]["jobs"] += [{"time": "1e-40"}, {"time": "1e50"}, {"time": "3e50"}] * 2
    solution = ils_tui.solve(instance_of(spec), time_limit=1.5)
    assert solution.lower <= solution.upper == Model(spec).makespan(solution.schedule.queues)
    assert not [notice for notice in solution.notices if "stopped early" in notice]
