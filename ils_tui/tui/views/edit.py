"""The Edit view: the instance as tables, and what each edit does to the schedule."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.geometry import Size

from ils_tui.core.errors import BadValue, quoted
from ils_tui.editing.history import Edit
from ils_tui.report.words import plural, rule_title
from ils_tui.tui.line import Line, paragraph
from ils_tui.tui.look import CURSOR, PLAIN, look
from ils_tui.tui.sheets.base import Position, RowEdit, Sheet, read_block
from ils_tui.tui.sheets.jobs import JobSheet
from ils_tui.tui.sheets.processors import GeneralSheet, GroupSheet
from ils_tui.tui.sheets.settings import SettingSheet
from ils_tui.tui.sheets.setups import FamilySheet, PairSheet
from ils_tui.tui.unreadable import refuse_unreadable
from ils_tui.tui.views.base import Shell, View, set_height
from ils_tui.tui.widgets.chart import Chart, Scene
from ils_tui.tui.widgets.field import CellEditor
from ils_tui.tui.widgets.grid import Grid
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.verdict_lines import effect_lines
from ils_tui.tui.workspace import Workspace

SHEETS: tuple[type[Sheet], ...] = (
    JobSheet,
    GroupSheet,
    GeneralSheet,
    FamilySheet,
    PairSheet,
    SettingSheet,
)

_FAR = 10**9


class EditView(View):
    TITLE = "Edit"
    BINDINGS = [
        Binding("enter,f2", "open_cell", "Edit the cell; Enter again commits"),
        Binding("escape", "cancel", "Cancel the cell's edit"),
        Binding("x,delete,backspace", "clear_cell", "Clear the cell, back to its default"),
        Binding("j,down", "move(1, 0)", "Cell below"),
        Binding("k,up", "move(-1, 0)", "Cell above"),
        Binding("h,left", "move(0, -1)", "Cell to the left"),
        Binding("l,right", "move(0, 1)", "Cell to the right"),
        Binding("pagedown", "page(1)", "Page down"),
        Binding("pageup", "page(-1)", "Page up"),
        Binding("g", f"move(-{_FAR}, 0)", "First row"),
        Binding("G", f"move({_FAR}, 0)", "Last row"),
        Binding("home,0", f"move(0, -{_FAR})", "First column"),
        Binding("end,dollar_sign", f"move(0, {_FAR})", "Last column"),
        Binding("tab,right_square_bracket", "sheet(1)", "Next table"),
        Binding("shift+tab,left_square_bracket", "sheet(-1)", "Previous table"),
        Binding("a", "add", "Add a row"),
        Binding("c", "duplicate", "Duplicate the row"),
        Binding("d", "delete", "Delete the row"),
        Binding("J", "shift(1)", "Move the row down"),
        Binding("K", "shift(-1)", "Move the row up"),
        Binding("m", "regroup", "Move the job to another group"),
        Binding("s", "sort", "Sort the group by this column"),
        Binding("M", "convert", "Setups as a matrix, or back as pairs"),
        Binding("slash", "ask_find", "Find"),
        Binding("n", "find_next", "Find the next"),
        Binding("u", "undo", "Undo"),
        Binding("ctrl+r", "redo", "Redo"),
    ]

    def __init__(self, workspace: Workspace, shell: Shell) -> None:
        super().__init__(workspace, shell)
        self._grid = Grid(JobSheet(workspace.instance))
        self._editor = CellEditor()
        self._editor.display = False
        self._tabs, self._chart = Lines(self._tab_line, id="tabs"), Chart()
        self._effect = Lines(self._effect_lines)
        self._sought = self._text_before = ""
        self.opened(keeps_place=False)

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield Container(self._grid, self._editor, id="table")
        yield self._effect
        yield self._chart

    @property
    def sheet(self) -> Sheet:
        return self._grid.sheet

    @property
    def is_typing(self) -> bool:
        return self._editor.display

    def hints(self) -> list[tuple[str, str]]:
        if self.is_typing:
            return [("Enter", "commit"), ("Esc", "cancel")]
        return [
            ("Enter", "edit"),
            ("Tab", "table"),
            *self.sheet.HINTS[:2],
            ("u", "undo"),
            ("ctrl+s", "save"),
            *self.sheet.HINTS[2:],
            ("/", "find"),
        ]

    def opened(self, keeps_place: bool) -> None:
        self.leave()
        self._cursors: dict[type[Sheet], Position] = {}
        self._edited_at: dict[int, tuple[type[Sheet], Position]] = {}
        self._last_sort: object = None
        if not keeps_place:
            jobs = self._grid.sheet = JobSheet(self.workspace.instance)
            self._grid.cursor = jobs.row_of(0) if jobs.instance.job_count else 0, jobs.HOME[1]

    def leave(self) -> None:
        self._close_editor()
        self._grid.problem = ""

    def arrange_panels(self, size: Size) -> None:
        set_height(self._effect, 4 + (size.height >= 20) if size.height >= 10 else 0)
        rows = min(len(self.workspace.instance.processors), size.height // 4)
        set_height(self._chart, (rows + 2) * (size.height >= 32))

    def update(self) -> None:
        workspace, trace = self.workspace, self.workspace.trace
        if self.sheet.instance is not workspace.instance:
            self._grid.sheet = type(self.sheet)(workspace.instance)
        self._grid.move_to(*self._grid.cursor)
        job = (
            self.sheet.place(self._grid.cursor[0])[2] if isinstance(self.sheet, JobSheet) else None
        )
        self._chart.placeholder = workspace.waiting_text
        self._chart.scene = (
            Scene(trace.lanes, rule_title(workspace.rule), selected=job) if trace else None
        )
        super().update()
        if self.is_typing:
            self._place_editor()

    def on_resize(self) -> None:
        if self.is_typing:  # a cell may be opened before the table has first been laid out
            self.update()

    def _tab_line(self, width: int, height: int) -> list[Line]:
        line = Line(" ")
        for sheet in SHEETS:
            line.add(f" {sheet.TITLE} ", CURSOR if isinstance(self.sheet, sheet) else PLAIN)
        position = f"row {self._grid.cursor[0] + 1:,}/{self.sheet.size[0]:,} "
        return [line.pad(width - len(position)).add(position, look().muted)]

    def _effect_lines(self, width: int, height: int) -> list[Line]:
        about = paragraph(self.sheet.describe(*self._grid.cursor), width, look().muted)
        return [*[*about, Line()][: height - 3], *effect_lines(self.workspace, width)]

    def on_click(self, event: events.Click) -> None:
        x = 1
        for number, sheet in enumerate(SHEETS):
            on_tab = self._tabs.clicked_line(event) == 0 and x <= event.x < x + len(sheet.TITLE) + 2
            if on_tab and self.finish_typing():
                self.action_sheet(number - SHEETS.index(type(self.sheet)))
            x += len(sheet.TITLE) + 2

    def on_grid_clicked(self, message: Grid.Clicked) -> None:
        if self.finish_typing():
            self._go(*message.position)
            if message.opens:
                self.action_open_cell()

    def _go(self, row: int, column: int) -> None:
        self._grid.cursor, self._grid.problem = (row, column), ""
        self.shell.show_changes()

    def action_move(self, rows: int, columns: int) -> None:
        if self.finish_typing():
            self._go(self._grid.cursor[0] + rows, self._grid.cursor[1] + columns)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self._grid.page, 0)

    def action_sheet(self, change: int) -> None:
        if self.is_typing:
            self.action_move(0, change)
        else:
            sheet = SHEETS[(SHEETS.index(type(self.sheet)) + change) % len(SHEETS)]
            self._show_sheet(sheet, self._cursors.get(sheet, sheet.HOME))

    def _show_sheet(self, sheet: type[Sheet], cursor: Position) -> None:
        self._cursors[type(self.sheet)] = self._grid.cursor
        self._grid.sheet = sheet(self.workspace.instance)
        self._go(*cursor)

    @contextmanager
    def _explained_at_cell(self) -> Iterator[None]:
        self._grid.problem = ""
        try:
            yield
        except BadValue as error:
            self._grid.problem = str(error)
        self.shell.show_changes()

    def _apply(self, edit: Edit, row: int, remark: str = "") -> None:
        document, (old_row, column) = self.workspace.document, self._grid.cursor
        if document is not None and document.apply(edit):
            self._edited_at[document.history.position] = type(self.sheet), (old_row, column)
            self._grid.cursor = row, column
            self.shell.document_edited(remark)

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

    def _set_cell(self, text: str) -> None:
        change = (*self._grid.cursor, text)
        self._apply(self.sheet.set_cells([change]), self.sheet.row_after(change))

    def _close_editor(self) -> None:
        if self.is_typing:
            self.screen.set_focus(self, scroll_visible=False)
            self._editor.display = False

    def action_cancel(self) -> None:
        self.leave()
        self.shell.show_changes()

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
                remark = f"Pasted {plural(len(block), 'row')}; u undoes."
                self._apply(self.sheet.pasted(row, column, block), row, remark)

    def action_add(self) -> None:
        if isinstance(sheet := self.sheet, FamilySheet):
            self.shell.prompt(
                "New family", lambda name: self._apply(["add_family", name], sheet.size[0])
            )
        else:
            self._apply_to_row(sheet.add)

    def action_duplicate(self) -> None:
        self._apply_to_row(self.sheet.duplicate)

    def action_delete(self) -> None:
        self._apply_to_row(self.sheet.delete)

    def action_shift(self, by: int) -> None:
        self._apply_to_row(lambda row: self.sheet.move(row, by))

    def _job_sheet(self) -> JobSheet:
        if not isinstance(self.sheet, JobSheet):
            raise BadValue("this key acts on jobs", "press Tab until you reach Jobs")
        return self.sheet

    def action_sort(self) -> None:
        with self._explained_at_cell():
            sheet, (row, column) = self._job_sheet(), self._grid.cursor
            request = (sheet.place(row)[0], column)
            descending = self._last_sort == request
            self._last_sort = None if descending else request
            edit, _, remark = sheet.sorted_by(row, column, descending)
            self._apply(edit, row)
            self.shell.say(remark)

    def action_regroup(self) -> None:
        from ils_tui.tui.dialogs.picker import Option, Picker

        def move(name: str | None) -> None:
            if name is not None:
                change = (self._grid.cursor[0], 0, name)
                self._apply_to_row(
                    lambda _: RowEdit(sheet.set_cells([change]), sheet.row_after(change))
                )

        with self._explained_at_cell():
            sheet, names = self._job_sheet(), self.workspace.instance.group_names
            sheet.text_to_edit(*self._grid.cursor)
            self.app.push_screen(
                Picker("Move to the end of group", [Option(n, "", n) for n in names]), move
            )

    def action_convert(self) -> None:
        if self.workspace.instance.setups.matrix is None:
            edit, remark = (
                "convert_to_matrix",
                "Every setup is now written out in a matrix; u undoes.",
            )
        else:
            edit, remark = "convert_to_pairs", "The matrix is now a list of job pairs; u undoes."
        self._apply_to_row(lambda row: RowEdit([edit], row, remark))

    def action_ask_find(self) -> None:
        self.shell.prompt(f"Find in {self.sheet.TITLE}", self._find, self._sought)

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
        if not (document.undo() if undo else document.redo()):
            self.shell.say(f"Nothing to {'undo' if undo else 'redo'}.")
            return
        self.shell.document_edited()
        if place := self._edited_at.get(document.history.position + undo):
            self._show_sheet(*place)
