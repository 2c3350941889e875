"""The Plan view: the file's plan, changed by hand."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from textual.binding import Binding

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.fields import ONLY
from ils_tui.core.schedule import BEST, Schedule
from ils_tui.editing.history import Edit
from ils_tui.planning.board import Board, Move, Run
from ils_tui.report import readable
from ils_tui.report.words import plural, processor_names
from ils_tui.tui.views.plan_board import PlanViewBase
from ils_tui.tui.widgets.chart import Chart

if TYPE_CHECKING:
    from ils_tui.tui.flows.planning import PlanFlow

_FAR = 10**9


class PlanView(PlanViewBase):
    BINDINGS = [
        Binding("h,left", "along(-1)", "The job before"),
        Binding("l,right", "along(1)", "The job after"),
        Binding("j,down", "across(1)", "The next processor"),
        Binding("k,up", "across(-1)", "The previous processor"),
        Binding("g,home", f"along(-{_FAR})", "This processor's first job"),
        Binding("G,end", f"along({_FAR})", "This processor's last job"),
        Binding("pageup", "page(-1)", "Several jobs back"),
        Binding("pagedown", "page(1)", "Several jobs on"),
        Binding("slash", "find", "Go to a job by name"),
        Binding("n", "next_late", "Go to the next late job"),
        Binding("H,shift+left", "shift(-1)", "Move the job earlier"),
        Binding("L,shift+right", "shift(1)", "Move the job later"),
        Binding("J,shift+down", "send(1)", "Move the job to the next processor that may run it"),
        Binding("K,shift+up", "send(-1)", "Move the job to the previous one"),
        Binding("t", "send_to", "Send the job to a processor by name"),
        Binding("s", "swap", "Swap two jobs: press it on each"),
        Binding("r", "take_run", "Move the whole run of one family, or single jobs again"),
        Binding("escape", "cancel", "Cancel a swap, or let go of a run"),
        Binding("b", "best_places", "Best places for this job"),
        Binding("w", "why_late", "Why is this job late?"),
        Binding("p", "pin", "Pin the job to its processor, or unpin it"),
        Binding("f", "fix", "Fix the queue up to this job, or free it from here"),
        Binding("m", "solve_rest", "Solve the rest, keeping pinned and fixed jobs"),
        Binding("a", "advance", "Advance to a moment"),
        Binding("enter", "keep", "Make this schedule the file's plan"),
        Binding("D", "drop", "Drop the file's plan"),
        Binding("u", "undo", "Undo"),
        Binding("ctrl+r", "redo", "Redo"),
        Binding("z", "zoom(2)", "Zoom in"),
        Binding("x,Z", "zoom(0.5)", "Zoom out"),
        Binding("0", "zoom(0)", "Fit the whole plan"),
        Binding("less_than_sign,comma", "pan(-0.25)", "Pan left"),
        Binding("greater_than_sign,full_stop", "pan(0.25)", "Pan right"),
    ]

    def document_opened(self, keeps_position: bool) -> None:
        super().document_opened(keeps_position)
        self._unpins: dict[str, tuple[str, str]] = {}
        """By a job's name, the cell that pinning it overwrote, and its text."""

    def hints(self) -> list[tuple[str, str]]:
        if self._marked is not None:
            return [("hjkl", "choose the other job"), ("s", "swap"), ("Esc", "cancel")]
        if self._run is not None:
            return [("HJKL", "move the run"), ("t", "send it"), ("hjkl", "choose"), ("r", "let go")]
        schedule, (k, position, _) = self.result(), self._cursor
        steps = schedule.steps_by_processor[k][position : position + 1] if schedule else ()
        is_late = bool(schedule and steps and schedule.lateness(steps[0]))
        is_modified = bool(self.workspace.document and self.workspace.document.is_modified)
        return [
            ("HJKL", "move"),
            *[("w", "why late")] * is_late,
            *[("u", "undo"), ("ctrl+s", "save")] * is_modified,
            *[("b", "best place"), ("p", "pin"), ("m", "solve rest")],
            *[("f", "fix"), ("s", "swap"), ("r", "run"), ("t", "send"), ("a", "advance")],
            *[("n", "next late")] * self.workspace.instance.has_due_dates,
            *[("e", "export"), ("z x", "zoom")],
        ]

    def _apply(self, move: Move, remark: str = "") -> None:
        document = self.workspace.document
        if document is not None and document.apply(move.edit):
            within = self._cursor.first - self._chosen.first
            self._run = move.to if self._run and move.to.size == self._run.size else None
            cursor = Run(move.to.processor, move.to.first + within * bool(self._run))
            if cursor != self._cursor:
                self._cursor, self._follows = cursor, None
            self.host.document_edited(remark)

    def _make(self, move: Callable[[Board], Move]) -> None:
        with self._explained():
            self._apply(move(self._ready_board()))

    def _edit(self, edit: Edit, remark: str) -> None:
        self._apply(Move(edit, self._chosen), remark)

    def _job(self) -> int:
        board = self._ready_board()
        if not (jobs := board.jobs(self._cursor)):
            name = quoted(board.instance.processors[self._cursor.processor].name)
            raise BadValue(f"{name} has no job", "choose another processor")
        return jobs[0]

    def action_shift(self, direction: int) -> None:
        self._make(lambda board: board.shift(self._chosen, direction, self._run is not None))

    def action_send(self, direction: int) -> None:
        self._make(lambda board: self._sent_to(board.next_processor(self._chosen, direction)))

    def _sent_to(self, target: int) -> Move:
        """To the same time there, but never into a run of one family if runs are moving."""
        board = self._ready_board()
        at = max(self._position_at_same_time(target), board.fixed(target))
        if self._run is not None and at < len(board.queues[target]):
            at = board.family_run(target, at).first
        return board.move(self._chosen, target, at)

    def action_send_to(self) -> None:
        from ils_tui.tui.dialogs.picker import Picker, PickerOption

        def send(target: int | None) -> None:
            if target is not None and target != self._cursor.processor:
                self._make(lambda _: self._sent_to(target))

        with self._explained():
            instance, job = self.workspace.instance, self._job()
            notes = dict.fromkeys(instance.processors_for(job), "")
            notes[self._cursor.processor] = "it is here"
            options = [
                PickerOption(processor.name, notes.get(k, "may not run it"), k)
                for k, processor in enumerate(instance.processors)
            ]
            options.sort(key=lambda option: option.detail)
            what = plural(self._run.size, "job") if self._run else instance.job_name(job)
            self.app.push_screen(Picker(f"Send {what} to", options), send)

    def action_swap(self) -> None:
        with self._explained():
            self._job()
            marked, self._marked, self._run = self._marked, None, None
            if marked is None:
                self._marked = self._cursor
            elif marked != self._cursor:
                self._apply(self._ready_board().swap(marked, self._cursor))
        self.host.show_changes()

    def action_take_run(self) -> None:
        with self._explained():
            self._job()
            run = self._ready_board().family_run(*self._cursor[:2])
            self._run, self._marked = None if self._run else run, None
            self.host.show_changes()

    def action_cancel(self) -> None:
        self._marked = self._run = None
        self.host.show_changes()

    def action_pin(self) -> None:
        with self._explained():
            board, job, self._run = self._ready_board(), self._job(), None
            instance, name = board.instance, board.instance.job_name(job)
            has_times, is_pinned = instance.job(job).durations, board.is_pinned(job)
            if is_pinned and name in self._unpins:
                self._unpin(board, job)
            elif is_pinned and has_times:
                raise BadValue(
                    f"{quoted(name)} has a time only here", "add others in Edit, under Times"
                )
            elif is_pinned:
                every = processor_names(
                    instance, instance.allowed_processors(instance.group_of(job))
                )
                text = f"The file allows {name} only here. Without that, it may run on {every}."
                self._ask(text, "Unpin it", partial(self._unpin, board, job))
            elif has_times:
                text = (
                    f"{name} has a time for each processor, so a pin drops its other times from "
                    "the file. To keep them, fix the queue up to it with f instead."
                )
                self._ask(text, "Pin it", partial(self._pin, board, job))
            else:
                self._pin(board, job)

    def _ask(self, text: str, answer: str, action: Callable[[], None]) -> None:
        from ils_tui.tui.dialogs.choice import ChoiceDialog

        def answered(chosen: str | None) -> None:
            with self._explained():
                if chosen:
                    action()

        self.app.push_screen(ChoiceDialog(f"{answer}?", text, [answer]), answered)

    def _pin(self, board: Board, job: int) -> None:
        place, name = board.place_of(job), board.instance.job_name(job)
        (edit, overwritten), there = (
            board.pin(place),
            board.instance.processors[place.processor].name,
        )
        self._edit(edit, f"{name} now runs only on {there}. p unpins it.")
        self._unpins[name] = overwritten

    def _unpin(self, board: Board, job: int) -> None:
        name = board.instance.job_name(job)
        key, text = self._unpins.pop(name, (ONLY.key, ""))
        self._edit(board.kept(["set_jobs", [(job, key, text)]]), "")
        instance = self.workspace.instance
        where = processor_names(instance, instance.processors_for(job))
        self.host.show_message(f"{name} may now run on {where}; u undoes.")

    def action_fix(self) -> None:
        with self._explained():
            board, job, (k, first, size) = self._ready_board(), self._job(), self._chosen
            count = first if first < board.fixed(k) else first + size
            name = board.instance.processors[k].name
            remark = f"Fixed on {name}: {plural(count, 'job')}. f on a fixed job frees it."
            if count == first:
                remark = f"{board.instance.job_name(job)} and the jobs after it are free to move."
            self._edit(board.fix(k, count), remark)

    def action_keep(self) -> None:
        if self._marked is not None:
            self.action_swap()
        elif self._board is not None and self._board.queues != self.workspace.instance.plan:
            self._edit(self._board.kept(), "This is now the file's plan; ctrl+s saves it.")

    def before_saving(self) -> None:
        """What is on the screen is what a planner means to save."""
        if self._source == BEST and self._board is not None and not self._has_dropped:
            with self._explained():
                self._edit(self._board.kept(), "")

    def action_drop(self) -> None:
        if self._source == BEST:
            self.host.show_message("The file has no plan.")
        else:
            self._has_dropped = True
            self._edit(["set_plan", None], "Dropped the plan; u undoes.")

    def action_undo(self) -> None:
        self._run = None
        self.undo()

    def action_redo(self) -> None:
        self._run = None
        self.redo()

    def _plan_flow(self) -> PlanFlow:
        """Let go of any swap or run, and return a flow that acts on the cursor's job."""
        from ils_tui.tui.flows.planning import PlanFlow  # it is slow to import

        if (schedule := self.result()) is None:
            raise BadValue("the plan's times are still being worked out", "try again in a moment")
        self._marked = self._run = None
        board = self._ready_board()
        return PlanFlow(self.host, board, schedule, self._cursor, self._apply)

    def action_best_places(self) -> None:
        with self._explained():
            self._ready_board().check_free(self._cursor)
            self.host.start_flow(self._plan_flow().best_places)

    def action_why_late(self) -> None:
        with self._explained():
            job, schedule, (k, position, _) = self._job(), self.result(), self._cursor
            if schedule is None or schedule.lateness(schedule.steps_by_processor[k][position]):
                self.host.start_flow(self._plan_flow().why_late)
            else:
                self.host.show_message(_in_time(schedule, job, k, position))

    def action_solve_rest(self) -> None:
        with self._explained():
            self.host.start_flow(self._plan_flow().solve_rest)

    def action_advance(self) -> None:
        with self._explained():
            self.host.start_flow(self._plan_flow().advance)

    def on_chart_dragged(self, message: Chart.Dragged) -> None:
        self._hint, board = "", self._board
        if board is None or self._lanes is None:
            return
        if (place := board.place_of(message.job)) != self._cursor:
            self._go(place)
        if message.processor is not None:
            with self._explained():
                self._drag(board, self._lanes.schedule, message)
        self._measures.redraw()

    def _drag(self, board: Board, schedule: Schedule, message: Chart.Dragged) -> None:
        chosen, target = self._chosen, message.processor or 0
        steps = schedule.steps_by_processor[target]
        at = bisect_left(steps, message.time, key=lambda step: float(step.begin + step.end) / 2)
        if target == chosen.processor and chosen.first <= at <= chosen.first + chosen.size:
            return
        name = board.instance.job_name
        if not message.is_dropped:
            where = f"after {name(steps[at - 1].job)}" if at else "first"
            self._hint = f"Let go to put it on {board.instance.processors[target].name}, {where}."
            return
        at -= chosen.size * (target == chosen.processor and at > chosen.first)
        self._apply(board.move(chosen, target, at))


def _in_time(schedule: Schedule, job: int, k: int, position: int) -> str:
    instance = schedule.instance
    name, hint = instance.job_name(job), " n goes to a late job." * bool(schedule.late_jobs)
    if (due := instance.due_of(job)) is None:
        return f"{name} has no due date.{hint}"
    margin = readable.length(due - schedule.steps_by_processor[k][position].end, instance)
    return f"{name} is in time, with {margin} to spare.{hint}"
