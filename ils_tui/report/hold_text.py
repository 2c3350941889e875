"""What a job waits for, and which tools it takes over, in words."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.model.fields.declarations import USES
from ils_tui.model.hold_log import Wait
from ils_tui.model.instance import Instance
from ils_tui.model.resource_scaling import units_on
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.model.step_phases import closed_length
from ils_tui.report import readable
from ils_tui.util.errors import printable


def resource_text(instance: Instance, name: str, job: int) -> str:
    """Return a resource's name, after the key under which the job's `info` has it: `mould T14`."""
    for key, text in instance.info_of(job).items():
        if text == name and key.casefold() not in name.casefold():
            return printable(f"{key} {name}")
    return printable(name)


def uses_text(instance: Instance, step: Step) -> str | None:
    """Return what the job uses on the processor that runs it."""
    uses = instance.uses_of(step.job) or {}
    here = {name: units_on(units, step.processor) for name, units in uses.items()}
    held = {name: units for name, units in here.items() if units}
    return USES.typed_text(held, instance) if held else None


def waits_text(schedule: Schedule, step: Step) -> str:
    """Return what a job waits for, briefly: `T14, on P8 until Tue 20:30`. It may be empty."""
    instance = schedule.instance
    waits = schedule.hold_log.waits.get(step.job, ())
    parts = [_wait_text(schedule, step, wait) for wait in waits]
    if pause_end := _end_of_crew_pause(schedule, step):
        crew = instance.setups_on(step.processor).crew
        until = readable.brief_moment(pause_end, instance, horizon=schedule.makespan)
        parts.append(f"{crew}, off during the setup until {until}")
    return printable("; ".join(parts))


def _wait_text(schedule: Schedule, step: Step, wait: Wait) -> str:
    instance = schedule.instance
    hold = wait.hold
    until = readable.brief_moment(wait.until, instance, end=bool(hold), horizon=schedule.makespan)
    if hold is None:
        return f"{wait.name}, off until {until}"
    name = wait.name if wait.is_crew else resource_text(instance, wait.name, step.job)
    return f"{name}, on {instance.processors[hold.processor].name} until {until}"


def _end_of_crew_pause(schedule: Schedule, step: Step) -> Fraction | None:
    """Return when a setup first goes on again, if its crew stops it while the processor is open."""
    scaled = schedule.instance.scaled
    joint_open_time = scaled.setup_open_times[step.processor]
    if not step.pause_ticks or joint_open_time is None:
        return None
    setup_end = step.start_ticks + step.setup_ticks + step.pause_ticks
    for begins, ends in joint_open_time.closed_spans(step.start_ticks, setup_end):
        if closed_length(scaled.open_times[step.processor], (begins, ends)) < ends - begins:
            return Fraction(ends, step.ticks_per_unit)
    return None


def missing_crew(instance: Instance, job: int) -> str | None:
    """Return the crew without which the rest of a running job's setup is planned, if it is."""
    resources = instance.scaled.resources
    if resources is None or job not in resources.without_crew:
        return None
    processor = instance.running_on[job]
    return instance.setups_on(processor).crew if instance.processors[processor].setup_left else None


def without_crew_text(crew: str) -> str:
    return f"planned without the crew {printable(crew)}"


def holds_sentence(schedule: Schedule, step: Step) -> str:
    """Return what a job waits for, and where its tools come from."""
    instance = schedule.instance
    waits = waits_text(schedule, step)
    sentences = [f"Waits for {waits}." if waits else "Waits for no resource or crew."]
    if crew := missing_crew(instance, step.job):
        sentences.insert(0, f"The rest of its setup is {without_crew_text(crew)}.")
    for move in schedule.hold_log.moves.get(step.job, ()):
        tool = resource_text(instance, move.previous.name, step.job)
        place = printable(instance.processors[move.previous.processor].name)
        sentences.append(f"Takes {tool} from {place}.")
    return " ".join(sentences)
