"""The bound check in a few lines, for any view."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.bounds.check import Check
from ils_tui.bounds.theorems import Bound
from ils_tui.core.errors import printable
from ils_tui.core.instance import Instance
from ils_tui.report import readable
from ils_tui.report.measures import amount, optimum_range
from ils_tui.report.verdicts import (
    makespan_symbol,
    outward,
    ratio_phrase,
    shown_value,
    verdict_words,
)
from ils_tui.report.words import plural, rule_title
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.outcome import MeasureSnapshot
from ils_tui.tui.workspace import Workspace


def summary_line(workspace: Workspace, width: int) -> Line:
    """T_LS, T* and the ratio."""
    if workspace.trace is None:
        return Line(f" {workspace.placeholder}", look().muted)
    makespan, check = workspace.trace.timeline.schedule.makespan, workspace.check
    symbol, instance = makespan_symbol(workspace.rule), workspace.instance
    if check is None:
        line = Line(f" {symbol} ", look().muted).add(amount(makespan, instance), BOLD)
        return line.add(f"   {workspace.failure or 'T* …'}", look().muted)
    optimum, ratios = check.optimum, check.ratio_range
    has_plain_ratio = instance.unit and check.ratio is not None
    ratio = _brief(*ratios, instance) if ratios and has_plain_ratio else ratio_phrase(check)
    full = (amount(makespan, instance), optimum_range(optimum), ratio)
    if sum(map(width_of, full)) + 26 > width and ratios is not None:
        full = (readable.length(makespan, instance), _optimum(check), _brief(*ratios, instance))
    line = Line()
    for label, value in zip((symbol, "  T*", "  ratio"), full):
        line.add(f" {label} ", look().muted).add(value, BOLD)
    return line


def _brief(lower: Fraction, upper: Fraction, instance: Instance) -> str:
    if lower == upper:
        return readable.number(lower, instance)
    return f"[{outward(lower, upper, ', ')}]"


def _optimum(check: Check) -> str:
    instance = check.schedule.instance
    interval = _brief(check.optimum.lower, check.optimum.upper, instance)
    return f"{interval} {printable(instance.unit or '')}".rstrip()


def _limit(bound: Bound, check: Check) -> str:
    """A plant's is a decimal, rounded up so that it stays true. The details have it exactly."""
    instance = check.schedule.instance
    if bound.value is None or not (value := shown_value(bound, check)):
        return ""
    if instance.unit and (value := readable.number(bound.value, instance)).startswith("≈"):
        value = readable.number(Fraction(ceil(bound.value * 100), 100), instance)
    return f"≤ {value}"


def bound_rows(check: Check, bounds: Sequence[Bound], width: int, cursor: str = "") -> list[Line]:
    """Each with a gauge of the ratio against the bound."""
    values = [_limit(bound, check) for bound in bounds]
    value_width = max(map(width_of, values))
    verdict_width = max(width_of(verdict_words(bound, check)) for bound in bounds)
    lines = []
    for bound, value in zip(bounds, values):
        chosen = bound.id == cursor
        line = Line(" " + ("▶ " if chosen else "  ") * bool(cursor), look().accent)
        line.add(fit(bound.title, 13), CURSOR if chosen else PLAIN).add(
            f" {fit(value, value_width)}  "
        )
        line.add(
            fit(verdict_words(bound, check), verdict_width) + "  ",
            look().truth_style(bound.verdict),
        )
        room = min(width - line.width - 8, 50)
        if room >= 6 and bound.value and check.ratio_range and bound.verdict != "not_applicable":
            share = check.ratio_range[bound.verdict != "violated"] / bound.value
            filled = min(room, round(share * room))
            line.add("━" * filled, look().truth_style(bound.verdict)).add(
                "─" * (room - filled), look().muted
            )
            limit = "" if check.ratio else "≥" if bound.verdict == "violated" else "≤"
            percent = round(share * 100)
            if limit:
                percent = floor(share * 100) if limit == "≥" else ceil(share * 100)
            line.add(f" {limit}{percent}%" if percent < 10**4 else "", look().muted)
        lines.append(line)
    return lines


def verdict_strip(check: Check) -> Line:
    line = Line()
    for bound in check.bounds:
        mark = verdict_words(bound, check)[0]
        line.add(f" {bound.id} ", look().muted).add(f"{mark} ", look().truth_style(bound.verdict))
    return line


def effect_height(instance: Instance) -> int:
    return 3 + instance.has_due_dates


def effect_lines(workspace: Workspace, width: int) -> list[Line]:
    """The measures before and after the last edit, and the verdicts."""
    instance, check = workspace.instance, workspace.check
    after = MeasureSnapshot.of(workspace.trace.timeline) if workspace.trace else None
    lines = [title_line(rule_title(workspace.rule), width)]
    if instance.has_due_dates:
        lines.append(_lateness_line(workspace.before_edit, after, instance, width))
    verdicts = Line(" Checking the bounds…" * (after is not None), look().muted)
    if check is not None:
        verdicts = Line(" T* ", look().muted).add(f"{_optimum(check)}  ", BOLD)
        verdicts.extend(verdict_strip(check))
    return [*lines, _makespan_line(workspace, after, width), verdicts]


def _makespan_line(workspace: Workspace, after: MeasureSnapshot | None, width: int) -> Line:
    instance, before = workspace.instance, workspace.before_edit
    line = Line(" Makespan ", look().muted)
    old, new = before.makespan if before else None, after.makespan if after else None
    room, waiting = width - line.width, workspace.placeholder
    line.extend(_change(old, new, instance, ("sooner", "later"), waiting, room))
    if new and instance.clock.date_at(new):
        ends = readable.moment(new, instance, end=True)
        if line.width + width_of(f"   Ends {ends}") <= width:
            line.add("   Ends ", look().muted).add(ends, BOLD)
    return line


def _lateness_line(
    before: MeasureSnapshot | None, after: MeasureSnapshot | None, instance: Instance, width: int
) -> Line:
    line = Line(" Late ", look().muted).add(f"{before.late_jobs:,} → " if before else "")
    if after is None:
        line.add("…", look().muted)
    else:
        line.add(f"{after.late_jobs:,}", BOLD).add(f" of {plural(instance.job_count, 'job')}")
    old, new = before.tardiness if before else None, after.tardiness if after else None
    line.add("   Tardiness ", look().muted)
    return line.extend(_change(old, new, instance, ("less", "more"), "…", width - line.width))


def _change(
    before: Fraction | None,
    after: Fraction | None,
    instance: Instance,
    words: tuple[str, str],
    waiting: str,
    room: int,
) -> Line:
    """`words` are for a fall and for a rise."""
    line = Line("" if before is None else f"{readable.number(before, instance)} → ")
    if after is None:
        return line.add(waiting, look().muted)
    line.add(crop(amount(after, instance), room - line.width), BOLD)
    if before is not None:
        change = f"{readable.number(abs(after - before), instance)} {words[after > before]}"
        change = f"  {change if after != before else 'unchanged'}"
        if line.width + width_of(change) <= room:  # cut off, it would seem a smaller number
            line.add(change, look().bad if after > before else look().good)
    return line
