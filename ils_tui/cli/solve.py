"""Find the best schedule within a time limit, and prove a lower bound.
Ctrl-C prints the best so far.

examples:
  ils-tui solve spinning-mill
  ils-tui solve mill-week --objective makespan
  ils-tui solve plant.yaml --time-limit 60 -o plan.xlsx
  ils-tui solve plant.yaml --seed 1 --iterations 100000
"""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import common, options, output
from ils_tui.report.export import SCHEDULE_FORMATS


def configure(parser: options.Parser) -> None:
    options.add_file(parser)
    options.add_objective(parser)
    options.add_search(parser, with_iterations=True)
    options.add_workers(parser)
    options.add_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    form = output.report_format(arguments, SCHEDULE_FORMATS, [arguments.file])
    instance = common.load_instance(arguments.file, arguments.encoding)
    solution, interrupted = common.search(instance, arguments, arguments.objective)
    common.print_schedule(solution, form, arguments)
    return 130 if interrupted else 0
