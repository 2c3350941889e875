"""The command `run`, which prints the schedule that a rule gives."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import EXIT_OK
from ils_tui.report.export import SCHEDULE_FORMATS
from ils_tui.util.cancellation import no_cycle_collection

HELP = """\
Print the schedule that a rule gives.

examples:
  ils-tui run example-3.2 --trace
  ils-tui run mill-week --rule edd
  ils-tui run plant.yaml --rule lpt -o chart.svg
  cat plant.yaml | ils-tui run - --format json
"""


def configure(parser: options.CommandParser) -> None:
    options.add_file(parser)
    options.add_encoding(parser)
    options.add_rule(parser)
    parser.add_argument("--trace", action="store_true", help="also each step and its reason")
    options.add_report_output(parser, SCHEDULE_FORMATS)


def execute(arguments: Namespace) -> int:
    report_format = file_checks.check_report_output(arguments, SCHEDULE_FORMATS, [arguments.file])
    with no_cycle_collection():
        schedule = instance_files.load_and_run(arguments.file, arguments.encoding, arguments.rule)
        output.write_schedule(schedule, report_format, arguments, trace=arguments.trace)
        del schedule  # before the collector resumes, or it would scan every step once more
    return EXIT_OK
