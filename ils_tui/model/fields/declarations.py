"""The declarations of the fields of jobs, groups, processors and the instance.

The reader, the writer, the schema, edits, the Edit tables, the importer and the exports all work
from these. A new field needs only an attribute on its record, and a declaration here.

Fields stand in the order in which they are written and shown. Files and recovery files hold the
keys, so a key never changes.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ils_tui.model.fields.calendar_fields import (
    CalendarNameField,
    CalendarsField,
    DowntimeField,
    HolidaysField,
    MomentField,
    StartField,
)
from ils_tui.model.fields.eligibility_fields import (
    ByProcessorField,
    OnlyField,
    ProcessorNameField,
    TimeField,
)
from ils_tui.model.fields.first_jobs import (
    FirstJobsField,
    RunningJobField,
    SetupLeftField,
    SetupNeedsField,
)
from ils_tui.model.fields.kinds import (
    Field,
    LastFamilyField,
    NameField,
    NonNegativeField,
    ObjectiveField,
    OwnSetupField,
    PositiveField,
    TextField,
)
from ils_tui.model.fields.mapping_fields import (
    INFO_PREFIX,
    ImportField,
    InfoEntryField,
    InfoField,
    parse_key,
)
from ils_tui.model.fields.product_fields import ChangesField, ProductNameField
from ils_tui.model.fields.progress_fields import DoneField
from ils_tui.model.fields.resource_fields import CountField, CrewNameField, UsesField
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MEASURE_KEYS
from ils_tui.model.parts import Job
from ils_tui.util.errors import alternatives
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ONE, ZERO, format_for_file


def _by_key(*fields: Field) -> dict[str, Field]:
    return {field.key: field for field in fields}


def _inherited_uses(instance: Instance, job: int) -> str:
    return USES.typed_text(instance.uses_of(job) or None, instance)


JOB_FIELDS = _by_key(
    NameField(
        key="name",
        title="Name",
        version=1,
        help="Without a name of its own, a job is named by its place.",
        headings="name, job, job name, job id, job no, job number, order, order id, order no, "
        "order number, work order, id, task, item, lot",
        implied_text=lambda instance, job: instance.job_name(job),
        unique=True,
    ),
    TimeField(
        key="time",
        title="Time",
        version=1,
        help="How long the job takes at speed 1, or on each processor, as in Saw: 4, Lathe: 7.",
        implied_text=lambda instance, job: format_for_file(instance.job(job).time),
        headings="time, processing time, process time, proc time, run time, runtime, duration, "
        "hours, minutes, seconds, hrs, mins, t, p",
    ),
    NameField(
        key="family",
        title="Family",
        version=1,
        help="It picks the job's changeovers. The default is the name of the job's group.",
        headings="family, product family, setup family, type, colour, color, material",
        implied_text=lambda instance, job: instance.family_of(job),
    ),
    OwnSetupField(
        key="setup",
        title="Own setup",
        version=1,
        help="An own setup overrides the family table, constant and factor.",
        headings="setup, setup time, set up, set up time, changeover, changeover time",
    ),
    OnlyField(
        key="only",
        title="Only on",
        version=2,
        help="Only these processors may run the job, as in Saw, Lathe.",
        headings="only, only on, machines, processors, lines, resources, eligible machines, "
        "allowed machines, eligible lines, can run on, runs on, eligible, allowed",
    ),
    MomentField(
        key="release",
        title="Release",
        version=2,
        help="Work cannot begin before this moment. Its setup can.",
        headings="release, released, ready, earliest start, earliest, not before, available from, "
        "available, arrival, order date",
    ),
    MomentField(
        key="due",
        title="Due",
        version=2,
        help="The job is late if it ends after this. A date alone means the end of that day.",
        headings="due, due date, deadline, delivery, delivery date, need by, needed by, "
        "required by, required date, ship date, ship by, promised, promise date, finish by",
    ),
    NonNegativeField(
        key="weight",
        title="Weight",
        version=2,
        help="What each unit of time that the job is late adds to the tardiness.",
        headings="weight, tardiness weight, priority weight, penalty, late penalty",
        implied_text=lambda instance, job: "1",
    ),
    ProductNameField(
        key="product",
        title="Product",
        version=3,
        help="The job takes its rate, processors, family and info from this product.",
    ),
    PositiveField(
        key="quantity",
        title="Quantity",
        version=3,
        help="How much the job makes. A job without a time takes this ÷ its product's rate.",
    ),
    DoneField(
        key="done",
        title="Done",
        version=3,
        help="What is finished: a part of the quantity, or a percentage. Only the rest is run.",
    ),
    ProcessorNameField(
        key="pin",
        title="Pinned to",
        version=3,
        help="It holds the job on this processor, and leaves its times and Only on as they are.",
    ),
    UsesField(
        key="uses",
        title="Uses",
        version=3,
        help="The resources that the job holds from its start to its end, as in T1, hands: 2.",
        implied_text=_inherited_uses,
    ),
    InfoField(
        key="info",
        title="Info",
        version=3,
        help="Text that the schedule carries along, such as {customer: North}.",
    ),
)
TIME = JOB_FIELDS["time"]
FAMILY = JOB_FIELDS["family"]
SETUP = JOB_FIELDS["setup"]
ONLY = JOB_FIELDS["only"]
RELEASE = JOB_FIELDS["release"]
DUE = JOB_FIELDS["due"]
WEIGHT = JOB_FIELDS["weight"]
QUANTITY = JOB_FIELDS["quantity"]
DONE = JOB_FIELDS["done"]
INFO = JOB_FIELDS["info"]
PRODUCT = JOB_FIELDS["product"]
PIN = JOB_FIELDS["pin"]
USES: Field = JOB_FIELDS["uses"]

PRODUCT_FIELDS = _by_key(
    ByProcessorField(
        key="rate",
        title="Rate",
        version=3,
        help="How much is made in a unit of time at speed 1, or on each processor, as in Saw: 40.",
        implied_text=lambda instance, row: "1",
    ),
    OnlyField(
        key="only",
        title="Only on",
        version=3,
        help="Only these processors make the product, as in Saw, Lathe.",
    ),
    NameField(
        key="family",
        title="Family",
        version=3,
        help="It picks the changeovers of the product's jobs. The default is the product's name.",
        implied_text=lambda instance, row: list(instance.products)[row],
    ),
    UsesField(
        key="uses",
        title="Uses",
        version=3,
        help="The resources that each of the product's jobs holds, as in T1, hands: 2.",
    ),
    InfoField(
        key="info",
        title="Info",
        version=3,
        help="Text that the product's jobs take over, such as {colour: red}.",
    ),
)
"""The fields of a product. Its name is its key under `products`."""


@lru_cache(10_000)
def info_field(name: str) -> Field:
    """Return the field for one key of `info`. Raise BadValue if no key can be so named."""
    name = parse_key(name)
    return InfoEntryField(
        key=INFO_PREFIX + name,
        title=name,
        version=INFO.version,
        help="This text goes along with the job, and has no effect on the schedule.",
        implied_text=lambda instance, job: instance.info_of(job).get(name, ""),
    )


def job_field(key: str) -> Field:
    """Return the field of jobs with this key, which may be one such as `info.customer`."""
    if key.startswith(INFO_PREFIX):
        return info_field(key.removeprefix(INFO_PREFIX))
    return JOB_FIELDS[key]


def product_field(key: str) -> Field:
    """Return the field of products with this key, which may be one such as `info.colour`."""
    if key.startswith(INFO_PREFIX):
        return replace(job_field(key), implied_text=None)
    return PRODUCT_FIELDS[key]


def job_columns(instance: Instance) -> dict[str, Field]:
    """Return the fields of jobs by key, with one for each key of `info` in place of that."""
    declared = [field for field in JOB_FIELDS.values() if field is not INFO]
    return _by_key(*declared, *map(info_field, instance.info_keys))


SIMPLE_JOB_KEYWORD_FIELDS = tuple(
    JOB_FIELDS[key]
    for key in Job.keyword_fields
    if key in JOB_FIELDS and not JOB_FIELDS[key].names_processors
)
"""The fields beside a job's tuple that can be read without regard to the job's group."""

LAST = LastFamilyField(
    key="last",
    title="Set up for",
    version=2,
    help="The family that it is set up for now. Its first job takes this row, not start.",
    headings="last, set up for, setup for, current, current setup, previous, loaded, running",
)
FREE = MomentField(
    key="free",
    title="Free from",
    version=2,
    help="It is busy until then.",
    headings="free, free from, available from, available, busy until, ready",
)
FIRST = FirstJobsField(
    key="first",
    title="Runs first",
    version=2,
    help="These jobs run first here, in this order, as in A, B.",
)
CALENDAR = CalendarNameField(
    key="calendar",
    title="Calendar",
    version=2,
    help="It works only in the shifts of this calendar. Without one, it works at all hours.",
    headings="shifts, calendar, shift, shift pattern, working hours, opening hours, hours",
)
DOWN = DowntimeField(key="down", title="Down", version=2, help="It stands still at these times.")
RUNNING = RunningJobField(
    key="running",
    title="Running",
    version=3,
    help="The job that it is on now. That job stays here, before any other.",
)
SETUP_LEFT = SetupLeftField(
    key="setup_left",
    title="Setup left",
    version=3,
    help="What is left of the running job's setup. The default is 0.",
)
SETUP_NEEDS = SetupNeedsField(
    key="setup_needs",
    title="Setup needs",
    version=3,
    help="What the setup left needs: crew, or no crew. By default, no crew if it is closed now.",
)
OVERTIME = DowntimeField(
    key="overtime",
    title="Overtime",
    version=3,
    help="It works at these times, even outside its shifts or on a holiday.",
)
_PROCESSOR_FIELDS = (
    LAST,
    FREE,
    RUNNING,
    SETUP_LEFT,
    SETUP_NEEDS,
    FIRST,
    CALENDAR,
    DOWN,
    OVERTIME,
)
"""Both a group's own processor and a general-purpose one have these."""

