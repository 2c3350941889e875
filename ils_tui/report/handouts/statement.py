"""The instance and the rule as an exercise states them, in full and with exact numbers."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.handouts.handout import ColumnHeading, HandoutSection, HandoutTable
from ils_tui.report.handouts.setups import StatedSetups, cell_count, stated_setups
from ils_tui.report.why import rule_steps
from ils_tui.report.words import group_name, rule_title
from ils_tui.util.errors import BadValue, alternatives
from ils_tui.util.numbers import ZERO, format_for_file

_MOST_JOBS = 100
_MOST_PROCESSORS = 20
_MOST_SETUP_CELLS = 1_000
_CALENDAR_KEYS = ("calendar", "down", "holidays")


def check_exercise_is_possible(instance: Instance, rule: str) -> None:
    """Raise BadValue if a sheet cannot state all that it takes to work the rule by hand."""
    remedy = "use a smaller instance, or export the table without blanks"
    if instance.job_count > _MOST_JOBS or len(instance.processors) > _MOST_PROCESSORS:
        limits = f"{_MOST_JOBS} jobs and {_MOST_PROCESSORS} processors"
        raise BadValue(f"an exercise states the whole instance, so it takes up to {limits}", remedy)
    if keys := [f"'{key}'" for key in _CALENDAR_KEYS if key in instance.plant_keys]:
        problem = f"an exercise cannot state closed time, as given by {alternatives(keys)}"
        raise BadValue(problem, "use an instance without it, or export the table without blanks")
    if instance.scaled.resources is not None:
        problem = "an exercise cannot state 'resources' or 'crews'"
        raise BadValue(problem, "use an instance without them, or export the table without blanks")
    if rule == PLAN:
        raise BadValue("the rule 'plan' leaves nothing to work out", "choose another rule")

    count = cell_count(stated_setups(instance).section.tables)
    if count > _MOST_SETUP_CELLS:
        problem = f"an exercise would state its setups in {count:,} cells"
        raise BadValue(f"{problem}, and the limit is {_MOST_SETUP_CELLS:,}", remedy)


def statement(instance: Instance, rule: str) -> list[HandoutSection]:
    """Return the sections that state the problem and the rule."""
    steps = [text for _, text in rule_steps(rule, instance)]
    setups = stated_setups(instance)
    return [
        _processor_section(instance),
        _job_section(instance, setups),
        setups.section,
        HandoutSection(f"The rule: {rule_title(rule)}", numbered=steps),
    ]


def _table(columns: dict[str, list[str]]) -> HandoutTable:
    """Return a table of the columns in which any row has a value."""
    in_use = {heading: cells for heading, cells in columns.items() if any(cells)}
    headings = [ColumnHeading(heading) for heading in in_use or columns]
    return HandoutTable(headings, list(zip(*in_use.values())))


def _optional(value: Fraction | None) -> str:
    return "" if value is None else format_for_file(value)


def _processor_section(instance: Instance) -> HandoutSection:
    processors = instance.processors
    timing = instance.scaled.timing
    first_jobs = []
    free_from = []
    groups = []
    for number, processor in enumerate(processors):
        first_jobs.append(", ".join(instance.job_name(job) for job in timing.first.get(number, ())))
        free = None if processor.free is None else instance.clock.units(processor.free)
        free_from.append(_optional(free))
        if processor.group is None:
            groups.append("general-purpose")
        else:
            groups.append(f"only group {instance.group_names[processor.group]}")

    columns = {
        "No.": [str(number) for number in range(1, len(processors) + 1)],
        "Processor": [processor.name for processor in processors],
        "Speed": [format_for_file(processor.speed) for processor in processors],
        "Runs": groups,
        "Closed until": free_from,
        "First jobs": first_jobs,
        "Setup of the first, in place of any other": [
            "" if each.running is None else format_for_file(each.setup_left or ZERO)
            for each in processors
        ],
    }
    return HandoutSection("Processors", tables=[_table(columns)])


def _job_section(instance: Instance, setups: StatedSetups) -> HandoutSection:
    jobs = range(instance.job_count)
    columns = {
        "Job": list(instance.job_names),
        "Group": [group_name(instance, job) for job in jobs],
        "Index": [str(instance.place_of(job)[1] + 1) for job in jobs],
        "Time": [_time_text(instance, job) for job in jobs],
        "Share left": [
            _optional(record.share_left if record.done else None) for record in instance.jobs
        ],
        "Setup": [format_for_file(setup) for setup in setups.usual],
        "Family": [instance.family_of(job) for job in jobs] if setups.names_families else [],
        "Only on": [_only_text(instance, job) for job in jobs],
        "Release": [_optional(instance.release_of(job)) for job in jobs],
        "Due": [_optional(instance.due_of(job)) for job in jobs],
        "Weight": [_optional(record.weight) for record in instance.jobs],
    }
    text = "The jobs are listed in the order of the file. A job's work takes its time / speed."
    if "time" in instance.plant_keys:
        text += " A time on a named processor is not divided, and the job runs on no other."
    if "done" in instance.plant_keys:
        text += " Where a share is left, only that share of the work is run."
    if instance.unit:
        text += f" All times are in {instance.unit}, from time 0."
    return HandoutSection("Jobs", [text], tables=[_table(columns)])


def _time_text(instance: Instance, job: int) -> str:
    record = instance.job(job)
    if record.durations is None:
        return format_for_file(record.time)
    return ", ".join(
        f"{format_for_file(time)} on {instance.processors[processor].name}"
        for processor, time in record.durations.items()
    )


def _only_text(instance: Instance, job: int) -> str:
    record = instance.job(job)
    if record.pin is not None:
        return instance.processors[record.pin].name
    only = None if record.durations else record.eligible_processors
    return ", ".join(instance.processors[number].name for number in only or ())
