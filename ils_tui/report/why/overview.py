"""A rule as a whole: its five steps, how a run opens, and who retires."""

from __future__ import annotations

from collections.abc import Iterator

from ils_tui.dispatch.rules import RULES
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.report import readable
from ils_tui.report.measure_text import outcome_text
from ils_tui.report.why.step_context import Reason, retires_singly
from ils_tui.report.words import listing, plural, processor_names
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO

_RULE_SUMMARIES = {
    "ils": "The processor that is free first takes its own group's next job or, if it is "
    "general-purpose, the job with the least index.",
    "ls": "The processor that is free first takes the first job left, in file order, "
    "that it may run.",
    "lpt": "The processor that is free first takes the longest job left that it may run.",
    "ect": "Jobs go longest first, each to the processor where it would end soonest.",
    "edd": "Jobs go by earliest due date, each to the processor where it would end soonest.",
    PLAN: "Each processor runs its queue in the file's plan. Jobs that the plan lacks go last, by "
    "earliest due date, each to the processor where it would end soonest.",
}


_JOB_CHOICES = {
    "ils": "A special-purpose processor takes its own group's next job. A general-purpose one "
    "takes the next job of the group whose next index is least; on a tie, the lowest group.",
    "ls": "It takes the first job left, in file order, that it may run.",
    "lpt": "It takes the longest job left that it may run; on a tie, the first in the file.",
    "ect": "Take the longest job left; on a tie, the first in the file.",
    "edd": "Take the job left that is due first, and those without a due date last; on a tie, the "
    "first in the file.",
}

_PLANT_ILS = (
    "The processor that is free first takes, of the jobs left that it may run, the one with the "
    "least index: its position in its own list."
)
_PLANT_RETIREMENT = (
    "A processor with no job left that it may run retires. Of the others, take the one that is "
    "free first; on a tie, the lowest number."
)
_PLANT_CHOICES = {
    "ils": "Of the jobs left that it may run, it takes the one with the least index in its own "
    "list; on a tie, the first in the file."
}
_RELEASES = (
    " It looks only at jobs that are released by then; if none is, it takes the one that is "
    "released soonest."
)


def rule_steps(rule: str, instance: Instance | None = None) -> list[Reason]:
    """The rule in general, numbered as the paper numbers its steps."""
    keys = set(instance.plant_keys if instance else ())
    start = "Every processor's finish time is 0, and every job is waiting."
    start += " Place each processor's 'first' jobs." * ("first" in keys)
    work = "its time there (as given, or else time / speed)" if "time" in keys else "time / speed"
    append = f"Append the job, and add setup + {work} to the processor's finish time."
    append += " Work waits for the job's release; setup need not." * ("release" in keys)
    append += " Setup and work pause while the processor is closed." * _ever_closes(instance)
    end = "When no job is left, the makespan is the latest finish time."
    if instance and instance.has_due_dates:
        end += " The tardiness is the sum of weight × lateness."
    texts = [start, *_choices(rule, instance), f"{append} Go to 2.", end]
    return [Reason(str(number), text) for number, text in enumerate(texts, 1)]


def _choices(rule: str, instance: Instance | None) -> list[str]:
    if RULES[rule].explained:
        return [_summary(rule), "The core checks that the job is waiting, and may run there."]
    if rule == PLAN:
        return [
            _by_the_clock(
                "Of the processors with a planned job left, take the one that is free first, "
                "and its next job.",
                instance,
            ),
            "Once the plan is used up, take the job left that is due first, and the processor "
            "where it would end soonest.",
        ]
    if not RULES[rule].is_list_rule:
        return [
            _JOB_CHOICES[rule],
            "Of the processors that may run it, take the one where it would end soonest, setup "
            "included; on a tie, the lowest number.",
        ]
    who = (
        "A group with no job left retires with its processor. Of the other processors, take "
        "the one that is free first; on a tie, the lowest number."
    )
    job = _JOB_CHOICES[rule]
    if instance and retires_singly(instance):
        who, job = _PLANT_RETIREMENT, _PLANT_CHOICES.get(rule, job)
    return [_by_the_clock(who, instance), job + _RELEASES * _has_releases(instance)]


def _summary(rule: str) -> str:
    own = printable(RULES[rule].summary) or "A plug-in chooses each processor and job."
    return _RULE_SUMMARIES.get(rule, own)


def _ever_closes(instance: Instance | None) -> bool:
    return instance is not None and not {"calendar", "down", "free"}.isdisjoint(instance.plant_keys)


def _has_releases(instance: Instance | None) -> bool:
    return instance is not None and "release" in instance.plant_keys


def _by_the_clock(text: str, instance: Instance | None) -> str:
    """A processor that is free may yet be closed."""
    return text.replace("is free first", "can start first") if _ever_closes(instance) else text


def opening_reasons(timeline: Timeline) -> list[Reason]:
    instance, rule = timeline.instance, timeline.schedule.rule
    summary = _PLANT_ILS if rule == "ils" and retires_singly(instance) else _summary(rule)
    summary += _RELEASES * (RULES[rule].is_list_rule and _has_releases(instance))
    reasons = [Reason("Start", _start(timeline)), Reason("Rule", _by_the_clock(summary, instance))]
    if timeline.fixed:
        fixed = plural(timeline.fixed, "job")
        reasons.append(Reason("Fixed", f"Placed before the rule starts: {fixed} under 'first'."))
    if retires_singly(instance):
        if idle := _retiring(timeline, 0):
            names = processor_names(instance, idle)
            reasons.append(Reason("Retire", f"May run no job, so retired at once: {names}."))
    elif empty := [n for n, group in zip(instance.group_names, instance.groups) if not group.jobs]:
        names = printable(listing(empty))
        reasons.append(Reason("Retire", f"Without jobs, so retired at once: {names}."))
    return reasons


def _start(timeline: Timeline) -> str:
    instance = timeline.instance
    zero = readable.moment(ZERO, instance) if instance.start else "0"
    text = f"Every processor is free at {zero}."
    if closed := [k for k, moment in enumerate(timeline.moments(0)) if moment]:
        names = processor_names(instance, closed)
        text = f"At {zero}, {names} {'are' if closed[1:] else 'is'} closed."
    return f"{text} Waiting: {plural(instance.job_count, 'job')}."


def retirement_text(timeline: Timeline, number: int) -> Iterator[Reason]:
    instance, text = timeline.instance, ""
    if not retires_singly(instance):
        group = instance.group_of(timeline.steps[number - 1].job)
        if timeline.empties_at(group) == number:
            text = f"{printable(instance.group_names[group])} has no job left, so it retires with "
            text += f"{processor_names(instance, [group])}."
    elif number == len(timeline):
        text = "No job is left."
    elif retiring := _retiring(timeline, number):
        ending = "they may run, so they retire" if retiring[1:] else "it may run, so it retires"
        text = f"{processor_names(instance, retiring, 5)}: no job is left that {ending}."
    if number == len(timeline):
        text += f" Done: {outcome_text(timeline.schedule)}."
    if text:
        yield Reason("Retire", text)


def _retiring(timeline: Timeline, number: int) -> list[int]:
    return [processor for processor, step in timeline.retirements.items() if step == number]
