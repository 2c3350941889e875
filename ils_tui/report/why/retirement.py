"""Who retires after a step. A processor retires when no job that it may run is left."""

from __future__ import annotations

from collections.abc import Iterator

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report.measure_text import outcome_text
from ils_tui.report.why.step_context import Reason
from ils_tui.report.words import listing, processor_names
from ils_tui.util.errors import printable


def retires_singly(instance: Instance) -> bool:
    """Return whether processors retire one by one. In the paper, each retires with its group."""
    return "jobs" in instance.plant_keys or bool(instance.scaled.eligible_processors)


def opening_retirement_reasons(timeline: Timeline) -> Iterator[Reason]:
    """Yield a reason if any processors or groups are retired before the first step."""
    instance = timeline.instance
    if retires_singly(instance):
        idle = _retiring_at(timeline, 0)
        if idle:
            names = processor_names(instance, idle)
            yield Reason("Retire", f"May run no job, so retired at once: {names}.")
    else:
        groups = zip(instance.group_names, instance.groups)
        empty = [name for name, group in groups if not group.jobs]
        if empty:
            names = printable(listing(empty))
            yield Reason("Retire", f"Without jobs, so retired at once: {names}.")


def retirement_reasons(timeline: Timeline, number: int) -> Iterator[Reason]:
    """Yield a reason if step `number` retires any processors, or is the last."""
    if retires_singly(timeline.instance):
        text = _retiring_processors_text(timeline, number)
    else:
        text = _retiring_group_text(timeline, number)
    if number == len(timeline) and timeline.is_result:
        text += f" Done: {outcome_text(timeline.schedule)}."
    if text:
        yield Reason("Retire", text)


def _retiring_group_text(timeline: Timeline, number: int) -> str:
    """Return a sentence if the step takes its group's last job, or else the empty string."""
    instance = timeline.instance
    group = instance.group_of(timeline.steps[number - 1].job)
    if timeline.empties_at(group) != number:
        return ""
    group_name = printable(instance.group_names[group])
    processor_name = processor_names(instance, [group])
    return f"{group_name} has no job left, so it retires with {processor_name}."


def _retiring_processors_text(timeline: Timeline, number: int) -> str:
    """Return a sentence if the step retires any processors, or else the empty string."""
    if number == len(timeline) and timeline.is_result:
        return "No job is left."
    retiring = _retiring_at(timeline, number)
    if not retiring:
        return ""
    names = processor_names(timeline.instance, retiring, most=5)
    if len(retiring) == 1:
        return f"{names}: no job is left that it may run, so it retires."
    return f"{names}: no job is left that they may run, so they retire."


def _retiring_at(timeline: Timeline, number: int) -> list[int]:
    """Return the processors that step `number` retires."""
    return [processor for processor, last in timeline.retirements.items() if last == number]
