"""Turns the parts of an instance into whole numbers of ticks.

The loops here run for every job of a huge file, so they avoid calls and arithmetic on fractions.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, chain, pairwise
from typing import Any

from ils_tui.model.changes import change_times, table_of_changes
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.limits import MAX_DENOMINATOR_DIGITS_WITH_RATES
from ils_tui.model.parts import START_NAME, Crew, Job, Processor, Product, Resource, Setups
from ils_tui.model.resource_scaling import UnscaledResources, speed_refinement
from ils_tui.model.setup_table import SetupTable
from ils_tui.model.timing import PlantCalendar, UnscaledTiming
from ils_tui.util.cancellation import Checkpoint, batches
from ils_tui.util.errors import BadValue
from ils_tui.util.frozen import Key
from ils_tui.util.numbers import MAX_COMMON_DENOMINATOR_DIGITS, ZERO, common_denominator

_ONLY_SHOWN = frozenset(("info", "quantity"))


def scale(
    lists: Sequence[Sequence[Job]],
    default_families: Sequence[str],
    processors: Sequence[Processor],
    shared_setups: Setups,
    products: Mapping[str, Product],
    resources: Mapping[str, Resource],
    crews: Mapping[str, Crew],
    plant_calendar: PlantCalendar,
    checkpoint: Checkpoint,
) -> IntegerInstance:
    """Return the instance with these parts in whole numbers.

    Raise BadValue if the parts are beyond a limit, or use dates or calendars without a start.
    """
    has_fields_to_scale = bool(crews) or any(_any_has_fields_to_scale(jobs) for jobs in lists)
    # All the jobs, or none where that spares several passes over them.
    timed_jobs = list(chain.from_iterable(lists)) if has_fields_to_scale else []
    timing = UnscaledTiming(timed_jobs, processors, plant_calendar, crews, checkpoint)
    sections, section_of = _number_sections(shared_setups, processors)
    crew_names = [sections[number].crew for number in section_of]
    unscaled = UnscaledResources(resources, crews, crew_names, processors)
    if resources or crews:
        unscaled.add_jobs(timed_jobs, products, checkpoint)

    progress = _Progress(timed_jobs, checkpoint)
    setups_left = (processor.setup_left or ZERO for processor in processors)
    moments = chain(timing.moments(), setups_left, unscaled.moves())
    # Processors that wait for one another must agree on every moment.
    refinement = speed_refinement(processors) if unscaled.are_in_use else 1
    ticks = _TickConverter(lists, timed_jobs, sections, moments, progress, refinement, checkpoint)
    jobs = _JobColumns(lists, timed_jobs, default_families, shared_setups, ticks, checkpoint)
    jobs.add_product_families(timed_jobs, products)
    jobs.bar_processors(unscaled.barred, lists, len(processors))
    jobs.add_running_jobs(processors)

    scaled_timing = timing.in_ticks(ticks.per_unit)
    if unscaled.are_in_use:
        crew_closures = timing.crew_closures(ticks.per_unit)
        scaled_resources = unscaled.in_ticks(ticks.per_unit, scaled_timing.closures, crew_closures)
        scaled_timing = replace(scaled_timing, resources=scaled_resources)

    first_rows = [processor.last or START_NAME for processor in processors]
    tables = []
    for section in sections:
        table = jobs.setup_table(section)
        if section.changes:
            families = {*jobs.family, *first_rows}
            rows = table_of_changes(section.changes, products, families, ticks.per_unit, checkpoint)
            table = table.with_default_entries(rows)
        tables.append(table)

    list_bounds = accumulate((len(each) for each in lists), initial=0)
    return IntegerInstance(
        ticks_per_unit=ticks.per_unit,
        times=progress.times_left(jobs.times),
        whole_times=jobs.times,
        lists=[range(first, stop) for first, stop in pairwise(list_bounds)],
        speeds=[processor.speed for processor in processors],
        eligible_processors=jobs.eligible_processors,
        durations=progress.durations_left(jobs.durations),
        tables=tables,
        table_of=section_of,
        first_rows=first_rows,
        timing=scaled_timing,
    )


def _number_sections(
    shared_setups: Setups, processors: Sequence[Processor]
) -> tuple[list[Setups], list[int]]:
    """Return the distinct setup sections, the shared one first, and each processor's number there.

    Sections are told apart by identity, since comparing large tables would be slow.
    """
    sections = [shared_setups]
    number_by_id = {id(shared_setups): 0}
    section_of = []
    for processor in processors:
        section = shared_setups if processor.setups is None else processor.setups
        if id(section) not in number_by_id:
            number_by_id[id(section)] = len(sections)
            sections.append(section)
        section_of.append(number_by_id[id(section)])
    return sections, section_of


class _Progress:
    """The share that is left of each job with `done`. Only here does that shorten a job."""

    def __init__(self, jobs: Sequence[Job], checkpoint: Checkpoint) -> None:
        self._shares: dict[int, Fraction] = {}
        self._lengths_left: list[Fraction] = []
        for number, job in enumerate(jobs):
            if job.done is None:
                continue
            checkpoint()
            share = self._shares[number] = job.share_left
            lengths = job.durations.values() if job.durations else [job.time]
            self._lengths_left += [length * share for length in lengths]

    def refined(self, ticks_per_unit: int, most_digits: int) -> int:
        """Return the least multiple of `ticks_per_unit` in which all that is left is whole."""
        try:
            return common_denominator(self._lengths_left, ticks_per_unit, most_digits)
        except BadValue as error:
            raise BadValue(error.problem, "give 'done' as rounded percentages") from None

    def times_left(self, whole_times: list[int]) -> list[int]:
        if not self._shares:
            return whole_times
        times = list(whole_times)
        for job in self._shares:
            times[job] = self._ticks_left(job, times[job])
        return times

    def durations_left(self, whole: dict[int, dict[int, int]]) -> dict[int, dict[int, int]]:
        durations = dict(whole)
        for job in self._shares.keys() & whole.keys():
            durations[job] = {k: self._ticks_left(job, ticks) for k, ticks in whole[job].items()}
        return durations

    def _ticks_left(self, job: int, ticks: int) -> int:
        share = self._shares[job]
        return ticks * share.numerator // share.denominator


class _TickConverter:
    """The size of a tick, and the value in ticks of every time, duration and setup.

    Numbers are keyed by identity: the reader shares equal ones, and a Fraction hashes slowly.
    """

    def __init__(
        self,
        lists: Sequence[Sequence[Job]],
        timed_jobs: Sequence[Job],
        sections: list[Setups],
        moments: Iterable[Fraction],
        progress: _Progress,
        refinement: int,
        checkpoint: Checkpoint,
    ) -> None:
        self._checkpoint = checkpoint
        times, others = self._collect_numbers(lists, timed_jobs, sections)

        has_rates = any(job.product and job.has_derived_time for job in timed_jobs)
        digits = MAX_DENOMINATOR_DIGITS_WITH_RATES if has_rates else MAX_COMMON_DENOMINATOR_DIGITS
        try:
            # Multiplying the two makes every factor × time a whole number of ticks too.
            per_unit = common_denominator((section.factor for section in sections), 1)
            per_unit *= common_denominator(times.values(), 1, digits)
            per_unit = common_denominator(chain(others.values(), moments), per_unit, digits)
        except BadValue as error:
            remedy = "round the products' rates to three digits" if has_rates else error.remedy
            raise BadValue(error.problem, remedy) from None
        per_unit = progress.refined(per_unit, digits) * refinement

        self.per_unit = per_unit
        """How many ticks make one unit."""
        self.by_id = {
            key: value.numerator * (per_unit // value.denominator)
            for key, value in (times | others).items()
        }
        """Each number in ticks, by the `id` of its Fraction."""

    def _collect_numbers(
        self, lists: Sequence[Sequence[Job]], timed_jobs: Sequence[Job], sections: list[Setups]
    ) -> tuple[dict[int, Fraction], dict[int, Fraction]]:
        """Return the jobs' times, and all the setups and durations, each by its `id`."""
        times: dict[int, Fraction] = {}
        others = {id(section.constant): section.constant for section in sections}
        rows: list[Iterable[Fraction]] = []
        for whole_list in lists:
            for jobs in batches(whole_list, self._checkpoint):
                times.update({id(job.time): job.time for job in jobs})
                others.update({id(job.setup): job.setup for job in jobs if job.setup is not None})
        for jobs in batches(timed_jobs, self._checkpoint):
            rows += [job.durations.values() for job in jobs if job.durations]

        for section in sections:
            rows += section.matrix or ()
            rows += [row.values() for row in section.families.values()]
            rows += [row.values() for row in section.pairs.values()]
            rows.append(list(change_times(section.changes or {})))
        for row in rows:
            self._checkpoint()
            others.update(zip(map(id, row), row))
        return times, others

    def convert_row(self, values: Iterable[Fraction]) -> list[int]:
        self._checkpoint()
        # A matrix may have millions of cells, so this loop is left to C.
        return list(map(self.by_id.__getitem__, map(id, values)))

    def convert_mapping(self, values: Mapping[Key, Fraction]) -> dict[Key, int]:
        return dict(zip(values, self.convert_row(values.values())))


