"""The command `study`, which compares rules with the optimum on many random instances."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from pathlib import Path

from ils_tui.cli import file_checks, options, output, shape_options
from ils_tui.cli.console import (
    EXIT_INTERRUPTED,
    EXIT_OK,
    CommandFailure,
    ProgressLine,
    print_no_effect,
    print_notice,
    print_notices,
)
from ils_tui.dispatch.rules import DEFAULT_RULE
from ils_tui.experiments.generator.file_text import generated_text
from ils_tui.experiments.study import (
    DEFAULT_ITERATIONS,
    DEFAULT_RUNS,
    DEFAULT_SHAPE,
    Study,
    StudyFailed,
    study,
)
from ils_tui.report.study_svg import study_svg
from ils_tui.report.study_tables import study_csv, study_latex, study_text
from ils_tui.report.words import plural
from ils_tui.util.errors import BadValue, quoted

HELP = """\
Hold rules against T* on many random instances: the mean ratio with its 95% interval, the worst,
and each bound's violations. The same flags give the same rows, on any number of cores. Ctrl-C
keeps the rows so far.

examples:
  ils-tui study --rule ils --rule lpt --vary jobs=6,8,10 --runs 200 --seed 1
  ils-tui study --vary alpha=0,1,4 --setup pairs -o rows.csv -o plot.svg -o table.tex
  ils-tui study --objective late_jobs --due 1 --rule edd --rule ect --jobs 8
  ils-tui study --plugin shortest_setup.py --rule sst --speeds 1 --worst worst
"""

_REPORTS_BY_ENDING = {".csv": study_csv, ".svg": study_svg, ".tex": study_latex, ".txt": study_text}
_UNSAFE_IN_FILE_NAME = re.compile(r"[^\w.-]")


def configure(parser: options.CommandParser) -> None:
    add = parser.add_argument
    add("--rule", action="append", metavar="R", help="may be repeated (default: ils)")
    add(
        "--vary",
        type=options.argument_type(_parse_vary),
        action="append",
        metavar="FLAG=A,B",
        help="a flag from below, and the values that it takes in turn",
    )
    add(
        "--runs",
        type=options.positive_integer,
        default=DEFAULT_RUNS,
        metavar="N",
        help=f"random instances for each value (default: {DEFAULT_RUNS})",
    )
    options.add_objective(parser, "hold the rules against the least of this measure", "makespan")
    options.add_seed(parser)
    add(
        "--iterations",
        type=options.positive_integer,
        default=DEFAULT_ITERATIONS,
        metavar="N",
        help=f"of local search, where T* is not proved at once (default: {DEFAULT_ITERATIONS})",
    )
    add(
        "--time-limit",
        type=options.non_negative_number,
        metavar="S",
        help="then this long of 'solve' for each; the rows may then differ from one study to "
        "the next",
    )
    options.add_workers(parser)
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT",
        help="also write the rows (.csv), a plot (.svg), or the table (.tex, .txt); "
        "may be repeated",
    )
    add("--worst", metavar="FOLDER", help="save there the worst instance of each value and rule")
    options.add_ascii(parser)
    shape_options.add_paper_options(parser, DEFAULT_SHAPE)
    shape_options.add_plant_options(parser)


def _parse_vary(text: str) -> tuple[str, list[str]]:
    """Split a text such as "jobs=6,8,10" into the flag and its values."""
    flag, equals_sign, values = text.partition("=")
    if not equals_sign:
        raise BadValue(f"{quoted(text)} has no values", "write one such as jobs=6,8,10")
    return flag, values.split(",")


def execute(arguments: Namespace) -> int:
    _check_outputs(arguments)
    if arguments.vary and len(arguments.vary) > 1:
        raise BadValue("a study varies one flag", "give --vary once")
    if "," in (arguments.objective or ""):
        print_no_effect("the rest of --objective", "a study concerns the first measure alone")

    try:
        result = _run_study(arguments)
    except StudyFailed as failure:
        if failure.so_far.trials:
            _report_study(failure.so_far, arguments, cause_if_incomplete="The plug-in failed")
        raise
    if not result.trials:  # Ctrl-C came before the first row
        raise KeyboardInterrupt(*result.notices)

    _report_study(result, arguments, cause_if_incomplete="Interrupted")
    return EXIT_INTERRUPTED if result.interrupted else EXIT_OK


def _check_outputs(arguments: Namespace) -> None:
    """Check that every output can be written, and make the folder of --worst."""
    for file in arguments.output:
        if Path(file).suffix.lower() not in _REPORTS_BY_ENDING:
            endings = ", ".join(_REPORTS_BY_ENDING)
            raise BadValue(f"a study does not write {file}", f"end it with {endings}")
        file_checks.check_output(file)

    if folder := arguments.worst:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise CommandFailure(f"the folder {folder} cannot be made ({error.strerror})") from None
        file_checks.check_output(os.path.join(folder, "worst.yaml"))


def _run_study(arguments: Namespace) -> Study:
    def show_progress(done: int, total: int) -> None:
        progress_line.show(f"{done:,} of {total:,} instances (Ctrl-C stops)")

    with ProgressLine() as progress_line:
        return study(
            arguments.rule or DEFAULT_RULE,
            dict(arguments.vary or ()),
            arguments.runs,
            arguments.seed,
            iterations=arguments.iterations,
            time_limit=arguments.time_limit,
            workers=arguments.workers,
            on_progress=show_progress,
            objective=arguments.objective,
            **shape_options.given_shape_fields(arguments),
        )


def _report_study(result: Study, arguments: Namespace, cause_if_incomplete: str) -> None:
    """Write the files that were asked for, and print the table even if one of them fails."""
    print_notices(result.notices)
    shape_options.mention_unused_fields(result.design.shapes.values(), DEFAULT_SHAPE)
    if result.interrupted:
        rows = plural(len(result.trials), "row")
        print_notice(f"{cause_if_incomplete}; kept the {rows} done by then.")

    try:
        for file in arguments.output:
            make_report = _REPORTS_BY_ENDING[Path(file).suffix.lower()]
            output.write_lines(make_report(result), file)
        if arguments.worst:
            _save_worst_instances(result, arguments.worst)
    finally:
        output.print_text(study_text(result), arguments)


def _save_worst_instances(result: Study, folder: str) -> None:
    """Save the worst instance of each value and rule, under a name such as jobs-8-lpt.yaml."""
    design = result.design
    for summary in result.summary:
        name_parts = [part for part in (design.varied, summary.value, summary.rule) if part]
        name = _UNSAFE_IN_FILE_NAME.sub("_", "-".join(name_parts))
        text = generated_text(design.shapes[summary.value], summary.worst_seed)
        output.write_text(text, os.path.join(folder, f"{name}.yaml"))
    print_notice(f"Saved {plural(len(result.summary), 'instance')} in {folder}.")
