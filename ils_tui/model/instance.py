"""The immutable description of a scheduling problem.

Jobs come in *lists*: one for each group, and last the jobs of no group. They are numbered from 0
in that order. Processors are numbered from 0 too: each group's own, then the general-purpose ones.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, compress, repeat
from operator import is_not, itemgetter

from ils_tui.model.calendar.clock import Clock, Span
from ils_tui.model.calendar.shifts import Shift
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.objectives import LEAST_MAKESPAN, LEAST_TARDINESS
from ils_tui.model.parts import (
    NO_FAMILY,
    START,
    START_NAME,
    GeneralProcessor,
    Group,
    Job,
    Processor,
    Setups,
)
from ils_tui.model.scaling import scale
from ils_tui.model.timing import PlantCalendar
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.limits import MAX_NAME_LENGTH

NO_GROUP = "no group"

_NOT_LATER_SETTINGS = {"groups", "general", "ungrouped", "setups", "plan", "name", "unit", "alpha"}
"""The attributes of `Instance` that are its parts, or settings of format version 1."""
_KEY_OF_ATTRIBUTE = {"durations": "time", "setups": "setup.processors"}
"""The later attributes of jobs and processors that a file spells otherwise."""

_DEFAULT_JOB_NAME = re.compile(r"J(?:([1-9]\d{0,8})\.)?([1-9]\d{0,8})", re.ASCII)


@dataclass(frozen=True)
class Instance:
    groups: tuple[Group, ...]
    general: tuple[GeneralProcessor, ...] = ()
    setups: Setups = Setups()
    name: str | None = None
    unit: str | None = None
    alpha: Fraction | None = None
    ungrouped: tuple[Job, ...] = ()
    """The jobs of no group, which run on the general-purpose processors."""
    start: date | None = None
    """The moment that is time 0."""
    objective: str | None = None
    """As given; `objective_in_force` fills in the default."""
    calendars: Mapping[str, tuple[Shift, ...]] = field(default_factory=FrozenDict)
    down: tuple[Span, ...] = ()
    """When the whole plant stands still."""
    plan: tuple[tuple[int, ...], ...] | None = None
    """A saved queue for each processor. It lists no job twice, but may otherwise be stale."""

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name or 'without a name'}: {self.job_count} jobs, "
            f"{len(self.groups)} groups, {len(self.general)} general-purpose processors>"
        )

    def __getstate__(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __setstate__(self, state: dict[str, object]) -> None:
        # A field that a pickle lacks is read from the class, which has no default for this one.
        vars(self).update({"calendars": FrozenDict(), **state})

    def with_plan(self, queues: Sequence[Sequence[int]] | None) -> Instance:
        """The copy shares all that has been worked out, since none of it depends on the plan."""
        copy = object.__new__(Instance)
        vars(copy).update(vars(self), plan=None if queues is None else tuple(map(tuple, queues)))
        return copy

    def is_same_problem(self, other: Instance) -> bool:
        """Whether they differ at most in their plans."""
        return self.with_plan(None) == other.with_plan(None)

    @cached_property
    def lists(self) -> tuple[tuple[Job, ...], ...]:
        """Each group's jobs, and last the jobs of no group, even if there are none."""
        return (*(group.jobs for group in self.groups), self.ungrouped)

    @cached_property
    def list_names(self) -> tuple[str, ...]:
        """What to call the lists that are worth showing."""
        if self.groups and not self.ungrouped:
            return self.group_names
        return (*self.group_names, NO_GROUP if self.groups else "jobs")

    @cached_property
    def default_families(self) -> tuple[str, ...]:
        """For each list, the family of its jobs that name none."""
        return (*self.group_names, NO_FAMILY)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """The number of each list's first job."""
        return tuple(accumulate((len(group.jobs) for group in self.groups), initial=0))

    @property
    def job_count(self) -> int:
        return self.offsets[-1] + len(self.ungrouped)

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        return tuple(chain.from_iterable(self.lists))

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        return tuple(group.name or f"L{number}" for number, group in enumerate(self.groups, 1))

    @cached_property
    def processors(self) -> tuple[Processor, ...]:
        def resolved(
            index: int, name: str | None, group: int | None, given: Group | GeneralProcessor
        ) -> Processor:
            later = {name: getattr(given, name) for name in Processor.later_fields}
            return Processor(name or f"M{index + 1}", given.speed, group, **later)

        return (
            *(resolved(k, group.processor, k, group) for k, group in enumerate(self.groups)),
            *(resolved(k, p.name, None, p) for k, p in enumerate(self.general, len(self.groups))),
        )

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        prefixes = map(self._name_prefix, range(len(self.lists)))
        return tuple(
            job.name or f"{prefix}{position}"
            for prefix, jobs in zip(prefixes, self.lists)
            for position, job in enumerate(jobs, 1)
        )

    def _name_prefix(self, group: int) -> str:
        return f"J{group + 1}." if group < len(self.groups) else "J"

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.start, self.unit)

    @property
    def has_due_dates(self) -> bool:
        return "due" in self._job_keys

    @property
    def objective_in_force(self) -> str:
        """The name of the objective: as given, or else tardiness if any job has a due date."""
        default = LEAST_TARDINESS if self.has_due_dates else LEAST_MAKESPAN
        return self.objective or default.name

    def release_of(self, job: int) -> Fraction | None:
        """In units from time 0, as `due_of` is."""
        release = self.job(job).release
        return None if release is None else self.clock.units(release)

    def due_of(self, job: int) -> Fraction | None:
        due = self.job(job).due
        return None if due is None else self.clock.units(due, day_end=True)

    @cached_property
    def scaled(self) -> IntegerInstance:
        """Who may run what and for how long, in the whole numbers that the algorithms work on."""
        return self.scale()

    def scale(self, checkpoint: Checkpoint = no_checkpoint) -> IntegerInstance:
        """Works out `scaled` now, if that is still to do."""
        cache: dict[str, IntegerInstance] = vars(self)
        if "scaled" not in cache:
            parts = self.lists, self.default_families, self.processors, self.setups
            hours = PlantCalendar(self.clock, self.calendars, self.down)
            cache["scaled"] = scale(*parts, hours, checkpoint)
        return cache["scaled"]

    @cached_property
    def given_job_names(self) -> Mapping[str, int]:
        return FrozenDict((job.name, number) for number, job in enumerate(self.jobs) if job.name)

    def jobs_of(self, group: int) -> range:
        return range(self.offsets[group], self.offsets[group] + len(self.lists[group]))

    def group_of(self, job: int) -> int:
        """The job's list: its group's number, or `len(groups)` if it has no group."""
        return bisect_right(self.offsets, job) - 1

    def place_of(self, job: int) -> tuple[int, int]:
        """The job's list and its position there, both from 0."""
        group = self.group_of(job)
        return group, job - self.offsets[group]

    def job(self, job: int) -> Job:
        group, position = self.place_of(job)
        return self.lists[group][position]

    def job_name(self, job: int) -> str:
        if job == START:
            return START_NAME
        group, position = self.place_of(job)
        return self.job(job).name or f"{self._name_prefix(group)}{position + 1}"

    def family_of(self, job: int) -> str:
        if job == START:
            return START_NAME
        return self.job(job).family or self.default_families[self.group_of(job)]

    def find_job(self, name: str) -> int | None:
        job = self.unnamed_job_called(name)
        return self.given_job_names.get(name) if job is None else job

    def unnamed_job_called(self, name: str) -> int | None:
        """The job that goes by the default name `name`, if any."""
        match = _DEFAULT_JOB_NAME.fullmatch(name)
        if match is None or int(match[1] or 0) > len(self.groups):
            return None
        group = int(match[1]) - 1 if match[1] else len(self.groups)
        jobs, position = self.lists[group], int(match[2]) - 1
        if position < len(jobs) and jobs[position].name is None:
            return self.offsets[group] + position
        return None

    def allowed_processors(self, group: int) -> list[int]:
        """Those that may run a job of this list, before `only` or its times narrow them."""
        general = range(len(self.groups), len(self.processors))
        return [group, *general] if group < len(self.groups) else [*general]

    def processors_for(self, job: int) -> Sequence[int]:
        """Those that may run the job, in rising order."""
        return self.job(job).narrowed or self.allowed_processors(self.group_of(job))

    def duration(self, job: int, processor: int) -> Fraction:
        """How long the job takes there, without its setup."""
        details = self.job(job)
        if details.durations is not None:
            return details.durations[processor]
        return details.time / self.processors[processor].speed

    def setups_on(self, processor: int | None) -> Setups:
        """The setup section in force there. None stands for the shared one."""
        own = None if processor is None else self.processors[processor].setups
        return self.setups if own is None else own

    def families_in_use(self) -> list[str]:
        """In order of first appearance."""
        families = (
            job.family or default
            for default, jobs in zip(self.default_families, self.lists)
            for job in jobs
        )
        return list(filter(None, dict.fromkeys(families)))

    @cached_property
    def processor_numbers(self) -> Mapping[str, int]:
        return {processor.name: number for number, processor in enumerate(self.processors)}

    @cached_property
    def plant_keys(self) -> tuple[str, ...]:
        """The keys in use that make schedules differ from the paper's, as a file spells them."""
        processors = self.processors
        in_use = {
            "jobs": bool(self.ungrouped) or not self.groups,
            "only": "only" in self._job_keys,
            "time": "durations" in self._job_keys,
            "setup.processors": any(p.setups is not None for p in processors),
            "last": any(p.last for p in processors),
            "release": "release" in self._job_keys,
            "calendars": bool(self.calendars),
            "calendar": any(p.calendar for p in processors),
            "down": bool(self.down) or any(p.down for p in processors),
            "free": any(p.free is not None for p in processors),
            "first": any(p.first for p in processors),
        }
        return tuple(key for key, is_used in in_use.items() if is_used)

    @cached_property
    def later_keys(self) -> tuple[str, ...]:
        """Every key in use that format version 1 lacks, apart from `plan`.

        The keys are found from the attributes that have a value, so a new field needs no line here.
        """
        keys = list(self.plant_keys)
        for setting in fields(self):
            if setting.name not in _NOT_LATER_SETTINGS and _is_given(getattr(self, setting.name)):
                keys.append(setting.name)
        for name in Job.later_fields:
            if name in self._job_keys:
                keys.append(_KEY_OF_ATTRIBUTE.get(name, name))
        for name in Processor.later_fields:
            if any(_is_given(getattr(processor, name)) for processor in self.processors):
                keys.append(_KEY_OF_ATTRIBUTE.get(name, name))
        return tuple(dict.fromkeys(keys))

    @cached_property
    def _job_keys(self) -> Counter[str]:
        """`setup` and the later fields, if some job has them, and how many have each."""
        return _count_keys(chain.from_iterable(self.lists))

    @property
    def has_own_setups(self) -> bool:
        return "setup" in self._job_keys

    def count_keys_from(self, earlier: Instance) -> None:
        """After an edit that keeps the rows in place, only the changed jobs need a visit."""
        if list(map(len, self.lists)) != list(map(len, earlier.lists)):
            return
        counts = earlier._job_keys
        for old, new in zip(earlier.lists, self.lists):
            if old is not new:
                differs = list(map(is_not, old, new))
                counts = counts + _count_keys(compress(new, differs))
                counts = counts - _count_keys(compress(old, differs))
        vars(self)["_job_keys"] = counts


def _is_given(value: object) -> bool:
    """Returns whether an attribute has a value. The number 0 is one, but an empty list is not."""
    return value not in (None, "", (), {})


def _count_keys(jobs: Iterable[Job]) -> Counter[str]:
    listed = list(jobs)
    later = Counter(chain.from_iterable(vars(job) for job in listed if type(job) is not Job))
    return later + Counter(setup=sum(map(is_not, map(itemgetter(3), listed), repeat(None))))


def parse_label(text: str) -> str | None:
    """Free text without its surrounding space; None if nothing is left."""
    if len(text) > MAX_NAME_LENGTH:
        raise BadValue(
            f"{quoted(text)} is longer than the limit of {MAX_NAME_LENGTH:,} characters",
            "shorten it",
        )
    return text.strip() or None


def parse_name(text: str) -> str | None:
    """The name of a job, a family, a group or a processor."""
    name = parse_label(text)
    if name == START_NAME:
        raise BadValue(
            "the name 'start' is reserved for the state before a processor's first job",
            "choose another name",
        )
    return name
