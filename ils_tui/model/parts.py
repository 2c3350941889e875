"""The records that an instance is made of: jobs, groups, processors and setup sections.

Programs unpack these tuples, so their length must not change. Each record is therefore a private
named tuple with the first fields, and a public `Extensible` subclass with the *keyword fields*.
A new field goes on the subclass.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.calendar.clock import Moment, Span
from ils_tui.util.frozen import Extensible, FrozenDict, Key
from ils_tui.util.numbers import ONE, ZERO, format_for_file

START = -1
"""The job number that stands for the predecessor of a processor's first job."""
START_NAME = "start"
"""The name and the family of START."""
LAST_WITHOUT_FAMILY = "no family"
"""A processor's `last` after a job without a family. It keeps the row `start` from applying."""
NO_FAMILY = ""
"""The family of a job that has no group and names none."""


Change = Fraction | Mapping[str, Mapping[str, Fraction]]
"""What a change in one key of `info` takes: one time, or a table by the values before and after."""
Uses = Mapping[str, int | Mapping[int, int]]
"""By a resource's name, the units that a job holds: one number, or one by processor number."""


class _Setups(NamedTuple):
    """The fields that a `Setups` unpacks to."""

    constant: Fraction = ZERO
    factor: Fraction = ZERO
    families: Mapping[str, Mapping[str, Fraction]] = FrozenDict()
    pairs: Mapping[int, Mapping[int, Fraction]] = FrozenDict()
    matrix: tuple[tuple[Fraction, ...], ...] | None = None


class Setups(Extensible, _Setups):
    """A setup section: it gives the setup time of each job after each predecessor.

    The first of these that has a value applies: the matrix, the job pairs, the job's own `setup`,
    the family table, the changes, and `constant + factor × time`. A processor's speed never divides
    a setup. It unpacks to `(constant, factor, families, pairs, matrix)`.

    Attributes:
        constant: The fixed part of the formula.
        factor: The part of the formula that is in proportion to the job's time.
        families: The family table, as `families[before][after]`. The row "start" is for a
            processor's first job.
        pairs: Setups by job number, as `pairs[before][job]`. `before` is -1 for a first job.
        matrix: Every setup, as `matrix[before + 1][job]`, so that row 0 is for a first job.
        changes: For each key of the products' `info`, what it takes to change that. The sum is the
            setup between two products. It is None if the file gives none.
        crew: The name of the crew that does these setups, or None if they need nobody.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3, 2]}], setup: {constant: 0.5}}")
        >>> instance.setups.constant
        Fraction(1, 2)
    """

    __slots__ = ()
    changes: Mapping[str, Change] | None = None
    crew: str | None = None


class _Resource(NamedTuple):
    """The fields that a `Resource` unpacks to."""

    count: int = 1  # type: ignore[assignment]
    move: Fraction | None = None


class Resource(Extensible, _Resource):
    """Something that jobs share, such as a mould. `Instance.resources` has them by name.

    A job holds its units from its start to its end. It unpacks to `(count, move)`.

    Attributes:
        count: How many units there are.
        move: The least setup of a job that takes it over from another processor, or None. Only a
            resource of count 1 may have one.
        at: The number of the processor that this one tool was last on at time 0, or None.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads(
        ...     "{general: 2, resources: {T1: 1}, jobs: [{time: 2, uses: T1}, {time: 3, uses: T1}]}"
        ... )
        >>> print(instance.resources["T1"].count, ils_tui.run(instance).makespan)
        1 5
    """

    __slots__ = ()
    at: int | None = None


class _Crew(NamedTuple):
    """The fields that a `Crew` unpacks to."""

    count: int = 1  # type: ignore[assignment]
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    overtime: tuple[Span, ...] | None = None


class Crew(Extensible, _Crew):
    """The people who do setups, each one at a time. `Instance.crews` has them by name.

    It unpacks to `(count, calendar, down, overtime)`.

    Attributes:
        count: How many members it has.
        calendar: The name of the calendar of its shifts. Without one it works round the clock.
        down: The spans in which it is away, or None.
        overtime: The spans in which it works outside its shifts, besides those of the whole plant.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads(
        ...     "{general: 2, crews: {setter: 1}, jobs: [3, 3], setup: {constant: 1, crew: setter}}"
        ... )
        >>> print(instance.crews["setter"].count, ils_tui.run(instance).makespan)
        1 5
    """

    __slots__ = ()


class _Product(NamedTuple):
    """The fields that a `Product` unpacks to."""

    rate: Fraction | Mapping[int, Fraction] | None = None
    only: tuple[int, ...] | None = None
    family: str | None = None
    info: Mapping[str, str] | None = None


