"""The Edit view: the instance as tables, and what each edit does to the schedule."""

from __future__ import annotations

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.geometry import Size

from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.report.words import rule_title
from ils_tui.tui.line import Line, crop, key_hints, paragraph
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.sheets.base import RowEdit, Sheet
from ils_tui.tui.sheets.calendars import CalendarSheet
from ils_tui.tui.sheets.downtime import PLANT, DowntimeSheet
from ils_tui.tui.sheets.jobs import JobSheet
from ils_tui.tui.sheets.processors import GeneralSheet, GroupSheet
from ils_tui.tui.sheets.settings import SettingSheet
from ils_tui.tui.sheets.setups import FamilySheet, PairSheet, SetupSheet, in_section
from ils_tui.tui.sheets.times import TimeSheet
from ils_tui.tui.views.base import ViewHost, set_height
from ils_tui.tui.views.table import EditViewBase
from ils_tui.tui.widgets.chart import Chart, ChartScene
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.table_tabs import TableTabs
from ils_tui.tui.widgets.verdict_lines import effect_height, effect_lines
from ils_tui.tui.workspace import Workspace

SHEETS: tuple[type[Sheet], ...] = (
    JobSheet,
    TimeSheet,
    GroupSheet,
    GeneralSheet,
    CalendarSheet,
    DowntimeSheet,
    FamilySheet,
    PairSheet,
    SettingSheet,
)

_SHARED = -1  # a dialog answers None when it is cancelled
_FAR = 10**9


