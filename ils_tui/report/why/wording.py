"""What the explanations say of each built-in rule, and of each of the paper's five steps.

`WORDING` is in plain words, which also fit a plant. `PAPER_WORDING` is in the paper's symbols.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.report import readable
from ils_tui.tracing.paper_state import PaperStep
from ils_tui.util.errors import printable


class GroupRanking(NamedTuple):
    """The number by which a general-purpose processor compares the groups' next jobs."""

    value: Callable[[Instance, int], Fraction]
    takes_greatest: bool
    figure_text: Callable[[Instance, Fraction, str], str]
    """Writes one group's number, given the group's name."""
    verdict: str
    """It completes "J1.2 ...", for a job that wins without a tie."""


class ListRuleWording(NamedTuple):
    """The words for a rule in which the processor that is free first takes a job."""

    summary: str
    job_choice: str
    """Step 3 of the rule's five."""
    criterion: str
    """It completes "It serves only L1, whose ... is J1.2"."""
    ranking: GroupRanking | None
    """None if the rule goes by file order, and has no numbers to compare."""
    first_job_clause: Callable[[Instance, int], str]
    """It completes "Of the jobs left that it may run, J1.2 ..."."""
    plant_summary: str = ""
    """This and the next replace the first two where processors retire one by one, if given."""
    plant_job_choice: str = ""


class SoonestEndWording(NamedTuple):
    """The words for a rule that takes a job, and puts it where it would end soonest."""

    summary: str
    job_choice: str
    """Step 2 of the rule's five."""
    first_job_text: Callable[[Timeline, int], str]
    """Why a job is the first of those left, without a full stop."""
    value: Callable[[Instance, int], Fraction | None]
    """The number by which jobs are ordered. Two that have the same one tie."""
    processor_choice: str = (
        "Of the processors that may run it, take the one where it would end soonest, setup "
        "included; on a tie, the lowest number."
    )


class PaperStepWording(NamedTuple):
    """One of the paper's five steps, at three lengths."""

    outline: str
    """It does not say how the choice is made, so it also holds for `ls`."""
    summary: str
    instruction: str


def _index(instance: Instance, job: int) -> Fraction:
    _, position = instance.place_of(job)
    return Fraction(position + 1)


def _time(instance: Instance, job: int) -> Fraction:
    return instance.job(job).time


def _index_figure(instance: Instance, index: Fraction, group_name: str) -> str:
    return f"{_ordinal(int(index))} of {group_name}"


def _ordinal(number: int) -> str:
    if number % 100 in (11, 12, 13):
        return f"{number:,}th"
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number:,}{ending}"


def _time_figure(instance: Instance, time: Fraction, group_name: str) -> str:
    return f"{readable.term(time, instance)} in {group_name}"


def _time_text(instance: Instance, job: int) -> str:
    time = readable.term(_time(instance, job), instance)
    if instance.job(job).durations is None:
        return time
    return f"{time}, its least time"


def _least_index_clause(instance: Instance, job: int) -> str:
    clause = f"has the least index ({_index(instance, job)})"
    if len(instance.list_names) > 1:
        clause += "; ties go by file order"
    return clause


def _longest_clause(instance: Instance, job: int) -> str:
    return f"is the longest ({_time_text(instance, job)}); ties go by file order"


def _longest_job_text(timeline: Timeline, job: int) -> str:
    instance = timeline.instance
    name = printable(instance.job_name(job))
    return f"{name} is the longest job left ({_time_text(instance, job)})"


def _due_first_text(timeline: Timeline, job: int) -> str:
    instance = timeline.instance
    name = printable(instance.job_name(job))
    due = instance.due_of(job)
    if due is None:
        return f"No job left has a due date, and {name} is the first of them in the file"
    due_text = readable.moment(due, instance, end=True, horizon=timeline.schedule.makespan)
    return f"Of the jobs left, {name} is due first ({due_text})"


