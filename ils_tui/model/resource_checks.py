"""The rules that resources and crews must keep, so that every instance has a schedule."""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.model.parts import Resource
from ils_tui.model.resource_scaling import lacking_resource, units_on
from ils_tui.model.timing import calendars_overlap
from ils_tui.util.errors import BadValue, quoted


def check_single_tool(name: str, resource: Resource) -> None:
    """Raise BadValue if the resource has a `move` or an `at`, and more than one unit."""
    for key, value in ("move", resource.move), ("at", resource.at):
        if value is not None and resource.count > 1:
            problem = f"'{key}' needs a count of 1, but {quoted(name)} has {resource.count}"
            raise BadValue(problem, f"remove '{key}', or give each of the tools a name of its own")


def check_needs(instance: Instance, job: int) -> None:
    """Raise BadValue if the job needs more than there is, wherever it might run."""
    uses = instance.uses_of(job)
    if not uses:
        return
    record = instance.job(job)
    processors = record.eligible_processors or instance.allowed_processors(instance.group_of(job))
    if record.pin is not None:
        processors = [record.pin]
    if not all(lacking_resource(uses, k, instance.resources) for k in processors):
        return

    processor = processors[0]
    name = lacking_resource(uses, processor, instance.resources) or ""
    problem = (
        f"the job {quoted(instance.job_name(job))} needs {units_on(uses[name], processor)} of "
        f"{quoted(name)}, whose count is {instance.resources[name].count}"
    )
    if not isinstance(uses[name], int):
        problem += f", on {quoted(instance.processors[processor].name)}"
        problem += ", and can run nowhere else" if record.pin is None else ", where it is pinned"
    raise BadValue(problem, "raise the count, or lower the units in 'uses'")


def check_crew(instance: Instance, processor: int) -> None:
    """Raise BadValue if the processor and its crew are never open together in a usual week."""
    crew = instance.setups_on(processor).crew
    if crew is None:
        return
    crew_calendar = instance.crews[crew].calendar
    own_calendar = instance.processors[processor].calendar
    if crew_calendar is None or own_calendar is None:
        return
    if not calendars_overlap(crew_calendar, own_calendar, instance.plant_calendar):
        name = quoted(instance.processors[processor].name)
        problem = f"the crew {quoted(crew)} has no weekly open time in common with {name}"
        remedy = f"let the calendars {quoted(crew_calendar)} and {quoted(own_calendar)} overlap"
        raise BadValue(problem, f"{remedy}, or give {name} another crew")
