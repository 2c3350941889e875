"""What a matched job keeps of its `quantity`, `done` and `info`, which go stale.

The amounts and statuses that the last table gave go with it. All else stays while it can be true.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ils_tui.io.tables.readers.info_columns import info_keys
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.roles import STATUS
from ils_tui.io.tables.structure.headings import AMOUNT_KEYS, JOB_MATCHER, read_heading
from ils_tui.model.fields.declarations import DONE, INFO, QUANTITY, TIME
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.parts import Job
from ils_tui.util.frozen import FrozenDict


def carried_fields(
    jobs: JobTableReader,
    times: Sequence[Any],
    old_jobs: Sequence[Job | None],
    from_last_table: Collection[str],
    is_net: bool,
) -> dict[str, Sequence[Any]]:
    """Return a column of values for each of the three fields.

    `from_last_table` has the keys of the fields that the last table gave, such as `info.Customer`.
    `is_net` tells that this table lists only what is left of each job.
    """
    # The old job of each row, if it is as much work as before.
    unchanged = [
        job if job and (job.quantity or job.done) and TIME.value_of(job) == time else None
        for job, time in zip(old_jobs, times)
    ]
    quantities = jobs.values.get(QUANTITY.key)
    if quantities is None:
        is_stale = QUANTITY.key in from_last_table
        quantities = [None if is_stale or job is None else job.quantity for job in unchanged]

    done = jobs.values.get(DONE.key)
    if done is None:
        is_stale = is_net or DONE.key in from_last_table
        done = [
            None if is_stale or job is None or job.quantity != quantity else job.done
            for job, quantity in zip(unchanged, quantities)
        ]
    info = _info(jobs, old_jobs, from_last_table)
    return {QUANTITY.key: quantities, DONE.key: done, INFO.key: info}


def _info(
    jobs: JobTableReader, old_jobs: Sequence[Job | None], from_last_table: Collection[str]
) -> list[Mapping[str, str] | None]:
    """Return each row's `info`, with the old job's entries of which this table says nothing."""
    replaced = set(jobs.info_keys)
    headings = info_keys(jobs.table, range(len(jobs.table.headings)))
    last = (key.removeprefix(INFO_PREFIX) for key in from_last_table if key.startswith(INFO_PREFIX))
    replaced.update(key for key in last if key in headings or _goes_stale(key))
    infos = list(jobs.values.get(INFO.key) or [None] * len(old_jobs))
    for row, job in enumerate(old_jobs):
        if job and job.info and not replaced.issuperset(job.info):
            typed = {key: text for key, text in job.info.items() if key not in replaced}
            infos[row] = FrozenDict(typed | dict(infos[row] or {}))
    return infos


def _goes_stale(heading: str) -> bool:
    """Return whether a kept column is a status or an amount, which holds only for its day."""
    role = JOB_MATCHER.role_of(read_heading(heading))
    return role is not None and (role is STATUS or role.key in AMOUNT_KEYS)
