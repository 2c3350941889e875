"""The chart's edges: its title with as much of a legend as fits, and its time axis."""

from __future__ import annotations

from ils_tui.core.dates import DAY
from ils_tui.core.instance import Instance
from ils_tui.report.axis import time_axis
from ils_tui.report.colouring import Colouring
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import CLOSED_MARK, LATE_MARK, SETUP_MARK, WAIT_MARK, look
from ils_tui.tui.widgets.window import TimeWindow

_LONGEST_FAMILY = 12


def chart_title(
    title: str, width: int, notes: list[str], instance: Instance, colouring: Colouring, dense: bool
) -> Line:
    timing, room = instance.scaled.timing, width - width_of(title) - 7
    marks = [f"{LATE_MARK} late"] * bool(timing.dues)
    marks += [f"{CLOSED_MARK} closed"] * bool(timing.closures)
    marks += [f"{WAIT_MARK} waits"] * bool(timing.releases)
    setup, thin = f"{SETUP_MARK} setup", "▆ thin jobs"
    choices = [[f"{thin}; height: work" if dense else setup, *marks]]
    choices += [[setup, *marks, *[thin] * dense][:size] for size in range(5, -1, -1)]
    if dense and marks:
        choices.insert(0, [setup, *choices.pop(0)])
    texts = (" ─ ".join(filter(None, [*notes, "  ".join(each), "finish"])) for each in choices)
    note = next((text for text in texts if width_of(text) <= room), "")
    families = _families(colouring, room - width_of(note) - 4)
    if not families.width:
        return title_line(title, width, note)
    tail = Line(" ").extend(families).add(f" ─ {note} ─", look().muted)
    return title_line(title, width - tail.width).extend(tail)


def _families(colouring: Colouring, room: int) -> Line:
    """All of them or none. The groups' colours are explained beside their lists."""
    line = Line()
    if colouring.by_family and look().is_coloured and len(colouring.names) < room:
        for colour, name in enumerate(colouring.names):
            bar = look().group_bar(colour, colouring.is_pale(colour))
            line.add(" " * (colour > 0)).add(crop(name, _LONGEST_FAMILY), bar)
    return line if line.width <= room else Line()


def axis_line(instance: Instance, window: TimeWindow, indent: int, width: int) -> Line:
    letters = round((window.right - window.left) / window.cell_width)
    caption, ticks = time_axis(instance, window.left, window.right, letters)
    placed: dict[int, str] = {}
    day = float(instance.clock.length(DAY))
    for time, label in sorted(ticks, key=lambda tick: ":" in tick[1]):  # days before hours
        # Of the ticks within a shrunk gap, only the day on which it ends is shown, after it.
        opens = next((b for a, b in window.shrunk if a <= time < b), time)
        if opens > time and (":" in label or opens - time >= day):
            continue
        cell = round(window.cell(opens))
        is_clear = all(
            cell > at + len(text) or cell + len(label) < at for at, text in placed.items()
        )
        if is_clear and indent + cell + len(label) <= width:
            placed[cell] = label
    if width_of(caption) + 2 > indent and instance.start:
        caption = caption.partition(" ")[2]
    line = Line(fit(caption and f"{caption}  ", indent, right=True), look().muted)
    for cell, label in sorted(placed.items()):
        line.pad(indent + cell).add(label, look().muted)
    return line
