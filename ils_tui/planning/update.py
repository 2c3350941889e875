"""The state of the shop at a moment, from the day's order list and the plan.

The list is the truth about what is open and how much is done. The plan fills in the rest.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import chain, takewhile
from typing import NamedTuple

from ils_tui.dispatch.resequence import resequenced_plan
from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft, Origins
from ils_tui.editing.history import Edit
from ils_tui.editing.operations import apply_all
from ils_tui.editing.plans import plan_edit
from ils_tui.editing.progress import progress_at, setup_needs_at
from ils_tui.editing.roll_forward import RunningJob, done_value, roll_forward, tool_places
from ils_tui.model.calendar.dates import DAY
from ils_tui.model.fields.calendar_fields import parse_typed_moment
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.instance import Instance
from ils_tui.model.resource_scaling import units_on
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE, ZERO, format_exact

_TOLERANCE = Fraction(1, 100)
"""A list rounds its numbers, so a share of a job that is no larger makes no difference."""


class ListedOrder(NamedTuple):
    """What an order's row says of it, besides the fields of its job."""

    says_progress: bool = False
    """Whether it says how much is done, even if that is nothing."""
    is_net: bool = False
    """Whether its time or quantity is what is left."""
    is_running: bool = False
    machine: int | None = None


class WithdrawnOrder(NamedTuple):
    """An order that leaves the file unfinished: it is cancelled, or else on hold."""

    is_cancelled: bool
    has_begun: bool


class Shortfall(NamedTuple):
    """A job of which less is done than was planned. Both are shares of the whole."""

    job: int
    done: Fraction
    planned: Fraction


class Update(NamedTuple):
    """What an order list changes. Jobs have their numbers in the new instance."""

    expected: ExpectedState
    edit: Edit
    schedule: Schedule
    """The new instance's plan, with its times."""
    sources: Origins
    """Each job's number in the old instance, or None for a new job."""
    behind: Sequence[Shortfall]
    interrupted: dict[int, int | None]
    """Each job in progress that cannot go on, and the processor that it would be on."""
    guessed: Sequence[int]
    """The running jobs for which neither the list nor the plan names a processor."""
    lacking: dict[int, str]
    """The interrupted jobs that need a resource which other running jobs hold, and its name."""
    withdrawn: Mapping[int, WithdrawnOrder]
    """These are by their numbers in the old instance."""

    @property
    def instance(self) -> Instance:
        """What the edit makes of the old instance."""
        schedule = self.schedule
        queues = schedule.queues if self.expected.has_plan else None
        return schedule.instance.with_plan(queues, schedule.sequence)


class ExpectedState:
    """What the plan expects at a moment. Without a plan, no work is expected to be done."""

    def __init__(self, instance: Instance, now: Fraction) -> None:
        self.instance = instance
        self.now = now
        self.schedule = run(instance, PLAN)
        self.has_plan = instance.plan is not None
        self.progress = progress_at(self.schedule, now if self.has_plan else ZERO)
        self.share_left: dict[int, Fraction] = {}
        """For each job that has started, the share that is still to do."""
        self.processor_of: dict[int, int] = {}
        for processor, each in enumerate(self.progress):
            self.share_left.update((step.job, ZERO) for step in each.finished)
            if each.running:
                self.share_left[each.running.job] = each.share_left
            queue = instance.processors[processor].fixed_jobs
            if self.has_plan:
                queue = self.schedule.queues[processor]
            self.processor_of.update(dict.fromkeys(queue, processor))

        all_jobs = range(instance.job_count)
        self.rolled_forward = roll_forward(Draft.of(instance), now, {}, all_jobs).instance
        """The instance with `now` as its time 0, and all its jobs. The list is read into this."""

    def is_running(self, job: int) -> bool:
        return bool(self.share_left.get(job))

    def jobs_due_to_run(self, open_jobs: Origins) -> set[int]:
        """Return the jobs that should be running, and that no earlier job still keeps waiting."""
        still_open = set(open_jobs)
        return {
            each.running.job
            for each in self.progress
            if each.running and still_open.isdisjoint(step.job for step in each.finished)
        }


