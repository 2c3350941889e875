"""The runs that Trace shows: the traced one, and perhaps a second."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.tui.views.trace.second_run import SecondRun


class ShownRuns:
    """The workspace's run, and any second run that it is compared with."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.second: SecondRun | None = None

    @property
    def traces(self) -> list[RuleTrace]:
        """The runs, as far as they have come."""
        second = self.second.trace if self.second else None
        return [trace for trace in (self._workspace.trace_so_far, second) if trace is not None]

    @property
    def has_results(self) -> bool:
        """Whether every run has ended without an error."""
        return all(trace.run.is_result for trace in self.traces)

    @property
    def closed_by_escape(self) -> SecondRun | None:
        """The second run, unless Esc has only a selection to clear first."""
        if self.second is None or self._workspace.selected_job is None:
            return self.second
        return self.second if self.second.closes_with_selection else None
