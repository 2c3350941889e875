"""One row a span of downtime: the whole plant's first, then each processor's."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate

from ils_tui.core.clock import Span, mistaken_date, spell_moment
from ils_tui.core.dates import DAY
from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.names import processor_number
from ils_tui.core.numbers import ONE, ZERO, parse_non_negative, spell
from ils_tui.editing.history import Edit
from ils_tui.editing.hours import down_of, edited_span
from ils_tui.report import readable
from ils_tui.tui.sheets import moments
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    Showing,
    block_changes,
    by_row,
    in_pasted_row,
)

PLANT = "whole plant"

_WHO, _FROM, _TO, _LENGTH = range(4)
_MEANS_PLANT = ("", PLANT, f"the {PLANT}", "plant", "all")


class DowntimeSheet(Sheet):
    TITLE = "Downtime"
    HINTS = [("a", "add"), ("m", "whose"), ("d", "delete"), ("c", "copy row"), ("J K", "move")]
    HOME = (0, _FROM)
    NUMBERED = True

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        self._owners = [None, *range(len(instance.processors))]
        counts = (len(down_of(instance, owner)) for owner in self._owners)
        self._first_rows = list(accumulate(counts, initial=0))
        self._count = self._first_rows[-1]

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return "down" in instance.plant_keys

    @property
    def size(self) -> Position:
        return max(1, self._count), 4

    def _place(self, row: int) -> tuple[int | None, int]:
        """Whose the row is, and its position among theirs."""
        if not self._count:
            raise BadValue("there is no downtime yet", "press a to add some")
        at = bisect_right(self._first_rows, row) - 1
        return self._owners[at], row - self._first_rows[at]

    def _span(self, row: int) -> Span:
        owner, position = self._place(row)
        return down_of(self.instance, owner)[position]

    def processor_at(self, row: int, column: int) -> int | None:
        return self._place(row)[0] if self._count else None

    def column(self, column: int, room: int) -> Column:
        if column == _WHO:
            return self.fitted(column, "Who", least=15, most=room // 3)
        if column == _LENGTH:
            return self.fitted(column, "Length", least=10, most=20, is_number=True)
        heading, least = "From" if column == _FROM else "To", moments.least_width(self.instance)
        return self.fitted(column, heading, least, most=26)

    def cell(self, row: int, column: int) -> Cell:
        instance = self.instance
        if not self._count:
            return Cell("" if column else "none: press a", "default")
        if column == _WHO:
            return Cell(self.text_to_edit(row, column) or PLANT)
        span = self._span(row)
        if column == _LENGTH:
            begins, ends = instance.clock.span(span)
            return Cell(readable.length(ends - begins, instance), "default")
        return Cell(moments.in_cell(span[column == _TO], instance, end=column == _TO))

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        if self._count:
            yield _WHO, self.cell(row, _WHO).text
            for column, moment in enumerate(self._span(row), _FROM):
                yield column, moments.to_find(moment, self.instance, end=column == _TO)

    def describe(self, row: int, column: int) -> str:
        if not self._count:
            return (
                "A holiday stops the whole plant, and a repair one processor. Press a to add one."
            )
        who = self.text_to_edit(row, _WHO) or f"The {PLANT}"
        if column == _WHO:
            return f"{who} stands still. Type a processor's name, or nothing for the {PLANT}."
        span = self._span(row)
        warning = self._while_busy(self._place(row)[0], span)
        return warning or f"{who} stands still {self._in_words(span)}."

    def _while_busy(self, owner: int | None, span: Span) -> str:
        """An advance leaves only the end of a job under way, which downtime cannot move."""
        clock, processors = self.instance.clock, self.instance.processors
        begins, ends = clock.span(span)
        for processor in processors if owner is None else [processors[owner]]:
            if ends > 0 and processor.free and max(begins, ZERO) < clock.units(processor.free):
                return f"If this delays the work under way on {processor.name}, move its Free from."
        return ""

    def _in_words(self, span: Span) -> str:
        begins = moments.in_words(span.begins, self.instance)
        if span.is_one_day:
            return begins.replace("the beginning", "for all")
        return f"from {begins} to {moments.in_words(span.ends, self.instance, end=True)}"

    def understood(self, change: Change) -> str:
        row, column, text = change
        if column == _WHO:
            return ""
        try:
            return f"Read as down {self._in_words(self._edited(self._span(row), {column: text}))}."
        except BadValue:
            return "" if column == _LENGTH else moments.how_to_type(self.instance)

    def text_to_edit(self, row: int, column: int) -> str:
        owner, span = self._place(row)[0], self._span(row)
        if column == _WHO:
            return "" if owner is None else self.instance.processors[owner].name
        if column == _LENGTH:
            begins, ends = self.instance.clock.span(span)
            return spell(ends - begins)
        return spell_moment(span[column == _TO])

    def _owner_called(self, text: str) -> int | None:
        name = text.strip()
        if name not in self.instance.processor_numbers and name.casefold() in _MEANS_PLANT:
            return None
        return processor_number(self.instance, name)

    def _edited(self, span: Span, texts: dict[int, str]) -> Span:
        """A length counts only where no end is given."""
        instance, clock = self.instance, self.instance.clock
        if _LENGTH not in texts or texts.get(_TO, "").strip():
            if _FROM not in texts and _TO not in texts:
                return span
            return edited_span(span, texts.get(_FROM), texts.get(_TO), instance)
        begins = edited_span(span, texts.get(_FROM), None, instance).begins
        length = texts[_LENGTH].strip().removesuffix(instance.unit or "").strip()
        ends = clock.units(begins) + parse_non_negative(length, "the length")
        return Span(begins, (clock.date_at(ends) if isinstance(begins, date) else None) or ends)

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        self._place(0)
        return self._set_rows({row: self._read(row, t) for row, t in by_row(changes).items()})

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        """Rows beyond the last become new spans."""
        if column + max(map(len, block)) > self.size[1]:
            raise BadValue("the block is too wide to fit from here", "start further to the left")
        rows = {}
        for at, texts in by_row(block_changes(row, column, block)).items():
            with in_pasted_row(at - row):
                if at >= self._count and _FROM not in texts:
                    raise BadValue("new downtime needs a beginning", "paste one under From")
                rows[at] = self._read(at, texts)
        return self._set_rows(rows)

    def _read(self, row: int, texts: dict[int, str]) -> tuple[int | None, Span]:
        owner = self.processor_at(min(row, self._count - 1), _WHO)
        span = self._span(row) if row < self._count else self._usual_span(None)
        return self._owner_called(texts[_WHO]) if _WHO in texts else owner, self._edited(
            span, texts
        )

    def _set_rows(self, rows: dict[int, tuple[int | None, Span]]) -> Edit:
        """A row that changes hands goes to the end of its new owner's."""
        edits: list[Edit] = []
        left: Counter[int | None] = Counter()
        for row in sorted(rows, reverse=True):  # so that the rows still to do keep their places
            owner, span = rows[row]
            end = len(down_of(self.instance, owner)) - left[owner]
            if row >= self._count:
                edits.append(["add_down", owner, end, *map(spell_moment, span)])
                continue
            old, position = self._place(row)
            if span != self._span(row):
                edits.append(["set_down", old, position, *map(spell_moment, span)])
            if owner != old:
                edits.append(["move_down", old, position, owner, end])
                left[old] += 1
        return ["apply_all", edits]

    def row_after(self, change: Change) -> int:
        row, column, text = change
        if column != _WHO or (owner := self._owner_called(text)) == self._place(row)[0]:
            return row
        end = self._first_rows[self._owners.index(owner) + 1]
        return end - (row < end)

    def remark_on(self, change: Change) -> str:
        doubt = change[1] in (_FROM, _TO) and mistaken_date(change[2], self.instance.clock)
        return f"{doubt}." if doubt else ""

    def _usual_span(self, after: Span | None) -> Span:
        """The next whole day, or without dates the next unit."""
        clock = self.instance.clock
        begins = ZERO if after is None else clock.span(after)[1]
        if (when := clock.date_at(begins)) is None or when.date() == date.max:
            return Span(begins, begins + ONE)
        day = when.date() + DAY * (clock.units(when.date()) < begins)
        return Span(day, day)

    def add(self, row: int) -> RowEdit:
        remark = "Type when it begins and ends; m chooses whose it is."
        span = self._usual_span(self._span(row) if self._count else None)
        return self._below(row, span, remark)

    def duplicate(self, row: int) -> RowEdit:
        return self._below(row, self._span(row))

    def _below(self, row: int, span: Span, remark: str = "") -> RowEdit:
        owner, position = self._place(row) if self._count else (None, -1)
        edit = ["add_down", owner, position + 1, *map(spell_moment, span)]
        return RowEdit(edit, row + bool(self._count), remark)

    def delete(self, row: int) -> RowEdit:
        what = moments.span_in_cell(self._span(row), self.instance)
        return RowEdit(["delete_down", *self._place(row)], row, f"Deleted {what}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        owner, position = self._place(row)
        if not 0 <= position + by < len(down_of(self.instance, owner)):
            return None
        return RowEdit(["move_down", owner, position, owner, position + by], row + by)
