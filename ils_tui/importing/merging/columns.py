"""The roles of a job table's columns, where an instance already has processors and groups."""

from __future__ import annotations

from collections.abc import Callable, Collection
from itertools import islice

from ils_tui.core.instance import Instance
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.job_columns import JobColumns
from ils_tui.importing.tables.options import ImportOptions
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.values.lists import Known, means_any

_CLEARABLE = ("only", "release", "due", "weight")
_BLANKS = {"", "-", "–", "—"}


class MergedColumns(JobColumns):
    def __init__(self, table: Table, options: ImportOptions, instance: Instance) -> None:
        super().__init__(table, options, Known(instance.processor_numbers))
        self._instance = instance
        self._processors = Known(instance.processor_numbers)

    def keep_if(self, role: str, fits: Callable[[Cell], object], what: str) -> None:
        """An empty column says something here: that no job has a value any more."""
        at = self.table.roles.get(role)
        if at is None or role not in _CLEARABLE or not _BLANKS.issuperset(self.table.distinct(at)):
            super().keep_if(role, fits, what)

    def settle(self, families: Collection[str], has_table: bool, has_rates: bool) -> None:
        """`has_table` and `has_rates` tell of a table of processors."""
        instance, roles, known = self._instance, self.table.roles, self._processors
        self.keep_if("only", lambda c: known.has(shown(c)) or not shown(c).isdigit(), "names")
        self.settle_work(has_rates or "speed" not in roles)
        self.settle_dates(instance.has_due_dates)
        self.settle_family(families, has_table or any(job.family for job in instance.jobs))
        if "speed" in roles:
            self.leave_out("speed", "the instance keeps its processors' speeds")

    def settle_machines(self, families: Collection[str]) -> None:
        """Afterwards `processor`, if it is left, names groups by their processors."""
        table, roles = self.table, self.table.roles
        if "group" in roles:
            self._settle_group(Known(families))
        if "processor" not in roles or self._names_only_groups(roles["processor"]):
            return
        if "only" in roles:
            self.leave_out("processor", "another column says where each job may run")
            return
        roles["only"] = at = roles.pop("processor")
        if self._instance.groups:
            table.note(f"took {table.label(at)} as the machines that may run each job", column=at)

    def _settle_group(self, families: Known) -> None:
        table, roles, known = self.table, self.table.roles, self._processors
        texts = self._texts(at := roles["group"])
        if any(map(Known(self._instance.group_names).has, texts)):
            return
        is_free = {"processor", "only"}.isdisjoint(roles)
        if is_free and any(known.has(name) for text in texts for name in known.split(text)):
            roles["processor"] = roles.pop("group")
        elif self._instance.groups or "group" in self.given:
            return
        elif "family" in roles or "family" in self.given:
            self.leave_out("group", "the instance has no groups")
        elif any(map(families.has, texts)):
            table.note(f"took {table.label(at)} as the family; the instance has no groups")
            roles["family"] = roles.pop("group")

    def _names_only_groups(self, at: int) -> bool:
        instance, known = self._instance, self._processors

        def is_beyond_a_group(text: str) -> bool:
            names = known.split(text)
            numbers = (instance.processor_numbers.get(name, -1) for name in names)
            is_general = any(number >= len(instance.groups) for number in numbers)
            return is_general or len(names) > 1 or (means_any(text) and not known.has(text))

        return bool(instance.groups) and not any(map(is_beyond_a_group, self._texts(at)))

    def _texts(self, at: int) -> list[str]:
        return list(filter(None, map(text_of, islice(self.table.distinct(at), 20_000))))
