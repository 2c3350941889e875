"""The Edit view, which shows the instance as tables that can be changed."""

from __future__ import annotations

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.geometry import Size

from ils_tui.model.instance import Instance
from ils_tui.report.words import rule_title, speaks_of_families
from ils_tui.tui.audience import listed_hints, plant_binding
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.edit_tables.base import EditTable, RowEdit
from ils_tui.tui.edit_tables.calendars import CalendarsEditTable
from ils_tui.tui.edit_tables.changes import ChangeGridEditTable, ChangesEditTable
from ils_tui.tui.edit_tables.downtime import WHOLE_PLANT, DowntimeEditTable
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.processors import GeneralEditTable, GroupsEditTable
from ils_tui.tui.edit_tables.products import ProductsEditTable
from ils_tui.tui.edit_tables.resources import CrewsEditTable, ResourcesEditTable
from ils_tui.tui.edit_tables.settings import SettingsEditTable
from ils_tui.tui.edit_tables.setups import (
    FamiliesEditTable,
    PairsEditTable,
    SetupsEditTable,
    edit_in_chosen_section,
)
from ils_tui.tui.edit_tables.times import TimesEditTable
from ils_tui.tui.line import KeyHint, Line, crop, key_hints, paragraph
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.views.base import FAR, ViewHost, set_height
from ils_tui.tui.views.edit_base import EditViewBase
from ils_tui.tui.widgets.chart import Chart, ChartScene, chart_row_count
from ils_tui.tui.widgets.edit_effect import effect_height, effect_lines
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.table_tabs import TableTabs
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

TABLE_CLASSES: tuple[type[EditTable], ...] = (
    JobsEditTable,
    ProductsEditTable,
    ResourcesEditTable,
    CrewsEditTable,
    TimesEditTable,
    GroupsEditTable,
    GeneralEditTable,
    CalendarsEditTable,
    DowntimeEditTable,
    ChangesEditTable,
    FamiliesEditTable,
    PairsEditTable,
    SettingsEditTable,
)

_SHARED_SETUPS = -1  # not None, which a dialog answers when it is cancelled


