"""The Plan view's measures: before and after the last change, and beside the best found."""

from __future__ import annotations

from math import ceil

from ils_tui.model.instance import Instance
from ils_tui.model.measures import (
    COMPLETION,
    LATE_JOBS,
    MAKESPAN,
    MAX_TARDINESS,
    TOTAL_SETUP,
    Measure,
    measures_in_use,
)
from ils_tui.model.objectives import Objective
from ils_tui.model.schedule import Schedule
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report import readable
from ils_tui.report.measure_text import (
    HAD_LITTLE_TIME,
    measure_number,
    measure_text,
    reported_measures,
)
from ils_tui.report.words import plural
from ils_tui.solver.solution import Solution
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.workspace import Workspace

_GAP = "   "
_USUAL_PART_WIDTH = 27  # of a measure with its values before and after a change
_FIRST_TO_LEAVE_OUT = (MAX_TARDINESS, TOTAL_SETUP, MAKESPAN)


def measure_line_count(workspace: Workspace, width: int) -> int:
    """Return how many lines `measure_lines` gives. It does not depend on the values."""
    given = workspace.objective.given
    count = len(measures_in_use(workspace.instance.has_due_dates, given))
    if COMPLETION in given:
        count += 1  # the average flow time
    return 1 if count <= 2 or count * _USUAL_PART_WIDTH <= width else 2


def measure_lines(
    workspace: Workspace, before: ScheduleSnapshot | None, plan: Schedule | None, width: int
) -> list[Line]:
    """Return the plan's measures. Those outside the objective are left out if they do not fit."""
    instance = workspace.instance
    objective = workspace.objective
    line_count = measure_line_count(workspace, width)
    measures = reported_measures(instance, objective)

    def lines_since(earlier: ScheduleSnapshot | None) -> list[Line]:
        parts = []
        for measure in measures:
            parts.append(_measure_part(measure, earlier, plan, instance))
            if measure is COMPLETION:
                parts.append(_flow_time_part(plan))
        return _share_out(parts, line_count)

    def fits(lines: list[Line]) -> bool:
        return all(line.width <= width for line in lines)

    for measure in _FIRST_TO_LEAVE_OUT:
        if measure in measures and measure not in objective.given and not fits(lines_since(before)):
            measures.remove(measure)
    lines = lines_since(before)
    return lines if fits(lines) else lines_since(None)


def _share_out(parts: list[Line], line_count: int) -> list[Line]:
    per_line = ceil(len(parts) / line_count)
    lines = [Line() for _ in range(line_count)]
    for index, part in enumerate(parts):
        line = lines[index // per_line]
        line.add(_GAP if line.width else " ").extend(part)
    return lines


def _flow_time_part(plan: Schedule | None) -> Line:
    line = Line("Avg release to end ", look().muted)
    if plan is None:
        return line.add("…", look().muted)
    return line.add(readable.length(plan.average_flow_time, plan.instance), BOLD)


def _measure_part(
    measure: Measure,
    before: ScheduleSnapshot | None,
    after: Schedule | None,
    instance: Instance,
) -> Line:
    old = before.measures[measure] if before else None
    new = after.value_of(measure) if after else None
    line = Line(f"{measure.heading} ", look().muted)
    if old is not None and old != new:
        line.add(f"{measure_number(measure, old, instance)} → ")
    if new is None:
        return line.add("…", look().muted)

    style = BOLD
    if old is not None and old != new:
        style = look().bad if new > old else look().good + BOLD
    return line.add(measure_text(measure, new, instance), style)


def distance_line(
    search: BackgroundSearch, plan: ScheduleSnapshot | None, instance: Instance, width: int
) -> Line:
    """Return how far the plan is from the best schedule found, and the search's seconds left."""
    if plan is None or search.solution is None:
        return Line(" Best found …", look().muted)
    text = _excess_text(plan, search.solution, search.objective, instance)
    status = ""
    if search.is_running:
        status = search.activity or f"searching, {ceil(search.seconds_left)} s"
    elif text and search.solution.had_little_time:
        status = HAD_LITTLE_TIME
    line = Line(f" {crop(text or _no_excess_text(search, search.solution), width - 2)}")
    if line.width + len(status) + 2 < width:
        line.add(f"  {status}", look().accent)
    return line


def _excess_text(
    plan: ScheduleSnapshot, solution: Solution, objective: Objective, instance: Instance
) -> str:
    """Return by how much the plan is worse than the solution, or "" if it is not."""
    for measure in objective.measures:
        planned = plan.measures[measure]
        best = solution.schedule.value_of(measure)
        if planned < best:  # the search has yet to hear of it
            return ""
        if planned > best:
            is_least = solution.proved and measure is objective.primary
            standard = "the least possible" if is_least else "the best found"
            excess = measure_text(measure, planned - best, instance)
            best_text = measure_text(measure, best, instance)
            return f"{measure.heading}: {excess} more than {standard}, {best_text}."
    return ""


def _no_excess_text(search: BackgroundSearch, solution: Solution) -> str:
    instance = solution.schedule.instance
    if notice := search.objective.due_dates_notice(instance.has_due_dates):
        return f"{notice.capitalize()}."
    if not solution.proved:
        if search.activity:
            return "The search has barely begun."
        if solution.had_little_time and not search.is_running:
            return f"{HAD_LITTLE_TIME.capitalize()}, so this plan may be poor; m searches again."
        return "As good as the best found."
    conditions = []
    fixed = sum(len(processor.fixed_jobs) for processor in instance.processors)
    if fixed:
        conditions.append(f"{plural(fixed, 'job')} fixed")
    if "only" in instance.later_keys or "pin" in instance.later_keys:
        conditions.append("the pins and limits kept")
    proviso = f", with {' and '.join(conditions)}" if conditions else ""
    subject = "number of late jobs" if solution.measure is LATE_JOBS else solution.measure.noun
    return f"Its {subject} is proved least{proviso}."
