"""The work of `run --trace`: running a rule as far as is asked, and keeping what it made."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ils_tui.cli.console import print_notice, show_elapsed_time
from ils_tui.dispatch.recorders import StopCondition
from ils_tui.dispatch.rule_run import run_so_far
from ils_tui.model.instance import Instance
from ils_tui.plugins.registry import ExplainedStep
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.words import plural
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.tracing.conditions import TraceCondition


def run_for_excerpt(instance: Instance, arguments: Namespace, needs_whole_run: bool) -> RunExcerpt:
    """Run --rule, and end the reported steps at --at or --until.

    A built-in rule is quick, so it runs to its end and its makespan is known. A plug-in may be
    slow or may fail later, so it is stopped there too, unless the caller `needs_whole_run`.
    """
    if arguments.at is not None and arguments.at > instance.job_count:
        problem = f"there is no assignment {arguments.at:,}"
        raise BadValue(problem, f"give --at a number from 0 to {instance.job_count:,}")
    condition = None
    if arguments.until is not None:
        from ils_tui.tracing.conditions import TraceCondition

        condition = TraceCondition(arguments.until, instance, arguments.rule)

    stop = None if needs_whole_run else _stop_condition(arguments.at, condition)
    with show_elapsed_time("Scheduling"):
        excerpt = RunExcerpt.of(run_so_far(instance, arguments.rule, until=stop))

    if condition is not None:
        return _until(excerpt, condition)
    if arguments.at is not None and arguments.at <= excerpt.count:
        return replace(excerpt, stopped_at=arguments.at)
    return excerpt


def _stop_condition(last: int | None, condition: TraceCondition | None) -> StopCondition | None:
    """Return when to stop the rule. A step's reason is known only once the run is indexed."""
    if last is not None:
        return lambda made: len(made) >= last
    if condition is None or condition.uses_reason:
        return None

    def holds_at_newest(made: Sequence[ExplainedStep]) -> bool:
        if not made:
            return False
        newest = made[-1]
        return condition.holds(len(made), newest.step, variables=newest.variables)

    return holds_at_newest


def _until(excerpt: RunExcerpt, condition: TraceCondition) -> RunExcerpt:
    """Return the steps up to the first that meets the condition, or all of them with a notice."""
    try:
        condition = condition.for_run(excerpt.schedule)
    except BadValue as error:
        if excerpt.run.is_result:
            raise
        print_notice(f"--until, as far as the rule ran: {error}")  # a later step might have had it

    with show_elapsed_time("Searching"):
        number = condition.search(excerpt.schedule, excerpt.reason)
    if number is None:
        assignments = plural(excerpt.count, "assignment")
        print_notice(f"--until holds at none of the {assignments}, so all are given.")
        return excerpt
    return replace(excerpt, stopped_at=number, condition=condition.text)
