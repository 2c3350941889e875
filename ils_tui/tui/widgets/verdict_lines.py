"""The bound check in a few lines, for any view."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.bounds.check import Check
from ils_tui.bounds.theorems import Bound
from ils_tui.core.numbers import both, short
from ils_tui.report.verdicts import (
    VERDICT_WORDS,
    makespan_symbol,
    optimum_phrase,
    outward,
    ratio_phrase,
    shown_value,
)
from ils_tui.report.words import rule_title, with_unit
from ils_tui.tui.line import Line, fit, rule, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.workspace import Workspace


def summary_line(workspace: Workspace, width: int) -> Line:
    """T_LS, T* and the ratio."""
    if workspace.trace is None:
        return Line(f" {workspace.waiting_text}", look().muted)
    makespan, check = workspace.trace.timeline.schedule.makespan, workspace.check
    symbol = makespan_symbol(workspace.rule)
    if check is None:
        line = Line(f" {symbol} ", look().muted).add(both(makespan), BOLD)
        return line.add(f"   {workspace.failure or 'T* …'}", look().muted)
    optimum, ratios = check.optimum, check.ratio_range
    full = (both(makespan), optimum_phrase(optimum), ratio_phrase(check))
    if sum(map(width_of, full)) + 26 > width and ratios is not None:
        full = (short(makespan), _brief(optimum.lower, optimum.upper), _brief(*ratios))
    line = Line()
    for label, value in zip((symbol, "  T*", "  ratio"), full):
        line.add(f" {label} ", look().muted).add(value, BOLD)
    return line


def _brief(lower: Fraction, upper: Fraction) -> str:
    return short(lower) if lower == upper else f"[{outward(lower, upper, ', ')}]"


def bound_rows(check: Check, bounds: Sequence[Bound], width: int, cursor: str = "") -> list[Line]:
    """Each with a gauge of the ratio against the bound."""
    values = [f"≤ {value}" if (value := shown_value(bound, check)) else "" for bound in bounds]
    value_width = max(map(width_of, values))
    verdict_width = max(width_of(VERDICT_WORDS[bound.verdict]) for bound in bounds)
    lines = []
    for bound, value in zip(bounds, values):
        chosen = bound.id == cursor
        line = Line(" " + ("▶ " if chosen else "  ") * bool(cursor), look().accent)
        line.add(fit(bound.title, 13), CURSOR if chosen else PLAIN).add(
            f" {fit(value, value_width)}  "
        )
        line.add(
            fit(VERDICT_WORDS[bound.verdict], verdict_width) + "  ", look().truth(bound.verdict)
        )
        room = min(width - line.width - 8, 50)
        if room >= 6 and bound.value and check.ratio_range and bound.verdict != "not_applicable":
            share = check.ratio_range[bound.verdict != "violated"] / bound.value
            filled = min(room, round(share * room))
            line.add("━" * filled, look().truth(bound.verdict)).add(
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
        mark = VERDICT_WORDS[bound.verdict][0]
        line.add(f" {bound.id} ", look().muted).add(f"{mark} ", look().truth(bound.verdict))
    return line


def effect_lines(workspace: Workspace, width: int) -> list[Line]:
    """The makespan before and after the last edit, and the verdicts."""
    before, check = workspace.makespan_before, workspace.check
    makespan = Line(" Makespan ", look().muted)
    if before is not None:
        makespan.add(f"{short(before)} → ")
    if workspace.trace is None:
        makespan.add(workspace.waiting_text, look().muted)
    else:
        after = workspace.trace.timeline.schedule.makespan
        makespan.add(with_unit(after, workspace.instance), BOLD)
        if before is not None:
            change = f"{short(abs(after - before))} {'later' if after > before else 'sooner'}"
            makespan.add(
                f"  {change if after != before else 'unchanged'}",
                look().bad if after > before else look().good,
            )
    verdicts = Line(" Checking the bounds…" * (workspace.trace is not None), look().muted)
    if check is not None:
        optimum = _brief(check.optimum.lower, check.optimum.upper)
        verdicts = Line(" T* ", look().muted).add(f"{optimum}  ", BOLD).extend(verdict_strip(check))
    return [rule(rule_title(workspace.rule), width), makespan, verdicts]
