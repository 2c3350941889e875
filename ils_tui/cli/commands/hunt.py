"""The command `hunt`, which searches for a small instance that strains or breaks a bound."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ils_tui.cli import file_checks, instance_files, options, output, shape_options
from ils_tui.cli.console import (
    EXIT_INTERRUPTED,
    EXIT_OK,
    ProgressLine,
    print_no_effect,
    print_notice,
    print_notices,
)
from ils_tui.dispatch.rules import DEFAULT_RULE
from ils_tui.experiments.hunt.runner import HuntProgress, run_hunt
from ils_tui.experiments.hunt.search_space import (
    ASPECTS,
    SearchSpace,
    default_rule,
    default_shape,
    parse_aspects,
    prepare_start,
)
from ils_tui.io.bundled import resolve_file
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.plugins.errors import PluginError
from ils_tui.report.hunt_text import (
    outcome_comment,
    outcome_paragraphs,
    outcome_title,
    progress_phrase,
)
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.util.cancellation import seconds_allowed
from ils_tui.util.errors import BadValue, InputError

HELP = """\
Search small instances for the largest ratio / bound, with T* proved for each.
The result is shrunk and written as an instance file. Finding no violation proves nothing.

examples:
  ils-tui hunt --bound 3.3 -o counterexample.yaml
  ils-tui hunt --bound 3.1 --groups 1 --general 2 --speeds 1 --setup none
  ils-tui hunt --rule ect
  ils-tui hunt --plugin shortest_setup.py --bound twice
  ils-tui hunt --bound guarantee --from example-3.2 --fix speeds,groups,processors
"""


def configure(parser: options.CommandParser) -> None:
    parser.add_argument(
        "--bound",
        metavar="ID",
        help=f"{', '.join(BUILT_IN_BOUNDS)} or a plug-in's; "
        "without one, the largest ratio is sought",
    )
    options.add_rule(parser, has_default=False)
    options.add_time_limit(parser)
    options.add_seed(parser)
    options.add_iterations(parser)
    parser.add_argument("--first", action="store_true", help="stop at the first violation")
    parser.add_argument("--no-shrink", action="store_true", help="keep the strongest case as found")
    options.add_output(parser)

    shape_options.add_paper_options(parser, default_shape("guarantee"))
    shape_options.refuse_plant_options(
        parser, "a hunt keeps to the paper's model; this is for 'generate'"
    )

    group = parser.add_argument_group("or start from an instance")
    group.add_argument("--from", dest="start_file", metavar="FILE", help="of at most 14 jobs")
    group.add_argument(
        "--fix",
        default="",
        metavar="A,B",
        help=f"what must stay as in FILE, from: {', '.join(ASPECTS)}",
    )
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    inputs = [resolve_file(arguments.start_file)] if arguments.start_file else []
    file_checks.check_instance_output(arguments.output, inputs)
    time_limit = seconds_allowed(arguments.time_limit, arguments.iterations)
    space = _read_search_space(arguments)

    def should_stop(progress: HuntProgress) -> bool:
        progress_line.show(progress_phrase(progress, arguments.bound))
        if not arguments.first or progress.best is None:
            return False
        return progress.best.ratio_to_bound > 1

    with _show_instance_on_plugin_error(), ProgressLine() as progress_line:
        outcome = run_hunt(
            space,
            time_limit,
            arguments.seed,
            iterations=arguments.iterations,
            with_shrinking=not arguments.no_shrink,
            should_stop=should_stop,
        )

    paragraphs = outcome_paragraphs(outcome)
    instance = replace(outcome.find.instance, name=outcome_title(outcome))
    as_json = file_checks.asks_for_json(arguments.output)
    text = instance_text(instance, outcome_comment(paragraphs), as_json)
    output.write_text(text.rstrip(), arguments.output)
    if output.is_file(arguments.output):
        print_notices(paragraphs)
        print_notice(f"Trace it with: {_trace_command(arguments, space.rule)}")
    return EXIT_INTERRUPTED if outcome.interrupted else EXIT_OK


def _read_search_space(arguments: Namespace) -> SearchSpace:
    bound = arguments.bound
    if arguments.first and bound is None:
        raise BadValue("--first stops at a violation, but no bound is given", "add --bound")

    if arguments.encoding and not arguments.start_file:
        print_no_effect("--encoding", "no file is read without --from")

    start = None
    if arguments.start_file:
        instance = instance_files.load_instance(arguments.start_file, arguments.encoding)
        try:
            start = prepare_start(instance)
        except BadValue as error:
            raise InputError(error.problem, error.remedy, arguments.start_file) from None

    fixed_aspects = parse_aspects(arguments.fix)
    shape = shape_options.read_shape(arguments, default_shape(bound))
    rule = arguments.rule or default_rule(bound)
    return SearchSpace(bound, rule, shape, start, fixed_aspects)


@contextmanager
def _show_instance_on_plugin_error() -> Iterator[None]:
    """If a plug-in fails, print the instance that it failed on, which the user has not seen."""
    try:
        yield
    except PluginError as error:
        if error.instance is not None:
            text = instance_text(error.instance, "The plug-in fails on this:")
            print_notices(text.splitlines())
        raise


def _trace_command(arguments: Namespace, rule: str) -> str:
    """Return the command line that opens the hunt's result in the app."""
    words = ["ils-tui", arguments.output]
    for plugin in arguments.plugin:
        words += ["--plugin", plugin]
    if rule != DEFAULT_RULE:
        words += ["--rule", rule]
    return " ".join(words)
