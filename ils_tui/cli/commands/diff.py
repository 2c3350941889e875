"""The command `diff`, which shows the first assignment at which two runs part."""

from __future__ import annotations

import json
from argparse import Namespace

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import EXIT_OK, print_no_effect, show_elapsed_time
from ils_tui.dispatch.rule_run import run_so_far
from ils_tui.dispatch.rules import BUILT_IN, DEFAULT_RULE, rule_named
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import STDIN
from ils_tui.report.diff_report import ComparedRun, diff_record, diff_text
from ils_tui.report.words import plural
from ils_tui.tracing.difference import first_difference
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue

HELP = """\
Show the first assignment at which two runs part, with the reasons of both.
Give one file and two rules, or two files and one rule.

examples:
  ils-tui diff example-3.2 --rule ils --rule ls
  ils-tui diff before.yaml after.yaml --rule lpt
  ils-tui diff example-3.2 --rule ils --rule ls --format json
"""

_FORMATS = ("text", "json")


def configure(parser: options.CommandParser) -> None:
    options.add_files(parser)
    options.add_encoding(parser)
    parser.add_argument(
        "--rule",
        action="append",
        default=[],
        metavar="R",
        help=f"{', '.join(BUILT_IN)} or a plug-in's; twice for one file "
        f"(default for two files: {DEFAULT_RULE})",
    )
    options.add_report_output(parser, _FORMATS)


def execute(arguments: Namespace) -> int:
    rules_by_file = _rules_by_file(arguments.files, arguments.rule)
    for rule in arguments.rule:
        rule_named(rule)  # an unknown one is refused before any file is read
    if arguments.plugin and all(rule in BUILT_IN for rule in arguments.rule):
        print_no_effect("--plugin", "no rule of it is named with --rule")
    file_checks.check_output(arguments.output, map(resolve_file, arguments.files))
    # The report is one JSON object, so its name is checked as for one input.
    report_format = file_checks.check_report_output(arguments, _FORMATS, arguments.files[:1])

    runs = []
    with no_cycle_collection():
        for file, rules in rules_by_file:
            instance = instance_files.load_for_rules(file, arguments.encoding, rules)
            for rule in rules:
                with show_elapsed_time("Scheduling"):
                    run = run_so_far(instance, rule)
                    if isinstance(run.error, KeyboardInterrupt):
                        raise run.error
                    runs.append(ComparedRun(file, run, run.make_timeline()))

    first, second = runs
    error = first.run.error or second.run.error
    # A rule that has failed is still worth comparing if the two had parted by then.
    if error and not first_difference(first.run.schedule, second.run.schedule).in_choice:
        raise error
    if report_format == "json":
        lines = [json.dumps(diff_record(first, second))]
    else:
        lines = list(diff_text(first, second))
    output.write_report(lines, report_format, arguments)
    if error:
        raise error
    return EXIT_OK


def _rules_by_file(files: list[str], rules: list[str]) -> list[tuple[str, list[str]]]:
    """Return each file with the rules to run on it, which make two runs in all."""
    if files.count(STDIN) > 1:
        raise BadValue("standard input can be read only once", "name a file for the other run")
    if len(files) == 1 and len(rules) == 2:
        return [(file, rules) for file in files]
    if len(files) == 2 and len(rules) <= 1:
        return [(file, rules or [DEFAULT_RULE]) for file in files]
    raise BadValue(
        f"diff compares two runs, but got {plural(len(files), 'file')} "
        f"and {plural(len(rules), 'rule')}",
        "give one file and two rules, as in FILE --rule ils --rule ls, or two files and one rule",
    )
