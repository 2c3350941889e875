"""One row a job. A group without jobs has an empty row, to add its first job from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import JOB_FIELDS
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import find_group
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    block_changes,
    field_cell,
)

FIELDS = ("group", *JOB_FIELDS)

_HEADINGS = ("Group", *(field.title for field in JOB_FIELDS.values()))
_SHARES = {"group": 0.19, "name": 0.31, "family": 0.2}
_USUAL_SHARE = 0.15
_NAME = FIELDS.index("name")
_SEARCHED = [
    (FIELDS.index(key), f) for key, f in JOB_FIELDS.items() if key not in ("name", "setup")
]


class JobSheet(Sheet):
    TITLE = "Jobs"
    HINTS = [*Sheet.HINTS, ("c", "copy row"), ("m", "to group"), ("s", "sort")]
    NUMBERED = True
    HOME = (0, FIELDS.index("time"))

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._first_rows = list(accumulate((len(g.jobs) or 1 for g in instance.groups), initial=0))

    @property
    def size(self) -> Position:
        return self._first_rows[-1], len(FIELDS)

    def place(self, row: int) -> tuple[int, int, int | None]:
        """The row's group, its position there, and its job if it has one."""
        group = bisect_right(self._first_rows, row) - 1
        position = row - self._first_rows[group]
        has_jobs = bool(self.instance.groups[group].jobs)
        return group, position, self.instance.offsets[group] + position if has_jobs else None

    def row_of(self, job: int) -> int:
        group, position = self.instance.place_of(job)
        return self._first_rows[group] + position

    def _job(self, row: int) -> int:
        if (job := self.place(row)[2]) is None:
            raise BadValue("this group has no jobs yet", "press a to add one")
        return job

    def column(self, column: int, room: int) -> Column:
        key = FIELDS[column]
        width = max(7, int(min(room, 110) * _SHARES.get(key, _USUAL_SHARE)))
        return Column(_HEADINGS[column], width, key != "group" and JOB_FIELDS[key].is_number)

    def cell(self, row: int, column: int) -> Cell:
        instance, (group, position, job) = self.instance, self.place(row)
        field = FIELDS[column]
        if field == "group":
            return Cell(
                instance.group_names[group], "default" if position else "given", group=group
            )
        if job is None:
            return Cell("no jobs: press a" if field == "name" else "", "default")
        return field_cell(JOB_FIELDS[field], instance.job(job), instance, job)

    def describe(self, row: int, column: int) -> str:
        instance, (group, position, job) = self.instance, self.place(row)
        if job is None:
            return f"{instance.group_names[group]} has no jobs. Press a to add one."
        name, processor = instance.job_name(job), instance.processors[group]
        time = instance.job(job).time
        about_this_job = {
            "group": f"{name} is job {position + 1} of {instance.group_names[group]}. "
            "Type another group's name to move it.",
            "name": f"{name}. {JOB_FIELDS['name'].help}",
            "time": f"{name} takes {short(time)} at speed 1, and "
            f"{short(time / processor.speed)} on {processor.name}.",
            "family": f"{name} is of family {instance.family_of(job)}, which picks its changeovers "
            "under Families.",
            "setup": f"An own setup for {name} overrides the family table, constant and factor.",
        }
        return about_this_job.get(FIELDS[column]) or JOB_FIELDS[FIELDS[column]].help

    def text_to_edit(self, row: int, column: int) -> str:
        self._job(row)
        return self.cell(row, column).text

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        return _set_by_job([(self._job(row), column, text) for row, column, text in changes])

    def row_after(self, change: Change) -> int:
        row, column, text = change
        old = self.place(row)[0]
        group = find_group(self.instance, text) if FIELDS[column] == "group" else old
        if group == old:
            return row
        closes_up = old < group and len(self.instance.groups[old].jobs) > 1
        return self._first_rows[group] + len(self.instance.groups[group].jobs) - closes_up

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        """Rows beyond the last job, or pasted into an empty group, become new jobs."""
        if column + max(map(len, block)) > len(FIELDS):
            problem = f"a block {max(map(len, block))} cells wide does not fit from this column"
            raise BadValue(problem, "start further to the left")
        instance, (group, _, job) = self.instance, self.place(row)
        first = instance.offsets[group] if job is None else job
        missing = len(block) if job is None else first + len(block) - instance.job_count
        if job is not None:
            group = instance.group_of(instance.job_count - 1)
        changes = list(block_changes(first, column, block))
        for number, at, text in changes:
            try:
                JOB_FIELDS[FIELDS[at]].typed(text, instance) if at else find_group(instance, text)
            except BadValue as error:
                place = f"pasted row {number - first + 1}, {_HEADINGS[at]}"
                raise BadValue(f"{place}: {error.problem}", error.remedy) from None
        adding = [["add_jobs", group, len(instance.groups[group].jobs), missing]] * (missing > 0)
        return ["apply_all", [*adding, _set_by_job(changes)]]

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        group, position, job = self.place(row)
        if not position:
            yield 0, self.instance.group_names[group]
        if job is not None:
            details = self.instance.groups[group].jobs[position]
            yield _NAME, details.name or f"J{group + 1}.{position + 1}"
            for column, field in _SEARCHED:
                yield column, field.text(field.value_of(details), self.instance)

    def add(self, row: int) -> RowEdit:
        group, position, job = self.place(row)
        below = job is not None
        remark = "Its setups in the matrix are 0; set them under Pairs." * bool(
            self.instance.setups.matrix
        )
        return RowEdit(["add_jobs", group, position + below], row + below, remark)

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit(["duplicate_job", self._job(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        job = self._job(row)
        return RowEdit(
            ["delete_job", job], row, f"Deleted {self.instance.job_name(job)}; u undoes."
        )

    def move(self, row: int, by: int) -> RowEdit | None:
        """Past the end of its group, a job goes on into the next one."""
        job, groups = self._job(row), self.instance.groups
        group, position, _ = self.place(row)
        if 0 <= position + by < len(groups[group].jobs):
            return RowEdit(["move_job", job, group, position + by], row + by)
        target = group + by
        if not 0 <= target < len(groups):
            return None
        remark = f"Moved to group {self.instance.group_names[target]}."
        if by > 0:
            return RowEdit(
                ["move_job", job, target, 0], row + (len(groups[group].jobs) == 1), remark
            )
        there = len(groups[target].jobs)
        return RowEdit(["move_job", job, target, there], row - (not there), remark)

    def sorted_by(self, row: int, column: int, descending: bool) -> RowEdit:
        group, field = self.place(row)[0], FIELDS[column or 1]
        order = "descending" if descending else "ascending; s again for descending"
        remark = f"Sorted {self.instance.group_names[group]} by {field}, {order}."
        return RowEdit(["sort_group", group, field, descending], row, remark)


def _set_by_job(changes: Sequence[Change]) -> Edit:
    values = ["set_jobs", [(job, FIELDS[column], text) for job, column, text in changes if column]]
    groups = [(job, text) for job, column, text in changes if not column]
    return ["apply_all", [values, ["set_job_groups", groups]]] if groups else values
