"""The command `run`, which prints the schedule that a rule gives, or its steps."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import file_checks, instance_files, options, output, trace_output
from ils_tui.cli.console import (
    EXIT_OK,
    CommandFailure,
    discard_standard_output,
    print_no_effect,
    print_notice,
    show_elapsed_time,
)
from ils_tui.cli.excerpts import run_for_excerpt
from ils_tui.dispatch.rules import BUILT_IN, DEFAULT_RULE, run
from ils_tui.io.extensions import HANDOUT_FORMATS
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.export import SCHEDULE_FORMATS, TRACE_FORMATS
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue

HELP = """\
Print the schedule that a rule gives. With --trace, also print each assignment and its reason,
or write them as a table in Markdown (.md) or LaTeX (.tex).

examples:
  ils-tui run example-3.2 --trace
  ils-tui run example-3.2 --trace --until "processor == 'M1' and end > 15"
  ils-tui run example-3.2 --trace -o table.md
  ils-tui run example-3.2 --exercise -o sheet.tex
  ils-tui run example-3.2 --frames -o chart.svg
  ils-tui run mill-week --rule edd
  ils-tui run plant.yaml --rule plan -o lists.xlsx
  ils-tui run plant.yaml --rule lpt -o chart.svg
  cat plant.yaml | ils-tui run - --format json
"""


def configure(parser: options.CommandParser) -> None:
    options.add_file(parser)
    options.add_encoding(parser)
    options.add_rule(parser, has_default=False)
    options.add_report_output(parser, TRACE_FORMATS)

    group = parser.add_argument_group("step by step (each of these implies --trace)")
    group.add_argument("--trace", action="store_true", help="also each assignment and its reason")
    stop = group.add_mutually_exclusive_group()
    stop.add_argument(
        "--until",
        metavar="CONDITION",
        remedy="join the conditions with 'or' or 'and'",
        help="end with the first assignment that meets it, such as 'setup > time'",
    )
    stop.add_argument(
        "--at",
        type=options.non_negative_integer,
        metavar="N",
        help="end with assignment N; a chart is drawn as it stands then",
    )
    files = group.add_mutually_exclusive_group()
    files.add_argument(
        "--exercise",
        action="store_true",
        help="write the instance and a blank table to OUT, and the answers to OUT-key",
    )
    files.add_argument(
        "--frames",
        action="store_true",
        help="write a chart for each assignment, to OUT-000.svg, OUT-001.svg, ...",
    )


def execute(arguments: Namespace) -> int:
    arguments.is_rule_given = arguments.rule is not None
    if not arguments.is_rule_given:
        arguments.rule = DEFAULT_RULE
    if arguments.plugin and arguments.rule in BUILT_IN:
        print_no_effect("--plugin", f"the rule is {arguments.rule}; name your own with --rule")
    with no_cycle_collection():  # the steps are gone again before the collector could scan them
        if _wants_trace(arguments):
            _write_trace(arguments)
        else:
            _write_schedule(arguments)
    return EXIT_OK


def _wants_trace(arguments: Namespace) -> bool:
    if arguments.until is not None or arguments.at is not None:
        return True
    if arguments.trace or arguments.exercise or arguments.frames:
        return True
    return arguments.format in HANDOUT_FORMATS


def _load_instance(arguments: Namespace) -> Instance:
    """Load the instance, with a notice if the default rule could be taken for its plan."""
    instance = instance_files.load_for_rules(arguments.file, arguments.encoding, [arguments.rule])
    if instance.plan is not None and not arguments.is_rule_given:
        print_notice(
            f"The file has a plan, but this is the schedule of the rule {arguments.rule}."
            f" To print the plan, add --rule {PLAN}."
        )
    return instance


def _write_schedule(arguments: Namespace) -> None:
    report_format = file_checks.check_report_output(arguments, SCHEDULE_FORMATS, [arguments.file])
    instance = _load_instance(arguments)
    with show_elapsed_time("Scheduling"):
        schedule = run(instance, arguments.rule)
    output.write_schedule(schedule, report_format, arguments)


def _write_trace(arguments: Namespace) -> None:
    """Write the steps. If the rule has failed, its error is raised after them, whatever happens."""
    report_format = trace_output.choose_format(arguments)
    instance = _load_instance(arguments)
    trace_output.check_size(instance, arguments)
    # A chart takes its axis from the whole run.
    excerpt = run_for_excerpt(instance, arguments, needs_whole_run=report_format == "svg")
    rule_error = excerpt.run.error
    if rule_error is None:
        trace_output.write_trace(excerpt, report_format, arguments)
        return

    try:
        # Without a step, nothing is worth replacing an earlier result with.
        if excerpt.timeline.steps or not output.is_file(arguments.output):
            trace_output.write_trace(excerpt, report_format, arguments)
    except BrokenPipeError:
        discard_standard_output()
    except (BadValue, CommandFailure) as error:
        print_notice(f"ils-tui: {error}")
    raise rule_error