@dataclass
class _Order:
    """What is known of one open order."""

    job: int
    listed: ListedOrder
    share_left: Fraction
    """It is a share of the job as the file had it, even if the list gives only what is left."""
    source: int | None = None
    has_progressed: bool = False
    """Whether the list shows more done than the file did."""
    continues: bool = False
    """Whether the file or the plan has it under way, and the list agrees."""

    @property
    def has_begun(self) -> bool:
        return self.share_left < 1

    @property
    def machine(self) -> int | None:
        """The processor that the list names, if it shows the order to be in progress."""
        return self.listed.machine if self.listed.is_running or self.has_begun else None


def parse_list_moment(text: str, instance: Instance) -> Fraction:
    """Return when a list was made. A weekday just before the start must not jump a week."""
    now = parse_advance_moment(text, instance, may_be_start=True)
    start = instance.start
    if start is None or start.year == date.min.year:
        return now
    clock = instance.clock
    earlier = clock.units(parse_typed_moment(text, instance, start, near=start - DAY))
    if clock.units(start - DAY) < earlier < 0:
        remedy = f"if a later day is meant, write {clock.date_at(now):%Y-%m-%d %H:%M}"
        raise BadValue(f"{quoted(text)} lies just before the start", remedy)
    return now


def reconcile(
    expected: ExpectedState,
    replacement: Edit,
    merged: Instance,
    sources: Origins,
    listed: Sequence[ListedOrder],
    withdrawn: Mapping[int, WithdrawnOrder],
) -> Update:
    """Return the update. `merged` is `expected.rolled_forward` after the edit `replacement`."""
    return _Reconciler(expected, merged, sources, listed, withdrawn).update(replacement)


