"""The flow that compares the objectives, and changes the file's."""

from __future__ import annotations

from ils_tui.editing.history import Edit
from ils_tui.editing.plans import plan_edit
from ils_tui.report.measure_text import objective_words
from ils_tui.tui.dialogs.objective_table import ObjectiveChoice, ObjectiveTable
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.search import cache_measures


class ObjectiveFlow(Flow):
    """Shows the best plan for each objective. A choice is one edit, of the objective and plan."""

    async def run(self) -> None:
        workspace = self.workspace
        if workspace.solution is None or workspace.trace is None:
            self.host.show_message(workspace.why_no_schedule)
            return
        known = workspace.known_schedules()
        await self.run_in_background("Measuring", lambda *_: list(map(cache_measures, known)))

        search = workspace.objective_search
        was_running = search.is_running
        seconds_left = search.seconds_left or workspace.time_limit
        workspace.stop_searches()
        choice = await self.app.push_screen_wait(ObjectiveTable(workspace))
        workspace.stop_searches()

        if choice is not None:
            self._take(choice)
        if was_running and workspace.objective_search is search:
            workspace.run_search(search, seconds_left)
        self.host.show_changes()

    def _take(self, choice: ObjectiveChoice) -> None:
        workspace = self.workspace
        document = workspace.document
        assert document is not None
        objective = choice.objective
        edits: list[Edit] = []
        if objective.name != document.instance.objective_in_force:
            edits.append(["set_setting", "objective", objective.name])
        remark = f"The file's objective is {objective_words(objective)}"
        if choice.plan is not None:
            edits.append(plan_edit(choice.plan))
            remark += ", with this plan"

        is_edited = document.apply(["apply_all", edits])
        workspace.objective_override = None
        self.host.document_edited(f"{remark}; u undoes." if is_edited else f"{remark}.")
