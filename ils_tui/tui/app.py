"""The app: it puts the bars and the views together, and has the keys that work everywhere.

Flows and dialogs are imported by the actions that use them, which keeps the start quick.
"""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.filter import LineFilter

from ils_tui.dispatch.rules import RULES
from ils_tui.io.bundled import DEFAULT_EXAMPLE, bundled_instances
from ils_tui.io.document import Document
from ils_tui.io.paths import StartingFolder
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.registry import unknown_rule
from ils_tui.report.measure_text import optimum_name
from ils_tui.solver.solution import Solution
from ils_tui.tui.audience import family_binding, plant_binding, resource_binding
from ils_tui.tui.background import BackgroundTasks
from ils_tui.tui.broken_file import BrokenFile
from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.flows.open_file import FileWatch, OpenFlow
from ils_tui.tui.flows.runner import FlowRunner
from ils_tui.tui.frame_pacer import FramePacer
from ils_tui.tui.guarded_app import GuardedApp
from ils_tui.tui.look import THEME, AppWithLook, AsciiFilter, Look
from ils_tui.tui.plugin_watch import PluginWatch
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.settings import AppSettings
from ils_tui.tui.terminal import signals
from ils_tui.tui.terminal.driver import TerminalDriver
from ils_tui.tui.type_ahead import TypeAhead
from ils_tui.tui.unusable_input import unusable_key_hint
from ils_tui.tui.views.base import View, set_shown
from ils_tui.tui.views.registry import (
    BROKEN_FILE_VIEW,
    EDIT_VIEW,
    PLAN_VIEW,
    PRACTICE_VIEW,
    TRACE_VIEW,
    VIEWS,
    VIEWS_BY_KEY,
    ViewSpec,
)
from ils_tui.tui.views.switcher import ViewSwitcher
from ils_tui.tui.widgets.bars import AssignmentCounter, KeyBar, TitleBar
from ils_tui.tui.widgets.trial_bar import TrialBar
from ils_tui.tui.workspace import Workspace
from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT
from ils_tui.util.errors import InputError

_INSTANT_FILE_BYTES = 100_000
_WATCH_SECONDS = 1.0


