"""The part of the Edit view that works alike in every table."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import NamedTuple

from textual import events

from ils_tui.editing.history import Edit
from ils_tui.io.document import Document
from ils_tui.model.fields.declarations import QUANTITY, TIME
from ils_tui.model.instance import Instance
from ils_tui.planning.sequence import resequence_edit
from ils_tui.report.plan_change_text import RESEQUENCED
from ils_tui.report.words import plural
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.edit_tables.base import (
    Choices,
    DisplayOptions,
    EditTable,
    MultiCellEdit,
    Position,
    RowEdit,
    parse_pasted_block,
)
from ils_tui.tui.edit_tables.choices import product_choices
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.setups import SetupsEditTable
from ils_tui.tui.unusable_input import refuse_unreadable
from ils_tui.tui.views.base import View, ViewHost
from ils_tui.tui.widgets.grid import EditGrid
from ils_tui.tui.widgets.text_input import CellEditor
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue, quoted


class _FieldCursor(NamedTuple):
    """A cursor that stays on its field, even if other columns come or go."""

    row: int
    column: int
    key: str | None

    @classmethod
    def of(cls, table: EditTable, cursor: Position) -> _FieldCursor:
        row, column = cursor
        return cls(row, column, table.keys[column] if column < len(table.keys) else None)

    def position_in(self, table: EditTable) -> Position:
        column = table.keys.index(self.key) if self.key in table.keys else self.column
        return self.row, column


class _EditSite(NamedTuple):
    """Where an edit was made, so that undo and redo can go back there."""

    table_class: type[EditTable]
    cursor: _FieldCursor
    options: DisplayOptions


class _NewJob(NamedTuple):
    """The instance and the cursor just after `a` has added a job."""

    instance: Instance
    cursor: Position


class EditViewBase(View):
    """A view of one table at a time: its cursor, its cell editor, pasting, finding and undo."""

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._grid = EditGrid(JobsEditTable(workspace.instance, DisplayOptions()))
        self._editor = CellEditor(selected=False)
        self._editor.display = False
        self._text_before_typing = ""
        self._find_text = ""
        self._new_job: _NewJob | None = None
        """Set by `a`, and taken by the next key or paste."""
        self._typing_amends = False
        """Whether the open cell's text will be part of the edit that added its job."""
        self.document_opened(keeps_position=False)

    @property
    def table(self) -> EditTable:
        return self._grid.table

    @property
    def is_typing(self) -> bool:
        return self._editor.display

    def document_opened(self, keeps_position: bool) -> None:
        self.leave()
        self._cursors: dict[type[EditTable], _FieldCursor] = {}
        """Where the cursor last was in each table."""
        self._edit_sites: dict[int, _EditSite] = {}
        """Where each edit was made, by the position in the history that follows it."""
        self._editor.is_offered = not keeps_position
        if not keeps_position:
            instance = self.workspace.instance
            uses_shared_setups = any(processor.setups is None for processor in instance.processors)
            options = DisplayOptions(processor=None if uses_shared_setups else 0)
            self._grid.table = JobsEditTable(instance, options)
            self._grid.cursor = self.table.home

    def leave(self) -> None:
        self._has_entered = False
        self._cancel_typing()

    def _cancel_typing(self) -> None:
        self._close_editor()
        self._grid.problem = ""

    def _go_to_traced_job(self) -> None:
        """On entering the view, put the cursor on the job that is selected in Trace, if any."""
        if self._has_entered:
            return
        self._has_entered = True
        job = self.workspace.selected_job
        if job is None:
            return
        self._cursors[type(self.table)] = _FieldCursor.of(self.table, self._grid.cursor)
        table = JobsEditTable(self.workspace.instance, self.table.options)
        self._grid.table = table
        self._grid.reset_column_scroll()
        _, column = table.home
        self._grid.cursor = (table.row_of(job), column)

    def _offer_first_cell(self) -> None:
        """Open the time of a blank instance's one job, until the first key or click."""
        if not self._editor.is_offered or self.is_typing:
            return
        if self.workspace.instance == _blank_instance():
            self._open_editor()
        else:
            self._editor.is_offered = False

    def on_resize(self) -> None:
        if self.is_typing:  # a cell may be opened before the table has first been laid out
            self.update()

    # The table and the cursor

    def _update_table(self) -> None:
        """Make the table show the present instance and trace."""
        self._go_to_traced_job()
        old = self.table
        instance = self.workspace.instance
        if old.instance is not instance:
            processor = _same_processor(old.instance, old.options.processor, instance)
            self._rebuild_table(old.options._replace(processor=processor))
        trace = self.workspace.trace
        self.table.timeline = trace.timeline if trace else None
        self._grid.clamp_cursor()

    def _rebuild_table(self, options: DisplayOptions) -> None:
        """Make a new table of the same class, and keep the cursor on its field."""
        old = self.table
        cursor = _FieldCursor.of(old, self._grid.cursor)
        self._grid.table = type(old)(self.workspace.instance, options)
        self._grid.cursor = cursor.position_in(self.table)
        if self.table.keys != old.keys:
            self._grid.reset_column_scroll()

    def _show_table(
        self,
        table_class: type[EditTable],
        cursor: Position | None = None,
        options: DisplayOptions | None = None,
    ) -> None:
        """Go to another table and, without a `cursor`, to where the cursor last was in it."""
        self._cursors[type(self.table)] = _FieldCursor.of(self.table, self._grid.cursor)
        self._grid.table = table_class(self.workspace.instance, options or self.table.options)
        self._grid.reset_column_scroll()
        if cursor is None:
            last_cursor = self._cursors.get(table_class)
            cursor = last_cursor.position_in(self.table) if last_cursor else self.table.home
        self._go_to(*cursor)

    def _go_to(self, row: int, column: int) -> None:
        self._grid.cursor = (row, column)
        self._grid.problem = ""
        self.host.show_changes()

    def on_edit_grid_clicked(self, message: EditGrid.Clicked) -> None:
        if self.finish_typing():
            self._go_to(*message.position)
            if message.opens:
                self.action_open_cell()

    def action_move(self, rows: int, columns: int) -> None:
        if self.finish_typing():
            self._go_to(self._grid.cursor_row + rows, self._grid.cursor_column + columns)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self._grid.page_rows, 0)

    # Edits

    @contextmanager
    def _problems_at_cell(self) -> Iterator[None]:
        """Show a BadValue next to the cursor, and in any case bring the screen up to date."""
        self._grid.problem = ""
        try:
            yield
        except BadValue as error:
            self._grid.problem = str(error)
        self.host.show_changes()

    def _apply(self, edit: Edit, row: int, remark: str = "", amends: bool = False) -> None:
        """Make an edit and, if it changes anything, put the cursor in this row.

        An edit that `amends` becomes part of the last one.
        """
        document = self.workspace.document
        if document is None:
            return
        before = document.instance
        changed = document.amend(edit) if amends else document.apply(edit)
        if not changed:
            return
        if resequencing := resequence_edit(before, document.instance):
            document.amend(resequencing)
            remark = f"{remark} {RESEQUENCED}".strip()
        table = self.table
        cursor = _FieldCursor.of(table, self._grid.cursor)
        if not amends:
            site = _EditSite(type(table), cursor, table.options)
            self._edit_sites[document.history.position] = site
        self._grid.cursor = (row, cursor.column)
        if isinstance(table, SetupsEditTable):
            remark = f"{table.own_setups_remark(document.instance)} {remark}".strip()
        self.host.document_edited(remark)

    def _apply_to_row(self, make_edit: Callable[[int], RowEdit | None]) -> None:
        with self._problems_at_cell():
            row_edit = make_edit(self._grid.cursor_row)
            if row_edit is not None:
                self._apply(*row_edit)

    def _add_job(self, table: JobsEditTable) -> None:
        """Add a job after the cursor's. Where there are products, first ask for its product."""

        def add(product: str) -> None:
            if product:
                self._add_job_with_product(table, product)
            else:
                self._add_job_with_time(table)

        instance = table.instance
        if not instance.products:
            self._add_job_with_time(table)
            return
        job = table.job_at(self._grid.cursor_row)
        current = None if job is None else instance.job(job).product
        choices = product_choices(instance, "Product of the new job")
        self._pick(choices, current or next(iter(instance.products)), add)

    def _add_job_with_product(self, table: JobsEditTable, product: str) -> None:
        """Add a job, and open its quantity."""
        self._apply(*table.add_with_product(self._grid.cursor_row, product))
        self._go_to(self._grid.cursor_row, self.table.keys.index(QUANTITY.key))
        self._open_editor()
        self._typing_amends = True

    def _add_job_with_time(self, table: JobsEditTable) -> None:
        """Add a job, and wait for its time."""
        self._apply(*table.add(self._grid.cursor_row))
        self._new_job = _NewJob(self.workspace.instance, self._grid.cursor)
        self.host.show_message("Type its time, or the times of several jobs: 6 4 5.")

    def _take_new_job(self) -> bool:
        """Return whether the cursor is still on a job that `a` has just added, and forget that."""
        new_job = self._new_job
        self._new_job = None
        if new_job is None or not isinstance(self.table, JobsEditTable):
            return False
        return new_job.instance is self.workspace.instance and new_job.cursor == self._grid.cursor

    def _set_cell(self, text: str, column: int, amends: bool = False) -> None:
        """Set a cell in the cursor's row."""
        change = (self._grid.cursor_row, column, text)
        if multi_cell := self.table.read_list_or_matrix(change):
            self._apply_multi_cell(multi_cell, amends)
            return
        row = self.table.row_after_change(change)
        self._apply(self.table.set_cells([change]), row, self.table.change_remark(change), amends)

    def _apply_multi_cell(self, multi_cell: MultiCellEdit, amends: bool) -> None:
        remark = f"Read as {multi_cell.summary}; u undoes."
        self._apply(multi_cell.edit, self._grid.cursor_row, remark, amends)

    def _typing_preview(self) -> str:
        """Return how the open cell's text would be read, or why it would be refused."""
        change = (*self._grid.cursor, self._editor.value)
        try:
            if multi_cell := self.table.read_list_or_matrix(change):
                return f"Read as {multi_cell.summary}."
            return self.table.typing_preview(change)
        except BadValue as error:
            return str(error)

    def _require_editable(self, column: int) -> None:
        """Raise BadValue if this cell of the cursor's row cannot be edited."""
        self.table.text_to_edit(self._grid.cursor_row, column)

    def action_clear_cell(self) -> None:
        with self._problems_at_cell():
            self._require_editable(self._grid.cursor_column)
            self._set_cell("", self._grid.cursor_column)

    def action_undo(self) -> None:
        document = self.workspace.document
        if document is not None and self.finish_typing() and self.undo():
            self._go_to_edit_site(document.history.position + 1)

    def action_redo(self) -> None:
        document = self.workspace.document
        if document is not None and self.finish_typing() and self.redo():
            self._go_to_edit_site(document.history.position)

    def _go_to_edit_site(self, history_position: int) -> None:
        site = self._edit_sites.get(history_position)
        if site is None:
            return
        options = site.options
        if not issubclass(site.table_class, SetupsEditTable):
            # The edit may have renumbered the processors.
            options = options._replace(processor=self.table.options.processor)
        self._show_table(site.table_class, options=options)
        self._go_to(*site.cursor.position_in(self.table))

    # The cell editor

    def action_open_cell(self) -> None:
        row, column = self._grid.cursor
        with self._problems_at_cell():
            if choices := self.table.choices(row, column):
                current = self.table.text_to_edit(row, column)
                self._pick(choices, current, partial(self._set_cell, column=column))
            else:
                self._open_editor()

    def _pick(self, choices: Choices, current: str, accept: Callable[[str], None]) -> None:
        """Let the user pick a text, starting on the current one. `accept` may raise BadValue."""

        def on_close(text: str | None) -> None:
            if text is not None:
                with self._problems_at_cell():
                    accept(text)

        options = [PickerOption("(none)", "", "")] if choices.may_be_empty else []
        options += [PickerOption(text, detail, text) for text, detail in choices.details.items()]
        cursor = next((index for index, each in enumerate(options) if each.value == current), 0)
        self.app.push_screen(Picker(choices.title, options, cursor), on_close)

    def _open_editor(self) -> None:
        editor = self._editor
        editor.start_with(self.table.text_to_edit(*self._grid.cursor))
        self._text_before_typing = editor.value
        self._typing_amends = False
        editor.select_all()
        editor.display = True
        self._place_editor()
        self.screen.set_focus(editor, scroll_visible=False)

    def _place_editor(self) -> None:
        region = self._grid.editor_region()
        self._editor.styles.offset = (region.x, region.y)
        self._editor.styles.width = region.width

    def on_input_submitted(self) -> None:
        self.finish_typing()

    def finish_typing(self) -> bool:
        self._editor.is_offered = False
        if self.is_typing:
            with self._problems_at_cell():
                text = self._editor.checked_value()
                if text != self._text_before_typing:
                    self._set_cell(text, self._grid.cursor_column, self._typing_amends)
                self._close_editor()
            self._editor.select_all()
        return not self.is_typing

    def on_key(self, event: events.Key) -> None:
        """Let a digit open a number's cell. A view's key does so only straight after `a`."""
        is_on_new_job = self._take_new_job()
        if self._editor.is_offered:
            self._answer_offer(event)
        digit = event.character
        if self.is_typing or not digit or not digit.isdecimal():
            return
        if is_on_new_job:
            self._go_to(self._grid.cursor_row, self.table.keys.index(TIME.key))
        elif self.host.is_view_key(digit) or not self.table.holds_number(*self._grid.cursor):
            return
        event.stop()
        event.prevent_default()
        self.action_open_cell()
        if self.is_typing:
            self._editor.replace(digit, 0, len(self._editor.value))
            self._typing_amends = is_on_new_job

    def _answer_offer(self, event: events.Key) -> None:
        """Keep the offered cell open on Enter. Any other key closes it, and does its usual work."""
        self._editor.is_offered = False
        if event.key == "enter":
            event.stop()
            event.prevent_default()
        else:
            self.action_cancel()

    def _close_editor(self) -> None:
        if self.is_typing:
            self.screen.set_focus(self, scroll_visible=False)
            self._editor.display = False

    def action_cancel(self) -> None:
        """Close the cell or a problem. With neither open, leave a table that another opened."""
        if not self.is_typing and not self._grid.problem and self.table.tab is not type(self.table):
            self._show_table(self.table.tab)
        self._cancel_typing()
        self.host.show_changes()

    # Pasting and finding

    def on_cell_editor_block_pasted(self, message: CellEditor.BlockPasted) -> None:
        self._close_editor()
        self._paste(message.text)

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        self._paste(event.text)

    def _paste(self, text: str) -> None:
        row, column = self._grid.cursor
        amends = self._take_new_job()
        with self._problems_at_cell():
            refuse_unreadable(text)
            if multi_cell := self.table.read_list_or_matrix((row, column, text)):
                self._apply_multi_cell(multi_cell, amends)
            elif block := parse_pasted_block(text):
                edit = self.table.paste(row, column, block)
                warning = self.table.paste_remark(row, column, block)
                remark = f"Pasted {plural(len(block), 'row')}; u undoes. {warning}"
                self._apply(edit, row, remark.rstrip(), amends)

    def action_ask_find(self) -> None:
        self.host.prompt(f"Find in {self.table.TITLE}", self._find, self._find_text)

    def action_find_next(self) -> None:
        if not self._find_text:
            self.action_ask_find()
            return
        with self._problems_at_cell():
            self._find(self._find_text)

    def _find(self, text: str) -> None:
        self._find_text = text.strip()
        position = self.table.find(self._find_text, self._grid.cursor)
        if position is None:
            raise BadValue(f"nothing in this table has {quoted(text)}", "try part of it")
        self._go_to(*position)


@cache
def _blank_instance() -> Instance:
    return Document.new().instance


def _same_processor(old: Instance, processor: int | None, new: Instance) -> int | None:
    """Return the number that a processor of the old instance has in the new one.

    It is found by its name or, as long as only a name can have changed, by its number.
    """
    if processor is None:
        return None
    names = [each.name for each in new.processors]
    name = old.processors[processor].name
    if name in names:
        return names.index(name)
    return processor if len(names) == len(old.processors) else None