class _JobColumns:
    """The jobs' fields in ticks, as one list each. `IntegerInstance` and `SetupTable` hold them."""

    def __init__(
        self,
        lists: Sequence[Sequence[Job]],
        timed_jobs: Sequence[Job],
        default_families: Sequence[str],
        shared_setups: Setups,
        ticks: _TickConverter,
        checkpoint: Checkpoint,
    ) -> None:
        self._shared_setups = shared_setups
        self._ticks = ticks
        self.times: list[int] = []
        self.family: list[str] = []
        self.column: list[str | None] = []
        self.shared_fallback: list[int] = []
        self.eligible_processors: dict[int, tuple[int, ...]] = {}
        self.durations: dict[int, dict[int, int]] = {}
        self._setups_left: dict[int, int] = {}
        """The setup of each running job."""

        for default_family, whole_list in zip(default_families, lists):
            for jobs in batches(whole_list, checkpoint):
                if timed_jobs:
                    self._add_eligibility(jobs, first_number=len(self.times))
                self._add_times_and_setups(jobs, default_family)
        self.family.append(START_NAME)

    def _add_eligibility(self, jobs: Sequence[Job], first_number: int) -> None:
        """Record the processors and the durations of the jobs that give their own."""
        for number, job in enumerate(jobs, first_number):
            processors = job.eligible_processors
            if processors is not None:
                self.eligible_processors[number] = processors
            if job.durations is not None:
                self.durations[number] = self._ticks.convert_mapping(job.durations)
            if job.pin is not None:
                self._keep_on(number, job.pin)

    def _keep_on(self, job: int, processor: int) -> None:
        """Leave the job only this processor. Its time stays the least of all its durations."""
        self.eligible_processors[job] = (processor,)
        if job in self.durations:
            self.durations[job] = {processor: self.durations[job][processor]}

    def add_product_families(self, jobs: Sequence[Job], products: Mapping[str, Product]) -> None:
        """Give each job without a family of its own that of its product."""
        if not products:
            return
        for number, job in enumerate(jobs):
            if job.product and not job.family:
                self.family[number] = products[job.product].family or job.product
                if job.setup is None:
                    self.column[number] = self.family[number]

    def bar_processors(
        self, barred: Mapping[int, frozenset[int]], lists: Sequence[Sequence[Job]], count: int
    ) -> None:
        """Keep each of these jobs off those of the `count` processors that are barred for it."""
        list_ends = list(accumulate(map(len, lists)))
        general = range(len(lists) - 1, count)
        for job, processors in barred.items():
            allowed = self.eligible_processors.get(job)
            if allowed is None:
                group = bisect_right(list_ends, job)
                allowed = (group, *general) if group < general.start else tuple(general)
            kept = tuple(k for k in allowed if k not in processors)
            if not kept:
                raise BadValue("a job needs more of a resource than there is", "raise its count")
            self.eligible_processors[job] = kept
            if job in self.durations:
                self.durations[job] = {k: self.durations[job][k] for k in kept}

    def add_running_jobs(self, processors: Sequence[Processor]) -> None:
        """Keep each running job on its processor, with `setup_left` as its setup after any job.

        It only ever stands first there, so nothing is lost, and the lower bounds see that setup.
        """
        for number, processor in enumerate(processors):
            job = processor.running
            if job is not None:
                self._keep_on(job, number)
                self._setups_left[job] = int((processor.setup_left or 0) * self._ticks.per_unit)
                self.column[job] = None
                self.shared_fallback[job] = self._setups_left[job]

    def _add_times_and_setups(self, jobs: Sequence[Job], default_family: str) -> None:
        ticks_by_id = self._ticks.by_id
        constant = ticks_by_id[id(self._shared_setups.constant)]
        numerator, denominator = self._shared_setups.factor.as_integer_ratio()
        for time, _name, given_family, own_setup in jobs:
            time_ticks = ticks_by_id[id(time)]
            family = given_family or default_family
            self.times.append(time_ticks)
            self.family.append(family)
            if own_setup is None:
                formula = (
                    constant + time_ticks * numerator // denominator if numerator else constant
                )
                self.column.append(family)
                self.shared_fallback.append(formula)
            else:
                self.column.append(None)
                self.shared_fallback.append(ticks_by_id[id(own_setup)])

    def setup_table(self, section: Setups) -> SetupTable:
        """Return a setup section in ticks, for these jobs."""
        ticks = self._ticks
        constant = ticks.by_id[id(section.constant)]

        fallback: Sequence[int] = self.shared_fallback
        if section is not self._shared_setups:
            numerator, denominator = section.factor.as_integer_ratio()
            fallback = _LazyFallback(
                self.times, self.column, self.shared_fallback, constant, numerator, denominator
            )

        matrix = None
        if section.matrix is not None:
            start_row, *job_rows = section.matrix
            matrix = [ticks.convert_row(row) for row in (*job_rows, start_row)]
        pairs = {before: ticks.convert_mapping(row) for before, row in section.pairs.items()}

        # A matrix and the job pairs come before a job's own setup, but not before `setup_left`.
        for matrix_row in matrix or ():
            for job, setup_left in self._setups_left.items():
                matrix_row[job] = setup_left
        for pair_row in pairs.values():
            for job in self._setups_left.keys() & pair_row.keys():
                pair_row[job] = self._setups_left[job]

        return SetupTable(
            self.family,
            self.column,
            fallback,
            constant=constant,
            factor=section.factor,
            families={name: ticks.convert_mapping(row) for name, row in section.families.items()},
            pairs=pairs,
            matrix=matrix,
        )


@dataclass(frozen=True)
class _LazyFallback(Sequence[int]):
    """The `SetupTable.fallback` of a processor's own section, worked out on demand.

    A list for each processor could take more memory than the whole file.
    """

    times: list[int]
    column: list[str | None]
    own_setups: list[int]
    """It is read only for the jobs that have a setup of their own, whose `column` is None."""
    constant: int
    factor_numerator: int
    factor_denominator: int

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, job: Any) -> Any:
        if isinstance(job, slice):
            return [self[number] for number in range(len(self))[job]]
        if self.column[job] is None:
            return self.own_setups[job]
        return self.constant + self.times[job] * self.factor_numerator // self.factor_denominator


def _any_has_fields_to_scale(jobs: Sequence[Job]) -> bool:
    """Return whether some job has a keyword field that bears on its times or its processors."""
    # A job with keyword fields is of a subclass, and keeps just those in its `__dict__`.
    if set(map(type, jobs)) <= {Job}:
        return False
    extended = (job for job in jobs if type(job) is not Job)
    return not all(map(_ONLY_SHOWN.issuperset, map(vars, extended)))
