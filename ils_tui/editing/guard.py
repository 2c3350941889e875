"""Refuses an edit that would take an instance beyond what a file can hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import lcm
from typing import Any

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.limits import MAX_COMMON_DENOMINATOR_DIGITS
from ils_tui.core.numbers import parse_number
from ils_tui.editing.limits import (
    check_as_matrix,
    check_change,
    check_layout,
    check_numbers,
    check_text,
)
from ils_tui.editing.setups import MOST_MATRIX_JOBS, convert_to_matrix

# The common denominator divides the square of the denominators' least common multiple: a setup
# is at worst the product of two numbers, the factor and a time.
_SURELY_COARSE = 10 ** (MAX_COMMON_DENOMINATOR_DIGITS // 2)


class Guard:
    """It visits every job only when a limit is near, so that keys stay quick."""

    def __init__(self, opened: Instance) -> None:
        self._denominators = opened.scaled.ticks_per_unit
        """A multiple of the denominator of every number that was read or typed."""

    def note(self, edit: Sequence[Any]) -> None:
        for text in set(_texts(edit)):
            if self._denominators < _SURELY_COARSE and not (text.isdigit() or text[:1].isalpha()):
                with suppress(BadValue):
                    self._denominators = lcm(self._denominators, parse_number(text).denominator)

    def check_edit(self, edit: Sequence[Any], instance: Instance) -> None:
        """What can be told before the work of making the edit."""
        for text in _texts(edit):
            check_text(text)
        if edit[0] == convert_to_matrix.__name__ and instance.job_count <= MOST_MATRIX_JOBS:
            check_as_matrix(instance)

    def check_result(self, before: Instance, after: Instance) -> None:
        checks: list[Callable[[Instance], object]] = [check_layout]
        if before.setups.matrix is None and after.setups.matrix is not None:
            checks.append(check_numbers)
        if self._denominators >= _SURELY_COARSE:
            checks.append(Instance.scale)
        for check in checks:
            check_change(check, before, after)


def _texts(arguments: Sequence[Any]) -> Iterator[str]:
    for argument in arguments:
        if isinstance(argument, str):
            yield argument
        elif isinstance(argument, list | tuple):
            yield from _texts(argument)