GROUP_FIELDS = _by_key(
    NameField(
        key="name",
        title="Group",
        version=1,
        help="A group's name is also the family of its jobs that name no other.",
        headings="group, job group, group name, line, department, work center, work centre",
        implied_text=lambda instance, group: instance.group_names[group],
        unique=True,
    ),
    NameField(
        key="processor",
        title="Its processor",
        version=1,
        help="It is special-purpose: it runs only the jobs of this group.",
        headings="processor, machine, resource",
        implied_text=lambda instance, group: instance.processors[group].name,
        unique=True,
    ),
    PositiveField(
        key="speed",
        title="Speed",
        version=1,
        help="A job's time is divided by this speed; its setup is not.",
        default=ONE,
        headings="speed, machine speed, processor speed",
    ),
    *_PROCESSOR_FIELDS,
)

GENERAL_FIELDS = _by_key(
    NameField(
        key="name",
        title="General-purpose processor",
        version=1,
        help="A general-purpose processor may run the jobs of any group.",
        implied_text=lambda instance, row: instance.processors[len(instance.groups) + row].name,
        unique=True,
    ),
    PositiveField(
        key="speed",
        title="Speed",
        version=1,
        help="The paper's theorems need speed 1 here. The guarantee holds for any speed.",
        default=ONE,
    ),
    *_PROCESSOR_FIELDS,
)

