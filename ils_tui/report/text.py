"""Results as plain text, for a terminal or a log."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator, Sequence

from rich.cells import cell_len

from ils_tui.bounds.check import Check
from ils_tui.core.errors import printable
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import short
from ils_tui.core.schedule import Schedule
from ils_tui.core.timeline import Timeline
from ils_tui.optimum.solution import Solution
from ils_tui.report import verdicts
from ils_tui.report.why import explain
from ils_tui.report.words import percent, rule_title, size_of, what_it_runs, with_unit


def table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Aligned columns. The last is left ragged, as it may be very long."""
    widths = [max(map(cell_len, column)) for column in list(zip(*rows))[:-1]]
    for row in rows:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths))
        yield "  ".join([*padded, row[-1]]).rstrip()


def schedule_text(schedule: Schedule, trace: bool = False) -> Iterator[str]:
    yield _heading(schedule.instance)
    yield f"Rule: {rule_title(schedule.rule)}"
    yield ""
    if trace:
        yield from _trace(schedule)
    yield from _queues(schedule)
    yield ""
    yield f"Makespan {with_unit(schedule.makespan, schedule.instance)}"


def solution_text(solution: Solution) -> Iterator[str]:
    schedule, instance = solution.schedule, solution.schedule.instance
    yield _heading(instance)
    yield ""
    yield from _queues(schedule)
    yield ""
    standing = "proved optimal" if solution.proved else "the best found"
    rows = [
        ("Makespan", f"{with_unit(solution.makespan, instance)}, {standing}"),
        ("Lower bound", f"{with_unit(solution.lower, instance)}, from {solution.lower_source}"),
        ("Gap", percent(solution.gap)),
        ("Setups", with_unit(schedule.total_setup, instance)),
        ("Utilisation", percent(schedule.utilisation)),
    ]
    yield from table(rows)


def check_text(check: Check, spell: Callable[[str], str] = str) -> Iterator[str]:
    """`spell` may respell symbols; it has to come before the columns are aligned."""

    def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
        return table([list(map(spell, row)) for row in rows])

    instance, rule = check.schedule.instance, check.schedule.rule
    yield _heading(instance)
    yield f"Rule: {rule_title(rule)}"
    yield ""
    yield from aligned(
        [
            (verdicts.makespan_symbol(rule), with_unit(check.makespan, instance)),
            ("T*", verdicts.optimum_phrase(check.optimum)),
            ("Ratio", verdicts.ratio_phrase(check)),
            ("α", f"{short(check.alpha)} (least: {short(check.least_alpha)})"),
        ]
    )
    yield ""
    rows = [
        (b.id, verdicts.shown_value(b, check), verdicts.VERDICT_WORDS[b.verdict])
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


def _heading(instance: Instance) -> str:
    return f"{printable(instance.name or 'Instance')}: {size_of(instance)}"


def _queues(schedule: Schedule) -> Iterator[str]:
    instance = schedule.instance
    names = instance.job_names
    rows = [
        (
            printable(processor.name),
            short(processor.speed),
            what_it_runs(instance, number),
            short(finish),
            printable(", ".join(map(names.__getitem__, queue))),
        )
        for number, (processor, finish, queue) in enumerate(
            zip(instance.processors, schedule.finish_times, schedule.queues)
        )
    ]
    return table([("Processor", "Speed", "Runs", "Finish", "Jobs"), *rows])


def _trace(schedule: Schedule) -> Iterator[str]:
    instance, timeline = schedule.instance, Timeline(schedule)
    for number, step in enumerate(schedule.steps, 1):
        processor = instance.processors[step.processor].name
        yield printable(
            f"Step {number}/{len(timeline)}: {instance.job_name(step.job)} → {processor}"
        )
        for label, text in explain(timeline, number):
            yield f"  {label:<7}{text}"
        yield ""
