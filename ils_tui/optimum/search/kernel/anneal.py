"""Simulated annealing over the moves."""

from __future__ import annotations

from math import log

from ils_tui.optimum.search.kernel.chance import below, share
from ils_tui.optimum.search.kernel.costs import adapt_penalties, change_of_cost
from ils_tui.optimum.search.kernel.data import Problem, State
from ils_tui.optimum.search.kernel.queues import (
    changed_node,
    keep_as_best,
    mark_stale,
    measure,
    old_span,
    some_job_on,
    undo,
)
from ils_tui.optimum.search.kernel.rebalance import rebalance
from ils_tui.optimum.search.kernel.recreate import recreate
from ils_tui.optimum.search.kernel.reorder import mend, reorder
from ils_tui.optimum.search.kernel.ruin import ruin
from ils_tui.optimum.search.kernel.tails import swap_tails

ADAPT_EVERY = 256
"""Iterations between two steps of cooling."""

# Shares of the iterations. The rest ruin and recreate.
_REBALANCING, _REORDERING, _SWAPPING_TAILS = 0.7, 0.15, 0.03
_ON_LATE_PROCESSORS = 0.2
# In units of heat.
_MOST_SLACK, _WORTH_MENDING, _HOPELESS = 8, 40, 20


def anneal(p: Problem, s: State, iterations: int) -> None:
    """The kernel's one entry. With no iterations, it starts over from the queues in `after`."""
    if not iterations:
        measure(p, s)
        for node in range(p.jobs + p.processors):
            mark_stale(s, node)
        keep_as_best(s)
        _aim(p, s)
    for _ in range(iterations):
        if s.best_makespan <= s.enough:
            return
        s.iteration += 1
        s.journal_count, s.old_total_setup = 0, s.total_setup
        _move(p, s)
        _keep_or_undo(p, s)
        if s.iteration % ADAPT_EVERY == 0:
            s.heat *= s.cooling
            adapt_penalties(p, s)


def _move(p: Problem, s: State) -> None:
    job, draw = _some_job(p, s), share(s)
    if not p.longest_scan[s.owner[job]] and draw < _REBALANCING:
        rebalance(p, s, job)
    elif draw < _REORDERING:
        slack = 1 + int(_MOST_SLACK * s.heat * share(s))
        reorder(p, s, s.before[job] if share(s) < 0.5 else job, slack)
    elif draw < _REORDERING + _SWAPPING_TAILS:
        swap_tails(p, s, job)
    else:
        ruin(p, s, job)
        recreate(p, s)
        if change_of_cost(p, s) < _WORTH_MENDING * s.heat:
            mend(p, s)


def _some_job(p: Problem, s: State) -> int:
    if share(s) < _ON_LATE_PROCESSORS:
        latest = below(s, p.processors)
        for _ in range(min(p.processors, 8)):
            other = below(s, p.processors)
            if s.span[p.jobs + other] > s.span[p.jobs + latest]:
                latest = other
        if s.length[latest]:
            return some_job_on(p, s, latest)
    return below(s, p.jobs)


def _keep_or_undo(p: Problem, s: State) -> None:
    above, level, best = s.above_best, s.at_best, s.best_makespan
    for number in range(s.journal_count):
        if changed_node(s, number) >= p.jobs:
            old, new = old_span(s, number), s.span[changed_node(s, number)]
            above += int(new > best) - int(old > best)
            level += int(new == best) - int(old == best)
    is_best = not above and (not level or s.total_setup < s.best_setup)
    change = 0.0 if is_best else change_of_cost(p, s)
    if change > 0 and (change > _HOPELESS * s.heat or change > -s.heat * log(share(s))):
        undo(p, s)
        return
    s.above_best, s.at_best = above, level
    for number in range(s.journal_count):
        mark_stale(s, changed_node(s, number))
    if is_best:
        keep_as_best(s)
        if not level:
            _aim(p, s)


def _aim(p: Problem, s: State) -> None:
    """The present schedule has the best makespan. Set the target just under it."""
    best = level = 0
    for head in range(p.jobs, p.jobs + p.processors):
        if s.span[head] > best:
            best, level = s.span[head], 0
        level += s.span[head] == best
    s.best_makespan, s.above_best, s.at_best = best, 0, level
    s.target = best if s.is_tidying else best - 1
