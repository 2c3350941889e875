"""Shortest setup first, with a conjecture that is false. Find out why:

ils-tui hunt --plugin shortest_setup.py --bound twice
"""

import ils_tui


@ils_tui.rule("sst")
def shortest_setup(shop):
    """The processor that is free first takes the job with the shortest setup, then the longest."""
    while shop.waiting:
        processor = shop.first_idle()
        jobs = shop.waiting_for(processor)
        job = min(
            jobs,
            key=lambda job: (shop.setup(job, processor), -shop.duration(job, processor)),
        )
        setup = shop.setup(job, processor)
        variables = {"free at": shop.next_start(processor), "setup": setup, "choices": len(jobs)}
        yield processor, job, f"no job left needs less setup here than {setup}", variables


@ils_tui.bound("twice", rule="sst")
def twice(instance, schedule):
    """With equal speeds, it is never worse than twice the optimum."""
    return 2 if len({processor.speed for processor in instance.processors}) == 1 else None