class IlsApp(GuardedApp, AppWithLook, inherit_bindings=False):
    """The Textual app. It is the `ViewHost` of its views and the `FlowHost` of its flows."""

    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours is made from the bindings, and follows --ascii
    ALLOW_SELECT = False
    AUTO_FOCUS = None
    BINDINGS = [
        *(spec.binding for spec in VIEWS),
        Binding("o", "open", "Open an instance, or import a table"),
        plant_binding("U", "update", "Update from the day's order list"),
        plant_binding("I", "replace_jobs", "Replace the jobs with next week's table"),
        plant_binding("W", "trial", "What if: begin a trial, or compare it with the plan"),
        plant_binding("ctrl+k", "end_trial(True)", "Keep the trial"),
        plant_binding("ctrl+x", "end_trial(False)", "Drop the trial"),
        Binding("N", "new", "New instance, blank or random"),
        Binding("ctrl+s", "save(False)", "Save"),
        Binding("S", "save(True)", "Save as"),
        Binding("E", "editor", "Open the file in $VISUAL or $EDITOR"),
        Binding("L", "reload", "Reload the file"),
        Binding("R", "rule", "Choose the scheduling rule"),
        family_binding("C", "colours", "Colour the jobs by family, or by group"),
        resource_binding("T", "holds", "Show or hide a row for each crew and resource"),
        Binding("e", "export", "Export the schedule"),
        Binding("y", "copy", "Copy the schedule to the clipboard"),
        Binding("question_mark,f1", "help", "Help"),
        Binding("ctrl+p", "palette", "Commands"),
        Binding("ctrl+l", "repaint", "Repaint the screen"),
        Binding("ctrl+z", "suspend_process", "Suspend to the shell", priority=True),
        Binding("q,ctrl+q", "quit", "Quit"),
        Binding("ctrl+c", "interrupt", priority=True),
    ]

    def __init__(self, settings: AppSettings | None = None) -> None:
        super().__init__(driver_class=TerminalDriver, ansi_color=True)
        settings = settings or AppSettings()
        self.settings = settings

        self.register_theme(THEME)
        self.theme = THEME.name
        self.animation_level = "none"
        colour_system = None if self.no_color else self.console.color_system
        self.look = Look.of_terminal(colour_system, settings.ascii_only)
        self._ascii_filters = [AsciiFilter()] if settings.ascii_only else []
        self._pacer = FramePacer(self, settings.link_speed)
        self.type_ahead = TypeAhead(self, self._handle_input)

        self.background = BackgroundTasks()
        self.workspace = Workspace(
            self.background, settings.time_limit, self._show_unless_covered, self._report_bug
        )
        self.broken_file: BrokenFile | None = None
        """The file that could not be read, while it stands in place of a document."""
        self.folder = StartingFolder()
        self._flows = FlowRunner(self)
        self._file_watch = FileWatch(self)

        self._title_bar = TitleBar({spec.key: spec.title for spec in VIEWS})
        self._trial_bar = TrialBar(self.workspace)
        self._switcher = ViewSwitcher(self)
        self._key_bar = KeyBar()
        self._chosen_view = TRACE_VIEW
        """The view that the user chose last. A broken file's view does not count."""
        self._has_shown_document = False

        self._plugins = PluginWatch(
            settings.plugins, self.background, self.workspace, self._key_bar
        )
        if settings.plugins or (settings.rule and settings.rule not in RULES):
            self._plugins.load_now()
        if settings.rule and settings.rule not in RULES:
            raise unknown_rule(settings.rule)
        self.workspace.chosen_rule = settings.rule
        self.workspace.objective_override = settings.objective

    @property
    def view(self) -> View | None:
        """The view on the screen; None until a file has been opened."""
        return self._switcher.view

    @property
    def path(self) -> Path | None:
        """The path of the open file, even if it could not be read."""
        if self.workspace.document:
            return self.workspace.document.path
        return self.broken_file.path if self.broken_file else None

    @property
    def title_text(self) -> str:
        """What to call the open instance."""
        document = self.workspace.document
        if document and document.instance.name:
            return document.instance.name
        if self.path:
            return self.path.name
        return "Untitled" if document else "ils-tui"

    @property
    def _instance(self) -> Instance | None:
        return self.workspace.instance if self.workspace.document else None

    @property
    def _has_dialog(self) -> bool:
        return len(self.screen_stack) > 1

    @property
    def _is_typing(self) -> bool:
        return self.view is not None and self.view.is_typing

    def _finish_typing(self) -> bool:
        """Commit any open cell. Return False if its value is bad, so that it stays open."""
        return self.view is None or self.view.finish_typing()

    # Textual's events and hooks

    def compose(self) -> ComposeResult:
        yield self._title_bar
        yield self._trial_bar
        yield self._switcher
        yield self._key_bar

    async def on_mount(self) -> None:
        path = self.settings.path or bundled_instances()[DEFAULT_EXAMPLE]
        # A small file is read before the first paint. Any other goes the slow way, with progress.
        with suppress(OSError, InputError):
            if path.is_file() and path.stat().st_size <= _INSTANT_FILE_BYTES:
                self.background.hold()  # or the search's imports would delay the first paint
                await self.show_document(Document.open(path, self.settings.encoding))
        self.show_changes()
        offers_any_recovery = self.settings.path is None
        self.start_flow(partial(OpenFlow(self).open_at_start, path, offers_any_recovery))

        self.set_interval(_WATCH_SECONDS, self._poll_external_changes)
        self.app_resume_signal.subscribe(self, lambda _: self.action_repaint())
        self.screen_change_signal.subscribe(self, lambda _: self._show_unless_covered())
        if not self.is_headless:
            signals.handle_signals(self)
            signals.shorten_switch_interval()

    def on_unmount(self) -> None:
        self.background.stop_all()

    def on_resize(self) -> None:
        self._key_bar.fit_messages()
        self.call_later(self.show_changes)

    def get_line_filters(self) -> list[LineFilter]:
        return [*super().get_line_filters(), *self._ascii_filters]

    def post_display_hook(self) -> None:
        # The first frames are empty, since they come before the view is laid out.
        if self.view is None or self.view.size.height:
            self.background.release()
        if isinstance(self.driver, TerminalDriver):
            self._pacer.after_frame(self.driver.bytes_sent)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            await self.type_ahead.push(event)
            return
        if isinstance(event, events.MouseDown):
            self._key_bar.clear_messages()
        await super().on_event(event)

    async def _handle_input(self, event: events.Event) -> None:
        """Hand a key or a paste to Textual, once its turn has come."""
        key = event.key if isinstance(event, events.Key) else ""
        self.background.note_key_press()
        self._pacer.on_key(key)
        self._key_bar.clear_messages()

        can_cancel = key in ("escape", "ctrl+c") and not (self._has_dialog or self._is_typing)
        if key == "escape" and self.view is not None and self.view.has_something_to_close:
            can_cancel = False
        if can_cancel and self._plugins.cancel_slow_calls():
            return

        hint = unusable_key_hint(event, self.focused) if isinstance(event, events.Key) else ""
        if isinstance(self.screen, Dialog):
            self.screen.warn(hint)
        elif hint:
            self.show_message(hint, is_problem=True)
        await super().on_event(event)

    async def on_title_bar_chosen(self, message: TitleBar.Chosen) -> None:
        await self.action_view(message.key)

    def _poll_external_changes(self) -> None:
        """Look for changes in the terminal, the plug-ins and the open file."""
        if not self.is_headless and signals.has_hung_up():
            signals.exit_at_once()
        self._plugins.check()
        self.folder.reenter_working_directory()  # so that the file is still watched
        is_busy = self._flows.is_running or self._has_dialog or self._is_typing
        if not is_busy and self._file_watch.has_new_change():
            message = "The file changed on disk, and was reloaded."
            self.start_flow(partial(OpenFlow(self).reload, message))

    # What the workspace, the views and the flows ask of the app

    def show_message(self, text: str, is_problem: bool = False) -> None:
        """Show a message above the key hints, until the next key."""
        self._key_bar.show_message(text, is_problem)

    def _report_bug(self, error: Exception) -> None:
        """Report a bug in computing a result. The instance can still be edited and saved."""
        if self.settings.report_bug is None:
            self.fail(error)
        else:
            self.show_message(f"No result: {self.settings.report_bug(error)}", is_problem=True)

    def _show_unless_covered(self) -> None:
        # Behind a dialog, any change makes Textual send the whole screen again.
        if len(self.screen_stack) == 1:
            self.show_changes()

    def show_changes(self) -> None:
        """Bring the view and both bars up to date."""
        set_shown(self._trial_bar, self.workspace.trial is not None)
        self._switcher.update_view()
        if self._trial_bar.display:
            self._trial_bar.redraw()

        hints = self.view.hints() if self.view else [("o", "open"), ("N", "new")]
        if not self._is_typing:
            hints = [*hints, ("?", "help"), ("q", "quit")]
        self._key_bar.show_hints(hints)

        document = self.workspace.document
        if document is None:
            self._title_bar.show(self.title_text)
        else:
            counter = AssignmentCounter(
                self.workspace.steps_taken,
                document.instance.job_count,
                is_shown=self._chosen_view in (TRACE_VIEW, PRACTICE_VIEW),
            )
            self._title_bar.show(
                self.title_text, document.is_modified, self._chosen_view.key, counter
            )

    def document_edited(self, remark: str = "") -> None:
        """Recompute what an edit has outdated, and show the remark, if there is one."""
        self.workspace.document_edited()
        if remark:
            self.show_message(remark)
        document = self.workspace.document
        if document and document.recovery_failure:
            message = f"No recovery file can be kept ({document.recovery_failure}), so save often."
            self.show_message(message, is_problem=True)

    async def show_document(
        self, document: Document, trace: RuleTrace | None = None, keeps_position: bool = False
    ) -> None:
        """Put this document in place of the open one.

        `trace` is the rule's result, if that is already known. With `keeps_position`, the step
        and the cursors stay where they are.
        """
        document.write_recovery_file()
        if self.workspace.document is not None:
            self.workspace.document.close()
        self.broken_file = None
        if not (keeps_position and self._has_shown_document):
            self._chosen_view = self._opening_view(document.instance)
        self._has_shown_document = True
        self.workspace.open(document, trace, self.workspace.steps_taken if keeps_position else 0)
        self._switcher.document_opened(keeps_position)
        await self._switch_to(self._chosen_view)

        for notice in document.notices:
            self.show_message(notice, is_problem=True)
        has_plan = document.instance.plan is not None
        if has_plan and self._chosen_view is not PLAN_VIEW and not keeps_position:
            self.show_message(f"This file has a plan; press {PLAN_VIEW.key} to see it.")
        if document.path and not document.is_on_disk and not document.is_modified:
            advice = f"Press {EDIT_VIEW.key} to edit it, and ctrl+s to save it."
            self.show_message(f"{document.path} is new. {advice}")

    def _opening_view(self, instance: Instance) -> ViewSpec:
        """Return the view for a file that is about to take the place of the open one."""
        if instance.is_plant:
            is_trace_asked_for = self.settings.rule and self._chosen_view is TRACE_VIEW
            return TRACE_VIEW if is_trace_asked_for else PLAN_VIEW
        leaves_plant = self._instance is not None and self._instance.is_plant
        return TRACE_VIEW if leaves_plant and self._chosen_view is PLAN_VIEW else self._chosen_view

    async def show_broken_file(self, broken_file: BrokenFile) -> None:
        """Close the open document, and show the error of a file that cannot be read."""
        if self.workspace.document is not None:
            self.workspace.document.close()
        self.broken_file = broken_file
        await self._switch_to(BROKEN_FILE_VIEW)
        self.workspace.open(None)
        self.show_changes()

    async def show_view(self, spec: ViewSpec) -> None:
        """Go to this view, if a document is open and any open cell can be committed."""
        if self.workspace.document is not None and self._finish_typing():
            self._chosen_view = spec
            await self._switch_to(spec)

    async def show_trace_view(self) -> None:
        await self.show_view(TRACE_VIEW)

    async def show_edit_view(self) -> None:
        await self.show_view(EDIT_VIEW)

    async def show_plan_view(self) -> None:
        await self.show_view(PLAN_VIEW)

    async def show_practice_view(self) -> None:
        await self.show_view(PRACTICE_VIEW)

    async def _switch_to(self, spec: ViewSpec) -> None:
        await self._switcher.switch_to(spec)
        self.show_changes()

    def start_flow(self, flow: Callable[[], Awaitable[object]]) -> None:
        """Start a flow, unless another is running or an open cell cannot be committed."""
        if not self._flows.is_running and self._finish_typing():
            self._flows.start(flow)

    def prompt(self, title: str, accept: Callable[[str], None], value: str = "") -> None:
        """Ask for one line of text, for as long as `accept` raises BadValue."""
        from ils_tui.tui.dialogs.form import FormDialog, Question

        self.push_screen(FormDialog(title, [Question("", value)], lambda texts: accept(texts[0])))

    def is_view_key(self, key: str) -> bool:
        return key in VIEWS_BY_KEY

    def extend_search(self, search: BackgroundSearch) -> None:
        """Give a search as much time again as the time limit."""
        if search.is_finished:
            name = optimum_name(search.objective.primary, self.workspace.instance)
            self.show_message(f"{name} is already proved.")
        self.workspace.run_search(search, self.settings.time_limit or DEFAULT_TIME_LIMIT)
        self.show_changes()

    # The keys that work everywhere

    async def action_view(self, key: str) -> None:
        await self.show_view(VIEWS_BY_KEY[key])

    def action_open(self) -> None:
        self.start_flow(OpenFlow(self).ask_and_open)

    def action_reload(self) -> None:
        self.start_flow(OpenFlow(self).reload)

    def action_update(self) -> None:
        from ils_tui.tui.flows.replace_jobs import update

        self.start_flow(partial(update, self))

    def action_replace_jobs(self) -> None:
        from ils_tui.tui.flows.replace_jobs import replace_jobs

        self.start_flow(partial(replace_jobs, self))

    def action_trial(self) -> None:
        from ils_tui.tui.flows.trial import TrialFlow

        workspace = self.workspace
        if workspace.trial or (workspace.document and workspace.instance.is_plant):
            best = workspace.solution.schedule if workspace.solution else None
            self.start_flow(partial(TrialFlow(self).begin_or_review, best))

    def action_end_trial(self, keeps: bool) -> None:
        from ils_tui.tui.flows.save import end_trial

        if self.workspace.trial is None:
            if self.workspace.document and self.workspace.instance.is_plant:
                self.show_message("No trial is open; W begins one.")
        elif not self._flows.is_running and self._finish_typing():
            end_trial(self, keeps)

    def action_new(self) -> None:
        from ils_tui.tui.flows.new_instance import NewInstanceFlow

        self.start_flow(NewInstanceFlow(self).run)

    def action_save(self, asks_path: bool) -> None:
        from ils_tui.tui.flows.save import SaveFlow

        if self.view is not None:
            self.view.before_saving()
        self.start_flow(partial(SaveFlow(self).save, asks_path))

    def action_editor(self) -> None:
        from ils_tui.tui.flows.text_edit import TextEditFlow

        self.start_flow(TextEditFlow(self).open_in_editor)

    def action_export(self) -> None:
        from ils_tui.tui.flows.export import ExportFlow
        from ils_tui.tui.flows.export_trace import TraceExportFlow

        trace = self.workspace.trace_so_far
        if trace and self.view and self.view.exports_trace:
            flow = TraceExportFlow(self).export_trace
            self.start_flow(partial(flow, trace, self.workspace.steps_taken))
        else:
            self._start_flow_on_result(ExportFlow(self).export)

    def action_copy(self) -> None:
        from ils_tui.tui.flows.export import ExportFlow

        self._start_flow_on_result(ExportFlow(self).copy)

    def _start_flow_on_result(self, flow: Callable[[Schedule | Solution], Awaitable[None]]) -> None:
        result = self.view.result() if self.view else None
        if result is None:
            self.show_message(self.workspace.why_no_schedule)
        else:
            self.start_flow(partial(flow, result))

    def action_rule(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker, PickerOption

        def choose_rule(rule: str | None) -> None:
            if rule is not None:
                self.workspace.choose_rule(rule)

        rules = self.workspace.rules
        options = [PickerOption(name, RULES[name].title, name) for name in rules]
        cursor = rules.index(self.workspace.rule)
        self.push_screen(Picker("Scheduling rule", options, cursor), choose_rule)

    def action_colours(self) -> None:
        by_family = not self.workspace.colours_by_family
        self.workspace.by_family = by_family
        self.show_message(f"Colours follow the {'family' if by_family else 'group'}.")
        self.show_changes()

    def action_holds(self) -> None:
        instance = self._instance
        if instance is None or not instance.has_resources:
            return
        if instance.scaled.resources is None:
            self.show_message("No job needs a resource or a crew yet.")
            return
        self.workspace.shows_holds = not self.workspace.shows_holds
        self.show_changes()

    def action_help(self) -> None:
        from ils_tui.tui.help import help_dialog

        self.push_screen(help_dialog(self._switcher.current, self.BINDINGS, self._instance))

    def action_palette(self) -> None:
        from ils_tui.tui.help import palette_dialog

        async def run_command(action: str | None) -> None:
            if action is not None:
                await self.run_action(action, self.view)

        if self._finish_typing():
            view_bindings = self.view.BINDINGS if self.view else []
            palette = palette_dialog(view_bindings, self.BINDINGS, self._instance)
            self.push_screen(palette, run_command)

    def action_repaint(self) -> None:
        self.screen.refresh()

    async def action_interrupt(self) -> None:
        """Back out of a dialog or a cell on Ctrl-C, and otherwise quit."""
        if self._has_dialog:
            await self.run_action("cancel", self.screen)
        elif self._is_typing:
            await self.run_action("cancel", self.view)
        else:
            await self.action_quit()

    async def action_quit(self) -> None:
        from ils_tui.tui.flows.save import SaveFlow

        self.start_flow(SaveFlow(self).quit)
