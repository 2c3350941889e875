"""The holds that placed jobs have on resources and crews, and how they delay the next job."""

from __future__ import annotations

from bisect import insort
from copy import copy

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.step import Step

_Hold = tuple[int, int, int]
"""When a hold ends, its units, and its job. It is a plain tuple, because one is made each step."""


class Holds:
    """The state of every resource and crew while a schedule is built. Moments are in ticks.

    A *hold* is some units that a job takes for a time. No job is slipped into a gap before an
    earlier hold, so only a hold's end matters. And of a resource's holds only the latest matter:
    as many as it takes to use up its count.
    """

    def __init__(self, scaled: IntegerInstance) -> None:
        resources = scaled.resources
        assert resources is not None
        self._resources = resources
        self._counts = resources.counts
        self._moves = resources.moves
        self._running_jobs = frozenset(resources.running.values())
        self._timers = scaled.without_resources().timers
        self._setup_functions = list(map(scaled.setup_function, range(len(scaled.speeds))))
        self._setup_open_times = scaled.setup_open_times
        self._own_ticks_per_tick = [speed.numerator for speed in scaled.speeds]
        self._latest: list[list[_Hold]] = [[] for _ in resources.counts]
        """For each resource, the holds that still matter, by rising end."""
        self._held = [0] * len(resources.counts)
        """The units in those holds."""
        self._one_unit_ready = [0] * len(resources.counts)
        """From when one unit is free, which is what most jobs ask."""
        self.places = list(resources.places)
        """For each resource, the processor of the hold that was placed last, or of time 0."""

    def copy(self) -> Holds:
        """Return a copy that does not change with this one."""
        other = copy(self)
        other._latest = [list(holds) for holds in self._latest]
        other._held = list(self._held)
        other._one_unit_ready = list(self._one_unit_ready)
        other.places = list(self.places)
        return other

    def last_in_the_way(self, resource: int, units: int) -> _Hold | None:
        """Return the hold whose end leaves these units free, or None if they have always been."""
        excess = self._held[resource] + units - self._counts[resource]
        if excess > 0:
            for hold in self._latest[resource]:
                _, held_units, _ = hold
                excess -= held_units
                if excess <= 0:
                    return hold
        return None

    def ready(self, resource: int, units: int) -> int:
        """Return the first moment from which these units are free."""
        if units == 1:
            return self._one_unit_ready[resource]
        hold = self.last_in_the_way(resource, units)
        if hold is None:
            return 0
        end, _, _ = hold
        return end

    def is_moved(self, resource: int, job: int, processor: int) -> bool:
        """Return whether the job would take the resource over from another processor."""
        return self.places[resource] not in (None, processor) and job not in self._running_jobs

    def next_step(self, before: int, free: int, job: int, processor: int) -> Step:
        """Return the step that runs `job` after `before`, on a processor free from `free`.

        `free` is in the processor's own ticks.
        """
        setup = self._setup_functions[processor](before, job)
        ready = 0
        for resource, units in self._resources.needs(job, processor):
            ready = max(ready, self.ready(resource, units))
            if self._moves[resource] > setup and self.is_moved(resource, job, processor):
                setup = self._moves[resource]

        setup_open_time = None
        crew = self._resources.crew_for(job, processor) if setup else None
        if crew is not None:
            ready = max(ready, self.ready(crew, 1))
            setup_open_time = self._setup_open_times[processor]

        own_ticks_per_tick = self._own_ticks_per_tick[processor]
        earliest = max(free, ready * own_ticks_per_tick)
        timer = self._timers[processor]
        return timer.step_with_setup(earliest, job, setup * own_ticks_per_tick, setup_open_time)

    def add(self, step: Step) -> None:
        """Add the holds of a step that has just been placed."""
        processor, job, start, setup, end, _ = step
        own_ticks_per_tick = self._own_ticks_per_tick[processor]
        for resource, units in self._resources.needs(job, processor):
            self._add_hold(resource, end // own_ticks_per_tick, units, job)
            self.places[resource] = processor
        crew = self._resources.crew_for(job, processor) if setup else None
        if crew is not None:
            setup_end = start + setup + (step.pause_ticks or 0)
            self._add_hold(crew, setup_end // own_ticks_per_tick, 1, job)

    def _add_hold(self, resource: int, end: int, units: int, job: int) -> None:
        """Add a hold, and forget the earliest ones if the others use up the count without them."""
        holds = self._latest[resource]
        insort(holds, (end, units, job))
        held = self._held[resource] + units
        count = self._counts[resource]
        while held >= count:
            earliest_end, earliest_units, _ = holds[0]
            if held - earliest_units < count:
                self._one_unit_ready[resource] = earliest_end
                break
            held -= earliest_units
            del holds[0]
        self._held[resource] = held
