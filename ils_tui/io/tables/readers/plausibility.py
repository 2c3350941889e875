"""Notices about values that can be read, but are hard to believe beside their column's others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction

from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.model.calendar.clock import Moment
from ils_tui.util.errors import did_you_mean, quoted

_YEARS_TO_DOUBT = 5
_ROWS_SAMPLED = 1000
_OUT_OF_SCALE = 50
"""Minutes among hours are 60 times too large."""
_ROWS_PER_LONE_MACHINE = 5


def note_remote_dates(
    table: Table, column: int, moments: Mapping[Cell, Moment | None], start: date
) -> None:
    """Note the dates that are years from the start, as one with a mistyped year is."""
    remote = [
        cell
        for cell, moment in moments.items()
        if isinstance(moment, date) and abs(moment.year - start.year) > _YEARS_TO_DOUBT
    ]
    if remote:
        text = f"{table.label(column)} is more than {_YEARS_TO_DOUBT} years from the start in {{}}"
        example = quoted(cell_text(remote[0]))
        table.note_rows(table.rows_with(column, set(remote)), f"{text}; check {example}", column)


def note_releases_after_dues(
    table: Table, columns: Sequence[int], releases: list[Moment | None], dues: list[Moment | None]
) -> None:
    """Note it if most jobs are released after they are due. `columns` are those two."""
    step = 1 + len(table) // _ROWS_SAMPLED
    verdicts = []
    for release, due in zip(releases[::step], dues[::step]):
        if isinstance(release, date) and isinstance(due, date):
            verdicts.append(release.toordinal() > due.toordinal())
        elif isinstance(release, Fraction) and isinstance(due, Fraction):
            verdicts.append(release > due)
    if 2 * sum(verdicts) > len(verdicts):
        release_label, due_label = map(table.label, columns)
        text = f"in most rows {release_label} is after {due_label}, so those jobs must be late"
        table.note(f"{text}; check that they are the release and the due date", column=columns[0])


def note_times_out_of_scale(table: Table, column: int, times: Sequence[Fraction | None]) -> None:
    """Note the few jobs that take many times as long as nearly all the others."""
    sample = sorted(float(time) for time in times[:: 1 + len(times) // _ROWS_SAMPLED] if time)
    if len(sample) < 3:
        return
    limit = _OUT_OF_SCALE * sample[9 * (len(sample) - 1) // 10]
    distinct = dict(zip(map(id, times), times))
    too_long = {key for key, time in distinct.items() if time and float(time) > limit}
    if too_long:
        rows = [row for row, time in enumerate(times) if id(time) in too_long]
        text = f"the work in {{}} is over {_OUT_OF_SCALE} times that of nearly every other job"
        table.note_rows(rows, f"{text}; check its number and its unit", column)


def note_lone_machines(table: Table, column: int, machines: Mapping[Cell, Sequence[str]]) -> None:
    """Note a machine that one row alone names, where the others are named often.

    `machines` has the names in each distinct cell.
    """
    counts = Counter[str]()
    first_cells: dict[str, Cell] = {}
    for cell, count in Counter(table.columns[column]).items():
        for name in machines[cell]:
            counts[name] += count
            first_cells.setdefault(name, cell)
    lone = [name for name, count in counts.items() if count == 1]
    usual = [name for name, count in counts.items() if count > 1]
    if len(lone) > len(usual) or _ROWS_PER_LONE_MACHINE * len(lone) > len(table):
        return
    for name in lone[:5]:
        hint = did_you_mean(name, usual, "check that it is one")
        row = table.first_row_with(column, first_cells[name])
        table.note_rows([row], f"only {{}} names the machine {quoted(name)}; {hint}", column)
