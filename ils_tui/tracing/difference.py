"""The first assignment at which two runs differ."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step


class FirstDifference(NamedTuple):
    """Where two runs begin to differ, as assignments numbered from 1. None means nowhere."""

    in_choice: int | None
    """The first assignment that takes another job or processor, or that only one run makes."""
    in_times: int | None
    """The first before that which makes the same choice, but at other times."""

    @property
    def earliest(self) -> int | None:
        """The first assignment that differs in any way."""
        return self.in_times or self.in_choice

    @property
    def latest(self) -> int | None:
        """The first other choice, or if all choices are the same, the first other times."""
        return self.in_choice or self.in_times

    def next_stop(self, assignment: int) -> int | None:
        """Return where to go from this assignment: to the earliest, and from there the latest."""
        return self.latest if assignment == self.earliest else self.earliest


def first_difference(first: Schedule, second: Schedule) -> FirstDifference:
    """Compare two runs, which may be of two instances. Jobs and processors match by name.

    A run that is still going on, or has failed, is compared only as far as it has come.
    """
    in_times = None
    choices = zip(_choices(first), _choices(second))
    for index, (first_choice, second_choice) in enumerate(choices):
        if first_choice != second_choice:
            return FirstDifference(index + 1, in_times)
        if in_times is None and not _have_same_times(first.steps[index], second.steps[index]):
            in_times = index + 1

    shorter, longer = sorted((first, second), key=lambda schedule: len(schedule.steps))
    if shorter.instance.job_count == len(shorter.steps) < len(longer.steps):
        return FirstDifference(len(shorter.steps) + 1, in_times)
    return FirstDifference(None, in_times)


def _choices(schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Yield the names of each step's job and processor."""
    job_names = schedule.instance.job_names
    processors = schedule.instance.processors
    for step in schedule.steps:
        yield job_names[step.job], processors[step.processor].name


def _have_same_times(first: Step, second: Step) -> bool:
    # Within one instance the ticks match, which spares making fractions.
    if first == second:
        return True
    return (first.start, first.setup, first.end) == (second.start, second.setup, second.end)
