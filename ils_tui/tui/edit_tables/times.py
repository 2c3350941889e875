"""The Times table of the Edit view."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ils_tui.editing.eligibility import parse_duration_cell, refuse_other_group
from ils_tui.editing.history import Edit
from ils_tui.model.fields.declarations import JOB_FIELDS, ONLY, TIME
from ils_tui.model.instance import Instance
from ils_tui.model.resource_scaling import lacking_resource
from ils_tui.report import readable
from ils_tui.report.words import clock_time, processor_names
from ils_tui.tui.edit_tables.base import (
    CellChange,
    EditCell,
    EditColumn,
    EditTable,
    PastedBlock,
    Position,
    RowEdit,
    block_width,
    field_cell,
    grid_column,
    pasted_cell_error,
    placeholder_cell,
)
from ils_tui.tui.edit_tables.job_descriptions import has_own_durations
from ils_tui.tui.edit_tables.jobs import new_job_remark
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE, format_for_file

_NAME = JOB_FIELDS["name"]
_NAME_COLUMN = 0
_MOST_PROCESSORS_NAMED = 12
_LEGEND = "4 is given, (4) follows from the speed, ✗ is barred and – is another group's."
_LEGEND_BESIDE_PRODUCTS = "4 is given, (4) follows from the rate or the speed, and ✗ is barred."


class TimesEditTable(EditTable):
    """The grid of jobs and processors: who may run what, and how long it takes there.

    A row's number is its job's. The first column names the jobs, and the processors follow.
    """

    TITLE = "Times"
    HINTS = [("space", "allow or bar"), *EditTable.HINTS, ("c", "copy row")]
    URGENT_HINTS = 1
    NUMBERED = True
    HOME = (0, 1)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return ONLY.key in instance.plant_keys or TIME.key in instance.plant_keys

    @property
    def size(self) -> Position:
        return max(1, self.instance.job_count), 1 + len(self.instance.processors)

    def banner(self) -> str:
        return _LEGEND_BESIDE_PRODUCTS if self.instance.products else _LEGEND

    def job_at(self, row: int) -> int | None:
        return row if row < self.instance.job_count else None

    def processor_at(self, row: int, column: int) -> int | None:
        return None if column == _NAME_COLUMN else _processor_of(column)

    def _require_job(self, row: int) -> int:
        if self.job_at(row) is None:
            raise BadValue("there are no jobs yet", "press a to add one")
        return row

    def column(self, column: int, room: int) -> EditColumn:
        if column == _NAME_COLUMN:
            return EditColumn("Job", max(19, room // 5))
        return grid_column(self.instance.processors[_processor_of(column)].name, room)

    def _is_of_other_group(self, job: int, processor: int) -> bool:
        return self.instance.processors[processor].group not in (None, self.instance.group_of(job))

    def _may_run(self, job: int, processor: int) -> bool:
        named = self.instance.job(job).eligible_processors
        return processor in named if named else not self._is_of_other_group(job, processor)

    def _lacking_resource(self, job: int, processor: int) -> str | None:
        return lacking_resource(self.instance.uses_of(job), processor, self.instance.resources)

    def cell(self, row: int, column: int) -> EditCell:
        instance = self.instance
        job = self.job_at(row)
        if job is None:
            return placeholder_cell(column, "no jobs: press a")
        if column == _NAME_COLUMN:
            name = field_cell(_NAME, instance.job(job), instance, job)
            return name._replace(group=instance.group_of(job))

        processor = _processor_of(column)
        if not self._may_run(job, processor) or self._lacking_resource(job, processor):
            return EditCell("–" if self._is_of_other_group(job, processor) else "✗", "default")
        time = instance.whole_duration(job, processor)
        if has_own_durations(instance.job(job)):
            return EditCell(format_for_file(time))
        # The closing bracket is the mark, so that the digits line up with those of given times.
        return EditCell(f"({clock_time(time, instance)}", "default", mark=")")

    def describe(self, row: int, column: int) -> str:
        instance = self.instance
        job = self.job_at(row)
        if job is None:
            return "Press a to add a job, or paste rows of times."
        job_name = instance.job_name(job)
        if column == _NAME_COLUMN:
            names = processor_names(instance, instance.processors_for(job), _MOST_PROCESSORS_NAMED)
            return f"{job_name} may run on {names}."

        processor = _processor_of(column)
        name, speed, _ = instance.processors[processor]
        if self._is_of_other_group(job, processor):
            return f"{name} runs only the jobs of {instance.group_names[processor]}."
        if lacking := self._lacking_resource(job, processor):
            return (
                f"On {name}, {job_name} needs more {lacking} than there is. See Uses, under Jobs."
            )
        if not self._may_run(job, processor):
            return (
                f"{job_name} may not run on {name}. Space allows it; Enter gives it a time there."
            )
        record = instance.job(job)
        duration = readable.number(instance.whole_duration(job, processor), instance)
        takes = f"{job_name} takes {duration} on {name}"
        if has_own_durations(record):
            return f"{takes}, as given; the speed does not divide it. Space bars it."
        if record.durations is not None:
            return f"{takes}, by the rate of {record.product} there. Space bars it."
        time = readable.number(record.time, instance)
        source = f"time {time} / speed {readable.number(speed, instance)}"
        return f"{takes}: {source}. Enter gives it another time there; space bars it."

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        if self.job_at(row) is not None:
            yield _NAME_COLUMN, self.instance.job_name(row)

    def find(self, text: str, start: Position) -> Position | None:
        """Find a job's row, or else a processor's column."""
        start_row, start_column = start
        if found := super().find(text, start):
            row, _ = found
            return row, start_column
        to_the_right = range(start_column + 1, self.column_count)
        from_the_left = range(1, start_column + 1)
        for column in (*to_the_right, *from_the_left):
            name = self.instance.processors[_processor_of(column)].name
            if text.casefold() in name.casefold():
                return start_row, column
        return None

    # Typing and pasting.

    def text_to_edit(self, row: int, column: int) -> str:
        job = self._require_job(row)
        cell = self.cell(row, column)
        if column == _NAME_COLUMN:
            return cell.text
        refuse_other_group(self.instance, job, _processor_of(column))
        return cell.text if cell.kind == "given" else ""

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        names = []
        times = []
        for job, column, text in changes:
            if column == _NAME_COLUMN:
                names.append((job, _NAME.key, text))
            else:
                times.append((job, _processor_of(column), text))
        return ["apply_all", [["set_jobs", names], ["set_durations", times]]]

    def change_remark(self, change: CellChange) -> str:
        job, column, text = change
        if column == _NAME_COLUMN or has_own_durations(self.instance.job(job)):
            return ""
        processor = _processor_of(column)
        time = parse_duration_cell(text)
        if time is None or time == self._implied_duration(job, processor):
            return ""
        name = self.instance.job_name(job)
        if self.instance.job(job).product:
            return f"{name} now has times of its own, whatever its quantity and its product's rate."
        return f"{name} now has a time for each processor, whatever its speed."

    def _implied_duration(self, job: int, processor: int) -> Fraction | None:
        """Return the duration by speed or rate, or None where rates by processor have none."""
        record = self.instance.job(job)
        product = self.instance.product_of(job)
        if record.durations is None:
            return self.instance.whole_duration(job, processor)
        if not record.has_derived_time or product is None or not isinstance(product.rate, Mapping):
            return None
        rate = product.rate.get(processor)
        return None if rate is None else (record.quantity or ONE) / rate

    def toggle(self, row: int, column: int) -> RowEdit:
        """Return the edit that allows the job on the processor if it is barred, or bars it."""
        job = self._require_job(row)
        if column == _NAME_COLUMN:
            raise BadValue("this column names the jobs", "move right, to a processor")
        processor = _processor_of(column)
        allows = not self._may_run(job, processor)
        record = self.instance.job(job)
        remark = ""
        if allows and self._implied_duration(job, processor) is None:
            remark = (
                f"It takes {readable.number(record.time, self.instance)} there, its least time. "
                "Enter changes that."
            )
            if record.has_derived_time:
                remark = f"{record.product} has no rate there, so the job now has times of its own."
        return RowEdit(["set_allowed", [(job, processor, allows)]], row, remark)

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Let headings pick the processors, and known names the jobs. Further rows are new."""
        width = block_width(block)
        block = [cells + [""] * (width - len(cells)) for cells in block]
        columns = self._columns_of_headings(block[0])
        header_rows = 1
        if columns is None:
            if column + width > self.column_count:
                problem = f"a block {width} cells wide does not fit from this column"
                raise BadValue(problem, "start further to the left, or add processors first")
            columns = list(range(column, column + width))
            header_rows = 0
        body = block[header_rows:]

        jobs = self._jobs_of_names(body) if columns[0] == _NAME_COLUMN else None
        new_jobs = range(0)
        if not jobs:
            jobs = list(range(row, row + len(body)))
            new_jobs = range(self.instance.job_count, row + len(body))

        changes = []
        for index, (job, cells) in enumerate(zip(jobs, body), header_rows):
            for target, text in zip(columns, cells):
                self._check_pasted_cell(text, index, target)
                changes.append((job, target, text))
        if not new_jobs:
            return self.set_cells(changes)

        changes += self._blanks_for_other_columns(new_jobs, columns)
        group = self._last_list()
        addition = ["add_jobs", group, len(self.instance.lists[group]), len(new_jobs)]
        return ["apply_all", [addition, self.set_cells(changes)]]

    def _columns_of_headings(self, cells: list[str]) -> list[int] | None:
        """Return the column for each cell of a row of headings, or None for any other row.

        The headings are processors' names. Any other heading before them is for the jobs' names.
        """
        column_of = {p.name: column for column, p in enumerate(self.instance.processors, 1)}
        names = [cell.strip() for cell in cells]
        columns = []
        if names[0] not in column_of:
            columns.append(_NAME_COLUMN)
            del names[0]
        if all(_is_time(name) for name in names) or column_of.keys().isdisjoint(names):
            return None

        for name in names:
            if name not in column_of or names.count(name) > 1:
                fault = "is repeated" if name in column_of else "is not a processor"
                problem = f"the pasted heading {quoted(name)} {fault}"
                raise BadValue(problem, "head each column with one processor's name")
            columns.append(column_of[name])
        return columns

    def _jobs_of_names(self, block: PastedBlock) -> list[int] | None:
        """Return the jobs that the first column names, if they all exist and all differ."""
        found = [self.instance.find_job(cells[0].strip()) for cells in block]
        jobs = [job for job in found if job is not None]
        return jobs if len(set(jobs)) == len(block) else None

    def _check_pasted_cell(self, text: str, index: int, column: int) -> None:
        try:
            if column == _NAME_COLUMN:
                _NAME.parse_typed(text, self.instance)
            else:
                parse_duration_cell(text)
        except BadValue as error:
            heading = self.column(column, room=0).heading
            raise pasted_cell_error(error, index, heading) from None

    def _blanks_for_other_columns(self, jobs: range, columns: list[int]) -> list[CellChange]:
        """Return changes that bar new jobs from the processors that a block of times omits."""
        if columns == [_NAME_COLUMN]:
            return []
        omitted = sorted(set(range(1, self.column_count)).difference(columns))
        changes: list[CellChange] = []
        for job in jobs:
            changes += [(job, column, "") for column in omitted]
        return changes

    def _last_list(self) -> int:
        """Return the list of the last job, or without jobs the last list. New jobs go there."""
        instance = self.instance
        if instance.job_count:
            return instance.group_of(instance.job_count - 1)
        return len(instance.list_names) - 1

    # The keys that act on a whole row.

    def add(self, row: int) -> RowEdit:
        if self.instance.job_count:
            group, position = self.instance.place_of(row)
            edit = ["add_jobs", group, position + 1]
        else:
            edit = ["add_jobs", self._last_list(), 0]
        return RowEdit(edit, row + 1, new_job_remark(self.instance))

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit(["duplicate_job", self._require_job(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        name = self.instance.job_name(self._require_job(row))
        return RowEdit(["delete_job", row], row, f"Deleted {name}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        """Move the job only within its list, where every cell of its row stays as it is."""
        group, position = self.instance.place_of(self._require_job(row))
        if not 0 <= position + by < len(self.instance.lists[group]):
            return None
        return RowEdit(["move_job", row, group, position + by], row + by)


def _processor_of(column: int) -> int:
    return column - 1


def _is_time(text: str) -> bool:
    try:
        parse_duration_cell(text)
    except BadValue:
        return False
    return True
