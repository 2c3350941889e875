"""The work of `run --trace`: running a rule as far as is asked, and keeping what it made."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ils_tui.cli.console import print_notice, show_elapsed_time
from ils_tui.dispatch.partial_runs import run_so_far
from ils_tui.dispatch.rules import BUILT_IN, StopCondition
from ils_tui.model.instance import Instance
from ils_tui.plugins.errors import PluginError
from ils_tui.report.traced_run import TracedRun
from ils_tui.report.words import plural
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.tracing.conditions import TraceCondition


class TraceResult(NamedTuple):
    """The run to report, and the error or the Ctrl-C to raise once that is done."""

    run: TracedRun
    error: PluginError | KeyboardInterrupt | None


def trace_run(instance: Instance, arguments: Namespace, needs_whole_run: bool) -> TraceResult:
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

    stop = None
    if arguments.rule not in BUILT_IN and not needs_whole_run:
        stop = _stop_condition(arguments.at, condition)
    with show_elapsed_time("Scheduling"):
        schedule, error = run_so_far(instance, arguments.rule, until=stop)

    run = TracedRun.whole(schedule)
    if error is not None:
        run = replace(run, failure=str(error) or "It was interrupted.")
    if arguments.at is not None:
        run = replace(run, count=min(arguments.at, run.count), is_stopped=arguments.at <= run.count)
    if condition is not None:
        run = _until(run, condition)
    return TraceResult(run, error)


def _stop_condition(last: int | None, condition: TraceCondition | None) -> StopCondition | None:
    """Return when to stop the rule. A step's reason is known only once the run is indexed."""
    if last is not None:
        return lambda number, _: number >= last
    if condition is None or condition.uses_reason:
        return None
    return lambda number, made: condition.holds(number, made.step, str, made.variables)


def _until(run: TracedRun, condition: TraceCondition) -> TracedRun:
    """Return the run up to the first step that meets the condition, or all of it with a notice."""
    try:
        condition = condition.for_run(run.schedule)
    except BadValue as error:
        if run.is_finished:
            raise
        print_notice(f"--until, as far as the rule ran: {error}")  # a later step might have had it

    with show_elapsed_time("Searching"):
        number = condition.search(run.schedule, run.reason)
    if number is None:
        assignments = plural(run.count, "assignment")
        print_notice(f"--until holds at none of the {assignments}, so all are given.")
        return run
    return replace(run, count=number, is_stopped=True, condition=condition.text)
