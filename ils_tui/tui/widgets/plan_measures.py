"""The Plan view's measures: before and after the last change, and beside the best found."""

from __future__ import annotations

from math import ceil
from time import monotonic

from ils_tui.core.instance import Instance
from ils_tui.core.objectives import OBJECTIVES
from ils_tui.planning.changes import Summary
from ils_tui.planning.places import Measures
from ils_tui.report import readable
from ils_tui.report.replanning import MEASURE_TITLES, measure_text, measures_in_use
from ils_tui.report.words import percent, plural
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.searching import BackgroundSearch


def measure_lines(
    before: Summary | None, after: Summary | None, instance: Instance, width: int
) -> list[Line]:
    """Two to a line, if all do not fit on one."""
    parts = [_measure(name, before, after, instance) for name in measures_in_use(instance)]
    each = len(parts) if sum(part.width + 3 for part in parts) - 2 <= width else 2
    lines = []
    for at in range(0, len(parts), each):
        line = Line(" ")
        for part in parts[at : at + each]:
            line.add("   " * (line.width > 1)).extend(part)
        lines.append(line)
    return lines


def _measure(name: str, before: Summary | None, after: Summary | None, instance: Instance) -> Line:
    line = Line(f"{MEASURE_TITLES[name]} ", look().muted)
    old, new = (getattr(each.measures, name) if each else None for each in (before, after))
    if old is not None and old != new:
        line.add(f"{old:,} → " if name == "late_jobs" else f"{readable.number(old, instance)} → ")
    if new is None:
        return line.add("…", look().muted)
    style = BOLD if old in (None, new) else look().bad if new > old else look().good + BOLD
    return line.add(measure_text(name, new, instance), style)


def distance_line(
    search: BackgroundSearch, plan: Summary | None, instance: Instance, width: int
) -> Line:
    if plan is None or search.solution is None:
        return Line(" Best found …", look().muted)
    solution, best = search.solution, Measures.of(search.solution.schedule)
    text = "As good as the best found."
    if solution.proved:
        fixed = sum(len(processor.first or ()) for processor in instance.processors)
        given = [f"{plural(fixed, 'job')} fixed"] * bool(fixed)
        given += ["the pins and limits kept"] * ("only" in instance.later_keys)
        terms = f", with {' and '.join(given)}" * bool(given)
        text = f"Its {search.objective} is proved least{terms}."
    for name in OBJECTIVES[search.objective]:
        ours, theirs = getattr(plan.measures, name), getattr(best, name)
        if ours < theirs:  # the search has yet to hear of it
            break
        if ours > theirs:
            share = f" ({percent(ours / theirs - 1)})" if theirs else ""
            text = (
                f"{MEASURE_TITLES[name]} {readable.length(ours - theirs, instance)}{share} above "
            )
            text += f"the best found, {readable.length(theirs, instance)}."
            break
    left = (
        f"  searching, {max(0, ceil(search.deadline - monotonic()))} s" if search.deadline else ""
    )
    line = Line(f" {crop(text, width - 2)}")
    return line.add(left * (line.width + len(left) < width), look().accent)
