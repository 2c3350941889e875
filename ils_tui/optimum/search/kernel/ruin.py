"""Takes out a few related runs of jobs."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import below, share
from ils_tui.optimum.search.kernel.data import NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import remove, some_job_on
from ils_tui.optimum.search.kernel.times import is_narrowed, option, option_count

_MOST_RUNS = 6
_LONGEST_RUN = 32
# Chances.
_BESIDE_A_NEIGHBOUR, _ON_THE_FIRST_PROCESSOR, _ON_A_SLOWER_OPTION = 0.05, 0.2, 0.6
_A_WHOLE_BATCH, _ONE_JOB_MORE, _KEPT_TOGETHER = 0.3, 0.5, 0.4


def ruin(p: Problem, s: State, job: int) -> None:
    s.removed_count = s.chain_count = s.gap_count = 0
    anchor, first_processor = job, s.owner[job]
    for _ in range(1 + below(s, _MOST_RUNS)):
        if job != NONE and s.owner[job] != NONE:
            anchor = _take_run(p, s, job)
        job = _related(p, s, anchor, first_processor)


def neighbour(p: Problem, s: State, job: int, is_successor: int) -> int:
    """A job that is cheap before or after this one; without such a list, one of its family."""
    first, stop = p.near_from[2 * job + is_successor], p.near_from[2 * job + is_successor + 1]
    if first < stop:
        return p.near[first + below(s, stop - first)]
    first, stop = p.kin_from[p.family[job]], p.kin_from[p.family[job] + 1]
    return p.kin[first + below(s, stop - first)]


def _related(p: Problem, s: State, job: int, first_processor: int) -> int:
    """A job whose place or room this one could take."""
    draw, count = share(s), option_count(p, job)
    if draw < _BESIDE_A_NEIGHBOUR:
        other = neighbour(p, s, job, 0)
        return s.after[other] if s.after[other] < p.jobs else other
    if draw < _BESIDE_A_NEIGHBOUR + _ON_THE_FIRST_PROCESSOR:
        return some_job_on(p, s, first_processor)
    if not is_narrowed(p, job):
        return some_job_on(p, s, option(p, job, below(s, count)))
    number = 0
    while number + 1 < count and share(s) < _ON_A_SLOWER_OPTION:
        number += 1
    return some_job_on(p, s, option(p, job, number))


def _take_run(p: Problem, s: State, job: int) -> int:
    """A few consecutive jobs, or the whole batch of the job's family. Gives the first."""
    length, is_batch = 1, p.family_count > 1 and share(s) < _A_WHOLE_BATCH
    if is_batch:
        length = _LONGEST_RUN
        for _ in range(length):
            if s.before[job] >= p.jobs or p.family[s.before[job]] != p.family[job]:
                break
            job = s.before[job]
    elif p.longest_scan[s.owner[job]]:
        while length < _LONGEST_RUN and share(s) < _ONE_JOB_MORE:
            length += 1
    s.gaps[s.gap_count] = s.before[job]
    s.gap_count += 1
    first, is_one_chain = job, share(s) < _KEPT_TOGETHER or (is_batch and share(s) < 0.5)
    for _ in range(length):
        following = s.after[job]
        if job == first or not is_one_chain:
            s.chain_from[s.chain_count] = s.removed_count
            s.chain_count += 1
        s.removed[s.removed_count], s.removed_from[s.removed_count] = job, s.owner[job]
        s.removed_count += 1
        s.chain_to[s.chain_count - 1] = s.removed_count
        remove(p, s, job)
        if following >= p.jobs or (is_batch and p.family[following] != p.family[job]):
            break
        job = following
    return first
