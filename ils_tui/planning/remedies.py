"""Remedies for a late job: a move, overtime, or a later due date.

Each is an edit that has been applied to a copy, and timed. It is offered only if the job is then
on time, no more jobs are late than were, and `plan_lateness` has fallen. So taking remedy after
remedy never returns to an earlier plan.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import chain, islice, zip_longest
from math import ceil
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft
from ils_tui.editing.history import Edit
from ils_tui.editing.operations import apply_all
from ils_tui.editing.plans import plan_edit
from ils_tui.model.calendar.clock import MICROSECOND, Moment, format_moment
from ils_tui.model.instance import Instance
from ils_tui.model.measures import LATE_JOBS, TARDINESS, Measure
from ils_tui.model.objectives import parse_objective
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.planning.comparison import newly_late
from ils_tui.planning.late_causes import IdleTime, steps_in_the_way, time_account
from ils_tui.planning.moves import MovePlanner, PlanMove
from ils_tui.planning.overtime import Overtime, OvertimeSearch, overtime_edits
from ils_tui.planning.promise import step_of
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue

# Limits on what is tried for one late job.
_MOST_MOVES = 120
_LEAST_MOVES = 6
_MOST_STEPS = 120_000  # to work out for all the moves; a second or two
_MOST_OTHER_JOBS = 20
_MOST_TURNS = 5
_DUE_DATE_ROUNDING = timedelta(minutes=30)
_DUE_DATE_PARTS_OF_UNIT = 100  # where there are no dates


class Move(NamedTuple):
    """A job's move to a position in a queue, which is counted without the job."""

    job: int
    processor: int
    position: int


class EarlierTurn(NamedTuple):
    """An earlier turn for a resource or a crew, which leaves all the queues as they are."""

    wait: IdleTime
    holder: int
    """The job that now has its turn first."""


class AddedOvertime(NamedTuple):
    """Overtime of some processors and crews."""

    spans: Sequence[Overtime]


class LaterDueDate(NamedTuple):
    """A due date that the plan meets."""

    due: Moment


Change = Move | EarlierTurn | AddedOvertime | LaterDueDate


class Remedy(NamedTuple):
    """A change, the edit that makes it, and the plan's schedule after that edit."""

    change: Change
    edit: Edit
    after: Schedule
    step: Step
    """The late job's step in that schedule."""


class Advice(NamedTuple):
    """What can be done about one late job."""

    remedies: list[Remedy]
    """At most one of each kind, the cheapest first. The last is always a later due date."""
    harmful_move: Remedy | None
    """If no move is offered, the best that puts the job on time at too high a cost to others."""


def lateness_measures(instance: Instance) -> list[Measure]:
    """Return the objective's measures of lateness, and then tardiness and the late jobs."""
    objective = parse_objective(instance.objective_in_force)
    wanted = [measure for measure in objective.measures if measure.needs_due_dates]
    return list(dict.fromkeys([*wanted, TARDINESS, LATE_JOBS]))


def plan_lateness(schedule: Schedule) -> tuple[Fraction, ...]:
    """Return the values of `lateness_measures`. Every remedy lowers this tuple."""
    return tuple(map(schedule.value_of, lateness_measures(schedule.instance)))


def advise(schedule: Schedule, step: Step, checkpoint: Checkpoint = no_checkpoint) -> Advice:
    """Try the remedies for one of the schedule's late steps."""
    return _RemedySearch(schedule, step, checkpoint).advice()


def remedy_move(remedy: Remedy) -> PlanMove:
    """Return the remedy as a move in the plan, whose destination is the late job's place."""
    place = MovePlanner(remedy.after.instance, remedy.after.queues).place_of(remedy.step.job)
    moved = (remedy.change.job,) if isinstance(remedy.change, Move) else ()
    processors = frozenset([place.processor])
    return PlanMove(remedy.edit, place, moved, processors, keeps_sequence=True)


