"""The schedule generation schemes: the ways in which a rule turns an order of jobs into steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ils_tui.dispatch.candidates import candidates_by_processor
from ils_tui.dispatch.improved_ls import improved_ls
from ils_tui.dispatch.job_orders import JobOrder
from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.plan_moves import planned_queues
from ils_tui.model.saved_plan import fit_plan
from ils_tui.model.step import Steps
from ils_tui.util.running_argmin import running_argmin

Scheme = Callable[[Instance, JobOrder], Steps]


def list_schedule(instance: Instance, order: JobOrder) -> Steps:
    """List scheduling: the first idle processor takes the first job in `order` that it may run."""
    schedule = PartialSchedule(instance.scaled)
    yield from schedule.place_first_jobs()
    candidates = candidates_by_processor(schedule, order)
    active = set(range(len(instance.processors)))
    for processor in running_argmin(schedule.start_keys, among=active):
        for job in candidates[processor]:
            if not schedule.is_placed[job]:
                yield schedule.place(job, processor)
                break
        else:
            active.remove(processor)


def improved_list_schedule(instance: Instance, order: JobOrder) -> Steps:
    """Run the paper's own algorithm, or list scheduling where the instance is beyond it.

    With the order `by_index`, the two make the same steps wherever both apply.
    """
    if _is_beyond_improved_ls(instance):
        return list_schedule(instance, order)
    return improved_ls(instance)


def _is_beyond_improved_ls(instance: Instance) -> bool:
    """Return whether where or when a job may run depends on more than the paper's groups."""
    scaled = instance.scaled
    restricts_where = bool(instance.ungrouped or scaled.eligible_processors)
    restricts_when = bool(scaled.timing.delays or scaled.timing.first)
    return restricts_where or restricts_when


def earliest_completion_schedule(instance: Instance, order: JobOrder) -> Steps:
    """Give each job in `order` to the processor on which it ends soonest."""
    schedule = PartialSchedule(instance.scaled)
    yield from schedule.place_first_jobs()
    yield from _place_rest_where_soonest(schedule, order)


def plan_schedule(instance: Instance, order: JobOrder) -> Steps:
    """Place the saved plan, and then in `order` the jobs that it lacks."""
    schedule = PartialSchedule(instance.scaled)
    fit = fit_plan(instance)
    if schedule.holds is None:
        yield from schedule.place_first_jobs()
        yield from _place_by_the_clock(schedule, fit.queues)
    else:
        yield from schedule.place_queues(planned_queues(instance), instance.sequence)
    if fit.missing:
        yield from _place_rest_where_soonest(schedule, order)


def _place_by_the_clock(schedule: PartialSchedule, queues: Sequence[Sequence[int]]) -> Steps:
    planned = [iter(queue) for queue in queues]
    active = set(range(len(queues)))
    for processor in running_argmin(schedule.start_keys, among=active):
        job = next(planned[processor], None)
        if job is None:
            active.remove(processor)
        else:
            yield schedule.place(job, processor)


def _place_rest_where_soonest(schedule: PartialSchedule, order: JobOrder) -> Steps:
    for job in order(schedule.scaled, schedule.scaled.lists):
        if not schedule.is_placed[job]:
            yield schedule.place(job, schedule.processor_ending_soonest(job))
