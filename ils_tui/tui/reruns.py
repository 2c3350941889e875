"""A rule's schedule, made ready for the views, and whether that needs a thread."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.core.instance import Instance
from ils_tui.core.lateness import most_overdue_first
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.rules import BUILT_IN, RULES
from ils_tui.core.schedule import run
from ils_tui.core.step import Step
from ils_tui.core.timeline import Timeline
from ils_tui.editing.draft import sections
from ils_tui.report.lanes import Lanes
from ils_tui.tui.searching import measure

INSTANT_SIZE = 2_000


class Trace(NamedTuple):
    timeline: Timeline
    lanes: Lanes


def trace_of(instance: Instance, rule: str, checkpoint: Checkpoint = carry_on) -> Trace:
    schedule = run(instance, rule, checkpoint=checkpoint)
    return Trace(Timeline(schedule, checkpoint), Lanes(schedule))


def laid_out(lanes: Lanes, checkpoint: Checkpoint) -> tuple[Lanes, list[Step]]:
    """With the late steps, the most overdue first."""
    schedule = lanes.prepare(checkpoint).schedule
    measure(schedule)
    checkpoint()
    schedule.queues, schedule.instance.job_names  # noqa: B018 (they are cached here, between keys)
    checkpoint()
    return lanes, most_overdue_first(schedule)


def is_instant(instance: Instance, rule: str) -> bool:
    """Whether a rerun is too quick to be worth a thread."""
    if (jobs := instance.job_count) > INSTANT_SIZE or rule not in BUILT_IN:
        return False
    entries = sum(len(job.durations or job.only or ()) for job in instance.jobs)
    for setups in sections(instance).values():
        entries += jobs * jobs if setups.matrix else sum(map(len, setups.pairs.values()))
        entries += sum(map(len, setups.families.values()))
    trials = jobs * len(instance.general) // 5 if not RULES[rule].is_list_rule else 0
    return jobs + 10 * len(instance.processors) + entries // 10 + trials <= INSTANT_SIZE
