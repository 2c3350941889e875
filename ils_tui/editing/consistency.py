"""Checks of what one part of an instance needs of another.

An edit to either part can break such a need, so these checks run after every edit.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from ils_tui.editing.names import naming_job
from ils_tui.model.calendar.clock import Clock, Span
from ils_tui.model.fields.calendar_fields import checked_span
from ils_tui.model.fields.eligibility_fields import check_pin
from ils_tui.model.fields.first_jobs import check_fixed_jobs
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Crew, Processor
from ils_tui.model.products import check_family_beside_changes
from ils_tui.model.resource_checks import check_crew, check_needs, check_single_tool
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, quoted


def check_consistency(before: Instance, after: Instance) -> None:
    """Raise BadValue if the reader would refuse `after`, which an edit made of `before`."""
    if after.has_pins:
        _check_pins(after)
    if after.resources:
        _check_resources(before, after)
    check_fixed_jobs(after)
    if after.products and any(setups.changes for setups in setup_sections(after).values()):
        for name, product in after.products.items():
            check_family_beside_changes(name, product)

    if before.start != after.start or before.unit != after.unit:
        if after.start is None:
            _check_start_is_not_needed(after)
        else:
            _check_clock(after)

    if after.crews:
        for processor in range(len(after.processors)):
            check_crew(after, processor)
    if after.has_resources:
        after.scale()  # shared speeds and a crew's overtime have limits of their own


def _check_resources(before: Instance, after: Instance) -> None:
    for name, resource in after.resources.items():
        check_single_tool(name, resource)
    # A move in the plan shares the instance's caches, and need not visit every job.
    if after.lists is not before.lists:
        for job in range(after.job_count):
            check_needs(after, job)


def _check_pins(instance: Instance) -> None:
    for number, job in enumerate(instance.jobs):
        if job.pin is not None:
            with naming_job(instance.job_name(number)):
                check_pin(job, instance, instance.group_of(number))


def _check_start_is_not_needed(instance: Instance) -> None:
    part = next(_parts_that_need_start(instance), None)
    if part is not None:
        remedy = "first remove the calendars, and clear the dates or type numbers for them"
        raise BadValue(f"the start is needed by {part}", remedy)


def _check_clock(instance: Instance) -> None:
    """Check that the unit suits a start, and that every span still ends after it begins."""
    try:
        Clock(instance.start, instance.unit)  # it refuses a unit that cannot count dates
    except BadValue as error:
        raise BadValue(error.problem, "use one of those, or first clear Start") from None

    # If one end of a span is a date and the other a number, a new clock moves only one of them.
    for owner, span in _all_spans(instance):
        try:
            checked_span(span.begins, span.ends, instance)
        except BadValue as error:
            remedy = "first make both its ends dates, under Downtime"
            raise BadValue(f"in {owner}, {error.problem}", remedy) from None


def _parts_that_need_start(instance: Instance) -> Iterator[str]:
    """Yield a description of each calendar and each date."""
    for name in instance.calendars:
        yield f"the calendar {quoted(name)}"
    for owner, span in _all_spans(instance):
        if isinstance(span.begins, date) or isinstance(span.ends, date):
            yield owner
    for processor in instance.processors:
        if isinstance(processor.free, date):
            yield f"the date from which {quoted(processor.name)} is free"
    for number, job in enumerate(instance.jobs):
        if isinstance(job.due, date):
            yield f"the due date of {quoted(instance.job_name(number))}"
        elif isinstance(job.release, date):
            yield f"the release date of {quoted(instance.job_name(number))}"


def _all_spans(instance: Instance) -> Iterator[tuple[str, Span]]:
    """Yield each span of downtime, overtime and holidays, after the words for it in a message."""
    owners: list[tuple[str, Instance | Processor | Crew]] = [("the plant", instance)]
    owners += [(quoted(processor.name), processor) for processor in instance.processors]
    owners += [(f"the crew {quoted(name)}", crew) for name, crew in instance.crews.items()]
    for name, owner in owners:
        for span in owner.down or ():
            yield f"the downtime of {name}", span
        for span in owner.overtime or ():
            yield f"the overtime of {name}", span
    for span in instance.holidays:
        yield "the holidays", span
