"""The Downtime table of the Edit view, which has the holidays and the overtime too.

The *owner* of a span is a processor's number, or None for the whole plant.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from ils_tui.editing.calendars import downtime_of, edited_span
from ils_tui.editing.history import Edit
from ils_tui.model.calendar.clock import Span, format_moment
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.report import readable
from ils_tui.report.words import plural
from ils_tui.tui.edit_tables.base import (
    CellChange,
    Choices,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    PastedBlock,
    Position,
    RowEdit,
    block_changes,
    block_width,
    in_pasted_row,
    placeholder_cell,
    texts_by_row,
)
from ils_tui.tui.edit_tables.moments import (
    MOST_MOMENT_WIDTH,
    least_moment_width,
    moment_cell_text,
    moment_in_words,
    moment_search_text,
    moment_warning,
    span_cell_text,
    typing_hint,
)
from ils_tui.util.errors import BadValue, alternatives, quoted
from ils_tui.util.numbers import ONE, ZERO, format_for_file, parse_non_negative

WHOLE_PLANT = "whole plant"

_WHO, _FROM, _TO, _LENGTH, _KIND = range(5)
_WORDS_FOR_PLANT = ("", WHOLE_PLANT, f"the {WHOLE_PLANT}", "plant", "all")


class _SpanKind(NamedTuple):
    """What a span does to its owner's open time."""

    name: str
    """The word under Kind. The operations end in it too, as `add_holiday` does."""
    key: str
    effect: str
    """It follows the owner's name in a sentence."""


_DOWN = _SpanKind("down", "down", "stands still")
_HOLIDAY = _SpanKind("holiday", "holidays", "is on holiday")
_OVERTIME = _SpanKind("overtime", "overtime", "works, even outside its shifts,")
_KINDS = (_DOWN, _HOLIDAY, _OVERTIME)


class _SpanList(NamedTuple):
    """One of the instance's lists of spans."""

    owner: int | None
    kind: _SpanKind

    def edit(self, verb: str, position: int, *arguments: object) -> Edit:
        return [f"{verb}_{self.kind.name}", self.owner, position, *arguments]

    def span_edit(self, verb: str, position: int, span: Span) -> Edit:
        return self.edit(verb, position, format_moment(span.begins), format_moment(span.ends))


class _SpanPlace(NamedTuple):
    """Where the instance keeps a row's span."""

    spans: _SpanList
    position: int


class _DowntimeRow(NamedTuple):
    """What a row is to hold after an edit."""

    spans: _SpanList
    span: Span


_PLANT_DOWN = _SpanList(None, _DOWN)


