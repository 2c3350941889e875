"""Refuses an edit that would take an instance beyond what a file can hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, compress, repeat, zip_longest
from math import lcm
from operator import is_not
from typing import Any

from ils_tui.editing.draft import setup_sections
from ils_tui.editing.file_limits import (
    check_as_matrix,
    check_change,
    check_numbers,
    check_quick_limits,
    check_text,
)
from ils_tui.editing.setups import MAX_MATRIX_JOBS, convert_to_matrix
from ils_tui.model.calendar.clock import MICROSECOND
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue
from ils_tui.util.limits import MAX_COMMON_DENOMINATOR_DIGITS
from ils_tui.util.numbers import parse_number

# The common denominator divides the square of the denominators' least common multiple: a setup
# is at worst the product of two numbers, the factor and a time.
_SURELY_COARSE = 10 ** (MAX_COMMON_DENOMINATOR_DIGITS // 2)
_OF_DATES = DAY // MICROSECOND  # a multiple of any date's denominator, in any unit


class LimitGuard:
    """It visits every job only when a limit is near, so that keys stay quick."""

    def __init__(self, opened: Instance) -> None:
        scaled = opened.scaled
        self._denominators = lcm(scaled.ticks_per_unit, scaled.timing.weight_unit, _OF_DATES)
        """A multiple of the denominator of every number that was read or typed."""

    def note(self, edit: Sequence[Any], before: Instance, after: Instance) -> None:
        after.count_keys_from(before)
        for denominator in _new_denominators(before, after):
            if self._denominators < _SURELY_COARSE:
                self._denominators = lcm(self._denominators, denominator)
        for text in set(_texts(edit)):
            if self._denominators < _SURELY_COARSE and not (text.isdigit() or text[:1].isalpha()):
                with suppress(BadValue):
                    self._denominators = lcm(self._denominators, parse_number(text).denominator)

    def check_edit(self, edit: Sequence[Any], instance: Instance) -> None:
        """What can be told before the work of making the edit."""
        for text in _texts(edit):
            check_text(text)
        if edit[0] == convert_to_matrix.__name__ and instance.job_count <= MAX_MATRIX_JOBS:
            check_as_matrix(instance, *edit[1:])

    def check_result(self, before: Instance, after: Instance) -> None:
        checks: list[Callable[[Instance], object]] = [check_quick_limits]
        if _matrices(after) > _matrices(before):
            checks.append(check_numbers)
        if self._denominators >= _SURELY_COARSE:
            checks.append(Instance.scale)
        for check in checks:
            check_change(check, before, after)


def _matrices(instance: Instance) -> int:
    """Copies of one count once, as they hold no new numbers."""
    return len({id(s.matrix) for s in setup_sections(instance).values() if s.matrix is not None})


def _new_denominators(before: Instance, after: Instance) -> set[int]:
    """Of downtime, `free` and times by processor, which an edit may work out from other numbers."""
    spans = chain(after.down, *(processor.down or () for processor in after.processors))
    moments = chain(*spans, (processor.free for processor in after.processors))
    found = {moment.denominator for moment in moments if type(moment) is Fraction}
    if "time" not in after.plant_keys:
        return found
    for old, new in zip_longest(before.lists, after.lists, fillvalue=()):
        if old is not new:
            fresh = compress(new, map(is_not, new, chain(old, repeat(None))))
            if len(old) != len(new):  # the rows have shifted, so look further for the old ones
                known = set(map(id, old))
                fresh = compress(new, [id(job) not in known for job in new])
            times = chain.from_iterable(job.durations.values() for job in fresh if job.durations)
            found.update(time.denominator for time in {id(t): t for t in times}.values())
    return found


def _texts(arguments: Sequence[Any]) -> Iterator[str]:
    for argument in arguments:
        if isinstance(argument, str):
            yield argument
        elif isinstance(argument, list | tuple) and set(map(type, argument)) != {int}:
            yield from _texts(argument)
