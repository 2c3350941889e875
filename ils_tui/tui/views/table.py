"""A view of one sheet at a time: its cursor, its cell editor, pasting, finding and undo."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from textual import events

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.editing.history import Edit
from ils_tui.report.words import plural
from ils_tui.tui.sheets.base import Position, RowEdit, Sheet, Showing, read_block
from ils_tui.tui.sheets.jobs import JobSheet
from ils_tui.tui.sheets.setups import SetupSheet
from ils_tui.tui.unreadable import refuse_unreadable
from ils_tui.tui.views.base import View, ViewHost
from ils_tui.tui.widgets.field import CellEditor
from ils_tui.tui.widgets.grid import SheetGrid
from ils_tui.tui.workspace import Workspace


class _Spot(NamedTuple):
    """A cursor that stays on its field, even if other columns come or go."""

    row: int
    column: int
    key: str | None

    @classmethod
    def of(cls, sheet: Sheet, cursor: Position) -> _Spot:
        return cls(*cursor, sheet.keys[cursor[1]] if cursor[1] < len(sheet.keys) else None)

    def within(self, sheet: Sheet) -> Position:
        return self.row, sheet.keys.index(self.key) if self.key in sheet.keys else self.column


class EditViewBase(View):
    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._grid = SheetGrid(JobSheet(workspace.instance, Showing()))
        self._editor = CellEditor()
        self._editor.display = False
        self._sought = self._text_before = ""
        self.document_opened(keeps_position=False)

    @property
    def sheet(self) -> Sheet:
        return self._grid.sheet

    @property
    def is_typing(self) -> bool:
        return self._editor.display

    def document_opened(self, keeps_position: bool) -> None:
        self.leave()
        self._cursors: dict[type[Sheet], _Spot] = {}
        self._edited_at: dict[int, tuple[type[Sheet], _Spot, Showing]] = {}
        if not keeps_position:
            instance = self.workspace.instance
            is_shared = any(processor.setups is None for processor in instance.processors)
            self._grid.sheet = JobSheet(instance, Showing(processor=None if is_shared else 0))
            self._grid.cursor = self.sheet.home

    def leave(self) -> None:
        self._close_editor()
        self._grid.problem = ""

    def _follow_instance(self) -> None:
        old, instance = self.sheet, self.workspace.instance
        if old.instance is not instance:
            processor = _same_processor(old.instance, old.showing.processor, instance)
            self._replace_sheet(old.showing._replace(processor=processor))
        trace = self.workspace.trace
        self.sheet.timeline = trace.timeline if trace else None
        self._grid.move_to(*self._grid.cursor)

    def _replace_sheet(self, showing: Showing) -> None:
        spot, keys = _Spot.of(self.sheet, self._grid.cursor), self.sheet.keys
        self._grid.sheet = type(self.sheet)(self.workspace.instance, showing)
        self._grid.cursor = spot.within(self.sheet)
        if self.sheet.keys != keys:
            self._grid.scroll_back()

    def on_resize(self) -> None:
        if self.is_typing:  # a cell may be opened before the table has first been laid out
            self.update()

    def on_sheet_grid_clicked(self, message: SheetGrid.Clicked) -> None:
        if self.finish_typing():
            self._go(*message.position)
            if message.opens:
                self.action_open_cell()

    def _go(self, row: int, column: int) -> None:
        self._grid.cursor, self._grid.problem = (row, column), ""
        self.host.show_changes()

    def action_move(self, rows: int, columns: int) -> None:
        if self.finish_typing():
            self._go(self._grid.cursor[0] + rows, self._grid.cursor[1] + columns)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self._grid.page, 0)

    def _show_sheet(
        self, kind: type[Sheet], cursor: Position | None = None, showing: Showing | None = None
    ) -> None:
        self._cursors[type(self.sheet)] = _Spot.of(self.sheet, self._grid.cursor)
        sheet = self._grid.sheet = kind(self.workspace.instance, showing or self.sheet.showing)
        spot = self._cursors.get(kind)
        self._grid.scroll_back()
        self._go(*cursor or (spot.within(sheet) if spot else sheet.home))

    @contextmanager
    def _explained_at_cell(self) -> Iterator[None]:
        self._grid.problem = ""
        try:
            yield
        except BadValue as error:
            self._grid.problem = str(error)
        self.host.show_changes()

    def _apply(self, edit: Edit, row: int, remark: str = "") -> None:
        document, sheet, cursor = self.workspace.document, self.sheet, self._grid.cursor
        if document is not None and document.apply(edit):
            self._edited_at[document.history.position] = (
                type(sheet),
                _Spot.of(sheet, cursor),
                sheet.showing,
            )
            self._grid.cursor = row, cursor[1]
            if isinstance(sheet, SetupSheet):
                remark = f"{sheet.gained_setups(document.instance)} {remark}".strip()
            self.host.document_edited(remark)

    def _apply_to_row(self, make: Callable[[int], RowEdit | None]) -> None:
        with self._explained_at_cell():
            if (change := make(self._grid.cursor[0])) is not None:
                self._apply(*change)

    def action_open_cell(self) -> None:
        with self._explained_at_cell():
            editor = self._editor
            editor.start_with(self.sheet.text_to_edit(*self._grid.cursor))
            self._text_before = editor.value
            editor.select_all()
            editor.display = True
            self._place_editor()
            self.screen.set_focus(editor, scroll_visible=False)

    def _place_editor(self) -> None:
        x, y, width, _ = self._grid.cursor_region()
        self._editor.styles.offset = x, y
        self._editor.styles.width = width

    def on_input_submitted(self) -> None:
        self.finish_typing()

    def finish_typing(self) -> bool:
        if self.is_typing:
            with self._explained_at_cell():
                if (text := self._editor.checked_value()) != self._text_before:
                    self._set_cell(text)
                self._close_editor()
            self._editor.select_all()
        return not self.is_typing

    def _set_cell(self, text: str, column: int | None = None) -> None:
        """In the cursor's row."""
        change = self._grid.cursor[0], self._grid.cursor[1] if column is None else column, text
        row = self.sheet.row_after(change)
        self._apply(self.sheet.set_cells([change]), row, self.sheet.remark_on(change))

    def _close_editor(self) -> None:
        if self.is_typing:
            self.screen.set_focus(self, scroll_visible=False)
            self._editor.display = False

    def action_cancel(self) -> None:
        self.leave()
        self.host.show_changes()

    def action_clear_cell(self) -> None:
        with self._explained_at_cell():
            self.sheet.text_to_edit(*self._grid.cursor)
            self._set_cell("")

    def on_cell_editor_block_pasted(self, message: CellEditor.BlockPasted) -> None:
        self._close_editor()
        self._paste(message.text)

    def on_paste(self, event: events.Paste) -> None:
        event.stop()
        self._paste(event.text)

    def _paste(self, text: str) -> None:
        row, column = self._grid.cursor
        with self._explained_at_cell():
            refuse_unreadable(text)
            if block := read_block(text):
                edit = self.sheet.pasted(row, column, block)
                doubts = self.sheet.remark_on_block(row, column, block)
                remark = f"Pasted {plural(len(block), 'row')}; u undoes. {doubts}"
                self._apply(edit, row, remark.rstrip())

    def action_ask_find(self) -> None:
        self.host.prompt(f"Find in {self.sheet.TITLE}", self._find, self._sought)

    def action_find_next(self) -> None:
        if not self._sought:
            self.action_ask_find()
            return
        with self._explained_at_cell():
            self._find(self._sought)

    def _find(self, text: str) -> None:
        self._sought = text.strip()
        if (found := self.sheet.find(self._sought, self._grid.cursor)) is None:
            raise BadValue(f"nothing in this table has {quoted(text)}", "try part of it")
        self._go(*found)

    def action_undo(self) -> None:
        self._travel(undo=True)

    def action_redo(self) -> None:
        self._travel(undo=False)

    def _travel(self, undo: bool) -> None:
        document = self.workspace.document
        if document is None or not self.finish_typing():
            return
        if not (self.undo() if undo else self.redo()):
            return
        if place := self._edited_at.get(document.history.position + undo):
            kind, spot, showing = place
            if not issubclass(kind, SetupSheet):  # the edit may have renumbered the processors
                showing = showing._replace(processor=self.sheet.showing.processor)
            self._show_sheet(kind, showing=showing)
            self._go(*spot.within(self.sheet))


def _same_processor(old: Instance, processor: int | None, new: Instance) -> int | None:
    """By its name; if that has gone, by its number, as long as only a name can have changed."""
    if processor is None:
        return None
    names = [each.name for each in new.processors]
    if (name := old.processors[processor].name) in names:
        return names.index(name)
    return processor if len(names) == len(old.processors) else None
