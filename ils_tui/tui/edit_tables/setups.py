"""The Families and Pairs tables of the Edit view.

Each is a grid of setups, from the family or job of the row to that of the column.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

from ils_tui.editing.history import Edit
from ils_tui.editing.jobs import refuse_if_matrix
from ils_tui.editing.setups import table_families
from ils_tui.model.instance import Instance
from ils_tui.model.names import find_name
from ils_tui.model.parts import START, START_NAME, Setups
from ils_tui.model.setups import changes_between, setup_between, setup_sections
from ils_tui.report import readable
from ils_tui.report.why import setup_origin
from ils_tui.report.words import processor_names, speaks_of_families
from ils_tui.tui.edit_tables.base import (
    CellChange,
    DisplayOptions,
    EditCell,
    EditColumn,
    EditTable,
    MultiCellEdit,
    PastedBlock,
    Position,
    RowEdit,
    block_width,
    grid_column,
    parse_pasted_block,
)
from ils_tui.tui.edit_tables.latex_matrix import is_latex
from ils_tui.tui.edit_tables.matrix_shapes import is_nothing
from ils_tui.tui.edit_tables.number_lists import numbers_text, refuse_ambiguous, split_words
from ils_tui.tui.edit_tables.pasted_matrix import (
    START_ROW,
    find_labelled_job,
    has_empty_diagonal,
    read_matrix,
    rows_of_words,
    shape_error,
)
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ZERO, format_for_file, format_short, parse_number

_NAME_COLUMN = 0
_MARKS = {"own": "o", "family": "f", "changes": "w", "formula": "c"}
"""The letter after a setup that is not given for its pair, by where it comes from."""


def edit_in_chosen_section(table: EditTable, edit: Edit) -> Edit:
    """Return the edit, aimed at the setups of the processor that the user has chosen, if any.

    A processor that uses the shared setups first gets a copy of its own.
    """
    processor = table.options.processor
    if processor is None:
        return edit
    if table.instance.processors[processor].setups is not None:
        return [*edit, processor]
    return ["apply_all", [["add_own_setups", processor], [*edit, processor]]]


def name_column(room: int) -> EditColumn:
    return EditColumn("from ↓  to →", max(15, room // 6))


class SetupsEditTable(EditTable):
    """A table that shows one setup section: the shared one, or that of the chosen processor."""

    @property
    def processor(self) -> int | None:
        return self.options.processor

    @property
    def setups(self) -> Setups:
        return self.instance.setups_on(self.processor)

    def own_setups_remark(self, edited: Instance) -> str:
        """Return a remark if an edit has given the chosen processor setups of its own."""
        if self.processor is None or self.instance.processors[self.processor].setups is not None:
            return ""
        owner = edited.processors[self.processor]
        if owner.setups is None:
            return ""
        return f"{owner.name} now has setups of its own, copied from the shared ones."

    def banner(self) -> str:
        instance = self.instance
        if self.processor is not None:
            owner = instance.processors[self.processor]
            if owner.setups is None:
                return f"Setups of {owner.name}: the shared ones, until you edit them here"
            return f"Setups of {owner.name}: its own"

        users = [k for k, processor in enumerate(instance.processors) if processor.setups is None]
        if len(users) < len(instance.processors):
            return f"Shared setups, used by {processor_names(instance, users) or 'no processor'}"
        if self.options.show_all or instance.plant_keys:
            return "Shared setups, used by every processor"
        return ""


class FamiliesEditTable(SetupsEditTable):
    """The grid of changeovers from one family, or `start`, to another."""

    TITLE = "Families"
    HINTS = [("x", "clear"), ("a", "add family"), ("d", "clear family")]
    HOME = (0, 1)
    NO_ROW_EDITS = "families stand in the order of their jobs"

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        super().__init__(instance, options)
        self.name_prompt = "New family"

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return speaks_of_families(instance)

    @cached_property
    def names(self) -> list[str]:
        """The family of each row, `start` first. From 1 on, they are the columns' families too."""
        names = [START_NAME, *self._families_in_use, *table_families(self.instance)]
        return list(dict.fromkeys(names))

    @cached_property
    def _families_in_use(self) -> dict[str, None]:
        return dict.fromkeys(self.instance.families_in_use())

    @property
    def size(self) -> Position:
        return len(self.names), len(self.names)

    def column(self, column: int, room: int) -> EditColumn:
        if column == _NAME_COLUMN:
            return name_column(room)
        return grid_column(self.names[column], room)

    def cell(self, row: int, column: int) -> EditCell:
        before = self.names[row]
        if column == _NAME_COLUMN:
            is_used = row == START_ROW or before in self._families_in_use
            return EditCell(before, "label" if is_used else "default")
        setups = self.setups
        time = setups.families.get(before, {}).get(self.names[column])
        if time is not None:
            return EditCell(format_for_file(time))
        if terms := changes_between(self.instance, before, self.names[column], self.processor):
            total = sum((term.time for term in terms), ZERO)
            return EditCell(format_short(total), "default", _MARKS["changes"])
        if setups.factor or setups.matrix:
            return EditCell("varies", "default")
        return EditCell(
            format_short(setups.constant), "default", _MARKS["formula"] if setups.constant else ""
        )

    def describe(self, row: int, column: int) -> str:
        setups = self.setups
        if setups.matrix is not None:
            return "The matrix under Pairs gives every setup, so families have no effect."
        if row == START_ROW and self.processor is not None:
            owner = self.instance.processors[self.processor]
            if owner.last:
                return (
                    f"{owner.name} is set up for {owner.last}, so it starts from that row instead."
                )
        if column == _NAME_COLUMN:
            return self._describe_name(row)

        changeover = f"{self.names[row]} → {self.names[column]}"
        if self.cell(row, column).kind == "given":
            return f"{changeover} takes this long, unless an own setup or a pair applies."
        instance = self.instance
        if terms := changes_between(instance, self.names[row], self.names[column], self.processor):
            parts = [f"{each.key} {readable.number(each.time, instance)}" for each in terms]
            return (
                f"{changeover} is {' + '.join(parts)}. "
                "w marks a sum of what changes, under Changes; a time typed here wins."
            )
        formula = (
            f"constant {format_short(setups.constant)} "
            f"+ factor {format_short(setups.factor)} × time"
        )
        return f"{changeover} is not listed, so it is {formula}."

    def _describe_name(self, row: int) -> str:
        if row == START_ROW:
            return "A processor's first setup is from start."
        text = f"Enter renames the family {self.names[row]}."
        return text if self.names[row] in self._families_in_use else f"{text} No job has it now."

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        yield _NAME_COLUMN, self.names[row]

    def _refuse_renaming_start(self, row: int) -> None:
        if row == START_ROW:
            raise BadValue("start is the state before a first job", "edit the times to its right")

    def text_to_edit(self, row: int, column: int) -> str:
        if column == _NAME_COLUMN:
            self._refuse_renaming_start(row)
            return self.names[row]
        refuse_if_matrix(self.setups)
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" else ""

    def read_list_or_matrix(self, change: CellChange) -> MultiCellEdit | None:
        """Read a whole matrix that has spaces between its numbers, wherever the cursor is."""
        _, column, text = change
        names = self.names[1:]
        rows = rows_of_words(text, names)
        is_cells = "\t" in text and not is_latex(text)
        if column == _NAME_COLUMN or is_cells or len(rows) < 2 or block_width(rows) < 2:
            return None
        matrix = read_matrix(rows, names, partial(find_name, names), keeps_diagonal=True)
        if matrix is None:
            raise shape_error(rows, len(names), "families")
        return MultiCellEdit(self.set_cells(matrix.changes), matrix.summary)

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        times = []
        renames: list[Edit] = []
        for row, column, text in changes:
            family = self.names[row]
            if column != _NAME_COLUMN:
                times.append((family, self.names[column], text))
            elif text.strip() != family:
                self._refuse_renaming_start(row)
                renames.append(["rename_family", family, text])
        # The times go first, since they refer to the families by their old names.
        edits = [edit_in_chosen_section(self, ["set_family_setups", times])] if times else []
        return ["apply_all", [*edits, *renames]]

    def add_named(self, text: str) -> RowEdit:
        return RowEdit(edit_in_chosen_section(self, ["add_family", text]), self.row_count)

    def delete(self, row: int) -> RowEdit:
        name = self.names[row]
        remark = f"Cleared the changeovers of {name}; u undoes."
        return RowEdit(edit_in_chosen_section(self, ["delete_family", name]), row, remark)


