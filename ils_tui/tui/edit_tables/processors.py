"""The Groups and General tables of the Edit view, which have a row for each processor."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import ClassVar

from ils_tui.editing.history import Edit
from ils_tui.model.fields.declarations import (
    CALENDAR,
    DOWN,
    FIRST,
    FREE,
    GENERAL_FIELDS,
    GROUP_FIELDS,
    LAST,
    OVERTIME,
    RUNNING,
    SETUP_LEFT,
)
from ils_tui.model.fields.kinds import Field
from ils_tui.model.instance import Instance
from ils_tui.model.names import given_processor_names
from ils_tui.model.parts import GeneralProcessor, Group
from ils_tui.report.words import listing, plural, speaks_of_families
from ils_tui.tui.edit_tables.base import (
    CellChange,
    Choices,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    MultiCellEdit,
    PastedBlock,
    Position,
    RowEdit,
    block_changes,
    block_width,
    field_cell,
    placeholder_cell,
)
from ils_tui.tui.edit_tables.choices import last_choices, running_choices
from ils_tui.tui.edit_tables.moments import (
    least_moment_width,
    moment_cell_text,
    moment_in_words,
    moment_preview,
    moment_warning,
    span_cell_text,
    typing_hint,
)
from ils_tui.tui.edit_tables.number_lists import listed_numbers, numbers_text
from ils_tui.tui.edit_tables.times import TimesEditTable
from ils_tui.util.errors import BadValue

_SPEED = "speed"
_TIMED_KEYS = {FREE.key, RUNNING.key, FIRST.key, CALENDAR.key, DOWN.key, OVERTIME.key}
_MOST_SPANS_SHOWN = 4
_MOST_CALENDARS_NAMED = 4


class _ProcessorsEditTable(EditTable):
    """A table with a row for each processor of one kind, and a column for each field."""

    HINTS = [*EditTable.HINTS, ("c", "copy row")]
    NUMBERED = True
    OPERATION_SUFFIX: ClassVar[str]
    """The ending of the names of this table's operations, as in `add_group`."""
    FIELDS: ClassVar[Mapping[str, Field]]
    PLURAL: ClassVar[str]
    """What a message calls the rows."""

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        visible = set(self.visible_keys(self.FIELDS))
        if instance.calendars:
            visible.add(CALENDAR.key)
        if instance.products:
            visible.update((LAST.key, RUNNING.key))
        if RUNNING.key in visible:
            visible.add(SETUP_LEFT.key)
        self.keys = [key for key in self.FIELDS if key in visible]
        self._is_timed = not _TIMED_KEYS.isdisjoint(visible)

    @property
    @abstractmethod
    def _records(self) -> Sequence[Group | GeneralProcessor]:
        """The record of each row."""

    @abstractmethod
    def _processor_of(self, row: int) -> int:
        """Return the number of the row's processor."""

    def _field(self, column: int) -> Field:
        return self.FIELDS[self.keys[column]]

    def _require_row(self, row: int) -> None:
        if row >= len(self._records):
            raise BadValue(f"there are no {self.PLURAL} yet", "press a to add one")

    def _edit(self, verb: str, *arguments: object) -> Edit:
        return [f"{verb}_{self.OPERATION_SUFFIX}", *arguments]

    def processor_at(self, row: int, column: int) -> int | None:
        return self._processor_of(row) if row < len(self._records) else None

    def _scrolling_column(self, column: int, heading: str, room: int) -> EditColumn:
        """Return a column as wide as it needs, where there are too many to share the width."""
        field = self._field(column)
        least = least_moment_width(self.instance) if field is FREE else 7
        layout = self.fit_column(column, heading, least, max(28, room // 3), field.is_number)
        return layout._replace(takes_lists=not field.is_number and field is not FREE)

    def cell(self, row: int, column: int) -> EditCell:
        if not self._records:
            return placeholder_cell(column)
        field = self._field(column)
        record = self._records[row]
        if field is FREE:
            return EditCell(moment_cell_text(record.free, self.instance))
        if field in (DOWN, OVERTIME):
            spans = field.value_of(record) or ()
            texts = [span_cell_text(span, self.instance) for span in spans[:_MOST_SPANS_SHOWN]]
            if len(spans) > _MOST_SPANS_SHOWN:
                texts.append("…")
            return EditCell("; ".join(texts))
        return field_cell(field, record, self.instance, row)

    def describe(self, row: int, column: int) -> str:
        field = self._field(column)
        if not self._records:
            return field.help
        if field is FREE:
            free = self._records[row].free
            if free is None:
                return f"It is free at once. {typing_hint(self.instance)}"
            return f"It is busy until {moment_in_words(free, self.instance)}."
        if field is CALENDAR:
            calendars = self.instance.calendars
            first_few = list(islice(calendars, _MOST_CALENDARS_NAMED))
            names = listing(first_few, _MOST_CALENDARS_NAMED, " or ", len(calendars))
            advice = f"Type {names}" if names else "Add one under Calendars"
            return f"{field.help} {advice}."
        if field in (DOWN, OVERTIME):
            return f"{field.help} Downtime has a row for each."
        if field is RUNNING:
            return f"{field.help} How far along it is goes under Jobs, in Done."
        return field.help

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        """Yield a field's text both as it is shown and as it is typed."""
        for column, text in super().searchable_cells(row):
            if self._records and column < len(self.keys):
                yield column, f"{text}\n{self.text_to_edit(row, column)}"
            else:
                yield column, text

    def _require_field_cell(self, row: int, column: int) -> None:
        if column >= len(self.keys):
            raise BadValue("this column only counts the jobs", "add or delete them under Jobs")
        self._require_row(row)

    def text_to_edit(self, row: int, column: int) -> str:
        self._require_field_cell(row, column)
        return self._field(column).cell_text(self._records[row], self.instance, row)

    def choices(self, row: int, column: int) -> Choices | None:
        self._require_field_cell(row, column)
        if self._field(column) is RUNNING:
            return running_choices(self.instance, self._processor_of(row))
        if self._field(column) is LAST and self.instance.products:
            return last_choices(self.instance, self._processor_of(row))
        return None

    def typing_preview(self, change: CellChange) -> str:
        row, column, text = change
        if self._field(column) is not FREE:
            return ""
        return moment_preview(FREE, text, self._records[row], self.instance)

    def read_list_or_matrix(self, change: CellChange) -> MultiCellEdit | None:
        """Read a list of speeds as those of this row and the next, which are added if need be."""
        row, column, text = change
        if self.keys[column : column + 1] != [_SPEED]:
            return None
        texts = listed_numbers(text, len(self.keys) - column)
        if not texts:
            return None
        speeds = [self._field(column).parse(each, self.instance) for each in texts]
        summary = f"the speeds of {len(texts):,} {self.PLURAL}: {numbers_text(speeds)}"
        new_count = row + len(texts) - len(self._records)
        if new_count > 0:
            summary += f" ({new_count:,} new)"
        return MultiCellEdit(self.paste(row, column, [[each] for each in texts]), summary)

    def change_remark(self, change: CellChange) -> str:
        _, column, text = change
        return moment_warning(text, self.instance) if self._field(column) is FREE else ""

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        for row, column, _ in changes:
            self._require_field_cell(row, column)
        return self._set_fields(changes)

    def _set_fields(self, changes: Sequence[CellChange]) -> Edit:
        edits = [self._edit("set", row, self.keys[column], text) for row, column, text in changes]
        return ["apply_all", edits]

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Make new processors of the rows beyond the last."""
        if column + block_width(block) > len(self.keys):
            raise BadValue("the block is too wide to fit from here", "start further to the left")
        new_rows = range(len(self._records), row + len(block))
        edits = [self._edit("add", new_row) for new_row in new_rows]
        edits.append(self._set_fields(block_changes(row, column, block)))
        return ["apply_all", edits]

    def add(self, row: int) -> RowEdit:
        position = min(row + 1, len(self._records))
        return RowEdit(self._edit("add", position), position)

    def duplicate(self, row: int) -> RowEdit:
        self._require_row(row)
        return RowEdit(self._edit("duplicate", row), row + 1)

    def delete(self, row: int) -> RowEdit:
        self._require_row(row)
        remark = f"Deleted {self._row_in_words(row)}"
        later_names = given_processor_names(self.instance)[self._processor_of(row) + 1 :]
        if None in later_names:
            remark += ", so default names move up"
        return RowEdit(self._edit("delete", row), row, f"{remark}; u undoes.")

    def _row_in_words(self, row: int) -> str:
        """Return what is lost when the row is deleted."""
        return self.cell(row, 0).text

    def move(self, row: int, by: int) -> RowEdit | None:
        if not 0 <= row + by < len(self._records):
            return None
        return RowEdit(self._edit("move", row, row + by), row + by)


class GroupsEditTable(_ProcessorsEditTable):
    """The table of the groups and their own processors. Its last column counts their jobs."""

    TITLE = "Groups"
    HINTS = [*_ProcessorsEditTable.HINTS, ("D", "dissolve")]
    OPERATION_SUFFIX = "group"
    FIELDS = GROUP_FIELDS
    PLURAL = "groups"

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.groups)

    @property
    def _records(self) -> Sequence[Group]:
        return self.instance.groups

    def _processor_of(self, row: int) -> int:
        return row

    @property
    def size(self) -> Position:
        return max(1, len(self._records)), len(self.keys) + 1

    def _counts_jobs(self, column: int) -> bool:
        return column == len(self.keys)

    def banner(self) -> str:
        if self._records and self.options.show_all:
            return "D dissolves a group: its processor turns general-purpose, and its jobs stay."
        return ""

    def column(self, column: int, room: int) -> EditColumn:
        if self._is_timed:
            if self._counts_jobs(column):
                return self.fit_column(column, "Jobs", least=6, most=12, is_number=True)
            return self._scrolling_column(column, self._field(column).title, room)

        shares = [2 if GROUP_FIELDS[key].is_number else 3 for key in self.keys]
        shares.append(2 if LAST.key in self.keys else 1)  # for the count of jobs
        width = min(room, 100) * shares[column] // sum(shares)
        if self._counts_jobs(column):
            return EditColumn("Jobs", width, is_number=True)
        field = self._field(column)
        return EditColumn(field.title, width, field.is_number)

    def cell(self, row: int, column: int) -> EditCell:
        if not self._records:
            return placeholder_cell(column)
        if self._counts_jobs(column):
            return EditCell(f"{len(self._records[row].jobs):,}", "default")
        cell = super().cell(row, column)
        return cell._replace(group=row) if column == 0 else cell

    def describe(self, row: int, column: int) -> str:
        if not self._records:
            return "A group is a list of jobs with a processor of its own. None is needed."
        group = self.instance.group_names[row]
        if self._counts_jobs(column):
            return f"The number of jobs in {group}."
        processor = self.instance.processors[row].name
        descriptions = {
            "name": f"{group} is also the family of its jobs that name no other.",
            "processor": f"{processor} is special-purpose: it runs only the jobs of {group}.",
            _SPEED: f"A job's time on {processor} is divided by this speed; its setup is not. "
            "Several speeds, as in 3 2 1, make a group each.",
        }
        if not speaks_of_families(self.instance):
            descriptions["name"] = f"{group} is a list of jobs, which owns {processor}."
        return descriptions.get(self.keys[column]) or super().describe(row, column)

    def _row_in_words(self, row: int) -> str:
        name = super()._row_in_words(row)
        jobs = self._records[row].jobs
        return f"{name} and its {plural(len(jobs), 'job')}" if jobs else name

    def dissolve(self, row: int) -> RowEdit:
        self._require_row(row)
        name = self.instance.group_names[row]
        remark = f"Dissolved {name}: its processor is under General, and its jobs have no group."
        return RowEdit(["dissolve_group", row], row, remark)


class GeneralEditTable(_ProcessorsEditTable):
    """The table of the general-purpose processors."""

    TITLE = "General"
    OPERATION_SUFFIX = "general"
    FIELDS = GENERAL_FIELDS
    PLURAL = "general-purpose processors"

    @property
    def _records(self) -> Sequence[GeneralProcessor]:
        return self.instance.general

    def _processor_of(self, row: int) -> int:
        return len(self.instance.groups) + row

    @property
    def size(self) -> Position:
        return max(1, len(self._records)), len(self.keys)

    def column(self, column: int, room: int) -> EditColumn:
        field = self._field(column)
        if self._is_timed:
            return self._scrolling_column(column, "Processor" if column == 0 else field.title, room)
        width = 16
        if column == 0:
            room_left = room - width * (len(self.keys) - 1)
            width = max(8, min(room_left, 36))
        return EditColumn(field.title, width, field.is_number)

    def add(self, row: int) -> RowEdit:
        addition = super().add(row)
        if not TimesEditTable.is_used(self.instance):
            return addition
        remark = "Jobs that name their processors may not run on it; allow them under Times."
        return addition._replace(remark=remark)
