"""The orders in which the rules take the jobs. Every sort is stable, so ties keep file order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from ils_tui.model.integer_instance import IntegerInstance

JobOrder = Callable[[IntegerInstance, Sequence[range]], Iterable[int]]
"""A function that puts the jobs of some of the instance's lists in a rule's order."""


def by_index(scaled: IntegerInstance, lists: Sequence[range]) -> Iterable[int]:
    """J1.1, J2.1, J1.2, J2.2 and so on: the first job still waiting has the least index."""
    return chain.from_iterable(_interleaved_runs(lists))


def _interleaved_runs(lists: Sequence[range]) -> Iterator[Iterable[int]]:
    """Interleave the lists until the shortest ends, and then what is left of the others."""
    lists = [jobs for jobs in lists if jobs]
    while lists:
        shortest = min(len(jobs) for jobs in lists)
        yield chain.from_iterable(zip(*lists))
        lists = [jobs[shortest:] for jobs in lists if len(jobs) > shortest]


def file_order(scaled: IntegerInstance, lists: Sequence[range]) -> Iterable[int]:
    """Return the order in which the file lists the jobs."""
    return chain.from_iterable(lists)


def longest_first(scaled: IntegerInstance, lists: Sequence[range]) -> Iterable[int]:
    """Longest processing time first (LPT)."""
    return sorted(file_order(scaled, lists), key=lambda job: -scaled.whole_times[job])


def earliest_due(scaled: IntegerInstance, lists: Sequence[range]) -> Iterable[int]:
    """Earliest due date first (EDD). The jobs without one come last."""
    jobs = file_order(scaled, lists)
    dues = scaled.timing.dues
    if not dues:
        return jobs
    return sorted(jobs, key=lambda job: (dues[job] is None, dues[job] or 0))
