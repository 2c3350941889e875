"""The roles of a job table's columns, where an instance already has processors and groups."""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import islice

from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers.info_columns import info_keys
from ils_tui.io.tables.readers.job_roles import JobRoleAssigner
from ils_tui.io.tables.readers.processor_table import LARGEST_FACTOR
from ils_tui.io.tables.roles import (
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    GROUP_SPEED,
    ONLY,
    PRODUCT,
    QUANTITY,
    SETUP,
    Role,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.headings import quantity_unit
from ils_tui.io.tables.structure.own_exports import is_own_export
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.names import KnownNames, means_any
from ils_tui.io.tables.values.units import conversion_factor, is_physical_unit
from ils_tui.model.instance import Instance

_EMPTY_CELLS = {"", "-", "–", "—"}
_CELLS_SAMPLED = 20_000


class MergeRoleAssigner(JobRoleAssigner):
    """Assigns the roles of a table whose jobs go into an existing instance."""

    def __init__(self, table: Table, options: ImportOptions, instance: Instance) -> None:
        self._instance = instance
        self._processors = KnownNames(instance.processor_numbers)
        self._speed_columns: list[int] = []
        self.has_machines_as_only = False
        """Whether the role `only` went to a column that is headed like `Machine`."""
        super().__init__(table, options, self._processors)

    def check_values(self, role: Role, fits: Callable[[Cell], bool] | None = None) -> None:
        """Check as an import does, but keep an empty column that clears the jobs' values."""
        table = self.table
        may_clear = role.is_clearable and role in table.roles
        if not (may_clear and _EMPTY_CELLS.issuperset(table.distinct(table.roles[role]))):
            super().check_values(role, fits)

    def settle(
        self, families: Collection[str], has_processor_table: bool, processors_have_rates: bool
    ) -> None:
        """Settle every role but those that say where a job runs."""
        instance = self._instance
        roles = self.table.roles
        if is_own_export(self.table) and not self.is_given(SETUP):
            self.leave_out(SETUP, "a schedule's setups follow from its order")
        self.check_values(ONLY, self._may_name_processors)
        has_families = any(job.family for job in instance.jobs)
        self.settle_product(instance.products, keeps_family=has_families)
        # Without a column of speeds, the instance's own speeds may serve as rates.
        are_rates = any(processor.speed > LARGEST_FACTOR for processor in instance.processors)
        self.settle_work(processors_have_rates or GROUP_SPEED not in roles, are_rates)
        self.settle_dates(instance.has_due_dates)
        if PRODUCT not in roles:
            self.settle_family(families, has_processor_table or has_families)
        if GROUP_SPEED in roles:
            self._speed_columns = roles.columns_of(GROUP_SPEED)
            self.leave_out(GROUP_SPEED, "the instance keeps its processors' speeds")

    def check_quantity_unit(self, counted: str) -> None:
        """Refuse quantities that cannot be converted into what the instance's rates count."""
        table = self.table
        for column in table.roles.columns_of(QUANTITY):
            unit = quantity_unit(table.headings[column])
            are_physical = is_physical_unit(unit) and is_physical_unit(counted)
            if are_physical and conversion_factor(unit, counted) is None:
                problem = f"{table.label(column)} is in {unit}, but the file counts {counted}"
                raise table.error(None, column, problem, f"give the quantities in {counted}")

    def _word_for(self, role: Role) -> str:
        return "machine" if role is ONLY and self.has_machines_as_only else role.key

    def _columns_kept_elsewhere(self) -> Collection[int]:
        """Return the column of speeds, unless the first import kept it as `info` too."""
        if is_own_export(self.table):  # its other columns are results, or repeat the jobs' `info`
            return range(len(self.table.headings))
        columns = self._speed_columns
        is_info = any(key in self._instance.info_keys for key in info_keys(self.table, columns))
        return () if is_info else columns

    def _known_names(self) -> Collection[str]:
        return [job.name for job in self._instance.jobs if job.name]

    def _may_name_processors(self, cell: Cell) -> bool:
        return self._processors.has(cell_text(cell)) or not cell_text(cell).isdigit()

    def settle_machines(self, families: Collection[str]) -> None:
        """Settle where jobs run. If `processor` is left, it names groups by their processors."""
        table = self.table
        roles = table.roles
        if GROUP in roles:
            self._settle_group(KnownNames(families))
        if GROUP_PROCESSOR not in roles or self._names_only_groups(roles[GROUP_PROCESSOR]):
            return
        if ONLY in roles:
            self.leave_out(GROUP_PROCESSOR, "another column says where each job may run")
            return
        column = roles.reassign(GROUP_PROCESSOR, ONLY)
        self.has_machines_as_only = True
        if self._instance.groups and not is_own_export(table):
            text = f"took {table.label(column)} as the machines that may run each job"
            table.note(text, column=column)

    def _settle_group(self, families: KnownNames) -> None:
        """Give a column that names none of the instance's groups another role, if one fits."""
        table = self.table
        roles = table.roles
        known = self._processors
        texts = self._texts_in(roles[GROUP])
        if any(map(KnownNames(self._instance.group_names).has, texts)):
            return
        lacks_machines = GROUP_PROCESSOR not in roles and ONLY not in roles
        if lacks_machines and any(any(map(known.has, known.split(text))) for text in texts):
            roles.reassign(GROUP, GROUP_PROCESSOR)
        elif self._instance.groups or self.is_given(GROUP):
            return
        elif FAMILY in roles or self.is_given(FAMILY):
            self.leave_out(GROUP, "the instance has no groups")
        elif any(map(families.has, texts)):
            column = roles.reassign(GROUP, FAMILY)
            table.note(f"took {table.label(column)} as the family; the instance has no groups")

    def _names_only_groups(self, column: int) -> bool:
        """Return whether no cell of a column of machines names several groups' own processors."""
        instance = self._instance
        known = self._processors

        def is_beyond_a_group(text: str) -> bool:
            names = known.split(text)
            numbers = (instance.processor_numbers.get(name, -1) for name in names)
            is_general = any(number >= len(instance.groups) for number in numbers)
            return is_general or len(names) > 1 or (means_any(text) and not known.has(text))

        return bool(instance.groups) and not any(map(is_beyond_a_group, self._texts_in(column)))

    def _texts_in(self, column: int) -> list[str]:
        cells = islice(self.table.distinct(column), _CELLS_SAMPLED)
        return list(filter(None, map(text_of, cells)))
