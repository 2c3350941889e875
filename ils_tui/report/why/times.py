"""Why a job ends when it does: its setup, waits and pauses, and whether that is late."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.parts import Percentage
from ils_tui.model.products import rate_on
from ils_tui.model.step_phases import Cause, Ticks, closed_length, closure_causes, phases_of
from ils_tui.report import readable
from ils_tui.report.why.holds import HoldExplanation
from ils_tui.report.why.setups import setup_origin
from ils_tui.report.why.step_context import END_LABEL, SETUP_LABEL, Reason, StepContext
from ils_tui.report.words import listing
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ONE, format_short

_MOST_PAUSES_COUNTED = 100  # a long job can have millions


class TimingExplanation(StepContext):
    """Explains a step's times, from the end of the processor's last job to this one's due date."""

    def __init__(self, timeline: Timeline, number: int) -> None:
        super().__init__(timeline, number)
        self._open_time = self._instance.scaled.open_times[self._processor]
        self._phases = phases_of(self._step, self._open_time)
        self._paused_ticks = sum(
            closed_length(self._open_time, span) for span in self._busy_spans()
        )
        self._holds = HoldExplanation(timeline, number)
        self._crew_pause_ticks = 0
        """How long the setup stands still while the processor is open, and the crew is not."""
        if self._step.pause_ticks:
            setup_span = (self._phases.start, self._phases.setup_end)
            closed_ticks = closed_length(self._open_time, setup_span)
            self._crew_pause_ticks = self._step.pause_ticks - closed_ticks

    def reasons(self) -> Iterator[Reason]:
        previous = self._timeline.last_step(self._processor, self._steps_before)
        free_ticks = 0 if previous is None else previous.end_ticks
        yield from self._closed_reasons(free_ticks)
        yield from self._holds.wait_reasons()
        for wait in self._timeline.schedule.hold_log.waits.get(self._job, ()):
            yield from self._closed_reasons(int(wait.until * self._step.ticks_per_unit))

        job_before = self._timeline.last_job(self._processor, self._steps_before)
        origin = setup_origin(self._instance, job_before, self._job, self._processor)
        if move := self._holds.move_text():
            origin = f"{move} Otherwise {origin}"
        yield Reason(SETUP_LABEL, origin)
        if self._crew_pause_ticks:
            yield Reason("Crew", self._crew_pause_text())
        if self._phases.waits:
            yield Reason("Wait", self._wait_text())
        if self._paused_ticks:
            yield Reason("Pause", self._pause_text())
        yield Reason(END_LABEL, self._end_text())

        due = self._instance.due_of(self._job)
        if due is None:
            return
        if self._step.end > due:
            yield Reason("Late", self._late_text(due))
        else:
            yield Reason("Due", self._on_time_text(due))

    # Why the step stands still.

    def _busy_spans(self) -> list[Ticks]:
        """Return the spans in which closed time is a pause. Between them it is part of the wait."""
        phases = self._phases
        if phases.waits:
            return [(phases.start, phases.setup_end), (phases.begin, phases.end)]
        return [(phases.start, phases.end)]

    def _closed_reasons(self, ticks: int) -> Iterator[Reason]:
        """Yield a reason if the processor is closed at this moment."""
        opens = ticks if self._open_time is None else self._open_time.first_open(ticks)
        if opens > ticks:
            span = self._span_text((ticks, opens))
            causes = self._causes_text([(ticks, opens)])
            yield Reason("Closed", f"{self._processor_name} is closed from {span}: {causes}.")

    def _crew_pause_text(self) -> str:
        crew = printable(self._instance.setups_on(self._processor).crew or "")
        length = self._length_text(self._in_units(self._crew_pause_ticks))
        end = self._moment_text(self._in_units(self._phases.setup_end), end=True)
        return f"The setup pauses for {length} while the crew {crew} is away, and ends at {end}."

    def _wait_text(self) -> str:
        """Return why the work waits: for the job's release, and then perhaps for an opening."""
        step = self._step
        release = self._release_of(self._job)
        text = f"{self._job_name} is not released until {self._moment_text(release)}"
        if step.setup_ticks:
            text += ", though its setup is done"
        if release == step.begin:
            return f"{text}."

        release_ticks = int(release * step.ticks_per_unit)
        causes = self._causes_text([(release_ticks, step.begin_ticks)])
        begin = self._moment_text(step.begin)
        return f"{text}. {self._processor_name} is then closed until {begin}: {causes}."

    def _pause_text(self) -> str:
        """Return what pauses, when or how often, and why."""
        assert self._open_time is not None
        busy_spans = self._busy_spans()
        all_pauses = chain.from_iterable(self._open_time.closed_spans(*span) for span in busy_spans)
        pauses = list(islice(all_pauses, _MOST_PAUSES_COUNTED))
        if len(pauses) == 1:
            when = f"from {self._span_text(pauses[0])}"
        else:
            total = self._length_text(self._in_units(self._paused_ticks))
            when = f"{_how_often(len(pauses))}, {total} in all"
        return f"{self._what_pauses(pauses)} pauses {when}: {self._causes_text(busy_spans)}."

    def _what_pauses(self, pauses: Sequence[Ticks]) -> str:
        """Return the part of the step in which all of the pauses fall."""
        first_begins, _ = pauses[0]
        _, last_ends = pauses[-1]
        are_all_counted = len(pauses) < _MOST_PAUSES_COUNTED
        if first_begins >= self._phases.begin:
            return "The work"
        if are_all_counted and last_ends < self._phases.setup_end:
            return "The setup"
        return "The job"

    def _causes_text(self, spans: Sequence[Ticks]) -> str:
        """Return everything that closes the processor within the spans."""
        causes = closure_causes(self._instance, self._processor, spans)
        texts = [self._cause_text(cause, closures) for cause, closures in causes.items()]
        return listing(texts, last=", and ")

    def _cause_text(self, cause: Cause, closures: Sequence[Ticks]) -> str:
        if cause == "calendar":
            calendar = self._instance.processors[self._processor].calendar
            return f"the calendar '{printable(calendar or '')}' has no shift"
        if cause == "holiday":
            return "a holiday cancels its shifts"
        if cause == "free":
            _, free_ticks = closures[0]
            return f"it is busy until {self._moment_text(self._in_units(free_ticks))}"

        subject = "the plant" if cause == "plant" else self._processor_name
        if len(closures) > 1:
            return f"{subject} is down {len(closures):,} times"
        return f"{subject} is down ({self._span_text(closures[0])})"

    # When the job ends.

    def _end_text(self) -> str:
        """Return the sum that gives the end: `3 + setup 1 + time 4 / speed 2 = 6`."""
        step = self._step
        if self._instance.start:
            start = self._moment_text(step.start)
            end = self._moment_text(step.end, end=True)
        else:
            start = self._term_text(step.start)
            end = self._term_text(step.end)

        terms = [start, f"setup {self._term_text(step.setup)}"]
        if self._phases.waits:
            wait = self._in_units(self._phases.begin - self._phases.setup_end)
            terms.append(f"wait {self._term_text(wait)}")
        terms.append(self._work_term())
        if self._paused_ticks or self._crew_pause_ticks:
            pause = self._in_units(self._paused_ticks + self._crew_pause_ticks)
            terms.append(f"pause {self._term_text(pause)}")

        equation = f"{' + '.join(terms)} = {end}"
        return equation.replace("= ≈", "≈ ")  # a rounded end brings its own sign

    def _work_term(self) -> str:
        """Return the term for the work: a time or a quantity over a rate, and any speed."""
        instance = self._instance
        job = instance.job(self._job)
        share = f"{Percentage(100 * job.share_left)} left of " if job.share_left < 1 else ""
        speed = format_short(instance.processors[self._processor].speed)
        if job.product and job.has_derived_time:
            quantity = _bracket_fraction(format_short(job.quantity or ONE))
            rate = format_short(rate_on(instance.products[job.product], self._processor))
            term = f"{share}quantity {quantity} / rate {_bracket_fraction(rate)}"
            if job.durations is not None:
                return f"{term} (given for {self._processor_name})"
            return f"{term} / speed {_bracket_fraction(speed)}"
        if job.durations is not None:
            duration = self._term_text(job.durations[self._processor])
            return f"{share}time {duration} (given for {self._processor_name})"

        time = self._term_text(job.time)
        return f"{share}time {_bracket_fraction(time)} / speed {_bracket_fraction(speed)}"

    def _term_text(self, value: Fraction) -> str:
        """Return a term of the sum. Between two dates it has its unit, to say what it counts."""
        if self._instance.start:
            return self._length_text(value)
        return readable.term(value, self._instance)

    # Whether that is late.

    def _on_time_text(self, due: Fraction) -> str:
        slack = due - self._step.end
        margin = self._length_text(slack) if slack else "no time"
        return f"{self._moment_text(due, end=True)}, so it is on time, with {margin} to spare."

    def _late_text(self, due: Fraction) -> str:
        lateness = self._step.end - due
        text = f"By {self._length_text(lateness)}: it is due at {self._moment_text(due, end=True)}."

        weight = self._instance.job(self._job).weight
        if weight is not None and weight != 1:
            cost = self._length_text(weight * lateness) if weight else "nothing"
            text += f" With weight {format_short(weight)}, that adds {cost} to the tardiness."

        soonest_end = self._instance.scaled.soonest_end(self._job)
        if soonest_end > due:
            end = self._moment_text(soonest_end, end=True)
            text += f" It would be late even if it ran first, ending at {end} at best."
        return text

    # Ticks of this step's processor.

    def _span_text(self, span: Ticks) -> str:
        begins, ends = span
        horizon = self._timeline.schedule.makespan
        return readable.span(
            self._in_units(begins), self._in_units(ends), self._instance, horizon=horizon
        )

    def _in_units(self, ticks: int) -> Fraction:
        return Fraction(ticks, self._step.ticks_per_unit)


def _how_often(pause_count: int) -> str:
    if pause_count == 2:
        return "twice"
    if pause_count == _MOST_PAUSES_COUNTED:
        return "many times"
    return f"{pause_count} times"


def _bracket_fraction(number: str) -> str:
    """Return the number, in brackets if it is a fraction, so that it can stand in a division."""
    return f"({number})" if "/" in number else number
