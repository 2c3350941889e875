"""The drawing of a random instance of a given shape."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from random import Random

from ils_tui.editing.file_limits import (
    check_estimated_size,
    check_numbers,
    estimate_jobs_size,
    estimate_setups_size,
    total_size,
)
from ils_tui.experiments.generator.changes import sample_share, with_jobs
from ils_tui.experiments.generator.setups import (
    with_last_families,
    with_processor_setups,
    with_setups,
)
from ils_tui.experiments.generator.shape import Shape, share_of
from ils_tui.experiments.generator.time_fields import with_time_fields
from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job
from ils_tui.util.frozen import FrozenDict

_TRIAL_JOBS = 100


def generate_seeded(shape: Shape, seed: int) -> Instance:
    """Return the instance that `ils-tui generate` writes for a shape and a seed."""
    rng = Random(str(seed))  # as numbers, -1 and 1 would be the same seed
    return replace(generate(shape, rng), name=f"Random instance {seed}")


def generate(shape: Shape, rng: Random) -> Instance:
    """Draw an instance. It states an α, and every setup is at most α × its job's time.

    Raise BadValue, before the setups are drawn, for a large instance that no file could hold.
    """
    instance = _draw_jobs_and_processors(shape, rng)
    form = rng.choice(shape.suitable_forms) if shape.setup == "any" else shape.setup
    if form != "none":
        instance = replace(instance, alpha=shape.alpha.draw(rng))
    if instance.job_count > _TRIAL_JOBS or shape.setups_by_processor:
        _check_fits_in_file(instance, form, shape)

    instance = _with_eligibility(instance, shape, rng)
    instance = with_setups(instance, form, shape, rng)
    instance = with_processor_setups(instance, form, shape, rng)
    instance = with_last_families(instance, shape, rng)
    return with_time_fields(instance, shape, rng)


def _draw_jobs_and_processors(shape: Shape, rng: Random) -> Instance:
    group_count = int(shape.groups.draw(rng))
    job_count = int(shape.jobs.draw(rng))
    ungrouped_count = share_of(job_count, shape.ungrouped) if group_count else job_count

    job_lists: list[list[Job]] = [[] for _ in range(group_count)]
    for number in range(job_count - ungrouped_count):
        # Each group gets a job before any gets a second.
        jobs = job_lists[number] if number < group_count else rng.choice(job_lists)
        jobs.append(Job(shape.times.draw(rng)))
    ungrouped = tuple(Job(shape.times.draw(rng)) for _ in range(ungrouped_count))

    groups = tuple(Group(tuple(jobs), shape.speeds.draw(rng)) for jobs in job_lists)
    general_count = int(shape.general.draw(rng))
    general = tuple(
        GeneralProcessor(speed=shape.general_speeds.draw(rng)) for _ in range(general_count)
    )
    return Instance(groups, general, ungrouped=ungrouped)


def _with_eligibility(instance: Instance, shape: Shape, rng: Random) -> Instance:
    """Limit some jobs to a few processors, and give some a time for each processor.

    A job that is drawn for both has times on only some of its processors.
    """
    if not (shape.only or shape.times_by_processor):
        return instance
    jobs = list(instance.jobs)
    limited_jobs = set(sample_share(len(jobs), shape.only, rng))
    timed_jobs = set(sample_share(len(jobs), shape.times_by_processor, rng))
    processors_of_group = lru_cache(1)(instance.allowed_processors)  # jobs come group by group

    for job in sorted(limited_jobs | timed_jobs):
        allowed = processors_of_group(instance.group_of(job))
        if job in limited_jobs:
            count = rng.randint(1, max(1, len(allowed) - 1))
            allowed = sorted(rng.sample(allowed, count))
        if job in timed_jobs:
            durations = FrozenDict((processor, shape.times.draw(rng)) for processor in allowed)
            jobs[job] = Job(min(durations.values()), durations=durations)
        else:
            jobs[job] = Job(jobs[job].time, only=tuple(allowed))
    return with_jobs(instance, jobs)


def _check_fits_in_file(instance: Instance, form: str, shape: Shape) -> None:
    """Raise BadValue if no file could hold the instance once it is finished.

    The size is estimated from a trial with a few of the jobs and one setup section.
    """
    trial = replace(instance, groups=(Group(instance.jobs[:_TRIAL_JOBS]),), ungrouped=())
    trial = _with_eligibility(trial, shape, Random(0))
    trial = with_setups(trial, form, shape, Random(0))
    trial = with_time_fields(trial, shape, Random(0))
    if form != "constant":  # that one depends on the shortest of all the jobs
        check_numbers(trial)

    jobs_growth = instance.job_count / trial.job_count
    section_growth = jobs_growth
    if form == "matrix":
        section_growth = jobs_growth**2
    elif form == "families" and jobs_growth > 1:
        family_count = min(shape.families, instance.job_count)
        section_growth = (family_count / len(trial.families_in_use())) ** 2
    processor_count = len(instance.processors)
    sections = min(processor_count, 1 + share_of(processor_count, shape.setups_by_processor))

    check_estimated_size(
        lambda sample: total_size(
            [
                estimate_jobs_size(trial, sample).times(jobs_growth),
                estimate_setups_size(trial, sample).times(section_growth * sections),
            ]
        )
    )
