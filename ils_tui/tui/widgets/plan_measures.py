"""The Plan view's measures: before and after the last change, and beside the best found."""

from __future__ import annotations

from math import ceil

from ils_tui.model.instance import Instance
from ils_tui.model.measures import Measure, measures_in_use
from ils_tui.model.objectives import Objective
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report.measure_text import measure_number, measure_text
from ils_tui.report.words import percent, plural
from ils_tui.solver.solution import Solution
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.search import BackgroundSearch

_GAP = "   "


def measure_lines(
    before: ScheduleSnapshot | None, after: ScheduleSnapshot | None, instance: Instance, width: int
) -> list[Line]:
    """Return the plan's measures on one line or, if they do not fit, two to a line."""
    measures = measures_in_use(instance.has_due_dates)
    parts = [_measure_part(measure, before, after, instance) for measure in measures]
    one_line_width = 1 + sum(part.width for part in parts) + len(_GAP) * (len(parts) - 1)
    per_line = len(parts) if one_line_width <= width else 2

    lines = []
    for start in range(0, len(parts), per_line):
        first, *others = parts[start : start + per_line]
        line = Line(" ").extend(first)
        for part in others:
            line.add(_GAP).extend(part)
        lines.append(line)
    return lines


def _measure_part(
    measure: Measure,
    before: ScheduleSnapshot | None,
    after: ScheduleSnapshot | None,
    instance: Instance,
) -> Line:
    old = before.measures[measure] if before else None
    new = after.measures[measure] if after else None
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
    line = Line(f" {crop(text or _no_excess_text(search.solution, instance), width - 2)}")
    countdown = f"  searching, {ceil(search.seconds_left)} s"
    if search.is_running and line.width + len(countdown) < width:
        line.add(countdown, look().accent)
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
            share = f" ({percent(planned / best - 1)})" if best else ""
            excess = measure_text(measure, planned - best, instance)
            best_text = measure_text(measure, best, instance)
            return f"{measure.heading} {excess}{share} above the best found, {best_text}."
    return ""


def _no_excess_text(solution: Solution, instance: Instance) -> str:
    if not solution.proved:
        return "As good as the best found."
    conditions = []
    fixed = sum(len(processor.first or ()) for processor in instance.processors)
    if fixed:
        conditions.append(f"{plural(fixed, 'job')} fixed")
    if "only" in instance.later_keys:
        conditions.append("the pins and limits kept")
    proviso = f", with {' and '.join(conditions)}" if conditions else ""
    return f"Its {solution.measure.noun} is proved least{proviso}."
