"""The interval for T* as a band that narrows from left to right."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from rich.style import Style

from ils_tui.core.numbers import decimal
from ils_tui.tui.closing import GapHistory, GapSample
from ils_tui.tui.line import Line, fit, width_of
from ils_tui.tui.look import PLAIN, look

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_LEGEND_WIDTH = 30
_LEAST_PLOT_WIDTH = 16


def gap_chart_lines(
    closing: GapHistory, seconds_left: float, width: int, height: int
) -> list[Line]:
    """The last line is a time axis, if there are more than two."""
    rows, now = height - (height > 2), closing.seconds
    span = now + seconds_left * (not closing.is_closed)
    bottom, top = _window(closing)
    scale = {0: decimal(top), rows - 1: decimal(bottom)}
    margin = max(map(width_of, scale.values()))
    columns = max(_LEAST_PLOT_WIDTH, width - margin - 3 - _LEGEND_WIDTH)
    step = span / columns
    past = [closing.at((column + 0.5) * step) for column in range(columns) if column * step < now]
    bands = [_band(mark, bottom, top, 8 * rows) for mark in past]
    rose, fell = closing.last_changes()
    legend = {
        0: f"best: {_progress('fell', fell, now)}",
        rows - 1: f"bound: {_progress('rose', rose, now)}",
    }
    lines = []
    for row in range(rows):
        line = Line(f"  {fit(scale.get(row, ''), margin, right=True)} ", look().muted)
        floor_of_row = 8 * (rows - 1 - row)
        for low, high in bands:
            line.add(*_cell(low - floor_of_row, high - floor_of_row))
        lines.append(line.pad(margin + 4 + columns).add(legend.get(row, ""), look().muted))
    if rows < height:
        end = f" {_seconds(span)} s"
        axis = " " * (margin + 3) + "0 " + "─" * (columns - 2 - len(end)) + end
        lines.append(Line(axis, look().muted))
    return lines


def _window(closing: GapHistory) -> tuple[Fraction, Fraction]:
    """The first interval can be so wide that it would hide all later progress, so it is cut."""
    first, last = closing.samples[0], closing.samples[-1]
    earlier = closing.at(closing.seconds / 2)
    gap = max(earlier.upper - earlier.lower, last.upper - last.lower)
    bottom = max(min(first.lower, last.lower), last.lower - gap)
    return bottom, min(first.upper, last.upper + 2 * gap)


def _band(mark: GapSample, bottom: Fraction, top: Fraction, levels: int) -> tuple[int, int]:
    """In eighths of a row, and never empty."""
    step = (top - bottom) / levels or 1
    low = min(levels - 1, floor((mark.lower - bottom) / step))
    return low, max(low + 1, ceil((mark.upper - bottom) / step))


def _cell(low: int, high: int) -> tuple[str, Style]:
    """A cell that is filled from its `low`-th eighth to its `high`-th."""
    ink = look().good
    if high <= 0 or low >= 8:
        return " ", PLAIN
    if low <= 0:
        return _EIGHTHS[min(high, 8)], ink
    if high < 8:
        return "━", ink
    if look().ascii_only:
        return "#" if low < 4 else '"', ink
    return _EIGHTHS[low], ink + Style(reverse=True)  # no glyph fills a cell from the top


def _progress(verb: str, moved: float, now: float) -> str:
    if not moved:
        return f"unchanged in {_seconds(now)} s"
    return f"{verb} at {_seconds(moved)} of {_seconds(now)} s"


def _seconds(seconds: float) -> str:
    return f"{seconds:.1f}" if seconds < 9.95 else f"{seconds:.0f}"
