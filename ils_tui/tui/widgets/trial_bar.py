"""The line that says, above every view, that a trial is open."""

from __future__ import annotations

from ils_tui.model.measures import measures_in_use
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.measure_text import measure_number
from ils_tui.report.words import plural
from ils_tui.tui.line import Line, key_hints, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.workspace import Workspace

KEEP_AND_DROP_HINTS = [("ctrl+k", "keep"), ("ctrl+x", "drop")]


class TrialBar(Lines):
    """The word Trial, the chief measures of the plan and of the trial, and the trial's keys."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.display = False

    def draw(self, width: int, height: int) -> list[Line]:
        keys = key_hints([("W", "compare"), *KEEP_AND_DROP_HINTS], width)
        line = Line(" TRIAL ", CURSOR + look().bad)
        for text, is_changed in self._parts():
            if line.width + 2 + width_of(text) + keys.width >= width:
                break
            line.add(f"  {text}", BOLD if is_changed else PLAIN)
        return [line.pad(width - keys.width - 1).extend(keys)]

    def _parts(self) -> list[tuple[str, bool]]:
        """Return what to say, the most useful first, and whether each tells of a change."""
        workspace = self._workspace
        trial = workspace.trial
        if workspace.document is None or trial is None:
            return []
        edit_count = workspace.document.history.position - trial.base
        if not edit_count:
            return [("Try any edits.", False)]

        parts = []
        if lanes := workspace.schedules.lanes.get(PLAN):
            objective = workspace.objective
            others = measures_in_use(workspace.instance.has_due_dates, objective.given)
            for measure in dict.fromkeys([objective.primary, *others]):
                old, new = (
                    measure_number(measure, schedule.value_of(measure), schedule.instance)
                    for schedule in (trial.plan, lanes.schedule)
                )
                values = old if old == new else f"{old} → {new}"
                parts.append((f"{measure.heading} {values}", old != new))
        return [*parts, (plural(edit_count, "edit"), False)]
