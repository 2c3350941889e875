"""A rule as a whole: its five steps, and the state in which a run opens."""

from __future__ import annotations

from ils_tui.dispatch.rules import RULES
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.report.why.retirement import opening_retirement_reasons, retires_singly
from ils_tui.report.why.step_context import Reason
from ils_tui.report.why.wording import WORDING, ListRuleWording
from ils_tui.report.words import plural, processor_names
from ils_tui.util.errors import printable
from ils_tui.util.numbers import ZERO

_PROCESSOR_CHOICE = (
    "A group with no job left retires with its processor. Of the other processors, take "
    "the one that is free first; on a tie, the lowest number."
)

# The wording for a plant whose processors retire one by one, and not with their groups.
_PLANT_PROCESSOR_CHOICE = (
    "A processor with no job left that it may run retires. Of the others, take the one that is "
    "free first; on a tie, the lowest number."
)

_RELEASES_NOTE = (
    " It looks only at jobs that are released by then; if none is, it takes the one that is "
    "released soonest."
)


def rule_steps(rule: str, instance: Instance | None = None) -> list[Reason]:
    """Return the rule in five steps, numbered as the paper numbers them.

    With an instance, the steps also mention whatever it uses beyond the paper's model.
    """
    texts = [
        _start_step(instance),
        *_choice_steps(rule, instance),
        _append_step(instance),
        _end_step(instance),
    ]
    return [Reason(str(number), text) for number, text in enumerate(texts, 1)]


def _start_step(instance: Instance | None) -> str:
    text = "Every processor's finish time is 0, and every job is waiting."
    if _uses(instance, "running"):
        text += " Place each processor's 'running' job."
    if _uses(instance, "first"):
        text += " Place each processor's 'first' jobs."
    return text


def _choice_steps(rule: str, instance: Instance | None) -> list[str]:
    """Return steps 2 and 3, which choose the processor and the job."""
    if RULES[rule].explained:
        return [
            _plugin_summary(rule),
            "The core checks that the job is waiting, and may run there.",
        ]
    wording = WORDING[rule]
    if isinstance(wording, ListRuleWording):
        return _list_rule_choice_steps(wording, instance)
    return [_reword_for_closures(wording.job_choice, instance), wording.processor_choice]


def _list_rule_choice_steps(wording: ListRuleWording, instance: Instance | None) -> list[str]:
    processor_choice = _PROCESSOR_CHOICE
    job_choice = wording.job_choice
    if instance is not None and retires_singly(instance):
        processor_choice = _PLANT_PROCESSOR_CHOICE
        job_choice = wording.plant_job_choice or job_choice
    if _uses(instance, "release"):
        job_choice += _RELEASES_NOTE
    return [_reword_for_closures(processor_choice, instance), job_choice]


def _append_step(instance: Instance | None) -> str:
    work = "time / speed"
    if _uses(instance, "time"):
        work = "its time there (as given, or else time / speed)"
    text = f"Append the job, and add setup + {work} to the processor's finish time."
    if _uses(instance, "release"):
        text += " Work waits for the job's release; setup need not."
    if _has_closures(instance):
        text += " Setup and work pause while the processor is closed."
    return f"{text} Go to 2."


def _end_step(instance: Instance | None) -> str:
    text = "When no job is left, the makespan is the latest finish time."
    if instance is not None and instance.has_due_dates:
        text += " The tardiness is the sum of weight × lateness."
    return text


def opening_reasons(timeline: Timeline) -> list[Reason]:
    """Return the reasons for step 0: the state at the start, and the rule in a sentence."""
    reasons = [
        Reason("Start", _start_text(timeline)),
        Reason("Rule", _summary_for(timeline.schedule.rule, timeline.instance)),
    ]
    if timeline.fixed:
        jobs = plural(timeline.fixed, "job")
        keys = [f"'{key}'" for key in ("running", "first") if _uses(timeline.instance, key)]
        text = f"Placed before the rule starts: {jobs} under {' or '.join(keys)}."
        reasons.append(Reason("Fixed", text))
    reasons.extend(opening_retirement_reasons(timeline))
    return reasons


def _start_text(timeline: Timeline) -> str:
    """Return which processors are closed at time 0, if any, and how many jobs wait."""
    instance = timeline.instance
    zero = readable.moment(ZERO, instance) if instance.start else "0"
    closed = [processor for processor, start in enumerate(timeline.moments(0)) if start > 0]
    if closed:
        verb = "is" if len(closed) == 1 else "are"
        text = f"At {zero}, {processor_names(instance, closed)} {verb} closed."
    else:
        text = f"Every processor is free at {zero}."
    return f"{text} Waiting: {plural(instance.job_count, 'job')}."


def _plugin_summary(rule: str) -> str:
    return printable(RULES[rule].summary) or "A plug-in chooses each processor and job."


def _summary_for(rule: str, instance: Instance) -> str:
    """Return the rule's summary, in words that fit the instance."""
    if RULES[rule].explained:
        return _reword_for_closures(_plugin_summary(rule), instance)
    wording = WORDING[rule]
    summary = wording.summary
    if isinstance(wording, ListRuleWording):
        if retires_singly(instance):
            summary = wording.plant_summary or summary
        if instance.scaled.resources:
            summary += " Of those jobs, it prefers the ones that wait least."
        elif _uses(instance, "release"):
            summary += _RELEASES_NOTE
    return _reword_for_closures(summary, instance)


def _reword_for_closures(text: str, instance: Instance | None) -> str:
    """Return the text with "can start" for "is free", if a free processor may yet be closed."""
    if _has_closures(instance):
        return text.replace("is free first", "can start first")
    return text


def _has_closures(instance: Instance | None) -> bool:
    return any(_uses(instance, key) for key in ("calendar", "down", "free"))


def _uses(instance: Instance | None, key: str) -> bool:
    """Return whether there is an instance, and it goes beyond the paper's model by this key."""
    return instance is not None and key in instance.plant_keys
