"""`RunExcerpt`: which steps of a run are reported, and with which variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.plugins.variables import variable_names_of
from ils_tui.report.why import reason_text
from ils_tui.tracing.paper_state import PaperPosition, PaperState, follows_the_paper
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_exact

_MOST_PAPER_VALUES = 20_000_000
"""Every step lists every processor's MT, so that the values of a vast run would fill the memory."""


class PaperValues(NamedTuple):
    """The paper's variables just after its Step 4. Groups and processors count from 1."""

    Q1: list[int]
    i: list[int]
    p: int
    r: int
    q: int
    MT: list[str]


@dataclass(frozen=True)
class RunExcerpt:
    """The steps of a run that are reported: all that it has, or those up to `stopped_at`."""

    run: RuleRun
    timeline: Timeline
    stopped_at: int | None = None
    """The number of the step at which the user asked to end, if the run came so far."""
    condition: str | None = None
    """The condition that this step meets, if that is why the steps end there."""

    @classmethod
    def of(cls, run: RuleRun) -> RunExcerpt:
        """Return every step that the rule has made."""
        return cls(run, run.make_timeline())

    @property
    def count(self) -> int:
        """How many steps are reported."""
        return len(self.timeline) if self.stopped_at is None else self.stopped_at

    @property
    def schedule(self) -> Schedule:
        """All that the rule has made, which may go beyond the reported steps."""
        return self.timeline.schedule

    @property
    def instance(self) -> Instance:
        return self.timeline.instance

    @property
    def steps(self) -> Sequence[Step]:
        """The reported steps."""
        return self.timeline.steps[: self.count]

    @property
    def reported_schedule(self) -> Schedule:
        """The schedule of the reported steps alone."""
        return replace(
            self.schedule,
            steps=self.schedule.steps[: self.count],
            reasons=self.schedule.reasons[: self.count],
            variables=self.schedule.variables[: self.count],
        )

    @property
    def reaches_result(self) -> bool:
        """Whether the run is a result and all its steps are reported, with its makespan."""
        return self.run.is_result and self.count == len(self.timeline)

    def reason(self, number: int) -> str:
        """Return the reasons for a step, from 1, in one line."""
        return reason_text(self.timeline, number)

    def ending_sentences(self) -> Iterator[str]:
        """Yield why the steps end where they do, unless they simply come to the end of the run."""
        job_count = self.instance.job_count
        place = f"assignment {self.count:,} of {job_count:,}"
        if self.condition is not None:
            yield printable(f"Stopped at {place}, the first where {self.condition}.")
        elif self.stopped_at is not None:
            yield f"Stopped at {place}."
        made = f"{len(self.timeline):,} of {job_count:,} assignments"
        if self.run.is_running:
            yield f"Unfinished: the rule had made {made}, and was still running."
        elif isinstance(self.run.error, KeyboardInterrupt):
            yield f"Unfinished: the rule made {made}, and was then interrupted."
        elif self.run.error is not None:
            yield f"Unfinished: the rule made {made}, and then failed."

    # A plug-in's variables.

    def variables(self, number: int) -> Mapping[str, str]:
        """Return the variables that the rule attached to a step, from 1."""
        return self.timeline.variables(number)

    def variable_names(self) -> list[str]:
        """Return the names that any reported step has, in order of first appearance."""
        return variable_names_of(self.reported_schedule)

    # The paper's variables.

    @property
    def follows_the_paper(self) -> bool:
        """Whether the run has the paper's variables."""
        return follows_the_paper(self.instance, self.schedule.rule)

    @property
    def can_list_paper_values(self) -> bool:
        """Whether the run has the paper's variables, and they are few enough to list in full."""
        per_step = len(self.instance.processors) + 2 * len(self.instance.groups)
        return self.follows_the_paper and self.count * per_step <= _MOST_PAPER_VALUES

    def paper_values(self, first: int = 1) -> Iterator[PaperValues]:
        """Yield the paper's variables after each reported step, from the number `first` on.

        A step changes one entry of `i` and one of `MT`, so only those are worked out again.
        """
        start = PaperState(self.timeline, PaperPosition.after(first - 1))
        groups = start.Q1
        indices = [start.i(r) for r in range(1, len(self.instance.groups) + 1)]
        finish_times = [format_exact(start.MT(k)) for k in range(1, start.N + 1)]
        may_have_retired = True  # a group may be empty from the start
        for number in range(first, self.count + 1):
            state = PaperState(self.timeline, PaperPosition.after(number))
            p = state.p
            r = state.r
            q = state.q
            assert p is not None and r is not None and q is not None
            if may_have_retired:
                groups = state.Q1
            may_have_retired = q == len(self.instance.groups[r - 1].jobs)
            indices[r - 1] = state.i(r)
            finish_times[p - 1] = format_exact(state.MT(p))
            yield PaperValues(groups, indices.copy(), p, r, q, finish_times.copy())
