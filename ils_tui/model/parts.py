"""The parts of an instance. A name of None means the default name.

The shape of these tuples is released. A new field goes on the class that extends the tuple.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.util.frozen import Extensible, FrozenDict
from ils_tui.util.numbers import ONE, ZERO

START = -1
"""The predecessor of a processor's first job."""
START_NAME = "start"
LAST_WITHOUT_FAMILY = "no family"
"""A `last` that only keeps the row of `start` from applying."""
NO_FAMILY = ""
"""The family of a job that has no group and names none."""


class Setups(NamedTuple):
    constant: Fraction = ZERO
    factor: Fraction = ZERO
    families: Mapping[str, Mapping[str, Fraction]] = FrozenDict()
    pairs: Mapping[int, Mapping[int, Fraction]] = FrozenDict()
    matrix: tuple[tuple[Fraction, ...], ...] | None = None


class _Job(NamedTuple):
    time: Fraction
    name: str | None = None
    family: str | None = None
    setup: Fraction | None = None


class Job(Extensible, _Job):
    __slots__ = ()
    only: tuple[int, ...] | None = None
    """The processors that may run it, in rising order, if the file narrows them."""
    durations: Mapping[int, Fraction] | None = None
    """By processor, not divided by the speed. Only these may run it, and `time` is the least."""
    release: Moment | None = None
    due: Moment | None = None
    weight: Fraction | None = None

    @property
    def narrowed(self) -> tuple[int, ...] | None:
        """The processors that `only` or the durations name; None if the job has neither."""
        return self.only if self.durations is None else tuple(sorted(self.durations))


class _Group(NamedTuple):
    jobs: tuple[Job, ...] = ()
    speed: Fraction = ONE
    name: str | None = None
    processor: str | None = None


class Group(Extensible, _Group):
    """A list of jobs, and the special-purpose processor that it owns."""

    __slots__ = ()
    last: str | None = None
    setups: Setups | None = None
    free: Moment | None = None
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None


class _GeneralProcessor(NamedTuple):
    name: str | None = None
    speed: Fraction = ONE


class GeneralProcessor(Extensible, _GeneralProcessor):
    __slots__ = ()
    last: str | None = None
    setups: Setups | None = None
    free: Moment | None = None
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None


class _Processor(NamedTuple):
    name: str
    speed: Fraction
    group: int | None


class Processor(Extensible, _Processor):
    """A processor of either kind, with its name resolved. `group` is None if it runs any job."""

    __slots__ = ()
    last: str | None = None
    """The family that it is set up for: the family table's row for its first job."""
    setups: Setups | None = None
    """Its own setup section, which replaces the shared one."""
    free: Moment | None = None
    """It is busy until then."""
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None
    """The jobs that it runs first, in this order."""
