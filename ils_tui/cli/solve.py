"""Find the best schedule within a time limit, and prove a lower bound.
It starts from the file's plan, if there is one. Ctrl-C prints the best so far.

examples:
  ils-tui solve spinning-mill
  ils-tui solve mill-week --objective makespan
  ils-tui solve plant.yaml --time-limit 60 -o plan.xlsx
  ils-tui solve plant.yaml --save
  ils-tui solve plant.yaml --seed 1 --iterations 100000
"""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ils_tui.cli import common, options, output
from ils_tui.cli.console import Failure, busy, say
from ils_tui.dispatch.rules import RULES, run
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import SCHEDULE_FORMATS
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document


def configure(parser: options.Parser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--save", action="store_true", help="write the result into FILE, as its plan"
    )
    options.add_objective(parser)
    options.add_search(parser, with_iterations=True)
    options.add_workers(parser)
    options.add_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    form = output.report_format(arguments, SCHEDULE_FORMATS, [arguments.file])
    file, encoding = arguments.file, arguments.encoding
    document = common.open_document(file, encoding) if arguments.save else None
    instance = document.instance if document else common.load_instance(file, encoding)
    known = [run(instance, name) for name, rule in RULES.items() if rule.explained]
    solution, interrupted = common.search(instance, arguments, arguments.objective, known)
    try:
        if document:
            _save(document, solution.schedule)
    finally:
        common.print_schedule(solution, form, arguments)
    return 130 if interrupted else 0


def _save(document: Document, schedule: Schedule) -> None:
    from ils_tui.io.rewrite import apply_and_render

    if schedule.queues == document.instance.plan:
        say(f"No better plan was found, so {document.path} is unchanged.")
        return
    try:
        with busy("Saving"):
            rendered = apply_and_render(document, ["set_plan", schedule.queues])
    except BadValue as error:
        raise Failure(f"the plan is not saved: {error}") from None
    if not rendered.layout_kept:
        problem = f"the plan is not saved, since {document.path} would lose its layout and comments"
        raise Failure(f"{problem}; save it once from the app, which keeps a backup")
    common.rewrite_file(document, rendered, "Saved the plan in", keeps_backup=False)
