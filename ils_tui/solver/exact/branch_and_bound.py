"""The optimum of a small instance with resources or limits, by a depth-first branch and bound.

If a schedule's jobs are placed again in the order of their starts, none starts or ends later, and
each tool goes the same way, so no setup changes. Repeating that ends in a schedule that is placed
in the order of its own starts. So some best schedule is of that kind, and the search tries no other
order. The running jobs are placed before all others, whenever they start.

Placing again changes no queue, so the argument is also true under limits on the moves. The number
of moves is then the last tie-break.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.measures import Measure
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.plan_moves import kept_jobs
from ils_tui.model.step import Step
from ils_tui.solver.exact.remaining_costs import Costs, RemainingCosts, Turn
from ils_tui.solver.messages import Values
from ils_tui.solver.symmetry import interchangeable_processors
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class _Node(NamedTuple):
    """A partial schedule in the search tree."""

    schedule: PartialSchedule
    steps: tuple[Step, ...]
    waiting: frozenset[int]
    """The jobs that are still to be placed."""
    turn: Turn
    """The turn of the last step. The next must come after it."""
    costs: Costs
    """What the steps cost."""
    bound: Costs
    """What any schedule that begins with them costs at least."""


class BranchAndBound:
    """Searches for the schedule that is least in some measures, taken in their order."""

    def __init__(
        self,
        scaled: IntegerInstance,
        measures: Sequence[Measure],
        limits: PlanLimits = NO_LIMITS,
        planned: Sequence[Sequence[int]] = (),
        checkpoint: Checkpoint = no_checkpoint,
    ) -> None:
        self._checkpoint = checkpoint
        self._scaled = scaled
        self._limits = limits
        self._planned = planned
        self._costs = RemainingCosts(scaled, measures)
        self._twin_before: dict[int, int] = {}
        """For a processor, the one before it with which it could swap queues."""
        if not limits:  # under limits, the plan tells the processors apart
            for twins in interchangeable_processors(scaled):
                self._twin_before.update((later, earlier) for earlier, later in pairwise(twins))
        self._best: Costs = ()
        self._lower = 0
        self._ranks_by_moves = False

    def schedules_below(self, values: Values, lower: Fraction) -> Iterator[tuple[Step, ...]]:
        """Yield the steps of ever better schedules that beat these values. The last is the best.

        `lower` is a lower bound on the first measure. Under limits, a value after those of the
        measures is a number of moves, which then breaks the ties.
        """
        self._best = self._costs.of_values(values)
        self._ranks_by_moves = bool(self._limits) and len(values) > len(self._best)
        if self._ranks_by_moves:
            self._best += (int(values[-1]),)
        (self._lower,) = self._costs.of_values([lower])
        schedule = PartialSchedule(self._scaled)
        steps = tuple(schedule.place_running_jobs())
        costs = self._costs.zero
        for step in steps:
            costs = self._costs.with_step(costs, step)
        waiting = frozenset(range(len(self._scaled.times))) - {step.job for step in steps}
        root = self._node(schedule, steps, waiting, Turn(-1, 0), costs)
        if root:
            yield from self._search(root)

    def _search(self, node: _Node) -> Iterator[tuple[Step, ...]]:
        self._checkpoint()
        if not node.waiting:
            self._best = node.bound
            yield node.steps
        for child in sorted(self._children(node), key=lambda child: (child.bound, child.turn)):
            if child.bound < self._best:
                yield from self._search(child)

    def _children(self, node: _Node) -> Iterator[_Node]:
        for job, processor in self._placings(node):
            step = node.schedule.preview(job, processor)
            turn = self._costs.turn_of(step)
            costs = self._costs.with_step(node.costs, step)
            if turn < node.turn or costs >= self._best or not self._limits.allow_step(step):
                continue
            schedule = node.schedule.copy()
            schedule.add(step)
            steps = (*node.steps, step)
            if child := self._node(schedule, steps, node.waiting - {job}, turn, costs):
                yield child

    def _placings(self, node: _Node) -> Iterator[tuple[int, int]]:
        """Yield each job that may come next, with each processor that may take it."""
        free_jobs = set(node.waiting)
        unavailable = set()
        for processor, first_jobs in self._scaled.timing.first.items():
            if left := [job for job in first_jobs if job in node.waiting]:
                free_jobs.difference_update(left)
                unavailable.add(processor)
                yield left[0], processor

        # Of processors that could swap their queues, the lowest starts first.
        used = {step.processor for step in node.steps}
        unavailable.update(k for k, twin in self._twin_before.items() if twin not in used)
        for job in sorted(free_jobs):
            for processor in self._scaled.processors_for(job):
                if processor not in unavailable:
                    yield job, processor

    def _node(
        self,
        schedule: PartialSchedule,
        steps: tuple[Step, ...],
        waiting: frozenset[int],
        turn: Turn,
        costs: Costs,
    ) -> _Node | None:
        """Return the node, or None if no better schedule begins with its steps."""
        moves: Costs = ()
        if self._limits:
            least_moves = self._least_moves(schedule, steps, waiting, turn)
            if not self._limits.allow_moves(least_moves):
                return None
            moves = (least_moves,) if self._ranks_by_moves else ()
        bound = self._costs.least_total(costs, schedule, waiting, turn)
        if bound is None:
            return None
        primary, *tie_breaks = bound
        bound = (max(primary, self._lower), *tie_breaks, *moves)
        return _Node(schedule, steps, waiting, turn, costs, bound) if bound < self._best else None

    def _least_moves(
        self,
        schedule: PartialSchedule,
        steps: tuple[Step, ...],
        waiting: frozenset[int],
        turn: Turn,
    ) -> int:
        """Return the moves if the waiting jobs follow the steps as planned, wherever they can."""
        queues: list[list[int]] = [[] for _ in self._planned]
        for step in steps:
            queues[step.processor].append(step.job)
        for k in self._costs.open_processors(schedule, waiting, turn):
            queues[k] += [job for job in self._planned[k] if job in waiting]
        return sum(
            len(planned) - len(kept_jobs(planned, queue))
            for planned, queue in zip(self._planned, queues)
        )
