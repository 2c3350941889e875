"""An instance's resources and crews in whole numbers: how many there are, and who needs them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ils_tui.model.calendar.open_time import Closure

Needs = tuple[tuple[int, int], ...]
"""What a job holds on one processor: each resource's number, and its units, which are above 0."""


@dataclass(frozen=True)
class Resources:
    """What ties the queues together. The resources are numbered from 0, and the crews follow them.

    Lengths and moments are in ticks. Where there are resources, every moment of a schedule is a
    whole number of ticks, whatever the speeds.
    """

    names: list[str]
    counts: list[int]
    moves: list[int]
    """The least setup of a job that takes the tool over from another processor, or 0."""
    places: list[int | None]
    """The processor that the tool was last on at time 0, if that is known."""
    first_crew: int
    """The number of the first crew."""
    needs_by_job: Sequence[Needs]
    """What each job holds, on any processor for which `needs_by_processor` has no entry."""
    needs_by_processor: Mapping[int, Mapping[int, Needs]]
    """For each job that gives units by processor, what it holds on each that it names."""
    crew_of: list[int | None]
    """For each processor, the crew that does its setups."""
    running: dict[int, int]
    """The running job of each processor that has one, by rising processor."""
    without_crew: frozenset[int]
    """The running jobs whose processor is closed at time 0. Their setups need no crew."""
    crew_closures: dict[int, Closure]
    """The closed time of each crew that is ever closed."""
    setup_closures: dict[int, Closure]
    """For each processor with such a crew, the time in which either of the two is closed."""

    def needs(self, job: int, processor: int) -> Needs:
        """Return the resources that the job holds on the processor. A crew is not among them."""
        if job in self.needs_by_processor:
            return self.needs_by_processor[job].get(processor, self.needs_by_job[job])
        return self.needs_by_job[job]

    def crew_for(self, job: int, processor: int) -> int | None:
        """Return the crew that the job needs on the processor, if its setup is longer than 0."""
        return None if job in self.without_crew else self.crew_of[processor]

    def is_crew(self, resource: int) -> bool:
        return resource >= self.first_crew
