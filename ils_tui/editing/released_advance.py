"""The operation `advance` of release 1.0.0, which only its recovery files still name.

A job whose work has begun leaves the instance, and its end becomes the processor's `free`.
"""

from __future__ import annotations

from datetime import timedelta
from fractions import Fraction

from ils_tui.dispatch.rules import run
from ils_tui.editing.draft import Draft
from ils_tui.editing.progress import progress_at
from ils_tui.editing.roll_forward import roll_forward
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, freeze
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.step import Step
from ils_tui.model.step_phases import phases_of
from ils_tui.util.numbers import ZERO


def advance(draft: Draft, moment: str) -> Draft:
    """Roll the plan forward to the typed moment, and keep only the jobs not yet worked on."""
    old = draft.instance
    now = parse_advance_moment(moment, old)
    if now == 0:
        return draft

    progress = progress_at(run(old, PLAN), now)
    queues = [[step.job for step in each.unfinished if step.begin >= now] for each in progress]
    kept = sorted(job for queue in queues for job in queue)
    set_up_for = {k: each.started[-1].job for k, each in enumerate(progress) if each.started}
    draft = roll_forward(draft.with_plan(queues), now, set_up_for, kept)

    for step in filter(None, (each.running for each in progress)):
        busy_until = step.end
        if step.begin >= now:
            phases = phases_of(step, old.scaled.open_times[step.processor])
            busy_until = Fraction(phases.setup_end, step.ticks_per_unit)
            if _would_second_setup_delay(old, step, max(now, busy_until)):
                draft = _waive_setup(draft, step.processor, kept.index(step.job))
        if busy_until > now:
            as_date = old.clock.date_at(busy_until, timedelta(seconds=1))
            is_exact = as_date is not None and old.clock.units(as_date) == busy_until
            free = as_date if is_exact else busy_until - now
            draft = draft.with_processors({step.processor: {"free": free}})
    return draft


def _would_second_setup_delay(instance: Instance, step: Step, free: Fraction) -> bool:
    """Return whether a setup from the job's own family, starting at `free`, would delay it."""
    scaled = instance.scaled
    open_time = scaled.open_times[step.processor]

    def open_ticks_until(moment: Fraction) -> Fraction:
        ticks = moment * step.ticks_per_unit
        return open_time.open_until(ticks) if open_time else ticks

    has_matrix = instance.setups_on(step.processor).matrix is not None
    second_setup = 0 if has_matrix else scaled.setup(step.job, step.job, step.processor)
    return open_ticks_until(free) + second_setup > open_ticks_until(step.begin)


def _waive_setup(draft: Draft, processor: int, job: int) -> Draft:
    """Set the job's setup to 0. That holds only while it is first, so it is fixed there."""
    instance = draft.instance
    if job not in (instance.processors[processor].first or ()):
        draft = draft.with_processors({processor: {"first": (job,)}})

    # A job's own setup would lose to a job pair, and may not stand beside a matrix.
    setups = instance.setups_on(processor)
    start_row = setups.pairs.get(START, {})
    if job in start_row or any(instance.setups_on(k).matrix for k in instance.processors_for(job)):
        pairs = freeze({**setups.pairs, START: {**start_row, job: ZERO}})
        return draft.with_setups(setups._replace(pairs=pairs), processor)
    return draft.with_jobs({job: instance.job(job)._replace(setup=ZERO)})
