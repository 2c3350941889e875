"""The second run that Trace can show, on the same time axis and at the same assignment."""

from __future__ import annotations

from functools import partial

from ils_tui.dispatch.rules import RULES
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report.run_difference import difference_summary
from ils_tui.report.words import rule_title
from ils_tui.tracing.difference import FirstDifference, first_difference
from ils_tui.tui.background import BackgroundTask, NamedTasks
from ils_tui.tui.line import KeyHint
from ils_tui.tui.rule_trace import RuleTrace, is_instant, trace_rule
from ils_tui.tui.rule_version import RuleVersion
from ils_tui.tui.trace_stream import TraceStream
from ils_tui.tui.views.base import ViewHost
from ils_tui.tui.workspace import NO_RESULT, Workspace
from ils_tui.util.errors import BadValue


class SecondRun:
    """A run to compare the traced one with. A subclass says which, and for how long."""

    trace: RuleTrace | None = None
    """Its steps so far. The rule may still be running, or may have failed."""
    placeholder = "Scheduling…"
    """What its chart says while there is no trace."""
    closes_with_selection = False
    """Whether one Esc closes it and clears the selection. If not, the selection goes first."""
    _compared: tuple[Timeline, Timeline, FirstDifference] | None = None

    @property
    def title(self) -> str:
        """The title of its chart."""
        raise NotImplementedError

    def labels(self, workspace: Workspace) -> tuple[str, str]:
        """Return a word for the traced run, and one for this."""
        raise NotImplementedError

    def hints(self) -> list[KeyHint]:
        """Return the keys to show at the bottom, while Esc would close it."""
        raise NotImplementedError

    def follow(self, workspace: Workspace) -> bool:
        """Catch up with the workspace, and return whether there is still something to compare."""
        raise NotImplementedError

    def close(self) -> None:
        """Stop any work for it."""

    def difference_from(self, timeline: Timeline) -> FirstDifference | None:
        """Return where it first differs from the traced run, or None until that is known."""
        if self.trace is None:
            return None
        own = self.trace.timeline
        if self._compared is None or self._compared[:2] != (timeline, own):
            self._compared = (timeline, own, first_difference(timeline.schedule, own.schedule))
        *_, difference = self._compared
        return difference

    def summary(self, workspace: Workspace, width: int) -> str:
        """Return a line on how it differs from the traced run, or nothing until that is known."""
        traced = workspace.trace_so_far
        if traced is None or self.trace is None:
            return ""
        difference = self.difference_from(traced.timeline)
        assert difference is not None
        runs = [traced.run, self.trace.run]
        return difference_summary(difference, runs, self.labels(workspace), width)


class OtherRule(SecondRun):
    """Another rule's run on the open instance. It is run again after each edit."""

    def __init__(self, rule: str, host: ViewHost) -> None:
        self._rule = rule
        self._host = host
        self._tasks = NamedTasks(host.background, self._receive_failure)
        self._instance: Instance | None = None
        self._version = RuleVersion.current(rule)

    @property
    def title(self) -> str:
        return rule_title(self._rule)

    def labels(self, workspace: Workspace) -> tuple[str, str]:
        return workspace.rule, self._rule

    def hints(self) -> list[KeyHint]:
        return [
            ("n", "next"),
            ("p", "back"),
            ("d", "first difference"),
            ("G", "end"),
            ("Esc", "close"),
        ]

    def follow(self, workspace: Workspace) -> bool:
        if self._rule not in RULES or self._rule == workspace.rule:
            return False
        version = RuleVersion.current(self._rule)
        if workspace.instance is not self._instance or version != self._version:
            self._instance = workspace.instance
            self._version = version
            self._start(workspace.instance)
        return True

    def close(self) -> None:
        self._tasks.cancel_all()

    def _start(self, instance: Instance) -> None:
        def work(task: BackgroundTask) -> None:
            show = partial(task.deliver, self._receive_trace)
            show(TraceStream(instance, self._rule, task.checkpoint, show).run())

        self.close()
        self.trace = None
        self.placeholder = SecondRun.placeholder
        if is_instant(instance, self._rule):
            self.trace = trace_rule(instance, self._rule)
        else:
            self._tasks.start(self._rule, work)

    def _receive_trace(self, trace: RuleTrace) -> None:
        self.trace = trace
        if trace.run.error is not None:
            self._host.show_message(str(trace.run.error), is_problem=True)
        self._host.show_changes()

    def _receive_failure(self, error: Exception) -> None:
        if not isinstance(error, BadValue):
            raise error
        self.placeholder = NO_RESULT + str(error)
        self._host.show_changes()
