"""The flows of the Plan view."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from ils_tui.dispatch.rules import run
from ils_tui.editing.plans import plan_edit
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.planning.best_insertion import Insertion, best_insertions
from ils_tui.planning.moves import MovePlanner, PlanMove, QueueSegment
from ils_tui.planning.remedies import advise, remedy_move
from ils_tui.report import plan_change_text, readable
from ils_tui.report.measure_text import HAD_LITTLE_TIME, optimum_text
from ils_tui.report.progress_text import advance_text
from ils_tui.report.why.late import RemedyText
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.tui.background import BackgroundTask, ProgressStatus
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.place_picker import PlacePicker
from ils_tui.tui.dialogs.remedies import RemedyDialog
from ils_tui.tui.dialogs.review import ReviewDialog
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.host import FlowHost
from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT


class _FinishEarly(Exception):
    """Raised inside the search when the user has asked for what it has so far."""


class PlanFlow(Flow):
    """The Plan view's commands that take time, or ask a question.

    Each acts on the plan and the cursor as they were when it began, and gives its move and a
    remark to `apply` only once the user has agreed.
    """

    def __init__(
        self,
        host: FlowHost,
        board: MovePlanner,
        schedule: Schedule,
        cursor: QueueSegment,
        apply: Callable[[PlanMove, str], None],
    ) -> None:
        super().__init__(host)
        self._board = board
        self._schedule = schedule
        self._cursor = cursor
        self._apply = apply
        self._instance = board.instance

    async def best_places(self) -> None:
        (job,) = self._board.jobs(self._cursor)
        objective = self.workspace.objective
        places = await self.run_in_background(
            "Trying places",
            lambda task, _: best_insertions(self._schedule, job, objective, task.checkpoint),
        )
        if not places.ranked:
            self.host.show_message(f"{self._instance.job_name(job)} has no other place.")
            return
        picker = PlacePicker(self._instance, job, places, self._schedule.all_values(), objective)
        if (place := await self.app.push_screen_wait(picker)) is not None:
            self._move_to(place)

    def _move_to(self, place: Insertion) -> None:
        self._apply(self._board.move(self._cursor, place.step.processor, place.position), "")

    async def why_late(self) -> None:
        step = self._schedule.steps_by_processor[self._cursor.processor][self._cursor.first]
        advice = await self.run_in_background(
            "Trying remedies", lambda task, _: advise(self._schedule, step, task.checkpoint)
        )
        dialog = RemedyDialog(self._schedule, step, advice)
        if await self.app.push_screen_wait(dialog):
            action = RemedyText(self._schedule, step, advice).action(dialog.chosen)
            self._apply(remedy_move(dialog.chosen), f"{action}. u undoes.")

    async def solve_rest(self) -> None:
        if self._instance.is_plant:
            await self._choose_from_trade()
        else:
            await self._offer_best()

    async def _choose_from_trade(self) -> None:
        from ils_tui.tui.dialogs.trade_table import TradeTable  # it imports the whole solver
        from ils_tui.tui.trade_search import TradeSearch

        workspace = self.workspace
        instance = self._instance
        has_plan = instance.plan is not None
        if not has_plan:
            instance = instance.with_plan(self._schedule.queues, self._schedule.sequence)
        plan = await self.run_in_background(
            "Solving the rest", lambda task, _: run(instance, PLAN, checkpoint=task.checkpoint)
        )
        workspace.stop_searches()
        search = TradeSearch(workspace, self.host.background, plan)
        search.search(freeze=None)
        try:
            chosen = await self.app.push_screen_wait(TradeTable(search, has_plan))
        finally:
            search.cancel()
        if search.failure is not None:
            raise search.failure

        workspace.objective_search.consider(
            [search.rows[None].schedule.for_instance(self._instance)]
        )
        if chosen is plan and has_plan:
            self.host.show_message("The plan stays as it is.")
        elif chosen is not None:
            remark = f"Took the plan with {plural(chosen.moves or 0, 'move')}; u undoes."
            if has_plan:
                remark += " e exports the list of changes."
            self._apply(PlanMove(plan_edit(chosen), self._cursor), remark)
        self.host.show_changes()

    async def _offer_best(self) -> None:
        """Offer the best schedule. On the paper's model, no floor minds how many jobs move."""
        workspace = self.workspace
        solution = workspace.solution
        if solution is None or not workspace.objective_search.is_finished:
            workspace.stop_searches()
            solution = await self.run_in_background(
                "Solving the rest", self._search, enter_hint="take what it has"
            )
            workspace.objective_search.set_solution(solution)

        old = self._schedule
        new = solution.schedule
        if new.measures_by(solution.objective) >= old.measures_by(solution.objective):
            reason = "this plan is the best found; m searches again"
            if solution.proved:
                reason = "this plan is optimal"
            elif solution.had_little_time:
                reason = f"{HAD_LITTLE_TIME}; m searches again"
            self.host.show_message(f"Nothing would move: {reason}.")
            return
        lines = await self.run_in_background(
            "Comparing",
            lambda *_: list(plan_change_text.proposal_text(old, new, workspace.objective.given)),
        )
        title = "Solve the rest"
        if await self.app.push_screen_wait(ReviewDialog.of_text(title, lines, "take this plan")):
            self._apply(PlanMove(plan_edit(new), self._cursor), "")

    def _search(self, task: BackgroundTask, status: ProgressStatus) -> Solution:
        from ils_tui.solver.solve import solve

        workspace = self.workspace
        seconds = workspace.time_limit or DEFAULT_TIME_LIMIT
        began = monotonic()
        latest: Solution | None = None

        def remember(solution: Solution) -> None:
            nonlocal latest
            latest = solution
            status.text = optimum_text(solution)

        def checkpoint() -> None:
            task.checkpoint()
            status.share = (monotonic() - began) / seconds
            if status.should_finish_early and latest is not None:
                raise _FinishEarly

        try:
            return solve(
                self._instance,
                seconds,
                workspace.objective_search.next_seed(),
                on_progress=remember,
                known=[self._schedule],
                resume=workspace.solution,
                checkpoint=checkpoint,
                low_priority=True,
                objective=workspace.objective.name,
            )
        except _FinishEarly:
            assert latest is not None
            return latest

    async def advance(self) -> None:
        instance = self._instance

        def accept(texts: list[str]) -> str:
            parse_advance_moment(texts[0], instance)  # it raises BadValue for a bad moment
            return texts[0]

        example = "Thu 14:00, or a date" if instance.start else "units from time 0"
        note = "The plan is taken as done until then. You will see what that does first."
        question = Question("Moment", example=example)
        text = await self.ask("Advance to a moment", [question], accept, note)
        if text is None:
            return

        now = parse_advance_moment(text, instance)
        lines = list(advance_text(self._schedule, now))
        title = f"Advance to {readable.moment(now, instance)}"
        if await self.app.push_screen_wait(ReviewDialog.of_text(title, lines, "advance")):
            self._apply(
                PlanMove(self._board.plan_edit(["advance_to", text]), QueueSegment(0, 0)),
                "Advanced; u undoes.",
            )
