"""The app's shell: the bars, the views, and the keys that work everywhere."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.filter import LineFilter

from ils_tui.core.errors import InputError
from ils_tui.core.pacing import DEFAULT_TIME_LIMIT
from ils_tui.core.rules import RULES, unknown_rule
from ils_tui.files.bundled import DEFAULT_EXAMPLE, bundled_instances
from ils_tui.files.document import Document
from ils_tui.files.places import StartingFolder
from ils_tui.files.storage import file_stamp
from ils_tui.report.measures import optimum_name
from ils_tui.tui.background import Background
from ils_tui.tui.broken_file import Broken
from ils_tui.tui.dialogs.base import Dialog
from ils_tui.tui.flows.runner import Flows
from ils_tui.tui.frame_pacer import FramePacer
from ils_tui.tui.guarded import GuardedApp
from ils_tui.tui.look import THEME, AsciiFilter, Look
from ils_tui.tui.plugin_watch import PluginWatch
from ils_tui.tui.reruns import Trace
from ils_tui.tui.searching import Search
from ils_tui.tui.settings import Settings
from ils_tui.tui.terminal import signals
from ils_tui.tui.terminal.driver import TerminalDriver
from ils_tui.tui.typeahead import TypeAhead
from ils_tui.tui.unreadable import layout_hint
from ils_tui.tui.views.base import View
from ils_tui.tui.widgets.bars import VIEW_NAMES, KeyBar, TitleBar
from ils_tui.tui.workspace import Workspace

_INSTANT_FILE_BYTES = 100_000
_WATCH_SECONDS = 1.0


def view_class(name: str) -> type[View]:
    """Views are imported when first shown, which keeps the start quick."""
    found: type[View] = getattr(import_module(f"ils_tui.tui.views.{name}"), f"{name.title()}View")
    return found


class IlsApp(GuardedApp, inherit_bindings=False):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # ours is made from the bindings, and follows --ascii
    ALLOW_SELECT = False
    AUTO_FOCUS = None
    BINDINGS = [
        Binding("1", "view('trace')", "Trace: step through the algorithm"),
        Binding("2", "view('edit')", "Edit: change the instance"),
        Binding("3", "view('bounds')", "Bounds: check the theorems"),
        Binding("4", "view('compare')", "Compare: rules and the best schedule"),
        Binding("5", "view('plan')", "Plan: change the schedule by hand, and keep it"),
        Binding("o", "open", "Open an instance, or import a table"),
        Binding("I", "replace_jobs", "Replace the jobs with next week's table"),
        Binding("N", "new", "New instance, blank or random"),
        Binding("ctrl+s", "save(False)", "Save"),
        Binding("S", "save(True)", "Save as"),
        Binding("E", "editor", "Open the file in $VISUAL or $EDITOR"),
        Binding("L", "reload", "Reload the file"),
        Binding("R", "rule", "Choose the scheduling rule"),
        Binding("C", "colours", "Colour the jobs by family, or by group"),
        Binding("e", "export", "Export the schedule"),
        Binding("y", "copy", "Copy the schedule to the clipboard"),
        Binding("question_mark,f1", "help", "Help"),
        Binding("ctrl+p", "palette", "Commands"),
        Binding("ctrl+l", "repaint", "Repaint the screen"),
        Binding("ctrl+z", "suspend_process", "Suspend to the shell", priority=True),
        Binding("q,ctrl+q", "quit", "Quit"),
        Binding("ctrl+c", "interrupt", priority=True),
    ]

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__(driver_class=TerminalDriver, ansi_color=True)
        self.settings = settings = settings or Settings()
        self.register_theme(THEME)
        self.theme = THEME.name
        self.animation_level = "none"
        colours = None if self.no_color else self.console.color_system
        self.look = Look.of_terminal(colours, settings.ascii_only)
        self.background = Background()
        self.workspace = Workspace(
            self.background, settings.time_limit, self._show_unless_covered, self._result_failed
        )
        self._title_bar, self._stage, self.key_bar = TitleBar(), Container(id="views"), KeyBar()
        self._plugins = PluginWatch(settings.plugins, self.background, self.workspace, self.key_bar)
        if settings.plugins or (settings.rule and settings.rule not in RULES):
            self._plugins.load_now()
        if settings.rule and settings.rule not in RULES:
            raise unknown_rule(settings.rule)
        self.workspace.chosen_rule = settings.rule
        self.workspace.objective_override = settings.objective
        self.type_ahead = TypeAhead(self, self._take_key)
        self.folder = StartingFolder()
        self._flows = Flows(self)
        self.broken: Broken | None = None
        self.view: View | None = None
        self._views: dict[str, View] = {}
        self._view_name = "trace"
        self._stamp_tried: object = None
        self._ascii_filters = [AsciiFilter()] if settings.ascii_only else []
        self._pacer = FramePacer(self, settings.link_speed)

    @property
    def path(self) -> Path | None:
        document = self.workspace.document
        return document.path if document else self.broken.path if self.broken else None

    @property
    def title_text(self) -> str:
        name = self.workspace.document and self.workspace.instance.name
        return name or (
            self.path.name if self.path else "Untitled" if self.workspace.document else "ils-tui"
        )

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._stage, self.key_bar)

    async def on_mount(self) -> None:
        path = self.settings.path or bundled_instances()[DEFAULT_EXAMPLE]
        # A small file is read before the first paint. Any other goes the slow way, with progress.
        with suppress(OSError, InputError):
            if path.is_file() and path.stat().st_size <= _INSTANT_FILE_BYTES:
                await self.show_document(Document.open(path, self.settings.encoding))
        self.show_changes()
        self.start_flow(self._flows.opening.start, path, self.settings.path is None)
        self.set_interval(_WATCH_SECONDS, self._watch_outside)
        self.app_resume_signal.subscribe(self, lambda _: self.action_repaint())
        self.screen_change_signal.subscribe(self, lambda _: self._show_unless_covered())
        if not self.is_headless:
            signals.handle_signals(self)
            signals.put_keys_first()

    def on_unmount(self) -> None:
        self.background.stop_all()

    def get_line_filters(self) -> list[LineFilter]:
        return [*super().get_line_filters(), *self._ascii_filters]

    def post_display_hook(self) -> None:
        self._pacer.after_frame(getattr(self.driver, "bytes_sent", 0))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            await self.type_ahead.push(event)
            return
        if isinstance(event, events.MouseDown):
            self.key_bar.clear_messages()
        await super().on_event(event)

    async def _take_key(self, event: events.Event) -> None:
        self.background.give_way()
        self._pacer.on_key(getattr(event, "key", ""))
        self.key_bar.clear_messages()
        backs_out = getattr(event, "key", "") in ("escape", "ctrl+c")
        is_busy = len(self.screen_stack) > 1 or (self.view and self.view.is_typing)
        if backs_out and not is_busy and self._plugins.cancel_slow_calls():
            return
        hint = layout_hint(event, self.focused) if isinstance(event, events.Key) else ""
        if isinstance(self.screen, Dialog):
            self.screen.warn(hint)
        elif hint:
            self.say(hint, is_problem=True)
        await super().on_event(event)

    def on_resize(self) -> None:
        self.key_bar.fit_messages()
        self.call_later(self.show_changes)

    def _watch_outside(self) -> None:
        if not self.is_headless and signals.has_hung_up():
            signals.leave_at_once()
        self._plugins.tick()
        self.folder.rejoin()  # so that the file is still watched
        document, broken = self.workspace.document, self.broken
        if (
            self._flows.is_running
            or len(self.screen_stack) > 1
            or (self.view and self.view.is_typing)
        ):
            return
        stamp = self.path and file_stamp(self.path)
        if stamp in (None, self._stamp_tried):  # so that a cancelled reload stays cancelled
            return
        is_outdated = document and not document.is_modified and document.changed_on_disk()
        if is_outdated or (broken and stamp != broken.stamp):
            self._stamp_tried = stamp
            self.start_flow(
                self._flows.opening.reload, "The file changed on disk, and was reloaded."
            )

    def say(self, text: str, is_problem: bool = False) -> None:
        self.key_bar.say(text, is_problem)

    def _result_failed(self, error: Exception) -> None:
        """The instance can still be edited and saved, so this need not end the app."""
        if self.settings.report_bug is None:
            self.fail(error)
        else:
            self.say(f"No result: {self.settings.report_bug(error)}", is_problem=True)

    def _show_unless_covered(self) -> None:
        """Behind a dialog, any change makes Textual send the whole screen again."""
        if len(self.screen_stack) == 1:
            self.show_changes()

    def show_changes(self) -> None:
        workspace, view = self.workspace, self.view
        document = workspace.document
        if view is not None and (document is None) == (view is self._views.get("broken")):
            view.update()
        hints = view.hints() if view else [("o", "open"), ("N", "new")]
        self.key_bar.show_hints(
            hints + [("?", "help"), ("q", "quit")] * (not (view and view.is_typing))
        )
        status = f"Step {workspace.done}/{workspace.instance.job_count}" if document else ""
        shown = self._view_name if document else ""
        self._title_bar.show(
            self.title_text, bool(document and document.is_modified), shown, status
        )

    def document_edited(self, remark: str = "") -> None:
        self.workspace.edited()
        if remark:
            self.say(remark)
        if self.workspace.document and (failure := self.workspace.document.recovery_failure):
            self.say(f"No recovery file can be kept ({failure}), so save often.", is_problem=True)

    async def show_document(
        self, document: Document, trace: Trace | None = None, keeps_place: bool = False
    ) -> None:
        previous, done = self.workspace.document, self.workspace.done * keeps_place
        document.protect()
        if previous is not None:
            previous.close()
        self.broken = None
        self.workspace.open(document, trace, done)
        for view in self._views.values():
            view.opened(keeps_place)
        await self._switch_to(self._view_name)
        for notice in document.notices:
            self.say(notice, is_problem=True)
        if document.instance.plan is not None and self._view_name != "plan" and not keeps_place:
            self.say("This file has a plan; press 5 to see it.")
        if document.path and not document.is_on_disk and not document.is_modified:
            self.say(f"{document.path} is new. Press 2 to edit it, and ctrl+s to save it.")

    async def show_broken(self, broken: Broken) -> None:
        if self.workspace.document is not None:
            self.workspace.document.close()
        self.broken = broken
        await self._switch_to("broken")
        self.workspace.open(None)
        self.show_changes()

    async def _switch_to(self, name: str) -> None:
        if name not in self._views:
            self._views[name] = view_class(name)(self.workspace, self)
            self._views[name].display = False
            await self._stage.mount(self._views[name])
        if self.view is not None:
            self.view.leave()
        self.view = self._views[name]
        for view in self._views.values():
            view.display = view is self.view
        self.screen_stack[0].set_focus(self.view)
        self.show_changes()

    def start_flow(self, flow: Callable[..., Awaitable[object]], *arguments: Any) -> None:
        """One at a time, and only once an open cell is committed."""
        if not self._flows.is_running and (self.view is None or self.view.finish_typing()):
            self._flows.start(partial(flow, *arguments))

    def hunt(self, bound: str) -> None:
        self.start_flow(self._flows.creating.hunt, bound)

    def plan_errand(self, name: str, *arguments: Any) -> None:
        from ils_tui.tui.flows.planning import Planning

        self.start_flow(getattr(Planning(self, *arguments), name))

    def mend_line(self, broken: Broken, index: int) -> None:
        self.start_flow(self._flows.mending.mend_line, broken, index)

    def prompt(self, title: str, accept: Callable[[str], None], value: str = "") -> None:
        from ils_tui.tui.dialogs.form import Form, Question

        self.push_screen(Form(title, [Question("", value)], lambda texts: accept(texts[0])))

    async def on_title_bar_chosen(self, message: TitleBar.Chosen) -> None:
        await self.action_view(message.view)

    async def action_view(self, name: str) -> None:
        if self.workspace.document is not None and (self.view is None or self.view.finish_typing()):
            self._view_name = name
            await self._switch_to(name)

    def action_open(self) -> None:
        self.start_flow(self._flows.opening.ask_and_open)

    def action_replace_jobs(self) -> None:
        from ils_tui.tui.flows.merging import replace_jobs

        self.start_flow(replace_jobs, self, self.document_edited)

    def action_new(self) -> None:
        self.start_flow(self._flows.creating.new)

    def action_save(self, asks_path: bool) -> None:
        if self.view is not None:
            self.view.before_saving()
        self.start_flow(self._flows.saving.save, asks_path)

    def action_editor(self) -> None:
        self.start_flow(self._flows.mending.edit_outside)

    def action_reload(self) -> None:
        self.start_flow(self._flows.opening.reload)

    def action_export(self) -> None:
        self._with_result(self._flows.exporting.export)

    def action_copy(self) -> None:
        self._with_result(self._flows.exporting.copy)

    def _with_result(self, flow: Callable[..., Awaitable[object]]) -> None:
        if self.view is not None and (result := self.view.result()) is not None:
            self.start_flow(flow, result)
        else:
            self.say("There is no schedule yet.")

    def search_more(self, search: Search) -> None:
        if search.is_finished:
            self.say(f"{optimum_name(search.objective)} is already proved.")
        self.workspace.search(search, self.settings.time_limit or DEFAULT_TIME_LIMIT)
        self.show_changes()

    def action_rule(self) -> None:
        from ils_tui.tui.dialogs.picker import Option, Picker

        def chosen(rule: str | None) -> None:
            if rule is not None:
                self.workspace.choose_rule(rule)

        rules = self.workspace.rules
        options = [Option(name, RULES[name].title, name) for name in rules]
        self.push_screen(
            Picker("Scheduling rule", options, rules.index(self.workspace.rule)), chosen
        )

    def action_colours(self) -> None:
        workspace = self.workspace
        workspace.by_family = not workspace.colours_by_family
        self.say(f"Colours follow the {'family' if workspace.by_family else 'group'}.")
        self.show_changes()

    def action_help(self) -> None:
        from ils_tui.tui.dialogs.reader import Reader
        from ils_tui.tui.help import help_text

        current = [type(self.view)] if self.view else []
        views = dict.fromkeys([*current, *(view_class(name.lower()) for name in VIEW_NAMES)])
        first, *others = [(view.TITLE, view.BINDINGS) for view in views]
        self.push_screen(
            Reader(partial(help_text, [first, ("Everywhere", self.BINDINGS), *others]))
        )

    def action_palette(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker
        from ils_tui.tui.help import palette_options

        async def chosen(action: str | None) -> None:
            if action is not None:
                await self.run_action(action, self.view)

        if self.view is None or self.view.finish_typing():
            options = palette_options(self.view.BINDINGS if self.view else [], self.BINDINGS)
            self.push_screen(Picker("Commands", options), chosen)

    def action_repaint(self) -> None:
        self.screen.refresh()

    async def action_interrupt(self) -> None:
        """Ctrl-C backs out of a dialog or a cell, and otherwise quits."""
        if len(self.screen_stack) > 1:
            await self.run_action("cancel", self.screen)
        elif self.view is not None and self.view.is_typing:
            await self.run_action("cancel", self.view)
        else:
            await self.action_quit()

    async def action_quit(self) -> None:
        self.start_flow(self._flows.saving.quit)
