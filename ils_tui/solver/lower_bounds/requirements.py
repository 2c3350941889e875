"""The least work and setup that each job needs, on any processor and after any predecessor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.granularity import LoadGranularity
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class JobRequirements:
    """What each job needs at least, in ticks, wherever a schedule puts it.

    Each table is worked out when a bound first needs it. Long computations, here and in the bounds,
    call `checkpoint` now and then, so that they can be cancelled.
    """

    def __init__(self, scaled: IntegerInstance, checkpoint: Checkpoint = no_checkpoint) -> None:
        self.scaled = scaled
        self.checkpoint = checkpoint

    @cached_property
    def work(self) -> Sequence[int]:
        """Each job's work, which may be 0. At speed s, the job takes at least its work over s."""
        scaled = self.scaled
        if not scaled.durations:
            return scaled.times

        numerators = [speed.numerator for speed in scaled.speeds]
        denominators = [speed.denominator for speed in scaled.speeds]
        work = list(scaled.times)
        for job, durations in scaled.durations.items():
            work[job] = min(
                time * numerators[k] // denominators[k] for k, time in durations.items()
            )
        return work

    @cached_property
    def least_setups_by_table(self) -> dict[int, Sequence[int]]:
        """For each setup table in use, each job's least setup after any predecessor."""
        least = {}
        for number, first_rows in self.scaled.tables_in_use.items():
            self.checkpoint()
            least[number] = self.scaled.tables[number].extremes(min, first_rows)
        return least

    @cached_property
    def least_setups(self) -> Sequence[int]:
        """Each job's least setup, after any predecessor and on any processor."""
        return _elementwise_min(self.least_setups_by_table.values())

    def least_setups_on(self, processor: int) -> Sequence[int]:
        """Return each job's least setup in the table that this processor uses."""
        return self.least_setups_by_table[self.scaled.table_of[processor]]

    @cached_property
    def entry_costs(self) -> dict[str, int]:
        """The least cost of changing over to each family, beyond its jobs' least setups.

        A family that can be entered for nothing is left out.
        """
        scaled = self.scaled
        if not any(scaled.tables[number].families for number in scaled.tables_in_use):
            return {}

        by_table = []
        for number, first_rows in scaled.tables_in_use.items():
            self.checkpoint()
            by_table.append(scaled.tables[number].extremes(min, first_rows, other_families=True))
        from_other_families = _elementwise_min(by_table)

        costs: dict[str, int] = {}
        for family, setup, least in zip(scaled.family, from_other_families, self.least_setups):
            costs[family] = min(setup - least, costs.get(family, setup))
        return {family: cost for family, cost in costs.items() if cost}

    @cached_property
    def unpaid_entry_costs(self) -> dict[str, int]:
        """The `entry_costs` of the families that no processor enters with its `first` jobs."""
        scaled = self.scaled
        entered = {scaled.family[job] for jobs in scaled.timing.first.values() for job in jobs}
        return {family: cost for family, cost in self.entry_costs.items() if family not in entered}

    def least_setups_after_a_job(self, other_families: bool) -> Sequence[int]:
        """Return each job's least setup after another job, or after one of another family.

        There must be such a job for each.
        """
        by_table = []
        for number in self.scaled.tables_in_use:
            self.checkpoint()
            table = self.scaled.tables[number]
            by_table.append(table.extremes(min, (), other_families=other_families))
        return _elementwise_min(by_table)

    @cached_property
    def granularity(self) -> LoadGranularity:
        return LoadGranularity(self.scaled)


def _elementwise_min(lists: Iterable[Sequence[int]]) -> Sequence[int]:
    first, *others = lists
    if not others:
        return first
    return list(map(min, first, *others))