class EditView(EditViewBase):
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
        Binding("v", "reveal", "Show or hide the unused tables and columns"),
        Binding("a", "add", "Add a row"),
        Binding("c", "duplicate", "Duplicate the row"),
        Binding("d", "delete", "Delete the row"),
        Binding("J", "shift(1)", "Move the row down"),
        Binding("K", "shift(-1)", "Move the row up"),
        Binding("m", "regroup", "Move the job to another group, or downtime to a processor"),
        Binding("s", "sort", "Sort the group by this column"),
        Binding("D", "dissolve", "Dissolve the group, keeping its jobs"),
        Binding("space", "allow", "Allow or bar the job on this processor"),
        Binding("p", "choose_setups", "Choose whose setups to show"),
        Binding("P", "own_setups", "Give a processor its own setups, or drop them"),
        Binding("M", "convert", "Setups as a matrix, or back as pairs"),
        Binding("slash", "ask_find", "Find"),
        Binding("n", "find_next", "Find the next"),
        Binding("u", "undo", "Undo"),
        Binding("ctrl+r", "redo", "Redo"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._tabs, self._chart = Lines(self._tab_line, id="tabs"), Chart()
        self._banner = Lines(self._banner_line)
        self._effect = Lines(self._effect_lines)

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield self._banner
        yield Container(self._grid, self._editor, id="table")
        yield self._effect
        yield self._chart

    def hints(self) -> list[tuple[str, str]]:
        if self.is_typing:
            return [("Enter", "commit"), ("Esc", "cancel")]
        sheet = self.sheet
        return [
            ("Enter", "edit"),
            ("Tab", "table"),
            *sheet.HINTS[: sheet.URGENT_HINTS],
            ("u", "undo"),
            ("ctrl+s", "save"),
            *sheet.HINTS[sheet.URGENT_HINTS :],
            ("/", "find"),
        ]

    def document_opened(self, keeps_position: bool) -> None:
        super().document_opened(keeps_position)
        self._last_sort: object = None

    def arrange_panels(self, size: Size) -> None:
        set_height(self._banner, bool(self.sheet.banner()))
        lines = effect_height(self.workspace.instance) + 1 + (size.height >= 20)
        set_height(self._effect, lines if size.height >= 10 else 0)
        rows = min(len(self.workspace.instance.processors), size.height // 4)
        set_height(self._chart, (rows + 2) * (size.height >= 32))

    def update(self) -> None:
        workspace, trace = self.workspace, self.workspace.trace
        self._follow_instance()
        job = self.sheet.job_at(self._grid.cursor[0])
        self._chart.placeholder = workspace.placeholder
        self._chart.scene = (
            ChartScene(
                trace.lanes,
                rule_title(workspace.rule),
                selected=frozenset([] if job is None else [job]),
                by_family=workspace.by_family,
            )
            if trace
            else None
        )
        super().update()
        if self.is_typing:
            self._place_editor()

    @property
    def _tables(self) -> list[type[Sheet]]:
        sheet = self.sheet
        return [
            kind
            for kind in SHEETS
            if sheet.showing.everything or kind is type(sheet) or kind.is_used(sheet.instance)
        ]

    def _laid_out_tabs(self, width: int) -> TableTabs:
        tables = self._tables
        return TableTabs([kind.TITLE for kind in tables], tables.index(type(self.sheet)), width)

    def _tab_line(self, width: int, height: int) -> list[Line]:
        reveal = "less" if self.sheet.showing.everything else "more"
        return [self._laid_out_tabs(width).line(reveal, self._grid.cursor[0], self.sheet.size[0])]

    def _banner_line(self, width: int, height: int) -> list[Line]:
        sheet = self.sheet
        if not isinstance(sheet, SetupSheet):
            return [Line(f"  {crop(sheet.banner(), width - 2)}", look().muted)]
        hints = [("p", "choose whose")]
        if sheet.processor is not None and sheet.instance.processors[sheet.processor].setups:
            hints.append(("P", "drop them"))
        keys = key_hints(hints, width)
        line = Line("  ").add(crop(sheet.banner(), width - keys.width - 3), BOLD)
        return [line.pad(width - keys.width - 1).extend(keys)]

    def _effect_lines(self, width: int, height: int) -> list[Line]:
        sheet, (row, column) = self.sheet, self._grid.cursor
        typed = sheet.understood((row, column, self._editor.value)) if self.is_typing else ""
        about = paragraph(typed or sheet.describe(row, column), width, look().muted)
        outcome, is_bad = sheet.outcome(row)
        about.append(Line(f" {crop(outcome, width - 2)}", look().bad if is_bad else look().muted))
        effect = effect_lines(self.workspace, width)
        return [*about[: height - len(effect)], *effect]

    def on_input_changed(self) -> None:
        self._effect.redraw()

    def on_click(self, event: events.Click) -> None:
        if self._banner.clicked_line(event) == 0 and isinstance(self.sheet, SetupSheet):
            if self.finish_typing():
                self.action_choose_setups()
        elif self._tabs.clicked_line(event) == 0 and self.finish_typing():
            tables, tab = self._tables, self._laid_out_tabs(self._tabs.size.width).at(event.x)
            if tab == len(tables):
                self.action_reveal()
            elif tab is not None:
                self._show_sheet(tables[tab])

    def action_sheet(self, change: int) -> None:
        if self.is_typing:
            self.action_move(0, change)
        else:
            tables = self._tables
            self._show_sheet(tables[(tables.index(type(self.sheet)) + change) % len(tables)])

    def action_reveal(self) -> None:
        sheet, everything = self.sheet, not self.sheet.showing.everything
        self._replace_sheet(sheet.showing._replace(everything=everything))
        if everything:
            dates = " For dates and shifts, give Unit of time and Start, under Instance."
            remark = "Times says who may run what; p picks one processor's setups."
            self.host.show_message(remark + dates * (sheet.instance.start is None))
        elif not sheet.is_used(sheet.instance):
            self._show_sheet(JobSheet)
        self._go(*self._grid.cursor)

    def action_add(self) -> None:
        if isinstance(sheet := self.sheet, FamilySheet):
            self.host.prompt(
                "New family",
                lambda name: self._apply(in_section(sheet, ["add_family", name]), sheet.size[0]),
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
            self.host.show_message(remark)

    def action_regroup(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker, PickerOption

        def move(name: str | None) -> None:
            if name is not None:
                with self._explained_at_cell():
                    self._set_cell(name, column=0)

        with self._explained_at_cell():
            if isinstance(self.sheet, DowntimeSheet):
                row = self._grid.cursor[0]
                self.sheet.text_to_edit(row, 0)
                names = [processor.name for processor in self.sheet.instance.processors]
                options = [
                    PickerOption(PLANT, "", ""),
                    *(PickerOption(name, "", name) for name in names),
                ]
                owner = self.sheet.processor_at(row, 0)
                cursor = 0 if owner is None else owner + 1
                self.app.push_screen(Picker("Who stands still", options, cursor), move)
                return
            sheet, groups = self._job_sheet(), self.workspace.instance.group_names
            if not groups:
                raise BadValue("there are no groups", "press v, and add one under Groups")
            sheet.text_to_edit(self._grid.cursor[0], 0)
            options = [
                PickerOption(n, "", value) for n, value in zip(sheet.list_names, (*groups, ""))
            ]
            self.app.push_screen(Picker("Move to the end of group", options), move)

    def action_dissolve(self) -> None:
        with self._explained_at_cell():
            if not isinstance(self.sheet, GroupSheet):
                raise BadValue("this key acts on groups", "press Tab until you reach Groups")
            self._apply(*self.sheet.dissolve(self._grid.cursor[0]))

    def action_allow(self) -> None:
        """From another table, it first shows the grid."""
        sheet, (row, column) = self.sheet, self._grid.cursor
        if isinstance(sheet, TimeSheet):
            self._apply_to_row(lambda row: sheet.toggle(row, column))
        else:
            job = sheet.job_at(row)
            self._show_sheet(TimeSheet, None if job is None else (job, 1))

    def action_choose_setups(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker, PickerOption

        def chosen(processor: int | None) -> None:
            if processor is not None:
                self._show_setups(None if processor == _SHARED else processor)

        options = [PickerOption("Shared setups", "", _SHARED)]
        for k, processor in enumerate(self.workspace.instance.processors):
            detail = "uses the shared ones" if processor.setups is None else "has its own"
            options.append(PickerOption(processor.name, detail, k))
        current = self._processor_in_view()
        cursor = 0 if current is None else current + 1
        self.app.push_screen(Picker("Whose setups to show", options, cursor), chosen)

    def _processor_in_view(self) -> int | None:
        if isinstance(self.sheet, SetupSheet):
            return self.sheet.processor
        return self.sheet.processor_at(*self._grid.cursor)

    def _show_setups(self, processor: int | None) -> None:
        kind = type(self.sheet)
        if not issubclass(kind, SetupSheet):
            kind = _best_table(self.workspace.instance, processor)
        self._show_sheet(kind, showing=self.sheet.showing._replace(processor=processor))

    def action_own_setups(self) -> None:
        with self._explained_at_cell():
            if (processor := self._processor_in_view()) is None:
                raise BadValue("no processor is chosen", "press p to choose one")
            self._show_setups(processor)
            owner, row = self.workspace.instance.processors[processor], self._grid.cursor[0]
            if owner.setups is None:
                self._apply(["add_own_setups", processor], row)
            else:
                remark = f"{owner.name} uses the shared setups again; u undoes."
                self._apply(["drop_own_setups", processor], row, remark)

    def action_convert(self) -> None:
        instance, processor = self.workspace.instance, self.sheet.showing.processor
        whose = "" if processor is None else f" of {instance.processors[processor].name}"
        if instance.setups_on(processor).matrix is None:
            name, remark = "convert_to_matrix", f"Every setup{whose} is now written out in a matrix"
        else:
            name, remark = "convert_to_pairs", f"The matrix{whose} is now a list of job pairs"
        edit = in_section(self.sheet, [name])
        self._apply_to_row(lambda row: RowEdit(edit, row, f"{remark}; u undoes."))


def _best_table(instance: Instance, processor: int | None) -> type[Sheet]:
    """The one that holds the most of that processor's setups."""
    setups = instance.setups_on(processor)
    if setups.matrix is not None or (setups.pairs and not setups.families):
        return PairSheet
    return FamilySheet if setups.families or instance.families_in_use() else SettingSheet
