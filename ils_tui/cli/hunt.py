"""Search small instances for the largest ratio / bound, with T* proved for each.
The result is shrunk and written as an instance file. Finding no violation proves nothing.

examples:
  ils-tui hunt --bound 3.3 -o counterexample.yaml
  ils-tui hunt --bound 3.1 --groups 1 --general 2 --speeds 1 --setup none
  ils-tui hunt --bound guarantee --from example-3.2 --fix speeds,groups,processors
"""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from ils_tui.bounds.conditions import beyond_the_paper
from ils_tui.bounds.hunting.hunt import Progress, hunt
from ils_tui.bounds.hunting.space import ASPECTS, Space, default_rule, default_shape
from ils_tui.bounds.theorems import TITLES
from ils_tui.cli import common, options, output, shape
from ils_tui.cli.console import ProgressLine, say
from ils_tui.core.errors import BadValue, InputError
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import seconds_allowed
from ils_tui.core.rules import RULES
from ils_tui.files.bundled import resolve_file
from ils_tui.files.writing.writer import instance_text
from ils_tui.generating.changes import with_jobs
from ils_tui.report.hunting import (
    outcome_comment,
    outcome_paragraphs,
    outcome_title,
    progress_phrase,
)


def configure(parser: options.Parser) -> None:
    parser.add_argument("--bound", required=True, choices=list(TITLES), help="the bound to strain")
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

    def should_stop(progress: Progress) -> bool:
        line.show(progress_phrase(progress))
        return bool(arguments.first and progress.best and progress.best.strain > 1)

    space = _space(arguments)
    with ProgressLine() as line:
        outcome = hunt(
            space,
            time_limit,
            arguments.seed,
            iterations=arguments.iterations,
            shrinks=not arguments.no_shrink,
            should_stop=should_stop,
        )
    paragraphs = outcome_paragraphs(outcome)
    instance = replace(outcome.find.instance, name=outcome_title(outcome))
    text = instance_text(instance, outcome_comment(paragraphs), as_json)
    output.write_lines([text.rstrip()], arguments.output)
    if output.is_file(arguments.output):
        for paragraph in (*paragraphs, f"Trace it with: ils-tui {arguments.output}"):
            say(paragraph)
    return 130 if outcome.interrupted else 0


def _without_dates(instance: Instance) -> Instance:
    """The bounds take no notice of them, and a hunt changes the jobs that they belong to."""
    jobs = [job._replace(due=None, weight=None) for job in instance.jobs]
    return replace(with_jobs(instance, jobs), start=None, objective=None, plan=None)


def _space(arguments: Namespace) -> Space:
    bound = arguments.bound
    rule = arguments.rule or default_rule(bound)
    if rule != default_rule(bound) and (bound != "guarantee" or not RULES[rule].is_list_rule):
        raise BadValue(f"the bound {bound} says nothing about the rule {rule}", "leave out --rule")
    start = common.load_instance(arguments.start, arguments.encoding) if arguments.start else None
    if start and (keys := beyond_the_paper(start)):
        problem = f"a hunt keeps to the paper's model, but this instance uses {keys}"
        raise InputError(problem, "start from one without", arguments.start)
    start = start and _without_dates(start)
    if arguments.groups and not arguments.groups.low:
        raise BadValue("a hunt keeps to the paper's model, which has groups", "start --groups at 1")
    fixed = frozenset(filter(None, map(str.strip, arguments.fix.split(","))))
    return Space(bound, rule, shape.read_shape(arguments, default_shape(bound)), start, fixed)
