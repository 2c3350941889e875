"""The kernel's form of the questions that `Scaled` answers, and that it is tested against."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.data import NONE, Problem


def is_narrowed(p: Problem, job: int) -> bool:
    return p.option_from[job] < p.option_from[job + 1]


def option_count(p: Problem, job: int) -> int:
    """How many processors may run the job."""
    listed = p.option_from[job + 1] - p.option_from[job]
    return listed if listed else p.processors - p.first_general + (p.home[job] != NONE)


def option(p: Problem, job: int, number: int) -> int:
    if is_narrowed(p, job):
        return p.option_processor[p.option_from[job] + number]
    general = p.first_general + number
    return general if general < p.processors else p.home[job]


def option_duration(p: Problem, job: int, number: int, processor: int) -> int:
    """`duration`, for a caller that knows which option the processor is."""
    if is_narrowed(p, job):
        return p.option_time[p.option_from[job] + number]
    return _points(p, p.work[job] * p.pace[processor])


def duration(p: Problem, job: int, processor: int) -> int:
    """NONE if the processor may not run the job."""
    first, stop = p.option_from[job], p.option_from[job + 1]
    for at in range(first, stop):
        if p.option_processor[at] == processor:
            return p.option_time[at]
    if first < stop or (processor < p.first_general and processor != p.home[job]):
        return NONE
    return _points(p, p.work[job] * p.pace[processor])


def setup_time(p: Problem, processor: int, before: int, node: int) -> int:
    """Between two nodes of that processor's ring. A ring's setups add up to its queue's."""
    if p.matrix_at[processor] != NONE:
        row = p.matrix_at[processor] + min(before, p.jobs) * (p.jobs + 1)
        return p.matrix[row + min(node, p.jobs)]
    if node >= p.jobs:
        return 0
    if p.families_at[processor] != NONE and not p.is_paired[node] and p.own_setup[node] == NONE:
        entry = p.families_at[processor] + p.family[before] * p.family_count + p.family[node]
        if p.families[entry] != NONE:
            return p.families[entry]
    return _layered_setup(p, processor, before, node)


def _layered_setup(p: Problem, processor: int, before: int, job: int) -> int:
    setup = _listed(p, processor, min(before, p.jobs), job) if p.is_paired[job] else NONE
    if setup == NONE:
        setup = p.own_setup[job]
    if setup == NONE:
        row, column = p.family[before], p.family[job]
        if p.families_at[processor] != NONE:
            setup = p.families[p.families_at[processor] + row * p.family_count + column]
        else:
            setup = _listed(p, processor, p.jobs + 1 + row, column)
    if setup == NONE:
        setup = _points(p, p.constant[processor] + p.factor[processor] * p.work[job])
    return setup


def listed_key(jobs: int, family_count: int, section: int, row: int, column: int) -> int:
    """The rows are the jobs, `start`, and then the families."""
    size = jobs + 1 + family_count
    return (section * size + row) * size + column


def _listed(p: Problem, processor: int, row: int, column: int) -> int:
    key = listed_key(p.jobs, p.family_count, p.section[processor], row, column)
    low, high = 0, p.listed_count
    while low < high:
        middle = (low + high) >> 1
        if p.listed_keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return p.listed_setups[low] if low < p.listed_count and p.listed_keys[low] == key else NONE


def _points(p: Problem, value: float) -> int:
    return int(value) if value < p.too_long else p.too_long
