"""Where order does not matter: weigh every way to share a few jobs between two processors.

That finds the exact fits which moving one job at a time misses.
"""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import below, share
from ils_tui.optimum.search.kernel.costs import load_cost
from ils_tui.optimum.search.kernel.data import NEVER, NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import insert, remove, some_job_on
from ils_tui.optimum.search.kernel.times import duration, option, option_count, setup_time

_MOST_SHARED = 10


def rebalance(p: Problem, s: State, job: int) -> None:
    here, there = s.owner[job], option(p, job, below(s, option_count(p, job)))
    if here == there or p.longest_scan[here] or p.longest_scan[there]:
        return
    count = 0
    for turn in range(2 + below(s, _MOST_SHARED - 1)):
        count += _add(p, s, some_job_on(p, s, there if turn & 1 else here), here, there, count)
    # In Gray's order, each way differs from the last by one job.
    near, far = s.span[p.jobs + here], s.span[p.jobs + there]
    way, best_way, least = 0, 0, NEVER
    for number in range(1, 1 << count):
        bit = 0
        while not number >> bit & 1:
            bit += 1
        way ^= 1 << bit
        sign = 1 if way >> bit & 1 else -1
        near, far = near + sign * s.changes[2 * bit], far + sign * s.changes[2 * bit + 1]
        cost = load_cost(s, here, near) + load_cost(s, there, far)
        if cost < least:
            cost += s.heat * share(s)  # or ties would always fall the same way
            if cost < least:
                best_way, least = way, cost
    for bit in range(count):
        if best_way >> bit & 1:
            moved = s.removed[bit]
            destination = here + there - s.owner[moved]
            remove(p, s, moved)
            insert(p, s, moved, p.jobs + destination)


def _add(p: Problem, s: State, job: int, here: int, there: int, count: int) -> int:
    """Note what moving the job across would do to both loads. Gives 1, or 0 if it cannot."""
    if job == NONE:
        return 0
    for at in range(count):
        if s.removed[at] == job:
            return 0
    destination = here + there - s.owner[job]
    time = duration(p, job, destination)
    if time == NONE:
        return 0
    s.removed[count], side = job, int(destination == there)
    s.changes[2 * count + side] = time + setup_time(p, destination, p.jobs + destination, job)
    s.changes[2 * count + 1 - side] = -s.span[job] - s.setup[job]
    return 1
