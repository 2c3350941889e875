"""The setters' lists: a sheet of each crew's changeovers, by shift, with the tools to fetch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ils_tui.model.calendar.dates import DAY
from ils_tui.model.calendar.shifts import Shift
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.report import readable
from ils_tui.report.words import plural
from ils_tui.report.workbook.cells import Value, WorkbookWriter
from ils_tui.report.workbook.columns import TICK_HEADING, moment_value, title_with_unit
from ils_tui.util.cancellation import Checkpoint

_WITHOUT_CREW_TITLE = "Changeovers"


class Changeover(NamedTuple):
    """One processor's change from one job to the next."""

    step: Step
    crew: str | None
    before: str
    """What the processor was set up for."""
    fetch: str
    """The resources that it does not have yet, and where each is."""


def changeovers(schedule: Schedule) -> Iterator[Changeover]:
    """Yield every setup, and every change of tool that takes none, in the order of their starts."""
    instance = schedule.instance
    resources = instance.scaled.resources
    if resources is None:
        return
    tools = _ToolPlaces(instance)
    set_up_for = [processor.last or "" for processor in instance.processors]
    for step in sorted(schedule.steps, key=lambda step: step.start):
        names = [resources.names[each] for each, _ in resources.needs(step.job, step.processor)]
        fetch = "" if step.job in instance.running_on else tools.fetch_text(names, step.processor)
        tools.mount(names, step.processor)
        if step.setup_ticks or fetch:
            crew = resources.crew_for(step.job, step.processor) if step.setup_ticks else None
            crew_name = None if crew is None else resources.names[crew]
            yield Changeover(step, crew_name, set_up_for[step.processor], fetch)
        set_up_for[step.processor] = _kind_of(instance, step.job)


def _kind_of(instance: Instance, job: int) -> str:
    return instance.job(job).product or instance.family_of(job) or instance.job_name(job)


class _ToolPlaces:
    """Which resources each processor has, and where each was last, as a schedule goes on."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._mounted: dict[int, list[str]] = defaultdict(list)
        self._last_places: dict[str, int] = {}
        for number, processor in enumerate(instance.processors):
            if product := instance.products.get(processor.last or ""):
                self.mount(list(product.uses or ()), number)
        for name, resource in instance.resources.items():
            if resource.at is not None:
                self._last_places[name] = resource.at
                if instance.processors[resource.at].last not in instance.products:
                    self._mounted[resource.at].append(name)

    def mount(self, names: list[str], processor: int) -> None:
        self._mounted[processor] = names
        self._last_places.update(dict.fromkeys(names, processor))

    def fetch_text(self, names: list[str], processor: int) -> str:
        return "; ".join(filter(None, (self._source_text(name, processor) for name in names)))

    def _source_text(self, name: str, processor: int) -> str:
        is_here = name in self._mounted[processor]
        if self._instance.resources[name].count > 1:
            return "" if is_here else name  # the plan does not say which of them
        place = self._last_places.get(name)
        if place is None:
            return f"{name} from the store"
        if place == processor and is_here:
            return ""
        there = self._instance.processors[place].name
        return (
            f"{name} from {there}" if name in self._mounted[place] else f"{name}, last on {there}"
        )


def write_changeover_sheets(
    book: WorkbookWriter, schedule: Schedule, title: str, checkpoint: Checkpoint
) -> None:
    """Write a sheet for each crew that has work, and one for the changeovers that need no crew."""
    instance = schedule.instance
    by_crew: dict[str | None, list[Changeover]] = {crew: [] for crew in (*instance.crews, None)}
    for changeover in changeovers(schedule):
        checkpoint()
        by_crew[changeover.crew].append(changeover)

    for crew, entries in by_crew.items():
        if not entries:
            continue
        name = _WITHOUT_CREW_TITLE if crew is None else crew
        sheet = book.add_sheet(name)
        sheet.write_line(name, "title")
        sheet.write_line(f"{title}: {plural(len(entries), 'changeover')}")
        headings = _headings(instance)
        sheet.write_headings(list(headings), list(headings.values()))
        sheet.freeze_headings()

        shifts = _shifts_of(instance, crew)
        titles = [_shift_title(instance, shifts, entry.step.start) for entry in entries]
        for shift_title, group in groupby(zip(titles, entries), key=lambda pair: pair[0]):
            if shift_title:
                sheet.write_line(shift_title, "section")
            for _, entry in group:
                checkpoint()
                sheet.write_row(_row(instance, entry))
        sheet.finish()


def _headings(instance: Instance) -> dict[str, bool]:
    """Return each column's heading, and whether it holds numbers."""
    headings = {"Setup starts": False, "Setup ends": False}
    if instance.start is None:
        headings = {title_with_unit(heading, instance): True for heading in headings}
    headings[title_with_unit("Setup", instance)] = True
    headings |= dict.fromkeys(["Processor", "From", "To", "Job"], False)
    if instance.resources:
        headings["Fetch"] = False
    return headings | {TICK_HEADING: False}


def _row(instance: Instance, changeover: Changeover) -> list[Value]:
    step = changeover.step
    setup_end = phases_of(step, instance.scaled.open_times[step.processor]).setup_end
    row = [
        moment_value(step.start, instance),
        moment_value(Fraction(setup_end, step.ticks_per_unit), instance),
        step.setup,
        instance.processors[step.processor].name,
        changeover.before,
        _kind_of(instance, step.job),
        instance.job_name(step.job),
    ]
    if instance.resources:
        row.append(changeover.fetch)
    return [*row, None]


def _shifts_of(instance: Instance, crew: str | None) -> Sequence[Shift]:
    """Return the crew's shifts, or else those that all processors have, or else none."""
    calendar = None if crew is None else instance.crews[crew].calendar
    calendars = {processor.calendar for processor in instance.processors}
    if calendar is None and len(calendars) == 1:
        [calendar] = calendars
    return () if calendar is None else instance.calendars[calendar]


def _shift_title(instance: Instance, shifts: Sequence[Shift], moment: Fraction) -> str:
    """Return the shift in which a moment lies, or else its day. Without dates, there is neither."""
    when = instance.clock.date_at(moment, timedelta(seconds=1)) if instance.start else None
    if when is None:
        return ""
    today = datetime.combine(when.date(), time())
    for day in today, today - DAY:
        for shift in shifts:
            begins = day + shift.begins
            ends = begins + shift.length
            if day.weekday() in shift.days and begins <= when < ends:
                hours = f"{readable.time_of_day(begins)}–{readable.time_of_day(ends)}"
                return f"{readable.day_text(day.date(), instance)}, {hours}"
    day_text = readable.day_text(when.date(), instance)
    return f"{day_text}, overtime" if shifts else day_text
