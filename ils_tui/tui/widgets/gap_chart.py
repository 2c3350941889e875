"""The gap between the bounds on the optimum, drawn as a band that narrows over time."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from rich.style import Style

from ils_tui.tui.gap_history import GapHistory, GapSample
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import PLAIN, look
from ils_tui.util.numbers import format_decimal

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_INDENT = "  "
_LEGEND_WIDTH = 30
_LEAST_PLOT_WIDTH = 16


def gap_chart_lines(
    history: GapHistory, seconds_left: float, width: int, height: int
) -> list[Line]:
    """Return the chart. Its last line has the time axis and the scale, if there are more than two.

    No number stands beside the band, where it would be taken for the best value or the bound.
    """
    has_axis = height > 2
    rows = height - 1 if has_axis else height
    now = history.seconds
    total_seconds = now if history.is_closed else now + seconds_left

    bottom, top = _value_range(history)
    columns = max(_LEAST_PLOT_WIDTH, width - len(_INDENT) - _LEGEND_WIDTH)

    seconds_per_column = total_seconds / columns
    bands = [
        _band(history.at((column + 0.5) * seconds_per_column), bottom, top, 8 * rows)
        for column in range(columns)
        if column * seconds_per_column < now
    ]
    lower_rose_at, upper_fell_at = history.last_changes()
    legend = {
        0: f"best: {_last_change_text('fell', upper_fell_at, now)}",
        rows - 1: f"bound: {_last_change_text('rose', lower_rose_at, now)}",
    }

    lines = []
    for row in range(rows):
        line = Line(_INDENT)
        eighths_below = 8 * (rows - 1 - row)
        for low, high in bands:
            line.add(*_cell(low - eighths_below, high - eighths_below))
        lines.append(line.pad(len(_INDENT) + columns + 1).add(legend.get(row, ""), look().muted))
    if has_axis:
        end = f" {_seconds_text(total_seconds)} s"
        axis = "0 " + "─" * (columns - 2 - len(end)) + end
        scale = f"scale: {format_decimal(bottom)} to {format_decimal(top)}"
        lines.append(Line(crop(f"{_INDENT}{axis} {scale}", width), look().muted))
    return lines


def _value_range(history: GapHistory) -> tuple[Fraction, Fraction]:
    """Return the values at the bottom and the top of the chart.

    The first gap can be so wide that it would hide all later progress, so it is cut.
    """
    first = history.samples[0]
    halfway = history.at(history.seconds / 2)
    last = history.samples[-1]
    gap = max(halfway.upper - halfway.lower, last.upper - last.lower)
    bottom = max(min(first.lower, last.lower), last.lower - gap)
    return bottom, min(first.upper, last.upper + 2 * gap)


def _band(sample: GapSample, bottom: Fraction, top: Fraction, eighths: int) -> tuple[int, int]:
    """Return the band's lower and upper edge, in eighths of a row. It is never empty."""
    step = (top - bottom) / eighths or 1
    low = min(eighths - 1, floor((sample.lower - bottom) / step))
    return low, max(low + 1, ceil((sample.upper - bottom) / step))


def _cell(low: int, high: int) -> tuple[str, Style]:
    """Return a cell that is filled from its `low`-th eighth to its `high`-th."""
    style = look().good
    if high <= 0 or low >= 8:
        return " ", PLAIN
    if low <= 0:
        return _EIGHTHS[min(high, 8)], style
    if high < 8:
        return "━", style
    if look().ascii_only:
        return "#" if low < 4 else '"', style
    return _EIGHTHS[low], style + Style(reverse=True)  # no glyph fills a cell from the top


def _last_change_text(verb: str, changed_at: float, now: float) -> str:
    if not changed_at:
        return f"unchanged in {_seconds_text(now)} s"
    return f"{verb} at {_seconds_text(changed_at)} of {_seconds_text(now)} s"


def _seconds_text(seconds: float) -> str:
    return f"{seconds:.1f}" if seconds < 9.95 else f"{seconds:.0f}"
