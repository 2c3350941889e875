"""The Plan view, in which the user moves jobs by hand."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from textual.binding import Binding

from ils_tui.editing.history import Edit
from ils_tui.model.schedule import Schedule
from ils_tui.planning.moves import MovePlanner, PlanMove, QueueSegment
from ils_tui.planning.sequence import resequence_edit
from ils_tui.report import readable
from ils_tui.report.hold_text import holds_sentence
from ils_tui.report.plan_change_text import RESEQUENCED
from ils_tui.report.words import job_details, plural, processor_names
from ils_tui.tui.audience import family_binding, listed_hints, plant_binding, resource_binding
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.line import KeyHint
from ils_tui.tui.views.base import FAR
from ils_tui.tui.views.plan_base import PlanViewBase
from ils_tui.tui.widgets.chart import Chart
from ils_tui.util.errors import BadValue, quoted

if TYPE_CHECKING:
    from ils_tui.tui.flows.floor import FloorFlow


class PlanView(PlanViewBase):
    """The file's plan, with the keys that change it by hand."""

    BINDINGS = [
        Binding("h,left", "along(-1)", "The job before"),
        Binding("l,right", "along(1)", "The job after"),
        Binding("j,down", "across(1)", "The next processor"),
        Binding("k,up", "across(-1)", "The previous processor"),
        Binding("g,home", f"along(-{FAR})", "This processor's first job"),
        Binding("G,end", f"along({FAR})", "This processor's last job"),
        Binding("pageup", "page(-1)", "Several jobs back"),
        Binding("pagedown", "page(1)", "Several jobs on"),
        Binding("slash", "find", "Go to a job by name"),
        Binding("i", "details", "Show all that is given for the job"),
        plant_binding("n", "next_late", "Go to the next late job"),
        Binding("H,shift+left", "shift(-1)", "Move the job earlier"),
        Binding("L,shift+right", "shift(1)", "Move the job later"),
        Binding("J,shift+down", "send(1)", "Move the job to the next processor that may run it"),
        Binding("K,shift+up", "send(-1)", "Move the job to the previous one"),
        Binding("t", "send_to", "Send the job to a processor by name"),
        Binding("s", "swap", "Swap two jobs: press it on each"),
        family_binding("r", "take_run", "Move the whole run of one family, or single jobs again"),
        Binding("escape", "cancel", "Cancel a swap, or let go of a run"),
        Binding("b", "best_places", "Best places for this job"),
        plant_binding("w", "why_late", "Why is this job late?"),
        plant_binding("p", "pin", "Pin the job to its processor, or unpin it"),
        plant_binding("f", "fix", "Fix the queue up to this job, or free it from here"),
        Binding("m", "solve_rest", "Solve the rest, and show what would move"),
        plant_binding("A", "add_order", "Add a rush order as a trial, and get its promise"),
        family_binding("O", "objective", "Compare the objectives, and change the file's"),
        Binding("B", "show_best", "Show the best schedule, or go back"),
        plant_binding("F", "floor", "The floor: running, partly done, finished, down, overtime"),
        plant_binding("a", "advance", "Advance to a moment"),
        Binding("enter", "keep", "Make this schedule the file's plan"),
        Binding("D", "drop", "Drop the file's plan"),
        Binding("u", "undo", "Undo"),
        Binding("ctrl+r", "redo", "Redo"),
        Binding("z", "zoom(2)", "Zoom in"),
        Binding("x,Z", "zoom(0.5)", "Zoom out"),
        Binding("0", "zoom(0)", "Fit the whole plan"),
        Binding("less_than_sign,comma", "pan(-0.25)", "Pan left"),
        Binding("greater_than_sign,full_stop", "pan(0.25)", "Pan right"),
        resource_binding("left_square_bracket", "scroll_holds(-1)", "Scroll the resources up"),
        resource_binding("right_square_bracket", "scroll_holds(1)", "Scroll the resources down"),
    ]

    def hints(self) -> list[KeyHint]:
        if self._marked is not None:
            return [("hjkl", "choose the other job"), ("s", "swap"), ("Esc", "cancel")]
        if self._run is not None:
            return [("HJKL", "move the run"), ("t", "send it"), ("hjkl", "choose"), ("r", "let go")]

        hints = [("HJKL", "move")]
        if self._shows_best:
            hints += [("B", "go back"), ("Enter", "take it")]
        elif self._is_challenge:
            hints += [("hjkl", "choose"), ("B", "show best")]
        hints.append(("F", "floor"))
        if self.workspace.instance.has_resources:
            hints.append(("[ ]", "scroll tools") if self.workspace.shows_holds else ("T", "tools"))
        if self._is_cursor_late():
            hints.append(("w", "why late"))
        if self.workspace.document and self.workspace.document.is_modified:
            hints.append(("u", "undo"))
            if self.workspace.trial is None:
                hints.append(("ctrl+s", "save"))
        hints.append(("m", "solve rest"))
        if self.workspace.instance.is_plant and self.workspace.trial is None:
            hints.append(("W", "what if"))
        hints += [("A", "add order"), ("b", "best place"), ("p", "pin")]
        hints += [("O", "objective"), ("f", "fix")]
        hints += [("s", "swap"), ("r", "run"), ("t", "send"), ("a", "advance")]
        if self.workspace.instance.has_due_dates:
            hints.append(("n", "next late"))
        hints += [("e", "export"), ("z x", "zoom")]
        return listed_hints(hints, self.BINDINGS, self.workspace.instance)

    def _is_cursor_late(self) -> bool:
        schedule = self.result()
        if schedule is None:
            return False
        steps = schedule.steps_by_processor[self._cursor.processor]
        position = self._cursor.first
        return position < len(steps) and bool(schedule.lateness(steps[position]))

    @contextmanager
    def _problems_as_messages(self) -> Iterator[None]:
        """Show a BadValue as a message."""
        try:
            yield
        except BadValue as error:
            text = str(error)
            self.host.show_message(f"{text[0].upper()}{text[1:]}.", is_problem=True)

    def _require_job(self) -> int:
        """Return the cursor's job. Raise BadValue if there is none."""
        board = self._require_board()
        jobs = board.jobs(self._cursor)
        if not jobs:
            name = quoted(board.instance.processors[self._cursor.processor].name)
            raise BadValue(f"{name} has no job", "choose another processor")
        return jobs[0]

    def _apply(self, move: PlanMove, remark: str = "") -> None:
        """Make the move's edit, and let the cursor go with the jobs that moved."""
        document = self.workspace.document
        before = self.workspace.instance
        if document is None or not document.apply(move.edit):
            return
        resequencing = None if move.keeps_sequence else resequence_edit(before, document.instance)
        if resequencing:
            document.amend(resequencing)
            remark = f"{remark} {RESEQUENCED}"
        self._moved_jobs = self._moved_jobs.union(move.jobs)
        self._touched |= move.processors or {self._cursor.processor}

        position = move.destination.first
        if self._run is not None and self._run.size == move.destination.size:
            position += self._cursor.first - self._run.first
            self._run = move.destination
        else:
            self._run = None
        cursor = QueueSegment(move.destination.processor, position)
        if cursor != self._cursor:
            self._cursor = cursor
            self._followed_job = None
        self.host.document_edited(remark)

    def _apply_in_place(self, edit: Edit, remark: str = "") -> None:
        """Make an edit that moves no job."""
        self._apply(PlanMove(edit, self._chosen), remark)

    def action_details(self) -> None:
        with self._problems_as_messages():
            instance = self.workspace.instance
            job = self._require_job()
            text = f"{instance.job_name(job)}. {job_details(instance, job)}"
            schedule = self.result()
            if schedule is not None and instance.has_resources:
                step = schedule.steps_by_processor[self._cursor.processor][self._cursor.first]
                text += f" {holds_sentence(schedule, step)}"
            self.host.show_message(text)

    def action_undo(self) -> None:
        self._run = None
        self.undo()

    def action_redo(self) -> None:
        self._run = None
        self.redo()

    # Moving jobs

    def action_shift(self, direction: int) -> None:
        with self._problems_as_messages():
            board = self._require_board()
            self._apply(board.shift(self._chosen, direction, self._run is not None))

    def action_send(self, direction: int) -> None:
        with self._problems_as_messages():
            self._send(self._require_board().next_processor(self._chosen, direction))

    def _send(self, target: int) -> None:
        """Move to the same time on the target, but never into a family's run if runs move."""
        board = self._require_board()
        position = max(self._position_at_same_time(target), board.fixed_count(target))
        if self._run is not None and position < len(board.queues[target]):
            position = board.family_run(target, position).first
        self._apply(board.move(self._chosen, target, position))

    def action_send_to(self) -> None:
        def send(target: int | None) -> None:
            if target is not None and target != self._cursor.processor:
                with self._problems_as_messages():
                    self._send(target)

        with self._problems_as_messages():
            instance = self.workspace.instance
            job = self._require_job()
            self._require_board().check_movable(self._chosen)
            notes = dict.fromkeys(instance.processors_for(job), "")
            notes[self._cursor.processor] = "it is here"
            options = [
                PickerOption(processor.name, notes.get(index, "may not run it"), index)
                for index, processor in enumerate(instance.processors)
            ]
            options.sort(key=lambda option: option.detail)
            what = plural(self._run.size, "job") if self._run else instance.job_name(job)
            self.app.push_screen(Picker(f"Send {what} to", options), send)

    def action_swap(self) -> None:
        with self._problems_as_messages():
            self._require_job()
            marked = self._marked
            self._cancel_swap_and_run()
            if marked is None:
                self._marked = self._cursor
            elif marked != self._cursor:
                self._apply(self._require_board().swap(marked, self._cursor))
        self.host.show_changes()

    def action_take_run(self) -> None:
        with self._problems_as_messages():
            self._require_job()
            run = self._require_board().family_run(self._cursor.processor, self._cursor.first)
            self._run = None if self._run else run
            self._marked = None
            self.host.show_changes()

    def action_cancel(self) -> None:
        self._cancel_swap_and_run()
        self.host.show_changes()

    def on_chart_dragged(self, message: Chart.Dragged) -> None:
        self._drag_hint = ""
        board = self._board
        schedule = self.result()
        if board is None or schedule is None:
            return
        place = board.place_of(message.job)
        if place != self._cursor:
            self._go_to(place)
        if message.processor is not None:
            with self._problems_as_messages():
                self._drag(board, schedule, message.processor, message)
        self._measures.redraw()

    def _drag(
        self, board: MovePlanner, schedule: Schedule, target: int, message: Chart.Dragged
    ) -> None:
        """Say where the dragged jobs would go or, once they are dropped, move them there."""
        chosen = self._chosen
        steps = schedule.steps_by_processor[target]
        position = bisect_left(
            steps, message.time, key=lambda step: float(step.begin + step.end) / 2
        )
        is_same_queue = target == chosen.processor
        if is_same_queue and chosen.first <= position <= chosen.first + chosen.size:
            return

        if message.is_dropped:
            if is_same_queue and position > chosen.first:
                position -= chosen.size  # the jobs leave their old place first
            self._apply(board.move(chosen, target, position))
        else:
            instance = board.instance
            where = f"after {instance.job_name(steps[position - 1].job)}" if position else "first"
            self._drag_hint = f"Let go to put it on {instance.processors[target].name}, {where}."

    # Pinning and fixing

    def action_pin(self) -> None:
        with self._problems_as_messages():
            board = self._require_board()
            job = self._require_job()
            instance = board.instance
            name = instance.job_name(job)
            here = instance.processors[self._cursor.processor].name
            allowed = instance.processors_for(job)
            if board.is_pinned(job):
                remark = f"{name} is unpinned, and may run on {processor_names(instance, allowed)}."
            elif len(allowed) > 1:
                remark = f"{name} is pinned to {here}. p unpins it."
            else:
                problem = f"{quoted(name)} needs no pin, as it may run only on {quoted(here)}"
                raise BadValue(problem, "Edit changes who may run it")
            self._run = None
            self._apply_in_place(board.pin_edit(self._cursor), remark)

    def action_fix(self) -> None:
        with self._problems_as_messages():
            board = self._require_board()
            job = self._require_job()
            processor, first, size = self._chosen
            if job in board.instance.running_on:
                board.check_movable(self._cursor)  # it refuses, and says how to stop the job
            if first < board.fixed_count(processor):
                count = first
                remark = f"{board.instance.job_name(job)} and the jobs after it are free to move."
            else:
                count = first + size
                name = board.instance.processors[processor].name
                remark = f"Fixed on {name}: {plural(count, 'job')}. f on a fixed job frees it."
            self._apply_in_place(board.fix_edit(processor, count), remark)

    # Keeping and dropping the plan

    def action_keep(self) -> None:
        if self._marked is not None:
            self.action_swap()
        elif self._board is not None and not self._board.is_saved:
            remark = "This is now the file's plan; ctrl+s saves it."
            self._apply_in_place(self._board.plan_edit(), remark)

    def before_saving(self) -> None:
        """Give a file that has no plan the schedule on the screen, which a planner means to save.

        A plan that the file has stays, even while the best schedule is shown in its place.
        """
        has_plan = self.workspace.instance.plan is not None
        if not has_plan and self._board is not None and not self._has_dropped_plan:
            with self._problems_as_messages():
                self._apply_in_place(self._board.plan_edit())

    def action_drop(self) -> None:
        if self.workspace.instance.plan is None:
            self.host.show_message("The file has no plan.")
        else:
            self._has_dropped_plan = True
            self._apply_in_place(["set_plan", None], "Dropped the plan; u undoes.")

    # The keys that start a flow

    def _plan_flow(self) -> FloorFlow:
        """Let go of any swap or run, and return a flow that acts on the cursor's job."""
        from ils_tui.tui.flows.floor import FloorFlow  # it is slow to import

        schedule = self.result()
        if schedule is None:
            raise BadValue("the plan's times are still being worked out", "try again in a moment")
        self._cancel_swap_and_run()
        # Without the `earlier` sequences, a move gives just the times that its dialog has shown.
        board = MovePlanner(self._require_board().instance, schedule.queues, schedule)
        return FloorFlow(self.host, board, schedule, self._cursor, self._apply)

    def action_best_places(self) -> None:
        with self._problems_as_messages():
            self._require_board().check_movable(self._cursor)
            self.host.start_flow(self._plan_flow().best_places)

    def action_why_late(self) -> None:
        with self._problems_as_messages():
            self._require_job()
            schedule = self.result()
            if schedule is None or self._is_cursor_late():
                self.host.start_flow(self._plan_flow().why_late)
            else:
                self.host.show_message(_not_late_message(schedule, self._cursor))

    def action_solve_rest(self) -> None:
        with self._problems_as_messages():
            self.host.start_flow(self._plan_flow().solve_rest)

    def action_add_order(self) -> None:
        from ils_tui.tui.flows.trial import TrialFlow  # it is slow to import

        schedule = self.result()
        if schedule is None:
            self.host.show_message("The plan's times are still being worked out.")
        elif schedule.instance.is_plant:
            self._cancel_swap_and_run()
            self.host.start_flow(
                partial(TrialFlow(self.host).add_order, schedule, self._follow_job)
            )

    def _follow_job(self, name: str) -> None:
        self._followed_job = name

    def action_floor(self) -> None:
        with self._problems_as_messages():
            self.host.start_flow(self._plan_flow().ask_what_happened)

    def action_advance(self) -> None:
        with self._problems_as_messages():
            self.host.start_flow(self._plan_flow().advance)


def _not_late_message(schedule: Schedule, place: QueueSegment) -> str:
    instance = schedule.instance
    step = schedule.steps_by_processor[place.processor][place.first]
    name = instance.job_name(step.job)
    hint = " n goes to a late job." if schedule.late_jobs else ""
    due = instance.due_of(step.job)
    if due is None:
        return f"{name} has no due date.{hint}"
    return f"{name} is in time, with {readable.length(due - step.end, instance)} to spare.{hint}"
