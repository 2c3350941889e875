"""The Resources and Crews tables of the Edit view."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ils_tui.model.fields.declarations import CALENDAR, CREW, CREW_FIELDS, RESOURCE_FIELDS
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.report.words import processor_names
from ils_tui.tui.edit_tables.base import Choices, DisplayOptions, EditCell, EditColumn, RowEdit
from ils_tui.tui.edit_tables.records import NAME_KEY, USAGE_KEY, RecordsEditTable
from ils_tui.util.errors import BadValue

_HOW_TO_ASSIGN = f"{CREW.title}, under Instance"


class ResourcesEditTable(RecordsEditTable):
    """The table of the tools and other resources that jobs share."""

    TITLE = "Resources"
    NOUN = "resource"
    INTRODUCTION = "A resource, such as a mould, is held by a job from its setup to its end."
    IS_FOR_PLANTS_ONLY = True

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options, instance.resources, RESOURCE_FIELDS.values())

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.resources)

    def names_used_by_jobs(self) -> Iterator[str]:
        for job in range(self.instance.job_count):
            yield from self.instance.uses_of(job)

    def add_named(self, text: str) -> RowEdit:
        remark = "Name it under Uses, in Products or Jobs."
        return super().add_named(text)._replace(remark=remark)


class CrewsEditTable(RecordsEditTable):
    """The table of the crews. In place of jobs, its last column has the processors they set up."""

    TITLE = "Crews"
    NOUN = "crew"
    INTRODUCTION = "A crew does the setups, each member one at a time."
    IS_FOR_PLANTS_ONLY = True

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options, instance.crews, CREW_FIELDS.values())

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.crews)

    def names_used_by_jobs(self) -> Iterable[str]:
        return ()

    def _processors_text(self, name: str) -> str:
        instance = self.instance
        count = len(instance.processors)
        processors = [k for k in range(count) if instance.setups_on(k).crew == name]
        if len(processors) == count:
            return "every processor"
        return processor_names(instance, processors) or "no processor"

    def heading(self, key: str) -> str:
        return "Sets up" if key == USAGE_KEY else super().heading(key)

    def column(self, column: int, room: int) -> EditColumn:
        if self.keys[column] == USAGE_KEY:
            return self.fit_column(column, self.heading(USAGE_KEY), least=10, most=room // 3)
        return super().column(column, room)

    def cell(self, row: int, column: int) -> EditCell:
        if self.names and self.keys[column] == USAGE_KEY:
            return EditCell(self._processors_text(self.names[row]), "default")
        return super().cell(row, column)

    def describe(self, row: int, column: int) -> str:
        if not self.names or self.keys[column] not in (NAME_KEY, USAGE_KEY):
            return super().describe(row, column)
        name = self.names[row]
        return f"The crew {name} sets up {self._processors_text(name)}. See {_HOW_TO_ASSIGN}."

    def describe_field(self, name: str, field: Field) -> str:
        if field.key == CALENDAR.key:
            return f"The shifts of {name}. Without a calendar, a crew works at all hours."
        return field.help

    def choices(self, row: int, column: int) -> Choices | None:
        if not self.names or self.keys[column] != CALENDAR.key:
            return None
        if not self.instance.calendars:
            raise BadValue("there are no calendars yet", "add one under Calendars")
        details = {
            name: ", ".join(map(str, shifts)) for name, shifts in self.instance.calendars.items()
        }
        return Choices(f"Calendar of {self.names[row]}", details)

    def _require_editable(self, key: str) -> None:
        if key == USAGE_KEY:
            raise BadValue("this column follows from the setups", f"change {_HOW_TO_ASSIGN}")

    def add_named(self, text: str) -> RowEdit:
        remark = f"To give it the setups, choose it as {_HOW_TO_ASSIGN}."
        return super().add_named(text)._replace(remark=remark)