class _Reconciler:
    """Decides from a list and the plan how far each order is, and which job each processor runs."""

    def __init__(
        self,
        expected: ExpectedState,
        merged: Instance,
        sources: Origins,
        listed: Sequence[ListedOrder],
        withdrawn: Mapping[int, WithdrawnOrder],
    ) -> None:
        self._withdrawn = withdrawn
        self._expected = expected
        self._old = expected.instance
        self._new = merged
        self._gone = set(range(self._old.job_count)).difference(sources)
        self._list_marks_running = any(each.is_running for each in listed)
        self._due_to_run = expected.jobs_due_to_run(sources)
        self._done_by_plan: list[tuple[int, str, str]] = []
        self._orders = [self._order(job, source, listed[job]) for job, source in enumerate(sources)]
        self._running: dict[int, RunningJob] = {}
        self._interrupted: dict[int, int | None] = {}
        self._guessed: list[int] = []
        self._lacking: dict[int, str] = {}

    def update(self, replacement: Edit) -> Update:
        expected = self._expected
        for order in sorted(filter(self._is_in_progress, self._orders), key=self._precedence):
            self._place(order)

        running = [
            (k, job, format_exact(left), needs) for k, (job, left, needs) in self._running.items()
        ]
        work = self._work_done()
        edits: list[Edit] = [
            ["start_from", format_exact(expected.now), self._set_up_for(work), sorted(self._gone)],
            ["set_resources", self._tool_changes(work)],
            replacement,
            ["set_jobs", self._done_by_plan],
            ["set_running_jobs", running],
        ]
        if expected.has_plan:
            edits.insert(0, plan_edit(expected.schedule))
        schedule = run(apply_all(Draft.of(self._old), edits).instance, PLAN)
        if expected.has_plan:
            if schedule.instance.has_resources and not self._ends_as_expected(schedule):
                planned = schedule.instance.with_plan(schedule.queues, schedule.sequence)
                schedule = resequenced_plan(planned)
            edits.append(plan_edit(schedule))
        edit = ["apply_all", edits]
        sources = [order.source for order in self._orders]
        behind = self._behind()
        return Update(
            expected,
            edit,
            schedule,
            sources,
            behind,
            self._interrupted,
            self._guessed,
            self._lacking,
            self._withdrawn,
        )

    def _ends_as_expected(self, schedule: Schedule) -> bool:
        """Return whether the list has changed no end, so that the plan's sequence still holds."""
        now = self._expected.now
        ends = {
            step.job: step.end - now for step in self._expected.schedule.steps if step.end > now
        }
        return ends == {self._orders[step.job].source: step.end for step in schedule.steps}

    def _order(self, job: int, source: int | None, listed: ListedOrder) -> _Order:
        """Work out how far the order is, and whether it goes on where it was."""
        record = self._new.jobs[job]
        if source is None:
            return _Order(job, listed, record.share_left, has_progressed=record.done is not None)

        expected = self._expected
        before = self._old.jobs[source]
        has_started = source in expected.share_left
        if not (has_started or listed.is_net or record.done or before.done):
            return _Order(job, listed, ONE, source)

        both_have_it_running = listed.is_running and expected.is_running(source)
        is_due_to_run = source in self._due_to_run or both_have_it_running
        order = _Order(job, listed, record.share_left, source)
        size = self._relative_size(job, source)
        # A job that has become smaller since it started is listed with what is left of it.
        lists_remainder = listed.is_net or not listed.says_progress
        if lists_remainder and size < 1 - _TOLERANCE:
            order.share_left *= size
            order.has_progressed = order.share_left < before.share_left
        elif listed.says_progress:
            order.has_progressed = order.share_left < before.share_left
        else:  # the list does not say how far it is, so the plan or the file does
            is_listed_as_idle = self._list_marks_running and not listed.is_running
            left = before.share_left
            if is_due_to_run and not is_listed_as_idle:
                left = expected.share_left[source]
            # If the job has grown, the same work is a smaller share of it.
            order.share_left = 1 - (1 - left) / max(size, ONE)
            if order.share_left != record.share_left:
                done = done_value(record, 1 - order.share_left)
                self._done_by_plan.append((job, "done", str(done or "")))

        is_as_planned = is_due_to_run and order.share_left == expected.share_left[source]
        if order.has_begun:
            order.continues = is_due_to_run or source in self._old.running_on
        else:
            order.continues = is_as_planned or (source in self._old.running_on and not before.done)
        return order

    def _relative_size(self, job: int, source: int) -> Fraction:
        """Return how many times as much work the whole job is as it was before."""
        after = self._new.jobs[job]
        before = self._old.jobs[source]
        if after.has_derived_time and before.has_derived_time:
            return (after.quantity or ONE) / (before.quantity or ONE)  # whatever the rate is now
        common = {*self._new.processors_for(job)}.intersection(self._old.processors_for(source))
        if not common:
            return after.time / before.time
        planned = self._expected.processor_of.get(source)
        processor = planned if planned is not None and planned in common else min(common)
        old_duration = self._old.whole_duration(source, processor)
        return self._new.whole_duration(job, processor) / old_duration

    def _planned_processor(self, order: _Order) -> int | None:
        return None if order.source is None else self._expected.processor_of.get(order.source)

    def _is_in_progress(self, order: _Order) -> bool:
        """Return whether it is being worked on. Having been interrupted earlier is not enough."""
        if order.has_progressed or order.continues:
            return True
        if order.machine is not None:
            return order.listed.is_running or order.machine != self._planned_processor(order)
        # The same list at the same moment must not restart what it has just interrupted.
        has_no_place = order.source is not None and self._planned_processor(order) is None
        is_repeated = self._expected.now == 0 and (order.has_begun or has_no_place)
        return order.listed.is_running and not is_repeated

    def _precedence(self, order: _Order) -> tuple[bool, ...]:
        """Return a key that sorts first the order with the best evidence for its processor."""
        is_kept_there = order.source in self._old.running_on and order.continues
        is_kept_there &= order.listed.machine == self._planned_processor(order)
        return (
            order.machine is None and not is_kept_there,
            not order.listed.is_running,
            self._planned_processor(order) is None,
            not order.has_progressed,
            order.source is None or not self._expected.is_running(order.source),
        )

    def _place(self, order: _Order) -> None:
        """Make the order its processor's running job, or else count it as interrupted."""
        planned = self._planned_processor(order)
        processor = planned if order.machine is None else order.machine
        if processor is None:
            processor = self._likeliest_processor(order.job)
        allowed = self._new.processors_for(order.job)
        if processor is None or processor in self._running or processor not in allowed:
            if order.has_begun or order.listed.is_running or order.source in self._old.running_on:
                self._interrupted[order.job] = processor
            return
        if name := self._resource_in_use(order, processor):
            self._interrupted[order.job] = processor
            self._lacking[order.job] = name
            return

        running = RunningJob(order.job)
        progress = self._expected.progress[processor]
        if progress.running and progress.running.job == order.source and not order.has_progressed:
            needs = setup_needs_at(self._old, progress, self._expected.now)
            running = RunningJob(order.job, progress.setup_left, needs)
        self._running[processor] = running

    def _resource_in_use(self, order: _Order, processor: int) -> str | None:
        """Return a resource of which the running jobs leave too little for the order, if any.

        Jobs that the file already has running side by side may go on so, and wait for each other.
        """
        new = self._new
        jobs = {k: each.job for k, each in self._running.items()} | {processor: order.job}
        for name in new.uses_of(order.job) or ():
            units = {
                k: units_on((new.uses_of(job) or {}).get(name, 0), k) for k, job in jobs.items()
            }
            holders = [k for k in jobs if units[k]]
            sources = (self._orders[jobs[k]].source for k in holders)
            is_new = not all(source in self._old.running_on for source in sources)
            if is_new and units[processor] and sum(units.values()) > new.resources[name].count:
                return name
        return None

    def _likeliest_processor(self, job: int) -> int | None:
        """Return a free processor for the job: one that is set up for it, or else the fastest."""
        new = self._new
        pin = new.jobs[job].pin
        allowed = new.processors_for(job) if pin is None else [pin]
        if len(allowed) == 1:
            return allowed[0]
        free = [k for k in allowed if k not in self._running]
        if not free:
            return None
        self._guessed.append(job)
        family = new.family_of(job)
        return min(free, key=lambda k: (new.processors[k].last != family, new.duration(job, k)))

    def _work_done(self) -> list[list[int]]:
        """Return the old jobs that each processor has worked on, other than those that run now."""
        old = self._old
        running = {each.job for each in self._running.values()}
        untouched = {job for job, order in self._withdrawn.items() if not order.has_begun}
        set_up = {job for job, k in old.running_on.items() if not old.processors[k].setup_left}
        worked_on = self._gone - (untouched - set_up)
        for order in self._orders:
            if order.source is None or order.job in running:
                continue
            is_further = order.has_begun and order.share_left < old.jobs[order.source].share_left
            if order.source in set_up or is_further:
                worked_on.add(order.source)

        work = []
        for each in self._expected.progress:
            reached = [step.job for step in each.started]
            if self._expected.has_plan and reached and reached[-1] in self._gone:
                # It is ahead of the plan. A job that is missing further on was rather cancelled.
                reached += takewhile(self._gone.__contains__, (step.job for step in each.waiting))
            work.append([job for job in reached if job in worked_on])
        return work

    def _set_up_for(self, work: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
        """Return the old job that each processor last worked on, unless it is at work now."""
        at_work = {k for k, each in self._running.items() if not each.setup_left}
        return [(k, jobs[-1]) for k, jobs in enumerate(work) if jobs and k not in at_work]

    def _tool_changes(self, work: Sequence[Sequence[int]]) -> list[tuple[str, str, str]]:
        """Return the changes that leave each tool on the processor that last worked with it."""
        old = self._old
        if not old.resources:
            return []
        worked_on = set(chain.from_iterable(work))
        steps = [step for step in self._expected.schedule.steps if step.job in worked_on]
        places = tool_places(old, ((step.processor, step.job) for step in steps))
        return [(name, "at", old.processors[k].name) for name, k in places.items()]

    def _behind(self) -> list[Shortfall]:
        shortfalls = []
        for order in self._orders:
            planned = None if order.source is None else self._expected.share_left.get(order.source)
            if planned is not None and (not planned or order.share_left > planned + _TOLERANCE):
                shortfalls.append(Shortfall(order.job, 1 - order.share_left, 1 - planned))
        return shortfalls
