"""The least that each job asks of any processor. The quick bounds are built on it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.solver.lower_bounds.granularity import LoadGranularity
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class JobRequirements:
    """All in ticks. Each is worked out when a bound first needs it."""

    def __init__(self, scaled: IntegerInstance, checkpoint: Checkpoint = no_checkpoint) -> None:
        self.scaled = scaled
        self.checkpoint = checkpoint

    @cached_property
    def work(self) -> Sequence[int]:
        """On a processor of speed s, the job takes at least this over s. It may be 0."""
        scaled = self.scaled
        if not scaled.durations:
            return scaled.times
        work, speeds = list(scaled.times), [speed.as_integer_ratio() for speed in scaled.speeds]
        for job, durations in scaled.durations.items():
            work[job] = min(time * speeds[k][0] // speeds[k][1] for k, time in durations.items())
        return work

    @cached_property
    def setups_by_table(self) -> dict[int, Sequence[int]]:
        """Each job's least setup, after any predecessor, in each section in use."""
        least = {}
        for number, first_rows in self.scaled.tables_in_use.items():
            self.checkpoint()
            least[number] = self.scaled.tables[number].extremes(min, first_rows)
        return least

    @cached_property
    def setups(self) -> Sequence[int]:
        return _least(self.setups_by_table.values())

    @cached_property
    def entry_costs(self) -> dict[str, int]:
        """What it costs at least to change over to each family, beyond its jobs' least setups."""
        scaled = self.scaled
        tables = [(scaled.tables[number], rows) for number, rows in scaled.tables_in_use.items()]
        if not any(table.families for table, _ in tables):
            return {}
        from_outside = []
        for table, first_rows in tables:
            self.checkpoint()
            from_outside.append(table.extremes(min, first_rows, other_families=True))
        entries: dict[str, int] = {}
        for family, outside, least in zip(scaled.family, _least(from_outside), self.setups):
            entries[family] = min(outside - least, entries.get(family, outside))
        return {family: cost for family, cost in entries.items() if cost}

    @property
    def total_setup(self) -> int:
        """No schedule has less."""
        return sum(self.setups) + sum(self.entry_costs.values()) if self.scaled.times else 0

    @cached_property
    def grains(self) -> LoadGranularity:
        return LoadGranularity(self.scaled)


def _least(lists: Iterable[Sequence[int]]) -> Sequence[int]:
    first, *others = lists
    return list(map(min, first, *others)) if others else first
