"""Compares our objective after 1 s with PyJobShop's after 10 s. Needs the extra `bench`.

Without a folder it takes the generated plants with shifts under four objectives, and the moulding
shops. It then holds one processor without setups against the algorithms that are exact there.
"""

import argparse
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import chain
from math import ceil
from pathlib import Path
from random import Random

import ils_tui
from benchmarks.common import describe_machine, instance_files, verdict, wait_for_compiler
from benchmarks.plants import plants_with_shifts
from benchmarks.shops import moulding_shops
from ils_tui.model.calendar.open_time import OpenTime
from ils_tui.model.parts import START
from ils_tui.model.schedule import schedule_from_queues
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.worker_pool import WorkerFinished, WorkerPool

PYJOBSHOP_WEIGHTS = {
    "makespan": "weight_makespan",
    "tardiness": "weight_total_tardiness",
    "late_jobs": "weight_tardy_jobs",
    "max_tardiness": "weight_max_tardiness",
    "total_setup": "weight_total_setup_time",
}
PLANT_OBJECTIVES = "tardiness", "late_jobs", "max_tardiness", "total_setup"
ONE_PROCESSOR_JOBS = 200


def solve_with_pyjobshop(link, instance, seconds, models_crews):
    """Runs in a worker, and sends the primary measure of PyJobShop's schedule.

    Closed time becomes breaks, up to twice the makespan of `edd`. PyJobShop's setups go on during
    a break, so only its queues are taken, and timed as ours are. With resources, they are timed in
    the order of its starts, and also without a sequence, and the better of the two counts.
    """
    import pyjobshop  # here, so that --help needs no extra

    scaled = instance.scaled
    has_due_dates = bool(scaled.timing.dues)
    makespan = ils_tui.run(instance, "edd" if has_due_dates else "ils").makespan
    grid = TimeGrid(scaled, 2 * makespan if has_due_dates else makespan, 2**28)

    model = pyjobshop.Model()
    processors = range(len(scaled.speeds))
    machines = [model.add_machine(breaks(grid, k, 2 * makespan)) for k in processors]
    objective = instance.objective_in_force
    is_weighted = objective == "tardiness"  # PyJobShop would weigh the other measures too
    tasks = [add_task(model, grid, job, is_weighted) for job in range(instance.job_count)]
    model.set_objective(**{PYJOBSHOP_WEIGHTS[objective]: 1})
    counts = scaled.resources.counts[: scaled.resources.first_crew] if scaled.resources else []
    renewables = [model.add_renewable(count) for count in counts]
    setups = [nonzero_setups(grid, k) for k in processors]
    for k, machine in enumerate(machines):
        for job in scaled.jobs_for(k):
            needs = dict(scaled.resources.needs(job, k)) if scaled.resources else {}
            held = [machine, *(renewables[resource] for resource in needs)]
            duration = grid.from_own_ticks(scaled.duration(job, k), k)
            model.add_mode(tasks[job], held, duration, [0, *needs.values()])
        add_setups(model, machine, tasks, setups[k])
    if models_crews:
        add_crews(model, grid, tasks, setups, 2 * makespan)

    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    job_tasks = result.best.tasks[: len(tasks)]
    if not job_tasks:
        link.send("no schedule")
        return
    queues = [[] for _ in machines]
    order = sorted(range(len(job_tasks)), key=lambda job: job_tasks[job].start)
    for job in order:
        queues[min(job_tasks[job].resources)].append(job)  # the machines come first
    schedules = [schedule_from_queues(instance, queues, sequence=each) for each in (order, ())]
    primary_measure, *_ = min(schedule.measures for schedule in schedules)
    link.send(primary_measure)


def add_crews(model, grid, tasks, setups, until):
    """Adds a task for the crew just before each job, as long as the job's shortest setup.

    A setup that depends on the job before cannot hold a resource in PyJobShop. So this is only
    near the truth, and the model without crews is tried too.
    """
    scaled = grid.scaled
    resources = scaled.resources
    crews = {}
    for crew in range(resources.first_crew, len(resources.counts)):
        closed = []
        if crew in resources.crew_closures:
            open_time = OpenTime(resources.crew_closures[crew], 1)
            closed = open_time.closed_spans(0, ceil(until * scaled.ticks_per_unit))
        spans = [(grid.from_ticks(start), grid.from_ticks(end)) for start, end in closed]
        crews[crew] = model.add_renewable(resources.counts[crew], spans)

    for job, task in enumerate(tasks):
        k = scaled.processors_for(job)[0]
        lengths = [setup for (_, after), setup in setups[k].items() if after == job]
        if lengths and resources.crew_of[k] is not None:
            setup_task = model.add_task()
            model.add_mode(setup_task, crews[resources.crew_of[k]], min(lengths), 1)
            model.add_end_at_start(setup_task, task)


def breaks(grid, k, until):
    """Returns the spans in which processor `k` is closed, in the grid's points."""
    open_time = grid.scaled.open_times[k]
    if not open_time:
        return []
    spans = open_time.closed_spans(0, ceil(until * grid.scaled.own_ticks_per_unit(k)))
    return [(grid.from_own_ticks(start, k), grid.from_own_ticks(end, k)) for start, end in spans]


def add_task(model, grid, job, is_weighted):
    """Adds a task for the job, with its release time, due date and weight, and returns it."""
    timing = grid.scaled.timing
    if not timing.dues:
        return model.add_task()
    release = grid.from_ticks(timing.releases[job]) if timing.releases else 0
    weight = timing.weights[job] if is_weighted else 1
    if timing.dues[job] is None:
        weight = 0
    due = max(0, grid.from_ticks(timing.dues[job] or 0))
    order = model.add_job(weight, release, due_date=due)
    return model.add_task(order, allow_breaks=bool(timing.closures))


