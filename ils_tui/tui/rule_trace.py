"""A rule's schedule as the Trace view needs it, and whether making it needs a thread."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.dispatch.rules import BUILT_IN, DEFAULT_RULE, RULES, run
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.setups import setup_sections
from ils_tui.report.charts.lanes import Lanes
from ils_tui.util.caching import fill_cache
from ils_tui.util.cancellation import Checkpoint, no_checkpoint

INSTANT_SIZE = 2_000
"""The most work, counted in plain jobs, that may be done between two keys."""


class RuleTrace(NamedTuple):
    """A rule's run, with its steps so far indexed for Trace and laid out for the chart."""

    run: RuleRun
    timeline: Timeline
    lanes: Lanes
    expected_makespan: Fraction | None = None
    """For an unfinished run, an estimate that seldom changes, and that no step so far exceeds."""

    @classmethod
    def of(cls, run: RuleRun, checkpoint: Checkpoint = no_checkpoint) -> RuleTrace:
        """Index a run's steps."""
        return cls(run, run.make_timeline(checkpoint), Lanes(run.schedule))

    def prepare(self, checkpoint: Checkpoint) -> RuleTrace:
        """Work out now, in a thread, what the first paint needs. Return the trace itself."""
        self.lanes.prepare(checkpoint)
        fill_cache(self.run.schedule, "tardiness")
        return self

    @property
    def horizon(self) -> Fraction:
        """Where the chart's axis ends."""
        return self.expected_makespan or self.timeline.schedule.makespan

    @property
    def progress(self) -> str:
        """A sentence on how far an unfinished run has come."""
        made = f"{len(self.timeline):,} of {self.timeline.instance.job_count:,} assignments"
        if self.run.is_running:
            return f"The rule is still running, and has made {made}."
        return f"The rule stopped after {made}."


def trace_rule(instance: Instance, rule: str, checkpoint: Checkpoint = no_checkpoint) -> RuleTrace:
    """Run a rule to its end, and index its result."""
    return RuleTrace.of(RuleRun(run(instance, rule, checkpoint=checkpoint)), checkpoint)


def is_instant(instance: Instance, rule: str) -> bool:
    """Return whether running the rule is too quick to be worth a thread."""
    jobs = instance.job_count
    if jobs > INSTANT_SIZE or rule not in BUILT_IN:
        return False
    # A processor costs as much as ten jobs, a table entry a tenth of one, and a trial a fifth.
    work = jobs + 10 * len(instance.processors) + _table_entries(instance) // 10
    if not RULES[rule].is_list_rule:
        work += jobs * len(instance.general) // 5
    return work <= INSTANT_SIZE


def is_small(instance: Instance) -> bool:
    """Return whether one pass over the instance, as a list rule makes, fits between two keys."""
    return is_instant(instance, DEFAULT_RULE)


def _table_entries(instance: Instance) -> int:
    """Count the entries in the jobs' lists of processors and in the setup tables."""
    entries = sum(len(job.durations or job.only or ()) for job in instance.jobs)
    for setups in setup_sections(instance).values():
        if setups.matrix:
            entries += instance.job_count**2
        else:
            entries += sum(map(len, setups.pairs.values()))
        entries += sum(map(len, setups.families.values()))
    return entries
