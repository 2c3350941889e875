"""The Calendars table of the Edit view."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from itertools import groupby

from ils_tui.editing.history import Edit
from ils_tui.editing.names import unused_name
from ils_tui.model.calendar.clock import MICROSECOND
from ils_tui.model.calendar.open_time import merge_spans
from ils_tui.model.calendar.shifts import (
    Shift,
    format_days,
    format_time_of_day,
    mistaken_night,
    parse_shifts,
    week_from,
)
from ils_tui.model.fields.calendar_fields import parse_calendar_name
from ils_tui.model.fields.declarations import CALENDAR, ONLY
from ils_tui.model.instance import Instance
from ils_tui.report.words import listing, processor_names
from ils_tui.tui.edit_tables.base import (
    CellChange,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    PastedBlock,
    Position,
    RowEdit,
    block_width,
    in_pasted_row,
    placeholder_cell,
    texts_by_row,
)
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import format_decimal

_NAME, _SHIFTS, _USERS, _HOURS = range(4)
_DEFAULT_SHIFTS = "Mon-Fri 06:00-22:00"
_EVERYONE = "all"
_HOW_TO_TYPE = "Type shifts such as Mon-Fri 6:00-14:00, 14:00-22:00, Sat 6:00-12:00."
_MIDNIGHT = timedelta()


class CalendarsEditTable(EditTable):
    """The table with a row for each calendar: its shifts, and the processors that work them."""

    TITLE = "Calendars"
    HINTS = [("a", "add"), ("d", "delete"), ("c", "copy row")]
    HOME = (0, _SHIFTS)
    NUMBERED = True

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        self._names = list(instance.calendars)
        self._users: dict[str | None, list[int]] = defaultdict(list)
        """The processors that have each calendar."""
        for number, processor in enumerate(instance.processors):
            self._users[processor.calendar].append(number)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.calendars)

    @property
    def size(self) -> Position:
        return max(1, len(self._names)), 4

    def column(self, column: int, room: int) -> EditColumn:
        name = self.fit_column(_NAME, "Calendar", least=10, most=room // 4)
        users = self.fit_column(_USERS, "Used by", least=12, most=max(16, room // 4))
        hours = EditColumn("h/week", 8, is_number=True)
        rest = max(28, room - name.width - users.width - hours.width)
        shifts = self.fit_column(_SHIFTS, "Shifts", least=28, most=rest)
        columns = [name, shifts._replace(takes_lists=True), users._replace(takes_lists=True), hours]
        return columns[column]

    def cell(self, row: int, column: int) -> EditCell:
        if not self._names:
            return placeholder_cell(column)
        name = self._names[row]
        if column == _HOURS:
            return EditCell(_hours_a_week(self.instance.calendars[name]), "default")
        text = self.text_to_edit(row, column)
        if column != _USERS:
            return EditCell(text)
        users = ", ".join(filter(None, [text, *self._crews_with(name)]))
        return EditCell(users or "nobody", "given" if text else "default")

    def _crews_with(self, calendar: str) -> list[str]:
        crews = self.instance.crews
        return [f"crew {name}" for name, crew in crews.items() if crew.calendar == calendar]

    def describe(self, row: int, column: int) -> str:
        instance = self.instance
        if not self._names:
            advice = "Press a to add one."
            if instance.start is None:
                advice = "First give Unit of time and Start, under Instance."
            return f"A calendar gives the weekly shifts in which a processor works. {advice}"
        name = self._names[row]
        if column != _USERS:
            return f"{name}: {_shifts_summary(instance.calendars[name])}"
        users = processor_names(instance, self._users[name]) or "no processor"
        if crews := self._crews_with(name):
            users += f", and of the {listing(crews)}"
        return f"{name} is the calendar of {users}. Type names with commas between, or {_EVERYONE}."

    def typing_preview(self, change: CellChange) -> str:
        _, column, text = change
        if column != _SHIFTS:
            return ""
        if warning := mistaken_night(text):
            return f"{warning}."
        try:
            return f"Read as {_shifts_summary(parse_shifts(text))}"
        except BadValue:
            return _HOW_TO_TYPE

    def _require_name(self, row: int) -> str:
        if not self._names:
            raise BadValue("there are no calendars yet", "press a to add one")
        return self._names[row]

    def text_to_edit(self, row: int, column: int) -> str:
        name = self._require_name(row)
        if column == _NAME:
            return name
        if column == _SHIFTS:
            return _shifts_text(self.instance.calendars[name])
        if column == _USERS:
            return ONLY.typed_text(tuple(self._users[name]), self.instance)
        raise BadValue("this column only adds up the shifts", "change them under Shifts")

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        taken = dict.fromkeys(self._names)
        edits = []
        for row, texts in texts_by_row(changes).items():
            edits += self._row_edits(row, texts, taken, assigned=set())
        return ["apply_all", edits]

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Make new calendars of the rows beyond the last."""
        if column + block_width(block) > _HOURS:
            remedy = "paste only Calendar, Shifts and Used by"
            raise BadValue("the block is too wide to fit from here", remedy)
        taken = dict.fromkeys(self._names)
        assigned: set[int] = set()
        edits = []
        for index, cells in enumerate(block):
            texts = dict(enumerate(cells, column))
            with in_pasted_row(index):
                edits += self._row_edits(row + index, texts, taken, assigned)
        return ["apply_all", edits]

    def _row_edits(
        self, row: int, texts: dict[int, str], taken: dict[str, None], assigned: set[int]
    ) -> list[Edit]:
        """Return the edits that put texts, by column, into one row.

        `taken` has the calendars' names, and `assigned` the processors that earlier rows gave a
        calendar. Both are brought up to date for the next row.
        """
        old_name = self._names[row] if row < len(self._names) else None
        if old_name is not None:
            taken.pop(old_name, None)
        name = parse_calendar_name(
            texts.get(_NAME, old_name or unused_name("shifts", taken)), taken
        )
        taken[name] = None

        shifts = texts.get(_SHIFTS, _DEFAULT_SHIFTS)
        parse_shifts(shifts)  # so that a mistake can name its pasted row
        edits: list[Edit] = []
        if old_name is None:
            edits.append(["add_calendar", name, shifts])
        else:
            if name != old_name:
                edits.append(["rename_calendar", old_name, name])
            if _SHIFTS in texts:
                edits.append(["set_shifts", name, shifts])

        if _USERS in texts:
            users = self._parse_users(texts[_USERS])
            old_users = [] if old_name is None else self._users[old_name]
            calendars = {processor: "" for processor in old_users if processor not in assigned}
            calendars |= dict.fromkeys(users, name)
            for processor, calendar in calendars.items():
                edits.append(self._assignment_edit(processor, calendar))
            assigned.update(users)
        return edits

    def _parse_users(self, text: str) -> Sequence[int]:
        instance = self.instance
        if text.strip().casefold() == _EVERYONE and text.strip() not in instance.processor_numbers:
            return range(len(instance.processors))
        return ONLY.parse_typed(text, instance) or ()

    def _assignment_edit(self, processor: int, calendar: str) -> Edit:
        """Return the edit that gives the processor a calendar, or none for an empty name."""
        group_count = len(self.instance.groups)
        if processor < group_count:
            return ["set_group", processor, CALENDAR.key, calendar]
        return ["set_general", processor - group_count, CALENDAR.key, calendar]

    def add(self, row: int) -> RowEdit:
        return self._append(unused_name("shifts", self._names), _DEFAULT_SHIFTS)

    def duplicate(self, row: int) -> RowEdit:
        name = unused_name(self._require_name(row), self._names, " copy")
        return self._append(name, self.text_to_edit(row, _SHIFTS))

    def _append(self, name: str, shifts: str) -> RowEdit:
        remark = f"Type its shifts, then its processors under Used by, or {_EVERYONE}."
        return RowEdit(["add_calendar", name, shifts], len(self._names), remark)

    def delete(self, row: int) -> RowEdit:
        name = self._require_name(row)
        edits = [self._assignment_edit(processor, "") for processor in self._users[name]]
        edits.append(["delete_calendar", name])
        remark = f"Deleted {name}"
        if users := processor_names(self.instance, self._users[name]):
            remark += f", so {users} can work at all hours"
        return RowEdit(["apply_all", edits], row, f"{remark}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        raise BadValue("the order of the calendars does not matter", "leave them as they are")


def _shifts_text(shifts: Sequence[Shift]) -> str:
    """Return the shifts as they can be typed. Those on the same days name the days once."""
    parts = []
    for days, same_days in groupby(shifts, key=lambda shift: shift.days):
        hours = [
            f"{format_time_of_day(shift.begins)}-{format_time_of_day(shift.ends)}"
            for shift in same_days
        ]
        parts.append(f"{format_days(days)} {', '.join(hours)}")
    return ", ".join(parts)


def _hours_a_week(shifts: Sequence[Shift]) -> str:
    """Return the open hours in a week. Where shifts overlap, the time counts once."""
    week = week_from(shifts, _MIDNIGHT)
    spans = merge_spans((begins // MICROSECOND, ends // MICROSECOND) for begins, ends in week)
    microseconds = sum(ends - begins for begins, ends in spans)
    return format_decimal(Fraction(microseconds, timedelta(hours=1) // MICROSECOND))


def _shifts_summary(shifts: Sequence[Shift]) -> str:
    summary = f"{_shifts_text(shifts)}; open {_hours_a_week(shifts)} h a week."
    if any(_MIDNIGHT < shift.ends <= shift.begins for shift in shifts):
        summary += " A shift that runs past midnight belongs to the day it begins."
    return summary
