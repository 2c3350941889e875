"""A study as a standalone SVG plot: each rule's mean and worst ratio, by the varied value."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from ils_tui.experiments.statistics import Summary
from ils_tui.experiments.study import Study
from ils_tui.model.measures import MAKESPAN
from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.charts.svg import svg_opening, svg_text
from ils_tui.report.study_tables import caption, figure_title, optimal_figure
from ils_tui.util.numbers import format_for_file

_WIDTH = 800
_HEIGHT = 480
# The edges of the area within the axes.
_LEFT = 70
_RIGHT = 620
_TOP = 30
_BOTTOM = 400

_LEAST_GAP = 30  # between the labels of two values
_MOST_SHIFT = 12  # between the points of two rules at one value
_LEGEND_LINE_HEIGHT = 20
_CENTRED = 'text-anchor="middle"'

# Okabe and Ito's darker colours, each with a shape of its own for print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SHAPES = ("m-4 -4h8v8h-8z", "m0 -5l5 9h-10z", "m0 -5l5 5l-5 5l-5 -5z", "m0 5l5 -9h-10z")
_CROSS = "m-4 -4l8 8m0 -8l-8 8"


def study_svg(study: Study) -> Iterator[str]:
    """Return the lines of the SVG file."""
    return _StudyPlot(study).lines()


class _StudyPlot:
    """The plot of one study. The varied value runs along x, and the ratio or excess along y."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._is_of_makespan = study.design.measure is MAKESPAN
        values = list(dict.fromkeys(summary.value for summary in study.summary))
        self._slot_width = (_RIGHT - _LEFT) / len(values)
        self._x_of_value = _x_positions(study, values, self._slot_width)

        ratios: list[float | Fraction] = []
        for summary in study.summary:
            ratios += summary.worst
            ratios += summary.confidence or summary.mean
        self._least = optimal_figure(study)
        self._span = 1.05 * max(0.01, float(max(ratios)) - self._least)

    def lines(self) -> Iterator[str]:
        yield svg_opening(_WIDTH, _HEIGHT, figure_title(self._study))
        yield from self._axes()
        yield svg_text(_LEFT - 50, _HEIGHT - 14, caption(self._study), 'font-size="9" fill="#555"')
        for number, rule in enumerate(self._study.design.rules):
            yield from self._series(number, rule)
        yield from self._notes()
        yield "</svg>"

    def _y(self, ratio: float | Fraction) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * max(0.0, float(ratio) - self._least) / self._span

    def _y_of_mean(self, summary: Summary) -> float:
        """Return the height of the mean, or of the middle of its range if T* is not proved."""
        low, high = summary.mean
        return self._y((low + high) / 2)

    def _axes(self) -> Iterator[str]:
        for tick in axis_ticks(self._least, self._least + self._span, 8):
            y = self._y(tick)
            yield f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#ddd"/>'
            yield svg_text(_LEFT - 8, y + 4, format_for_file(tick), 'text-anchor="end"')
        yield f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="#555"/>'
        middle = (_TOP + _BOTTOM) / 2
        rotation = f'transform="rotate(-90 20 {middle})"'
        title = "makespan / T*" if self._is_of_makespan else figure_title(self._study).lower()
        yield svg_text(20, middle, title, f"{_CENTRED} {rotation}")

        for value, x in self._x_of_value.items():
            yield svg_text(x, _BOTTOM + 18, value, _CENTRED)
        yield svg_text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, self._study.design.varied, _CENTRED)

    def _series(self, number: int, rule: str) -> Iterator[str]:
        """Yield a rule's line, its points and its entry in the legend."""
        colour = _COLOURS[number % len(_COLOURS)]
        shape = _SHAPES[number % len(_SHAPES)]

        # The rules stand side by side at each value, so that their whiskers do not overlap.
        rule_count = len(self._study.design.rules)
        spacing = min(_MOST_SHIFT, self._slot_width / (rule_count + 1))
        shift = (number - (rule_count - 1) / 2) * spacing
        summaries = [summary for summary in self._study.summary if summary.rule == rule]
        summaries.sort(key=lambda summary: self._x_of_value[summary.value])
        points = [(self._x_of_value[summary.value] + shift, summary) for summary in summaries]

        line = " ".join(f"{x:.1f},{self._y_of_mean(summary):.1f}" for x, summary in points)
        yield f'<g stroke="{colour}" fill="{colour}"><polyline points="{line}" fill="none"/>'
        for x, summary in points:
            yield from self._point(summary, x, shape)

        legend_y = _TOP + _LEGEND_LINE_HEIGHT * number
        yield f'<path d="M{_RIGHT + 24} {legend_y + 6}{shape}"/></g>'
        yield svg_text(_RIGHT + 36, legend_y + 10, rule)

    def _point(self, summary: Summary, x: float, shape: str) -> Iterator[str]:
        """Yield the marks that `_notes` explains, for one rule at one value."""
        if summary.proved < summary.runs:
            for low, high in (summary.mean, summary.worst):
                band = f"M{x:.1f} {self._y(low):.1f}V{self._y(high):.1f}"
                yield f'<path d="{band}" stroke-width="9" opacity="0.3"/>'
        if summary.confidence:
            low, high = summary.confidence
            whiskers = f"M{x - 4:.1f} {self._y(low):.1f}h8m-4 0V{self._y(high):.1f}m-4 0h8"
            yield f'<path d="{whiskers}" fill="none"/>'
        yield f'<path d="M{x:.1f} {self._y_of_mean(summary):.1f}{shape}"/>'
        yield f'<path d="M{x:.1f} {self._y(min(summary.worst)):.1f}{_CROSS}"/>'

    def _notes(self) -> Iterator[str]:
        notes = ["shape: mean", "whiskers: 95% interval", "cross: worst"]
        if any(summary.proved < summary.runs for summary in self._study.summary):
            notes.append("band: T* is not proved;" if self._is_of_makespan else "band: not proved;")
            notes.append("the shape is at its middle,")
            notes.append("the cross at its foot")
        first_line = len(self._study.design.rules) + 1
        for line, note in enumerate(notes, first_line):
            yield svg_text(_RIGHT + 18, _TOP + _LEGEND_LINE_HEIGHT * line + 10, note, 'fill="#555"')


def _x_positions(study: Study, values: list[str], slot_width: float) -> dict[str, float]:
    """Return where each value stands: numbers to scale, unless that would crowd them."""
    numbers = [study.numeric_values.get(value, index) for index, value in enumerate(values)]
    least = min(numbers)
    spread = max(numbers) - least
    room = _RIGHT - _LEFT - slot_width
    least_gap = min((higher - lower for lower, higher in pairwise(sorted(numbers))), default=0)

    if least_gap * room <= _LEAST_GAP * spread:
        return {value: _LEFT + slot_width * (index + 0.5) for index, value in enumerate(values)}
    return {
        value: _LEFT + slot_width / 2 + room * (number - least) / spread
        for value, number in zip(values, numbers)
    }
