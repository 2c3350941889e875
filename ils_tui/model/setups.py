"""Which setup applies between two jobs, where it comes from, and the least α."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME
from ils_tui.util.numbers import ZERO

SetupSource = Literal["matrix", "pair", "own", "family", "formula", "none"]


class Setup(NamedTuple):
    time: Fraction
    source: SetupSource


class LeastAlpha(NamedTuple):
    """The largest w(before, job) / t(job), and a pair that reaches it (None without setups)."""

    value: Fraction
    pair: tuple[int, int] | None


def setup_between(instance: Instance, before: int, job: int, processor: int | None = None) -> Setup:
    """w(before, job) on a processor, or by the shared section, and the part that gives it."""
    setups, details = instance.setups_on(processor), instance.job(job)
    if setups.matrix is not None:
        return Setup(setups.matrix[before + 1][job], "matrix")
    if (time := setups.pairs.get(before, {}).get(job)) is not None:
        return Setup(time, "pair")
    if details.setup is not None:
        return Setup(details.setup, "own")
    row = setups.families.get(family_row(instance, before, processor), {})
    if (time := row.get(instance.family_of(job))) is not None:
        return Setup(time, "family")
    if setups.constant or setups.factor:
        return Setup(setups.constant + setups.factor * details.time, "formula")
    return Setup(ZERO, "none")


def family_row(instance: Instance, before: int, processor: int | None) -> str:
    """The row of the family table that applies after `before`."""
    if before == START and processor is not None:
        return instance.processors[processor].last or START_NAME
    return instance.family_of(before)


def least_alpha(instance: Instance) -> LeastAlpha:
    """Over every processor's setups and every pair of jobs, whoever may run them."""
    scaled = instance.scaled
    worst, worst_setup, worst_time = None, 0, 1
    for number, first_rows in scaled.tables_in_use.items():
        largest = scaled.tables[number].extremes(max, first_rows)
        for job, (setup, time) in enumerate(zip(largest, scaled.times)):
            if setup * worst_time > worst_setup * time:
                worst, worst_setup, worst_time = (number, job), setup, time
    if worst is None:
        return LeastAlpha(ZERO, None)
    number, job = worst
    table, alpha = scaled.tables[number], Fraction(worst_setup, worst_time)
    if any(table.function(row)(START, job) == worst_setup for row in scaled.tables_in_use[number]):
        return LeastAlpha(alpha, (START, job))
    setup_of, others = table.function(), (j for j in range(instance.job_count) if j != job)
    return LeastAlpha(alpha, (next(j for j in others if setup_of(j, job) == worst_setup), job))
