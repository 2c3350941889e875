"""Print the schedule that a rule gives.

examples:
  ils-tui run example-3.2 --trace
  ils-tui run mill-week --rule edd
  ils-tui run plant.yaml --rule lpt -o chart.svg
  cat plant.yaml | ils-tui run - --format json
"""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import common, options, output
from ils_tui.report.export import SCHEDULE_FORMATS
from ils_tui.util.cancellation import no_cycle_collection


def configure(parser: options.Parser) -> None:
    options.add_file(parser)
    options.add_rule(parser)
    parser.add_argument("--trace", action="store_true", help="also each step and its reason")
    options.add_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    form = output.report_format(arguments, SCHEDULE_FORMATS, [arguments.file])
    with no_cycle_collection():
        schedule = common.load_and_run(arguments.file, arguments)
        common.print_schedule(schedule, form, arguments)
        del schedule  # before the collector resumes, or it would scan every step once more
    return 0
