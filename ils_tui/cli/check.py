"""Check a rule's makespan against the bounds. A violated bound is a result, not an error.
Several files give one row each and a summary; the time limit is for each file.

examples:
  ils-tui check example-3.2
  ils-tui check graham-worst-case --format json
  ils-tui check runs/*.yaml --time-limit 2 -o results.csv
"""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterable, Iterator

from ils_tui.cli import common, options, output
from ils_tui.cli.check_many import check_files
from ils_tui.cli.console import ProgressLine, say
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.report.batch_check import batch_rows, batch_text, summary_text
from ils_tui.report.check_text import check_text
from ils_tui.report.csv_rows import csv_lines
from ils_tui.report.json_records import Record, check_record
from ils_tui.report.words import ascii_words
from ils_tui.theory.check import build_check
from ils_tui.theory.facts import gather_facts
from ils_tui.theory.theorems import bound_ids

FORMATS = ("text", "json", "csv")
USES_BOUNDS = True


def configure(parser: options.Parser) -> None:
    options.add_file(parser, many=True)
    options.add_rule(parser)
    options.add_search(parser)
    options.add_workers(parser)
    options.add_output(parser, FORMATS)


def execute(arguments: Namespace) -> int:
    is_many = len(arguments.files) > 1
    form = output.report_format(arguments, FORMATS, arguments.files, is_many)
    return (_check_many if is_many else _check_one)(arguments, form)


def _check_one(arguments: Namespace, form: str) -> int:
    (file,) = arguments.files
    schedule = common.load_and_run(file, arguments)
    facts = gather_facts(schedule)
    optimum, interrupted = common.search(
        schedule.instance, arguments, LEAST_MAKESPAN.name, [schedule], least_setup=False
    )
    check = build_check(schedule, facts, optimum)
    if form == "text":
        lines: Iterable[str] = check_text(
            check, ascii_words if common.wants_ascii(arguments) else str
        )
    else:
        lines = _lines([{"file": file, **check_record(check)}], form, arguments.rule)
    common.print_result(lines, form, arguments)
    return 130 if interrupted else 0


def _check_many(arguments: Namespace, form: str) -> int:
    records: list[Record] = []

    def checked() -> Iterator[Record]:
        """Ends early on Ctrl-C, so that the files already checked are still reported."""
        with ProgressLine() as line:
            try:
                for record in check_files(arguments, line):
                    records.append(record)
                    yield record
            except KeyboardInterrupt as interrupt:
                line.clear()
                for place in interrupt.args:  # in a plug-in
                    say(place)
                say(f"Interrupted after {len(records)} of {len(arguments.files)} files.")

    common.print_result(_lines(checked(), form, arguments.rule), form, arguments)
    if form != "text":
        for line in summary_text(records, bound_ids(arguments.rule)):
            say(line)
    if len(records) < len(arguments.files):
        return 130
    return 2 if any("error" in record for record in records) else 0


def _lines(records: Iterable[Record], form: str, rule: str) -> Iterable[str]:
    if form == "json":
        return map(json.dumps, records)
    if form == "csv":
        return csv_lines(batch_rows(records, bound_ids(rule)))
    return batch_text(list(records), bound_ids(rule))
