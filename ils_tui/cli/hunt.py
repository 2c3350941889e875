"""Search small instances for the largest ratio / bound, with T* proved for each.
The result is shrunk and written as an instance file. Finding no violation proves nothing.

examples:
  ils-tui hunt --bound 3.3 -o counterexample.yaml
  ils-tui hunt --bound 3.1 --groups 1 --general 2 --speeds 1 --setup none
  ils-tui hunt --rule ect
  ils-tui hunt --plugin shortest_setup.py --bound twice
  ils-tui hunt --bound guarantee --from example-3.2 --fix speeds,groups,processors
"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ils_tui.cli import common, options, output, shape
from ils_tui.cli.console import ProgressLine, say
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
from ils_tui.theory.theorems import BOUND_TITLES
from ils_tui.util.cancellation import seconds_allowed
from ils_tui.util.errors import BadValue, InputError

USES_BOUNDS = True


def configure(parser: options.Parser) -> None:
    what = f"{', '.join(BOUND_TITLES)} or a plug-in's; without one, the largest ratio is sought"
    parser.add_argument("--bound", metavar="ID", help=what)
    options.add_rule(parser, default=None)
    options.add_search(parser, with_iterations=True)
    parser.add_argument("--first", action="store_true", help="stop at the first violation")
    parser.add_argument("--no-shrink", action="store_true", help="keep the strongest case as found")
    options.add_output(parser)
    shape.add_shape(parser, default_shape("guarantee"))
    shape.refuse_later_flags(parser, "a hunt keeps to the paper's model; this is for 'generate'")
    group = parser.add_argument_group("or start from an instance")
    group.add_argument("--from", dest="start", metavar="FILE", help="of at most 14 jobs")
    what = f"what must stay as in FILE, from: {', '.join(ASPECTS)}"
    group.add_argument("--fix", default="", metavar="A,B", help=what)
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    start = arguments.start and resolve_file(arguments.start)
    as_json = output.instance_is_json(arguments.output, [start])
    time_limit = seconds_allowed(arguments.time_limit, arguments.iterations)

    def should_stop(progress: HuntProgress) -> bool:
        line.show(progress_phrase(progress, arguments.bound))
        return bool(arguments.first and progress.best and progress.best.ratio_to_bound > 1)

    space = _space(arguments)
    with _showing_failed_instance(), ProgressLine() as line:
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
    text = instance_text(instance, outcome_comment(paragraphs), as_json)
    output.write_lines([text.rstrip()], arguments.output)
    if output.is_file(arguments.output):
        flags = [f"--plugin {plugin}" for plugin in arguments.plugin]
        flags += [f"--rule {space.rule}"] * (space.rule != "ils")
        for paragraph in (
            *paragraphs,
            " ".join(["Trace it with: ils-tui", arguments.output, *flags]),
        ):
            say(paragraph)
    return 130 if outcome.interrupted else 0


@contextmanager
def _showing_failed_instance() -> Iterator[None]:
    try:
        yield
    except PluginError as error:
        if error.instance is not None:
            for line in instance_text(error.instance, "The plug-in fails on this:").splitlines():
                say(line)
        raise


def _space(arguments: Namespace) -> SearchSpace:
    bound, start = arguments.bound, None
    if arguments.first and bound is None:
        raise BadValue("--first stops at a violation, but no bound is given", "add --bound")
    if arguments.start:
        instance = common.load_instance(arguments.start, arguments.encoding)
        try:
            start = prepare_start(instance)
        except BadValue as error:
            raise InputError(error.problem, error.remedy, arguments.start) from None
    fixed = parse_aspects(arguments.fix)
    ranges = shape.read_shape(arguments, default_shape(bound))
    return SearchSpace(bound, arguments.rule or default_rule(bound), ranges, start, fixed)
