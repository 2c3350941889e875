"""Lines that show variables, and mark those that have just changed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby

from ils_tui.report import readable
from ils_tui.tracing.paper_state import PaperState, PaperStep
from ils_tui.tui.line import Line, crop, width_of
from ils_tui.tui.look import look

CHANGE_MARK = "*"

_UNSET = "–"
_LEAST_ITEM_WIDTH = 3  # a digit, a comma and a space
_SHORTEST_RANGE = 4
_LONGEST_JOB_NAME = 16


def paper_variable_lines(
    state: PaperState, before: PaperState, width: int, height: int
) -> list[Line]:
    """Return the paper's variables, each in the row of the step that sets it.

    What differs from `before` is marked. With room, every processor's queue gets a row.
    """
    choice = _variable("r", _optional(state.r), state.r != before.r)
    choice.extend(_variable(" q", _optional(state.q), state.q != before.q))
    choice.extend(_indices(state, before, width - choice.width))
    lines = [
        _sets(state, before, width),
        _processor(state, before, width),
        choice,
        _finish_times(state, before, width),
    ]

    processors = range(1, state.N + 1)
    if len(lines) + len(processors) <= height:
        return lines + [_queue(state, before, k, width) for k in processors]
    if state.position.step is PaperStep.OUTPUT:
        makespan = readable.number(state.timeline.schedule.makespan, state.timeline.instance)
        return [*lines, _variable("T_LS", makespan, has_changed=True)]
    if state.p is None:
        return [*lines, _variable("ML", "all empty", has_changed=False)]
    return [*lines, _queue(state, before, state.p, width)]


def rule_variable_lines(
    variables: Mapping[str, str], before: Mapping[str, str], width: int
) -> list[Line]:
    """Return a plug-in's variables, as many to a line as fit."""
    lines: list[Line] = []
    for name, value in variables.items():
        shown_name = crop(name, width // 2)
        shown_value = crop(value, width - width_of(shown_name) - 3)
        variable = _variable(shown_name, shown_value, before.get(name) != value)
        if lines and lines[-1].width + 1 + variable.width <= width:
            lines[-1].add(" ").extend(variable)
        else:
            lines.append(variable)
    return lines


def _variable(name: str, text: str, has_changed: bool) -> Line:
    return Line(f" {name} ", look().muted).extend(_value(text, has_changed))


def _value(text: str, has_changed: bool) -> Line:
    return Line(text + CHANGE_MARK, look().accent) if has_changed else Line(text)


def _optional(number: int | None) -> str:
    return _UNSET if number is None else str(number)


def _sequence(name: str, values: Sequence[Line]) -> Line:
    line = Line(f" {name} ", look().muted).add("(")
    for index, value in enumerate(values):
        if index:
            line.add(", ")
        line.extend(value)
    return line.add(")")


def _vector(
    name: str, symbol: str, value_at: Callable[[int], Line], size: int, focus: int, width: int
) -> Line:
    """Return all of a vector's values if they fit, and else only that at `focus`, from 1."""
    if size * _LEAST_ITEM_WIDTH <= width:
        line = _sequence(name, [value_at(index) for index in range(1, size + 1)])
        if line.width <= width:
            return line
    return Line(f" {symbol}_{focus} ", look().muted).extend(value_at(focus))


def _sets(state: PaperState, before: PaperState, width: int) -> Line:
    general = _variable(" Q2", _set_text(state.Q2), has_changed=False)
    groups = _set_text(state.Q1)
    if width_of(f" Q1 {groups}{CHANGE_MARK}") + general.width > width:
        groups = f"{len(state.Q1):,} groups"
    return _variable("Q1", groups, state.Q1 != before.Q1).extend(general)


def _set_text(members: Sequence[int]) -> str:
    """Return a set of numbers as `{1, 3, 5–9}`."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(members), key=lambda pair: pair[1] - pair[0]):
        run = [member for _, member in pairs]
        if len(run) < _SHORTEST_RANGE:
            parts += map(str, run)
        else:
            parts.append(f"{run[0]}–{run[-1]}")
    return "{" + ", ".join(parts) + "}"


def _processor(state: PaperState, before: PaperState, width: int) -> Line:
    line = _variable("p", _optional(state.p), state.p != before.p)
    if state.p is not None:
        name = state.timeline.instance.processors[state.p - 1].name
        if name != f"M{state.p}":
            line.add(crop(f"  {name}", width - line.width), look().muted)
    return line


def _indices(state: PaperState, before: PaperState, width: int) -> Line:
    def index_of(r: int) -> Line:
        return _value(str(state.i(r)), state.i(r) != before.i(r))

    return Line(" ").extend(_vector("i_r", "i", index_of, state.n, state.r or 1, width - 1))


def _finish_times(state: PaperState, before: PaperState, width: int) -> Line:
    def finish_time_of(k: int) -> Line:
        text = readable.number(state.MT(k), state.timeline.instance)
        return _value(text, state.MT(k) != before.MT(k))

    return _vector("MT", "MT", finish_time_of, state.N, state.p or 1, width)


def _queue(state: PaperState, before: PaperState, k: int, width: int) -> Line:
    """Return as much of the end of ML_k as fits."""
    instance = state.timeline.instance
    jobs = state.ML(k, most=1 + width // _LEAST_ITEM_WIDTH)
    names = [crop(instance.job_name(job), _LONGEST_JOB_NAME) for job in jobs]
    values = [Line(name) for name in names]
    if state.queue_length(k) > before.queue_length(k):
        values[-1] = _value(names[-1], has_changed=True)

    line = _sequence(f"ML_{k}", values)
    while line.width > width and len(values) > 1:
        del values[0]
        line = _sequence(f"ML_{k}", [Line("…"), *values])
    return line
