"""One row a calendar: its shifts, and the processors that work them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from itertools import groupby

from ils_tui.core.clock import MICROSECOND
from ils_tui.core.errors import BadValue
from ils_tui.core.fields import CALENDAR, ONLY
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import decimal
from ils_tui.core.open_time import merged
from ils_tui.core.shifts import (
    Shift,
    mistaken_night,
    parse_shifts,
    spell_days,
    spell_time,
    week_from,
)
from ils_tui.core.time_fields import calendar_name
from ils_tui.editing.draft import free_name
from ils_tui.editing.history import Edit
from ils_tui.report.words import processor_names
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    Showing,
    by_row,
    in_pasted_row,
)

_NAME, _SHIFTS, _USERS, _HOURS = range(4)
_USUAL_SHIFTS = "Mon-Fri 06:00-22:00"
_EVERYONE = "all"
_HOW_TO_TYPE = "Type shifts such as Mon-Fri 6:00-14:00, 14:00-22:00, Sat 6:00-12:00."


class CalendarSheet(Sheet):
    TITLE = "Calendars"
    HINTS = [("a", "add"), ("d", "delete"), ("c", "copy row")]
    HOME = (0, _SHIFTS)
    NUMBERED = True

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        self._names = list(instance.calendars)
        self._users: dict[str | None, list[int]] = defaultdict(list)
        for number, processor in enumerate(instance.processors):
            self._users[processor.calendar].append(number)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.calendars)

    @property
    def size(self) -> Position:
        return max(1, len(self._names)), 4

    def column(self, column: int, room: int) -> Column:
        name = self.fitted(_NAME, "Calendar", least=10, most=room // 4)
        users = self.fitted(_USERS, "Used by", least=12, most=max(16, room // 4))
        hours = Column("h/week", 8, is_number=True)
        rest = max(28, room - name.width - users.width - hours.width)
        shifts = self.fitted(_SHIFTS, "Shifts", least=28, most=rest)
        lists = (each._replace(takes_lists=True) for each in (shifts, users))
        return (name, *lists, hours)[column]

    def cell(self, row: int, column: int) -> Cell:
        if not self._names:
            return Cell("" if column else "none: press a", "default")
        name = self._names[row]
        if column == _HOURS:
            return Cell(_hours_a_week(self.instance.calendars[name]), "default")
        if column == _USERS and not self._users[name]:
            return Cell("nobody", "default")
        return Cell(self.text_to_edit(row, column))

    def describe(self, row: int, column: int) -> str:
        instance = self.instance
        if not self._names:
            first = "First give Unit of time and Start, under Instance."
            then = first if instance.start is None else "Press a to add one."
            return f"A calendar gives the weekly shifts in which a processor works. {then}"
        name = self._names[row]
        if column != _USERS:
            return f"{name}: {_summary(instance.calendars[name])}"
        who = processor_names(instance, self._users[name]) or "no processor"
        return f"{name} is the calendar of {who}. Type names with commas between, or {_EVERYONE}."

    def understood(self, change: Change) -> str:
        if change[1] != _SHIFTS:
            return ""
        if doubt := mistaken_night(change[2]):
            return f"{doubt}."
        try:
            return f"Read as {_summary(parse_shifts(change[2]))}"
        except BadValue:
            return _HOW_TO_TYPE

    def _name(self, row: int) -> str:
        if not self._names:
            raise BadValue("there are no calendars yet", "press a to add one")
        return self._names[row]

    def text_to_edit(self, row: int, column: int) -> str:
        name = self._name(row)
        if column == _HOURS:
            raise BadValue("this column only adds up the shifts", "change them under Shifts")
        if column == _USERS:
            return ONLY.text(tuple(self._users[name]), self.instance)
        return _spelled(self.instance.calendars[name]) if column else name

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        taken = dict.fromkeys(self._names)
        rows = by_row(changes).items()
        return ["apply_all", [e for row, texts in rows for e in self._edits(row, texts, taken)]]

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        """Rows beyond the last become new calendars."""
        if column + max(map(len, block)) > _HOURS:
            remedy = "paste only Calendar, Shifts and Used by"
            raise BadValue("the block is too wide to fit from here", remedy)
        edits, taken = [], dict.fromkeys(self._names)
        assigned: dict[int, str] = {}
        for down, cells in enumerate(block):
            with in_pasted_row(down):
                edits += self._edits(row + down, dict(enumerate(cells, column)), taken, assigned)
        return ["apply_all", edits]

    def _edits(
        self,
        row: int,
        texts: dict[int, str],
        taken: dict[str, None],
        assigned: dict[int, str] | None = None,
    ) -> list[Edit]:
        """`taken` and `assigned` carry the names and the users from the rows before."""
        old = self._names[row] if row < len(self._names) else None
        taken.pop(old or "", None)
        name = calendar_name(texts.get(_NAME, old or free_name("shifts", taken)), taken)
        taken[name] = None
        shifts = texts.get(_SHIFTS, _USUAL_SHIFTS)
        parse_shifts(shifts)
        edits: list[Edit] = [["add_calendar", name, shifts]]
        if old is not None:
            edits = [["rename_calendar", old, name]] * (name != old)
            edits += [["set_shifts", name, shifts]] * (_SHIFTS in texts)
        if _USERS in texts:
            assigned = {} if assigned is None else assigned
            users = dict.fromkeys(self._processors_in(texts[_USERS]), name)
            leaving = (k for k in (self._users[old] if old else ()) if k not in assigned)
            edits += [
                self._assign(k, new) for k, new in (dict.fromkeys(leaving, "") | users).items()
            ]
            assigned |= users
        return edits

    def _processors_in(self, text: str) -> Sequence[int]:
        instance = self.instance
        if text.strip().casefold() == _EVERYONE and text.strip() not in instance.processor_numbers:
            return range(len(instance.processors))
        return ONLY.typed(text, instance) or ()

    def _assign(self, processor: int, name: str) -> Edit:
        groups = len(self.instance.groups)
        if processor < groups:
            return ["set_group", processor, CALENDAR.key, name]
        return ["set_general", processor - groups, CALENDAR.key, name]

    def add(self, row: int) -> RowEdit:
        return self._added(free_name("shifts", self._names), _USUAL_SHIFTS)

    def duplicate(self, row: int) -> RowEdit:
        name = free_name(self._name(row), self._names, " copy")
        return self._added(name, self.text_to_edit(row, _SHIFTS))

    def _added(self, name: str, shifts: str) -> RowEdit:
        remark = f"Type its shifts, then its processors under Used by, or {_EVERYONE}."
        return RowEdit(["add_calendar", name, shifts], len(self._names), remark)

    def delete(self, row: int) -> RowEdit:
        name = self._name(row)
        edits = [*(self._assign(k, "") for k in self._users[name]), ["delete_calendar", name]]
        who = processor_names(self.instance, self._users[name])
        freed = f", so {who} can work at all hours" * bool(who)
        return RowEdit(["apply_all", edits], row, f"Deleted {name}{freed}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        raise BadValue("the order of the calendars does not matter", "leave them as they are")


def _spelled(shifts: Sequence[Shift]) -> str:
    """As it can be typed. Shifts on the same days name them once."""
    return ", ".join(
        f"{spell_days(days)} "
        + ", ".join(f"{spell_time(shift.begins)}-{spell_time(shift.ends)}" for shift in alike)
        for days, alike in groupby(shifts, key=lambda shift: shift.days)
    )


def _hours_a_week(shifts: Sequence[Shift]) -> str:
    spans = merged((a // MICROSECOND, b // MICROSECOND) for a, b in week_from(shifts, timedelta()))
    return decimal(Fraction(sum(b - a for a, b in spans), timedelta(hours=1) // MICROSECOND))


def _summary(shifts: Sequence[Shift]) -> str:
    overnight = any(timedelta() < shift.ends <= shift.begins for shift in shifts)
    note = " A shift that runs past midnight belongs to the day it begins." * overnight
    return f"{_spelled(shifts)}; open {_hours_a_week(shifts)} h a week.{note}"
