"""The grid of jobs × processors: who may run what, and how long it takes there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import JOB_FIELDS
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short, spell
from ils_tui.editing.eligibility import refuse_other_group, typed_duration
from ils_tui.editing.history import Edit
from ils_tui.report.words import clock_time, processor_names
from ils_tui.tui.line import width_of
from ils_tui.tui.sheets.base import Cell, Change, Column, Position, RowEdit, Sheet, field_cell
from ils_tui.tui.sheets.jobs import matrix_remark

_LEGEND = "4 is given, (4) follows from the speed, ✗ is barred and – is another group's."


class TimeSheet(Sheet):
    """Row r is job r, and column c is processor c − 1."""

    TITLE = "Times"
    HINTS = [("space", "allow or bar"), *Sheet.HINTS, ("c", "copy row")]
    URGENT_HINTS = 1
    NUMBERED = True
    HOME = (0, 1)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return not {"only", "time"}.isdisjoint(instance.plant_keys)

    @property
    def size(self) -> Position:
        return max(1, self.instance.job_count), 1 + len(self.instance.processors)

    def banner(self) -> str:
        return _LEGEND

    def job_at(self, row: int) -> int | None:
        return row if row < self.instance.job_count else None

    def processor_at(self, row: int, column: int) -> int | None:
        return column - 1 if column else None

    def _job(self, row: int) -> int:
        if self.job_at(row) is None:
            raise BadValue("there are no jobs yet", "press a to add one")
        return row

    def column(self, column: int, room: int) -> Column:
        if not column:
            return Column("Job", max(19, room // 5))
        name = self.instance.processors[column - 1].name
        return Column(name, max(9, min(width_of(name) + 3, room // 5)), is_number=True)

    def _is_foreign(self, job: int, processor: int) -> bool:
        return self.instance.processors[processor].group not in (None, self.instance.group_of(job))

    def _may_run(self, job: int, processor: int) -> bool:
        details = self.instance.job(job)
        named = details.durations or details.only
        return processor in named if named else not self._is_foreign(job, processor)

    def cell(self, row: int, column: int) -> Cell:
        instance, processor = self.instance, column - 1
        if self.job_at(row) is None:
            return Cell("" if column else "no jobs: press a", "default")
        if not column:
            name = field_cell(JOB_FIELDS["name"], instance.job(row), instance, row)
            return name._replace(group=instance.group_of(row))
        if not self._may_run(row, processor):
            return Cell("–" if self._is_foreign(row, processor) else "✗", "default")
        time = instance.duration(row, processor)
        if instance.job(row).durations is not None:
            return Cell(spell(time))
        return Cell(f"({clock_time(time, instance)}", "default", ")")

    def describe(self, row: int, column: int) -> str:
        instance, processor = self.instance, column - 1
        if self.job_at(row) is None:
            return "Press a to add a job, or paste rows of times."
        job, details = instance.job_name(row), instance.job(row)
        if not column:
            return (
                f"{job} may run on {processor_names(instance, instance.processors_for(row), 12)}."
            )
        name, speed, _ = instance.processors[processor]
        if self._is_foreign(row, processor):
            return f"{name} runs only the jobs of {instance.group_names[processor]}."
        if not self._may_run(row, processor):
            return f"{job} may not run on {name}. Space allows it; Enter gives it a time there."
        takes = f"{job} takes {short(instance.duration(row, processor))} on {name}"
        if details.durations is not None:
            return f"{takes}, as given; the speed does not divide it. Space bars it."
        source = f"time {short(details.time)} / speed {short(speed)}"
        return f"{takes}: {source}. Enter gives it another time there; space bars it."

    def text_to_edit(self, row: int, column: int) -> str:
        job, cell = self._job(row), self.cell(row, column)
        if column:
            refuse_other_group(self.instance, job, column - 1)
        return cell.text if cell.kind == "given" or not column else ""

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        times = [(job, column - 1, text) for job, column, text in changes if column]
        names = [(job, "name", text) for job, column, text in changes if not column]
        return ["apply_all", [["set_jobs", names], ["set_durations", times]]]

    def remark_on(self, change: Change) -> str:
        job, column, text = change
        if not column or self.instance.job(job).durations is not None:
            return ""
        if typed_duration(text) in (None, self.instance.duration(job, column - 1)):
            return ""
        return (
            f"{self.instance.job_name(job)} now has a time for each processor, whatever its speed."
        )

    def toggle(self, row: int, column: int) -> RowEdit:
        job, processor = self._job(row), column - 1
        if not column:
            raise BadValue("this column names the jobs", "move right, to a processor")
        details, allows = self.instance.job(job), not self._may_run(job, processor)
        remark = f"It takes {short(details.time)} there, its least time. Enter changes that."
        edit = ["set_allowed", [(job, processor, allows)]]
        return RowEdit(edit, row, remark * bool(allows and details.durations))

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        """Headings pick the processors, and known names the jobs. Further rows are new jobs."""
        instance, width = self.instance, max(map(len, block))
        block = [cells + [""] * (width - len(cells)) for cells in block]
        headed = self._headed_columns(block[0])
        columns, skipped = headed or range(column, column + width), bool(headed)
        if not headed and column + width > self.size[1]:
            problem = f"a block {width} cells wide does not fit from this column"
            raise BadValue(problem, "start further to the left, or add processors first")
        block = block[skipped:]
        jobs = self._named_jobs(block) if columns[0] == 0 else None
        changes = []
        for number, (job, cells) in enumerate(zip(jobs or range(row, row + len(block)), block)):
            for at, text in zip(columns, cells):
                self._check_pasted(text, number + skipped + 1, at)
                changes.append((job, at, text))
        new = range(instance.job_count, 0 if jobs else row + len(block))
        if not new:
            return self.set_cells(changes)
        # A new job has no time on the processors that the block leaves out.
        others = set(range(1, self.size[1])).difference(columns) if any(columns) else ()
        changes += [(job, at, "") for job in new for at in others]
        group = self._list_to_add_to()
        adding = ["add_jobs", group, len(instance.lists[group]), len(new)]
        return ["apply_all", [adding, self.set_cells(changes)]]

    def _headed_columns(self, cells: list[str]) -> list[int] | None:
        """The columns that a row of processors' names picks, after any for the jobs' names."""
        numbers = {p.name: at for at, p in enumerate(self.instance.processors, 1)}
        names = [cell.strip() for cell in cells]
        has_jobs = names[0] not in numbers
        names = names[has_jobs:]
        if all(map(_is_time, names)) or numbers.keys().isdisjoint(names):
            return None
        for name in names:
            if name not in numbers or names.count(name) > 1:
                fault = "is repeated" if name in numbers else "is not a processor"
                problem = f"the pasted heading {quoted(name)} {fault}"
                raise BadValue(problem, "head each column with one processor's name")
        return [0] * has_jobs + [numbers[name] for name in names]

    def _named_jobs(self, block: list[list[str]]) -> list[int] | None:
        """Only if every row names a different job that is there already."""
        found = (self.instance.find_job(cells[0].strip()) for cells in block)
        jobs = [job for job in found if job is not None]
        return jobs if len(set(jobs)) == len(block) else None

    def _check_pasted(self, text: str, number: int, column: int) -> None:
        try:
            typed_duration(text) if column else JOB_FIELDS["name"].typed(text, self.instance)
        except BadValue as error:
            place = f"pasted row {number}, {self.column(column, 0).heading}"
            raise BadValue(f"{place}: {error.problem}", error.remedy) from None

    def _list_to_add_to(self) -> int:
        instance = self.instance
        if instance.job_count:
            return instance.group_of(instance.job_count - 1)
        return len(instance.list_names) - 1

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        if self.job_at(row) is not None:
            yield 0, self.instance.job_name(row)

    def find(self, text: str, start: Position) -> Position | None:
        """A job's row, or else a processor's column."""
        if found := super().find(text, start):
            return found[0], start[1]
        processors = self.instance.processors
        for at in (*range(start[1], len(processors)), *range(start[1])):
            if text.casefold() in processors[at].name.casefold():
                return start[0], at + 1
        return None

    def add(self, row: int) -> RowEdit:
        instance = self.instance
        group, at = instance.place_of(row) if instance.job_count else (self._list_to_add_to(), -1)
        return RowEdit(["add_jobs", group, at + 1], row + 1, matrix_remark(instance))

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit(["duplicate_job", self._job(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        name = self.instance.job_name(self._job(row))
        return RowEdit(["delete_job", row], row, f"Deleted {name}; u undoes.")

    def move(self, row: int, by: int) -> RowEdit | None:
        """Only within its list, where every cell of the row stays as it is."""
        group, position = self.instance.place_of(self._job(row))
        inside = 0 <= position + by < len(self.instance.lists[group])
        return RowEdit(["move_job", row, group, position + by], row + by) if inside else None


def _is_time(text: str) -> bool:
    try:
        typed_duration(text)
    except BadValue:
        return False
    return True
