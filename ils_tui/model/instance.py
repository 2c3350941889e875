"""`Instance`, the immutable description of a scheduling problem."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain, compress
from operator import is_not

from ils_tui.model.calendar.clock import Clock, Span
from ils_tui.model.calendar.shifts import Shift
from ils_tui.model.integer_instance import IntegerInstance
from ils_tui.model.objectives import LEAST_MAKESPAN, LEAST_TARDINESS, objective_name
from ils_tui.model.parts import (
    NO_FAMILY,
    START,
    START_NAME,
    Crew,
    GeneralProcessor,
    Group,
    Job,
    Processor,
    Product,
    Resource,
    Setups,
    Uses,
)
from ils_tui.model.resource_scaling import lacking_resource, uses_in_force
from ils_tui.model.scaling import scale
from ils_tui.model.timing import PlantCalendar
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.frozen import FrozenDict

NO_GROUP = "no group"
"""The name that is shown for the list of the jobs of no group."""

ImportSetting = str | Fraction | tuple["ImportSetting", ...] | Mapping[str, "ImportSetting"]
"""One entry under the key `import`."""

_PARTS_AND_VERSION_1_SETTINGS = {
    "groups",
    "general",
    "ungrouped",
    "setups",
    "plan",
    "sequence",
    "name",
    "unit",
    "alpha",
}
"""The attributes of `Instance` that are its parts, or settings of format version 1."""
_KEY_OF_ATTRIBUTE = {
    "durations": "time",
    "has_derived_time": "quantity",
    "product_only": "product",
    "setups": "setup.processors",
    "import_settings": "import",
}
"""The attributes of jobs, processors and the instance that a file spells otherwise."""

_DEFAULT_JOB_NAME = re.compile(
    r"J(?:(?P<group>[1-9]\d{0,8})\.)?(?P<position>[1-9]\d{0,8})", re.ASCII
)
"""J2.5 is the fifth job of the second group, and J5 is the fifth job of no group."""


@dataclass(frozen=True)
class Instance:
    """A scheduling problem: the jobs, the processors, and the setups between jobs.

    Get one from `load`, `loads` or `from_dict`, which check it. It is immutable, and can be hashed
    and pickled. Its numbers are exact fractions.

    Jobs come in *lists*: one for each group, and last the jobs of no group. They are numbered from
    0 in that order. Processors are numbered from 0 too: each group's own, then the general-purpose
    ones. The methods take and return these numbers. Where an argument is called `group`, it is the
    number of a list, so `len(groups)` stands for the jobs of no group.

    Attributes:
        groups: The groups, each with its jobs and its special-purpose processor.
        general: The general-purpose processors.
        setups: The shared setup section. It applies on every processor without one of its own.
        name: The instance's title, or None.
        unit: The name of the unit of time, such as "h", or None.
        alpha: The α that the file declares: no setup exceeds α × its job's time. It may be None.
            See `alpha_in_force`.
        ungrouped: The jobs of no group, which run on the general-purpose processors.
        start: The date and time that is time 0, or None if all moments are plain numbers.
        objective: The objective's name as given, or None. See `objective_in_force`.
        calendars: The weekly shifts of each calendar, by its name.
        down: The spans in which the whole plant stands still.
        plan: A saved queue of jobs for each processor, or None. It lists no job twice, but may
            be out of date in any other way.
        import_settings: How its table of jobs was read, as the key `import` gives it, or None.
            It has no effect on schedules.
        products: The products by name, including those that no job has.
        holidays: The days whose shifts are cancelled, as spans of dates.
        overtime: The spans in which the whole plant works, even outside its shifts.
        resources: What jobs share, such as moulds, by name.
        crews: The people who do setups, by name.
        sequence: The order in which the plan's jobs are placed. It lists no job twice, and is
            empty unless there is a plan, and there are resources or crews.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{groups: [{speed: 2, jobs: [3, 1]}], general: 1, jobs: [4]}")
        >>> instance.job_names
        ('J1.1', 'J1.2', 'J1')
        >>> list(instance.processors_for(0)), list(instance.processors_for(2))
        ([0, 1], [1])
        >>> instance.duration(job=0, processor=0)
        Fraction(3, 2)
    """

    groups: tuple[Group, ...]
    general: tuple[GeneralProcessor, ...] = ()
    setups: Setups = Setups()
    name: str | None = None
    unit: str | None = None
    alpha: Fraction | None = None
    ungrouped: tuple[Job, ...] = ()
    start: date | None = None
    objective: str | None = None
    calendars: Mapping[str, tuple[Shift, ...]] = field(default_factory=FrozenDict)
    down: tuple[Span, ...] = ()
    plan: tuple[tuple[int, ...], ...] | None = None
    import_settings: Mapping[str, ImportSetting] | None = None
    products: Mapping[str, Product] = field(default_factory=FrozenDict)
    holidays: tuple[Span, ...] = ()
    overtime: tuple[Span, ...] = ()
    resources: Mapping[str, Resource] = field(default_factory=FrozenDict)
    crews: Mapping[str, Crew] = field(default_factory=FrozenDict)
    sequence: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        # A program may give a list of measures, which could not be hashed.
        if self.objective is not None:
            name = objective_name(self.objective) if self.objective else None
            object.__setattr__(self, "objective", name)
        if self.plan is None or not self.has_resources:
            object.__setattr__(self, "sequence", ())

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name or 'without a name'}: {self.job_count} jobs, "
            f"{len(self.groups)} groups, {len(self.general)} general-purpose processors>"
        )

    def __getstate__(self) -> dict[str, object]:
        """Return the fields for a pickle, without the cached properties."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __setstate__(self, state: dict[str, object]) -> None:
        # A field that a pickle lacks is read from the class, which has no default for these.
        mappings = ("calendars", "products", "resources", "crews")
        vars(self).update(dict.fromkeys(mappings, FrozenDict()), **state)

    # Lists of jobs.

    @cached_property
    def lists(self) -> tuple[tuple[Job, ...], ...]:
        """Each group's jobs, and last the jobs of no group, even if there are none."""
        return (*(group.jobs for group in self.groups), self.ungrouped)

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        """Each group's name: as given, or else L1, L2, ..."""
        return tuple(group.name or f"L{number}" for number, group in enumerate(self.groups, 1))

    @cached_property
    def list_names(self) -> tuple[str, ...]:
        """The name to show for each list. An empty list of jobs of no group is usually left out."""
        if not self.groups:
            return ("jobs",)
        if not self.ungrouped:
            return self.group_names
        return (*self.group_names, NO_GROUP)

    @cached_property
    def offsets(self) -> tuple[int, ...]:
        """The number of each list's first job."""
        return tuple(accumulate((len(group.jobs) for group in self.groups), initial=0))

    def jobs_of(self, group: int) -> range:
        """Return the numbers of the jobs in a list."""
        return range(self.offsets[group], self.offsets[group] + len(self.lists[group]))

    def group_of(self, job: int) -> int:
        """Return the job's list: its group's number, or `len(groups)` if it has no group."""
        return bisect_right(self.offsets, job) - 1

    def place_of(self, job: int) -> tuple[int, int]:
        """Return the job's list and its position there, both from 0."""
        group = self.group_of(job)
        return group, job - self.offsets[group]

    # Jobs and their names.

    @property
    def job_count(self) -> int:
        """How many jobs there are."""
        return self.offsets[-1] + len(self.ungrouped)

    @cached_property
    def jobs(self) -> tuple[Job, ...]:
        """Every job's record, by its number."""
        return tuple(chain.from_iterable(self.lists))

    def job(self, job: int) -> Job:
        """Return one job's record, without building `jobs`."""
        group, position = self.place_of(job)
        return self.lists[group][position]

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        """Every job's name: as given, or else like J2.5 in a group and J5 outside one."""
        names: list[str] = []
        for group, jobs in enumerate(self.lists):
            prefix = self._name_prefix(group)
            names += [job.name or f"{prefix}{position}" for position, job in enumerate(jobs, 1)]
        return tuple(names)

    def job_name(self, job: int) -> str:
        """Return one job's name, without building `job_names`. The job -1 is "start"."""
        if job == START:
            return START_NAME
        group, position = self.place_of(job)
        return self.job(job).name or f"{self._name_prefix(group)}{position + 1}"

    def _name_prefix(self, group: int) -> str:
        """Return what the default names of a list's jobs begin with."""
        return f"J{group + 1}." if group < len(self.groups) else "J"

    @cached_property
    def given_job_names(self) -> Mapping[str, int]:
        """The number of each job that was given a name, by that name."""
        return FrozenDict((job.name, number) for number, job in enumerate(self.jobs) if job.name)

    def find_job(self, name: str) -> int | None:
        """Return the number of the job with this given or default name, or None."""
        job = self.unnamed_job_called(name)
        return self.given_job_names.get(name) if job is None else job

    def unnamed_job_called(self, name: str) -> int | None:
        """Return the number of the job that goes by the default name `name`, or None."""
        match = _DEFAULT_JOB_NAME.fullmatch(name)
        if match is None:
            return None

        if match["group"] is None:
            group = len(self.groups)
        else:
            group = int(match["group"]) - 1
            if group >= len(self.groups):
                return None

        jobs = self.lists[group]
        position = int(match["position"]) - 1
        if position < len(jobs) and jobs[position].name is None:
            return self.offsets[group] + position
        return None

    # Products, and the text that goes with a job.

    def product_of(self, job: int) -> Product | None:
        """Return the job's product, or None if it has none."""
        name = self.job(job).product
        return None if name is None else self.products[name]

    @cached_property
    def product_families(self) -> Mapping[str, str]:
        """Each product's family, by the product's name: as given, or else that name."""
        return {name: product.family or name for name, product in self.products.items()}

    def info_of(self, job: int) -> Mapping[str, str]:
        """Return the job's own `info`, and then its product's for the keys that it lacks."""
        own = self.job(job).info or FrozenDict()
        product = self.product_of(job)
        if product is None or not product.info:
            return own
        inherited = {key: text for key, text in product.info.items() if key not in own}
        return FrozenDict({**own, **inherited})

    @cached_property
    def info_keys(self) -> tuple[str, ...]:
        """The keys of the jobs' `info` and then of their products', in order of appearance."""
        records: list[Job | Product] = []
        if "info" in self._job_field_counts:
            records += self.jobs
        if "product" in self._job_field_counts:
            names = dict.fromkeys(job.product for job in self.jobs if job.product)
            records += [self.products[name] for name in names]
        return tuple(dict.fromkeys(chain.from_iterable(each.info for each in records if each.info)))

    # Resources and crews.

    @property
    def has_resources(self) -> bool:
        """Whether it has any resource or crew, so that a plan needs its `sequence`."""
        return bool(self.resources or self.crews)

    def uses_of(self, job: int) -> Uses:
        """Return the resources that the job holds: its own `uses`, or else its product's."""
        return uses_in_force(self.job(job), self.products) or FrozenDict()

    # Processors, and which jobs they may run.

    @cached_property
    def processors(self) -> tuple[Processor, ...]:
        """Every processor, by its number: each group's own, then the general-purpose ones."""
        processors = []
        for number, group in enumerate(self.groups):
            processors.append(_make_processor(number, group.processor, number, group))
        for number, general in enumerate(self.general, len(self.groups)):
            processors.append(_make_processor(number, general.name, None, general))
        return tuple(processors)

    @cached_property
    def processor_numbers(self) -> Mapping[str, int]:
        """The number of each processor, by its name."""
        return {processor.name: number for number, processor in enumerate(self.processors)}

    def allowed_processors(self, group: int) -> list[int]:
        """Return the processors that may run a job of this list, unless the job names its own."""
        general = range(len(self.groups), len(self.processors))
        return [group, *general] if group < len(self.groups) else [*general]

    def processors_for(self, job: int) -> Sequence[int]:
        """Return the processors that may run the job, in rising order. A pin does not count."""
        named = self.job(job).eligible_processors or self.allowed_processors(self.group_of(job))
        if self.resources and (uses := self.uses_of(job)):
            return [k for k in named if lacking_resource(uses, k, self.resources) is None]
        return named

    @cached_property
    def running_on(self) -> Mapping[int, int]:
        """The processor of each job that is `running`, by the job's number."""
        jobs = (processor.running for processor in self.processors)
        return {job: processor for processor, job in enumerate(jobs) if job is not None}

    def fixed_processor(self, job: int) -> int | None:
        """Return the processor that the job is running on or pinned to, or None."""
        return self.running_on.get(job, self.job(job).pin)

    @property
    def has_pins(self) -> bool:
        """Whether any job has a `pin`."""
        return "pin" in self._job_field_counts

    def duration(self, job: int, processor: int) -> Fraction:
        """Return how long what is left of the job takes on the processor, without its setup."""
        return self.whole_duration(job, processor) * self.job(job).share_left

    def whole_duration(self, job: int, processor: int) -> Fraction:
        """Return how long the job would take on the processor if none of it were `done`."""
        record = self.job(job)
        if record.durations is not None:
            return record.durations[processor]
        return record.time / self.processors[processor].speed

    # Families and setups.

    @cached_property
    def default_families(self) -> tuple[str, ...]:
        """For each list, the family of its jobs that name none."""
        return (*self.group_names, NO_FAMILY)

    def family_of(self, job: int) -> str:
        """Return the job's family: its own, its product's, its group's name, or else ""."""
        if job == START:
            return START_NAME
        record = self.job(job)
        if record.product and not record.family:
            return self.product_families[record.product]
        return record.family or self.default_families[self.group_of(job)]

    def families_in_use(self) -> list[str]:
        """Return the families that some job or product has, in order of first appearance."""
        families: list[str] = []
        for default, jobs in zip(self.default_families, self.lists):
            families += [job.family or default for job in jobs if job.family or not job.product]
        families += self.product_families.values()
        return [family for family in dict.fromkeys(families) if family != NO_FAMILY]

    @cached_property
    def uses_families(self) -> bool:
        """Whether there are products, jobs that name their family, or a table of families."""
        sections = [self.setups, *(processor.setups for processor in self.processors)]
        has_table = any(section is not None and section.families for section in sections)
        return has_table or bool(self.products) or "family" in self._job_field_counts

    def setups_on(self, processor: int | None) -> Setups:
        """Return the setup section in force on the processor, or the shared one for None."""
        own = None if processor is None else self.processors[processor].setups
        return self.setups if own is None else own

    @property
    def has_own_setups(self) -> bool:
        """Whether any job has a `setup` of its own."""
        return "setup" in self._job_field_counts

    # Dates and the objective.

    @cached_property
    def clock(self) -> Clock:
        """The converter between dates and units from time 0."""
        return Clock(self.start, self.unit)

    @property
    def plant_calendar(self) -> PlantCalendar:
        """The settings of time that hold for every processor."""
        return PlantCalendar(self.clock, self.calendars, self.down, self.holidays, self.overtime)

    def release_of(self, job: int) -> Fraction | None:
        """Return the job's release in units from time 0, or None if it has none."""
        release = self.job(job).release
        return None if release is None else self.clock.units(release)

    def due_of(self, job: int) -> Fraction | None:
        """Return the job's due date in units from time 0, or None if it has none."""
        due = self.job(job).due
        return None if due is None else self.clock.units(due, day_end=True)

    @property
    def has_due_dates(self) -> bool:
        """Whether any job has a due date."""
        return "due" in self._job_field_counts

    @property
    def objective_in_force(self) -> str:
        """The objective's name: as given, or else tardiness with due dates and makespan without."""
        default = LEAST_TARDINESS if self.has_due_dates else LEAST_MAKESPAN
        return self.objective or default.name

    @property
    def least_alpha(self) -> Fraction:
        """The least α that holds: the largest setup ÷ its job's time, or 0 without setups."""
        worst = self.scaled.worst_setup
        return Fraction(0) if worst is None else worst.ratio

    @property
    def alpha_in_force(self) -> Fraction:
        """The α that the theorems use: as given, or else the least that holds."""
        return self.least_alpha if self.alpha is None else self.alpha

    # The saved plan.

    def with_plan(
        self, queues: Sequence[Sequence[int]] | None, sequence: Sequence[int] | None = None
    ) -> Instance:
        """Return a copy with these queues as its plan, or without a plan for None.

        `sequence` is kept only where there are resources or crews. The copy shares the cached
        properties, since none of them depends on the plan.
        """
        plan = None if queues is None else tuple(tuple(queue) for queue in queues)
        copy = object.__new__(Instance)
        kept = sequence if plan is not None and self.has_resources else None
        vars(copy).update(vars(self), plan=plan, sequence=tuple(kept or ()))
        return copy

    def with_import_settings(self, settings: Mapping[str, ImportSetting] | None) -> Instance:
        """Return a copy with another `import`. It shares the scaled instance and the jobs."""
        copy = object.__new__(Instance)
        vars(copy).update(vars(self), import_settings=settings)
        vars(copy).pop("later_keys", None)
        return copy

    def is_same_problem(self, other: Instance) -> bool:
        """Return whether the two instances differ at most in their plans."""
        return self.with_plan(None) == other.with_plan(None)

    # The instance in whole numbers.

    @cached_property
    def scaled(self) -> IntegerInstance:
        """The instance in the whole numbers that the algorithms work on."""
        return self.scale()

    def scale(self, checkpoint: Checkpoint = no_checkpoint) -> IntegerInstance:
        """Return `scaled`. If that is not yet cached, `checkpoint` may interrupt the work."""
        cache: dict[str, IntegerInstance] = vars(self)
        if "scaled" not in cache:
            cache["scaled"] = scale(
                self.lists,
                self.default_families,
                self.processors,
                self.setups,
                self.products,
                self.resources,
                self.crews,
                self.plant_calendar,
                checkpoint,
            )
        return cache["scaled"]

    # Which keys of the file format are in use.

    @cached_property
    def plant_keys(self) -> tuple[str, ...]:
        """The keys in use that make schedules differ from the paper's, as a file spells them."""
        processors = self.processors
        counts = self._job_field_counts
        sections = [self.setups, *(processor.setups for processor in processors)]
        in_use = {
            "jobs": bool(self.ungrouped) or not self.groups,
            "only": "only" in counts,
            "time": "durations" in counts,
            "setup.processors": any(processor.setups is not None for processor in processors),
            "last": any(processor.last for processor in processors),
            "release": "release" in counts,
            "calendars": bool(self.calendars),
            "calendar": any(processor.calendar for processor in processors),
            "down": bool(self.down) or any(processor.down for processor in processors),
            "free": any(processor.free is not None for processor in processors),
            "first": any(processor.first for processor in processors),
            # Beside a time, a quantity is only shown.
            "quantity": "has_derived_time" in counts and "quantity" in counts,
            "done": "done" in counts,
            "products": bool(self.products),
            "product": "product" in counts,
            "setup.changes": any(section and section.changes for section in sections),
            "pin": "pin" in counts,
            "running": bool(self.running_on),
            "setup_left": any(processor.setup_left is not None for processor in processors),
            "holidays": bool(self.holidays),
            "overtime": bool(self.overtime) or any(processor.overtime for processor in processors),
            "resources": bool(self.resources),
            "uses": "uses" in counts or any(each.uses for each in self.products.values()),
            "crews": bool(self.crews),
            "setup.crew": any(section and section.crew for section in sections),
        }
        return tuple(key for key, is_used in in_use.items() if is_used)

    @property
    def is_plant(self) -> bool:
        """Whether it describes a real plant, and not only a problem of the paper's model.

        It does if its schedules differ from the paper's, or are dated or judged in another way.
        A field that is only text, such as a note on a job, does not count.
        """
        has_weights = "weight" in self._job_field_counts
        is_judged_otherwise = bool(self.objective) or self.has_due_dates or has_weights
        return bool(self.plant_keys) or self.start is not None or is_judged_otherwise

    @cached_property
    def later_keys(self) -> tuple[str, ...]:
        """Every key in use that format version 1 lacks, apart from `plan` and `sequence`.

        The keys are found from the attributes that have a value, so a new field needs no line here.
        """
        keys = list(self.plant_keys)
        for setting in fields(self):
            if setting.name not in _PARTS_AND_VERSION_1_SETTINGS and _is_given(
                getattr(self, setting.name)
            ):
                keys.append(_KEY_OF_ATTRIBUTE.get(setting.name, setting.name))
        for name in Job.keyword_fields:
            if name in self._job_field_counts:
                keys.append(_KEY_OF_ATTRIBUTE.get(name, name))
        for name in Processor.keyword_fields:
            if any(_is_given(getattr(processor, name)) for processor in self.processors):
                keys.append(_KEY_OF_ATTRIBUTE.get(name, name))
        return tuple(dict.fromkeys(keys))

    @cached_property
    def _job_field_counts(self) -> Counter[str]:
        """How many jobs have `setup`, `family` and each keyword field, where any has."""
        return _count_job_fields(chain.from_iterable(self.lists))

    def reuse_field_counts(self, earlier: Instance) -> None:
        """Take over the counts of job fields from the instance that this one was edited from.

        This only saves time: if the lists have kept their lengths, just the changed jobs are read.
        """
        if [len(jobs) for jobs in self.lists] != [len(jobs) for jobs in earlier.lists]:
            return
        counts = earlier._job_field_counts
        for old_jobs, new_jobs in zip(earlier.lists, self.lists):
            if old_jobs is not new_jobs:
                # This runs after each edit of a huge list, so the loops are left to C.
                is_changed = list(map(is_not, old_jobs, new_jobs))
                counts = counts + _count_job_fields(compress(new_jobs, is_changed))
                counts = counts - _count_job_fields(compress(old_jobs, is_changed))
        vars(self)["_job_field_counts"] = counts

    count_keys_from = reuse_field_counts  # its released name


def _make_processor(
    number: int, name: str | None, group: int | None, record: Group | GeneralProcessor
) -> Processor:
    """Return the processor that a group or a general-purpose processor's record describes."""
    keyword_fields = {each: getattr(record, each) for each in Processor.keyword_fields}
    return Processor(name or f"M{number + 1}", record.speed, group, **keyword_fields)


def _is_given(value: object) -> bool:
    """Return whether an attribute has a value. The number 0 is one, but an empty list is not."""
    return value not in (None, "", (), {})


def _count_job_fields(jobs: Iterable[Job]) -> Counter[str]:
    """Return how many of the jobs have `setup`, `family` and each keyword field."""
    all_jobs = list(jobs)
    # A job with keyword fields is of a subclass, and keeps just those in its `__dict__`.
    keyword_fields = (vars(job) for job in all_jobs if type(job) is not Job)
    keyword_counts = Counter(chain.from_iterable(keyword_fields))
    setup_count = sum(1 for job in all_jobs if job.setup is not None)
    family_count = sum(1 for job in all_jobs if job.family)
    return keyword_counts + Counter(setup=setup_count, family=family_count)