class PairsEditTable(SetupsEditTable):
    """The grid of setups from one job, or `start`, to another."""

    TITLE = "Pairs"
    HINTS = [("x", "clear"), ("M", "matrix or pairs")]
    HOME = (0, 1)
    FIRST_COLUMN = 1
    NO_ROW_EDITS = "this grid has a row and a column for each job, which you change under Jobs"

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        """Beside products, setups seldom go by job, and the other tabs need the room."""
        sections = setup_sections(instance).values()
        return not instance.products or any(each.pairs or each.matrix for each in sections)

    @property
    def size(self) -> Position:
        return self.instance.job_count + 1, self.instance.job_count + 1

    def column(self, column: int, room: int) -> EditColumn:
        if column == _NAME_COLUMN:
            return name_column(room)
        return grid_column(self.instance.job_name(_job_of(column)), room)

    def cell(self, row: int, column: int) -> EditCell:
        instance = self.instance
        before = _job_of(row)
        if column == _NAME_COLUMN:
            group = None if before == START else instance.group_of(before)
            return EditCell(instance.job_name(before), "label", group=group)
        if row == column:
            return EditCell("–", "default")
        time, source = setup_between(instance, before, _job_of(column), self.processor)
        if source in ("pair", "matrix"):
            return EditCell(format_for_file(time))
        return EditCell(format_short(time), "default", _MARKS.get(source, ""))

    def describe(self, row: int, column: int) -> str:
        if row == column:
            return "A job never follows itself."
        instance = self.instance
        before = _job_of(row)
        after = _job_of(column)
        origin = setup_origin(instance, before, after, self.processor)
        text = f"{instance.job_name(before)} → {instance.job_name(after)}: {origin}"

        if self.processor is not None:
            for job in (before, after):
                if job != START and self.processor not in instance.processors_for(job):
                    name = instance.processors[self.processor].name
                    return f"{text} It is never used: {name} may not run {instance.job_name(job)}."
        if (row, column) == self.HOME:
            text += " A pasted matrix has a row for each job, after any for start."
        if self.setups.matrix:
            return text
        family_mark = "f family, " if speaks_of_families(instance) else ""
        if self.setups.changes:
            family_mark += "w what changes, "
        return f"{text} Marks: o own, {family_mark}c constant and factor."

    def searchable_cells(self, row: int) -> Iterator[tuple[int, str]]:
        yield _NAME_COLUMN, self.instance.job_name(_job_of(row))

    def find(self, text: str, start: Position) -> Position | None:
        """Go to the job's row and to the column beside its own, to have both in view."""
        found = super().find(text, start)
        if found is None:
            return None
        row, _ = found
        column = row + 1 if row + 1 < self.column_count else row - 1
        return row, column

    def text_to_edit(self, row: int, column: int) -> str:
        if row == column:
            raise BadValue("a job never follows itself", "choose another cell")
        cell = self.cell(row, column)
        return cell.text if cell.kind == "given" else ""

    def read_list_or_matrix(self, change: CellChange) -> MultiCellEdit | None:
        """Read a whole matrix wherever the cursor is, or one row's setups from the cursor on."""
        row, column, text = change
        names = self.instance.job_names
        find = partial(find_labelled_job, self.instance)
        block = parse_pasted_block(text)
        if not block or self._starts_with_start_row(row, block):
            return None

        # A spreadsheet's cells come first, because splitting into words would lose the empty ones.
        if "\t" in text and not is_latex(text) and (matrix := read_matrix(block, names, find)):
            return MultiCellEdit(self.set_cells(matrix.changes), matrix.summary)
        # Cells that are no whole matrix go to the cursor, as in every table.
        if not is_latex(text) and self._fits_as_cells(row, column, block):
            return None
        # What is left has other white space between its numbers, as text from a PDF has.
        rows = rows_of_words(text, names)
        if matrix := read_matrix(rows, names, find):
            return MultiCellEdit(self.set_cells(matrix.changes), matrix.summary)
        if len(rows) == 1:
            return self._read_row(row, column, text)
        raise shape_error(rows, len(names), "jobs")

    def _starts_with_start_row(self, row: int, block: PastedBlock) -> bool:
        """Return whether a square block is the table's first rows, as its diagonal shows."""
        is_square = len(block) == block_width(block) == self.instance.job_count
        is_shifted = has_empty_diagonal(block[1:]) and not has_empty_diagonal(block)
        return row == START_ROW and is_square and is_shifted

    def _fits_as_cells(self, row: int, column: int, block: PastedBlock) -> bool:
        fits = (
            row + len(block) <= self.row_count and column + block_width(block) <= self.column_count
        )
        return fits and all(len(split_words(cell)) <= 1 for cells in block for cell in cells)

    def _read_row(self, row: int, column: int, text: str) -> MultiCellEdit:
        words = split_words(text)
        if column + len(words) > self.column_count:
            problem = f"{len(words):,} setups do not fit in the row from here"
            raise BadValue(problem, "start further to the left")
        changes = [(row, index, word) for index, word in enumerate(words, column)]
        if any(index == row and not is_nothing(word) for _, index, word in changes):
            raise BadValue("a job never follows itself", "write 0 or - for that cell")
        refuse_ambiguous(text)
        setups = [parse_number(word) for _, index, word in changes if index != row]
        before = self.instance.job_name(_job_of(row))
        return MultiCellEdit(
            self.set_cells(changes), f"the setups after {before}: {numbers_text(setups)}"
        )

    def set_cells(self, changes: Sequence[CellChange]) -> Edit:
        pairs = [
            (_job_of(row), _job_of(column), text) for row, column, text in changes if row != column
        ]
        return edit_in_chosen_section(self, ["set_pair_setups", pairs])


def _job_of(row_or_column: int) -> int:
    """Return the job of a row or a column of the Pairs table. That of the first row is `START`."""
    return row_or_column - 1
