"""Our objective after 1 s against PyJobShop's after 10 s. Needs the extra `bench`."""

import argparse
from fractions import Fraction
from math import ceil
from pathlib import Path

import ils_tui
from benchmarks.common import describe_machine, instance_files, wait_for_compiler
from benchmarks.plants import plants_with_shifts
from ils_tui.model.parts import START
from ils_tui.model.schedule import schedule_queues
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.worker_pool import WorkerFinished, WorkerPool


def pyjobshop_task(link, instance, seconds):
    """A task a job, a mode for each allowed processor, and a task of no length for `start`.

    Closed time becomes breaks, up to twice the makespan of `edd`. PyJobShop's setups go on during
    a break, so only its queues are taken, and timed as ours are.
    """
    import pyjobshop  # here, so that --help needs no extra

    scaled, timing, model = instance.scaled, instance.scaled.timing, pyjobshop.Model()
    horizon = ils_tui.run(instance, "edd" if timing.dues else "ils").makespan
    grid = TimeGrid(scaled, horizon * (1 + bool(timing.dues)), 2**28)
    machines = [model.add_machine(breaks(grid, k, 2 * horizon)) for k in range(len(scaled.speeds))]
    tasks = [add_task(model, grid, job) for job in range(instance.job_count)]
    if timing.dues:
        model.set_objective(weight_total_tardiness=1)
    for k, machine in enumerate(machines):
        setups = {
            (before, job): setup
            for job in scaled.jobs_for(k)
            for before in (START, *scaled.jobs_for(k))
            if before != job and (setup := grid.from_own_ticks(scaled.setup(before, job, k), k))
        }
        for job in scaled.jobs_for(k):
            model.add_mode(tasks[job], machine, grid.from_own_ticks(scaled.duration(job, k), k))
        if setups:
            model.add_mode(start := model.add_task(latest_end=0), machine, 0)
        for (before, job), setup in setups.items():
            model.add_setup_time(
                machine, start if before == START else tasks[before], tasks[job], setup
            )
    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    queues = [[] for _ in machines]
    for job, task in sorted(enumerate(result.best.tasks[: len(tasks)]), key=lambda t: t[1].start):
        queues[task.resources[0]].append(job)
    link.send(schedule_queues(instance, queues).measures[0] if any(queues) else "no schedule")


def breaks(grid, k, until):
    open_time, ticks = grid.scaled.open_times[k], ceil(until * grid.scaled.own_ticks(k))
    spans = open_time.closed_spans(0, ticks) if open_time else ()
    return [(grid.from_own_ticks(a, k), grid.from_own_ticks(b, k)) for a, b in spans]


def add_task(model, grid, job):
    timing = grid.scaled.timing
    if not timing.dues:
        return model.add_task()
    release = grid.from_ticks(timing.releases[job]) if timing.releases else 0
    is_due = timing.dues[job] is not None
    due = max(0, grid.from_ticks(timing.dues[job] or 0))
    order = model.add_job(timing.weights[job] * is_due, release, due_date=due)
    return model.add_task(order, allow_breaks=bool(timing.closures))


def their_value(instance, seconds, patience):
    """In a child, because building a large model is outside PyJobShop's own time limit."""
    from benchmarks.versus_pyjobshop import pyjobshop_task  # by a name that the child can import

    with WorkerPool() as children:
        children.start(pyjobshop_task, instance, seconds)
        messages = children.receive(seconds + patience)
    if messages and isinstance(messages[0], WorkerFinished):
        raise RuntimeError(messages[0].failure)
    return messages[0] if messages else f"no answer in {seconds + patience} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "places",
        type=Path,
        nargs="*",
        metavar="FOLDER",
        help="default: generated plants with shifts",
    )
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    print("| instance | ils-tui, 1 s | PyJobShop, 10 s | target |\n|---|---|---|---|")
    files = ((path.stem, ils_tui.load(path)) for path in instance_files(arguments.places))
    for name, instance in files if arguments.places else plants_with_shifts():
        ours, theirs = ils_tui.solve(instance, 1).value, their_value(instance, 10, 10)
        met = isinstance(theirs, str) or ours <= theirs
        shown = (f"{float(v):.8g}" if isinstance(v, Fraction) else v for v in (ours, theirs))
        print(f"| {name} | {' | '.join(shown)} | {'met' if met else 'MISSED'} |", flush=True)


if __name__ == "__main__":
    main()
