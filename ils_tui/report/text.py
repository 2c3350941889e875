"""Plain text for a terminal or a log: tables, and the bound check."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator, Sequence

from rich.cells import cell_len

from ils_tui.model.instance import Instance
from ils_tui.report import verdicts
from ils_tui.report.words import rule_title, size_text, with_unit
from ils_tui.theory.check import Check
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Aligned columns. The last is left ragged, as it may be very long."""
    widths = [max(map(cell_len, column)) for column in list(zip(*rows))[:-1]]
    for row in rows:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths))
        yield "  ".join([*padded, row[-1]]).rstrip()


def check_text(check: Check, spell: Callable[[str], str] = str) -> Iterator[str]:
    """`spell` may respell symbols; it has to come before the columns are aligned."""

    def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
        return table([list(map(spell, row)) for row in rows])

    instance, rule = check.schedule.instance, check.schedule.rule
    yield heading(instance)
    yield f"Rule: {rule_title(rule)}"
    yield ""
    yield from aligned(
        [
            (verdicts.makespan_symbol(rule), with_unit(check.makespan, instance)),
            ("T*", verdicts.optimum_phrase(check.optimum)),
            ("Ratio", verdicts.ratio_phrase(check)),
            ("α", f"{format_short(check.alpha)} (least: {format_short(check.least_alpha)})"),
        ]
    )
    yield ""
    rows = [
        (b.id, verdicts.bound_value_text(b, check), verdicts.VERDICT_WORDS[b.verdict])
        for b in check.bounds
    ]
    lines = aligned([("Bound", "Value", "Verdict"), *rows])
    yield next(lines)
    reasons = [
        "" if b.verdict == "holds" else verdicts.verdict_sentence(b, check) for b in check.bounds
    ]
    for line, reason, following in zip(lines, reasons, [*reasons[1:], ""]):
        yield line
        if reason and not (instance.plant_keys and reason == following):
            yield textwrap.indent(textwrap.fill(reason, 74), "    ")
    yield ""
    steps = [(s.id, s.claim, verdicts.TRUTH_WORDS[s.holds], s.evidence) for s in check.proof]
    yield from aligned([("Proof step", "Claim", "Here", ""), *steps])


def heading(instance: Instance) -> str:
    return f"{printable(instance.name or 'Instance')}: {size_text(instance)}"
