"""A study as a standalone plot: the mean ratio with its interval, and the worst, by value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise

from ils_tui.experiments.statistics import Summary
from ils_tui.experiments.study import Study
from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.charts.gantt_svg import svg_opening, svg_text
from ils_tui.report.study_tables import caption
from ils_tui.util.numbers import format_for_file

_WIDTH, _HEIGHT, _LEAST_GAP = 800, 480, 30
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 620, 30, 400
# Okabe and Ito's darker colours, each with a shape of its own for print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SHAPES = ("m-4 -4h8v8h-8z", "m0 -5l5 9h-10z", "m0 -5l5 5l-5 5l-5 -5z", "m0 5l5 -9h-10z")
_CROSS = "m-4 -4l8 8m0 -8l-8 8"


def study_svg(study: Study) -> Iterator[str]:
    summary, rules = study.summary, study.design.rules
    values = list(dict.fromkeys(each.value for each in summary))
    highs = (
        high for each in summary for high in (each.worst[1], (each.confidence or each.mean)[1])
    )
    top, slot = 1 + 1.05 * max(0.01, float(max(highs)) - 1), (_RIGHT - _LEFT) / len(values)

    x_of = _places(study, values, slot)

    def y_of(ratio: float | Fraction) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * max(0.0, float(ratio) - 1) / (top - 1)

    yield svg_opening(_WIDTH, _HEIGHT, "Ratio to T*")
    for tick in axis_ticks(1, top, 8):
        yield f'<path d="M{_LEFT} {y_of(tick):.1f}H{_RIGHT}" stroke="#ddd"/>'
        yield svg_text(_LEFT - 8, y_of(tick) + 4, format_for_file(tick), 'text-anchor="end"')
    yield f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="#555"/>'
    middle = (_TOP + _BOTTOM) / 2
    yield svg_text(
        20, middle, "makespan / T*", f'text-anchor="middle" transform="rotate(-90 20 {middle})"'
    )
    for value in values:
        yield svg_text(x_of[value], _BOTTOM + 18, value, 'text-anchor="middle"')
    yield svg_text((_LEFT + _RIGHT) / 2, _BOTTOM + 40, study.design.varied, 'text-anchor="middle"')
    yield svg_text(_LEFT - 50, _HEIGHT - 14, caption(study), 'font-size="9" fill="#555"')
    for number, rule in enumerate(rules):
        colour, shape = _COLOURS[number % len(_COLOURS)], _SHAPES[number % len(_SHAPES)]
        shift = (number - (len(rules) - 1) / 2) * min(12, slot / (len(rules) + 1))
        own = sorted((s for s in summary if s.rule == rule), key=lambda s: x_of[s.value])
        xs = [x_of[each.value] + shift for each in own]
        line = " ".join(f"{x:.1f},{y_of(sum(each.mean) / 2):.1f}" for x, each in zip(xs, own))
        yield f'<g stroke="{colour}" fill="{colour}"><polyline points="{line}" fill="none"/>'
        for x, each in zip(xs, own):
            yield from _point(each, x, shape, y_of)
        yield f'<path d="M{_RIGHT + 24} {_TOP + 20 * number + 6}{shape}"/></g>'
        yield svg_text(_RIGHT + 36, _TOP + 20 * number + 10, rule)
    notes = ["shape: mean", "whiskers: 95% interval", "cross: worst"]
    if any(each.proved < each.runs for each in summary):
        notes += ["band: T* is not proved;", "the shape is at its middle,", "the cross at its foot"]
    for at, note in enumerate(notes, len(rules) + 1):
        yield svg_text(_RIGHT + 18, _TOP + 20 * at + 10, note, 'fill="#555"')
    yield "</svg>"


def _places(study: Study, values: list[str], slot: float) -> dict[str, float]:
    """Numbers stand to scale, unless that would crowd them."""
    numbers = [study.numeric_values.get(value, at) for at, value in enumerate(values)]
    low, span, room = min(numbers), max(numbers) - min(numbers), _RIGHT - _LEFT - slot
    least_gap = min((b - a for a, b in pairwise(sorted(numbers))), default=0)
    if least_gap * room <= _LEAST_GAP * span:
        return {value: _LEFT + slot * (at + 0.5) for at, value in enumerate(values)}
    return {v: _LEFT + slot / 2 + room * (n - low) / span for v, n in zip(values, numbers)}


def _point(
    each: Summary, x: float, shape: str, y_of: Callable[[float | Fraction], float]
) -> Iterator[str]:
    for low, high in (each.mean, each.worst) if each.proved < each.runs else ():
        band = f"M{x:.1f} {y_of(low):.1f}V{y_of(high):.1f}"
        yield f'<path d="{band}" stroke-width="9" opacity="0.3"/>'
    if each.confidence:
        low, high = map(y_of, each.confidence)
        yield f'<path d="M{x - 4:.1f} {low:.1f}h8m-4 0V{high:.1f}m-4 0h8" fill="none"/>'
    yield f'<path d="M{x:.1f} {y_of(sum(each.mean) / 2):.1f}{shape}"/>'
    yield f'<path d="M{x:.1f} {y_of(each.worst[0]):.1f}{_CROSS}"/>'
