"""Who holds each resource and crew when, and what each job of a schedule waits for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.parts import START
from ils_tui.model.step import Step
from ils_tui.util.numbers import ZERO


class Hold(NamedTuple):
    """Some units of a resource, or one member of a crew, held for one job."""

    name: str
    units: int
    job: int
    processor: int
    start: Fraction
    end: Fraction


class Wait(NamedTuple):
    """A time before a job's start in which its processor waits for a resource or a crew."""

    name: str
    is_crew: bool
    since: Fraction
    until: Fraction
    hold: Hold | None
    """The hold whose end it waits for, or None if it waits for the crew to be at work."""


class ToolMove(NamedTuple):
    """A resource of count 1 that a job takes over from another processor."""

    previous: Hold
    """The tool's hold before this one, which says where it comes from.

    Where the tool's `at` says that, the hold's job is START, and it ends at time 0.
    """
    gives_setup: bool
    """Whether the job's setup is this tool's `move`, and would be shorter without a move."""


class HoldLog:
    """The holds and waits of some steps, which come in the order of placing.

    Attributes:
        resources: Each resource's holds, by its name, in the order of their starts.
        crews: The same for each crew. A hold of a crew is one setup.
        waits: For each job that waits, what for, in turn: resources, a busy crew, a crew's shift.
        moves: For each job that has any, the tools that come from another processor.

    All four are empty if the queues are independent.
    """

    def __init__(self, scaled: IntegerInstance, steps: Sequence[Step]) -> None:
        self.resources: dict[str, list[Hold]] = {}
        self.crews: dict[str, list[Hold]] = {}
        self.waits: dict[int, list[Wait]] = {}
        self.moves: dict[int, list[ToolMove]] = {}
        if scaled.resources is None:
            return

        self._scaled = scaled
        self._resources = scaled.resources
        self._partial = PartialSchedule(scaled)
        assert self._partial.holds is not None
        self._state = self._partial.holds
        self._holds: dict[int, dict[int, Hold]] = defaultdict(dict)
        """By resource and then by job, in the order of placing."""
        for step in steps:
            self._add(step)
        for resource, name in enumerate(self._resources.names):
            by_name = self.crews if self._resources.is_crew(resource) else self.resources
            by_name[name] = sorted(self._holds[resource].values(), key=lambda hold: hold.start)

    def _add(self, step: Step) -> None:
        needs = list(self._resources.needs(step.job, step.processor))
        if moves := self._moves_of(step, [resource for resource, _ in needs]):
            self.moves[step.job] = moves
        crew = self._resources.crew_for(step.job, step.processor) if step.setup_ticks else None
        if crew is not None:
            needs.append((crew, 1))
        if step.start_ticks > self._partial.next_start(step.processor):
            self.waits[step.job] = self._waits_of(step, needs, crew)

        setup_end = step.start_ticks + step.setup_ticks + (step.pause_ticks or 0)
        for resource, units in needs:
            end = Fraction(setup_end, step.ticks_per_unit) if resource == crew else step.end
            name = self._resources.names[resource]
            hold = Hold(name, units, step.job, step.processor, step.start, end)
            self._holds[resource][step.job] = hold
        self._partial.add(step)

    def _moves_of(self, step: Step, resources: list[int]) -> list[ToolMove]:
        scaled = self._scaled
        setup = step.setup_ticks // scaled.speeds[step.processor].numerator
        before = self._partial.last_jobs[step.processor]
        is_longer = setup > scaled.setup_function(step.processor)(before, step.job)
        moves = []
        for resource in resources:
            is_one_tool = self._resources.counts[resource] == 1
            if is_one_tool and self._state.is_moved(resource, step.job, step.processor):
                previous = self._last_hold(resource)
                gives_setup = is_longer and self._resources.moves[resource] == setup
                moves.append(ToolMove(previous, gives_setup))
        return moves

    def _last_hold(self, resource: int) -> Hold:
        if self._holds[resource]:
            return next(reversed(self._holds[resource].values()))
        place = self._resources.places[resource]
        assert place is not None
        return Hold(self._resources.names[resource], 1, START, place, ZERO, ZERO)

    def _hold_in_the_way(self, resource: int, units: int) -> Hold | None:
        """Return the hold whose end leaves these units free, or None if they have always been."""
        in_the_way = self._state.last_in_the_way(resource, units)
        if in_the_way is None:
            return None
        _, _, job = in_the_way
        return self._holds[resource][job]

    def _waits_of(self, step: Step, needs: list[tuple[int, int]], crew: int | None) -> list[Wait]:
        """Return why a step starts later than its processor alone could.

        The crew comes last, since it can do nothing until the resources are there.
        """
        ticks = self._partial.next_start(step.processor)
        timer = self._scaled.without_resources().timers[step.processor]

        def turn(need: tuple[int, int]) -> tuple[bool, int]:
            resource, units = need
            return resource == crew, self._state.ready(resource, units)

        waits = []
        for resource, units in sorted(needs, key=turn):
            since = Fraction(ticks, step.ticks_per_unit)
            hold = self._hold_in_the_way(resource, units)
            if hold is not None and hold.end > since:
                waits.append(Wait(hold.name, resource == crew, since, hold.end, hold))
                ticks = timer.first_open(int(hold.end * step.ticks_per_unit))

        if crew is not None and ticks < step.start_ticks:
            since = Fraction(ticks, step.ticks_per_unit)
            waits.append(Wait(self._resources.names[crew], True, since, step.start, None))
        return waits
