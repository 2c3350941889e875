"""Updates whatever refers to a job or a processor by its number, after rows have changed places.

An operation that adds, deletes, copies or moves rows describes its change as `Sources`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import itemgetter

from ils_tui.editing.draft import Draft, Origins, processor_records
from ils_tui.editing.names import resolve_clashes
from ils_tui.model.limits import MAX_JOBS
from ils_tui.model.names import job_clash
from ils_tui.model.parts import NO_SETUP_LEFT, START, Setups, freeze
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ZERO

Sources = Sequence[int | None]
"""For each row after an edit, its number before the edit, or None for a new row.

A number that comes twice stands for a row and its copy. `[0, 0, None, 2]` says that row 0 was
copied, a row was added, and row 1 was deleted.
"""

_Matrix = tuple[tuple[Fraction, ...], ...]
_Pairs = Mapping[int, Mapping[int, Fraction]]


def sources_after_move(size: int, old_position: int, new_position: int) -> list[int]:
    sources = list(range(size))
    sources.insert(new_position, sources.pop(old_position))
    return sources


def sources_after_insertion(size: int, position: int, count: int = 1) -> Sources:
    return [*range(position), *[None] * count, *range(position, size)]


def sources_after_duplication(size: int, position: int) -> Sources:
    return [*range(position + 1), *range(position, size)]


def sources_after_deletion(size: int, position: int) -> Sources:
    return [*range(position), *range(position + 1, size)]


def is_copy(sources: Sources, row: int) -> bool:
    """Return whether the row is a copy of the one before it."""
    return row > 0 and sources[row] is not None and sources[row] == sources[row - 1]


def reordered_origins(origins: Origins, sources: Sources) -> list[int | None]:
    """Return the origins of the rows after an edit. A copy of the row before it counts as new."""
    return [
        None if source is None or source == previous else origins[source]
        for previous, source in zip((None, *sources), sources)
    ]


def update_job_references(draft: Draft, sources: Sources) -> Draft:
    """Complete a draft whose lists of jobs have just changed as `sources` says.

    Job pairs, matrices, `running`, `first`, the plan and the origins follow their jobs, and any
    clash of names is resolved. A copy has the setups of its original, but no place in any queue.
    """
    if len(sources) > MAX_JOBS:
        raise BadValue(f"the limit is {MAX_JOBS:,} jobs", "split the instance")
    draft = draft.with_each_section(lambda setups: _renumber_setups(setups, sources))
    draft = _renumber_fixed_jobs(draft, sources)
    draft = _renumber_planned_jobs(draft, sources)
    draft = draft._replace(job_origins=reordered_origins(draft.job_origins, sources))
    return resolve_clashes(draft, job_clash)


def reorder_plan_queues(draft: Draft, sources: Sources) -> Draft:
    """Make the plan's queues follow their processors. A copy starts with an empty queue."""
    plan = draft.instance.plan
    if plan is None:
        return draft
    old_numbers = reordered_origins(range(len(plan)), sources)
    return draft.with_plan([() if k is None else plan[k] for k in old_numbers])


def _renumber_setups(setups: Setups, sources: Sources) -> Setups:
    if setups.matrix is not None:
        return setups._replace(matrix=_renumber_matrix(setups.matrix, sources))
    if setups.pairs:
        return setups._replace(pairs=_renumber_pairs(setups.pairs, sources))
    return setups


def _renumber_matrix(matrix: _Matrix, sources: Sources) -> _Matrix:
    """Rearrange the rows and columns. A new job's setups are all 0."""
    zero_column = -1  # a 0 is appended to each old row
    columns = [zero_column if source is None else source for source in sources]
    # A matrix has up to millions of cells, and `itemgetter` copies a row several times faster than
    # a loop. Two spare columns make it return a tuple even for fewer than two jobs.
    pick_columns = itemgetter(*columns, zero_column, zero_column)
    zeros = (ZERO,) * len(sources)

    rows = []
    for source in (START, *sources):
        if source is None:
            rows.append(zeros)
        else:
            old_row = matrix[source + 1]  # the first row is that of START
            rows.append(pick_columns((*old_row, ZERO))[:-2])
    return tuple(rows)


def _renumber_pairs(pairs: _Pairs, sources: Sources) -> _Pairs:
    listed = set(pairs).union(*pairs.values())
    new_numbers: dict[int, list[int]] = defaultdict(list, {START: [START]})
    for job, source in enumerate(sources):
        if source is not None and source in listed:
            new_numbers[source].append(job)

    new_pairs = {}
    for old_before, row in pairs.items():
        for before in new_numbers[old_before]:
            new_pairs[before] = {
                job: time for old_job, time in row.items() for job in new_numbers[old_job]
            }
    return freeze(new_pairs)


def _renumber_fixed_jobs(draft: Draft, sources: Sources) -> Draft:
    records = processor_records(draft.instance)
    first_jobs = {k: record.first for k, record in enumerate(records) if record.first}
    running_jobs = {k: each.running for k, each in enumerate(records) if each.running is not None}
    if not first_jobs and not running_jobs:
        return draft

    listed = set(running_jobs.values()).union(*first_jobs.values())
    new_numbers: dict[int, int] = {}
    for job, source in enumerate(sources):
        if source in listed:
            new_numbers.setdefault(source, job)  # the original comes before its copy

    changes: dict[int, dict[str, object]] = defaultdict(dict)
    for processor, jobs in first_jobs.items():
        remaining = tuple(new_numbers[job] for job in jobs if job in new_numbers)
        changes[processor]["first"] = remaining or None
    for processor, job in running_jobs.items():
        changes[processor]["running"] = new_numbers.get(job)
        if job not in new_numbers:
            changes[processor].update(NO_SETUP_LEFT)
    return draft.with_processors(changes)


def _renumber_planned_jobs(draft: Draft, sources: Sources) -> Draft:
    plan = draft.instance.plan
    if plan is None:
        return draft
    # This goes backwards, so that an original overwrites its copy.
    new_numbers = dict(zip(reversed(sources), reversed(range(len(sources)))))
    queues = [[new_numbers[job] for job in queue if job in new_numbers] for queue in plan]
    sequence = [new_numbers[job] for job in draft.instance.sequence if job in new_numbers]
    return draft.with_plan(queues, sequence)
