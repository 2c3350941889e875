"""One row a job. A list without jobs has an empty row, to add its first job from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate

from ils_tui.core.errors import BadValue
from ils_tui.core.fields import DUE, JOB_FIELDS, ONLY, RELEASE, SETUP, TIME, WEIGHT
from ils_tui.core.instance import NO_GROUP, Instance
from ils_tui.core.numbers import short
from ils_tui.editing.draft import Draft, sections
from ils_tui.editing.history import Edit, apply_all
from ils_tui.editing.jobs import families_matter, find_group, rehomed, set_job_groups
from ils_tui.report import readable
from ils_tui.report.words import job_times, processor_names, time_range
from ils_tui.tui.look import LATE_MARK
from ils_tui.tui.sheets import deadlines, moments
from ils_tui.tui.sheets.base import (
    Cell,
    Change,
    Column,
    Position,
    RowEdit,
    Sheet,
    Showing,
    block_changes,
    field_cell,
)
from ils_tui.tui.sheets.deadlines import MOMENT_KEYS

_SHARES = {"group": 19, "name": 31, "family": 20}
_CROWDED_SHARES = {"group": 17, "name": 21, "time": 12, "only": 21}
_USUAL_SHARE = 15
_NOT_SEARCHED = ("group", "name", "setup", *MOMENT_KEYS)
_TIMED_KEYS = {RELEASE.key, DUE.key, WEIGHT.key}


class JobSheet(Sheet):
    TITLE = "Jobs"
    HINTS = [
        *Sheet.HINTS,
        ("c", "copy row"),
        ("m", "to group"),
        ("s", "sort"),
        ("space", "who runs it"),
    ]
    NUMBERED = True

    def __init__(self, instance: Instance, showing: Showing) -> None:
        super().__init__(instance, showing)
        has_groups = bool(instance.groups) or showing.everything
        self.keys = ["group"] * has_groups + self.shown_keys(JOB_FIELDS)
        self._is_timed = not _TIMED_KEYS.isdisjoint(self.keys)
        if self._is_timed and not showing.everything and not instance.has_own_setups:
            self.keys.remove(SETUP.key)  # the dates need its room
        offers_no_group = "jobs" in instance.plant_keys or (showing.everything and instance.general)
        self.list_names = [*instance.group_names, *[NO_GROUP] * bool(offers_no_group)]
        self._lists = instance.lists[: len(self.list_names)]
        self._first_rows = list(accumulate((len(jobs) or 1 for jobs in self._lists), initial=0))
        self._searched = [
            (column, JOB_FIELDS[key])
            for column, key in enumerate(self.keys)
            if key not in _NOT_SEARCHED
        ]
        self._moment_columns = [at for at, key in enumerate(self.keys) if key in MOMENT_KEYS]
        self._to_find = cache(lambda moment, end: moments.to_find(moment, instance, end))

    @property
    def size(self) -> Position:
        return self._first_rows[-1], len(self.keys)

    @property
    def home(self) -> Position:
        return self.row_of(0) if self.instance.job_count else 0, self.keys.index(TIME.key)

    @property
    def fixed_columns(self) -> int:
        return self.keys.index("name") + 1 if self._is_timed else 1

    def place(self, row: int) -> tuple[int, int, int | None]:
        """The row's list, its position there, and its job if it has one."""
        group = bisect_right(self._first_rows, row) - 1
        position = row - self._first_rows[group]
        has_jobs = bool(self._lists[group])
        return group, position, self.instance.offsets[group] + position if has_jobs else None

    def job_at(self, row: int) -> int | None:
        return self.place(row)[2]

    def row_of(self, job: int) -> int:
        group, position = self.instance.place_of(job)
        return self._first_rows[group] + position

    def _job(self, row: int) -> int:
        if (job := self.job_at(row)) is None:
            raise BadValue("there are no jobs here yet", "press a to add one")
        return job

    def _heading(self, column: int) -> str:
        return JOB_FIELDS[key].title if (key := self.keys[column]) != "group" else "Group"

    def column(self, column: int, room: int) -> Column:
        if self._is_timed:
            return self._fitted_column(column, room)
        key, shares = self.keys[column], _CROWDED_SHARES if ONLY.key in self.keys else _SHARES
        whole = sum(shares.get(shown, _USUAL_SHARE) for shown in self.keys)
        widest = 110 + 25 * (ONLY.key in self.keys)
        return Column(
            self._heading(column),
            max(7, min(room, widest) * shares.get(key, _USUAL_SHARE) // whole),
            is_number=key != "group" and JOB_FIELDS[key].is_number,
            takes_lists=key == TIME.key and TIME.key in self.instance.plant_keys,
        )

    def _fitted_column(self, column: int, room: int) -> Column:
        """Too many to share the width, so each takes what it needs and the table scrolls."""
        key, heading = self.keys[column], self._heading(column)
        if key in MOMENT_KEYS:
            fitted = self.fitted(column, heading, moments.least_width(self.instance), most=26)
            return fitted._replace(width=fitted.width + (key == DUE.key))  # for the late mark
        if key != "group" and JOB_FIELDS[key].is_number:
            fitted = self.fitted(column, heading, least=6, most=16, is_number=True)
            return fitted._replace(takes_lists=key == TIME.key and key in self.instance.plant_keys)
        most = room // (3 if key == "name" else 6)
        return self.fitted(column, heading, 9, most)._replace(takes_lists=key != "group")

    def cell(self, row: int, column: int) -> Cell:
        instance, (group, position, job) = self.instance, self.place(row)
        key = self.keys[column]
        if key == "group":
            return Cell(self.list_names[group], "default" if position else "given", group=group)
        if job is None:
            invitation = "none: press a" if ONLY.key in self.keys else "no jobs: press a"
            return Cell(invitation * (key == "name"), "default")
        details = instance.job(job)
        if details.durations and key == TIME.key:
            return Cell(time_range(details), mark="*")
        if details.durations and key == ONLY.key:
            return Cell(ONLY.text(details.narrowed, instance), "default")
        if key in MOMENT_KEYS:
            text = moments.in_cell(JOB_FIELDS[key].value_of(details), instance, key == DUE.key)
            return Cell(text, mark=LATE_MARK * (key == DUE.key and self._is_late(job)))
        return field_cell(JOB_FIELDS[key], details, instance, job)

    def _is_late(self, job: int) -> bool:
        if self.timeline is None or self.instance.job(job).due is None:
            return False
        return deadlines.is_late(self.timeline, job)

    def outcome(self, row: int) -> tuple[str, bool]:
        job = self.job_at(row)
        if job is None or self.timeline is None or not self.instance.has_due_dates:
            return "", False
        return deadlines.how_it_fares(self.timeline, job), self._is_late(job)

    def understood(self, change: Change) -> str:
        row, column, text = change
        if (key := self.keys[column]) not in MOMENT_KEYS:
            return ""
        details = self.instance.job(self._job(row))
        return moments.understood(JOB_FIELDS[key], text, details, self.instance, key == DUE.key)

    def describe(self, row: int, column: int) -> str:
        instance, (group, position, job) = self.instance, self.place(row)
        has_group, key = group < len(instance.groups), self.keys[column]
        if job is None and has_group:
            return f"{self.list_names[group]} has no jobs. Press a to add one."
        if job is None:
            return "Jobs of no group run on the general-purpose processors. Press a to add one."
        if key in MOMENT_KEYS:
            return deadlines.about_moment(instance, job, key)
        name, family = instance.job_name(job), instance.family_of(job)
        about_this_job = {
            "group": f"{name} is job {position + 1} of {self.list_names[group]}. "
            f"Type {'another' if has_group else 'a'} group's name to move it.",
            "name": f"{name}. {JOB_FIELDS['name'].help}",
            "time": self._about_time(job),
            "family": f"{name} is of family {family}, which picks its changeovers under Families."
            if family
            else f"{name} has no family, so the changeovers under Families do not apply to it.",
            "setup": f"An own setup for {name} overrides the family table, constant and factor.",
            "only": f"{name} may run on {processor_names(instance, instance.processors_for(job))}. "
            "Type names with commas between, or use space under Times.",
        }
        return about_this_job.get(key) or JOB_FIELDS[key].help

    def _about_time(self, job: int) -> str:
        instance, name = self.instance, self.instance.job_name(job)
        details, group = instance.job(job), instance.group_of(job)
        if details.durations:
            return f"* By processor, as under Times: {name} takes {job_times(instance, job)}."
        text = f"{name} takes {short(details.time)} at speed 1"
        if group < len(instance.groups) and group in (details.only or (group,)):
            own = instance.processors[group]
            text += f", and {readable.number(details.time / own.speed, instance)} on {own.name}"
        return f"{text}."

    def text_to_edit(self, row: int, column: int) -> str:
        details, key = self.instance.job(self._job(row)), self.keys[column]
        if details.durations and key == ONLY.key:
            raise BadValue("this job's times say who may run it", "change them under Times")
        if details.durations and key == TIME.key:
            return TIME.text(details.durations, self.instance)
        if key in MOMENT_KEYS:
            return JOB_FIELDS[key].shown(details, self.instance, row)
        return self.cell(row, column).text

    def set_cells(self, changes: Sequence[Change]) -> Edit:
        return self._set_by_job([(self._job(row), column, text) for row, column, text in changes])

    def _set_by_job(self, changes: Sequence[Change], adding: Sequence[Edit] = ()) -> Edit:
        keyed = [(job, self.keys[column], text) for job, column, text in changes]
        groups = [(job, text) for job, key, text in keyed if key == "group"]
        values: list[tuple[int, str, str]] = []
        later: list[tuple[int, str, str]] = []  # named processors must suit the job's new group
        for job, key, text in keyed:
            if key != "group":
                (later if groups and _names_processors(key, text) else values).append(
                    (job, key, text)
                )
        edits = [*adding, ["set_jobs", values]]
        edits += [["set_job_groups", groups]] * bool(groups)
        if later:
            grown = Draft.of(apply_all(Draft.of(self.instance), adding).instance)
            now = {old: job for job, old in enumerate(set_job_groups(grown, groups).job_origins)}
            edits.append(["set_jobs", [(now[job], key, text) for job, key, text in later]])
        return ["apply_all", edits] if edits[1:] else edits[0]

    def _list_called(self, text: str, may_be_blank: bool) -> int:
        if not (text.strip() or may_be_blank):
            raise BadValue("the group's name is empty", f"type one, or '{NO_GROUP}'")
        return find_group(self.instance, text)

    def row_after(self, change: Change) -> int:
        row, column, text = change
        old, has_no_group = self.place(row)[0], len(self._lists) > len(self.instance.groups)
        group = self._list_called(text, has_no_group) if self.keys[column] == "group" else old
        if group == old:
            return row
        closes_up = old < group and len(self._lists[old]) > 1
        return self._first_rows[group] + len(self.instance.lists[group]) - closes_up

    def remark_on(self, change: Change) -> str:
        row, column, text = change
        if self.keys[column] != "group":
            return deadlines.doubts(self.instance, [(self._job(row), self.keys[column], text)])
        return self._side_effects(self._job(row), find_group(self.instance, text))

    def remark_on_block(self, row: int, column: int, block: list[list[str]]) -> str:
        job = self.job_at(row)
        changes = block_changes(self.instance.job_count if job is None else job, column, block)
        return deadlines.doubts(self.instance, ((j, self.keys[at], t) for j, at, t in changes))

    def _side_effects(self, job: int, group: int) -> str:
        """What else changes when the job enters that list."""
        instance = self.instance
        if group == instance.group_of(job):
            return ""
        old, new = instance.job(job), rehomed(instance, job, group, keeps_family=False)
        remarks = []
        if new.narrowed != old.narrowed:
            left = instance.processors[instance.group_of(job)].name
            if group < len(instance.groups):
                heir = instance.processors[group].name
                same = ", with the same time" * bool(old.durations)
                remarks.append(f"It may now run on {heir} in place of {left}{same}.")
            elif new.narrowed:
                remarks.append(f"It may no longer run on {left}.")
            else:
                remarks.append(
                    f"It ran only on {left}; now any general-purpose processor may run it."
                )
        if not instance.family_of(job) and families_matter(instance):
            remarks.append(f"Its family is now {instance.group_names[group]}.")
        return " ".join(remarks)

    def pasted(self, row: int, column: int, block: list[list[str]]) -> Edit:
        """Rows beyond the last job, or pasted into an empty list, become new jobs."""
        if column + max(map(len, block)) > len(self.keys):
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
                if self.keys[at] == "group":
                    self._list_called(text, may_be_blank=not instance.groups)
                else:
                    JOB_FIELDS[self.keys[at]].typed(text, instance)
            except BadValue as error:
                place = f"pasted row {number - first + 1}, {self._heading(at)}"
                raise BadValue(f"{place}: {error.problem}", error.remedy) from None
        adding = [["add_jobs", group, len(self._lists[group]), missing]] * (missing > 0)
        return self._set_by_job(changes, adding)

    def searchable(self, row: int) -> Iterator[tuple[int, str]]:
        group, position, job = self.place(row)
        has_groups = self.keys[0] == "group"
        if has_groups and not position:
            yield 0, self.list_names[group]
        if job is not None:
            details = self._lists[group][position]
            yield int(has_groups), details.name or self.instance.job_name(job)
            for column, field in self._searched:
                yield column, field.text(field.value_of(details), self.instance)
            for column in self._moment_columns:
                key = self.keys[column]
                yield column, self._to_find(getattr(details, key), key == DUE.key)

    def add(self, row: int) -> RowEdit:
        group, position, job = self.place(row)
        below, remark = job is not None, matrix_remark(self.instance)
        return RowEdit(["add_jobs", group, position + below], row + below, remark)

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit(["duplicate_job", self._job(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        job = self._job(row)
        return RowEdit(
            ["delete_job", job], row, f"Deleted {self.instance.job_name(job)}; u undoes."
        )

    def move(self, row: int, by: int) -> RowEdit | None:
        """Past the end of its list, a job goes on into the next one."""
        job, lists = self._job(row), self._lists
        group, position, _ = self.place(row)
        if 0 <= position + by < len(lists[group]):
            return RowEdit(["move_job", job, group, position + by], row + by)
        target = group + by
        if not 0 <= target < len(lists):
            return None
        where = "group " * (target < len(self.instance.groups)) + self.list_names[target]
        remark = f"Moved to {where}. {self._side_effects(job, target)}".rstrip()
        if by > 0:
            return RowEdit(["move_job", job, target, 0], row + (len(lists[group]) == 1), remark)
        there = len(lists[target])
        return RowEdit(["move_job", job, target, there], row - (not there), remark)

    def sorted_by(self, row: int, column: int, descending: bool) -> RowEdit:
        group, key = self.place(row)[0], self.keys[column].replace("group", "name")
        order = "descending" if descending else "ascending; s again for descending"
        what = self.list_names[group]
        if group == len(self.instance.groups):
            what = "the jobs" + " of no group" * bool(group)
        by = "due date" if key == DUE.key else key
        return RowEdit(
            ["sort_group", group, key, descending], row, f"Sorted {what} by {by}, {order}."
        )


def _names_processors(key: str, text: str) -> bool:
    return key == ONLY.key or (key == TIME.key and ":" in text)


def matrix_remark(instance: Instance) -> str:
    """For a new job."""
    count = sum(setups.matrix is not None for setups in sections(instance).values())
    where = "each matrix" if count > 1 else "the matrix"
    return f"Its setups in {where} are 0; set them under Pairs." * bool(count)
