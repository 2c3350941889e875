"""Why a job is late, in working time, and what each remedy would do."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction

from ils_tui.model.calendar.clock import seconds_per
from ils_tui.model.lateness import late_job
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.comparison import newly_late
from ils_tui.planning.late_causes import IdleTime, time_account
from ils_tui.planning.overtime import DAYS_SEARCHED, HOUR, Overtime, spans_by_owner
from ils_tui.planning.processor_hours import SpanOwner
from ils_tui.planning.remedies import (
    AddedOvertime,
    Advice,
    EarlierTurn,
    LaterDueDate,
    Move,
    Remedy,
    lateness_measures,
)
from ils_tui.report import readable
from ils_tui.report.hold_text import resource_text
from ils_tui.report.measure_text import measure_text
from ils_tui.report.plan_change_text import some_names
from ils_tui.report.why.step_context import Reason
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO

_MOST_NAMED = 3


class _LateJobText:
    """The facts about one late step, and the phrases that its cause and remedies share."""

    def __init__(self, schedule: Schedule, step: Step, advice: Advice) -> None:
        self._schedule = schedule
        self._instance = schedule.instance
        self._step = step
        self._late = late_job(schedule, step)
        self._account = time_account(schedule, step)
        self._here = self._name_of_processor(step.processor)

        kinds = {type(remedy.change) for remedy in advice.remedies}
        self._offers_move = Move in kinds or EarlierTurn in kinds
        self._offers_overtime = AddedOvertime in kinds
        self._harmful_move = advice.harmful_move
        # After a short job that spares it a long setup, a job can end sooner than it would first.
        has_move = self._offers_move or self._harmful_move is not None
        self._is_hopeless = self._late.even_if_first and not has_move

    def _awaited_text(self, idle: IdleTime) -> str:
        if idle.kind == "release":
            return "a release"
        if idle.kind == "crew":
            return f"the crew {printable(idle.name)}"
        return resource_text(self._instance, idle.name, idle.job)

    def _length(self, value: Fraction) -> str:
        return readable.length(value, self._instance)

    def _end_text(self, moment: Fraction) -> str:
        return readable.moment(moment, self._instance, end=True)

    def _name_of_job(self, job: int) -> str:
        return printable(self._instance.job_name(job))

    def _name_of_processor(self, processor: int) -> str:
        return printable(self._instance.processors[processor].name)


class LateCauseText(_LateJobText):
    """The sentences on why a job is late: the time that its processor needs, and what it has."""

    def reasons(self) -> list[Reason]:
        return [
            Reason("Late", self._lateness_text()),
            Reason("Cause", self._cause_text()),
            Reason("Needs", self._needs_text()),
            Reason("Has", self._available_text()),
        ]

    def _lateness_text(self) -> str:
        working = self._account.working_lateness
        amount = self._length(self._late.lateness)
        if working != self._late.lateness:
            working_text = f"{self._length(working)} of working time"
            if seconds_per(self._instance.unit) == HOUR:
                noun = "working hour" if working == 1 else "working hours"
                working_text = f"{readable.number(working, self._instance)} {noun}"
            if self._late.due < 0:
                working_text += " since the plan's start"
            amount = f"{working_text}, {amount} by the clock"
        end = self._end_text(self._step.end)
        return f"By {amount}. It ends at {end}, and is due at {self._end_text(self._late.due)}."

    def _cause_text(self) -> str:
        account = self._account
        if self._late.due <= 0:
            return "It cannot be on time: it was due before the plan starts."
        if self._is_hopeless:
            return self._hopeless_text()
        for idle in account.idle_times:
            if idle.kind == "release" and idle.job == self._step.job:
                release = self._release_text(idle.job)
                return f"It is released at {release}, too late for {self._here}."

        shortage = account.busy - account.available
        short = f"{self._here} is short of {self._length(shortage)} before the due date"
        if not account.idle_times:
            return f"{short}."
        waits = f"{self._here} waits for {self._length(account.idle)}"
        if shortage > 0:
            waits = f"{short}, and also waits for {self._length(account.idle)}"
        longest = max(account.idle_times, key=lambda idle: idle.length)
        if len(account.idle_times) > 1:
            waits += f". The longest wait is {self._length(longest.length)}"
        return f"{waits}: {self._wait_text(longest)}."

    def _hopeless_text(self) -> str:
        scaled = self._instance.scaled.without_resources()
        job = self._step.job
        steps = (scaled.timers[k].step_after(None, job) for k in scaled.processors_for(job))
        best = min(steps, key=lambda step: step.end)
        text = "It cannot be on time: "
        if self._offers_overtime:
            text = "It cannot be on time without overtime: "
        if best.begin >= (self._instance.release_of(job) or ZERO) > best.start + best.setup:
            text += f"it is released at {self._release_text(job)}, and "
        place = self._name_of_processor(best.processor)
        return f"{text}even first on {place} it would not end before {self._end_text(best.end)}."

    def _release_text(self, job: int) -> str:
        return readable.moment(self._instance.release_of(job) or ZERO, self._instance)

    def _wait_text(self, idle: IdleTime) -> str:
        job = self._name_of_job(idle.job)
        if idle.kind == "release":
            return f"{job} is released at {self._release_text(idle.job)}"
        needs = f"{job} needs {self._awaited_text(idle)}"
        if idle.hold is None:
            return f"{needs}, which is not at work"
        place = self._name_of_processor(idle.hold.processor)
        holder = self._name_of_job(idle.hold.job)
        return f"{needs}, on {place} for {holder} until {self._end_text(idle.hold.end)}"

    def _needs_text(self) -> str:
        account = self._account
        parts = {
            "for the job itself": account.own_work,
            f"for {plural(account.earlier_jobs, 'job')} before it": account.earlier_work,
            "of changeovers": account.setups,
            **self._wait_totals(),
        }
        texts = [f"{self._length(length)} {what}" for what, length in parts.items() if length]
        return f"{self._length(account.needed)} on {self._here}: {', '.join(texts)}."

    def _wait_totals(self) -> dict[str, Fraction]:
        """Return the length of the waits for each thing, the longest first."""
        totals: dict[str, Fraction] = defaultdict(Fraction)
        for idle in self._account.idle_times:
            totals[f"waiting for {self._awaited_text(idle)}"] += idle.length
        ranked = sorted(totals, key=totals.__getitem__, reverse=True)
        named = {what: totals[what] for what in ranked[:_MOST_NAMED]}
        return {**named, "of other waits": self._account.idle - sum(named.values())}

    def _available_text(self) -> str:
        account = self._account
        text = f"{self._length(account.available)} before the due date"
        if account.downtime:
            loss = "downtime and holidays" if self._instance.holidays else "downtime"
            text += f", after losing {self._length(account.downtime)} to {loss}"
        return f"{text}."


class RemedyText(_LateJobText):
    """What the remedies for one late job are, and what each does to the plan."""

    def action(self, remedy: Remedy) -> str:
        """Return what the planner would do, as an order without a full stop."""
        change = remedy.change
        if isinstance(change, Move):
            return f"Move {self._move_text(change, remedy.after)}"
        if isinstance(change, EarlierTurn):
            waiting = self._name_of_job(change.wait.job)
            holder = self._name_of_job(change.holder)
            return f"Let {waiting} have {self._awaited_text(change.wait)} before {holder}"
        if isinstance(change, AddedOvertime):
            return f"Work overtime: {self._overtime_text(change.spans)}"
        due = self._end_text(self._instance.clock.units(change.due, day_end=True))
        if type(change.due) is date:
            due = readable.day_text(change.due, self._instance)
        return f"Promise {self._name_of_job(self._step.job)} for {due}"

    def effect(self, remedy: Remedy) -> str:
        """Return what the remedy does to the job, to the others and to the plan's lateness."""
        sentences = []
        if not isinstance(remedy.change, LaterDueDate):
            name = self._name_of_job(self._step.job)
            sentences.append(f"{name} ends at {self._end_text(remedy.step.end)}.")
            sentences += self._effects_on_others(remedy.after)
        return " ".join([*sentences, f"{self._measures_text(remedy.after)}."])

    def _effects_on_others(self, after: Schedule) -> Iterator[str]:
        before = self._schedule
        now_on_time = [job for job in newly_late(after, before) if job != self._step.job]
        lateness = {step.job: before.lateness(step) for step in before.late_steps}
        later = [
            step.job
            for step in after.late_steps
            if step.job in lateness and after.lateness(step) > lateness[step.job]
        ]
        now_late = newly_late(before, after)
        yield f"Then late: {self._names(now_late)}." if now_late else "No job becomes late."
        if later:
            yield f"Later still: {self._names(later)}."
        if now_on_time:
            yield f"Also on time: {self._names(now_on_time)}."

    def _names(self, jobs: Sequence[int]) -> str:
        return some_names([self._instance.job_name(job) for job in jobs], _MOST_NAMED)

    def _measures_text(self, after: Schedule) -> str:
        texts = []
        for measure in lateness_measures(self._instance):
            old = readable.number(self._schedule.value_of(measure), self._instance)
            new = measure_text(measure, after.value_of(measure), self._instance)
            texts.append(f"{measure.heading} {old} → {new}")
        return ", ".join(texts)

    def _move_text(self, move: Move, after: Schedule) -> str:
        place = "first"
        if move.position:
            place = f"after {self._name_of_job(after.queues[move.processor][move.position - 1])}"
        processor = self._name_of_processor(move.processor)
        return f"{self._name_of_job(move.job)} to {processor}, {place}"

    def _overtime_text(self, overtime: Sequence[Overtime]) -> str:
        """Return `6 h on P2, Sat 8 May 06:00 to 12:00`, and the same for each other owner."""
        instance = self._instance
        per_unit = instance.clock.seconds_per_unit
        texts = []
        for owner, spans in spans_by_owner(overtime).items():
            hours = Fraction(sum(ends - begins for begins, ends in spans), HOUR)
            times = [
                readable.span(Fraction(begins, per_unit), Fraction(ends, per_unit), instance)
                for begins, ends in spans[:_MOST_NAMED]
            ]
            who = self._owner_text(owner)
            when = listing(times, total=len(spans))
            texts.append(f"{readable.number(hours, instance)} h {who}, {when}")
        return "; ".join(texts)

    def _owner_text(self, owner: SpanOwner) -> str:
        if isinstance(owner, int):
            return f"on {self._name_of_processor(owner)}"
        return f"of the crew {printable(owner)}"

    def not_offered(self) -> str:
        """Return why there is no move or no overtime among the remedies. It may be empty."""
        sentences = []
        if not self._offers_move and not self._is_hopeless:
            sentences.append(self._no_move_text())
        if not self._offers_overtime and self._instance.calendars and self._late.due > 0:
            is_far = self._late.due > self._instance.clock.length(timedelta(days=DAYS_SEARCHED))
            when = f"in the {DAYS_SEARCHED} days before" if is_far else "before"
            sentences.append(f"No overtime {when} the due date was found to be enough.")
        return " ".join(sentences)

    def _no_move_text(self) -> str:
        if self._harmful_move is not None:
            action = self.action(self._harmful_move)
            measures = self._measures_text(self._harmful_move.after)
            return f"Not offered, as the plan would not gain: {action}. {measures}."
        if self._step.job in self._instance.running_on:
            return "It is running, so it cannot move."
        if self._step.job in self._instance.processors[self._step.processor].fixed_jobs:
            return f"It is fixed among the first jobs of {self._here}, so it cannot move."
        return "No move of one job was found that puts it on time."
