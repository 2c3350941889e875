"""Why no schedule beats the lower bound, in a sentence that needs no theory."""

from __future__ import annotations

from ils_tui.model.measures import LATE_JOBS, MAKESPAN
from ils_tui.report.measure_text import lower_bound_text
from ils_tui.report.readable import shows_decimals
from ils_tui.solver import bound_sources
from ils_tui.solver.solution import Solution
from ils_tui.util.numbers import format_short

REASONS = {
    bound_sources.AVERAGE_LOAD: "even shared out perfectly, the work takes that long",
    bound_sources.LONGEST_JOB: (
        "one job alone, with its least setup, takes that long wherever it runs"
    ),
    bound_sources.PIGEONHOLE: "there are so many long jobs that some must share a processor",
    bound_sources.CAPACITY: (
        "even if jobs could be split, "
        "the processors that may run them could not hold them and their least setups"
    ),
    bound_sources.CAPACITY_WITH_CHANGEOVERS: (
        "even if jobs could be split, they and one changeover to each family would not fit"
    ),
    bound_sources.WEIGHTED_LOADS: (
        "even if jobs could be split, "
        "each would not find enough room on the processors that suit it"
    ),
    bound_sources.ASSIGNMENT: (
        "no two jobs can follow the same job, "
        "and even the cheapest such choice of setups does no better"
    ),
    bound_sources.SHORTEST_PATHS: "one job cannot end sooner, whichever jobs lead up to it",
    bound_sources.FLOW: (
        "even if jobs could be split, each needs a setup from a job on its own processor, "
        "and they would not fit"
    ),
    bound_sources.SPANNING_TREES: (
        "the queues must link up all jobs, "
        "and the work with the cheapest setups that do so takes that long"
    ),
    bound_sources.ROUTES: "no choice of queues that end sooner, setups included, covers every job",
    bound_sources.BIN_PACKING: (
        "the jobs cannot be packed whole, with their least setups, into less time"
    ),
    bound_sources.SOONEST_ENDS: (
        "no job can end sooner than if it ran first, on the processor that suits it best"
    ),
    bound_sources.OPEN_HOURS: (
        "even if jobs could be split, they would not fit in the open hours after their releases"
    ),
    bound_sources.DUE_WORK: (
        "even if jobs could be split, those due by one date would not fit in the open hours"
    ),
    bound_sources.MOORE_HODGSON: (
        "even if jobs could be split, and the longest were put off, no more would be in time"
    ),
    bound_sources.SMITH: "even if jobs could be split and run in the best order, some must wait",
    bound_sources.LEAST_SETUPS: "each job needs some setup, whichever job it follows",
    bound_sources.CHANGEOVERS: (
        "each family needs a changeover, unless a processor starts out set up for it"
    ),
    bound_sources.RESOURCE_LOAD: (
        "even if it never stood idle, a shared tool could not serve its jobs any sooner"
    ),
    bound_sources.CREW_LOAD: (
        "even if it never stood idle, a crew could not do the setups any sooner"
    ),
    bound_sources.EXCLUSIVE_JOBS: (
        "some jobs must run one after another, since any two of them need the same tool"
    ),
    bound_sources.TIME_PRICES: "more jobs want the processors' early hours than those can hold",
    bound_sources.JOB_PRICES: (
        "even if processors could share jobs out in fractions, their queues would cost this much"
    ),
    bound_sources.ENUMERATION: (
        "every queue that is cheap enough has been listed, and none of them fit together better"
    ),
    bound_sources.EXHAUSTIVE: "every way to share out and order the jobs has been weighed",
    bound_sources.CP_SAT: "the CP-SAT solver has ruled out every better schedule",
}
"""The reason for each `Solution.lower_source`."""


def lower_bound_reason(solution: Solution) -> str:
    """Return the sentence, or nothing if the lower bound is 0."""
    if not solution.lower:
        return ""
    reason = REASONS.get(solution.lower_source, f"that follows from {solution.lower_source}")
    if solution.measure is LATE_JOBS:
        jobs = "job" if solution.lower == 1 else "jobs"
        return f"Every schedule has at least {solution.lower} late {jobs}: {reason}."
    if solution.measure is not MAKESPAN:
        return f"No {solution.measure.noun} is below {lower_bound_text(solution)}: {reason}."
    is_decimal = shows_decimals(solution.schedule.instance)
    lower = lower_bound_text(solution) if is_decimal else format_short(solution.lower)
    return f"Nothing ends before {lower}: {reason}."