class _RemedySearch:
    """The search for one late step's remedies, each of which is tried on a copy of the instance."""

    def __init__(self, schedule: Schedule, step: Step, checkpoint: Checkpoint) -> None:
        self._schedule = schedule
        self._instance = schedule.instance
        self._step = step
        self._checkpoint = checkpoint
        self._planner = MovePlanner(schedule.instance, schedule.queues, schedule)
        self._draft = Draft.of(schedule.instance)

    def advice(self) -> Advice:
        moves: list[Change] = [*self._earlier_turns(), *self._moves()]
        # Only the best is kept, since each holds a whole schedule.
        best_move = min(
            filter(None, map(self._try_change, moves)), key=self._move_rank, default=None
        )
        overtime = OvertimeSearch(self._schedule, self._step, self._is_enough).least()
        found = [
            best_move,
            self._try_change(AddedOvertime(overtime)) if overtime else None,
            self._try_change(LaterDueDate(self._later_due_date())),
        ]
        remedies = [remedy for remedy in found if remedy and self._improves_plan(remedy)]
        harmful_move = best_move if best_move and not self._improves_plan(best_move) else None
        return Advice(remedies, harmful_move)

    def _improves_plan(self, remedy: Remedy) -> bool:
        before = self._schedule
        after = remedy.after
        return plan_lateness(after) < plan_lateness(before) and after.late_jobs <= before.late_jobs

    def _move_rank(self, remedy: Remedy) -> tuple[Fraction | int, ...]:
        """Return a key that sorts improvements first, and then by how many jobs become late."""
        after = remedy.after
        harmed = len(newly_late(self._schedule, after))
        return not self._improves_plan(remedy), harmed, *plan_lateness(after), *after.measures

    def _is_enough(self, overtime: Sequence[Overtime]) -> bool:
        try:
            return self._try_change(AddedOvertime(overtime)) is not None
        except BadValue:  # the file could not hold so many spans
            return False

    def _try_change(self, change: Change) -> Remedy | None:
        """Make the change in a copy. Return None if the job is still late there."""
        self._checkpoint()
        edit = self._edit(change)
        instance = apply_all(self._draft, [edit]).instance
        after = run(instance, PLAN, checkpoint=self._checkpoint)
        step = step_of(after, self._step.job)
        return None if after.lateness(step) else Remedy(change, edit, after, step)

    def _edit(self, change: Change) -> Edit:
        if isinstance(change, Move):
            place = self._planner.place_of(change.job)
            return self._planner.move(place, change.processor, change.position).edit
        if isinstance(change, EarlierTurn):
            return ["set_plan", self._schedule.queues, self._sequence_with(change)]
        edits: list[Edit]
        if isinstance(change, AddedOvertime):
            edits = overtime_edits(self._instance, change.spans)
        else:
            edits = [["set_jobs", [(self._step.job, "due", format_moment(change.due))]]]
        # With the whole sequence saved, every job keeps its turn, and so none ends later.
        return ["apply_all", [plan_edit(self._schedule), *edits]]

    # Moves.

    def _earlier_turns(self) -> list[EarlierTurn]:
        """Return a turn ahead of each job that the processor waits for, the longest waits first."""
        waits = time_account(self._schedule, self._step).idle_times
        waits.sort(key=lambda wait: wait.length, reverse=True)
        return [EarlierTurn(wait, wait.hold.job) for wait in waits if wait.hold][:_MOST_TURNS]

    def _sequence_with(self, turn: EarlierTurn) -> list[int]:
        """Return the sequence with the waiting job, and those before it, ahead of the holder."""
        place = self._planner.place_of(turn.wait.job)
        ahead = set(self._schedule.queues[place.processor][: place.first + 1])
        sequence = self._schedule.sequence
        cut = sequence.index(turn.holder)
        return [*sequence[:cut], *sorted(sequence[cut:], key=lambda job: job not in ahead)]

    def _moves(self) -> list[Move]:
        """Return the moves to try: the job's own, and those of the jobs in its way."""
        most = max(_LEAST_MOVES, min(_MOST_MOVES, _MOST_STEPS // self._instance.job_count))
        own = _round_robin(self._punctual_moves(self._step.job))
        in_the_way = steps_in_the_way(self._schedule, self._step)[:_MOST_OTHER_JOBS]
        others = _round_robin(self._moves_aside(step) for step in in_the_way)
        return list(dict.fromkeys(islice(_round_robin([own, others]), most)))

    def _moves_aside(self, step: Step) -> Iterator[Move]:
        """Yield the moves of a job in the way: behind the late job, or where it is on time."""
        late = self._planner.place_of(self._step.job)
        place = self._planner.place_of(step.job)
        if place.first < self._planner.fixed_count(place.processor):
            return
        behind = late.first if place.processor == late.processor else place.first + 1
        if behind < len(self._planner.queues[place.processor]):
            yield Move(step.job, place.processor, behind)
        for move in _round_robin(self._punctual_moves(step.job)):
            if move.processor != place.processor or move.position > behind:
                yield move

    def _punctual_moves(self, job: int) -> list[Iterator[Move]]:
        """Return, by processor, the job's moves that end it on time unless it has to wait there."""
        place = self._planner.place_of(job)
        if place.first < self._planner.fixed_count(place.processor):
            return []
        scaled = self._instance.scaled

        def moves_from_the_end(processor: int) -> Iterator[Move]:
            timer = scaled.without_resources().timers[processor]
            steps = [
                each for each in self._schedule.steps_by_processor[processor] if each.job != job
            ]
            if processor == place.processor:
                previous = steps[place.first - 1] if place.first else None
                steps[place.first :] = timer.steps(
                    [each.job for each in steps[place.first :]], previous
                )
            for position in reversed(range(self._planner.fixed_count(processor), len(steps) + 1)):
                step = timer.step_after(steps[position - 1] if position else None, job)
                is_new = (processor, position) != (place.processor, place.first)
                if is_new and not scaled.tardiness_ticks(step):
                    yield Move(job, processor, position)

        return [moves_from_the_end(processor) for processor in scaled.processors_for(job)]

    # A later due date.

    def _later_due_date(self) -> Moment:
        """Return the job's end, rounded up: to its day, if the job is due on a day."""
        end = self._step.end
        clock = self._instance.clock
        rounded_up = clock.date_at(
            end + clock.length(_DUE_DATE_ROUNDING / 2 - MICROSECOND), _DUE_DATE_ROUNDING
        )
        if rounded_up is None or clock.units(rounded_up) < end:
            return Fraction(ceil(end * _DUE_DATE_PARTS_OF_UNIT), _DUE_DATE_PARTS_OF_UNIT)
        if type(self._instance.job(self._step.job).due) is date:
            return (rounded_up - MICROSECOND).date()
        return rounded_up


def _round_robin(lists: Iterable[Iterable[Move]]) -> Iterator[Move]:
    """Yield the first move of each list, then the second of each, and so on."""
    return filter(None, chain.from_iterable(zip_longest(*lists)))
