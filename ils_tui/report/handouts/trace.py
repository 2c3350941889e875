"""The handouts of a run: a table of its steps, and the same table as an exercise with its key."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ils_tui.report.handouts.handout import ColumnHeading, Handout, HandoutSection, HandoutTable
from ils_tui.report.handouts.statement import check_exercise_is_possible, statement
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.words import plural, rule_title, size_text
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import format_exact, format_for_file, format_with_decimal

_LONGEST_VECTOR = 40  # a row with more values than this is too tall to read

_PAPER_LEGEND = (
    "Each row has the paper's variables just after its Step 4. Q1 holds the groups that Step 2 "
    "found with jobs left. Processor p takes job q of group r. i lists each group's next index, "
    "and MT each processor's finish time. All are numbered from 1."
)


class _TraceColumn(NamedTuple):
    """A column of the table of steps."""

    heading: ColumnHeading
    cells: Sequence[str]


def table_handout(excerpt: RunExcerpt) -> Handout:
    """Return the table of the run's steps, followed by their reasons."""
    return Handout(
        _title(excerpt),
        _subtitle(excerpt),
        _solution(excerpt, _columns(excerpt) + _variables(excerpt)),
    )


def exercise_handouts(excerpt: RunExcerpt) -> tuple[Handout, Handout]:
    """Return an exercise and its key. Raise BadValue if the run cannot be made one.

    A plug-in's variables are not asked for, since the sheet does not say what they mean.
    """
    check_exercise_is_possible(excerpt.instance, excerpt.schedule.rule)
    if not excerpt.count:
        raise BadValue("there is no assignment to ask for", "give the exercise at least one")

    worked_rows = min(1, excerpt.count - 1)
    blank_table = _table(_columns(excerpt))._replace(blank_from=worked_rows)
    task = f"Follow the rule for {plural(excerpt.count, 'assignment')}, and fill in a row for each."
    if worked_rows:
        task += " The first is done for you."
    task += " Keep fractions exact."
    if excerpt.reaches_result:
        task += " Then give the makespan."
    task_section = HandoutSection("Task", [task, *_legend(excerpt)], tables=[blank_table])

    sections = [*statement(excerpt.instance, excerpt.schedule.rule), task_section]
    exercise = Handout(f"Exercise: {_title(excerpt)}", _subtitle(excerpt), sections)
    key = table_handout(excerpt)._replace(title=f"Key: {_title(excerpt)}")
    return exercise, key


def _title(excerpt: RunExcerpt) -> str:
    return excerpt.instance.name or "Instance"


def _subtitle(excerpt: RunExcerpt) -> str:
    return f"{rule_title(excerpt.schedule.rule)} on {size_text(excerpt.instance)}."


def _solution(excerpt: RunExcerpt, columns: Sequence[_TraceColumn]) -> list[HandoutSection]:
    outcome = list(excerpt.ending_sentences())
    if excerpt.reaches_result:
        outcome.append(f"The makespan is {format_with_decimal(excerpt.schedule.makespan)}.")
    sections = [
        HandoutSection("Assignments", [*_legend(excerpt), *outcome], tables=[_table(columns)])
    ]
    if excerpt.count:
        reasons = [excerpt.reason(number) for number in range(1, excerpt.count + 1)]
        sections.append(HandoutSection("Reasons", numbered=reasons))
    return sections


def _legend(excerpt: RunExcerpt) -> list[str]:
    text = "A job's setup begins at Start, and its work is done at End."
    if excerpt.instance.scaled.timing.delays:
        text += " Begin is when the work begins."
    if excerpt.instance.unit:
        text += f" Times are in {excerpt.instance.unit}, from time 0."
    if not excerpt.follows_the_paper:
        return [text]
    if not _has_vectors(excerpt):
        return [text, "Processor p takes job q of group r. Q1, i and MT are too long to list."]
    return [text, _PAPER_LEGEND]


def _has_vectors(excerpt: RunExcerpt) -> bool:
    return len(excerpt.instance.processors) <= _LONGEST_VECTOR


def _table(columns: Sequence[_TraceColumn]) -> HandoutTable:
    rows = list(zip(*(column.cells for column in columns)))
    return HandoutTable([column.heading for column in columns], rows)


def _column(heading: str, cells: Iterable[object], is_symbol: bool = False) -> _TraceColumn:
    return _TraceColumn(ColumnHeading(heading, is_symbol), [str(cell) for cell in cells])


def _columns(excerpt: RunExcerpt) -> list[_TraceColumn]:
    """Return the columns that follow from the instance and the rule, in the order of working."""
    instance = excerpt.instance
    steps = excerpt.steps
    spell = format_for_file if instance.unit else format_exact  # 7.5 h, but the paper's 15/2
    number = _column("No.", range(1, excerpt.count + 1))
    assignment = [
        _column("Processor", (instance.processors[step.processor].name for step in steps)),
        _column("Job", (instance.job_names[step.job] for step in steps)),
        _column("Start", (spell(step.start) for step in steps)),
        _column("Setup", (spell(step.setup) for step in steps)),
    ]
    if instance.scaled.timing.delays:
        assignment.append(_column("Begin", (spell(step.begin) for step in steps)))
    assignment.append(_column("End", (spell(step.end) for step in steps)))
    if not excerpt.follows_the_paper:
        return [number, *assignment]

    symbols = _paper_columns(excerpt)
    before = [symbols[name] for name in ("Q1", "p", "r", "q") if name in symbols]
    after = [symbols[name] for name in ("i", "MT") if name in symbols]
    return [number, *before, *assignment, *after]


def _paper_columns(excerpt: RunExcerpt) -> dict[str, _TraceColumn]:
    has_vectors = _has_vectors(excerpt)
    names = ("Q1", "p", "r", "q", "i", "MT") if has_vectors else ("p", "r", "q")
    cells: dict[str, list[object]] = {name: [] for name in names}
    for values in excerpt.paper_values():
        cells["p"].append(values.p)
        cells["r"].append(values.r)
        cells["q"].append(values.q)
        if has_vectors:
            cells["Q1"].append("{" + ", ".join(map(str, values.Q1)) + "}")
            cells["i"].append("(" + ", ".join(map(str, values.i)) + ")")
            cells["MT"].append("(" + ", ".join(values.MT) + ")")
    return {name: _column(name, cells[name], is_symbol=True) for name in names}


def _variables(excerpt: RunExcerpt) -> list[_TraceColumn]:
    """Return a column for each variable of a plug-in."""
    numbers = range(1, excerpt.count + 1)
    return [
        _column(name, (excerpt.variables(number).get(name, "") for number in numbers))
        for name in excerpt.variable_names()
    ]
