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
from ils_tui.model.schedule import Schedule, schedule_queues
from ils_tui.model.step import Step
from ils_tui.model.step_phases import closed_length
from ils_tui.planning.best_insertion import (
    Insertion,
    RankedInsertions,
    best_insertions,
    queues_with_insertion,
)
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report import readable
from ils_tui.report.plan_change_text import insertion_text, some_names
from ils_tui.report.why.step_context import Reason
from ils_tui.report.words import listing, plural
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import printable

_MOST_NAMED, _MOST_CLOSED = 6, 500


class LatenessExplanation(NamedTuple):
    reasons: list[Reason]
    remedy: Insertion | None
    """The best place in which the job is in time."""


def why_late(
    schedule: Schedule, k: int, position: int, checkpoint: Checkpoint = no_checkpoint
) -> LatenessExplanation:
    """The lengths under Before, Setups, Closed, Waits and Itself add up to the job's end."""
    steps = schedule.steps_by_processor[k][: position + 1]
    story, job = _Story(schedule, steps), steps[-1].job
    if position < len(schedule.instance.processors[k].first or ()):
        text = "It is fixed among this processor's first jobs, so it cannot move."
        return LatenessExplanation([*story.reasons(), Reason("In time", text)], None)
    places = best_insertions(schedule, job, LEAST_TARDINESS, checkpoint)
    remedy = next((place for place in places.ranked if not schedule.lateness(place.step)), None)
    text = story.price_of(remedy, checkpoint) if remedy else story.no_remedy(places)
    return LatenessExplanation([*story.reasons(), Reason("In time", text)], remedy)


class _Story:
    def __init__(self, schedule: Schedule, steps: Sequence[Step]) -> None:
        self._schedule, self._instance, self._steps = schedule, schedule.instance, steps
        self._step, self._k = steps[-1], steps[-1].processor
        self._scaled = schedule.instance.scaled

    def reasons(self) -> Iterator[Reason]:
        step, steps, late = self._step, self._steps, late_job(self._schedule, self._step)
        yield Reason(
            "Late",
            f"By {readable.length(late.lateness, self._instance)}: it ends at "
            f"{self._when(step.end)}, and is due at {self._when(late.due)}.",
        )
        work = [self._scaled.duration(each.job, self._k) for each in steps]
        setups = sum(each.setup_ticks for each in steps)
        closed = closed_length(self._scaled.open_times[self._k], (0, step.end_ticks))
        if steps[1:]:
            shown = range(max(0, len(steps) - 1 - _MOST_NAMED), len(steps) - 1)
            jobs = [f"{self._name(steps[at].job)} ({self._length(work[at])})" for at in shown]
            text = f"{self._length(sum(work[:-1]))} of work on {plural(len(steps) - 1, 'job')}"
            yield Reason("Before", f"{text}{', lastly' * bool(shown[0])}: {', '.join(jobs)}.")
        if setups:
            yield Reason("Setups", f"{self._length(setups)}{self._longest_setups()}.")
        if closed:
            yield Reason("Closed", f"{self._length(closed)}{self._longest_closures()}.")
        if waits := step.end_ticks - sum(work) - setups - closed:
            yield Reason("Waits", f"{self._length(waits)}, for jobs that are not yet released.")
        yield Reason("Itself", f"{self._length(work[-1])} of work.")

    def _longest_setups(self) -> str:
        steps, family = self._steps, self._instance.family_of
        longest = nlargest(3, range(len(steps)), key=lambda at: steps[at].setup_ticks)
        texts = []
        for at in (at for at in longest if steps[at].setup_ticks):
            before = family(steps[at - 1].job) if at else self._instance.processors[self._k].last
            after = family(steps[at].job)
            change = f" ({before or family(START)} → {after})" * bool(after)
            name = self._name(steps[at].job)
            texts.append(f"{self._length(steps[at].setup_ticks)} for {name}{printable(change)}")
        return f"; the longest: {', '.join(texts)}"

    def _longest_closures(self) -> str:
        open_time, own = self._scaled.open_times[self._k], self._step.ticks_per_unit
        assert open_time is not None
        spans = list(islice(open_time.closed_spans(0, self._step.end_ticks), _MOST_CLOSED))
        texts = [
            readable.span(
                Fraction(a, own), Fraction(b, own), self._instance, horizon=self._step.end
            )
            for a, b in sorted(nlargest(3, spans, key=lambda span: span[1] - span[0]))
        ]
        return f"{'; among others' * (len(spans) > 3)}: {listing(texts)}"

    def price_of(self, place: Insertion, checkpoint: Checkpoint) -> str:
        schedule, instance, step = self._schedule, self._instance, self._step
        new = schedule_queues(
            instance, queues_with_insertion(schedule, step.job, place), checkpoint
        )
        own_cost = TARDINESS.job_cost(self._scaled, step)
        own = Fraction(own_cost, TARDINESS.denominator(self._scaled, step.processor))
        others = new.tardiness - (schedule.tardiness - own)
        text = (
            f"On {insertion_text(place, instance)}, it would end at {self._when(place.step.end)}. "
        )
        if others:
            text += f"The others' tardiness would {'rise' if others > 0 else 'fall'} by "
            text += readable.length(abs(others), instance)
        else:
            text += "The others' tardiness would not change"
        if newly := ScheduleSnapshot.of(new).late_since(ScheduleSnapshot.of(schedule)):
            text += f", and {some_names(newly, _MOST_NAMED)} would become late"
        totals = (
            readable.number(schedule.tardiness, instance),
            readable.length(new.tardiness, instance),
        )
        return f"{text}. In all: {' → '.join(totals)}."

    def no_remedy(self, places: RankedInsertions) -> str:
        if late_job(self._schedule, self._step).even_if_first:
            soonest = self._when(self._scaled.soonest_end(self._step.job))
            return (
                f"It would be late even if it ran first: it {self._release()}cannot end before "
                f"{soonest}."
            )
        tried = " that was tried" * (len(places.ranked) < places.possible)
        return f"No other place{tried} puts it in time; other jobs would have to move too."

    def _release(self) -> str:
        if (release := self._instance.release_of(self._step.job) or 0) <= 0:
            return ""
        when = readable.moment(Fraction(release), self._instance, horizon=self._schedule.makespan)
        return f"is released at {when}, and "

    def _when(self, moment: Fraction) -> str:
        return readable.moment(moment, self._instance, end=True, horizon=self._schedule.makespan)

    def _length(self, ticks: int) -> str:
        return readable.length(Fraction(ticks, self._step.ticks_per_unit), self._instance)

    def _name(self, job: int) -> str:
        return printable(self._instance.job_name(job))
