"""The command `solve`, which finds the best schedule, and can save it as the file's plan."""

from __future__ import annotations

from argparse import Namespace
from contextlib import nullcontext
from itertools import chain
from signal import SIGHUP
from typing import TYPE_CHECKING

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import (
    EXIT_FAILURE,
    EXIT_OK,
    CommandFailure,
    discard_standard_output,
    print_notice,
    print_notices,
    show_elapsed_time,
)
from ils_tui.cli.search import (
    InterruptibleResult,
    add_limit_options,
    mention_unused_workers,
    solve_with_progress,
)
from ils_tui.cli.stop_signals import StopSignals
from ils_tui.dispatch.rules import RULES, run
from ils_tui.model.plan_limits import plan_limits
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import SCHEDULE_FORMATS, export_lines
from ils_tui.solver.solution import Solution
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document

HELP = """\
Find the best schedule within a time limit, and prove a lower bound.
It starts from the file's plan, if there is one. Ctrl-C prints the best so far,
and with --save it saves that, as do SIGTERM and a dropped connection.

examples:
  ils-tui solve spinning-mill
  ils-tui solve mill-week --objective makespan
  ils-tui solve plant.yaml --time-limit 60 -o plan.xlsx
  ils-tui solve plant.yaml --save
  ils-tui solve plant.yaml --max-moves 5 --freeze "Tue 14:00"
  ils-tui solve plant.yaml --seed 1 --iterations 100000
"""


def configure(parser: options.CommandParser) -> None:
    options.add_file(parser)
    options.add_encoding(parser)
    parser.add_argument(
        "--save",
        action="store_true",
        help="write the result into FILE, as its plan, after a backup",
    )
    options.add_objective(parser)
    add_limit_options(parser)
    options.add_time_limit(parser)
    options.add_seed(parser)
    options.add_iterations(parser)
    options.add_workers(parser)
    options.add_report_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    report_format = file_checks.check_report_output(arguments, SCHEDULE_FORMATS, [arguments.file])
    mention_unused_workers(arguments)

    with StopSignals() as signals:
        try:
            search, save_failure = _solve_and_save(arguments, signals)
        except KeyboardInterrupt as interrupt:
            print_notices(interrupt.args)  # they say where a plug-in was, if one was running
            if arguments.save:
                print_notice(f"Interrupted, so no plan is saved; {arguments.file} is unchanged.")
            return signals.exit_status

        try:
            # A stream may wait for its reader for ever, so only a file is shielded.
            with signals.shielded() if output.is_file(arguments.output) else nullcontext():
                _write_result(search.solution, report_format, arguments)
        except OSError as error:
            if not isinstance(error, BrokenPipeError) and signals.received != SIGHUP:
                raise
            discard_standard_output()  # nobody reads it, and the status must tell of the save
        finally:
            if save_failure:
                print_notice(f"ils-tui: {save_failure}")

    if save_failure:
        return EXIT_FAILURE
    return signals.exit_status if search.interrupted or signals.received else EXIT_OK


def _write_result(solution: Solution, report_format: str, arguments: Namespace) -> None:
    """Write the report. Its text ends with the list of changes, if the plan is being revised."""
    instance = solution.schedule.instance
    replaces_plan = arguments.save and instance.is_plant and instance.plan is not None
    if report_format != "text" or not (solution.limits or replaces_plan):
        output.write_schedule(solution, report_format, arguments)
        return
    from ils_tui.report.change_list import list_changes

    changes = list_changes(solution.schedule).lines()
    lines = chain(export_lines(solution, report_format), [""], changes)
    output.write_report(lines, report_format, arguments)


def _solve_and_save(
    arguments: Namespace, signals: StopSignals
) -> tuple[InterruptibleResult, CommandFailure | None]:
    """Search, and with --save keep the plan. Return the result, and any failure to save."""
    instance, document = instance_files.open_for_search(arguments)
    limits = plan_limits(instance, arguments.max_moves, arguments.freeze)

    # The solver tries the built-in rules by itself, but not those of plug-ins.
    plugin_schedules = [run(instance, name) for name, rule in RULES.items() if rule.explained]
    search = solve_with_progress(
        instance,
        arguments,
        arguments.objective,
        plugin_schedules,
        arguments.iterations,
        limits=limits,
    )
    if document is not None:
        try:
            with signals.shielded():
                _save_plan(document, search.solution.schedule)
        except CommandFailure as failure:
            return search, failure
    return search, None


def _save_plan(document: Document, schedule: Schedule) -> None:
    from ils_tui.editing.plans import is_saved_plan, plan_edit
    from ils_tui.io.rewrite import apply_and_render

    if is_saved_plan(schedule, document.instance):
        print_notice(f"No better plan was found, so {document.path} is unchanged.")
        return

    try:
        with show_elapsed_time("Saving"):
            rendered = apply_and_render(document, plan_edit(schedule))
    except BadValue as error:
        raise CommandFailure(f"the plan is not saved: {error}") from None
    instance_files.rewrite_file(document, rendered, "Saved the plan in")
