"""Our makespan after 1 s against PyJobShop's after 10 s. Needs the extra `bench`."""

import argparse
from pathlib import Path

import pyjobshop

import ils_tui
from benchmarks.common import describe_machine, instance_files, wait_for_compiler
from ils_tui.core.instance import START
from ils_tui.core.schedule import schedule_queues
from ils_tui.optimum.children import Children, Finished
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.grid import Grid


def pyjobshop_task(link, instance, seconds):
    """A task a job, a mode for each allowed processor, and a task of no length for `start`."""
    scaled, model = instance.scaled, pyjobshop.Model()
    grid = Grid(scaled, ils_tui.run(instance).makespan, 2**28)
    machines = [model.add_machine() for _ in instance.processors]
    tasks = [model.add_task() for _ in instance.jobs]
    for k, machine in enumerate(machines):
        start = model.add_task(latest_end=0)
        model.add_mode(start, machine, 0)
        for job in (allowed := scaled.jobs_for(k)):
            model.add_mode(tasks[job], machine, grid.from_own_ticks(scaled.duration(job, k), k))
            for before in START, *allowed:
                if before != job and (
                    setup := grid.from_own_ticks(scaled.setup(before, job, k), k)
                ):
                    model.add_setup_time(
                        machine, start if before == START else tasks[before], tasks[job], setup
                    )
    result = model.solve(time_limit=seconds, display=False, num_workers=available_cores())
    queues = [[] for _ in machines]
    for job, task in sorted(enumerate(result.best.tasks[: len(tasks)]), key=lambda t: t[1].start):
        queues[task.resources[0]].append(job)
    link.send(schedule_queues(instance, queues).makespan if any(queues) else "no schedule")


def their_makespan(instance, seconds, patience):
    """In a child, because building a large model is outside PyJobShop's own time limit."""
    from benchmarks.versus_pyjobshop import pyjobshop_task  # by a name that the child can import

    with Children() as children:
        children.start(pyjobshop_task, instance, seconds)
        messages = children.receive(seconds + patience)
    if messages and isinstance(messages[0], Finished):
        raise RuntimeError(messages[0].failure)
    return messages[0] if messages else f"no answer in {seconds + patience} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", type=Path, nargs="+", metavar="FOLDER")
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    print("| instance | ils-tui, 1 s | PyJobShop, 10 s | target |\n|---|---|---|---|")
    for path in instance_files(arguments.places):
        instance = ils_tui.load(path)
        ours, theirs = ils_tui.solve(instance, 1).makespan, their_makespan(instance, 10, 30)
        met = isinstance(theirs, str) or ours <= theirs
        print(f"| {path.stem} | {ours} | {theirs} | {'met' if met else 'MISSED'} |", flush=True)


if __name__ == "__main__":
    main()
