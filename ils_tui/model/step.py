"""One assignment of a job to a processor."""

from __future__ import annotations

from collections.abc import Generator
from fractions import Fraction
from typing import NamedTuple

from ils_tui.util.frozen import Extensible


class _Step(NamedTuple):
    """The fields that a `Step` unpacks to."""

    processor: int
    job: int
    start_ticks: int
    setup_ticks: int
    end_ticks: int
    ticks_per_unit: int


class Step(Extensible, _Step):
    """One job placed on one processor, with its times: first a setup, and then the work.

    `start`, `setup`, `begin` and `end` give the times as exact fractions of the instance's unit.
    The fields hold them as whole ticks, because fractions are slow to make. A step unpacks to the
    first six fields.

    Attributes:
        processor: The processor's index in `instance.processors`.
        job: The job's index in `instance.jobs` and `instance.job_names`.
        start_ticks: When the setup starts.
        setup_ticks: How long the setup takes, without any time in which the processor is closed.
        end_ticks: When the work ends.
        ticks_per_unit: How many of this step's ticks make one unit. It depends on the processor,
            so ticks do not compare between processors.
        delay_ticks: How long the step stands still before the work begins, because the processor
            is closed or the job is not yet released. It is None if there is no delay.
        pause_ticks: The part of that delay which falls within a setup that a crew does, because
            the crew or the processor is closed. It is None if there is none, or no crew.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{speed: 2, jobs: [3]}], setup: {constant: 1}}")
        >>> (step,) = ils_tui.steps(instance)
        >>> step
        Step(processor=0, job=0, start=0, setup=1, end=5/2)
        >>> step.begin
        Fraction(1, 1)
    """

    __slots__ = ()
    delay_ticks: int | None = None
    pause_ticks: int | None = None

    @property
    def start(self) -> Fraction:
        """When the setup starts."""
        return Fraction(self.start_ticks, self.ticks_per_unit)

    @property
    def setup(self) -> Fraction:
        """How long the setup takes."""
        return Fraction(self.setup_ticks, self.ticks_per_unit)

    @property
    def begin_ticks(self) -> int:
        """When the work begins, in ticks."""
        return self.start_ticks + self.setup_ticks + (self.delay_ticks or 0)

    @property
    def begin(self) -> Fraction:
        """When the work begins: the setup is done, the job released and the processor open."""
        return Fraction(self.begin_ticks, self.ticks_per_unit)

    @property
    def end(self) -> Fraction:
        """When the work ends."""
        return Fraction(self.end_ticks, self.ticks_per_unit)

    def __repr__(self) -> str:
        return (
            f"Step(processor={self.processor}, job={self.job}, "
            f"start={self.start}, setup={self.setup}, end={self.end})"
        )


Steps = Generator[Step, None, None]
"""A schedule that is made lazily, one assignment at a time."""
