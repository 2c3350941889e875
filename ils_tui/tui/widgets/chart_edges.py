"""The chart's edges: its title with as much of a legend as fits, and its time axis."""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.report.charts.axis import time_axis
from ils_tui.report.charts.colouring import Colouring
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import (
    CLOSED_MARK,
    LATE_MARK,
    PINNED_MARK,
    RESOURCE_WAIT_MARK,
    RUNNING_MARK,
    SETUP_MARK,
    WAIT_MARK,
    look,
)
from ils_tui.tui.widgets.time_window import TimeWindow

_LONGEST_FAMILY = 12
_TICK_MARK = "▏"


def chart_title(
    title: str,
    width: int,
    notes: list[str],
    instance: Instance,
    colouring: Colouring,
    is_dense: bool,
) -> Line:
    """Return the top edge: the title, the notes, and the fullest legend that fits."""
    room = width - width_of(title) - 7
    note = ""
    for legend in _legends(instance, is_dense):
        parts = [*notes, "  ".join(legend), "finish"]
        text = " ─ ".join(part for part in parts if part)
        if width_of(text) <= room:
            note = text
            break

    families = _family_legend(colouring, room - width_of(note) - 4)
    if not families.width:
        return title_line(title, width, note)
    tail = Line(" ").extend(families).add(f" ─ {note} ─", look().muted)
    return title_line(title, width - tail.width).extend(tail)


def _legends(instance: Instance, is_dense: bool) -> list[list[str]]:
    """Return the legends to choose from, each as its entries, from the fullest to none."""
    timing = instance.scaled.timing
    marks = []
    if resources := instance.scaled.resources:
        kinds = ["tool"] if resources.first_crew else []
        if instance.crews:
            kinds.append("crew")
        marks.append(f"{RESOURCE_WAIT_MARK} no {'/'.join(kinds)}")
    if timing.dues:
        marks.append(f"{LATE_MARK} late")
    if timing.closures:
        marks.append(f"{CLOSED_MARK} closed")
    if timing.releases:
        marks.append(f"{WAIT_MARK} waits")
    if instance.running_on:
        marks.append(f"{RUNNING_MARK} running")
    if instance.has_pins:
        marks.append(f"{PINNED_MARK} pinned")

    setup = f"{SETUP_MARK} setup"
    entries = [setup, *marks]
    legends = []
    if is_dense:
        entries.append("▆ thin jobs")
        explained = "▆ thin jobs; height: work"
        legends.append([setup, explained, *marks] if marks else [explained])
    return legends + [entries[:count] for count in range(len(entries), -1, -1)]


def _family_legend(colouring: Colouring, room: int) -> Line:
    """Return every family in its colour, or none. The groups' colours are beside their lists."""
    line = Line()
    if colouring.by_family and look().is_coloured and len(colouring.names) < room:
        for colour, name in enumerate(colouring.names):
            if colour > 0:
                line.add(" ")
            bar = look().group_bar(colour, colouring.is_pale(colour))
            line.add(crop(name, _LONGEST_FAMILY), bar)
    return line if line.width <= room else Line()


def axis_line(instance: Instance, window: TimeWindow, indent: int) -> Line:
    """Return the time axis, for bars that begin `indent` cells from the left."""
    axis = time_axis(instance, window.left, window.right, window.cells, window.cell)
    caption = axis.caption
    if axis.is_dated and width_of(caption) >= indent:
        caption, _, _ = caption.partition(" ")
    gap = "  " if width_of(caption) + 2 <= indent else " "
    line = Line(fit(caption + gap, indent, right=True), look().muted)

    for time, label in axis.ticks:
        column = indent + round(window.cell(time))
        if axis.is_dated:
            line.pad(column).add(_TICK_MARK + label, look().muted)
        elif column > line.width or column == indent:
            line.pad(column).add(label, look().muted)
    return line
