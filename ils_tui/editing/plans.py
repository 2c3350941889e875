"""Edits to the plan. A *place* is a processor and a position in its queue."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.editing.draft import Draft


def set_plan(draft: Draft, queues: Sequence[Sequence[int]] | None) -> Draft:
    return draft._replace(instance=draft.instance.with_plan(queues))


def move_planned(draft: Draft, source: int, first: int, count: int, target: int, at: int) -> Draft:
    """So many jobs move together. They end up from position `at` on."""
    queues = list(draft.instance.plan or ())
    queue = queues[source]
    run, queues[source] = queue[first : first + count], queue[:first] + queue[first + count :]
    queues[target] = queues[target][:at] + run + queues[target][at:]
    return set_plan(draft, queues)


def swap_planned(draft: Draft, one: int, one_at: int, other: int, other_at: int) -> Draft:
    queues = list(draft.instance.plan or ())
    changes = (one, one_at, queues[other][other_at]), (other, other_at, queues[one][one_at])
    for k, at, job in changes:
        queues[k] = (*queues[k][:at], job, *queues[k][at + 1 :])
    return set_plan(draft, queues)
