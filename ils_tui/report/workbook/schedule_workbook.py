"""A schedule as a workbook: a summary, the whole schedule, and lists for processors and crews."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from io import BytesIO
from itertools import chain
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from ils_tui.io.storage.checksums import archive_with_checksum
from ils_tui.model.fields.exports import (
    extra_job_columns,
    extra_processor_columns,
    extra_setting_columns,
)
from ils_tui.model.instance import Instance
from ils_tui.model.measures import COMPLETION, MAKESPAN, Dimension, Measure
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.report.change_list import list_changes
from ils_tui.report.limit_text import limits_text
from ils_tui.report.measure_text import (
    FLOW_TIME_TITLE,
    HAD_LITTLE_TIME,
    less_of,
    objective_of,
    objective_words,
    reported_measures,
)
from ils_tui.report.printed_fields import PrintedFields
from ils_tui.report.readable import day_and_month
from ils_tui.report.words import plural, rule_title
from ils_tui.report.workbook.cells import Share, SheetWriter, Value, WorkbookWriter
from ils_tui.report.workbook.changeovers import write_changeover_sheets
from ils_tui.report.workbook.changes import write_changes_sheet
from ils_tui.report.workbook.columns import (
    NOTE_HEADING,
    TICK_HEADING,
    WorkbookColumn,
    moment_value,
    precision_for,
    printed_columns,
    title_with_unit,
    workbook_columns,
)
from ils_tui.solver.solution import Solution
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.numbers import ZERO

MOST_PROCESSOR_SHEETS = 200
"""In a long plan each sheet holds a file open, and macOS allows 256."""
MOST_LATE_JOBS = 5_000
MOST_JOBS_IN_MEMORY = 20_000

_MOST_JOBS_ON_ONE_PAGE = 90  # more would be too small to read
_ROWS_PER_CHECKPOINT = 64
_NOT_ON_PROCESSOR_SHEETS = ("processor", "work", "release", "weight")
_LATE_JOB_COLUMNS = ("job", "processor", "due", "end", "late", "weight")


def workbook_bytes(
    result: Schedule | Solution,
    checkpoint: Checkpoint = no_checkpoint,
    earlier: Instance | None = None,
) -> bytes:
    """Return the content of an .xlsx file.

    It lists the changes from the plan of `earlier`, or else of the schedule's own instance.
    A long plan goes through temporary files, so this may raise OSError.
    """
    schedule = result.schedule if isinstance(result, Solution) else result
    if len(schedule.steps) <= MOST_JOBS_IN_MEMORY:
        return _build_workbook(result, {"in_memory": True}, checkpoint, earlier)
    with TemporaryDirectory(prefix="ils-tui-") as folder:
        return _build_workbook(
            result, {"constant_memory": True, "tmpdir": folder}, checkpoint, earlier
        )


def _build_workbook(
    result: Schedule | Solution,
    options: dict[str, object],
    checkpoint: Checkpoint,
    earlier: Instance | None,
) -> bytes:
    data = BytesIO()
    workbook = Workbook(data, options | {"use_zip64": True})
    workbook.set_properties({"author": "ils-tui"})
    _ScheduleWriter(workbook, result, checkpoint).write(earlier)
    try:
        workbook.close()
    except FileCreateError as error:
        raise error.args[0] from None  # the OSError that XlsxWriter wrapped
    return archive_with_checksum(data.getvalue())


class _ScheduleWriter:
    """The writer of one schedule's sheets."""

    def __init__(
        self, workbook: Workbook, result: Schedule | Solution, checkpoint: Checkpoint
    ) -> None:
        schedule = result.schedule if isinstance(result, Solution) else result
        self._solution = result if isinstance(result, Solution) else None
        self._schedule = schedule
        self._instance = schedule.instance
        self._checkpoint = checkpoint
        self._book = WorkbookWriter(workbook, precision_for(schedule))
        self._columns = workbook_columns(schedule)
        self._extra_keys = {extra.key for extra in extra_job_columns(self._instance)}
        self._printed_fields = PrintedFields(self._instance)
        self._late_jobs = {step.job for step in schedule.late_steps}
        self._title = self._instance.name or "Plan"
        if start := self._instance.clock.start:
            self._title += f", from {day_and_month(start)} {start.year}"

    def write(self, earlier: Instance | None) -> None:
        # The summary is the first sheet, but it is filled last, since it names the others.
        summary = self._book.add_sheet("Summary")
        self._write_schedule_sheet()
        sheet_names = {}
        for processor in self._processors_with_sheets():
            sheet_names[processor] = self._write_processor_sheet(processor)
        write_changeover_sheets(self._book, self._schedule, self._title, self._checkpoint)
        if self._instance.is_plant and (change_list := list_changes(self._schedule, earlier)):
            write_changes_sheet(self._book, change_list, self._title, self._checkpoint)
        self._write_summary(summary, sheet_names)

    def _processors_with_sheets(self) -> Sequence[int]:
        queues = self._schedule.queues
        if len(queues) <= MOST_PROCESSOR_SHEETS:
            return range(len(queues))
        with_jobs = [processor for processor, queue in enumerate(queues) if queue]
        return with_jobs[:MOST_PROCESSOR_SHEETS]

    def _write_schedule_sheet(self) -> None:
        """Write every job. The most jobs that an instance may have fit on one sheet."""
        steps = list(chain.from_iterable(self._schedule.steps_by_processor))
        columns = list(self._columns.values())
        sheet = self._book.add_sheet("Schedule")
        _write_headings(sheet, columns)
        sheet.freeze_headings(filtered_rows=len(steps))
        self._write_steps(sheet, columns, steps)
        sheet.finish()

    def _write_processor_sheet(self, processor: int) -> str:
        """Write a list of one processor's jobs to tick off, and return the name of its sheet."""
        name = self._instance.processors[processor].name
        steps = self._schedule.steps_by_processor[processor]

        hidden = {*_NOT_ON_PROCESSOR_SHEETS, *self._extra_keys}
        if "family" in self._columns:
            hidden.add("group")
        if self._late_jobs.isdisjoint(step.job for step in steps):
            hidden.add("late")
        columns = self._printed([key for key in self._columns if key not in hidden])
        columns.append(WorkbookColumn(TICK_HEADING, lambda _: None))

        sheet = self._book.add_sheet(name)
        sheet.write_line(name, "title")
        sheet.write_line(f"{self._title}: {plural(len(steps), 'job')}")
        _write_headings(sheet, columns)
        sheet.freeze_headings()
        self._write_steps(sheet, columns, steps)
        has_tall_rows = bool(self._printed_fields.overflow)
        sheet.finish(one_page=len(steps) <= _MOST_JOBS_ON_ONE_PAGE and not has_tall_rows)
        return sheet.name

    def _printed(self, keys: Sequence[str]) -> list[WorkbookColumn]:
        return printed_columns(self._instance, self._printed_fields, self._columns, keys)

    def _write_steps(
        self, sheet: SheetWriter, columns: Sequence[WorkbookColumn], steps: Sequence[Step]
    ) -> None:
        for count, step in enumerate(steps):
            if count % _ROWS_PER_CHECKPOINT == 0:
                self._checkpoint()
            style = "late" if step.job in self._late_jobs else "row"
            sheet.write_row([column.value_of(step) for column in columns], style)

    def _write_summary(self, sheet: SheetWriter, sheet_names: dict[int, str]) -> None:
        """Write the measures, the late jobs and the processors. `sheet_names` is by processor."""
        sheet.write_line(self._title, "title")
        sheet.write_line(self._origin_sentence())
        if len(sheet_names) < len(self._instance.processors):
            sheet.write_line(
                f"Only the first {MOST_PROCESSOR_SHEETS} processors with jobs have a sheet. "
                "For another, filter the sheet Schedule."
            )
        sheet.write_line()
        for row in self._measure_rows():
            sheet.write_row(row, align_numbers="left")
        if self._instance.has_due_dates:
            self._write_late_jobs(sheet)
        self._write_processor_table(sheet, sheet_names)
        sheet.finish()

    def _origin_sentence(self) -> str:
        """Return where the schedule comes from: a rule or a search."""
        solution = self._solution
        if solution is None:
            return f"Schedule: {rule_title(self._schedule.rule)}."
        limits = f" {limits_text(self._instance, solution.limits)}" if solution.limits else ""
        if solution.proved:
            return f"The best schedule{limits}: no other has {less_of(solution.measure)}."
        proviso = f", but {HAD_LITTLE_TIME}" if solution.had_little_time else ""
        doubt = f"One with {less_of(solution.measure)} may exist."
        return f"The best schedule found{limits}{proviso}. {doubt}"

    def _measure_rows(self) -> list[tuple[str, Value | Share]]:
        """Return the summary's first rows, each a label and a value."""
        schedule = self._schedule
        instance = self._instance
        solution = self._solution
        rows: list[tuple[str, Value | Share]] = [("Jobs", instance.job_count)]
        for extra in extra_setting_columns(instance):
            rows.append((extra.title, extra.values[0]))
        objective = objective_of(solution or schedule)
        if solution and len(objective.given) > 1:
            rows.append(("Objective", objective_words(objective)))
        for measure in reported_measures(instance, objective):
            if measure is MAKESPAN and instance.start is not None:
                rows.append(("Starts", moment_value(ZERO, instance)))
                rows.append(("Ends", moment_value(schedule.makespan, instance)))
            label = measure.workbook_title or measure.title
            rows.append(self._measure_row(label, measure, schedule.value_of(measure)))
            if measure is COMPLETION:
                label = title_with_unit(FLOW_TIME_TITLE, instance)
                rows.append((label, schedule.average_flow_time))
            # The lower bound follows the makespan, whichever measure it bounds.
            if measure is MAKESPAN and solution and not solution.proved:
                label = f"Lower bound on {solution.measure.noun}"
                rows.append(self._measure_row(label, solution.measure, solution.lower))
        rows.append(("Utilisation", Share(schedule.utilisation)))
        return rows

    def _measure_row(self, label: str, measure: Measure, value: Fraction) -> tuple[str, Value]:
        if measure.dimension is Dimension.JOBS:
            return label, int(value)
        return title_with_unit(label, self._instance), value

    def _write_late_jobs(self, sheet: SheetWriter) -> None:
        schedule = self._schedule
        instance = self._instance
        sheet.write_line()
        sheet.write_line("Late jobs" if self._late_jobs else "No job is late", "section")
        if any(type(job.due) is date for job in instance.jobs):
            sheet.write_line(
                "A job whose due date has no time of day is due at the end of that day."
            )
        if not self._late_jobs:
            return

        columns = self._printed([key for key in _LATE_JOB_COLUMNS if key in self._columns])
        columns.append(WorkbookColumn(NOTE_HEADING, self._lateness_note))
        _write_headings(sheet, columns)

        steps = sorted(schedule.late_steps, key=schedule.lateness, reverse=True)
        for step in steps[:MOST_LATE_JOBS]:
            self._checkpoint()
            sheet.write_row([column.value_of(step) for column in columns])
        unlisted = len(steps) - MOST_LATE_JOBS
        if unlisted > 0:
            sheet.write_line(
                f"And {unlisted:,} more, which are no later. The sheet Schedule has them all."
            )

    def _lateness_note(self, step: Step) -> Value:
        due = self._instance.due_of(step.job)
        assert due is not None
        soonest_end = self._instance.scaled.soonest_end(step.job)
        return "late even if run first" if soonest_end > due else None

    def _write_processor_table(self, sheet: SheetWriter, sheet_names: dict[int, str]) -> None:
        instance = self._instance
        end_column = self._columns["end"]
        extra_columns = extra_processor_columns(instance)
        has_renamed_sheet = any(
            name != instance.processors[processor].name for processor, name in sheet_names.items()
        )

        is_number_by_heading = {
            "Processor": False,
            "Jobs": True,
            end_column.heading: end_column.is_number,
            title_with_unit("Setup", instance): True,
        }
        if instance.has_due_dates:
            is_number_by_heading["Late jobs"] = True
        if has_renamed_sheet:
            is_number_by_heading["Sheet"] = False
        for extra in extra_columns:
            is_number_by_heading[extra.title] = extra.is_number
        sheet.write_line()
        sheet.write_line("Processors", "section")
        sheet.write_headings(list(is_number_by_heading), list(is_number_by_heading.values()))

        for processor, steps in enumerate(self._schedule.steps_by_processor):
            row: list[Value] = [instance.processors[processor].name, len(steps)]
            if steps:
                setup_ticks = sum(step.setup_ticks for step in steps)
                row.append(end_column.value_of(steps[-1]))
                row.append(Fraction(setup_ticks, steps[0].ticks_per_unit))
            else:
                row += [None, None]
            if instance.has_due_dates:
                row.append(sum(1 for step in steps if step.job in self._late_jobs))
            if has_renamed_sheet:
                row.append(sheet_names.get(processor))
            row += [extra.values[processor] for extra in extra_columns]
            sheet.write_row(row)


def _write_headings(sheet: SheetWriter, columns: Sequence[WorkbookColumn]) -> None:
    headings = [column.heading for column in columns]
    sheet.write_headings(headings, right_aligned=[column.is_number for column in columns])
