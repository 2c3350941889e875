"""The chart's edges: its title with as much of a legend as fits, and its time axis."""

from __future__ import annotations

from ils_tui.model.calendar.dates import DAY
from ils_tui.model.instance import Instance
from ils_tui.report.charts.axis import time_axis
from ils_tui.report.charts.colouring import Colouring
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import CLOSED_MARK, LATE_MARK, SETUP_MARK, WAIT_MARK, look
from ils_tui.tui.widgets.time_window import TimeWindow

_LONGEST_FAMILY = 12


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
    if timing.dues:
        marks.append(f"{LATE_MARK} late")
    if timing.closures:
        marks.append(f"{CLOSED_MARK} closed")
    if timing.releases:
        marks.append(f"{WAIT_MARK} waits")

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


def axis_line(instance: Instance, window: TimeWindow, indent: int, width: int) -> Line:
    """Return the time axis, for bars that begin `indent` cells from the left."""
    cells_at_usual_scale = round((window.right - window.left) / window.cell_width)
    caption, ticks = time_axis(instance, window.left, window.right, cells_at_usual_scale)
    day = float(instance.clock.length(DAY))

    labels: dict[int, str] = {}
    for time, label in sorted(ticks, key=_is_hour_tick):  # days have the first choice of room
        # Of the ticks within a shrunk gap, only the day on which it ends is shown, after it.
        opens = next((end for start, end in window.shrunk if start <= time < end), time)
        if opens > time and (_is_hour_tick((time, label)) or opens - time >= day):
            continue
        cell = round(window.cell(opens))
        is_clear = all(
            cell > other + len(text) or cell + len(label) < other for other, text in labels.items()
        )
        if is_clear and indent + cell + len(label) <= width:
            labels[cell] = label

    if width_of(caption) + 2 > indent and instance.start:
        _, _, caption = caption.partition(" ")
    line = Line(fit(f"{caption}  " if caption else "", indent, right=True), look().muted)
    for cell, label in sorted(labels.items()):
        line.pad(indent + cell).add(label, look().muted)
    return line


def _is_hour_tick(tick: tuple[float, str]) -> bool:
    _, label = tick
    return ":" in label
