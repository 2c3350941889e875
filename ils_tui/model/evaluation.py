"""Checks a schedule that was made elsewhere, and works out its times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import index

from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.parts import Processor
from ils_tui.model.schedule import GIVEN, Schedule, schedule_from_queues
from ils_tui.util.errors import BadValue, did_you_mean, quoted

Queue = Iterable[int | str]
"""One processor's jobs in order, each by its name or its number."""

_MOST_JOBS_NAMED = 5


def evaluate(
    instance: Instance,
    queues: Iterable[Queue] | Mapping[str, Queue] | Mapping[int, Queue],
    sequence: Queue | None = None,
) -> Schedule:
    """Check a schedule that was made elsewhere, and time it. Each job starts as early as it can.

    Args:
        instance: The problem that the schedule is for.
        queues: Each processor's jobs, in order. Give a list with a queue for every processor, or
            a mapping from a processor's name or number to its queue, in which idle processors may
            be left out. A job is its name, or its number from 0.
        sequence: The order in which the jobs get the resources and crews that they share, such as
            a schedule's `sequence`. A job that it leaves out goes by how soon it can start.

    Returns:
        The schedule, with the rule "given".

    Raises:
        ValueError: A job or a processor is unknown, a job is missing, repeated or on a processor
            that may not run it, or a queue does not begin with its processor's `running` and
            `first` jobs. The message names the job or the processor.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.loads("{general: 2, jobs: [3, 3, 2]}")
        >>> print(ils_tui.evaluate(instance, {"M1": ["J1", "J2"], "M2": ["J3"]}).makespan)
        6
    """
    numbered_queues = _read_queues(instance, queues)
    _check_no_job_is_missing(instance, numbered_queues)
    for processor, queue in zip(instance.processors, numbered_queues):
        _check_first_jobs(instance, processor, queue)
    jobs = () if sequence is None else _read_sequence(instance, sequence)
    return replace(schedule_from_queues(instance, numbered_queues, sequence=jobs), rule=GIVEN)


def _read_sequence(instance: Instance, sequence: Queue) -> list[int]:
    if isinstance(sequence, str) or not isinstance(sequence, Iterable):
        raise BadValue(f"the sequence is {sequence!r:.40}", "give a list of jobs")
    jobs: dict[int, None] = {}
    for name_or_number in sequence:
        job = _read_job(instance, name_or_number)
        if job in jobs:
            raise BadValue(f"the sequence has {quoted(instance.job_name(job))} twice", "keep one")
        jobs[job] = None
    return list(jobs)


def _read_queues(
    instance: Instance, queues: Iterable[Queue] | Mapping[str, Queue] | Mapping[int, Queue]
) -> list[list[int]]:
    """Return each processor's job numbers. No job is repeated, or where it may not run."""
    processor_count = len(instance.processors)
    keyed_queues = list(queues.items() if isinstance(queues, Mapping) else enumerate(queues))
    if not isinstance(queues, Mapping) and len(keyed_queues) != processor_count:
        problem = f"there are {len(keyed_queues)} queues for {processor_count} processors"
        raise BadValue(problem, "give one for each, even if it is empty")

    queue_of: dict[int, list[int]] = {}
    processor_name_of: dict[int, str] = {}
    for key, queue in keyed_queues:
        processor = _read_processor(instance, key)
        processor_name = quoted(instance.processors[processor].name)
        if processor in queue_of:
            raise BadValue(f"there are two queues for {processor_name}", "keep one")
        if isinstance(queue, str) or not isinstance(queue, Iterable):
            raise BadValue(f"the queue of {processor_name} is {queue!r:.40}", "give a list of jobs")

        queue_of[processor] = []
        for name_or_number in queue:
            job = _read_job(instance, name_or_number)
            if job in processor_name_of:
                places = f"on {processor_name_of[job]} and again on {processor_name}"
                raise BadValue(f"{quoted(instance.job_name(job))} runs {places}", "keep one")
            if not instance.scaled.may_run(job, processor):
                raise _barred_job_error(instance, job, processor_name)
            processor_name_of[job] = processor_name
            queue_of[processor].append(job)
    return [queue_of.get(processor, []) for processor in range(processor_count)]


def _barred_job_error(instance: Instance, job: int, processor_name: str) -> BadValue:
    problem = f"{processor_name} may not run {quoted(instance.job_name(job))}"
    processor = instance.fixed_processor(job)
    if processor is not None:
        how = "running on" if job in instance.running_on else "pinned to"
        problem += f", which is {how} {quoted(instance.processors[processor].name)}"
    return BadValue(problem, "move it")


def _check_no_job_is_missing(instance: Instance, queues: list[list[int]]) -> None:
    missing = set(range(instance.job_count)).difference(*queues)
    if not missing:
        return
    problem = f"no queue has {quoted(instance.job_name(min(missing)))}"
    if len(missing) > 1:
        problem += f" and {len(missing) - 1:,} more"
    raise BadValue(problem, "add it")


def _check_first_jobs(instance: Instance, processor: Processor, queue: list[int]) -> None:
    first = processor.fixed_jobs
    if first and tuple(queue[: len(first)]) != first:
        names = ", ".join(quoted(instance.job_name(job)) for job in first[:_MOST_JOBS_NAMED])
        raise BadValue(f"{quoted(processor.name)} must begin with {names}", "put them first")


def _read_processor(instance: Instance, name_or_number: int | str) -> int:
    if isinstance(name_or_number, str):
        return processor_number(instance, name_or_number)
    return _read_number(name_or_number, len(instance.processors), "processor")


def _read_job(instance: Instance, name_or_number: int | str) -> int:
    if not isinstance(name_or_number, str):
        return _read_number(name_or_number, instance.job_count, "job")
    job = instance.find_job(name_or_number)
    if job is None:
        remedy = did_you_mean(name_or_number, instance.job_names, "name one of the instance's jobs")
        raise BadValue(f"there is no job {quoted(name_or_number)}", remedy)
    return job


def _read_number(value: int, count: int, noun: str) -> int:
    """Return `value` as a plain int below `count`. It may be any integer, such as NumPy's."""
    is_integer = hasattr(value, "__index__") and not isinstance(value, bool)
    if not is_integer or index(value) not in range(count):
        raise BadValue(f"there is no {noun} {value!r:.40}", f"number them from 0 to {count - 1}")
    return index(value)
