"""Refuses an edit that would take an instance beyond what a file can hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, compress, zip_longest
from math import lcm
from operator import is_not
from typing import Any

from ils_tui.editing.file_limits import (
    check_as_matrix,
    check_change,
    check_numbers,
    check_quick_limits,
    check_text,
)
from ils_tui.editing.setups import MAX_MATRIX_JOBS
from ils_tui.model.calendar.clock import MICROSECOND, Moment
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import MAX_COMMON_DENOMINATOR_DIGITS, parse_number

# A setup is at worst the product of two numbers, the factor and a time, and so is what is left of
# a time. So the common denominator divides the square of the denominators' least common multiple,
# and is safe if that is below this.
_SAFE_DENOMINATOR_LIMIT: int = 10 ** (MAX_COMMON_DENOMINATOR_DIGITS // 2)
_DATE_DENOMINATOR = DAY // MICROSECOND  # a multiple of any date's denominator, in any unit


class LimitGuard:
    """The checks of a file's limits on one history of edits.

    Checking the common denominator visits every job, which is too slow for each key press. So the
    guard keeps a multiple of the denominator of every number that was read or typed, and makes that
    check only once the multiple is large.
    """

    def __init__(self, opened: Instance) -> None:
        scaled = opened.scaled
        has_done = "done" in opened.plant_keys
        shares = {job.share_left.denominator for job in opened.jobs} if has_done else ()
        self._denominator_multiple = lcm(
            scaled.ticks_per_unit, scaled.timing.weight_unit, _DATE_DENOMINATOR, *shares
        )

    def check_edit(self, edit: Sequence[Any], instance: Instance) -> None:
        """Make the checks that are possible before the work of applying the edit."""
        for text in _texts_in(edit):
            check_text(text)
        name, *arguments = edit
        if name == "convert_to_matrix" and instance.job_count <= MAX_MATRIX_JOBS:
            check_as_matrix(instance, *arguments)

    def record_denominators(self, edit: Sequence[Any], before: Instance, after: Instance) -> None:
        """Take in the numbers that the edit brought. Every edit must pass here, checked or not."""
        for denominator in chain(_computed_denominators(before, after), _typed_denominators(edit)):
            if self._may_exceed_denominator_limit:
                return  # the multiple need grow no further
            self._denominator_multiple = lcm(self._denominator_multiple, denominator)

    def check_result(self, before: Instance, after: Instance) -> None:
        """Raise BadValue if the edit has taken the instance beyond a limit."""
        check_change(check_quick_limits, before, after)
        if _count_matrices(after) > _count_matrices(before):
            check_change(check_numbers, before, after)
        if self._may_exceed_denominator_limit:
            check_change(Instance.scale, before, after)

    @property
    def _may_exceed_denominator_limit(self) -> bool:
        return self._denominator_multiple >= _SAFE_DENOMINATOR_LIMIT


def _count_matrices(instance: Instance) -> int:
    """Count the distinct setup matrices. A copy of one holds no new numbers."""
    sections = setup_sections(instance).values()
    return len({id(setups.matrix) for setups in sections if setups.matrix is not None})


def _typed_denominators(edit: Sequence[Any]) -> set[int]:
    """Return the denominators of those texts in the edit that are numbers."""
    denominators = set()
    for text in set(_texts_in(edit)):
        if text.isdigit() or text[:1].isalpha():
            continue  # a whole number or a word, which is not worth parsing
        with suppress(BadValue):
            denominators.add(parse_number(text).denominator)
    return denominators


def _computed_denominators(before: Instance, after: Instance) -> set[int]:
    """Return the denominators of the numbers that an edit may have worked out from others.

    Those are the ends of spans, `free`, times by processor or by rate, and the shares left.
    """
    moments: list[Moment | None] = list(chain(*after.down, *after.overtime))
    for processor in after.processors:
        moments += chain(*processor.down or (), *processor.overtime or ())
        moments.append(processor.free)
    denominators = {moment.denominator for moment in moments if type(moment) is Fraction}

    if {"time", "done", "product"}.isdisjoint(after.plant_keys):
        return denominators
    for old_jobs, new_jobs in zip_longest(before.lists, after.lists, fillvalue=()):
        changed = list(_changed_jobs(old_jobs, new_jobs))
        denominators.update(job.share_left.denominator for job in changed if job.done)
        denominators.update(job.time.denominator for job in changed if job.product)
        times = chain.from_iterable(job.durations.values() for job in changed if job.durations)
        distinct_times = {id(time): time for time in times}
        denominators.update(time.denominator for time in distinct_times.values())
    return denominators


def _changed_jobs(old: Sequence[Job], new: Sequence[Job]) -> Iterable[Job]:
    """Return those of the new jobs that may not be among the old ones, judged by identity."""
    if old is new:
        return ()
    if len(old) == len(new):
        return compress(new, map(is_not, new, old))  # a loop would slow each key in a long list
    # The rows have shifted, so an old job may be anywhere.
    old_identities = set(map(id, old))
    return [job for job in new if id(job) not in old_identities]


def _texts_in(arguments: Sequence[Any]) -> Iterator[str]:
    """Yield every string in an edit, at any depth."""
    for argument in arguments:
        if isinstance(argument, str):
            yield argument
        elif isinstance(argument, dict):
            yield from _texts_in([*argument, *argument.values()])
        elif isinstance(argument, list | tuple):
            # A plan's queue is long, and this rules it out much faster than a visit to each job.
            has_only_integers = set(map(type, argument)) == {int}
            if not has_only_integers:
                yield from _texts_in(argument)