class Product(Extensible, _Product):
    """What all the orders for one product have in common. `Instance.products` has them by name.

    It unpacks to `(rate, only, family, info)`. A field is None where the file leaves it out.

    Attributes:
        rate: How much is made in one unit of time at speed 1. None counts as 1. It may be a mapping
            by processor number, which no speed changes; only those processors then make it.
        only: The numbers of the only processors that make it, in rising order.
        family: The family of its jobs. The default is the product's name.
        info: Text that its jobs take over, by key. `Setups.changes` compares it between products.
        uses: The resources that its jobs hold, unless they give their own. See `Job`.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads(
        ...     "{general: 1, products: {Cap: {rate: 40}}, jobs: [{product: Cap, quantity: 100}]}"
        ... )
        >>> print(instance.products["Cap"].rate, instance.job(0).time, instance.family_of(0))
        40 5/2 Cap
    """

    __slots__ = ()
    uses: Uses | None = None


class Percentage(NamedTuple):
    """A share of a job in hundredths. As text it reads `60%` or `200/3%`."""

    percent: Fraction

    def __str__(self) -> str:
        return f"{format_for_file(self.percent)}%"


class _Job(NamedTuple):
    """The fields that a `Job` unpacks to."""

    time: Fraction
    name: str | None = None
    family: str | None = None
    setup: Fraction | None = None


class Job(Extensible, _Job):
    """A job, as the file gives it. It unpacks to `(time, name, family, setup)`.

    Every field but `time` is None where the file leaves it out. What its product gives it is
    worked into `time`, `durations` and `product_only`.

    Attributes:
        time: Its whole processing time at speed 1, whatever is `done`. If it has `durations`, this
            is the least of them.
        name: Its given name. `Instance.job_name` fills in the default.
        family: Its setup family. `Instance.family_of` fills in that of its product, or else its
            group's name.
        setup: Its own setup time, which replaces the family table and the formula.
        only: The numbers of the only processors that may run it, in rising order.
        durations: Its processing time by processor number, which no speed divides. Only these
            processors may run it.
        release: The moment before which its work may not begin: a number of units, or a date.
        due: The moment by which it should end. A date without a time means the end of that day.
        weight: What one unit of its lateness costs. None counts as 1.
        quantity: How much it makes.
        done: How much of it is finished: a part of its quantity, or a percentage, which has the
            attribute `percent`. See `share_left`.
        info: Text that the schedule carries along, by key, in the file's order.
            `Instance.info_of` adds that of its product.
        product: The name of its product.
        pin: The number of the processor that it must stay on, one of those that may run it.
        uses: The units that it holds of each resource, by name: one number, or one for each of
            some processors, by number. `Instance.uses_of` fills in those of its product.
        has_derived_time: True if the file gives no time, so that `time` and `durations` follow from
            the quantity and the product's rate.
        product_only: Its product's `only`, without the processors that its group bars.

    Example:
        >>> import ils_tui
        >>> (job,) = ils_tui.loads("{general: 1, jobs: [{name: A, time: 2, due: 5}]}").jobs
        >>> print(job.name, job.time, job.due, job.release)
        A 2 5 None
    """

    __slots__ = ()
    only: tuple[int, ...] | None = None
    durations: Mapping[int, Fraction] | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: Fraction | None = None
    quantity: Fraction | None = None
    done: Fraction | Percentage | None = None
    info: Mapping[str, str] | None = None
    product: str | None = None
    pin: int | None = None
    uses: Uses | None = None
    has_derived_time: bool | None = None
    product_only: tuple[int, ...] | None = None

    @property
    def share_left(self) -> Fraction:
        """The share of its work that is still to do: above 0, and 1 if nothing is `done`."""
        if self.done is None:
            return ONE
        if isinstance(self.done, Percentage):
            return 1 - self.done.percent / 100
        assert self.quantity is not None
        return 1 - self.done / self.quantity

    @property
    def quantity_left(self) -> Fraction | None:
        """How much of its quantity is still to make, or None if it has no quantity."""
        return None if self.quantity is None else self.quantity * self.share_left

    @property
    def eligible_processors(self) -> tuple[int, ...] | None:
        """The processors that the job or its product names, or None. A pin does not narrow them."""
        if self.durations is not None:
            return tuple(sorted(self.durations))
        return self.product_only if self.only is None else self.only

    narrowed = eligible_processors  # its released name


class _Group(NamedTuple):
    """The fields that a `Group` unpacks to."""

    jobs: tuple[Job, ...] = ()
    speed: Fraction = ONE
    name: str | None = None
    processor: str | None = None