class DowntimeEditTable(EditTable):
    """The table with a row for each span of time: the whole plant's, then each processor's."""

    TITLE = "Downtime"
    HINTS = [("a", "add"), ("m", "whose"), ("d", "delete"), ("c", "copy row"), ("J K", "move")]
    HOME = (0, _FROM)
    NUMBERED = True

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        self._lists = [_SpanList(None, kind) for kind in _KINDS]
        for processor in range(len(instance.processors)):
            self._lists += [_SpanList(processor, _DOWN), _SpanList(processor, _OVERTIME)]
        counts = [len(self._spans_in(spans)) for spans in self._lists]
        self._first_rows = list(accumulate(counts, initial=0))
        self._span_count = sum(counts)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return any(kind.key in instance.plant_keys for kind in _KINDS)

    @property
    def size(self) -> Position:
        return max(1, self._span_count), 5

    def _require_spans(self) -> None:
        if not self._span_count:
            raise BadValue("there is no downtime yet", "press a to add some")

    def _place(self, row: int) -> _SpanPlace:
        self._require_spans()
        index = bisect_right(self._first_rows, row) - 1
        return _SpanPlace(self._lists[index], row - self._first_rows[index])

    def _spans_in(self, spans: _SpanList) -> tuple[Span, ...]:
        return downtime_of(self.instance, spans.owner, spans.kind.key)

    def _span(self, row: int) -> Span:
        spans, position = self._place(row)
        return self._spans_in(spans)[position]

    def _kind(self, row: int) -> _SpanKind:
        return self._place(row).spans.kind

    def _length(self, span: Span) -> Fraction:
        begins, ends = self.instance.clock.span(span)
        return ends - begins

    def processor_at(self, row: int, column: int) -> int | None:
        return self._place(row).spans.owner if self._span_count else None

    def column(self, column: int, room: int) -> EditColumn:
        if column == _WHO:
            return self.fit_column(column, "Who", least=15, most=room // 3)
        if column == _LENGTH:
            return self.fit_column(column, "Length", least=10, most=20, is_number=True)
        if column == _KIND:
            return EditColumn("Kind", 10)
        heading = "From" if column == _FROM else "To"
        least = least_moment_width(self.instance)
        return self.fit_column(column, heading, least, MOST_MOMENT_WIDTH)

    def cell(self, row: int, column: int) -> EditCell:
        if not self._span_count:
            return placeholder_cell(column)
        if column == _WHO:
            return EditCell(self.text_to_edit(row, column) or WHOLE_PLANT)
        if column == _KIND:
            return EditCell(self._kind(row).name)
        span = self._span(row)
        if column == _FROM:
            return EditCell(moment_cell_text(span.begins, self.instance))
        if column == _TO:
            return EditCell(moment_cell_text(span.ends, self.instance, end=True))
        if self._kind(row) is _HOLIDAY:
            assert isinstance(span.begins, date) and isinstance(span.ends, date)
            return EditCell(plural((span.ends - span.begins).days + 1, "day"), "default")
        return EditCell(readable.length(self._length(span), self.instance), "default")

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        if self._span_count:
            span = self._span(row)
            yield _WHO, self.cell(row, _WHO).text
            yield _FROM, moment_search_text(span.begins, self.instance)
            yield _TO, moment_search_text(span.ends, self.instance, end=True)
            yield _KIND, self._kind(row).name

    def describe(self, row: int, column: int) -> str:
        if not self._span_count:
            return "Press a to add downtime, a holiday or overtime. Kind says which it is."
        who = self.text_to_edit(row, _WHO) or f"The {WHOLE_PLANT}"
        owner, kind = self._place(row).spans
        if column == _WHO and kind is not _HOLIDAY:
            return f"Type a processor's name, or nothing for the {WHOLE_PLANT}."
        span = self._span(row)
        if kind is _DOWN and (warning := self._busy_warning(owner, span)):
            return warning
        text = f"{who} {kind.effect} {self._span_in_words(span)}."
        return f"{text} A shift that began before runs to its end." if kind is _HOLIDAY else text

    def _busy_warning(self, owner: int | None, span: Span) -> str:
        """Return a warning if the span begins while a processor is still busy.

        `free` is only the end of that work, which downtime cannot move.
        """
        clock = self.instance.clock
        begins, ends = clock.span(span)
        processors = self.instance.processors
        for processor in processors if owner is None else [processors[owner]]:
            if ends > 0 and processor.free and max(begins, ZERO) < clock.units(processor.free):
                return f"If this delays the work under way on {processor.name}, move its Free from."
        return ""

    def _span_in_words(self, span: Span) -> str:
        begins = moment_in_words(span.begins, self.instance)
        if span.is_one_day:
            return begins.replace("the beginning", "for all")
        return f"from {begins} to {moment_in_words(span.ends, self.instance, end=True)}"

    def typing_preview(self, change: CellChange) -> str:
        row, column, text = change
        if column in (_WHO, _KIND):
            return ""
        try:
            span = self._span_with_texts(self._span(row), {column: text})
            return f"Read as {self._kind(row).name} {self._span_in_words(span)}."
        except BadValue:
            return "" if column == _LENGTH else typing_hint(self.instance)

    def text_to_edit(self, row: int, column: int) -> str:
        if column == _WHO:
            owner = self._place(row).spans.owner
            return "" if owner is None else self.instance.processors[owner].name
        if column == _KIND:
            return self._kind(row).name
        span = self._span(row)
        if column == _LENGTH and self._kind(row) is _HOLIDAY:
            raise BadValue("a holiday lasts whole days", "type its last day under To")
        if column == _LENGTH:
            return format_for_file(self._length(span))
        return format_moment(span.ends if column == _TO else span.begins)

    def choices(self, row: int, column: int) -> Choices | None:
        if column != _KIND:
            return None
        details = {
            _DOWN.name: "no work in this time",
            _HOLIDAY.name: "no shift begins on these days",
            _OVERTIME.name: "work outside the shifts",
        }
        return Choices("Kind", details, may_be_empty=False)

    def _parse_list(self, row: int, texts: dict[int, str]) -> _SpanList:
        """Return the row's list after typing texts. A new row starts out in the last row's."""
        owner, kind = _PLANT_DOWN
        if self._span_count:
            owner, kind = self._place(min(row, self._span_count - 1)).spans
        if _WHO in texts:
            owner = self._parse_owner(texts[_WHO])
        if _KIND in texts:
            kind = _parse_kind(texts[_KIND])
        if kind is _HOLIDAY and owner is not None:
            remedy = "for one processor, make its Kind down"
            raise BadValue(f"a holiday is for the {WHOLE_PLANT}", remedy)
        return _SpanList(owner, kind)

    def _parse_owner(self, text: str) -> int | None:
        name = text.strip()
        if name not in self.instance.processor_numbers and name.casefold() in _WORDS_FOR_PLANT:
            return None
        return processor_number(self.instance, name)

    def _span_with_texts(self, span: Span, texts: dict[int, str]) -> Span:
        """Return the span after typing texts, by column. A length counts only without an end."""
        has_length = texts.get(_LENGTH, "").strip() or texts.keys() == {_LENGTH}
        if has_length and not texts.get(_TO, "").strip():
            return self._span_with_length(span, texts.get(_FROM), texts[_LENGTH])
        if _FROM in texts or _TO in texts:
            return edited_span(span, texts.get(_FROM), texts.get(_TO), self.instance)
        return span

    def _span_with_length(self, span: Span, from_text: str | None, length_text: str) -> Span:
        instance = self.instance
        begins = edited_span(span, from_text, None, instance).begins
        without_unit = length_text.strip().removesuffix(instance.unit or "").strip()
        ends = instance.clock.units(begins) + parse_non_negative(without_unit, "the length")
        if isinstance(begins, date):
            return Span(begins, instance.clock.date_at(ends) or ends)
        return Span(begins, ends)

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        self._require_spans()
        rows = {row: self._parse_row(row, texts) for row, texts in texts_by_row(changes).items()}
        return self._set_rows(rows)

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Make new spans of the rows beyond the last."""
        if column + block_width(block) > self.column_count:
            raise BadValue("the block is too wide to fit from here", "start further to the left")
        rows = {}
        for target, texts in texts_by_row(block_changes(row, column, block)).items():
            with in_pasted_row(target - row):
                if target >= self._span_count and _FROM not in texts:
                    raise BadValue("new downtime needs a beginning", "paste one under From")
                rows[target] = self._parse_row(target, texts)
        return self._set_rows(rows)

    def _parse_row(self, row: int, texts: dict[int, str]) -> _DowntimeRow:
        """Return the row after typing texts, by column."""
        spans = self._parse_list(row, texts)
        span = self._span(row) if row < self._span_count else self._default_span(after=None)
        return _DowntimeRow(spans, self._span_with_texts(span, texts))

    def _set_rows(self, rows: dict[int, _DowntimeRow]) -> Edit:
        """Return the edit for these rows. One that changes its list goes to that list's end."""
        edits: list[Edit] = []
        moved_away: Counter[_SpanList] = Counter()
        for row in sorted(rows, reverse=True):  # so that the rows still to do keep their places
            spans, span = rows[row]
            end = len(self._spans_in(spans)) - moved_away[spans]
            if row >= self._span_count:
                edits.append(spans.span_edit("add", end, span))
                continue
            old, position = self._place(row)
            if spans.kind is not old.kind:
                edits += [old.edit("delete", position), spans.span_edit("add", end, span)]
            else:
                if span != self._span(row):
                    edits.append(old.span_edit("set", position, span))
                if spans != old:
                    edits.append(old.edit("move", position, spans.owner, end))
            if spans != old:
                moved_away[old] += 1
        return ["apply_all", edits]

    def row_after_change(self, change: CellChange) -> int:
        row, column, text = change
        spans = self._parse_list(row, {column: text})
        if spans == self._place(row).spans:
            return row
        end = self._first_rows[self._lists.index(spans) + 1]
        return end - 1 if row < end else end

    def change_remark(self, change: CellChange) -> str:
        _, column, text = change
        return moment_warning(text, self.instance) if column in (_FROM, _TO) else ""

    def _default_span(self, after: Span | None) -> Span:
        """Return the next whole day after a span or the start; without dates, the next unit."""
        clock = self.instance.clock
        begins = ZERO
        if after is not None:
            _, begins = clock.span(after)
        when = clock.date_at(begins)
        if when is None or when.date() == date.max:
            return Span(begins, begins + ONE)
        day = when.date()
        if clock.units(day) < begins:
            day += DAY
        return Span(day, day)

    def add(self, row: int) -> RowEdit:
        remark = "Type From and To. m chooses whose it is, and Kind what it is."
        if not self._span_count:
            edit = _PLANT_DOWN.span_edit("add", 0, self._default_span(after=None))
            return RowEdit(edit, row, remark)
        return self._insert_below(row, self._default_span(after=self._span(row)), remark)

    def duplicate(self, row: int) -> RowEdit:
        return self._insert_below(row, self._span(row))

    def _insert_below(self, row: int, span: Span, remark: str = "") -> RowEdit:
        spans, position = self._place(row)
        return RowEdit(spans.span_edit("add", position + 1, span), row + 1, remark)

    def delete(self, row: int) -> RowEdit:
        spans, position = self._place(row)
        remark = f"Deleted {span_cell_text(self._span(row), self.instance)}; u undoes."
        return RowEdit(spans.edit("delete", position), row, remark)

    def move(self, row: int, by: int) -> RowEdit | None:
        spans, position = self._place(row)
        if spans.kind is _HOLIDAY:
            raise BadValue("the order of the holidays does not matter", "leave them as they are")
        if not 0 <= position + by < len(self._spans_in(spans)):
            return None
        return RowEdit(spans.edit("move", position, spans.owner, position + by), row + by)


def _parse_kind(text: str) -> _SpanKind:
    word = text.strip().casefold()
    for kind in _KINDS:
        if word in (kind.name, kind.key):
            return kind
    if word in ("", "downtime"):
        return _DOWN
    names = alternatives([kind.name for kind in _KINDS])
    raise BadValue(f"{quoted(text.strip())} is no kind of span", f"write {names}")