WORDING: dict[str, ListRuleWording | SoonestEndWording] = {
    "ils": ListRuleWording(
        summary="The processor that is free first takes its own group's next job or, if it is "
        "general-purpose, the job with the least index.",
        job_choice="A special-purpose processor takes its own group's next job. A general-purpose "
        "one takes the next job of the group whose next index is least; on a tie, the lowest "
        "group.",
        criterion="next job",
        ranking=GroupRanking(
            _index, takes_greatest=False, figure_text=_index_figure, verdict="has the least index"
        ),
        first_job_clause=_least_index_clause,
        plant_summary="The processor that is free first takes, of the jobs left that it may run, "
        "the one with the least index: its position in its own list.",
        plant_job_choice="Of the jobs left that it may run, it takes the one with the least index "
        "in its own list; on a tie, the first in the file.",
    ),
    "ls": ListRuleWording(
        summary="The processor that is free first takes the first job left, in file order, "
        "that it may run.",
        job_choice="It takes the first job left, in file order, that it may run.",
        criterion="next job",
        ranking=None,
        first_job_clause=lambda instance, job: "is the first in file order",
    ),
    "lpt": ListRuleWording(
        summary="The processor that is free first takes the longest job left that it may run.",
        job_choice="It takes the longest job left that it may run; on a tie, the first in the "
        "file.",
        criterion="longest job left",
        ranking=GroupRanking(
            _time, takes_greatest=True, figure_text=_time_figure, verdict="is the longest"
        ),
        first_job_clause=_longest_clause,
    ),
    "ect": SoonestEndWording(
        summary="Jobs go longest first, each to the processor where it would end soonest.",
        job_choice="Take the longest job left; on a tie, the first in the file.",
        first_job_text=_longest_job_text,
        value=_time,
    ),
    "edd": SoonestEndWording(
        summary="Jobs go by earliest due date, each to the processor where it would end soonest.",
        job_choice="Take the job left that is due first, and those without a due date last; on a "
        "tie, the first in the file.",
        first_job_text=_due_first_text,
        value=Instance.due_of,
    ),
    PLAN: SoonestEndWording(
        summary="Each processor runs its queue in the file's plan. Jobs that the plan lacks go "
        "last, by earliest due date, each to the processor where it would end soonest.",
        job_choice="Of the processors with a planned job left, take the one that is free first, "
        "and its next job.",
        first_job_text=_due_first_text,
        value=Instance.due_of,
        processor_choice="Once the plan is used up, take the job left that is due first, and the "
        "processor where it would end soonest.",
    ),
}

PAPER_WORDING = {
    PaperStep.INITIALISE: PaperStepWording(
        outline="Set i_r = 1 and MT_k = 0",
        summary="Set Q1, Q2, each i_r = 1 and each MT_k = 0",
        instruction="Q1 holds the groups, and Q2 the general-purpose processors. Every i_r is 1, "
        "every ML_k is empty, and every MT_k is 0.",
    ),
    PaperStep.CHOOSE_PROCESSOR: PaperStepWording(
        outline="Choose the first idle p",
        summary="Retire groups from Q1; p has the least MT",
        instruction="A group with no job left leaves Q1. Then p is the processor in Q1 or Q2 with "
        "the least MT; on a tie, the lowest.",
    ),
    PaperStep.CHOOSE_JOB: PaperStepWording(
        outline="Choose its job J(r,q)",
        summary="r = p, or if p > n the least i_r; q = i_r",
        instruction="If p ≤ n, then r = p. Otherwise r is the group in Q1 with the least i_r; on a "
        "tie, the lowest. Then q = i_r, and i_r grows by 1.",
    ),
    PaperStep.UPDATE: PaperStepWording(
        outline="Update ML_p and MT_p",
        summary="Add J(r,q) to ML_p, and w + t/s_p to MT_p",
        instruction="J(r,q) joins ML_p, and MT_p grows by the setup w and by t(r,q)/s_p. Then go "
        "to Step 2.",
    ),
    PaperStep.OUTPUT: PaperStepWording(
        outline="Output ML and T_LS",
        summary="Once Q1 is empty, output T_LS = max MT_k",
        instruction="The result is every queue ML_k, and T_LS, the largest MT_k.",
    ),
}
