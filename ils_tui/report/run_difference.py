"""The words for how two runs differ."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.report import readable
from ils_tui.tracing.difference import FirstDifference
from ils_tui.util.errors import printable


def difference_sentence(difference: FirstDifference) -> str:
    """Return a short sentence on where two runs begin to differ."""
    in_choice, in_times = difference
    if in_choice and in_times:
        return f"Times differ from assignment {in_times:,}, choices from {in_choice:,}."
    if in_choice:
        return f"They part at assignment {in_choice:,}."
    if in_times:
        return f"Same choices; times differ from assignment {in_times:,}."
    return "They make the same assignments."


def difference_summary(
    difference: FirstDifference, runs: Sequence[RuleRun], labels: Sequence[str], width: int
) -> str:
    """Return that sentence, and then the runs' makespans if `width` has room for them."""
    sentence = difference_sentence(difference)
    makespans = [
        f"{readable.length(run.schedule.makespan, run.schedule.instance)} {printable(label)}"
        for run, label in zip(runs, labels)
        if run.is_result
    ]
    summary = f"{sentence} Makespan {', '.join(makespans)}."
    return summary if makespans and len(summary) <= width else sentence
