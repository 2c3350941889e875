"""The Plan view's measures: before and after the last change, and beside the best found."""

from __future__ import annotations

from math import ceil
from time import monotonic

from ils_tui.core.instance import Instance
from ils_tui.core.measures import Measure, measures_in_use
from ils_tui.planning.changes import Summary
from ils_tui.report.measures import measure_number, measure_text
from ils_tui.report.words import percent, plural
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.searching import BackgroundSearch


def measure_lines(
    before: Summary | None, after: Summary | None, instance: Instance, width: int
) -> list[Line]:
    """Two to a line, if all do not fit on one."""
    measures = measures_in_use(instance.has_due_dates)
    parts = [_measure(measure, before, after, instance) for measure in measures]
    each = len(parts) if sum(part.width + 3 for part in parts) - 2 <= width else 2
    lines = []
    for at in range(0, len(parts), each):
        line = Line(" ")
        for part in parts[at : at + each]:
            line.add("   " * (line.width > 1)).extend(part)
        lines.append(line)
    return lines


def _measure(
    measure: Measure, before: Summary | None, after: Summary | None, instance: Instance
) -> Line:
    line = Line(f"{measure.heading} ", look().muted)
    old, new = (each.measures[measure] if each else None for each in (before, after))
    if old is not None and old != new:
        line.add(f"{measure_number(measure, old, instance)} → ")
    if new is None:
        return line.add("…", look().muted)
    style = BOLD if old in (None, new) else look().bad if new > old else look().good + BOLD
    return line.add(measure_text(measure, new, instance), style)


def distance_line(
    search: BackgroundSearch, plan: Summary | None, instance: Instance, width: int
) -> Line:
    if plan is None or search.solution is None:
        return Line(" Best found …", look().muted)
    solution = search.solution
    text = "As good as the best found."
    if solution.proved:
        fixed = sum(len(processor.first or ()) for processor in instance.processors)
        given = [f"{plural(fixed, 'job')} fixed"] * bool(fixed)
        given += ["the pins and limits kept"] * ("only" in instance.later_keys)
        terms = f", with {' and '.join(given)}" * bool(given)
        text = f"Its {solution.measure.noun} is proved least{terms}."
    for measure in search.objective.measures:
        ours = plan.measures[measure]
        theirs = solution.schedule.value_of(measure)
        if ours < theirs:  # the search has yet to hear of it
            break
        if ours > theirs:
            share = f" ({percent(ours / theirs - 1)})" if theirs else ""
            excess = measure_text(measure, ours - theirs, instance)
            best = measure_text(measure, theirs, instance)
            text = f"{measure.heading} {excess}{share} above the best found, {best}."
            break
    left = (
        f"  searching, {max(0, ceil(search.deadline - monotonic()))} s" if search.deadline else ""
    )
    line = Line(f" {crop(text, width - 2)}")
    return line.add(left * (line.width + len(left) < width), look().accent)
