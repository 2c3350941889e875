"""The panel with the paper's five steps, the current one lit, and the variables beside them."""

from __future__ import annotations

from itertools import zip_longest

from ils_tui.report.why.wording import PAPER_WORDING
from ils_tui.tracing.paper_state import PaperState, PaperStep
from ils_tui.tui.line import Line, fit, title_line
from ils_tui.tui.look import CURSOR, PLAIN, look
from ils_tui.tui.widgets.variables import CHANGE_MARK, paper_variable_lines

PAPER_PANEL_HEIGHT = 1 + len(PaperStep)

_LEAD_WIDTH = len("▶ 1 ")
_LEAST_WIDTH_FOR_SUMMARIES = 80


def paper_panel_lines(
    state: PaperState, before: PaperState, width: int, height: int, lit: PaperStep | None = None
) -> list[Line]:
    """Return the panel's lines. The variables that differ from `before` are marked.

    The step that was taken last is lit, unless `lit` gives another.
    """
    is_ils = state.timeline.schedule.rule == "ils"  # the summaries give that rule's choice
    if is_ils and width >= _LEAST_WIDTH_FOR_SUMMARIES:
        texts = [wording.summary for wording in PAPER_WORDING.values()]
    else:
        texts = [wording.outline for wording in PAPER_WORDING.values()]
    left_width = min(_LEAD_WIDTH + max(map(len, texts)) + 1, width // 2)
    right_width = width - left_width - 1

    left = [title_line("The five steps", left_width)]
    for step, text in zip(PAPER_WORDING, texts):
        left.append(_step_line(step, text, step is (lit or state.position.step), left_width))
    right = [title_line("Variables", right_width, f"{CHANGE_MARK} changed")]
    right += paper_variable_lines(state, before, right_width, height - 1)

    lines = []
    for row, left_part, right_part in zip_longest(range(height), left, right, fillvalue=Line()):
        divider = "┬" if row == 0 else "│"
        line = Line().extend(left_part).pad(left_width).add(divider, look().muted)
        lines.append(line.extend(right_part))
    return lines


def _step_line(step: PaperStep, text: str, is_current: bool, width: int) -> Line:
    line = Line("▶ " if is_current else "  ", look().accent)
    return line.add(fit(f"{step:d} {text}", width - 3), CURSOR if is_current else PLAIN)
