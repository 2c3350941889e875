"""The orders that a day's list shows as cancelled or on hold, which go without being finished."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ils_tui.editing.draft import Origins
from ils_tui.io.tables.readers.statuses import is_cancelled, is_closed, is_on_hold
from ils_tui.io.tables.roles import DONE, JOB_NAME, STATUS
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.words import fold
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.planning.update import WithdrawnOrder
from ils_tui.util.numbers import format_for_file

_LINE_NUMBER = re.compile(r" \(\d+\)$")


def read_withdrawn_orders(
    table: Table, instance: Instance, origins: Origins
) -> dict[int, WithdrawnOrder]:
    """Return them by their jobs' numbers. `origins` are the jobs that the open rows match."""
    roles = table.roles
    if JOB_NAME not in roles:
        return {}
    gone: dict[str, list[int]] = {}
    for job in sorted(set(range(instance.job_count)).difference(origins)):
        name = instance.job_name(job)
        for order in {name, _LINE_NUMBER.sub("", name)}:
            gone.setdefault(order, []).append(job)

    ticks = [column for column, heading in enumerate(table.headings) if is_cancelled(heading.text)]
    withdrawn: dict[int, WithdrawnOrder] = {}
    for texts in _rows_left_out(table):
        statuses = [texts[column] for column in roles.columns_of(STATUS)]
        is_ticked = any(is_closed(texts[column], is_tick=True) for column in ticks)
        was_cancelled = is_ticked or any(map(is_cancelled, statuses))
        jobs = [job for job in gone.get(texts[roles[JOB_NAME]], ()) if job not in withdrawn]
        if jobs and (was_cancelled or any(map(is_on_hold, statuses))):
            job = max(jobs, key=lambda job: _likeness(instance.jobs[job], texts))
            has_begun = DONE in roles and re.search("[1-9]", texts[roles[DONE]]) is not None
            withdrawn[job] = WithdrawnOrder(was_cancelled, has_begun)
    return withdrawn


def _rows_left_out(table: Table) -> Iterator[list[str]]:
    kept = set(table.lines)
    for row, line in enumerate(table.grid.lines):
        if line > table.header_line and line not in kept:
            yield [text_of(cells[row]) for cells in table.grid.columns]


def _likeness(job: Job, texts: Sequence[str]) -> int:
    """Return how many of the job's values the row has. That tells an order's lines apart."""
    amounts = [format_for_file(amount) for amount in (job.quantity, job.time) if amount]
    values = {fold(text) for text in (job.product, job.family, *amounts) if text}
    return len(values.intersection(map(fold, texts)))
