"""What one part of an instance needs of another, whichever of the two an edit has changed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from ils_tui.model.calendar.clock import Span
from ils_tui.model.fields.first_jobs import check_first_jobs
from ils_tui.model.fields.time_kinds import checked_span
from ils_tui.model.instance import Instance
from ils_tui.util.errors import BadValue, quoted


def check_references(before: Instance, after: Instance) -> None:
    """Raises BadValue if the reader would refuse `after`, which an edit made of `before`."""
    homes: dict[int, int] = {}
    for number, processor in enumerate(after.processors):
        if processor.first:
            check_first_jobs(processor.first, number, homes, after)
            homes |= dict.fromkeys(processor.first, number)
    if (before.start, before.unit) != (after.start, after.unit):
        _check_clock(after)


def _check_clock(instance: Instance) -> None:
    if instance.start is None:
        if (user := next(_needing_start(instance), None)) is not None:
            remedy = "first remove the calendars, and clear the dates or type numbers for them"
            raise BadValue(f"the start is needed by {user}", remedy)
        return
    try:
        instance.clock  # noqa: B018 (this checks the unit)
    except BadValue as error:
        raise BadValue(error.problem, "use one of those, or first clear Start") from None
    for owner, span in _spans(instance):
        try:
            checked_span(*span, instance)  # its ends part if only one of them is a date
        except BadValue as error:
            remedy = "first make both its ends dates, under Downtime"
            raise BadValue(f"in the downtime of {owner}, {error.problem}", remedy) from None


def _needing_start(instance: Instance) -> Iterator[str]:
    for name in instance.calendars:
        yield f"the calendar {quoted(name)}"
    for owner, span in _spans(instance):
        if any(isinstance(end, date) for end in span):
            yield f"the downtime of {owner}"
    for processor in instance.processors:
        if isinstance(processor.free, date):
            yield f"the date from which {quoted(processor.name)} is free"
    for number, job in enumerate(instance.jobs):
        if isinstance(job.due, date) or isinstance(job.release, date):
            which = "due" if isinstance(job.due, date) else "release"
            yield f"the {which} date of {quoted(instance.job_name(number))}"


def _spans(instance: Instance) -> Iterator[tuple[str, Span]]:
    yield from (("the plant", span) for span in instance.down)
    for processor in instance.processors:
        yield from ((quoted(processor.name), span) for span in processor.down or ())
