"""The text of `check` for one file: the ratio, each bound's verdict, and the proofs."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator, Sequence

from ils_tui.report import readable, verdicts
from ils_tui.report.proof_report import proof_text
from ils_tui.report.text_table import table
from ils_tui.report.words import instance_heading, rule_title
from ils_tui.theory.check import Check
from ils_tui.util.numbers import format_short

_REASON_WIDTH = 74


def check_text(
    check: Check, respell: Callable[[str], str] = str, with_proof: bool = False
) -> Iterator[str]:
    """Yield the lines. `respell` may replace symbols in the cells, before they are aligned.

    `with_proof` gives every line of the proofs, and not only a summary of each.
    """
    instance = check.schedule.instance
    rule = check.schedule.rule
    yield instance_heading(instance)
    yield f"Rule: {rule_title(rule)}"
    yield ""

    figures = [
        (verdicts.makespan_symbol(rule), readable.exact_length(check.makespan, instance)),
        ("T*", verdicts.optimum_phrase(check.optimum)),
        ("Ratio", verdicts.ratio_phrase(check)),
        ("α", f"{format_short(check.alpha)} (least: {format_short(check.least_alpha)})"),
    ]
    yield from _respelt_table(figures, respell)
    yield ""

    yield from _bound_lines(check, respell)
    yield from proof_text(check, respell, with_lines=with_proof)


def _bound_lines(check: Check, respell: Callable[[str], str]) -> Iterator[str]:
    """Yield a table of the bounds, with the reason below each that is not known to hold."""
    rows = [("Bound", "Value", "Verdict")]
    reasons = []
    for bound in verdicts.applicable_first(check):
        value = verdicts.bound_value_text(bound, check)
        rows.append((bound.id, value, verdicts.VERDICT_WORDS[bound.verdict]))
        reasons.append("" if bound.verdict == "holds" else verdicts.verdict_sentence(bound, check))

    header_line, *lines = _respelt_table(rows, respell)
    yield header_line
    # Beyond the paper's model, several bounds in a row share a reason. It is given once.
    is_beyond_paper = bool(check.schedule.instance.plant_keys)
    for line, reason, next_reason in zip(lines, reasons, [*reasons[1:], ""]):
        yield line
        if reason and not (is_beyond_paper and reason == next_reason):
            yield textwrap.indent(textwrap.fill(reason, _REASON_WIDTH), "    ")


def _respelt_table(rows: Sequence[Sequence[str]], respell: Callable[[str], str]) -> Iterator[str]:
    return table([[respell(cell) for cell in row] for row in rows])
