"""The nudge, which makes a job a little longer or shorter and keeps the run from before."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.editing.history import Edit
from ils_tui.io.document import Document
from ils_tui.model.fields.declarations import TIME
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.tui.line import KeyHint
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.tui.rule_version import RuleVersion
from ils_tui.tui.views.trace.second_run import SecondRun
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue, printable, quoted
from ils_tui.util.numbers import as_decimal, format_for_file


class BeforeNudge(SecondRun):
    """The run as it was before a job's time was nudged. Any other edit ends the comparison."""

    closes_with_selection = True  # which the nudge has made

    def __init__(self, trace: RuleTrace) -> None:
        self.trace = trace
        self.original = trace.timeline.instance
        self._rule = RuleVersion.current(trace.timeline.schedule.rule)
        self._nudged_jobs: list[int] = []
        self._nudged_instances: list[Instance] = []

    def nudge(self, document: Document, job: int, direction: int) -> None:
        """Edit the job's time, up or down, or raise BadValue."""
        document.apply(_nudge_edit(document.instance, self.original, job, direction))
        self._nudged_instances.append(document.instance)
        if job not in self._nudged_jobs:
            self._nudged_jobs.append(job)

    @property
    def title(self) -> str:
        times = (
            f"{self.original.job_name(job)} took "
            + readable.length(self.original.job(job).time, self.original)
            for job in self._nudged_jobs
        )
        return printable(f"Before: {', '.join(times)}")

    def labels(self, workspace: Workspace) -> tuple[str, str]:
        return "now", "before"

    def hints(self) -> list[KeyHint]:
        return [
            ("[ ]", "nudge"),
            ("d", "difference"),
            ("u", "undo"),
            ("Esc", "close"),
            ("n", "next"),
            ("p", "back"),
        ]

    def follow(self, workspace: Workspace) -> bool:
        # An undo leads back to one of the earlier instances, or to an equal one.
        is_nudged = workspace.instance in reversed(self._nudged_instances)
        return is_nudged and RuleVersion.current(workspace.rule) == self._rule


def run_before_nudges(workspace: Workspace, shown: SecondRun | None) -> BeforeNudge | None:
    """Return the run to compare a nudge with, or None if the rule has no result yet.

    If the second run that is `shown` is from an earlier nudge, it stays.
    """
    if isinstance(shown, BeforeNudge):
        return shown
    return None if workspace.trace is None else BeforeNudge(workspace.trace)


def _nudge_edit(instance: Instance, original: Instance, job: int, direction: int) -> Edit:
    """Return the edit that changes the job's time by one in its last place, up or down.

    The `original`'s last place counts too, so that 0.9 goes on to 1 and then to 1.1.
    """
    name = quoted(instance.job_name(job))
    if instance.job(job).durations is not None:
        raise BadValue(f"{name} has a time for each processor", "press 2 to edit it")
    time = instance.job(job).time
    change = min(_last_place(time), _last_place(original.job(job).time))
    if direction < 0 and change == time:  # a time must stay above 0, so 1 goes down to 0.9
        change /= 10
    nudged = time + direction * change
    return ["set_jobs", [(job, TIME.key, format_for_file(nudged))]]


def _last_place(time: Fraction) -> Fraction:
    """Return 1 for 12, 1/100 for 0.25, and 1/3 for 7/3."""
    decimal = as_decimal(time)
    if decimal is None:
        return Fraction(1, time.denominator)
    _, _, places = decimal.partition(".")
    return Fraction(1, 10 ** len(places))
