"""Why a job ends when it does: its setup, waits and pauses, and whether that is late."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.step_phases import Cause, Ticks, closed_length, closure_causes, phases_of
from ils_tui.report import readable
from ils_tui.report.why.setups import setup_origin
from ils_tui.report.why.step_context import Reason, StepContext
from ils_tui.report.words import listing
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO, format_short

_MOST_PAUSES = 100  # that are counted; a long job has millions


class TimingExplanation(StepContext):
    def __init__(self, timeline: Timeline, number: int) -> None:
        super().__init__(timeline, number)
        step = self._step
        self._open_time = self._instance.scaled.open_times[step.processor]
        self._phases = phases_of(step, self._open_time)
        start, setup_end, begin, end, waits = self._phases
        self._busy = [(start, setup_end), (begin, end)] if waits else [(start, end)]
        """Closed time within these is a pause. Between them it is part of the wait."""
        self._paused = sum(closed_length(self._open_time, span) for span in self._busy)

    def reasons(self) -> Iterator[Reason]:
        step, before = self._step, self._timeline.last_step(self._step.processor, self._done)
        idle = before.end_ticks if before else 0, step.start_ticks
        if idle[0] < idle[1]:
            text = f"{self._processor} is closed from {self._span(idle)}: {self._causes([idle])}."
            yield Reason("Closed", text)
        job_before = self._timeline.last_job(step.processor, self._done)
        yield Reason("Setup", setup_origin(self._instance, job_before, step.job, step.processor))
        if self._phases.waits:
            yield Reason("Wait", self._wait())
        if self._paused:
            yield Reason("Pause", self._pause())
        yield Reason("End", self._end())
        if (due := self._instance.due_of(step.job)) is not None:
            yield Reason("Late", self._late(due)) if step.end > due else self._in_time(due)

    def _wait(self) -> str:
        step, release = self._step, self._instance.release_of(self._step.job) or ZERO
        text = f"{self._job} is not released until {self._when(release)}"
        text += ", though its setup is done" * bool(step.setup_ticks)
        if release == step.begin:
            return f"{text}."
        closed = int(release * step.ticks_per_unit), step.begin_ticks
        text += f". {self._processor} is then closed until {self._when(step.begin)}"
        return f"{text}: {self._causes([closed])}."

    def _pause(self) -> str:
        assert self._open_time is not None
        every = chain.from_iterable(self._open_time.closed_spans(*span) for span in self._busy)
        pauses = list(islice(every, _MOST_PAUSES))
        what, total = "The job", self._length(self._units(self._paused))
        if pauses[0][0] >= self._phases.begin:
            what = "The work"
        elif pauses[-1][1] < self._phases.setup_end and len(pauses) < _MOST_PAUSES:
            what = "The setup"
        how = f"from {self._span(pauses[0])}"
        if len(pauses) > 1:
            times = {2: "twice", _MOST_PAUSES: "many times"}.get(len(pauses))
            how = f"{times or f'{len(pauses)} times'}, {total} in all"
        return f"{what} pauses {how}: {self._causes(self._busy)}."

    def _causes(self, spans: Sequence[Ticks]) -> str:
        found = closure_causes(self._instance, self._step.processor, spans)
        return listing([self._cause(cause, when) for cause, when in found.items()], last=", and ")

    def _cause(self, cause: Cause, spans: Sequence[Ticks]) -> str:
        if cause == "calendar":
            calendar = self._instance.processors[self._step.processor].calendar
            return f"the calendar '{printable(calendar or '')}' has no shift"
        if cause == "free":
            return f"it is busy until {self._when(self._units(spans[0][1]))}"
        when = f"{len(spans):,} times" if spans[1:] else f"({self._span(spans[0])})"
        return f"{'the plant' if cause == 'plant' else self._processor} is down {when}"

    def _end(self) -> str:
        step, instance = self._step, self._instance
        # Between two dates, a bare number would not say what it counts.
        show = readable.length if instance.start else readable.number
        time, divisor = (
            f"({text})" if "/" in text else text
            for text in (
                show(self._time, instance),
                format_short(instance.processors[step[0]].speed),
            )
        )
        work = f"time {time} / speed {divisor}"
        if instance.job(step.job).durations is not None:
            given = show(instance.duration(step.job, step.processor), instance)
            work = f"time {given} (given for {self._processor})"
        start, end = show(step.start, instance), show(step.end, instance)
        if instance.start:
            start, end = self._when(step.start), self._when(step.end, end=True)
        terms = [start, f"setup {show(step.setup, instance)}", work]
        if self._phases.waits:
            wait = self._units(self._phases.begin - self._phases.setup_end)
            terms.insert(2, f"wait {show(wait, instance)}")
        if self._paused:
            terms.append(f"pause {show(self._units(self._paused), instance)}")
        return f"{' + '.join(terms)} = {end}".replace("= ≈", "≈ ")

    def _in_time(self, due: Fraction) -> Reason:
        spare = due - self._step.end
        margin = f"with {self._length(spare)} to spare" if spare else "with no time to spare"
        return Reason("Due", f"{self._when(due, end=True)}, so it is on time, {margin}.")

    def _late(self, due: Fraction) -> str:
        step, weight = self._step, self._instance.job(self._step.job).weight
        text = f"By {self._length(step.end - due)}: it is due at {self._when(due, end=True)}."
        if weight is not None and weight != 1:
            adds = self._length(weight * (step.end - due)) if weight else "nothing"
            text += f" With weight {format_short(weight)}, that adds {adds} to the tardiness."
        if (soonest := self._instance.scaled.soonest_end(step.job)) > due:
            text += " It would be late even if it ran first, ending at "
            text += f"{self._when(soonest, end=True)} at best."
        return text

    def _span(self, span: Ticks) -> str:
        begins, ends = map(self._units, span)
        return readable.span(begins, ends, self._instance, horizon=self._timeline.schedule.makespan)

    def _units(self, ticks: int) -> Fraction:
        return Fraction(ticks, self._step.ticks_per_unit)
