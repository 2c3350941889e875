"""What one of the paper's five steps does, and what it has just done on this instance."""

from __future__ import annotations

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report import readable
from ils_tui.report.why import Reason, explain
from ils_tui.report.why.step_context import END_LABEL, JOB_LABEL, SETUP_LABEL, WHO_LABEL
from ils_tui.report.why.wording import PAPER_WORDING
from ils_tui.report.words import listing
from ils_tui.tracing.paper_state import PaperPosition, PaperStep
from ils_tui.util.errors import printable

_MOST_FINISH_TIMES = 8


def explain_paper_step(timeline: Timeline, position: PaperPosition) -> list[Reason]:
    """Return the instruction of the step that was taken last, and the reasons for its outcome."""
    instruction = Reason(f"Step {position.step:d}", PAPER_WORDING[position.step].instruction)
    return [instruction, *_outcome(timeline, position)]


def _outcome(timeline: Timeline, position: PaperPosition) -> list[Reason]:
    assignments, step = position
    if step is PaperStep.CHOOSE_PROCESSOR:
        retirements = _retirements(timeline, assignments)
        if assignments == timeline.instance.job_count:
            return [*retirements, Reason("Stop", "Q1 is empty, so go to Step 5.")]
        return retirements + _labelled(timeline, assignments + 1, WHO_LABEL)
    if step is PaperStep.CHOOSE_JOB:
        return _labelled(timeline, assignments + 1, JOB_LABEL)
    if step is PaperStep.UPDATE:
        return _labelled(timeline, assignments, SETUP_LABEL, END_LABEL)
    if step is PaperStep.OUTPUT:
        return [Reason("T_LS", _makespan_text(timeline))]
    return []


def _labelled(timeline: Timeline, number: int, *labels: str) -> list[Reason]:
    """Return those reasons for an assignment that have one of these labels."""
    return [reason for reason in explain(timeline, number) if reason.label in labels]


def _retirements(timeline: Timeline, assignments: int) -> list[Reason]:
    """Name the groups that leave Q1 now."""
    names = [
        printable(name)
        for group, name in enumerate(timeline.instance.group_names)
        if timeline.empties_at(group) == assignments and timeline.is_retired(group, assignments)
    ]
    if not names:
        return []
    if len(names) == 1:
        return [Reason("Retire", f"{names[0]} has no job left, so it leaves Q1.")]
    return [Reason("Retire", f"{listing(names)} have no jobs, so they leave Q1.")]


def _makespan_text(timeline: Timeline) -> str:
    schedule = timeline.schedule
    instance = timeline.instance
    shown = schedule.finish_times[:_MOST_FINISH_TIMES]
    times = [readable.term(time, instance) for time in shown]
    if len(shown) < len(schedule.finish_times):
        times.append("…")
    last = instance.processors[schedule.finish_times.index(schedule.makespan)]
    makespan = readable.exact_length(schedule.makespan, instance)
    return printable(f"max({', '.join(times)}) = {makespan}, on {last.name}.")
