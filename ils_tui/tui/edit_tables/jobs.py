"""The Jobs table of the Edit view.

Jobs come in lists: one for each group, and last the jobs of no group. A `group` here is the number
of such a list.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import Final, NamedTuple

from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import families_matter, find_group, job_in_group, set_job_groups
from ils_tui.editing.operations import apply_all
from ils_tui.model.fields.declarations import (
    DONE,
    DUE,
    FAMILY,
    INFO,
    ONLY,
    PIN,
    PRODUCT,
    QUANTITY,
    RELEASE,
    SETUP,
    TIME,
    USES,
    WEIGHT,
    job_columns,
    job_field,
)
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import NO_GROUP, Instance
from ils_tui.model.setups import setup_sections
from ils_tui.report.words import speaks_of_families, time_range
from ils_tui.tui.edit_tables.base import (
    CellChange,
    Choices,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    MultiCellEdit,
    PastedBlock,
    Position,
    RowEdit,
    RowOutcome,
    block_changes,
    block_width,
    field_cell,
    pasted_cell_error,
)
from ils_tui.tui.edit_tables.choices import pin_choices, product_choices
from ils_tui.tui.edit_tables.due_dates import (
    MOMENT_KEYS,
    JobChange,
    date_warnings,
    describe_completion,
    is_late,
)
from ils_tui.tui.edit_tables.job_descriptions import (
    GROUP_KEY,
    NAME_KEY,
    describe_field,
    has_own_durations,
    product_remark,
    title_of,
)
from ils_tui.tui.edit_tables.moments import (
    MOST_MOMENT_WIDTH,
    least_moment_width,
    moment_cell_text,
    moment_preview,
    moment_search_text,
)
from ils_tui.tui.edit_tables.number_lists import listed_numbers, looks_like_number, numbers_text
from ils_tui.tui.look import LATE_MARK
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import format_short, parse_number

# Unless they scroll, the columns divide the width between them, in these shares.
_SHARES = {GROUP_KEY: 19, NAME_KEY: 31, FAMILY.key: 20}
_SHARES_BESIDE_ONLY = {GROUP_KEY: 17, NAME_KEY: 21, TIME.key: 12, ONLY.key: 21}
_DEFAULT_SHARE = 15
_MOST_WIDTH = 110
_MOST_WIDTH_BESIDE_ONLY = 135

_NOT_SEARCHED_AS_TYPED = (GROUP_KEY, NAME_KEY, SETUP.key, INFO.key, *MOMENT_KEYS)
_KEYS_THAT_NEED_ROOM = {RELEASE.key, DUE.key, WEIGHT.key, QUANTITY.key, DONE.key, PIN.key}
_ORDER_KEYS = (NAME_KEY, PRODUCT.key, QUANTITY.key, DONE.key, RELEASE.key, DUE.key, WEIGHT.key)
"""Beside products these columns come first, since the others mostly follow from them."""
_SHOWN_BESIDE_PRODUCTS = (PRODUCT.key, QUANTITY.key, DONE.key, ONLY.key, PIN.key)


class JobPlace(NamedTuple):
    """What a row of the Jobs table stands for."""

    group: int
    position: int
    job: int | None
    """None in the row of a list without jobs."""


class JobsEditTable(EditTable):
    """The table with a row for each job. A list without jobs has an empty row, to add one from."""

    TITLE = "Jobs"
    HINTS = [
        *EditTable.HINTS,
        ("c", "copy row"),
        ("m", "to group"),
        ("s", "sort"),
        ("space", "who runs it"),
    ]
    NUMBERED = True

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        columns = job_columns(instance)
        shown = set(self.visible_keys(columns)) - {USES.key}
        if self.shows_field_for(instance.resources):
            shown.add(USES.key)
        self.keys = [key for key in columns if key in shown]
        if instance.products:
            shown.update(_SHOWN_BESIDE_PRODUCTS)
            self.keys = [key for key in dict.fromkeys([*_ORDER_KEYS, *columns]) if key in shown]
        if options.show_all:
            self.keys.append(INFO.key)  # an empty column, in which to type a new key
        if instance.groups or options.show_all:
            self.keys.insert(0, GROUP_KEY)
        if not options.show_all and not speaks_of_families(instance):
            self.keys.remove(FAMILY.key)
        self._scrolls = bool(instance.info_keys or _KEYS_THAT_NEED_ROOM.intersection(self.keys))
        if self._scrolls and not options.show_all and not instance.has_own_setups:
            self.keys.remove(SETUP.key)  # the other columns need its room

        self.list_names = list(instance.group_names)
        if "jobs" in instance.plant_keys or (options.show_all and instance.general):
            self.list_names.append(NO_GROUP)
        self._lists = instance.lists[: len(self.list_names)]
        self._first_rows = list(accumulate((max(1, len(jobs)) for jobs in self._lists), initial=0))

        # A search visits every job, so what is the same for all of them is worked out here.
        self._name_column = self.keys.index(NAME_KEY)
        self._searched_fields = [
            (column, job_field(key))
            for column, key in enumerate(self.keys)
            if key not in _NOT_SEARCHED_AS_TYPED
        ]
        self._searched_moments = [
            (column, key) for column, key in enumerate(self.keys) if key in MOMENT_KEYS
        ]
        self._search_text = cache(lambda moment, end: moment_search_text(moment, instance, end))

    # The rows and columns.

    @property
    def size(self) -> Position:
        return self._first_rows[-1], len(self.keys)

    @property
    def home(self) -> Position:
        row = self.row_of(0) if self.instance.job_count else 0
        return row, self.keys.index(PRODUCT.key if self.instance.products else TIME.key)

    @property
    def fixed_columns(self) -> int:
        return self._name_column + 1 if self._scrolls else 1

    def place(self, row: int) -> JobPlace:
        group = bisect_right(self._first_rows, row) - 1
        position = row - self._first_rows[group]
        job = self.instance.offsets[group] + position if self._lists[group] else None
        return JobPlace(group, position, job)

    def job_at(self, row: int) -> int | None:
        return self.place(row).job

    def row_of(self, job: int) -> int:
        group, position = self.instance.place_of(job)
        return self._first_rows[group] + position

    def _require_job(self, row: int) -> int:
        job = self.job_at(row)
        if job is None:
            raise BadValue("there are no jobs here yet", "press a to add one")
        return job

    def _is_number(self, key: str) -> bool:
        return key != GROUP_KEY and job_field(key).is_number

    def _has_times_by_processor(self, key: str) -> bool:
        instance = self.instance
        return key == TIME.key and (TIME.key in instance.plant_keys or bool(instance.products))

    def column(self, column: int, room: int) -> EditColumn:
        if self._scrolls:
            return self._scrolling_column(column, room)
        has_only = ONLY.key in self.keys
        shares = _SHARES_BESIDE_ONLY if has_only else _SHARES
        table_width = min(room, _MOST_WIDTH_BESIDE_ONLY if has_only else _MOST_WIDTH)
        total_share = sum(shares.get(key, _DEFAULT_SHARE) for key in self.keys)
        key = self.keys[column]
        return EditColumn(
            title_of(key),
            max(7, table_width * shares.get(key, _DEFAULT_SHARE) // total_share),
            is_number=self._is_number(key),
            takes_lists=self._has_times_by_processor(key),
        )

    def _scrolling_column(self, column: int, room: int) -> EditColumn:
        """Return a column as wide as it needs, where there are too many to share the width."""
        key = self.keys[column]
        heading = title_of(key)
        if key in MOMENT_KEYS:
            least = least_moment_width(self.instance)
            layout = self.fit_column(column, heading, least, MOST_MOMENT_WIDTH)
            if key == DUE.key:
                return layout._replace(width=layout.width + 1)  # for the late mark
            return layout
        if self._is_number(key):
            layout = self.fit_column(column, heading, least=6, most=16, is_number=True)
            return layout._replace(takes_lists=self._has_times_by_processor(key))
        most = room // 3 if key in (NAME_KEY, PRODUCT.key) else room // 6
        layout = self.fit_column(column, heading, least=9, most=most)
        return layout._replace(takes_lists=key != GROUP_KEY)

    # What the cells show and mean.

    def cell(self, row: int, column: int) -> EditCell:
        instance = self.instance
        group, position, job = self.place(row)
        key = self.keys[column]
        if key == GROUP_KEY:
            return EditCell(self.list_names[group], "default" if position else "given", group=group)
        if job is None:
            invitation = "none: press a" if ONLY.key in self.keys else "no jobs: press a"
            return EditCell(invitation if key == NAME_KEY else "", "default")

        record = instance.job(job)
        if record.durations and key == TIME.key:
            kind: Final = "default" if record.has_derived_time else "given"
            return EditCell(time_range(record, instance), kind, mark="*")
        if key == ONLY.key and not record.only:
            return EditCell(ONLY.typed_text(record.eligible_processors, instance), "default")
        if key == INFO.key:
            return EditCell("")
        if key == RELEASE.key:
            return EditCell(moment_cell_text(record.release, instance))
        if key == DUE.key:
            mark = LATE_MARK if self._is_late(job) else ""
            return EditCell(moment_cell_text(record.due, instance, end=True), mark=mark)
        return field_cell(job_field(key), record, instance, job)

    def _is_late(self, job: int) -> bool:
        if self.timeline is None or self.instance.job(job).due is None:
            return False
        return is_late(self.timeline, job)

    def outcome(self, row: int) -> RowOutcome:
        job = self.job_at(row)
        if job is None or self.timeline is None or not self.instance.has_due_dates:
            return RowOutcome()
        return RowOutcome(describe_completion(self.timeline, job), is_bad=self._is_late(job))

    def describe(self, row: int, column: int) -> str:
        group, position, job = self.place(row)
        has_group = group < len(self.instance.groups)
        if job is None and has_group:
            return f"{self.list_names[group]} has no jobs. Press a, and type their times: 6 4 5."
        if job is None:
            return "Jobs of no group run on the general-purpose processors. Press a to add one."
        if self.keys[column] == GROUP_KEY:
            name = self.instance.job_name(job)
            return (
                f"{name} is job {position + 1} of {self.list_names[group]}. "
                f"Type {'another' if has_group else 'a'} group's name to move it."
            )
        return describe_field(self.instance, job, self.keys[column])

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        group, position, job = self.place(row)
        if position == 0 and self.keys[0] == GROUP_KEY:
            yield 0, self.list_names[group]
        if job is None:
            return
        record = self._lists[group][position]
        yield self._name_column, record.name or self.instance.job_name(job)
        for column, field in self._searched_fields:
            if record.product:  # what it takes from its product is found too
                yield column, self.cell(row, column).text
            else:
                yield column, field.typed_text(field.value_of(record), self.instance)
        for column, key in self._searched_moments:
            yield column, self._search_text(getattr(record, key), key == DUE.key)

    # Typing and pasting.

    def text_to_edit(self, row: int, column: int) -> str:
        record = self.instance.job(self._require_job(row))
        key = self.keys[column]
        if has_own_durations(record) and key == ONLY.key:
            raise BadValue("this job's times say who may run it", "change them under Times")
        if record.durations and key == TIME.key:
            return TIME.typed_text(record.durations, self.instance)
        if key in MOMENT_KEYS:
            return job_field(key).cell_text(record, self.instance, row)
        return self.cell(row, column).text

    def choices(self, row: int, column: int) -> Choices | None:
        job = self._require_job(row)
        if self.keys[column] == PRODUCT.key:
            return product_choices(self.instance, f"Product of {self.instance.job_name(job)}")
        return pin_choices(self.instance, job) if self.keys[column] == PIN.key else None

    def typing_preview(self, change: CellChange) -> str:
        row, column, text = change
        key = self.keys[column]
        if key == TIME.key and "," in text.rstrip(", ") and looks_like_number(text.strip()):
            return f"Read as one time, {format_short(parse_number(text))}. For two, add a space."
        if key not in MOMENT_KEYS:
            return ""
        record = self.instance.job(self._require_job(row))
        return moment_preview(job_field(key), text, record, self.instance, end=key == DUE.key)

    def read_list_or_matrix(self, change: CellChange) -> MultiCellEdit | None:
        """Read a list of times as this job's, and those of new jobs after it."""
        row, column, text = change
        if self.keys[column] != TIME.key:
            return None
        texts = listed_numbers(text, len(self.keys) - column, "job")
        if not texts:
            return None
        times = [TIME.parse(each, self.instance) for each in texts]
        group, position, job = self.place(row)
        first_job = self.instance.offsets[group] + position
        if job is None:
            addition = ["add_jobs", group, position, len(texts)]
        else:
            addition = ["add_jobs", group, position + 1, len(texts) - 1]
        changes = [(number, TIME.key, each) for number, each in enumerate(texts, first_job)]

        where = f" of {self.list_names[group]}" if group < len(self.instance.groups) else ""
        summary = f"{len(texts):,} jobs{where}, with the times {numbers_text(times)}"
        if job is not None:
            summary += f": {self.instance.job_name(job)} and {len(texts) - 1:,} new"
        return MultiCellEdit(self._set_fields(changes, [addition]), summary)

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        return self._set_fields(
            [(self._require_job(row), self.keys[column], text) for row, column, text in changes]
        )

    def _set_fields(self, changes: Sequence[JobChange], additions: Sequence[Edit] = ()) -> Edit:
        """Return the edit that first makes `additions`, and then the changes."""
        new_groups = [(job, text) for job, key, text in changes if key == GROUP_KEY]
        # Named processors must suit the job's new group, so they are set after it has moved.
        before_moving: list[JobChange] = []
        after_moving: list[JobChange] = []
        for job, key, text in changes:
            if new_groups and _names_processors(key, text):
                after_moving.append((job, key, text))
            elif key != GROUP_KEY:
                before_moving.append((job, key, text))

        edits = [*additions, *_set_jobs_edits(before_moving)]
        if new_groups:
            edits.append(["set_job_groups", new_groups])
        if after_moving:
            with_additions = apply_all(Draft.of(self.instance), additions).instance
            origins = set_job_groups(Draft.of(with_additions), new_groups).job_origins
            new_numbers = {origin: job for job, origin in enumerate(origins)}
            renumbered = [(new_numbers[job], key, text) for job, key, text in after_moving]
            edits.append(["set_jobs", renumbered])
        return edits[0] if len(edits) == 1 else ["apply_all", edits]

    def _parse_group(self, text: str, may_be_blank: bool) -> int:
        if not text.strip() and not may_be_blank:
            raise BadValue("the group's name is empty", f"type one, or '{NO_GROUP}'")
        return find_group(self.instance, text)

    def row_after_change(self, change: CellChange) -> int:
        row, column, text = change
        if self.keys[column] != GROUP_KEY:
            return row
        shows_ungrouped = len(self._lists) > len(self.instance.groups)
        old_group = self.place(row).group
        new_group = self._parse_group(text, may_be_blank=shows_ungrouped)
        if new_group == old_group:
            return row
        new_row = self._first_rows[new_group] + len(self.instance.lists[new_group])
        # The rows below move up, unless the old list is left with its empty row.
        if old_group < new_group and len(self._lists[old_group]) > 1:
            new_row -= 1
        return new_row

    def change_remark(self, change: CellChange) -> str:
        row, column, text = change
        job = self._require_job(row)
        if self.keys[column] == GROUP_KEY:
            return _regrouping_remark(self.instance, job, find_group(self.instance, text))
        if remark := product_remark(self.instance, job, self.keys[column], text):
            return remark
        return date_warnings(self.instance, [(job, self.keys[column], text)])

    def paste_remark(self, row: int, column: int, block: PastedBlock) -> str:
        job = self.job_at(row)
        first_job = self.instance.job_count if job is None else job
        warnings = date_warnings(self.instance, self._block_changes(first_job, column, block))
        keys = self._pasted_keys(column, block)[column : column + block_width(block)]
        if warnings or len(keys) < 2:
            return warnings
        return f"Its columns are {', '.join(map(title_of, keys))}."

    def _pasted_keys(self, left: int, block: PastedBlock) -> list[str]:
        """Return the columns' keys. A hidden Family is among them if the block has families."""
        after_time = self.keys.index(TIME.key) + 1
        if FAMILY.key in self.keys or left >= after_time:
            return self.keys
        cells = [
            text.strip()
            for _, column, text in block_changes(0, left, block)
            if column == after_time
        ]
        has_names = any(cell and not looks_like_number(cell) for cell in cells)
        if has_names or left + block_width(block) > len(self.keys):
            return [*self.keys[:after_time], FAMILY.key, *self.keys[after_time:]]
        return self.keys

    def _block_changes(self, first_job: int, left: int, block: PastedBlock) -> list[JobChange]:
        keys = self._pasted_keys(left, block)
        changes = block_changes(first_job, left, block)
        return [(job, keys[column], text) for job, column, text in changes]

    def paste(self, row: int, column: int, block: PastedBlock) -> Edit:
        """Make new jobs of the rows beyond the last job, or of those pasted into an empty list."""
        instance = self.instance
        width = block_width(block)
        if column + width > len(self._pasted_keys(column, block)):
            problem = f"a block {width} cells wide does not fit from this column"
            raise BadValue(problem, "start further to the left")
        self._check_block(column, block)

        group, _, first_job = self.place(row)
        if first_job is None:
            first_job = instance.offsets[group]
            new_job_count = len(block)
        else:
            group = instance.group_of(instance.job_count - 1)
            new_job_count = first_job + len(block) - instance.job_count
        additions: list[Edit] = []
        if new_job_count > 0:
            additions.append(["add_jobs", group, len(self._lists[group]), new_job_count])
        changes = self._block_changes(first_job, column, block)
        new_jobs = range(first_job + len(block) - new_job_count, first_job + len(block))
        return self._set_fields([*changes, *_default_times_cleared(changes, new_jobs)], additions)

    def _check_block(self, left: int, block: PastedBlock) -> None:
        """Read every cell now, so that a mistake can name its row and column."""
        for index, key, text in self._block_changes(0, left, block):
            try:
                if key == GROUP_KEY:
                    self._parse_group(text, may_be_blank=not self.instance.groups)
                elif text.strip() or key != TIME.key or QUANTITY.key not in self.keys:
                    job_field(key).parse_typed(text, self.instance)
            except BadValue as error:
                raise pasted_cell_error(error, index, title_of(key)) from None

    # The keys that act on a whole row.

    def add(self, row: int) -> RowEdit:
        group, position, job = self.place(row)
        remark = new_job_remark(self.instance)
        if job is None:
            return RowEdit(["add_jobs", group, position], row, remark)
        return RowEdit(["add_jobs", group, position + 1], row + 1, remark)

    def add_with_product(self, row: int, product: str) -> RowEdit:
        """Return the edit that adds a job whose time follows from this product's rate."""
        addition, new_row, remark = self.add(row)
        group, position, job = self.place(row)
        new_job = self.instance.offsets[group] + position if job is None else job + 1
        changes = [(new_job, PRODUCT.key, product), (new_job, TIME.key, "")]
        return RowEdit(["apply_all", [addition, ["set_jobs", changes]]], new_row, remark)

    def duplicate(self, row: int) -> RowEdit:
        return RowEdit(["duplicate_job", self._require_job(row)], row + 1)

    def delete(self, row: int) -> RowEdit:
        job = self._require_job(row)
        remark = f"Deleted {self.instance.job_name(job)}; u undoes."
        return RowEdit(["delete_job", job], row, remark)

    def move(self, row: int, by: int) -> RowEdit | None:
        """Move a job that is at the end of its list on into the next list."""
        job = self._require_job(row)
        group, position, _ = self.place(row)
        if 0 <= position + by < len(self._lists[group]):
            return RowEdit(["move_job", job, group, position + by], row + by)
        target = group + by
        if not 0 <= target < len(self._lists):
            return None

        # The job keeps its row, unless the list above it gains or loses its empty row.
        if by > 0:
            new_position = 0
            new_row = row + 1 if len(self._lists[group]) == 1 else row
        else:
            new_position = len(self._lists[target])
            new_row = row if self._lists[target] else row - 1

        where = self.list_names[target]
        if target < len(self.instance.groups):
            where = f"group {where}"
        remark = f"Moved to {where}. {_regrouping_remark(self.instance, job, target)}".rstrip()
        return RowEdit(["move_job", job, target, new_position], new_row, remark)

    def sort_by_column(self, row: int, column: int, descending: bool) -> RowEdit:
        """Return the edit that sorts the row's list by this column."""
        group = self.place(row).group
        key = self.keys[column]
        if key == GROUP_KEY:
            key = NAME_KEY

        if group < len(self.instance.groups):
            what = self.list_names[group]
        elif self.instance.groups:
            what = "the jobs of no group"
        else:
            what = "the jobs"
        by = "due date" if key == DUE.key else key.removeprefix(INFO_PREFIX)
        order = "descending" if descending else "ascending; s again for descending"
        remark = f"Sorted {what} by {by}, {order}."
        return RowEdit(["sort_group", group, key, descending], row, remark)


