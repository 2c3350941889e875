"""Changes to the queues. Each is journaled, so that a rejected iteration is undone in place."""

from __future__ import annotations

from ils_tui.optimum.search.kernel.chance import below
from ils_tui.optimum.search.kernel.data import NONE, Problem, State
from ils_tui.optimum.search.kernel.times import duration, setup_time

RECORD = 7
"""In the journal: a node, its five fields, and for a head its queue's length."""


def link(p: Problem, s: State, processor: int, before: int, node: int) -> None:
    """Make `node` follow `before`, and charge the processor for the change of setup."""
    head = p.jobs + processor
    _remember(p, s, before)
    _remember(p, s, node)
    _remember(p, s, head)
    change = setup_time(p, processor, before, node) - s.setup[node]
    s.after[before], s.before[node] = node, before
    s.setup[node] += change
    s.span[head] += change
    s.total_setup += change


def remove(p: Problem, s: State, job: int) -> None:
    processor = s.owner[job]
    link(p, s, processor, s.before[job], s.after[job])
    _remember(p, s, job)
    s.span[p.jobs + processor] -= s.span[job] + s.setup[job]
    s.total_setup -= s.setup[job]
    s.length[processor] -= 1
    s.owner[job], s.setup[job] = NONE, 0


def insert(p: Problem, s: State, job: int, before: int) -> None:
    processor, following = s.owner[before], s.after[before]
    link(p, s, processor, before, job)
    link(p, s, processor, job, following)
    s.owner[job], s.span[job] = processor, duration(p, job, processor)
    s.span[p.jobs + processor] += s.span[job]
    s.length[processor] += 1


def _remember(p: Problem, s: State, node: int) -> None:
    if s.stamp[node] != s.iteration:
        s.stamp[node] = s.iteration
        at = s.journal_count * RECORD
        s.journal_count += 1
        s.journal[at], s.journal[at + 1], s.journal[at + 2] = node, s.after[node], s.before[node]
        s.journal[at + 3], s.journal[at + 4] = s.owner[node], s.setup[node]
        s.journal[at + 5] = s.span[node]
        if node >= p.jobs:
            s.journal[at + 6] = s.length[node - p.jobs]


def changed_node(s: State, number: int) -> int:
    return s.journal[number * RECORD]


def old_setup(s: State, number: int) -> int:
    return s.journal[number * RECORD + 4]


def old_span(s: State, number: int) -> int:
    return s.journal[number * RECORD + 5]


def undo(p: Problem, s: State) -> None:
    for number in range(s.journal_count):
        at = number * RECORD
        node = s.journal[at]
        s.after[node], s.before[node] = s.journal[at + 1], s.journal[at + 2]
        s.owner[node], s.setup[node] = s.journal[at + 3], s.journal[at + 4]
        s.span[node] = s.journal[at + 5]
        if node >= p.jobs:
            s.length[node - p.jobs] = s.journal[at + 6]
    s.total_setup = s.old_total_setup


def mark_stale(s: State, node: int) -> None:
    if not s.is_stale[node]:
        s.is_stale[node] = 1
        s.stale[s.stale_count] = node
        s.stale_count += 1


def keep_as_best(s: State) -> None:
    """Copies only what has changed, so that an improvement is cheap at any size."""
    for number in range(s.stale_count):
        node = s.stale[number]
        s.best_after[node], s.is_stale[node] = s.after[node], 0
    s.stale_count, s.best_setup = 0, s.total_setup


def measure(p: Problem, s: State) -> None:
    """Work out every other field of the nodes from `after`."""
    s.total_setup = 0
    for processor in range(p.processors):
        head = before = p.jobs + processor
        load, length, job = 0, 0, s.after[head]
        while job != head:
            s.before[job], s.owner[job] = before, processor
            s.setup[job] = setup_time(p, processor, before, job)
            s.span[job] = duration(p, job, processor)
            s.total_setup += s.setup[job]
            load, length = load + s.setup[job] + s.span[job], length + 1
            before, job = job, s.after[job]
        s.before[head], s.owner[head] = before, processor
        s.setup[head] = setup_time(p, processor, before, head)
        s.span[head] = load + s.setup[head]
        s.total_setup += s.setup[head]
        s.length[processor] = length


def some_job_on(p: Problem, s: State, processor: int) -> int:
    """NONE if it has none. A finger roams each queue, so that no walk is long."""
    if not s.length[processor]:
        return NONE
    node = s.finger[processor]
    if s.owner[node] != processor:
        node = p.jobs + processor
    for _ in range(1 + below(s, min(s.length[processor], 12))):
        node = s.after[node]
        if node >= p.jobs:
            node = s.after[node]
    s.finger[processor] = node
    return node
