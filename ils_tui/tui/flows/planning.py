"""The Plan view's longer errands. Each gives its edit to `apply` only once the user has agreed."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from ils_tui.core.pacing import DEFAULT_TIME_LIMIT
from ils_tui.core.schedule import Schedule
from ils_tui.editing.advancing import moment_from
from ils_tui.optimum.solution import Solution
from ils_tui.planning.board import Board, Move, Run
from ils_tui.planning.places import Place, places_for
from ils_tui.report import readable, replanning
from ils_tui.report.measures import standing
from ils_tui.report.why.late import why_late
from ils_tui.tui.background import BackgroundTask, ProgressStatus
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.places import PlacePicker
from ils_tui.tui.dialogs.reader import TextDialog
from ils_tui.tui.dialogs.review import ReviewDialog
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.host import FlowHost
from ils_tui.tui.line import Line, paragraph
from ils_tui.tui.look import look


class _Enough(Exception):
    """The user asked for what the search has so far."""


class PlanFlow(Flow):
    def __init__(
        self,
        host: FlowHost,
        board: Board,
        schedule: Schedule,
        cursor: Run,
        apply: Callable[[Move, str], None],
    ) -> None:
        super().__init__(host)
        self._board, self._schedule, self._cursor, self._apply = board, schedule, cursor, apply
        self._instance = board.instance

    async def best_places(self) -> None:
        (job,), objective = self._board.jobs(self._cursor), self.workspace.objective
        places = await self.run_in_background(
            "Trying places",
            lambda task, _: places_for(self._schedule, job, objective, task.checkpoint),
        )
        if not places.ranked:
            self.host.show_message(f"{self._instance.job_name(job)} has no other place.")
            return
        picker = PlacePicker(self._instance, job, places, self._schedule.all_values(), objective)
        if (place := await self.app.push_screen_wait(picker)) is not None:
            self._take(place)

    def _take(self, place: Place) -> None:
        self._apply(self._board.move(self._cursor, place.step.processor, place.position), "")

    async def why_late(self) -> None:
        k, position, _ = self._cursor
        reasons, remedy = await self.run_in_background(
            "Looking into it",
            lambda task, _: why_late(self._schedule, k, position, task.checkpoint),
        )
        title = f"Why {self._instance.job_name(self._board.queues[k][position])} is late"

        def content(width: int) -> tuple[str, list[Line]]:
            leads = ((Line(f" {label:<8}", look().accent), text) for label, text in reasons)
            return title, [
                line for lead, text in leads for line in paragraph(text, width, lead=lead)
            ]

        dialog = ReviewDialog(content, "put it in time") if remedy else TextDialog(content)
        if await self.app.push_screen_wait(dialog) and remedy:
            self._take(remedy)

    async def solve_rest(self) -> None:
        workspace, old = self.workspace, self._schedule
        solution = workspace.solution
        if solution is None or not workspace.objective_search.is_finished:
            workspace.stop_searches()
            solution = await self.run_in_background(
                "Solving the rest", self._search, enter_hint="take what it has"
            )
            workspace.objective_search.set_solution(solution)
        new = solution.schedule
        if new.measures_by(solution.objective) >= old.measures_by(solution.objective):
            verdict = "is optimal" if solution.proved else "is the best found; m searches again"
            self.host.show_message(f"Nothing would move: this plan {verdict}.")
            return
        lines = await self.run_in_background(
            "Comparing", lambda *_: list(replanning.proposal_text(old, new))
        )
        title = "Solve the rest: pinned and fixed jobs stay"
        if await self.app.push_screen_wait(ReviewDialog.of_text(title, lines, "take this plan")):
            self._apply(Move(["set_plan", new.queues], self._cursor), "")

    def _search(self, task: BackgroundTask, status: ProgressStatus) -> Solution:
        from ils_tui.optimum.solve import solve

        workspace, began = self.workspace, monotonic()
        seconds, latest = workspace.time_limit or DEFAULT_TIME_LIMIT, list[Solution]()

        def remember(solution: Solution) -> None:
            latest[:], status.text = [solution], standing(solution)

        def checkpoint() -> None:
            task.checkpoint()
            status.share = (monotonic() - began) / seconds
            if status.should_finish_early and latest:
                raise _Enough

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
        except _Enough:
            return latest[0]

    async def advance(self) -> None:
        instance = self._instance

        def accept(texts: list[str]) -> str:
            moment_from(texts[0], instance)
            return texts[0]

        example = "Thu 14:00, or a date" if instance.start else "units from time 0"
        note = "The plan is taken as done until then. You will see what that does first."
        question = Question("Moment", example=example)
        if (text := await self.ask("Advance to a moment", [question], accept, note)) is None:
            return
        now = moment_from(text, instance)
        lines = list(replanning.advance_text(self._schedule, now))
        title = f"Advance to {readable.moment(now, instance)}"
        if await self.app.push_screen_wait(ReviewDialog.of_text(title, lines, "advance")):
            self._apply(Move(self._board.kept(["advance", text]), Run(0, 0)), "Advanced; u undoes.")