def _gives_time(key: str, text: str) -> bool:
    """Return whether the text is a product or a quantity, from which a time can follow."""
    return key in (PRODUCT.key, QUANTITY.key) and bool(text.strip())


def _set_jobs_edits(changes: Sequence[JobChange]) -> list[Edit]:
    """Return the edits for the changes, with products and quantities first.

    Whether another text only repeats what the job implies is then judged by its new product.
    """
    orders = []
    others = []
    for job, key, text in changes:
        if _gives_time(key, text) or key == DONE.key:
            orders.append((job, key, text))
        else:
            others.append((job, key, text))
    return [["set_jobs", part] for part in (orders, others) if part]


def _default_times_cleared(changes: Sequence[JobChange], new_jobs: range) -> list[JobChange]:
    """Return changes that clear a new job's default time, if a product or quantity gives one."""
    with_time = {job for job, key, _ in changes if key == TIME.key}
    with_order = {job for job, key, text in changes if _gives_time(key, text)}
    return [(job, TIME.key, "") for job in new_jobs if job in with_order and job not in with_time]


def _names_processors(key: str, text: str) -> bool:
    return key == ONLY.key or (key == TIME.key and ":" in text)


def _regrouping_remark(instance: Instance, job: int, group: int) -> str:
    """Return what else changes when the job moves to this list."""
    if group == instance.group_of(job):
        return ""
    before = instance.job(job)
    after = job_in_group(instance, job, group, keeps_family=False)
    remarks = []
    if after.eligible_processors != before.eligible_processors:
        old = instance.processors[instance.group_of(job)].name
        if group < len(instance.groups):
            new = instance.processors[group].name
            same_time = ", with the same time" if before.durations else ""
            remarks.append(f"It may now run on {new} in place of {old}{same_time}.")
        elif after.eligible_processors:
            remarks.append(f"It may no longer run on {old}.")
        else:
            remarks.append(f"It ran only on {old}; now any general-purpose processor may run it.")
    if not instance.family_of(job) and families_matter(instance):
        remarks.append(f"Its family is now {instance.group_names[group]}.")
    return " ".join(remarks)


def new_job_remark(instance: Instance) -> str:
    """Return a reminder that a new job needs its setups, if the instance has a matrix."""
    matrices = [setups for setups in setup_sections(instance).values() if setups.matrix is not None]
    if not matrices:
        return ""
    where = "each matrix" if len(matrices) > 1 else "the matrix"
    return f"Its setups in {where} are 0; set them under Pairs."
