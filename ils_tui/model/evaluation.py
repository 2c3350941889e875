"""Checks a schedule that was made elsewhere, and works out its times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import index

from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.schedule import GIVEN, Schedule, schedule_queues
from ils_tui.util.errors import BadValue, did_you_mean, quoted

Queue = Iterable[int | str]


def evaluate(
    instance: Instance, queues: Iterable[Queue] | Mapping[str, Queue] | Mapping[int, Queue]
) -> Schedule:
    """`queues` has each processor's jobs in order: as a list, or by the processor's name or number.

    A job is its name or its number from 0. Raises ValueError, naming the job, unless that is a
    whole and valid schedule. Each job starts as early as it can.
    """
    count = len(instance.processors)
    listed = list(queues.items() if isinstance(queues, Mapping) else enumerate(queues))
    if not isinstance(queues, Mapping) and len(listed) != count:
        problem = f"there are {len(listed)} queues for {count} processors"
        raise BadValue(problem, "give one for each, even if it is empty")
    numbered: list[list[int]] = [[] for _ in range(count)]
    homes: dict[int, str] = {}
    given_for: set[int] = set()
    for key, queue in listed:
        k = (
            processor_number(instance, key)
            if isinstance(key, str)
            else _number(key, count, "processor")
        )
        there = quoted(instance.processors[k].name)
        if k in given_for:
            raise BadValue(f"there are two queues for {there}", "keep one")
        given_for.add(k)
        if isinstance(queue, str) or not isinstance(queue, Iterable):
            raise BadValue(f"the queue of {there} is {queue!r:.40}", "give a list of jobs")
        for job in (_job(instance, given) for given in queue):
            if job in homes or not instance.scaled.may_run(job, k):
                name = quoted(instance.job_name(job))
                if job in homes:
                    raise BadValue(f"{name} runs on {homes[job]} and again on {there}", "keep one")
                raise BadValue(f"{there} may not run {name}", "move it")
            homes[job] = there
            numbered[k].append(job)
    if missing := [job for job in range(instance.job_count) if job not in homes]:
        more = f" and {len(missing) - 1:,} more" * (len(missing) > 1)
        raise BadValue(f"no queue has {quoted(instance.job_name(missing[0]))}{more}", "add it")
    for processor, queue in zip(instance.processors, numbered):
        if (first := processor.first) and tuple(queue[: len(first)]) != first:
            names = ", ".join(quoted(instance.job_name(job)) for job in first[:5])
            raise BadValue(f"{quoted(processor.name)} must begin with {names}", "put them first")
    return replace(schedule_queues(instance, numbered), rule=GIVEN)


def _job(instance: Instance, given: int | str) -> int:
    if not isinstance(given, str):
        return _number(given, instance.job_count, "job")
    if (job := instance.find_job(given)) is None:
        remedy = did_you_mean(given, instance.job_names, "name one of the instance's jobs")
        raise BadValue(f"there is no job {quoted(given)}", remedy)
    return job


def _number(given: int, count: int, what: str) -> int:
    if (
        isinstance(given, bool)
        or not hasattr(given, "__index__")
        or index(given) not in range(count)
    ):
        raise BadValue(f"there is no {what} {given!r:.40}", f"number them from 0 to {count - 1}")
    return index(given)
