"""The choices of the list rules, in which the processor that is free first takes a job."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from heapq import nlargest, nsmallest
from itertools import islice

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why.retirement import retires_singly
from ils_tui.report.why.step_context import (
    JOB_LABEL,
    PASSED_OVER_LABEL,
    WHO_LABEL,
    Reason,
    StepContext,
)
from ils_tui.report.why.wording import ListRuleWording
from ils_tui.report.words import listing, processor_names
from ils_tui.util.errors import printable

_MOST_GROUPS_COMPARED = 4
_MOST_PROCESSORS_NAMED = 5
_MOST_OBSTACLES_NAMED = 3
_LONGEST_OBSTACLES_TEXT = 120  # characters; with long names, more would fill a small screen
_MOST_JOBS_LOOKED_AT = 2_000  # of those before the one taken


class ListRuleExplanation(StepContext):
    """Explains a step of a list rule: the processor, its job, and the jobs that it passed over."""

    def __init__(self, timeline: Timeline, number: int, wording: ListRuleWording) -> None:
        super().__init__(timeline, number)
        self._wording = wording
        self._timing = self._instance.scaled.timing
        self._can_start = timeline.next_start(self._processor, self._steps_before)
        self._group = self._instance.group_of(self._job)
        self._is_special_purpose = self._processor < len(self._instance.groups)

    def reasons(self) -> Iterator[Reason]:
        yield Reason(WHO_LABEL, self._processor_text())
        yield Reason(JOB_LABEL, self._job_text())
        yield from self._passed_over_reasons()

    # Why this processor.

    def _processor_text(self) -> str:
        """Return why it is this processor's turn, and which retired ones would have come first."""
        moments = self._timeline.moments(self._steps_before)
        # The sort is stable, so ties go to the lowest number, as they do in the rule.
        in_turn = sorted(range(len(moments)), key=lambda processor: moments[processor])
        active = [processor for processor in in_turn if not self._is_retired(processor)]
        start = moments[self._processor]
        tied = [processor for processor in active if moments[processor] == start]
        later = [processor for processor in active if moments[processor] != start]

        ahead = in_turn[: in_turn.index(self._processor)]
        retired = [processor for processor in sorted(ahead) if self._is_retired(processor)]
        text = self._free_first_text(tied, later, is_brief=bool(retired))
        if retired:
            verb = "has" if len(retired) == 1 else "have"
            text += f" {self._names_of(retired)} {verb} retired."
        return text

    def _free_first_text(self, tied: list[int], later: list[int], is_brief: bool) -> str:
        """Return how this processor compares with those that can start as soon, or else later.

        A brief text leaves room on its line for another sentence.
        """
        name = self._processor_name
        start = self._moment_text(self._can_start)
        # A processor that is free may yet be closed.
        has_closures = bool(self._timing.closures)

        if len(tied) > 1:
            verb = "can start" if has_closures else "are free"
            winner = f"{name} wins the tie" if is_brief else f"the tie goes to the lowest, {name}"
            return f"{self._names_of(tied)} {verb} at {start}; {winner}."
        if later:
            verb = "can start" if has_closures else "is free"
            runner_up = later[0]
            its_name = self._name_of_processor(runner_up)
            its_start = self._moment_text(self._timeline.next_start(runner_up, self._steps_before))
            return f"{name} {verb} first, at {start} (next: {its_name}, {its_start})."
        verb = "and can start" if has_closures else "free"
        return f"{name} is the only processor left, {verb} at {start}."

    # Why this job.

    def _job_text(self) -> str:
        # Releases and `first` take jobs out of turn, so a group has no "next index".
        timing = self._timing
        if retires_singly(self._instance) or timing.releases or timing.first or timing.resources:
            return self._plant_job_text()
        if self._is_special_purpose:
            criterion = self._wording.criterion
            group_name = self._name_of_group(self._group)
            return f"It serves only {group_name}, whose {criterion} is {self._job_name}."
        return self._general_purpose_job_text()

    def _general_purpose_job_text(self) -> str:
        """Return how a general-purpose processor of the paper's model chose among the groups."""
        criterion = self._wording.criterion
        ranking = self._wording.ranking
        if ranking is None:
            return (
                f"General-purpose, so it takes the first job left in file order: {self._job_name}."
            )

        # A group has the same number as its processor, and retires with it.
        groups = [
            group for group in range(len(self._instance.groups)) if not self._is_retired(group)
        ]
        if len(groups) == 1:
            group_name = self._name_of_group(self._group)
            return f"{group_name} is the only group left, and its {criterion} is {self._job_name}."

        values = {
            group: ranking.value(self._instance, self._next_job_of(group)) for group in groups
        }
        shown = groups
        if len(groups) > _MOST_GROUPS_COMPARED:
            best_few = nlargest if ranking.takes_greatest else nsmallest
            shown = best_few(_MOST_GROUPS_COMPARED, groups, key=lambda group: values[group])
        figures = [
            ranking.figure_text(self._instance, values[group], self._name_of_group(group))
            for group in shown
        ]
        text = f"{criterion.capitalize()}: {listing(figures, last=', ', total=len(groups))}."

        tied = [group for group in groups if values[group] == values[self._group]]
        if len(tied) > 1:
            return f"{text} On a tie, the lowest: {self._job_name}."
        return f"{text} {self._job_name} {ranking.verdict}."

    def _next_job_of(self, group: int) -> int:
        (job,) = self._timeline.waiting(group, self._steps_before, most=1)
        return job

    def _plant_job_text(self) -> str:
        """Return why this job is the first, in the rule's order, that the processor can take."""
        jobs = "the jobs"
        if self._is_special_purpose:
            jobs += f" of {self._name_of_group(self._group)}"
        candidates = f"Of {jobs} left that it may run"

        release = self._release_of(self._job)
        if self._timing.resources:
            return self._soonest_job_text(candidates, max(release, self._step.start))
        if release > self._step.start:
            return (
                f"{candidates}, none is released by then. "
                f"{self._job_name} is released soonest, at {self._moment_text(release)}."
            )
        if self._timing.releases:
            candidates += " and that are released"
        clause = self._wording.first_job_clause(self._instance, self._job)
        return f"{candidates}, {self._job_name} {clause}."

    def _soonest_job_text(self, candidates: str, soonest: Fraction) -> str:
        """Return the choice where jobs may wait for resources or crews."""
        clause = self._wording.first_job_clause(self._instance, self._job)
        if soonest == self._can_start:
            return f"{candidates} and that need not wait, {self._job_name} {clause}."
        return (
            f"{candidates}, none is ready before {self._moment_text(soonest)}. "
            f"Of those that are ready then, {self._job_name} {clause}."
        )

    # Why not an earlier job.

    def _passed_over_reasons(self) -> Iterator[Reason]:
        """Yield a reason if the processor could not take some jobs that the rule prefers."""
        timing = self._timing
        if not (self._instance.scaled.eligible_processors or timing.releases or timing.resources):
            return
        earlier = self._timeline.passed_over(self._step_number)
        looked_at = list(islice(earlier, _MOST_JOBS_LOOKED_AT))
        jobs = [job for job in looked_at if job is not None]
        if jobs:
            may_be_more = len(looked_at) == _MOST_JOBS_LOOKED_AT
            yield Reason(PASSED_OVER_LABEL, self._passed_over_text(jobs, may_be_more))

    def _passed_over_text(self, jobs: list[int], may_be_more: bool) -> str:
        """Return the obstacles to the first few jobs, and a count of the others."""
        named = jobs
        if len(jobs) > _MOST_OBSTACLES_NAMED:
            named = jobs[: _MOST_OBSTACLES_NAMED - 1]  # the count takes the last one's place
        text = "; ".join(self._obstacle_text(job) for job in named)
        if len(text) > _LONGEST_OBSTACLES_TEXT:
            named = jobs[:1]
            text = self._short_obstacle_text(jobs[0])

        others = len(jobs) - len(named)
        if others == 0:
            return f"{text}."
        count = f"at least {others:,}" if may_be_more else f"{others:,}"
        if any(self._may_run_here(job) for job in jobs):
            return f"{text}; {count} more cannot start here now."
        return f"{text}; {count} more may not run here either."

    def _obstacle_text(self, job: int) -> str:
        """Return why the processor could not take a job that was waiting."""
        name = self._name_of_job(job)
        if self._may_run_here(job):
            start = self._timeline.if_next(job, self._processor, self._steps_before).start
            if start > max(self._can_start, self._release_of(job)):
                return f"{name} would wait until {self._moment_text(start)}"
            return f"{name} is not released until {self._moment_text(self._release_of(job))}"
        record = self._instance.job(job)
        if record.pin is not None:
            return f"{name} is pinned to {processor_names(self._instance, [record.pin])}"
        if record.only or record.durations is None or self._processor in record.durations:
            allowed = self._instance.processors_for(job)
            return f"{name} runs only on {processor_names(self._instance, allowed, most=3)}"
        lacking = "rate" if record.has_derived_time else "time"
        return f"{name} has no {lacking} on {self._processor_name}"

    def _short_obstacle_text(self, job: int) -> str:
        """Return the obstacle without naming any other processor."""
        if self._may_run_here(job):
            return self._obstacle_text(job)
        return f"{self._name_of_job(job)} may not run on {self._processor_name}"

    # Facts and names.

    def _may_run_here(self, job: int) -> bool:
        return self._instance.scaled.may_run(job, self._processor)

    def _is_retired(self, processor: int) -> bool:
        return self._timeline.is_retired(processor, self._steps_before)

    def _names_of(self, processors: list[int]) -> str:
        return processor_names(self._instance, processors, _MOST_PROCESSORS_NAMED)

    def _name_of_group(self, group: int) -> str:
        return printable(self._instance.group_names[group])