class Group(Extensible, _Group):
    """A list of jobs, and the special-purpose processor that runs only those jobs.

    It unpacks to `(jobs, speed, name, processor)`. Its keyword fields, such as `last` and
    `calendar`, belong to the processor: see `Processor`.

    Attributes:
        jobs: Its jobs, in the file's order.
        speed: The speed of its processor.
        name: Its given name, or None. `Instance.group_names` fills in the defaults L1, L2, ...
        processor: The given name of its processor, or None.

    Example:
        >>> import ils_tui
        >>> (group,) = ils_tui.loads("groups: [{name: wool, speed: 2, jobs: [3, 1]}]").groups
        >>> print(group.name, group.speed, len(group.jobs))
        wool 2 2
    """

    __slots__ = ()
    last: str | None = None
    setups: Setups | None = None
    free: Moment | None = None
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None
    running: int | None = None
    setup_left: Fraction | None = None
    setup_needs: str | None = None
    overtime: tuple[Span, ...] | None = None


class _GeneralProcessor(NamedTuple):
    """The fields that a `GeneralProcessor` unpacks to."""

    name: str | None = None
    speed: Fraction = ONE


class GeneralProcessor(Extensible, _GeneralProcessor):
    """A general-purpose processor, as the file gives it. It may run the jobs of every group.

    It unpacks to `(name, speed)`. Its keyword fields are those of `Processor`.

    Attributes:
        name: Its given name, or None.
        speed: What a job's `time` is divided by on this processor.

    Example:
        >>> import ils_tui
        >>> (processor,) = ils_tui.loads("{general: [{speed: 2}], jobs: [3]}").general
        >>> print(processor.name, processor.speed)
        None 2
    """

    __slots__ = ()
    last: str | None = None
    setups: Setups | None = None
    free: Moment | None = None
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None
    running: int | None = None
    setup_left: Fraction | None = None
    setup_needs: str | None = None
    overtime: tuple[Span, ...] | None = None


NEEDS_CREW = "crew"
NEEDS_NO_CREW = "no crew"
NO_SETUP_LEFT: Mapping[str, None] = FrozenDict({"setup_left": None, "setup_needs": None})
NO_RUNNING_JOB: Mapping[str, None] = FrozenDict({"running": None, **NO_SETUP_LEFT})
"""The attributes of a processor that is on no job."""


class _Processor(NamedTuple):
    """The fields that a `Processor` unpacks to."""

    name: str
    speed: Fraction
    group: int | None


class Processor(Extensible, _Processor):
    """A processor of either kind, as `Instance.processors` lists it.

    It unpacks to `(name, speed, group)`. The other fields are None where the file leaves them out.

    Attributes:
        name: Its given name, or else the default M1, M2, ...
        speed: What a job's `time` is divided by on this processor.
        group: The number of the group that owns it, or None if it is general-purpose.
        last: The family that it is set up for, which is the family table's row for its first job.
        setups: Its own setup section, which replaces the shared one.
        free: The moment until which it is busy with earlier work.
        calendar: The name of the calendar of its shifts. Without one it works round the clock.
        down: The spans in which it stands still, besides those of the whole plant.
        first: The numbers of the jobs that it must run first, in this order.
        running: The number of the job that it is on at time 0, which comes before those.
        setup_left: What is left of that job's setup. None counts as 0.
        setup_needs: `crew` or `no crew`, for that rest. With None it needs the crew only if the
            processor is open at time 0.
        overtime: The spans in which it works outside its shifts, besides those of the whole plant.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{jobs: [3]}], general: 1}")
        >>> [(processor.name, processor.group) for processor in instance.processors]
        [('M1', 0), ('M2', None)]
    """

    __slots__ = ()
    last: str | None = None
    setups: Setups | None = None
    free: Moment | None = None
    calendar: str | None = None
    down: tuple[Span, ...] | None = None
    first: tuple[int, ...] | None = None
    running: int | None = None
    setup_left: Fraction | None = None
    setup_needs: str | None = None
    overtime: tuple[Span, ...] | None = None

    @property
    def fixed_jobs(self) -> tuple[int, ...]:
        """The jobs that its queue must begin with: the `running` job, and then the `first` ones."""
        running = () if self.running is None else (self.running,)
        return (*running, *(self.first or ()))


def freeze(table: Mapping[Key, Mapping[Key, Fraction]]) -> Mapping[Key, Mapping[Key, Fraction]]:
    """Return a read-only copy of a setup table. Empty rows say nothing, so they are dropped."""
    return FrozenDict(
        (key, row if isinstance(row, FrozenDict) else FrozenDict(row))
        for key, row in table.items()
        if row
    )
