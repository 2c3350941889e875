"""A rule's run as `run --trace` reports it: which steps are given, and with which variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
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
class TracedRun:
    """A rule's run, of which the first `count` steps are reported."""

    timeline: Timeline
    count: int
    is_stopped: bool = False
    """Whether the steps end where the user asked them to."""
    condition: str | None = None
    """The condition that the last reported step meets, if that is why the steps end there."""
    failure: str | None = None
    """The error or the interruption that ended the run, if any."""

    @classmethod
    def whole(cls, schedule: Schedule) -> TracedRun:
        """Return the run with every step that the rule has made."""
        return cls(Timeline(schedule), len(schedule.steps))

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
    def is_finished(self) -> bool:
        """Whether the rule has placed every job, so that the schedule's measures are the rule's."""
        return self.schedule.is_complete

    @property
    def is_whole(self) -> bool:
        """Whether every job's step is reported."""
        return self.count == self.instance.job_count

    def reason(self, number: int) -> str:
        """Return the reasons for a step, from 1, in one line."""
        return reason_text(self.timeline, number)

    def ending_sentences(self) -> Iterator[str]:
        """Yield why the steps end where they do, unless they simply come to the end of the run."""
        job_count = self.instance.job_count
        place = f"assignment {self.count:,} of {job_count:,}"
        if self.condition is not None:
            yield printable(f"Stopped at {place}, the first where {self.condition}.")
        elif self.is_stopped:
            yield f"Stopped at {place}."
        if self.failure is not None and not self.is_finished:
            yield f"Unfinished: the rule made {len(self.timeline):,} of {job_count:,} assignments."

    # A plug-in's variables.

    def variables(self, number: int) -> Mapping[str, str]:
        """Return the variables that the rule attached to a step, from 1."""
        return self.timeline.variables(number)

    def variable_names(self) -> list[str]:
        """Return the names that any reported step has, in order of first appearance."""
        names: dict[str, str] = {}
        for number in range(1, self.count + 1):
            names.update(self.variables(number))
        return list(names)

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

    def paper_values(self) -> Iterator[PaperValues]:
        """Yield the paper's variables after each reported step.

        A step changes one entry of `i` and one of `MT`, so only those are worked out again.
        """
        start = PaperState(self.timeline, PaperPosition.after(0))
        groups = start.Q1
        indices = [start.i(r) for r in groups]
        finish_times = [format_exact(start.MT(k)) for k in range(1, start.N + 1)]
        may_have_retired = True  # a group may be empty from the start
        for number in range(1, self.count + 1):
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
