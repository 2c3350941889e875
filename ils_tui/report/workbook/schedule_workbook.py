"""A plan as a workbook: a summary, the whole schedule, and a list for each processor."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from io import BytesIO
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from ils_tui.model.fields.exports import (
    extra_job_columns,
    extra_processor_columns,
    extra_setting_columns,
)
from ils_tui.model.measures import MAKESPAN, Dimension, Measure, measures_in_use
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.readable import day_and_month
from ils_tui.report.words import plural, rule_title
from ils_tui.report.workbook.cells import Share, SheetWriter, Value, WorkbookWriter
from ils_tui.report.workbook.columns import (
    WorkbookColumn,
    job_columns,
    moment_value,
    precision_for,
    title_with_unit,
)
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.numbers import ZERO

MOST_LISTS = 200
"""In a long plan each holds a file open, and macOS allows 256."""
MOST_LATE_JOBS = 5_000
MOST_JOBS_IN_MEMORY = 20_000

_MOST_JOBS_ON_ONE_PAGE = 90
"""More would be too small to read."""
_NOT_ON_A_LIST = ("processor", "work", "release", "weight")
_OF_A_LATE_JOB = ("job", "processor", "due", "end", "late", "weight")


def workbook_bytes(result: Schedule | Solution, checkpoint: Checkpoint = no_checkpoint) -> bytes:
    """A long plan goes through temporary files, so this may raise OSError."""
    schedule = result.schedule if isinstance(result, Solution) else result
    if len(schedule.steps) <= MOST_JOBS_IN_MEMORY:
        return _written(result, {"in_memory": True}, checkpoint)
    with TemporaryDirectory(prefix="ils-tui-") as folder:
        return _written(result, {"constant_memory": True, "tmpdir": folder}, checkpoint)


def _written(
    result: Schedule | Solution, options: dict[str, object], checkpoint: Checkpoint
) -> bytes:
    data = BytesIO()
    workbook = Workbook(data, options | {"use_zip64": True})
    workbook.set_properties({"author": "ils-tui"})
    _Plan(workbook, result, checkpoint).write()
    try:
        workbook.close()
    except FileCreateError as error:
        raise error.args[0] from None
    return data.getvalue()


class _Plan:
    def __init__(self, workbook: Workbook, result: Schedule | Solution, checkpoint: Checkpoint):
        self._solution = result if isinstance(result, Solution) else None
        self._schedule = schedule = result.schedule if isinstance(result, Solution) else result
        self._instance, self._checkpoint = schedule.instance, checkpoint
        self._book = WorkbookWriter(workbook, precision_for(schedule))
        self._columns = job_columns(schedule)
        self._late = {step.job for step in schedule.late_steps}
        self._title = self._instance.name or "Plan"
        if start := self._instance.clock.start:
            self._title += f", from {day_and_month(start)} {start.year}"

    def write(self) -> None:
        summary, queues = self._book.add_sheet("Summary"), self._schedule.steps_by_processor
        self._whole([step for queue in queues for step in queue])
        busy = [number for number, queue in enumerate(queues) if queue]
        listed = range(len(queues)) if len(queues) <= MOST_LISTS else busy[:MOST_LISTS]
        lists = {number: self._list(number) for number in listed}
        summary.line(self._title, "title")
        summary.line(self._origin())
        if len(lists) < len(queues):
            summary.line(
                f"Only the first {MOST_LISTS} processors with jobs have a sheet. "
                "For another, filter the sheet Schedule."
            )
        summary.line()
        for label, value in self._measures():
            summary.row([label, value], align="left")
        if self._instance.has_due_dates:
            self._late_jobs(summary)
        self._processors(summary, lists)
        summary.finish()

    def _whole(self, steps: Sequence[Step]) -> None:
        """The most jobs that an instance may have fit on one sheet."""
        sheet, columns = self._book.add_sheet("Schedule"), list(self._columns.values())
        _head(sheet, columns)
        sheet.keep_heading(filtered_rows=len(steps))
        self._rows(sheet, columns, steps)
        sheet.finish()

    def _list(self, number: int) -> str:
        """Gives the name of its sheet."""
        name = self._instance.processors[number].name
        queue = self._schedule.steps_by_processor[number]
        hidden = {*_NOT_ON_A_LIST, "group" if "family" in self._columns else ""}
        if self._late.isdisjoint(step.job for step in queue):
            hidden.add("late")
        columns = [column for key, column in self._columns.items() if key not in hidden]
        columns.append(WorkbookColumn("Done", lambda _: None))
        sheet = self._book.add_sheet(name)
        sheet.line(name, "title")
        sheet.line(f"{self._title}: {plural(len(queue), 'job')}")
        _head(sheet, columns)
        sheet.keep_heading()
        self._rows(sheet, columns, queue)
        sheet.finish(one_page=len(queue) <= _MOST_JOBS_ON_ONE_PAGE)
        return sheet.name

    def _rows(
        self, sheet: SheetWriter, columns: Sequence[WorkbookColumn], steps: Sequence[Step]
    ) -> None:
        for count, step in enumerate(steps):
            if count % 64 == 0:
                self._checkpoint()
            style = "late" if step.job in self._late else "row"
            sheet.row([column.value(step) for column in columns], style)

    def _origin(self) -> str:
        if (solution := self._solution) is None:
            return f"Schedule: {rule_title(self._schedule.rule)}."
        if solution.proved:
            return f"The best schedule: no other has less {solution.measure.noun}."
        return f"The best schedule found. One with less {solution.measure.noun} may exist."

    def _measures(self) -> list[tuple[str, Value | Share]]:
        """The summary's rows, each a label and a value."""
        schedule = self._schedule
        instance = self._instance
        solution = self._solution
        rows: list[tuple[str, Value | Share]] = [("Jobs", instance.job_count)]
        for extra in extra_setting_columns(instance):
            rows.append((extra.title, extra.values[0]))
        for measure in measures_in_use(instance.has_due_dates):
            if measure is MAKESPAN and instance.start is not None:
                rows.append(("Starts", moment_value(ZERO, instance)))
                rows.append(("Ends", moment_value(schedule.makespan, instance)))
            label = measure.workbook_title or measure.title
            rows.append(self._measure_row(label, measure, schedule.value_of(measure)))
            if measure is MAKESPAN and solution and not solution.proved:
                label = f"Lower bound on {solution.measure.noun}"
                rows.append(self._measure_row(label, solution.measure, solution.lower))
        return [*rows, ("Utilisation", Share(schedule.utilisation))]

    def _measure_row(self, label: str, measure: Measure, value: Fraction) -> tuple[str, Value]:
        if measure.dimension is Dimension.JOBS:
            return label, int(value)
        return title_with_unit(label, self._instance), value

    def _late_jobs(self, sheet: SheetWriter) -> None:
        schedule, instance = self._schedule, self._instance
        sheet.line()
        sheet.line("Late jobs" if self._late else "No job is late", "section")
        if any(type(job.due) is date for job in instance.jobs):
            sheet.line("A job whose due date has no time of day is due at the end of that day.")
        if not self._late:
            return

        def cause(step: Step) -> Value:
            self._checkpoint()
            is_hopeless = instance.scaled.soonest_end(step.job) > (instance.due_of(step.job) or 0)
            return "late even if run first" if is_hopeless else None

        keys = [*_OF_A_LATE_JOB, *(extra.key for extra in extra_job_columns(instance))]
        columns = [self._columns[key] for key in keys if key in self._columns]
        columns.append(WorkbookColumn("Note", cause))
        _head(sheet, columns)
        steps = sorted(schedule.late_steps, key=schedule.lateness, reverse=True)
        for step in steps[:MOST_LATE_JOBS]:
            sheet.row([column.value(step) for column in columns])
        if more := len(steps[MOST_LATE_JOBS:]):
            sheet.line(f"And {more:,} more, which are no later. The sheet Schedule has them all.")

    def _processors(self, sheet: SheetWriter, lists: dict[int, str]) -> None:
        schedule, instance = self._schedule, self._instance
        ends, has_dues = self._columns["end"], instance.has_due_dates
        is_renamed = any(instance.processors[k].name != name for k, name in lists.items())
        headings = {"Processor": False, "Jobs": True, ends.heading: ends.is_number}
        headings |= {title_with_unit("Setup", instance): True}
        headings |= ({"Late jobs": True} if has_dues else {}) | (
            {"Sheet": False} if is_renamed else {}
        )
        extra_columns = extra_processor_columns(instance)
        headings |= {extra.title: extra.is_number for extra in extra_columns}
        sheet.line()
        sheet.line("Processors", "section")
        sheet.headings(list(headings), list(headings.values()))
        for number, queue in enumerate(schedule.steps_by_processor):
            ticks = sum(step.setup_ticks for step in queue)
            row: list[Value] = [instance.processors[number].name, len(queue)]
            row.append(ends.value(queue[-1]) if queue else None)
            row.append(Fraction(ticks, queue[0].ticks_per_unit) if queue else None)
            row += [sum(step.job in self._late for step in queue)] * has_dues
            if is_renamed:
                row.append(lists.get(number))
            row += [extra.values[number] for extra in extra_columns]
            sheet.row(row)


def _head(sheet: SheetWriter, columns: Sequence[WorkbookColumn]) -> None:
    sheet.headings([column.heading for column in columns], [c.is_number for c in columns])
