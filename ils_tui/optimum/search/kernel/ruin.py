"""Takes out a few related runs of jobs."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import Chance, below, share
from ils_tui.optimum.search.kernel.data import NONE, Problem, State
from ils_tui.optimum.search.kernel.queues import remove, some_job_on
from ils_tui.optimum.search.kernel.times import is_narrowed, option, option_count

_MOST_RUNS = 6
_LONGEST_RUN = 32
# Chances, on most queues and on one that is like a travelling salesman's tour.
_BY_A_NEIGHBOUR, _BY_A_NEIGHBOUR_ON_TOUR = 0.05, 0.7
_ONE_JOB_MORE, _ONE_JOB_MORE_ON_TOUR = 0.5, 0.85
_KEPT_TOGETHER, _KEPT_TOGETHER_ON_TOUR = 0.4, 0.9
_ON_THE_FIRST_PROCESSOR, _ON_A_SLOWER_OPTION, _A_WHOLE_BATCH = 0.2, 0.6, 0.3


def ruin(p: Problem, s: State, job: int) -> None:
    s.removed_count = s.chain_count = s.gap_count = 0
    anchor, first_processor = job, s.owner[job]
    is_long = s.length[first_processor] > p.longest_scan[first_processor]
    is_tour = int(p.is_symmetric or (is_long and p.matrix_at[first_processor] != NONE))
    for _ in range(1 + below(s, _MOST_RUNS)):
        if job != NONE and s.owner[job] != NONE:
            anchor = _take_run(p, s, job, is_tour)
        job = _related(p, s, anchor, first_processor, is_tour)


def neighbour(p: Problem, s: Chance, job: int, is_successor: int) -> int:
    """A job that is cheap before or after this one; without such a list, one of its family."""
    first, stop = p.near_from[2 * job + is_successor], p.near_from[2 * job + is_successor + 1]
    if first < stop:
        return p.near[first + below(s, stop - first)]
    first, stop = p.kin_from[p.family[job]], p.kin_from[p.family[job] + 1]
    return p.kin[first + below(s, stop - first)]


def nearest(p: Problem, s: State, job: int, is_successor: int, rank: int) -> int:
    """The neighbour of that rank, or any if the list is shorter."""
    at = p.near_from[2 * job + is_successor] + rank
    is_listed = at < p.near_from[2 * job + is_successor + 1]
    return p.near[at] if is_listed else neighbour(p, s, job, is_successor)


def _related(p: Problem, s: State, job: int, first_processor: int, is_tour: int) -> int:
    """A job whose place or room this one could take."""
    draw, count = share(s), option_count(p, job)
    by_a_neighbour = _BY_A_NEIGHBOUR_ON_TOUR if is_tour else _BY_A_NEIGHBOUR
    if draw < by_a_neighbour:
        other = neighbour(p, s, job, 0)
        return s.after[other] if s.after[other] < p.jobs else other
    if draw < by_a_neighbour + _ON_THE_FIRST_PROCESSOR:
        return some_job_on(p, s, first_processor)
    if not is_narrowed(p, job):
        return some_job_on(p, s, option(p, job, below(s, count)))
    number = 0
    while number + 1 < count and share(s) < _ON_A_SLOWER_OPTION:
        number += 1
    return some_job_on(p, s, option(p, job, number))


def _take_run(p: Problem, s: State, job: int, is_tour: int) -> int:
    """A few consecutive jobs, or the whole batch of the job's family. Gives the first."""
    length, is_batch = 1, p.family_count > 1 and share(s) < _A_WHOLE_BATCH
    if is_batch:
        length = _LONGEST_RUN
        for _ in range(length):
            if s.before[job] >= p.jobs or p.family[s.before[job]] != p.family[job]:
                break
            job = s.before[job]
    elif p.longest_scan[s.owner[job]]:
        one_more = _ONE_JOB_MORE_ON_TOUR if is_tour else _ONE_JOB_MORE
        while length < _LONGEST_RUN and share(s) < one_more:
            length += 1
    s.gaps[s.gap_count] = s.before[job]
    s.gap_count += 1
    together = _KEPT_TOGETHER_ON_TOUR if is_tour else _KEPT_TOGETHER
    first, is_one_chain = job, share(s) < together or (is_batch and share(s) < 0.5)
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
