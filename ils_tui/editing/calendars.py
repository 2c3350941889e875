"""Edits to calendars and downtime. A `processor` of None stands for the whole plant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import names_text
from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.model.calendar.shifts import Shift, parse_shifts
from ils_tui.model.fields.time_kinds import checked_span, parse_calendar_name, parse_typed_moment
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import check_digits

_DELETED = ""  # no calendar has this name


def add_calendar(draft: Draft, name: str, shifts: str) -> Draft:
    calendars = draft.instance.calendars
    if draft.instance.start is None:
        remedy = "first give Unit of time and Start, under Instance"
        raise BadValue("a calendar needs a start, to tell the day of the week", remedy)
    return _with_calendars(
        draft, {**calendars, parse_calendar_name(name, calendars): parse_shifts(shifts)}
    )


def set_shifts(draft: Draft, name: str, text: str) -> Draft:
    return _with_calendars(draft, {**draft.instance.calendars, name: parse_shifts(text)})


def rename_calendar(draft: Draft, name: str, text: str) -> Draft:
    if text.strip() == name:
        return draft
    calendars = draft.instance.calendars
    new = parse_calendar_name(text, calendars)
    draft = draft.with_processors(
        {k: {"calendar": new} for k in processors_with_calendar(draft.instance, name)}
    )
    renamed = {new if key == name else key: shifts for key, shifts in calendars.items()}
    return _now_called(_with_calendars(draft, renamed), name, new)


def delete_calendar(draft: Draft, name: str) -> Draft:
    instance = draft.instance
    if users := processors_with_calendar(instance, name):
        who = names_text(users, lambda k: instance.processors[k].name)
        raise BadValue(
            f"{quoted(name)} is the calendar of {who}",
            f"first clear or change {'their' if users[1:] else 'its'} Calendar",
        )
    others = {key: shifts for key, shifts in instance.calendars.items() if key != name}
    return _now_called(_with_calendars(draft, others), name, _DELETED)


def processors_with_calendar(instance: Instance, calendar: str) -> list[int]:
    return [k for k, processor in enumerate(instance.processors) if processor.calendar == calendar]


def _with_calendars(draft: Draft, calendars: Mapping[str, tuple[Shift, ...]]) -> Draft:
    return draft._replace(instance=replace(draft.instance, calendars=FrozenDict(calendars)))


def _now_called(draft: Draft, name: str, new: str) -> Draft:
    earlier = {old: new if now == name else now for old, now in draft.renamed_calendars.items()}
    return draft._replace(renamed_calendars=FrozenDict({name: new, **earlier}))


def add_down(draft: Draft, processor: int | None, position: int, begins: str, ends: str) -> Draft:
    instance, spans = draft.instance, list(downtime_of(draft.instance, processor))
    first = _typed(begins, instance, None)
    spans.insert(position, checked_span(first, _typed(ends, instance, first, first), instance))
    return _with_down(draft, processor, spans)


def set_down(
    draft: Draft, processor: int | None, position: int, begins: str | None, ends: str | None
) -> Draft:
    """None leaves that end of the span as it is."""
    instance, spans = draft.instance, list(downtime_of(draft.instance, processor))
    spans[position] = edited_span(spans[position], begins, ends, instance)
    return _with_down(draft, processor, spans)


def edited_span(span: Span, begins: str | None, ends: str | None, instance: Instance) -> Span:
    """The end follows a beginning that would pass it, so that either can be typed first."""
    first = span.begins if begins is None else _typed(begins, instance, span.begins)
    if ends is not None and (ends.strip() or not isinstance(first, date)):
        return checked_span(first, _typed(ends, instance, first, weekday_from=first), instance)
    if isinstance(first, date) and (ends is not None or span.is_one_day):
        return Span(first, first.date() if isinstance(first, datetime) else first)
    clock = instance.clock
    (old_first, last), new_first = clock.span(span), clock.units(first)
    if new_first < last or new_first == old_first:
        return Span(first, span.ends)
    last += new_first - old_first
    check_digits(last)
    return Span(first, (clock.date_at(last) if isinstance(first, date) else None) or last)


def delete_down(draft: Draft, processor: int | None, position: int) -> Draft:
    spans = downtime_of(draft.instance, processor)
    return _with_down(draft, processor, spans[:position] + spans[position + 1 :])


def move_down(
    draft: Draft, processor: int | None, position: int, owner: int | None, place: int
) -> Draft:
    """The span ends up at `place` in the downtime of `owner`."""
    span = downtime_of(draft.instance, processor)[position]
    draft = delete_down(draft, processor, position)
    spans = downtime_of(draft.instance, owner)
    return _with_down(draft, owner, (*spans[:place], span, *spans[place:]))


def downtime_of(instance: Instance, processor: int | None) -> tuple[Span, ...]:
    return instance.down if processor is None else instance.processors[processor].down or ()


def _with_down(draft: Draft, processor: int | None, spans: Sequence[Span]) -> Draft:
    if processor is None:
        return draft._replace(instance=replace(draft.instance, down=tuple(spans)))
    return draft.with_processors({processor: {"down": tuple(spans) or None}})


def _typed(
    text: str, instance: Instance, day: Moment | None, weekday_from: Moment | None = None
) -> Moment:
    if not text.strip():
        raise BadValue("downtime needs a beginning and an end", "type one, or delete the row")
    return parse_typed_moment(text, instance, day, weekday_from)