INSTANCE_FIELDS = _by_key(
    TextField(key="name", title="Name", version=1, help="The title in the app and in exports."),
    TextField(
        key="unit",
        title="Unit of time",
        version=1,
        help="Such as h or min. Dates need s, min, h or d.",
    ),
    StartField(
        key="start",
        title="Start",
        version=2,
        help="The date and time that is time 0. With it, moments can be dates.",
    ),
    ObjectiveField(
        key="objective",
        title="Objective",
        version=2,
        help=f"What a search makes least: {alternatives(MEASURE_KEYS)}, or a list of them.",
        implied_text=lambda instance, row: instance.objective_in_force,
    ),
    NonNegativeField(
        key="alpha",
        title="α",
        version=1,
        help="The theorems need every setup to be at most α × its job's time.",
        implied_text=lambda instance, row: "the least α",
    ),
)

OPEN_TIME_FIELDS = _by_key(
    CalendarsField(
        key="calendars",
        title="Calendars",
        version=2,
        help="Each calendar has a name and shifts, such as Mon-Fri 06:00-22:00.",
        default=FrozenDict(),
    ),
    DowntimeField(
        key="down",
        title="Down",
        version=2,
        help="The whole plant stands still at these times.",
        default=(),
    ),
    HolidaysField(
        key="holidays",
        title="Holidays",
        version=3,
        help="The shifts that begin on these days are cancelled.",
        default=(),
    ),
    DowntimeField(
        key="overtime",
        title="Overtime",
        version=3,
        help="The whole plant works at these times, even outside its shifts or on a holiday.",
        default=(),
    ),
)
"""The instance's fields about open time. In Edit, each is a table of its own."""

