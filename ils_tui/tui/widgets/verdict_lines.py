"""The bound check in a few lines, for any view."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.report.measure_text import exact_length_text, optimum_range
from ils_tui.report.verdicts import (
    bound_value_text,
    makespan_symbol,
    ratio_phrase,
    rounded_outward,
    verdict_words,
)
from ils_tui.theory.check import Check
from ils_tui.theory.theorems import Bound
from ils_tui.tui.line import Line, fit, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import printable

_SUMMARY_LABELS_WIDTH = 26
_LEAST_GAUGE_WIDTH = 6
_MOST_GAUGE_WIDTH = 50


def summary_line(workspace: Workspace, width: int) -> Line:
    """Return a line with the rule's makespan, T* and their ratio."""
    so_far = workspace.trace_so_far
    if so_far is not None and so_far.run.is_running and not workspace.failure:
        return Line(f" {so_far.progress}", look().muted)
    if so_far is not None and so_far.run.error is not None and len(so_far.timeline):
        return Line(f" No result. {so_far.progress}", look().bad)
    if workspace.trace is None:
        return Line(f" {workspace.placeholder}", look().muted)
    instance = workspace.instance
    makespan = workspace.trace.timeline.schedule.makespan
    symbol = makespan_symbol(workspace.rule)
    check = workspace.check
    if check is None:
        line = Line(f" {symbol} ", look().muted).add(exact_length_text(makespan, instance), BOLD)
        return line.add(f"   {workspace.failure or 'T* …'}", look().muted)

    ratios = check.ratio_range
    has_plain_ratio = instance.unit and check.ratio is not None
    ratio = _range_text(*ratios, instance) if ratios and has_plain_ratio else ratio_phrase(check)
    values = (exact_length_text(makespan, instance), optimum_range(check.optimum), ratio)
    if sum(map(width_of, values)) + _SUMMARY_LABELS_WIDTH > width and ratios is not None:
        values = (
            readable.length(makespan, instance),
            optimum_text(check),
            _range_text(*ratios, instance),
        )

    line = Line()
    for label, value in zip((symbol, "  T*", "  ratio"), values):
        line.add(f" {label} ", look().muted).add(value, BOLD)
    return line


def _range_text(lower: Fraction, upper: Fraction, instance: Instance) -> str:
    if lower == upper:
        return readable.number(lower, instance)
    return f"[{rounded_outward(lower, upper, ', ')}]"


def optimum_text(check: Check) -> str:
    """Return T*, or the interval that holds it, in few characters."""
    instance = check.schedule.instance
    interval = _range_text(check.optimum.lower, check.optimum.upper, instance)
    return f"{interval} {printable(instance.unit or '')}".rstrip()


def _limit_text(bound: Bound, check: Check) -> str:
    """Return the bound's value. A plant's is a decimal, rounded up so that it stays true."""
    instance = check.schedule.instance
    if bound.value is None:
        return ""
    text = bound_value_text(bound, check)
    if not text:
        return ""
    if instance.unit:
        text = readable.number(bound.value, instance)
        if text.startswith("≈"):
            text = readable.number(Fraction(ceil(bound.value * 100), 100), instance)
    return f"≤ {text}"


def bound_rows(check: Check, bounds: Sequence[Bound], width: int, cursor: str = "") -> list[Line]:
    """Return a line for each bound. `cursor` is the id of the bound to mark, if any."""
    limits = [_limit_text(bound, check) for bound in bounds]
    limit_width = max(map(width_of, limits))
    verdict_width = max(width_of(verdict_words(bound, check)) for bound in bounds)

    lines = []
    for bound, limit in zip(bounds, limits):
        has_cursor = bound.id == cursor
        line = Line(" ", look().accent)
        if cursor:
            line.add("▶ " if has_cursor else "  ", look().accent)
        line.add(fit(bound.title, 13), CURSOR if has_cursor else PLAIN)
        line.add(f" {fit(limit, limit_width)}  ")
        verdict = fit(verdict_words(bound, check), verdict_width)
        line.add(f"{verdict}  ", look().truth_style(bound.verdict))
        lines.append(line.extend(_gauge(bound, check, width - line.width - 8)))
    return lines


def _gauge(bound: Bound, check: Check, room: int) -> Line:
    """Return a gauge of the ratio against the bound, or an empty line if there can be none."""
    size = min(room, _MOST_GAUGE_WIDTH)
    if size < _LEAST_GAUGE_WIDTH or bound.verdict == "not_applicable":
        return Line()
    if not bound.value or not check.ratio_range:
        return Line()

    least_ratio, greatest_ratio = check.ratio_range
    is_violated = bound.verdict == "violated"
    share = (least_ratio if is_violated else greatest_ratio) / bound.value
    filled = min(size, round(share * size))
    line = Line("━" * filled, look().truth_style(bound.verdict))
    line.add("─" * (size - filled), look().muted)

    # While the ratio is only bounded, the percentage is rounded so that it stays true.
    if check.ratio:
        sign = ""
        percent = round(share * 100)
    elif is_violated:
        sign = "≥"
        percent = floor(share * 100)
    else:
        sign = "≤"
        percent = ceil(share * 100)
    return line.add(f" {sign}{percent}%" if percent < 10_000 else "", look().muted)


def verdict_strip(check: Check) -> Line:
    """Return every bound's id with the mark of its verdict, in one line."""
    line = Line()
    for bound in check.bounds:
        mark = verdict_words(bound, check)[0]
        line.add(f" {bound.id} ", look().muted).add(f"{mark} ", look().truth_style(bound.verdict))
    return line
