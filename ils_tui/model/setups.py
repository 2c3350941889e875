"""Which setup applies between two jobs, where it comes from, and the least α."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from ils_tui.model.changes import ChangeTerm, change_terms
from ils_tui.model.instance import Instance
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.parts import START, START_NAME, GeneralProcessor, Group, Setups
from ils_tui.util.numbers import ZERO

SetupSource = Literal["setup_left", "matrix", "pair", "own", "family", "changes", "formula", "none"]
"""The parts of a file that can give a setup, in their order of precedence."""


class Setup(NamedTuple):
    """The setup between two jobs in units, and the part of the file that gives it."""

    time: Fraction
    source: SetupSource


class LeastAlpha(NamedTuple):
    """The least α that holds for an instance, which is the largest w(before, job) / t(job)."""

    value: Fraction
    pair: tuple[int, int] | None
    """A (before, job) that reaches the value, or None if there are no setups."""


def setup_between(instance: Instance, before: int, job: int, processor: int | None = None) -> Setup:
    """Return w(before, job) and its source: on a processor, or by the shared section for None."""
    if before == START and processor is not None and instance.running_on.get(job) == processor:
        return Setup(instance.processors[processor].setup_left or ZERO, "setup_left")

    setups = instance.setups_on(processor)
    record = instance.job(job)
    if setups.matrix is not None:
        return Setup(setups.matrix[before + 1][job], "matrix")

    pair_row = setups.pairs.get(before, {})
    if job in pair_row:
        return Setup(pair_row[job], "pair")

    if record.setup is not None:
        return Setup(record.setup, "own")

    family_before = family_row(instance, before, processor)
    row = setups.families.get(family_before, {})
    family = instance.family_of(job)
    if family in row:
        return Setup(row[family], "family")

    if terms := changes_between(instance, family_before, family, processor):
        return Setup(sum((term.time for term in terms), ZERO), "changes")

    if setups.constant or setups.factor:
        return Setup(setups.constant + setups.factor * record.time, "formula")
    return Setup(ZERO, "none")


def changes_between(
    instance: Instance, before: str, after: str, processor: int | None = None
) -> list[ChangeTerm]:
    """Return the terms that `changes` gives between two families, if both are products."""
    changes = instance.setups_on(processor).changes
    products = instance.products
    if not changes or before not in products or after not in products:
        return []
    return change_terms(changes, products[before], products[after])


def family_row(instance: Instance, before: int, processor: int | None) -> str:
    """Return the name of the family table's row that applies after the job `before`."""
    if before == START and processor is not None:
        return instance.processors[processor].last or START_NAME
    return instance.family_of(before)


def least_alpha(instance: Instance) -> LeastAlpha:
    """Return the least α over every processor's setups and all pairs, whoever may run them."""
    worst = instance.scaled.worst_setup
    if worst is None:
        return LeastAlpha(ZERO, None)
    before = _predecessor_with_setup(instance.scaled, worst.table_number, worst.job, worst.ticks)
    return LeastAlpha(worst.ratio, (before, worst.job))


def _predecessor_with_setup(
    scaled: IntegerInstance, table_number: int, job: int, setup: int
) -> int:
    """Return the first predecessor, from START on, after which the job has this setup."""
    table = scaled.tables[table_number]
    for first_row in scaled.tables_in_use[table_number]:
        if table.function(first_row)(START, job) == setup:
            return START

    setup_of = table.function()
    other_jobs = (other for other in range(len(scaled.times)) if other != job)
    return next(before for before in other_jobs if setup_of(before, job) == setup)


def setup_sections(instance: Instance) -> dict[int | None, Setups]:
    """Return the shared setup section under None, then each processor's own under its number."""
    sections: dict[int | None, Setups] = {None: instance.setups}
    records: list[Group | GeneralProcessor] = [*instance.groups, *instance.general]
    for processor, record in enumerate(records):
        if record.setups is not None:
            sections[processor] = record.setups
    return sections
