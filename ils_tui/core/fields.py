"""Every field, declared once for the reader, the writer, edits, the Edit tables and the importer.

Fields stand in the order in which they are written and shown. Files and recovery files hold the
keys, so a key never changes.
"""

from __future__ import annotations

from ils_tui.core.field_kinds import Field, Label, LastFamily, Name, NonNegative, OwnSetup, Positive
from ils_tui.core.first_jobs import First
from ils_tui.core.frozen import FrozenDict
from ils_tui.core.numbers import ONE, ZERO
from ils_tui.core.processor_fields import Only, Time
from ils_tui.core.time_fields import CalendarName, Calendars, Down, Objective, Start, When


def _by_key(*fields: Field) -> dict[str, Field]:
    return {field.key: field for field in fields}


JOB_FIELDS = _by_key(
    Name(
        key="name",
        title="Name",
        help="Without a name of its own, a job is named by its place.",
        headings="name, job, job name, job id, job no, job number, order, order id, order no, "
        "order number, work order, id, task, item, lot",
        implied=lambda instance, job: instance.job_name(job),
        unique=True,
    ),
    TIME := Time(
        key="time",
        title="Time",
        help="How long the job takes at speed 1, or on each processor, as in Saw: 4, Lathe: 7.",
        required=True,
        headings="time, processing time, process time, proc time, run time, runtime, duration, "
        "hours, minutes, seconds, hrs, mins, t, p",
    ),
    FAMILY := Name(
        key="family",
        title="Family",
        help="It picks the job's changeovers. The default is the name of the job's group.",
        headings="family, product family, setup family, type, colour, color, material",
        implied=lambda instance, job: instance.family_of(job),
    ),
    SETUP := OwnSetup(
        key="setup",
        title="Own setup",
        help="An own setup overrides the family table, constant and factor.",
        headings="setup, setup time, set up, set up time, changeover, changeover time",
    ),
    ONLY := Only(
        key="only",
        title="Only on",
        help="Only these processors may run the job, as in Saw, Lathe.",
        headings="only, only on, machines, processors, lines, resources, eligible machines, "
        "allowed machines, eligible lines, can run on, runs on, eligible, allowed",
        beyond_paper=True,
    ),
    RELEASE := When(
        key="release",
        title="Release",
        help="Work cannot begin before this moment. Its setup can.",
        headings="release, released, ready, earliest start, earliest, not before, available from, "
        "available, arrival, order date",
        beyond_paper=True,
    ),
    DUE := When(
        key="due",
        title="Due",
        help="The job is late if it ends after this. A date alone means the end of that day.",
        headings="due, due date, deadline, delivery, delivery date, need by, needed by, "
        "required by, required date, ship date, ship by, promised, promise date, finish by",
        beyond_paper=True,
    ),
    WEIGHT := NonNegative(
        key="weight",
        title="Weight",
        help="What each unit of time that the job is late adds to the tardiness.",
        headings="weight, tardiness weight, priority weight, penalty, late penalty",
        implied=lambda instance, job: "1",
        beyond_paper=True,
    ),
)

LAST = LastFamily(
    key="last",
    title="Set up for",
    help="The family that it is set up for now. Its first job takes this row, not start.",
    headings="last, set up for, setup for, current, current setup, previous, loaded, running",
    beyond_paper=True,
)
FREE = When(
    key="free",
    title="Free from",
    help="It is busy until then.",
    headings="free, free from, available from, available, busy until, ready",
    beyond_paper=True,
)
FIRST = First(
    key="first",
    title="Runs first",
    help="These jobs run first here, in this order, as in A, B.",
    beyond_paper=True,
)
CALENDAR = CalendarName(
    key="calendar",
    title="Calendar",
    help="It works only in the shifts of this calendar. Without one, it works at all hours.",
    headings="shifts, calendar, shift, shift pattern, working hours, opening hours, hours",
    beyond_paper=True,
)
DOWN = Down(key="down", title="Down", help="It stands still at these times.", beyond_paper=True)
_PROCESSOR_FIELDS = LAST, FREE, FIRST, CALENDAR, DOWN

GROUP_FIELDS = _by_key(
    Name(
        key="name",
        title="Group",
        help="A group's name is also the family of its jobs that name no other.",
        headings="group, job group, group name, line, department, work center, work centre",
        implied=lambda instance, group: instance.group_names[group],
        unique=True,
    ),
    Name(
        key="processor",
        title="Its processor",
        help="It is special-purpose: it runs only the jobs of this group.",
        headings="processor, machine, resource",
        implied=lambda instance, group: instance.processors[group].name,
        unique=True,
    ),
    Positive(
        key="speed",
        title="Speed",
        help="A job's time is divided by this speed; its setup is not.",
        default=ONE,
        headings="speed, machine speed, processor speed",
    ),
    *_PROCESSOR_FIELDS,
)

GENERAL_FIELDS = _by_key(
    Name(
        key="name",
        title="General-purpose processor",
        help="A general-purpose processor may run the jobs of any group.",
        implied=lambda instance, row: instance.processors[len(instance.groups) + row].name,
        unique=True,
    ),
    Positive(
        key="speed",
        title="Speed",
        help="The paper's theorems need speed 1 here. The guarantee holds for any speed.",
        default=ONE,
    ),
    *_PROCESSOR_FIELDS,
)

INSTANCE_FIELDS = _by_key(
    Label(key="name", title="Name", help="The title in the app and in exports."),
    Label(key="unit", title="Unit of time", help="Such as h or min. Dates need s, min, h or d."),
    Start(
        key="start",
        title="Start",
        help="The date and time that is time 0. With it, moments can be dates.",
        beyond_paper=True,
    ),
    Objective(
        key="objective",
        title="Objective",
        help="What a search makes least: makespan or tardiness.",
        implied=lambda instance, row: instance.objective_in_force,
        beyond_paper=True,
    ),
    NonNegative(
        key="alpha",
        title="α",
        help="The theorems need every setup to be at most α × its job's time.",
        implied=lambda instance, row: "the least α",
    ),
)

HOURS_FIELDS = _by_key(
    Calendars(
        key="calendars",
        title="Calendars",
        help="Each calendar has a name and shifts, such as Mon-Fri 06:00-22:00.",
        default=FrozenDict(),
        beyond_paper=True,
    ),
    Down(
        key="down",
        title="Down",
        help="The whole plant stands still at these times.",
        default=(),
        beyond_paper=True,
    ),
)
"""The instance's fields that are tables of their own."""

_FORMULA = "Where nothing else gives a setup, it is constant + factor × time."
FORMULA_FIELDS = _by_key(
    NonNegative(key="constant", title="Setup constant", help=_FORMULA, default=ZERO),
    NonNegative(key="factor", title="Setup factor", help=_FORMULA, default=ZERO),
)