class EditView(EditViewBase):
    """The instance as tables, and what each edit does to the schedule."""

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
        Binding("g", f"move(-{FAR}, 0)", "First row"),
        Binding("G", f"move({FAR}, 0)", "Last row"),
        Binding("home", f"move(0, -{FAR})", "First column"),
        Binding("end,dollar_sign", f"move(0, {FAR})", "Last column"),
        Binding("tab,right_square_bracket", "switch_table(1)", "Next table"),
        Binding("shift+tab,left_square_bracket", "switch_table(-1)", "Previous table"),
        Binding("v", "reveal", "Show or hide the unused tables and columns"),
        Binding("a", "add", "Add a row"),
        Binding("c", "duplicate", "Duplicate the row"),
        Binding("d", "delete", "Delete the row"),
        Binding("J", "shift(1)", "Move the row down"),
        Binding("K", "shift(-1)", "Move the row up"),
        Binding("m", "regroup", "Move the row to another group or processor"),
        Binding("s", "sort", "Sort the group by this column"),
        plant_binding("D", "dissolve", "Dissolve the group, keeping its jobs"),
        plant_binding("space", "allow", "Allow or bar the job on this processor"),
        plant_binding("p", "choose_setups", "Choose whose setups to show"),
        plant_binding("P", "own_setups", "Give a processor its own setups, or drop them"),
        Binding("M", "convert", "Setups as a matrix, or back as pairs"),
        Binding("slash", "ask_find", "Find"),
        Binding("n", "find_next", "Find the next"),
        Binding("u", "undo", "Undo"),
        Binding("ctrl+r", "redo", "Redo"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._tabs = Lines(self._tab_line, id="tabs")
        self._banner = Lines(self._banner_line)
        self._effect = Lines(self._effect_lines)
        self._chart = Chart()

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield self._banner
        yield Container(self._grid, self._editor, id="table")
        yield self._effect
        yield self._chart

    def hints(self) -> list[KeyHint]:
        if self.is_typing:
            return [("Enter", "commit"), ("Esc", "cancel")]
        table = self.table
        hints = [
            ("Enter", "edit"),
            ("Tab", "table"),
            *table.HINTS[: table.URGENT_HINTS],
            ("u", "undo"),
            ("ctrl+s", "save"),
            *table.HINTS[table.URGENT_HINTS :],
            ("/", "find"),
        ]
        if table.options.show_all or not table.is_used(table.instance):
            return hints
        return listed_hints(hints, self.BINDINGS, table.instance)

    def document_opened(self, keeps_position: bool) -> None:
        super().document_opened(keeps_position)
        self._last_sort: tuple[int, int] | None = None
        """The group and the column of the last ascending sort, which the next one reverses."""

    def arrange_panels(self, size: Size) -> None:
        instance = self.workspace.instance
        set_height(self._banner, 1 if self.table.banner() else 0)
        description_height = 2 if size.height >= 20 else 1
        lines = description_height + effect_height(self.workspace)
        set_height(self._effect, lines if size.height >= 10 else 0)
        rows = min(chart_row_count(instance, self.workspace.shows_holds), size.height // 4)
        set_height(self._chart, rows + 2 if size.height >= 32 else 0)

    def update(self) -> None:
        workspace = self.workspace
        self._update_table()
        self._offer_first_cell()
        self._chart.placeholder = workspace.placeholder
        self._chart.scene = None
        if workspace.trace is not None:
            job = self.table.job_at(self._grid.cursor_row)
            self._chart.scene = ChartScene(
                workspace.trace.lanes,
                rule_title(workspace.rule),
                selected=frozenset([] if job is None else [job]),
                by_family=workspace.by_family,
                shows_holds=workspace.shows_holds,
            )
        super().update()
        if self.is_typing:
            self._place_editor()

    # The tabs and the panels

    @property
    def _table_classes(self) -> list[type[EditTable]]:
        """The tables that have a tab: the current one and those in use, or all of them."""
        table = self.table
        if table.options.show_all:
            is_plant = table.instance.is_plant or table.instance.has_resources
            offered = [each for each in TABLE_CLASSES if is_plant or not each.IS_FOR_PLANTS_ONLY]
            return [each for each in TABLE_CLASSES if each is table.tab or each in offered]
        return [each for each in TABLE_CLASSES if each is table.tab or each.is_used(table.instance)]

    def _table_tabs(self, width: int) -> TableTabs:
        classes = self._table_classes
        return TableTabs([each.TITLE for each in classes], classes.index(self.table.tab), width)

    def _tab_line(self, width: int, height: int) -> list[Line]:
        reveal_hint = "less" if self.table.options.show_all else "more"
        tabs = self._table_tabs(width)
        return [tabs.line(reveal_hint, self._grid.cursor_row, self._grid.row_count)]

    def _banner_line(self, width: int, height: int) -> list[Line]:
        table = self.table
        if not isinstance(table, SetupsEditTable):
            return [Line(f"  {crop(table.banner(), width - 2)}", look().muted)]
        hints = [("p", "choose whose")]
        if table.processor is not None and table.instance.processors[table.processor].setups:
            hints.append(("P", "drop them"))
        keys = key_hints(hints, width)
        line = Line("  ").add(crop(table.banner(), width - keys.width - 3), BOLD)
        return [line.pad(width - keys.width - 1).extend(keys)]

    def _effect_lines(self, width: int, height: int) -> list[Line]:
        """Return what the cursor's cell means, how its row fares, and the last edit's effect."""
        table = self.table
        row, column = self._grid.cursor
        typed = self._typing_preview() if self.is_typing else ""
        about = paragraph(typed or table.describe(row, column), width, look().muted)
        outcome, is_bad = table.outcome(row)
        about.append(Line(f" {crop(outcome, width - 2)}", look().bad if is_bad else look().muted))
        effect = effect_lines(self.workspace, width)
        return [*about[: height - len(effect)], *effect]

    def on_input_changed(self) -> None:
        self._effect.redraw()

    def on_click(self, event: events.Click) -> None:
        if self._banner.clicked_line(event) == 0 and isinstance(self.table, SetupsEditTable):
            if self.finish_typing():
                self.action_choose_setups()
        elif self._tabs.clicked_line(event) == 0 and self.finish_typing():
            classes = self._table_classes
            tab = self._table_tabs(self._tabs.size.width).tab_at(event.x)
            if tab == len(classes):
                self.action_reveal()
            elif tab is not None:
                self._show_table(classes[tab])

    def action_switch_table(self, change: int) -> None:
        """Go to the next or previous table or, while a cell is open, cell."""
        if self.is_typing:
            self.action_move(0, change)
        else:
            classes = self._table_classes
            index = (classes.index(self.table.tab) + change) % len(classes)
            self._show_table(classes[index])

    def action_reveal(self) -> None:
        table = self.table
        show_all = not table.options.show_all
        self._rebuild_table(table.options._replace(show_all=show_all))
        if show_all:
            remark = "Times says who may run what; p picks one processor's setups."
            if table.instance.start is None:
                remark += " For dates and shifts, give Unit of time and Start, under Instance."
            self.host.show_message(remark)
        elif not table.is_used(table.instance):
            self._show_table(JobsEditTable)
        self._go_to(*self._grid.cursor)

    # Rows

    def action_add(self) -> None:
        table = self.table
        if table.name_prompt:
            self.host.prompt(table.name_prompt, lambda name: self._apply(*table.add_named(name)))
        elif isinstance(table, JobsEditTable):
            with self._problems_at_cell():
                self._add_job(table)
        else:
            self._apply_to_row(table.add)

    def action_duplicate(self) -> None:
        self._apply_to_row(self.table.duplicate)

    def action_delete(self) -> None:
        self._apply_to_row(self.table.delete)

    def action_shift(self, by: int) -> None:
        self._apply_to_row(lambda row: self.table.move(row, by))

    def _require_job_table(self) -> JobsEditTable:
        if not isinstance(self.table, JobsEditTable):
            raise BadValue("this key acts on jobs", "press Tab until you reach Jobs")
        return self.table

    def action_sort(self) -> None:
        with self._problems_at_cell():
            table = self._require_job_table()
            row, column = self._grid.cursor
            group = table.place(row).group
            descending = self._last_sort == (group, column)
            self._last_sort = None if descending else (group, column)
            edit, _, remark = table.sort_by_column(row, column, descending)
            self._apply(edit, row)
            self.host.show_message(remark)

    def action_regroup(self) -> None:
        """Choose the value of the row's first cell: a job's group, or a downtime's processor."""

        def set_first_cell(name: str | None) -> None:
            if name is not None:
                with self._problems_at_cell():
                    self._set_cell(name, column=0)

        with self._problems_at_cell():
            if isinstance(self.table, DowntimeEditTable):
                picker = self._downtime_picker(self.table)
            else:
                picker = self._group_picker(self._require_job_table())
            self.app.push_screen(picker, set_first_cell)

    def _downtime_picker(self, table: DowntimeEditTable) -> Picker:
        self._require_editable(column=0)
        options = [PickerOption(WHOLE_PLANT, "", "")]
        options += [PickerOption(each.name, "", each.name) for each in table.instance.processors]
        processor = table.processor_at(self._grid.cursor_row, 0)
        return Picker("Whose it is", options, 0 if processor is None else processor + 1)

    def _group_picker(self, table: JobsEditTable) -> Picker:
        groups = self.workspace.instance.group_names
        if not groups:
            raise BadValue("there are no groups", "press v, and add one under Groups")
        self._require_editable(column=0)
        values = [*groups, ""]  # the last list is that of the jobs in no group
        options = [PickerOption(name, "", value) for name, value in zip(table.list_names, values)]
        return Picker("Move to the end of group", options)

    def action_dissolve(self) -> None:
        with self._problems_at_cell():
            if not isinstance(self.table, GroupsEditTable):
                raise BadValue("this key acts on groups", "press Tab until you reach Groups")
            self._apply(*self.table.dissolve(self._grid.cursor_row))

    def action_allow(self) -> None:
        """Allow or bar a job on a processor. From another table, only go to the times."""
        table = self.table
        row, column = self._grid.cursor
        if isinstance(table, TimesEditTable):
            self._apply_to_row(lambda row: table.toggle(row, column))
        else:
            job = table.job_at(row)
            self._show_table(TimesEditTable, None if job is None else (job, 1))

    # Setups

    def action_open_cell(self) -> None:
        table = self.table
        key = table.key_of_grid(*self._grid.cursor) if isinstance(table, ChangesEditTable) else None
        if key is None:
            super().action_open_cell()
        else:
            options = table.options._replace(info_key=key)
            self._show_table(ChangeGridEditTable, ChangeGridEditTable.HOME, options)

    def action_choose_setups(self) -> None:
        def show_setups(processor: int | None) -> None:
            if processor is not None:
                self._show_setups(None if processor == _SHARED_SETUPS else processor)

        options = [PickerOption("Shared setups", "", _SHARED_SETUPS)]
        for index, processor in enumerate(self.workspace.instance.processors):
            detail = "uses the shared ones" if processor.setups is None else "has its own"
            options.append(PickerOption(processor.name, detail, index))
        current = self._current_processor()
        cursor = 0 if current is None else current + 1
        self.app.push_screen(Picker("Whose setups to show", options, cursor), show_setups)

    def _current_processor(self) -> int | None:
        """Return the processor whose setups are shown, or else the one under the cursor."""
        if isinstance(self.table, SetupsEditTable):
            return self.table.processor
        return self.table.processor_at(*self._grid.cursor)

    def _show_setups(self, processor: int | None) -> None:
        table_class = type(self.table)
        if not issubclass(table_class, SetupsEditTable):
            table_class = _main_setup_table(self.workspace.instance, processor)
        self._show_table(table_class, options=self.table.options._replace(processor=processor))

    def action_own_setups(self) -> None:
        with self._problems_at_cell():
            processor = self._current_processor()
            if processor is None:
                raise BadValue("no processor is chosen", "press p to choose one")
            self._show_setups(processor)
            owner = self.workspace.instance.processors[processor]
            row = self._grid.cursor_row
            if owner.setups is None:
                self._apply(["add_own_setups", processor], row)
            else:
                remark = f"{owner.name} uses the shared setups again; u undoes."
                self._apply(["drop_own_setups", processor], row, remark)

    def action_convert(self) -> None:
        instance = self.workspace.instance
        processor = self.table.options.processor
        whose = "" if processor is None else f" of {instance.processors[processor].name}"
        if instance.setups_on(processor).matrix is None:
            edit = edit_in_chosen_section(self.table, ["convert_to_matrix"])
            remark = f"Every setup{whose} is now written out in a matrix"
        else:
            edit = edit_in_chosen_section(self.table, ["convert_to_pairs"])
            remark = f"The matrix{whose} is now a list of job pairs"
        self._apply_to_row(lambda row: RowEdit(edit, row, f"{remark}; u undoes."))


def _main_setup_table(instance: Instance, processor: int | None) -> type[EditTable]:
    """Return the table that holds the most of that processor's setups."""
    setups = instance.setups_on(processor)
    if setups.matrix is not None or (setups.pairs and not setups.families):
        return PairsEditTable
    if not speaks_of_families(instance):
        return PairsEditTable
    if setups.changes:
        return ChangesEditTable
    return FamiliesEditTable if setups.families or instance.families_in_use() else SettingsEditTable
