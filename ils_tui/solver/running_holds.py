"""What the running jobs hold. They are placed first, so it is the same in every schedule."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.partial_schedule import PartialSchedule


class RunningHold(NamedTuple):
    """Units of a resource or a crew that a running job holds between two moments, in ticks."""

    units: int
    start: int
    end: int


def running_holds(scaled: IntegerInstance) -> dict[int, list[RunningHold]]:
    """Return the holds, by the number of the resource or the crew."""
    resources = scaled.resources
    assert resources is not None
    holds = defaultdict(list)
    for step in PartialSchedule(scaled).place_running_jobs():
        own_ticks_per_tick = scaled.speeds[step.processor].numerator
        start = step.start_ticks // own_ticks_per_tick
        for resource, units in resources.needs(step.job, step.processor):
            holds[resource].append(RunningHold(units, start, step.end_ticks // own_ticks_per_tick))
        crew = resources.crew_for(step.job, step.processor)
        if crew is not None and step.setup_ticks:
            length = (step.setup_ticks + (step.pause_ticks or 0)) // own_ticks_per_tick
            holds[crew].append(RunningHold(1, start, start + length))
    return dict(holds)
