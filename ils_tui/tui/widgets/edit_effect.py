"""What the last edit did to the rule's schedule, in a few lines for the Edit view."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.model.instance import Instance
from ils_tui.model.measures import Measure
from ils_tui.report import readable
from ils_tui.report.measure_text import exact_length_text, exact_measure_text, measure_number
from ils_tui.report.words import plural, rule_title
from ils_tui.tui.line import Line, crop, title_line, width_of
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.measure_snapshot import MeasureSnapshot, other_measures
from ils_tui.tui.widgets.verdict_lines import optimum_text, verdict_strip
from ils_tui.tui.workspace import Workspace


def effect_height(workspace: Workspace) -> int:
    """Return how many lines `effect_lines` gives."""
    instance = workspace.instance
    height = 2 + len(other_measures(workspace.objective))
    if instance.has_due_dates or workspace.objective.due_dates_notice(has_due_dates=False):
        height += 1
    return height if instance.is_plant else height + 1


def effect_lines(workspace: Workspace, width: int) -> list[Line]:
    """Return the measures before and after the last edit, and the paper's verdicts."""
    instance = workspace.instance
    objective = workspace.objective
    after = None
    if workspace.trace is not None:
        after = MeasureSnapshot.of(workspace.trace.timeline, objective)
    lines = [title_line(rule_title(workspace.rule), width)]
    lines += [_measure_line(workspace, measure, after) for measure in other_measures(objective)]
    if instance.has_due_dates:
        lines.append(_lateness_line(workspace.before_edit, after, instance, width))
    elif notice := objective.due_dates_notice(has_due_dates=False):
        lines.append(Line(crop(f" {notice.capitalize()}.", width), look().bad))
    lines.append(_makespan_line(workspace, after, width))
    if not instance.is_plant:
        lines.append(_verdict_line(workspace))
    return lines


def _measure_line(workspace: Workspace, measure: Measure, after: MeasureSnapshot | None) -> Line:
    instance = workspace.instance
    before = workspace.before_edit
    old = before.by_measure.get(measure) if before else None
    line = Line(f" {measure.title} ", look().muted)
    if old is not None:
        line.add(f"{measure_number(measure, old, instance)} → ")
    if after is None:
        return line.add("…", look().muted)

    new = after.by_measure[measure]
    line.add(exact_measure_text(measure, new, instance), BOLD)
    if old is not None:
        difference = _difference_text(
            old, new, measure_number(measure, abs(new - old), instance), ("less", "more")
        )
        line.add(difference, look().bad if new > old else look().good)
    return line


def _verdict_line(workspace: Workspace) -> Line:
    check = workspace.check
    if check is None:
        return Line(" Checking the bounds…" if workspace.trace else "", look().muted)
    line = Line(" T* ", look().muted).add(f"{optimum_text(check)}  ", BOLD)
    return line.extend(verdict_strip(check))


def _makespan_line(workspace: Workspace, after: MeasureSnapshot | None, width: int) -> Line:
    instance = workspace.instance
    old = workspace.before_edit.makespan if workspace.before_edit else None
    new = after.makespan if after else None
    line = Line(" Makespan ", look().muted)
    room = width - line.width
    line.extend(_change_line(old, new, instance, ("sooner", "later"), workspace.placeholder, room))

    if new and instance.clock.date_at(new):
        ends = readable.moment(new, instance, end=True)
        if line.width + width_of(f"   Ends {ends}") <= width:
            line.add("   Ends ", look().muted).add(ends, BOLD)
    return line


def _lateness_line(
    before: MeasureSnapshot | None, after: MeasureSnapshot | None, instance: Instance, width: int
) -> Line:
    line = Line(" Late ", look().muted)
    if before is not None:
        line.add(f"{before.late_jobs:,} → ")
    if after is None:
        line.add("…", look().muted)
    else:
        line.add(f"{after.late_jobs:,}", BOLD).add(f" of {plural(instance.job_count, 'job')}")

    old = before.tardiness if before else None
    new = after.tardiness if after else None
    line.add("   Tardiness ", look().muted)
    return line.extend(_change_line(old, new, instance, ("less", "more"), "…", width - line.width))


def _change_line(
    old: Fraction | None,
    new: Fraction | None,
    instance: Instance,
    words: tuple[str, str],
    placeholder: str,
    room: int,
) -> Line:
    """Return the old and the new value, and their difference. `words` name a fall and a rise."""
    line = Line("" if old is None else f"{readable.number(old, instance)} → ")
    if new is None:
        return line.add(placeholder, look().muted)
    line.add(crop(exact_length_text(new, instance), room - line.width), BOLD)
    if old is None:
        return line

    difference = _difference_text(old, new, readable.number(abs(new - old), instance), words)
    if line.width + width_of(difference) <= room:  # cut off, it would seem a smaller number
        line.add(difference, look().bad if new > old else look().good)
    return line


def _difference_text(old: Fraction, new: Fraction, amount: str, words: tuple[str, str]) -> str:
    fall, rise = words
    if new == old:
        return "  unchanged"
    return f"  {amount} {rise if new > old else fall}"
