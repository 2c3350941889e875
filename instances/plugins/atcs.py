"""Apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997), for due dates.

A job's priority is weight / duration × exp(−slack / (K1 × mean duration)) × exp(−setup / (K2 ×
mean setup)). The authors work K1 and K2 out from the instance; here they are fixed. Waiting for a
release counts as setup.
"""

from math import inf, log
from statistics import fmean

import ils_tui

K1, K2 = 2.0, 0.5


@ils_tui.rule("atcs")
def apparent_tardiness_cost(shop):
    """The processor that is free first takes the job that is most urgent for its length."""
    while shop.waiting:
        processor = shop.first_idle()
        now, jobs = shop.next_start(processor), shop.waiting_for(processor)
        durations = {job: shop.duration(job, processor) for job in jobs}
        setups = {job: max(shop.setup(job, processor), shop.release(job) - now) for job in jobs}
        mean_duration, mean_setup = fmean(durations.values()), fmean(setups.values()) or 1

        def priority(job):
            """Its logarithm, which cannot underflow."""
            if shop.due(job) is None or not shop.weight(job):
                return -inf, -setups[job]
            slack = max(0, shop.due(job) - durations[job] - now)
            urgency = log(shop.weight(job) / durations[job]) - slack / (K1 * mean_duration)
            return urgency - setups[job] / (K2 * mean_setup), 0

        job = max(jobs, key=priority)
        yield processor, job, "its weight, slack and setup give it the highest priority"
