"""Ding's five steps as a plug-in. It gives the same schedule as the built-in rule `ils`."""

import ils_tui


@ils_tui.rule("paper")
def five_steps(shop):
    """The processor that is free first takes the job with the least index."""
    # Step 1. Every finish time is 0, and every job is waiting.
    while shop.waiting:
        # Step 2. Of the processors that have not retired, take the one that is free first.
        processor = shop.first_idle()
        now = shop.next_start(processor)
        # Step 3. It takes the job with the least index. The paper has no releases to wait for.
        jobs = shop.waiting_for(processor)
        job = min(jobs, key=lambda job: (max(shop.release(job), now), shop.index(job)))
        # Step 4. The core appends it, and adds its setup and its time to the finish time.
        variables = {"p": processor + 1, "r": shop.instance.group_of(job) + 1, "q": shop.index(job)}
        yield processor, job, f"its index, {shop.index(job)}, is the least", variables
    # Step 5. The makespan is the latest finish time.
