"""Edits to calendars and spans of time. A `processor` of None stands for the whole plant.

The edits to downtime serve for `overtime` and `holidays` too, if `key` names one of those.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from itertools import chain

from ils_tui.editing.draft import DELETED, Draft, with_rename
from ils_tui.editing.names import names_text
from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.model.calendar.shifts import Shift, parse_shifts
from ils_tui.model.fields.calendar_fields import (
    check_holiday,
    checked_span,
    parse_calendar_name,
    parse_typed_end,
    parse_typed_moment,
)
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import check_digits


def add_calendar(draft: Draft, name: str, shifts: str) -> Draft:
    if draft.instance.start is None:
        remedy = "first give Unit of time and Start, under Instance"
        raise BadValue("a calendar needs a start, to tell the day of the week", remedy)
    calendars = draft.instance.calendars
    name = parse_calendar_name(name, calendars)
    return _with_calendars(draft, {**calendars, name: parse_shifts(shifts)})


def set_shifts(draft: Draft, name: str, text: str) -> Draft:
    return _with_calendars(draft, {**draft.instance.calendars, name: parse_shifts(text)})


def rename_calendar(draft: Draft, name: str, text: str) -> Draft:
    """Rename the calendar, also in the processors and crews that use it."""
    if text.strip() == name:
        return draft
    calendars = draft.instance.calendars
    new_name = parse_calendar_name(text, calendars)

    users = _processors_with_calendar(draft.instance, name)
    draft = draft.with_processors({k: {"calendar": new_name} for k in users})
    crews = FrozenDict(
        (key, crew._replace(calendar=new_name) if crew.calendar == name else crew)
        for key, crew in draft.instance.crews.items()
    )
    draft = draft.with_instance_fields(crews=crews)
    renamed = {new_name if key == name else key: shifts for key, shifts in calendars.items()}
    draft = _with_calendars(draft, renamed)
    return _record_rename(draft, name, new_name)


def delete_calendar(draft: Draft, name: str) -> Draft:
    """Delete a calendar that no processor or crew uses."""
    instance = draft.instance
    if users := _processors_with_calendar(instance, name):
        user_names = names_text(users, lambda k: instance.processors[k].name)
        their = "their" if len(users) > 1 else "its"
        raise BadValue(
            f"{quoted(name)} is the calendar of {user_names}",
            f"first clear or change {their} Calendar",
        )
    for crew_name, crew in instance.crews.items():
        if crew.calendar == name:
            problem = f"{quoted(name)} is the calendar of the crew {quoted(crew_name)}"
            raise BadValue(problem, "first clear or change its Calendar")
    others = {key: shifts for key, shifts in instance.calendars.items() if key != name}
    draft = _with_calendars(draft, others)
    return _record_rename(draft, name, DELETED)


def _processors_with_calendar(instance: Instance, calendar: str) -> list[int]:
    return [k for k, processor in enumerate(instance.processors) if processor.calendar == calendar]


def _with_calendars(draft: Draft, calendars: Mapping[str, tuple[Shift, ...]]) -> Draft:
    return draft.with_instance_fields(calendars=FrozenDict(calendars))


def _record_rename(draft: Draft, name: str, new_name: str) -> Draft:
    return draft._replace(renamed_calendars=with_rename(draft.renamed_calendars, name, new_name))


def add_down(
    draft: Draft, processor: int | None, position: int, begins: str, ends: str, key: str = "down"
) -> Draft:
    """Insert a span of downtime, whose beginning and end are given as typed."""
    instance = draft.instance
    spans = list(downtime_of(instance, processor, key))
    beginning = parse_typed_moment(_required(begins), instance)
    spans.insert(position, _span_with_typed_end(beginning, ends, instance))
    return _with_downtime(draft, processor, spans, key)


def set_down(
    draft: Draft,
    processor: int | None,
    position: int,
    begins: str | None,
    ends: str | None,
    key: str = "down",
) -> Draft:
    """Change a span of downtime, as `edited_span` does."""
    spans = list(downtime_of(draft.instance, processor, key))
    spans[position] = edited_span(spans[position], begins, ends, draft.instance)
    return _with_downtime(draft, processor, spans, key)


def delete_down(draft: Draft, processor: int | None, position: int, key: str = "down") -> Draft:
    spans = downtime_of(draft.instance, processor, key)
    return _with_downtime(draft, processor, spans[:position] + spans[position + 1 :], key)


def move_down(
    draft: Draft,
    processor: int | None,
    position: int,
    new_owner: int | None,
    new_position: int,
    key: str = "down",
) -> Draft:
    """Move a span so that it ends up at `new_position` in the downtime of `new_owner`."""
    span = downtime_of(draft.instance, processor, key)[position]
    draft = delete_down(draft, processor, position, key)
    spans = list(downtime_of(draft.instance, new_owner, key))
    spans.insert(new_position, span)
    return _with_downtime(draft, new_owner, spans, key)


def downtime_of(instance: Instance, processor: int | None, key: str = "down") -> tuple[Span, ...]:
    owner = instance if processor is None else instance.processors[processor]
    return getattr(owner, key) or ()


def edited_span(span: Span, begins: str | None, ends: str | None, instance: Instance) -> Span:
    """Return the span with a typed beginning or end. None stands for one that was not typed.

    A span that begins with a date lasts until the end of that day if its end is cleared, or if it
    was one day long and only its beginning is typed.
    """
    beginning = span.begins
    if begins is not None:
        beginning = parse_typed_moment(_required(begins), instance, day=span.begins)

    if ends is None:
        if isinstance(beginning, date) and span.is_one_day:
            return _rest_of_day(beginning)
        return _span_with_new_beginning(span, beginning, instance)
    if isinstance(beginning, date) and not ends.strip():
        return _rest_of_day(beginning)
    return _span_with_typed_end(beginning, ends, instance)


def _rest_of_day(beginning: date) -> Span:
    day = beginning.date() if isinstance(beginning, datetime) else beginning
    return Span(beginning, day)


def _span_with_typed_end(beginning: Moment, ends: str, instance: Instance) -> Span:
    end = parse_typed_end(_required(ends), instance, beginning)
    return checked_span(beginning, end, instance)


def _span_with_new_beginning(span: Span, beginning: Moment, instance: Instance) -> Span:
    """Move the end along if the beginning would pass it, so that either can be typed first."""
    clock = instance.clock
    old_begin, old_end = clock.span(span)
    new_begin = clock.units(beginning)
    if new_begin < old_end or new_begin == old_begin:
        return Span(beginning, span.ends)

    new_end = old_end + (new_begin - old_begin)
    check_digits(new_end)
    end_date = clock.date_at(new_end) if isinstance(beginning, date) else None
    return Span(beginning, new_end if end_date is None else end_date)


def _required(text: str) -> str:
    if not text.strip():
        raise BadValue("downtime needs a beginning and an end", "type one, or delete the row")
    return text


def _with_downtime(draft: Draft, processor: int | None, spans: Sequence[Span], key: str) -> Draft:
    if key == "holidays":
        for day in chain.from_iterable(spans):
            check_holiday(day)
    if processor is None:
        return draft.with_instance_fields(**{key: tuple(spans)})
    changes = {key: tuple(spans) or None}
    added = set(spans).difference(downtime_of(draft.instance, processor, key))
    if key == "down" and any(covers_time_0(span, draft.instance) for span in added):
        changes["setup_needs"] = None  # a machine that has broken down does not keep the crew
    return draft.with_processors({processor: changes})


def covers_time_0(span: Span, instance: Instance) -> bool:
    begins, ends = instance.clock.span(span)
    return begins <= 0 < ends
