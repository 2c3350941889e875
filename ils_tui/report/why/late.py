"""Why a job is late, and what it would cost to put it in time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from itertools import islice
from typing import NamedTuple

from ils_tui.model.lateness import late_job
from ils_tui.model.measures import TARDINESS
from ils_tui.model.objectives import LEAST_TARDINESS
from ils_tui.model.parts import START
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import Ticks, closed_length, phases_of
from ils_tui.planning.best_insertion import (
    Insertion,
    RankedInsertions,
    best_insertions,
    schedule_with_insertion,
)
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report import readable
from ils_tui.report.hold_text import resource_text
from ils_tui.report.plan_change_text import insertion_text, some_names
from ils_tui.report.why.step_context import Reason
from ils_tui.report.words import listing, plural
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import printable

_MOST_JOBS_NAMED = 6
_MOST_SETUPS_NAMED = 3
_MOST_CLOSURES_NAMED = 3
_MOST_CLOSURES_LOOKED_AT = 500


class LatenessExplanation(NamedTuple):
    """Why a job is late, and where it could go instead."""

    reasons: list[Reason]
    remedy: Insertion | None
    """The best place in which the job is in time, or None if none was found."""


def why_late(
    schedule: Schedule, processor: int, position: int, checkpoint: Checkpoint = no_checkpoint
) -> LatenessExplanation:
    """Explain the late job at this position, from 0, of the processor's queue.

    The lengths under Before, Setups, Closed, Waits and Itself add up to the job's end.
    """
    steps = schedule.steps_by_processor[processor][: position + 1]
    account = _LateJobAccount(schedule, steps)
    fixed_jobs = schedule.instance.processors[processor].fixed_jobs

    if position < len(fixed_jobs):
        remedy = None
        text = "It is fixed among this processor's first jobs, so it cannot move."
        if steps[-1].job in schedule.instance.running_on:
            text = "It is running on this processor, so it cannot move."
    else:
        insertions = best_insertions(schedule, steps[-1].job, LEAST_TARDINESS, checkpoint)
        remedy = _best_in_time(schedule, insertions)
        if remedy is None:
            text = account.no_remedy_text(insertions)
        else:
            text = account.remedy_text(remedy, checkpoint)
    return LatenessExplanation([*account.reasons(), Reason("In time", text)], remedy)


def _best_in_time(schedule: Schedule, insertions: RankedInsertions) -> Insertion | None:
    """Return the best of the insertions in which the job is not late, if there is one."""
    for insertion in insertions.ranked:
        if not schedule.lateness(insertion.step):
            return insertion
    return None


class _LateJobAccount:
    """The sentences about one late job. `steps` is its processor's queue, cut after the job."""

    def __init__(self, schedule: Schedule, steps: Sequence[Step]) -> None:
        self._schedule = schedule
        self._instance = schedule.instance
        self._scaled = schedule.instance.scaled
        self._steps = steps
        self._step = steps[-1]
        self._processor = self._step.processor
        self._open_time = self._scaled.open_times[self._processor]

    # Where the time went.

    def reasons(self) -> Iterator[Reason]:
        """Yield how late the job is, and then how its processor spends the time up to its end."""
        end_ticks = self._step.end_ticks
        work_ticks = sum(self._work_ticks(step) for step in self._steps)
        setup_ticks = sum(step.setup_ticks for step in self._steps)
        closed_ticks = closed_length(self._open_time, (0, end_ticks))
        wait_ticks = end_ticks - work_ticks - setup_ticks - closed_ticks

        yield Reason("Late", self._lateness_text())
        if len(self._steps) > 1:
            yield Reason("Before", self._earlier_work_text())
        if setup_ticks:
            yield Reason("Setups", self._setups_text(setup_ticks))
        if closed_ticks:
            yield Reason("Closed", self._closures_text(closed_ticks))
        if wait_ticks:
            wait = self._ticks_text(wait_ticks)
            yield Reason("Waits", f"{wait}, for {self._wait_causes_text()}.")
        yield Reason("Itself", f"{self._ticks_text(self._work_ticks(self._step))} of work.")

    def _wait_causes_text(self) -> str:
        """Return all that the processor waits for up to the job's end."""
        waits = self._schedule.hold_log.waits
        causes = []
        for step in self._steps:
            for wait in waits.get(step.job, ()):
                if wait.is_crew:
                    causes.append(f"the crew {printable(wait.name)}")
                else:
                    causes.append(resource_text(self._instance, wait.name, step.job))
            if step.pause_ticks:
                crew = self._instance.setups_on(self._processor).crew
                causes.append(f"the crew {printable(crew or '')}")
            if phases_of(step, self._open_time).waits:
                causes.append("jobs that are not yet released")
        distinct = list(dict.fromkeys(causes))
        return listing(distinct[:_MOST_JOBS_NAMED], total=len(distinct))

    def _lateness_text(self) -> str:
        late = late_job(self._schedule, self._step)
        lateness = readable.length(late.lateness, self._instance)
        end = self._end_text(self._step.end)
        return f"By {lateness}: it ends at {end}, and is due at {self._end_text(late.due)}."

    def _earlier_work_text(self) -> str:
        """Return the total work of the jobs before this one, and that of the last few."""
        earlier = self._steps[:-1]
        total = self._ticks_text(sum(self._work_ticks(step) for step in earlier))
        text = f"{total} of work on {plural(len(earlier), 'job')}"
        if len(earlier) > _MOST_JOBS_NAMED:
            text += ", lastly"
        jobs = [
            f"{self._name_of_job(step.job)} ({self._ticks_text(self._work_ticks(step))})"
            for step in earlier[-_MOST_JOBS_NAMED:]
        ]
        return f"{text}: {', '.join(jobs)}."

    def _setups_text(self, total_ticks: int) -> str:
        """Return the total of the setups, and the longest few."""
        setups = [step.setup_ticks for step in self._steps]
        positions = [position for position, ticks in enumerate(setups) if ticks]
        longest = nlargest(_MOST_SETUPS_NAMED, positions, key=lambda position: setups[position])
        texts = [self._setup_text(position) for position in longest]
        return f"{self._ticks_text(total_ticks)}; the longest: {', '.join(texts)}."

    def _setup_text(self, position: int) -> str:
        """Return one setup of the queue, with its change of family: `2 h for J7 (red → white)`."""
        step = self._steps[position]
        text = f"{self._ticks_text(step.setup_ticks)} for {self._name_of_job(step.job)}"
        family = self._instance.family_of(step.job)
        if family:
            text += printable(f" ({self._family_before(position)} → {family})")
        return text

    def _family_before(self, position: int) -> str:
        """Return the family that ran before this position, or else the name of the start."""
        instance = self._instance
        if position == 0:
            family = instance.processors[self._processor].last
        else:
            family = instance.family_of(self._steps[position - 1].job)
        return family or instance.family_of(START)

    def _closures_text(self, total_ticks: int) -> str:
        """Return the total of the closed time, and the longest few closures in order of time."""
        assert self._open_time is not None
        all_closures = self._open_time.closed_spans(0, self._step.end_ticks)
        closures = list(islice(all_closures, _MOST_CLOSURES_LOOKED_AT))
        longest = nlargest(_MOST_CLOSURES_NAMED, closures, key=_span_length)
        spans = [self._span_text(closure) for closure in sorted(longest)]

        text = self._ticks_text(total_ticks)
        if len(closures) > _MOST_CLOSURES_NAMED:
            text += "; among others"
        return f"{text}: {listing(spans)}."

    # What would put the job in time.

    def remedy_text(self, remedy: Insertion, checkpoint: Checkpoint) -> str:
        """Return where the job would be in time, and what moving it there does to the others."""
        instance = self._instance
        before = self._schedule
        after = schedule_with_insertion(before, self._step.job, remedy, checkpoint)

        place = insertion_text(remedy, instance)
        end = self._end_text(remedy.step.end)
        effect = self._effect_on_others_text(after)
        total_before = readable.number(before.tardiness, instance)
        total_after = readable.length(after.tardiness, instance)
        return (
            f"On {place}, it would end at {end}. {effect}. In all: {total_before} → {total_after}."
        )

    def _effect_on_others_text(self, after: Schedule) -> str:
        """Return how the other jobs fare in `after`, a schedule in which this one is in time."""
        before = self._schedule
        own_tardiness = Fraction(
            TARDINESS.job_cost(self._scaled, self._step),
            TARDINESS.denominator(self._scaled, self._processor),
        )
        others_before = before.tardiness - own_tardiness
        change = after.tardiness - others_before
        if change == 0:
            text = "The others' tardiness would not change"
        else:
            verb = "rise" if change > 0 else "fall"
            amount = readable.length(abs(change), self._instance)
            text = f"The others' tardiness would {verb} by {amount}"

        newly_late = ScheduleSnapshot.of(after).late_since(ScheduleSnapshot.of(before))
        if newly_late:
            text += f", and {some_names(newly_late, _MOST_JOBS_NAMED)} would become late"
        return text

    def no_remedy_text(self, insertions: RankedInsertions) -> str:
        """Return why none of the insertions puts the job in time."""
        if late_job(self._schedule, self._step).even_if_first:
            return self._late_even_if_first_text()
        places = "No other place"
        if len(insertions.ranked) < insertions.possible:
            places += " that was tried"
        return f"{places} puts it in time; other jobs would have to move too."

    def _late_even_if_first_text(self) -> str:
        soonest_end = self._end_text(self._scaled.soonest_end(self._step.job))
        cause = f"cannot end before {soonest_end}"
        release = self._instance.release_of(self._step.job)
        if release is not None and release > 0:
            moment = readable.moment(release, self._instance, horizon=self._schedule.makespan)
            cause = f"is released at {moment}, and {cause}"
        return f"It would be late even if it ran first: it {cause}."

    # Values as text. Ticks are those of the job's processor.

    def _work_ticks(self, step: Step) -> int:
        return self._scaled.duration(step.job, self._processor)

    def _in_units(self, ticks: int) -> Fraction:
        return Fraction(ticks, self._step.ticks_per_unit)

    def _ticks_text(self, ticks: int) -> str:
        return readable.length(self._in_units(ticks), self._instance)

    def _span_text(self, span: Ticks) -> str:
        begins, ends = span
        return readable.span(
            self._in_units(begins), self._in_units(ends), self._instance, horizon=self._step.end
        )

    def _end_text(self, moment: Fraction) -> str:
        """Return a moment at which something ends or is due."""
        return readable.moment(moment, self._instance, end=True, horizon=self._schedule.makespan)

    def _name_of_job(self, job: int) -> str:
        return printable(self._instance.job_name(job))


def _span_length(span: Ticks) -> int:
    begins, ends = span
    return ends - begins
