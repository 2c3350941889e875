"""The command `solve`, which finds the best schedule, and can save it as the file's plan."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import (
    EXIT_INTERRUPTED,
    EXIT_OK,
    CommandFailure,
    print_no_effect,
    print_notice,
    show_elapsed_time,
)
from ils_tui.cli.search import solve_with_progress
from ils_tui.dispatch.rules import RULES, run
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import SCHEDULE_FORMATS
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document

HELP = """\
Find the best schedule within a time limit, and prove a lower bound.
It starts from the file's plan, if there is one. Ctrl-C prints the best so far.

examples:
  ils-tui solve spinning-mill
  ils-tui solve mill-week --objective makespan
  ils-tui solve plant.yaml --time-limit 60 -o plan.xlsx
  ils-tui solve plant.yaml --save
  ils-tui solve plant.yaml --seed 1 --iterations 100000
"""


def configure(parser: options.CommandParser) -> None:
    options.add_file(parser)
    options.add_encoding(parser)
    parser.add_argument(
        "--save", action="store_true", help="write the result into FILE, as its plan"
    )
    options.add_objective(parser)
    options.add_time_limit(parser)
    options.add_seed(parser)
    options.add_iterations(parser)
    options.add_workers(parser)
    options.add_report_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    report_format = file_checks.check_report_output(arguments, SCHEDULE_FORMATS, [arguments.file])
    if arguments.iterations and arguments.workers not in (None, 1):
        print_no_effect("--workers", "--iterations runs one search, so that it repeats exactly")
    if arguments.save:
        document = instance_files.open_document(arguments.file, arguments.encoding)
        instance = document.instance
    else:
        document = None
        instance = instance_files.load_instance(arguments.file, arguments.encoding)

    # The solver tries the built-in rules by itself, but not those of plug-ins.
    plugin_schedules = [run(instance, name) for name, rule in RULES.items() if rule.explained]
    solution, interrupted = solve_with_progress(
        instance, arguments, arguments.objective, plugin_schedules, arguments.iterations
    )

    try:
        if document is not None:
            _save_plan(document, solution.schedule)
    finally:  # the result is written even if it cannot be saved
        output.write_schedule(solution, report_format, arguments)
    return EXIT_INTERRUPTED if interrupted else EXIT_OK


def _save_plan(document: Document, schedule: Schedule) -> None:
    """Save the schedule as the plan. No backup is kept, so nothing else may change."""
    from ils_tui.io.rewrite import apply_and_render

    if schedule.queues == document.instance.plan:
        print_notice(f"No better plan was found, so {document.path} is unchanged.")
        return

    try:
        with show_elapsed_time("Saving"):
            rendered = apply_and_render(document, ["set_plan", schedule.queues])
    except BadValue as error:
        raise CommandFailure(f"the plan is not saved: {error}") from None
    if not rendered.layout_kept:
        problem = f"the plan is not saved, since {document.path} would lose its layout and comments"
        raise CommandFailure(f"{problem}; save it once from the app, which keeps a backup")
    instance_files.rewrite_file(document, rendered, "Saved the plan in", keeps_backup=False)