IMPORT = ImportField(
    key="import",
    title="Import",
    version=3,
    help="How the table of jobs was read, so that the next one is read in the same way.",
)
IMPORT_FIELDS = _by_key(IMPORT)
"""The instance's field that only the importer uses. Edit and the exports leave it out."""

_FORMULA_HELP = "Where nothing else gives a setup, it is constant + factor × time."
SETUP_FORMULA_FIELDS = _by_key(
    NonNegativeField(
        key="constant", title="Setup constant", version=1, help=_FORMULA_HELP, default=ZERO
    ),
    NonNegativeField(
        key="factor", title="Setup factor", version=1, help=_FORMULA_HELP, default=ZERO
    ),
)

CHANGES = ChangesField(
    key="changes",
    title="Changes",
    version=3,
    help="By key of the products' info, what a change takes: a time, or a table of from and to.",
)
CHANGES_FIELDS = _by_key(CHANGES)

CREW = CrewNameField(
    key="crew",
    title="Setup crew",
    version=3,
    help="Each of these setups takes one member of this crew, and waits until one is free.",
)
SETUP_CREW_FIELDS = _by_key(CREW)

RESOURCE_FIELDS = _by_key(
    CountField(key="count", title="Count", version=3, help="How many of it there are."),
    NonNegativeField(
        key="move",
        title="Move",
        version=3,
        help="The least setup of a job that takes this one tool over from another processor.",
    ),
    ProcessorNameField(
        key="at",
        title="At",
        version=3,
        help="The processor that this one tool was last on at time 0. Any other needs its move.",
    ),
)
"""The fields of a resource. Its name is its key under `resources`."""

CREW_FIELDS = _by_key(
    CountField(key="count", title="Count", version=3, help="How many setups it can do at once."),
    replace(CALENDAR, version=3, headings=""),
    replace(DOWN, version=3, help="It is away at these times."),
    OVERTIME,
)
"""The fields of a crew. Its name is its key under `crews`."""

ALL_FIELDS = (
    *RESOURCE_FIELDS.values(),
    *CREW_FIELDS.values(),
    CREW,
    *PRODUCT_FIELDS.values(),
    CHANGES,
    *JOB_FIELDS.values(),
    *GROUP_FIELDS.values(),
    *GENERAL_FIELDS.values(),
    *INSTANCE_FIELDS.values(),
    *OPEN_TIME_FIELDS.values(),
    *IMPORT_FIELDS.values(),
    *SETUP_FORMULA_FIELDS.values(),
)


def fields_with_records(instance: Instance) -> Iterator[tuple[Field, Sequence[object]]]:
    """Yield the fields with the records that can have them, but no product, resource or crew."""
    own_sections = [
        processor.setups for processor in instance.processors if processor.setups is not None
    ]
    tables: list[tuple[dict[str, Field], Sequence[object]]] = [
        (INSTANCE_FIELDS, [instance]),
        (GROUP_FIELDS, instance.groups),
        (GENERAL_FIELDS, instance.general),
        (JOB_FIELDS, instance.jobs),
        (OPEN_TIME_FIELDS, [instance]),
        (IMPORT_FIELDS, [instance]),
        (SETUP_FORMULA_FIELDS, [instance.setups, *own_sections]),
        (CHANGES_FIELDS | SETUP_CREW_FIELDS, [instance.setups, *own_sections]),
    ]
    for fields, records in tables:
        for field in fields.values():
            yield field, records


def numbers_in_fields(instance: Instance) -> Iterator[Fraction]:
    """Yield the numbers that the instance's fields hold, for checking them against the limits."""
    rate = PRODUCT_FIELDS["rate"]
    for product in instance.products.values():
        yield from rate.numbers_in(product.rate or ONE)
    yield from (resource.move for resource in instance.resources.values() if resource.move)
    for crew in instance.crews.values():
        yield from DOWN.numbers_in((*(crew.down or ()), *(crew.overtime or ())))
    for field, records in fields_with_records(instance):
        if field.unique or not field.is_used(instance):  # a unique field holds names
            continue
        # Equal values are mostly one object, and hashing a Fraction is slow.
        distinct = {id(value): value for value in map(field.value_of, records)}
        for value in distinct.values():
            if value is not None:
                yield from field.numbers_in(value)