def nonzero_setups(grid, k):
    """Returns the setups on processor `k` in the grid's points, by the job before and the job."""
    scaled = grid.scaled
    setups = {}
    for job in scaled.jobs_for(k):
        for before in START, *scaled.jobs_for(k):
            if before == job:
                continue
            if setup := grid.from_own_ticks(scaled.setup(before, job, k), k):
                setups[before, job] = setup
    return setups


def add_setups(model, machine, tasks, setups):
    """Adds the machine's setups. A task of no length at time 0 stands for `start`."""
    if not setups:
        return
    start_task = model.add_task(latest_end=0)
    model.add_mode(start_task, machine, 0)
    for (before, job), setup in setups.items():
        task_before = start_task if before == START else tasks[before]
        model.add_setup_time(machine, task_before, tasks[job], setup)


def best_pyjobshop_value(instance, seconds, extra_seconds):
    """Returns the better of PyJobShop's objectives with and without the crews in its model."""
    resources = instance.scaled.resources
    answers = [pyjobshop_value(instance, seconds, extra_seconds, models_crews=False)]
    if resources and resources.first_crew < len(resources.counts):
        answers.append(pyjobshop_value(instance, seconds, extra_seconds, models_crews=True))
    return min((answer for answer in answers if isinstance(answer, Fraction)), default=answers[0])


def pyjobshop_value(instance, seconds, extra_seconds, models_crews):
    """Returns PyJobShop's objective, or a text that says why there is none.

    It runs in a worker, because building a large model is outside PyJobShop's own time limit.
    """
    # The worker cannot import the function from __main__.
    from benchmarks.versus_pyjobshop import solve_with_pyjobshop

    with WorkerPool() as workers:
        workers.start(solve_with_pyjobshop, instance, seconds, models_crews)
        messages = workers.receive(seconds + extra_seconds)
    if not messages:
        return f"no answer in {seconds + extra_seconds} s"
    answer = messages[0]
    if isinstance(answer, WorkerFinished):
        raise RuntimeError(answer.failure)
    return answer


def cell_text(value):
    return f"{float(value):.8g}" if isinstance(value, Fraction) else value


def plants_by_objective(objectives):
    """Yields the name and the instance of each plant with shifts, under each objective."""
    for name, instance in plants_with_shifts():
        for objective in objectives:
            if objective != "total_setup" or instance.scaled.order_matters:
                yield f"{name}, {objective}", replace(instance, objective=objective)


def moore_hodgson(jobs):
    """Returns the fewest late jobs on one processor, given pairs of a due date and a time."""
    on_time = []
    end = 0
    for due, time in sorted(jobs):
        heappush(on_time, -time)
        end += time
        if end > due:
            end += heappop(on_time)
    return len(jobs) - len(on_time)


def earliest_due_date(jobs):
    """Returns the least maximum tardiness on one processor, given the same pairs."""
    worst = 0
    end = 0
    for due, time in sorted(jobs):
        end += time
        worst = max(worst, end - due)
    return worst


def print_one_processor(seconds):
    print("| one processor | ils-tui | proved | exact algorithm | target |")
    print("|---|---|---|---|---|")
    for seed in range(3):
        rng = Random(seed)
        times = [rng.randint(1, 100) for _ in range(ONE_PROCESSOR_JOBS)]
        jobs = [(rng.randint(sum(times) // 10, sum(times) * 7 // 10), time) for time in times]
        listed = ", ".join(f"{{time: {time}, due: {due}}}" for due, time in jobs)
        instance = ils_tui.loads(f"{{general: 1, jobs: [{listed}]}}")
        for objective, exact in ("late_jobs", moore_hodgson), ("max_tardiness", earliest_due_date):
            ours = ils_tui.solve(instance, seconds, objective=objective)
            optimum = exact(jobs)
            is_met = ours.proved and ours.value == optimum
            cells = [f"seed {seed}, {objective}", ours.value, ours.proved, optimum, verdict(is_met)]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "paths",
        type=Path,
        nargs="*",
        metavar="FOLDER",
        help="default: generated plants with shifts, and moulding shops",
    )
    parser.add_argument(
        "--objective",
        action="append",
        choices=PLANT_OBJECTIVES,
        help="for the plants; may be repeated (default: all)",
    )
    parser.add_argument("--seconds", type=float, default=1, help="PyJobShop has ten times this")
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    if arguments.paths:
        instances = ((path.stem, ils_tui.load(path)) for path in instance_files(arguments.paths))
    else:
        plants = plants_by_objective(arguments.objective or PLANT_OBJECTIVES)
        instances = chain(plants, moulding_shops(seeds=[1, 2]))

    their_seconds = 10 * arguments.seconds
    print(
        f"| instance | ils-tui, {arguments.seconds:g} s | PyJobShop, {their_seconds:g} s | target |"
    )
    print("|---|---|---|---|")
    for name, instance in instances:
        ours = ils_tui.solve(instance, arguments.seconds).value
        theirs = best_pyjobshop_value(instance, their_seconds, extra_seconds=10)
        is_met = isinstance(theirs, str) or ours <= theirs
        cells = [name, cell_text(ours), cell_text(theirs), verdict(is_met)]
        print(f"| {' | '.join(cells)} |", flush=True)
    if not arguments.paths:
        print()
        print_one_processor(arguments.seconds)


if __name__ == "__main__":
    main()
