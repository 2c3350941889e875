"""Who may run a job and for how long: the edits, and what keeps it right as processors change."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from ils_tui.editing.draft import Draft, setup_sections
from ils_tui.model.fields.processor_kinds import OtherGroupError
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import check_digits, parse_positive

INELIGIBLE_MARKS = frozenset(("", "-", "–", "—", "x", "X", "✗"))
"""What stands in place of a time where a processor may not run the job."""

Successors = Mapping[int, Sequence[int]]
"""For each old processor, the new ones that take its place: none, one, or one and its copy."""

_MOST_NAMED = 3


def set_durations(draft: Draft, changes: Sequence[tuple[int, int, str]]) -> Draft:
    """Each change is (job, processor, text). Text without a time bars the processor."""
    by_job: dict[int, dict[int, Fraction | None]] = defaultdict(dict)
    for job, processor, text in changes:
        by_job[job][processor] = parse_duration_cell(text)
    return _with_durations(draft, by_job)


def parse_duration_cell(text: str) -> Fraction | None:
    return None if text.strip() in INELIGIBLE_MARKS else parse_positive(text, "the time")


def set_allowed(draft: Draft, changes: Sequence[tuple[int, int, bool]]) -> Draft:
    """Each change is (job, processor, whether it may run there)."""
    instance = draft.instance
    by_job: dict[int, dict[int, Fraction | None]] = defaultdict(dict)
    for job, processor, is_allowed in changes:
        by_job[job][processor] = _time_on(instance, job, processor) if is_allowed else None
    return _with_durations(draft, by_job)


def _time_on(instance: Instance, job: int, processor: int) -> Fraction:
    """A job with times by processor brings its least to a processor that it does not list."""
    details = instance.job(job)
    if details.durations is None:
        return instance.duration(job, processor)
    return details.durations.get(processor, details.time)


def _with_durations(draft: Draft, by_job: Mapping[int, Mapping[int, Fraction | None]]) -> Draft:
    instance = draft.instance
    edited = {job: _retimed(instance, job, changes) for job, changes in by_job.items()}
    refuse_jobs_without_processor(
        instance, [job for job, new in edited.items() if new.narrowed == ()]
    )
    draft = draft.with_jobs(edited)
    refuse_own_setups(draft.instance, edited)
    return draft


def _retimed(instance: Instance, job: int, changes: Mapping[int, Fraction | None]) -> Job:
    """It keeps its one time for as long as that and the speeds give every duration."""
    details = instance.job(job)
    old = {k: instance.duration(job, k) for k in instance.processors_for(job)}
    times = {k: time for k, time in sorted({**old, **changes}.items()) if time is not None}
    if times == old:
        return details
    for processor in times.keys() - old.keys():
        refuse_other_group(instance, job, processor)
    typed = (k for k in changes if k in times)
    if details.durations is None and all(times[k] == instance.duration(job, k) for k in typed):
        return with_eligible_processors(
            details, times, instance.allowed_processors(instance.group_of(job))
        )
    for time in times.values():
        check_digits(time)  # a time divided by a speed can be too long to write
    return with_processor_times(details, times)


def with_eligible_processors(job: Job, processors: Iterable[int], possible: Sequence[int]) -> Job:
    """With one time. `only` is left out where it would name every processor that is possible."""
    only = tuple(sorted(processors))
    return job._replace(only=None if len(only) == len(possible) else only, durations=None)


def with_processor_times(job: Job, durations: Mapping[int, Fraction]) -> Job:
    least = min(durations.values(), default=job.time)
    return job._replace(time=least, only=None, durations=FrozenDict(sorted(durations.items())))


def jobs_with_renumbered_processors(
    jobs: tuple[Job, ...], successors: Successors
) -> tuple[Job, ...]:
    """A processor that `successors` does not list keeps its number."""
    if not successors or set(map(type, jobs)) <= {Job}:
        return jobs
    with no_cycle_collection():
        return tuple(with_renumbered_processors(job, successors) for job in jobs)


def with_renumbered_processors(job: Job, successors: Successors) -> Job:
    if successors.keys().isdisjoint(job.durations or job.only or ()):
        return job
    if job.durations is None:
        only = [new for k in job.only or () for new in successors.get(k, (k,))]
        return job._replace(only=tuple(sorted(only)))
    times = [(new, t) for k, t in job.durations.items() for new in successors.get(k, (k,))]
    if len(times) < len(job.durations):  # its least time may have gone
        return with_processor_times(job, dict(times))
    return job._replace(durations=FrozenDict(sorted(times)))


def refuse_other_group(instance: Instance, job: int, processor: int) -> None:
    if instance.processors[processor].group not in (None, instance.group_of(job)):
        raise OtherGroupError(instance.processors[processor].name, instance.group_names[processor])


def refuse_jobs_without_processor(instance: Instance, jobs: Sequence[int]) -> None:
    if jobs:
        them = "them" if jobs[1:] else "it"
        raise BadValue(
            f"{job_names_text(instance, jobs)} would have nowhere to run",
            f"first allow {them} on another processor",
        )


def refuse_own_setups(instance: Instance, jobs: Iterable[int]) -> None:
    """A matrix gives every setup, so none of these jobs may have its own where one is in force."""
    own = setup_sections(instance).items()
    with_matrix = {k for k, setups in own if k is not None and setups.matrix is not None}
    for job in jobs if with_matrix else ():
        if instance.job(job).setup is None:
            continue
        if clashing := with_matrix.intersection(instance.processors_for(job)):
            processor = quoted(instance.processors[min(clashing)].name)
            raise BadValue(
                f"{quoted(instance.job_name(job))} cannot have its own setup and run on "
                f"{processor}, whose matrix gives every setup",
                "do without one of the two, or turn that matrix into job pairs",
            )


def job_names_text(instance: Instance, jobs: Sequence[int]) -> str:
    return names_text(jobs, instance.job_name)


def names_text(rows: Sequence[int], name_of: Callable[[int], str]) -> str:
    names = [quoted(name_of(row)) for row in rows[:_MOST_NAMED]]
    if len(rows) > _MOST_NAMED:
        names.append(f"{len(rows) - _MOST_NAMED:,} more")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def has_restricted_eligibility(instance: Instance, job: int) -> bool:
    """Whether the job itself rules out a processor that its group allows."""
    details = instance.jobs[job]
    named = details.durations or details.only
    if named is None:
        return False
    return len(named) < len(instance.general) + (instance.group_of(job) < len(instance.groups))
