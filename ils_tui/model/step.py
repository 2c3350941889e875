"""One assignment of a job to a processor."""

from __future__ import annotations

from collections.abc import Generator
from fractions import Fraction
from typing import NamedTuple

from ils_tui.util.frozen import Extensible


class _Step(NamedTuple):
    processor: int
    job: int
    start_ticks: int
    setup_ticks: int
    end_ticks: int
    ticks_per_unit: int


class Step(Extensible, _Step):
    """`processor` indexes `instance.processors`; `job` indexes `instance.jobs` and `job_names`.

    Times are kept as whole ticks, and become fractions only when they are asked for.
    """

    __slots__ = ()
    delay_ticks: int | None = None
    """How long it stands still before the work begins, closed or waiting for the release."""

    @property
    def start(self) -> Fraction:
        """When the setup starts."""
        return Fraction(self.start_ticks, self.ticks_per_unit)

    @property
    def setup(self) -> Fraction:
        return Fraction(self.setup_ticks, self.ticks_per_unit)

    @property
    def begin_ticks(self) -> int:
        return self.start_ticks + self.setup_ticks + (self.delay_ticks or 0)

    @property
    def begin(self) -> Fraction:
        """When the work begins: the setup is done, the job released and the processor open."""
        return Fraction(self.begin_ticks, self.ticks_per_unit)

    @property
    def end(self) -> Fraction:
        return Fraction(self.end_ticks, self.ticks_per_unit)

    def __repr__(self) -> str:
        return (
            f"Step(processor={self.processor}, job={self.job}, "
            f"start={self.start}, setup={self.setup}, end={self.end})"
        )


Steps = Generator[Step, None, None]
"""A schedule that is made lazily, one assignment at a time."""
