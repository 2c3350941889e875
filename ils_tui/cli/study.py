"""Hold rules against T* on many random instances: the mean ratio with its 95% interval, the worst,
and each bound's violations. The same flags give the same rows, on any number of cores. Ctrl-C
keeps the rows so far.

examples:
  ils-tui study --rule ils --rule lpt --vary jobs=6,8,10 --runs 200 --seed 1
  ils-tui study --vary alpha=0,1,4 --setup pairs -o rows.csv -o plot.svg -o table.tex
  ils-tui study --plugin shortest_setup.py --rule sst --speeds 1 --worst worst
"""

from __future__ import annotations

import os
import re
from argparse import Namespace
from pathlib import Path

from ils_tui.cli import common, options, output, shape
from ils_tui.cli.console import Failure, ProgressLine, say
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

USES_BOUNDS = True

_WRITERS = {".csv": study_csv, ".svg": study_svg, ".tex": study_latex, ".txt": study_text}


def configure(parser: options.Parser) -> None:
    add = parser.add_argument
    add("--rule", action="append", metavar="R", help="may be repeated (default: ils)")
    what = "a flag from below, and the values that it takes in turn"
    add("--vary", type=options.checked(_parse_vary), action="append", metavar="FLAG=A,B", help=what)
    what = f"random instances for each value (default: {DEFAULT_RUNS})"
    add("--runs", type=options.count, default=DEFAULT_RUNS, metavar="N", help=what)
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    what = f"of local search, where T* is not proved at once (default: {DEFAULT_ITERATIONS})"
    add("--iterations", type=options.count, default=DEFAULT_ITERATIONS, metavar="N", help=what)
    what = "then this long of 'solve' for each; the rows may then differ from one study to the next"
    add("--time-limit", type=options.non_negative, metavar="S", help=what)
    options.add_workers(parser)
    what = "also write the rows (.csv), a plot (.svg), or the table (.tex, .txt); may be repeated"
    add("-o", "--output", action="append", default=[], metavar="OUT", help=what)
    add("--worst", metavar="FOLDER", help="save there the worst instance of each value and rule")
    add("--ascii", action="store_true", help="keep text output to plain ASCII")
    shape.add_shape(parser, DEFAULT_SHAPE)
    shape.add_shares(parser)
    shape.add_times(parser)


def _parse_vary(text: str) -> tuple[str, list[str]]:
    flag, equals, values = text.partition("=")
    if not equals:
        raise BadValue(f"{quoted(text)} has no values", "write one such as jobs=6,8,10")
    return flag, values.split(",")


def execute(arguments: Namespace) -> int:
    _check_outputs(arguments)
    if len(arguments.vary or ()) > 1:
        raise BadValue("a study varies one flag", "give --vary once")
    try:
        result = _run(arguments)
    except StudyFailed as failure:
        if failure.so_far.trials:
            _report(failure.so_far, arguments, "The plug-in failed")
        raise
    if not result.trials:
        raise KeyboardInterrupt(*result.notices)
    _report(result, arguments, "Interrupted")
    return 130 if result.interrupted else 0


def _run(arguments: Namespace) -> Study:
    with ProgressLine() as line:
        return study(
            arguments.rule or "ils",
            dict(arguments.vary or ()),
            arguments.runs,
            arguments.seed,
            iterations=arguments.iterations,
            time_limit=arguments.time_limit,
            workers=arguments.workers,
            on_progress=lambda done, of: line.show(f"{done:,} of {of:,} instances (Ctrl-C stops)"),
            **shape.given_parts(arguments),
        )


def _report(result: Study, arguments: Namespace, why_short: str) -> None:
    for notice in result.notices:
        say(notice)
    if result.interrupted:
        say(f"{why_short}; kept the {plural(len(result.trials), 'row')} done by then.")
    try:
        for name in arguments.output:
            output.write_lines(_WRITERS[Path(name).suffix.lower()](result), name)
        if arguments.worst:
            _save_worst(result, arguments.worst)
    finally:
        common.print_text(study_text(result), arguments)


def _check_outputs(arguments: Namespace) -> None:
    for name in arguments.output:
        if Path(name).suffix.lower() not in _WRITERS:
            raise BadValue(f"a study does not write {name}", f"end it with {', '.join(_WRITERS)}")
        output.check_place(name, ())
    if folder := arguments.worst:
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise Failure(f"the folder {folder} cannot be made ({error.strerror})") from None
        output.check_place(os.path.join(folder, "worst.yaml"), ())


def _save_worst(result: Study, folder: str) -> None:
    design = result.design
    for each in result.summary:
        name = re.sub(
            r"[^\w.-]", "_", "-".join(filter(None, (design.varied, each.value, each.rule)))
        )
        text = generated_text(design.shapes[each.value], each.worst_seed)
        output.write_lines([text.rstrip("\n")], os.path.join(folder, f"{name}.yaml"))
    say(f"Saved {plural(len(result.summary), 'instance')} in {folder}.")
